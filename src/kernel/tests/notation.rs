//! A notation for the tests, close to the paper's. A name is one letter, and every infix groups to the right.
//!
//! The atom `O` has arity 0, `P` and `Q` have arity 2, and all others 1. `~` is the dual, `νxy.p` a hiding,
//! `{xa yb}p` the pending renaming of `x` to `a` and `y` to `b`, and `⟨M, N⟩` a pair.
//!
//! Square brackets mark an unknown: `F[A]` is a family, `P[xy]` a process, and `M[xy|a]` a term with the μ-variable `a`.
//! An entry or a hypothesis without a colon is a context, as in `?Γ, x:A`.

use super::*;

const CONNECTIVES: [(&str, Connective); 6] = {
    use Connective::*;
    [("⊗", Tensor), ("⅋", Par), ("&", With), ("⊕", Plus), ("∧", Meet), ("∨", Join)]
};
const MODALITIES: [(&str, Modality); 4] =
    [("!", Modality::Bang), ("?", Modality::WhyNot), ("↓", Modality::Down), ("↑", Modality::Up)];
const BINDERS: [(&str, Binder); 4] =
    [("∀", Binder::Forall), ("∃", Binder::Exists), ("μ", Binder::Mu), ("ν", Binder::Nu)];

pub fn name(letter: char) -> Name {
    Name::written(letter as u32)
}

pub fn names(letters: &str) -> Vec<Name> {
    letters.chars().map(name).collect()
}

pub fn atom(letter: char) -> Atom {
    let arity = if letter == 'O' { 0 } else { 1 + u32::from("PQ".contains(letter)) };
    Atom { name: name(letter), arity }
}

pub fn word(text: &str) -> Word {
    Reader::whole(text, |reader| std::iter::from_fn(|| reader.one_of(&MODALITIES)).collect())
}

pub fn try_formula(text: &str) -> Checked<Formula> {
    Reader { rest: text, bound: Vec::new() }.formula()
}

pub fn formula(text: &str) -> Formula {
    Reader::whole(text, Reader::formula).unwrap()
}

pub fn ty(text: &str) -> Type {
    Reader::whole(text, Reader::ty)
}

pub fn term(text: &str) -> Term {
    Reader::whole(text, Reader::term)
}

pub fn process(text: &str) -> Process {
    Reader::whole(text, Reader::process)
}

/// The unknown process of this letter with so many parameters, which are called `0`, `1` and so on.
pub fn unknown(letter: char, parameters: usize) -> Unknown {
    store!(unknown(Signature::Process { name: name(letter), parameters: names(&"0123"[..parameters]).into() })).unwrap()
}

/// `Γ`, `↑Γ` or `?Γ`
pub fn context(text: &str) -> Formula {
    let mut reader = Reader { rest: text, bound: Vec::new() };
    let kind = reader.one_of(&[("↑", ContextKind::Up), ("?", ContextKind::WhyNot)]).unwrap_or(ContextKind::Any);
    store!(formula(Shape::Context(Context { name: reader.name(), kind }))).unwrap()
}

/// The names before each colon, and what stands after it. A context has no names.
fn declarations(text: &str, read: fn(&str) -> Formula) -> impl Iterator<Item = (Vec<Name>, Formula)> {
    let entries = text.split(',').map(str::trim).filter(|entry| !entry.is_empty());
    entries.map(move |entry| match entry.split_once(':') {
        Some((letters, a)) => (names(letters), read(a)),
        None => (Vec::new(), context(entry)),
    })
}

/// `xy:A, u:B`
pub fn entries(text: &str) -> Vec<Entry> {
    declarations(text, formula).map(|(channels, a)| Entry::new(&channels, a)).collect()
}

/// `p ⊢ xy:A, u:B`
pub fn judgement(text: &str) -> Judgement {
    let (p, sequent) = text.split_once('⊢').unwrap();
    Judgement { process: process(p), entries: entries(sequent) }
}

/// `x:A ⊢ M : B ; a:C`
pub fn lm_judgement(text: &str) -> LmJudgement {
    let named = |(x, a): (Vec<Name>, Type)| (store!(as_context(a)).map_or_else(|| x[0], |context| context.name), a);
    let context = |text| declarations(text, ty).map(named).collect();
    let (gamma, rest) = text.split_once('⊢').unwrap();
    let (subject, delta) = rest.split_once(';').unwrap_or((rest, ""));
    let (m, a) = subject.split_once(':').unwrap();
    LmJudgement { hypotheses: context(gamma), term: term(m), ty: ty(a), continuations: context(delta) }
}

struct Reader<'t> {
    rest: &'t str,
    bound: Vec<(char, Binder)>,
}

impl<'t> Reader<'t> {
    fn whole<T>(text: &'t str, read: impl FnOnce(&mut Self) -> T) -> T {
        let mut reader = Reader { rest: text, bound: Vec::new() };
        let result = read(&mut reader);
        assert_eq!(reader.rest.trim(), "", "in {text}");
        result
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn one_of<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(symbol, _)| self.eat(symbol)).map(|&(_, meaning)| meaning)
    }

    /// Passes on what was just read, and skips the symbol after it.
    fn before<T>(&mut self, symbol: &str, read: fn(&mut Self) -> T) -> T {
        let result = read(self);
        assert!(self.eat(symbol), "expected {symbol} at {}", self.rest);
        result
    }

    fn letter(&mut self) -> char {
        let mut letters = self.rest.trim_start().chars();
        let letter = letters.next().unwrap();
        self.rest = letters.as_str();
        letter
    }

    fn name(&mut self) -> Name {
        name(self.letter())
    }

    fn names_until(&mut self, end: &str) -> Vec<Name> {
        std::iter::from_fn(|| (!self.eat(end)).then(|| self.name())).collect()
    }

    fn binding<T>(&mut self, binder: Binder, read: fn(&mut Self) -> T) -> (char, T) {
        let letter = self.before(".", Self::letter);
        self.bound.push((letter, binder));
        let body = read(self);
        self.bound.pop();
        (letter, body)
    }

    fn index(&self, letter: char) -> Option<(u32, Binder)> {
        (0..).zip(self.bound.iter().rev()).find(|(_, x)| x.0 == letter).map(|(index, x)| (index, x.1))
    }

    fn formula(&mut self) -> Checked<Formula> {
        let left = self.tight_formula()?;
        let Some(connective) = self.one_of(&CONNECTIVES) else { return Ok(left) };
        store!(binary(connective, left, self.formula()?))
    }

    fn tight_formula(&mut self) -> Checked<Formula> {
        let shape = if self.eat("(") {
            return self.before(")", Self::formula);
        } else if self.eat("~") {
            return self.tight_formula().map(Formula::dual);
        } else if let Some(modality) = self.one_of(&MODALITIES) {
            Shape::Modal(modality, self.tight_formula()?)
        } else if let Some(binder) = self.one_of(&BINDERS) {
            let (letter, body) = self.binding(binder, Self::formula);
            Shape::Binder(binder, atom(letter), body?)
        } else {
            let letter = self.letter();
            match self.index(letter) {
                _ if self.eat("[") => {
                    Shape::Family { family: atom(letter), argument: self.before("]", Self::formula)?, dual: false }
                }
                Some((index, binder)) => Shape::Bound { index, arity: atom(letter).arity, dual: binder == Binder::Nu },
                None => Shape::Atom { atom: atom(letter), dual: false },
            }
        };
        store!(formula(shape))
    }

    fn ty(&mut self) -> Type {
        type Infix = fn(Type, Type) -> TypeShape;
        let infixes: [(&str, Infix); 4] =
            [("→", TypeShape::Arrow), ("×", TypeShape::Product), ("+", TypeShape::Sum), ("∩", TypeShape::Meet)];
        let left = if self.eat("(") {
            self.before(")", Self::ty)
        } else if let Some(binder) = self.one_of(&BINDERS) {
            let (letter, body) = self.binding(binder, Self::ty);
            let shape = if binder == Binder::Mu { TypeShape::Mu } else { TypeShape::Forall };
            store!(make_type(shape(name(letter), body))).unwrap()
        } else {
            let letter = self.letter();
            let shape = match self.index(letter) {
                _ if self.eat("[") => TypeShape::Family(name(letter), self.before("]", Self::ty)),
                Some((index, _)) => TypeShape::Bound(index),
                None => TypeShape::Variable(name(letter)),
            };
            store!(make_type(shape)).unwrap()
        };
        self.one_of(&infixes).map_or(left, |shape| store!(make_type(shape(left, self.ty()))).unwrap())
    }

    fn term(&mut self) -> Term {
        let mut whole = self.tight_term();
        let ends = ["in ", "of ", ")", ",", "|", "⟩"];
        while !self.rest.trim().is_empty() && !ends.iter().any(|end| self.rest.trim_start().starts_with(end)) {
            whole = store!(term(TermShape::App(whole, self.tight_term())));
        }
        whole
    }

    fn tight_term(&mut self) -> Term {
        let shape = if self.eat("(") {
            return self.before(")", Self::term);
        } else if self.eat("λ") {
            TermShape::Abs(self.before(".", Self::name), self.term())
        } else if self.eat("μ") {
            TermShape::Mu(self.before("[", Self::name), self.before("]", Self::name), self.term())
        } else if self.eat("⟨") {
            TermShape::Pair(self.before(",", Self::term), self.before("⟩", Self::term))
        } else if self.eat("let ") {
            TermShape::Let(self.name(), self.before("=", Self::name), self.before("in ", Self::term), self.term())
        } else if let Some(side) = self.one_of(&[("inl ", Side::Left), ("inr ", Side::Right)]) {
            TermShape::Inject(side, self.tight_term())
        } else if self.eat("case ") {
            let subject = self.before("of ", Self::term);
            let left = (self.before(".", Self::name), self.before("|", Self::term));
            TermShape::Case(subject, left, (self.before(".", Self::name), self.term()))
        } else {
            let name = self.name();
            if self.eat("[") {
                return self.unknown_term(name);
            }
            TermShape::Var(name)
        };
        store!(term(shape))
    }

    fn unknown_term(&mut self, own: Name) -> Term {
        let mut given = self.names_until("]");
        let lambdas = given.iter().position(|&x| x == name('|')).unwrap_or(given.len());
        given.retain(|&x| x != name('|'));
        let sorts = (0..given.len()).map(|position| if position < lambdas { Sort::Lambda } else { Sort::Mu });
        let signature = Signature::Term { name: own, variables: sorts.zip(names("0123")).collect() };
        store!(unknown_term(store!(unknown(signature)).unwrap(), &given)).unwrap()
    }

    fn process(&mut self) -> Process {
        let first = self.tight_process();
        if self.eat("|") {
            store!(parallel(&[first, self.process()]))
        } else if self.eat("+") {
            store!(choice(&[first, self.process()])).unwrap()
        } else {
            first
        }
    }

    fn tight_process(&mut self) -> Process {
        if self.eat("(") {
            return self.before(")", Self::process);
        } else if self.eat("1") {
            return store!(parallel(&[]));
        } else if self.eat("ν") {
            return store!(hide(&self.names_until("."), self.tight_process()));
        } else if self.eat("{") {
            let pairs: Vec<_> = self.names_until("}").chunks(2).map(|pair| (pair[0], pair[1])).collect();
            return store!(rename(&pairs, self.tight_process()));
        }
        let replicated = self.eat("!");
        let output = self.eat("'");
        let letter = self.letter();
        let subject = name(letter);
        let action = Action { output, replicated };
        if self.eat("=") {
            store!(equator(subject, self.name()))
        } else if self.eat("[") {
            let channels = self.names_until("]");
            store!(unknown_process(unknown(letter, channels.len()), &channels)).unwrap()
        } else if self.eat("<") {
            let (copies, body) = store!(copies(&self.names_until(">")));
            store!(prefix(action, subject, &copies, body))
        } else {
            assert!(self.eat("("), "expected a prefix at {}", self.rest);
            store!(prefix(action, subject, &self.names_until(")."), self.tight_process()))
        }
    }
}
