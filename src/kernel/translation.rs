//! The definition of the translations of λμ into LLa, and the statement of the translation theorem.

use super::{
    Atom, Checked, Connective, Entry, Evidence, Formula, Judgement, Lemma, LmJudgement, Modality, Name, Pair, Process,
};
use super::{Context, ContextKind, Logic, Shape, Signature};
use super::{Refusal, Scope, Side, Sort, Store, Term, TermShape, Type, TypeShape, Typing, dual_word, require};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Scheme {
    Modal(Pair),
    /// The translation of simple types, with the type of the argument of each application, outermost and leftmost
    /// first. The kernel checks these types against the term.
    Simple(Vec<Type>),
}

/// A typing, and a lemma that proves its translated sequent for a process congruent to its translated term.
#[derive(Clone, Debug)]
pub struct Translation(Typing, Scheme, Lemma);

impl Translation {
    pub fn parts(&self) -> (Typing, &Scheme, Lemma) {
        (self.0, &self.1, self.2)
    }
}

/// What the translation theorem claims of one typing. Only [`Store::image`] makes one.
pub struct Image {
    typing: Typing,
    scheme: Scheme,
    judgement: Judgement,
}

impl Image {
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }
}

impl Store {
    /// The claim for a typing, with the result on these channels.
    pub fn image(&mut self, typing: Typing, scheme: Scheme, result: &[Name]) -> Checked<Image> {
        let judgement = self.translate(typing, &scheme, result)?;
        Ok(Image { typing, scheme, judgement })
    }

    /// [`Store::certify_image`], with the result on the channels that the lemma has for it.
    pub fn certify(
        &mut self,
        typing: Typing,
        scheme: Scheme,
        lemma: Lemma,
        evidence: &Evidence,
    ) -> Checked<Translation> {
        let hypotheses = self.typing(typing).hypotheses.len();
        let result = self.lemma(lemma).entries.get(hypotheses).ok_or(Refusal::Mismatch)?.channels.clone();
        let image = self.image(typing, scheme, &Vec::from(result))?;
        self.certify_image(&image, lemma, evidence)
    }

    /// The translation theorem for one typing. The evidence relates the lemma's process to `⟦M⟧`.
    pub fn certify_image(&self, image: &Image, lemma: Lemma, evidence: &Evidence) -> Checked<Translation> {
        self.require_alike(self.lemma(lemma), &image.judgement, evidence)?;
        Ok(Translation(image.typing, image.scheme.clone(), lemma))
    }

    /// The same entries in the same order, and congruent processes.
    pub(super) fn require_alike(&self, proved: &Judgement, wanted: &Judgement, evidence: &Evidence) -> Checked<()> {
        require(proved.entries.len() == wanted.entries.len(), Refusal::Mismatch)?;
        for (found, needed) in proved.entries.iter().zip(&wanted.entries) {
            require(found.channels == needed.channels, Refusal::Mismatch)?;
            self.require_same(found.formula, needed.formula)?;
        }
        self.congruent(proved.process, wanted.process, evidence).map(drop)
    }

    /// `⟦M⟧u ⊢ γ̄Γ*^⊥, u : δA*, δΔ*` or `⟦M⟧y⃗ ⊢ ?Γ⁰^⊥, y⃗ : A⁰`, with the result on these channels.
    pub fn translate(&mut self, typing: Typing, scheme: &Scheme, result: &[Name]) -> Checked<Judgement> {
        let statement = self.typing(typing).clone();
        self.translate_judgement(&statement, self.logic(typing), scheme, result)
    }

    pub(super) fn translate_judgement(
        &mut self,
        statement: &LmJudgement,
        logic: Logic,
        scheme: &Scheme,
        result: &[Name],
    ) -> Checked<Judgement> {
        let (process, gamma, delta) = match scheme {
            Scheme::Modal(pair) => {
                let &[u] = result else { return Err(Refusal::Shape) };
                pair.validity(logic).map_err(Refusal::Modal)?;
                (self.translate_term(statement.term, pair, u)?, &pair.gamma[..], &pair.delta[..])
            }
            Scheme::Simple(arguments) => {
                (self.translate_simply(statement, arguments, result)?, &[Modality::Bang][..], &[][..])
            }
        };
        let mut done = FxHashMap::default();
        let mut entry = |channels: &[Name], word, ty, dual| {
            if let Some(context) = self.as_context(ty) {
                let context = Context { kind: ContextKind::WhyNot, ..context };
                return Ok(Entry::new(&[], self.formula(Shape::Context(context))?));
            }
            let body = self.translate_type(ty, scheme, &mut done)?;
            Ok(Entry::new(channels, self.modal(word, body)?.dual_if(dual)))
        };
        let mut entries = Vec::new();
        for &(x, ty) in &statement.hypotheses {
            entries.push(entry(&[x], gamma, ty, true)?);
        }
        entries.push(entry(result, delta, statement.ty, false)?);
        for &(alpha, ty) in &statement.continuations {
            entries.push(entry(&[alpha], delta, ty, false)?);
        }
        Ok(Judgement { process, entries })
    }

    /// `⟦M⟧y⃗`
    fn translate_simply(&mut self, statement: &LmJudgement, arguments: &[Type], result: &[Name]) -> Checked<Process> {
        require(statement.continuations.is_empty(), Refusal::Shape)?;
        self.term_extent(statement.term).within_limits()?;
        let mut simple = Simple { store: self, scope: Scope::default(), arguments };
        for &(x, ty) in &statement.hypotheses {
            simple.scope.bind(x, (x, ty));
        }
        simple.term(statement.term, statement.ty, result.iter().rev().copied().collect())
    }

    /// `A*` or `A⁰`. `done` remembers the results for one scheme.
    pub fn translate_type(
        &mut self,
        ty: Type,
        scheme: &Scheme,
        done: &mut FxHashMap<Type, Formula>,
    ) -> Checked<Formula> {
        deeper(|| {
            if let Some(&known) = done.get(&ty) {
                return Ok(known);
            }
            let layer = self.type_shape(ty)?.try_map(|part| self.translate_type(part, scheme, done))?;
            let formula = match scheme {
                Scheme::Modal(pair) => self.star_layer(layer, &pair.gamma, &pair.delta)?,
                Scheme::Simple(_) => self.simple_layer(layer)?,
            };
            done.insert(ty, formula);
            Ok(formula)
        })
    }

    /// One layer of `A⁰`, over parts that are translated already: `X⁰ = X`, and `(A → B)⁰ = !A⁰ ⊸ B⁰`.
    fn simple_layer(&mut self, layer: TypeShape) -> Checked<Formula> {
        match layer {
            TypeShape::Variable(name) => self.atom(Atom { name, arity: 1 }),
            TypeShape::Arrow(a, b) => {
                let argument = self.modal(&[Modality::Bang], a)?;
                self.binary(Connective::Par, argument.dual(), b)
            }
            TypeShape::Bound(_)
            | TypeShape::Product(..)
            | TypeShape::Sum(..)
            | TypeShape::Meet(..)
            | TypeShape::Forall(..)
            | TypeShape::Family(..)
            | TypeShape::Mu(..) => Err(Refusal::Shape),
        }
    }

    /// The general translation `⟦M⟧u`. Free variables become channels of the same names.
    pub fn translate_term(&mut self, term: Term, pair: &Pair, u: Name) -> Checked<Process> {
        self.term_extent(term).within_limits()?;
        let (gamma_prime, delta_prime) = pair.complements().map_err(Refusal::Modal)?;
        // Each node costs a few protocols, so long words make a small term too large.
        let letters = (pair.gamma.len() + pair.delta.len()).saturating_mul(self.term_extent(term).size as usize);
        require(letters <= super::MAX_SIZE as usize, Refusal::TooLarge)?;
        General { store: self, scope: Scope::default(), pair, delta: &pair.delta, gamma_prime, delta_prime }
            .term(term, u)
    }
}

/// The translation by a pair.
struct General<'a> {
    store: &'a mut Store,
    /// The channel of each bound variable.
    scope: Scope<(Sort, Name), Name>,
    pair: &'a Pair,
    delta: &'a [Modality],
    gamma_prime: &'a [Modality],
    delta_prime: &'a [Modality],
}

impl General<'_> {
    fn channel(&self, sort: Sort, variable: Name) -> Name {
        self.scope.get((sort, variable)).unwrap_or(variable)
    }

    /// `⟦M⟧u` under binders for these λ-variables, and their channels.
    fn under<const N: usize>(&mut self, variables: [Name; N], m: Term, u: Name) -> Checked<([Name; N], Process)> {
        let channels = variables.map(|x| self.store.fresh_like(x));
        for (x, channel) in variables.into_iter().zip(channels) {
            self.scope.bind((Sort::Lambda, x), channel);
        }
        let body = self.term(m, u)?;
        self.scope.leave(N);
        Ok((channels, body))
    }

    /// `(νv)(⟦M⟧v | ζ̄v(x⃗).p)`: runs `M`, and receives what it sends by the protocol ζ.
    fn after(&mut self, m: Term, zeta: &[Modality], objects: &[Name], p: Process) -> Checked<Process> {
        let v = self.store.fresh();
        let sender = self.term(m, v)?;
        let receiver = self.store.protocol(&dual_word(zeta), v, objects, p)?;
        Ok(self.store.connect(&[v], sender, receiver))
    }

    /// `ζx(w).⟦M⟧w`
    fn serve(&mut self, zeta: &[Modality], x: Name, m: Term) -> Checked<Process> {
        let w = self.store.fresh();
        let body = self.term(m, w)?;
        self.store.protocol(zeta, x, &[w], body)
    }

    fn term(&mut self, term: Term, u: Name) -> Checked<Process> {
        deeper(|| match self.store.term_shape(term) {
            TermShape::Var(x) => match (self.channel(Sort::Lambda, x), self.gamma_prime, self.delta_prime) {
                (x, [], []) => Ok(self.store.equator(u, x)),
                (x, [], delta_prime) => self.store.send(&dual_word(delta_prime), x, &[u]),
                (x, gamma_prime, _) => self.store.send(gamma_prime, u, &[x]),
            },
            TermShape::Abs(x, m) => {
                let v = self.store.fresh();
                let ([x], body) = self.under([x], m, v)?;
                self.store.protocol(self.delta, u, &[x, v], body)
            }
            TermShape::App(m, n) => self.application(m, n, u),
            TermShape::Mu(a, b, m) => {
                self.scope.bind((Sort::Mu, a), u);
                let body = self.term(m, self.channel(Sort::Mu, b));
                self.scope.leave(1);
                body
            }
            TermShape::Pair(m, n) => self.pair(m, n, u),
            TermShape::Let(x, y, m, n) => {
                let (objects, body) = self.under([x, y], n, u)?;
                self.after(m, self.delta, &objects, body)
            }
            TermShape::Inject(side, m) => self.injection(side, m, u),
            TermShape::Case(m, left, right) => {
                let [a, b] = [self.store.fresh(), self.store.fresh()];
                let summands = [self.branch(a, left, u)?, self.branch(b, right, u)?];
                let choice = self.store.choice(&summands)?;
                self.after(m, self.delta, &[a, b], choice)
            }
            TermShape::Unknown(_) | TermShape::Given(..) => self.unknown(term, u),
        })
    }

    /// The translation commutes with the renaming of variables, so `⟦M⟧` is one process on their channels and `u`.
    fn unknown(&mut self, term: Term, u: Name) -> Checked<Process> {
        let (term, variables) = self.store.as_unknown_term(term).ok_or(Refusal::Shape)?;
        let channels: Vec<_> = variables.into_iter().map(|(sort, x)| self.channel(sort, x)).chain([u]).collect();
        let translated = self.store.unknown(Signature::Translation { term, pair: self.pair.clone() })?;
        self.store.unknown_process(translated, &channels)
    }

    /// `(νz)(γ̄'z(x).(νv)(⟦M⟧v | δ̄v⟨xu⟩) | δ'z(w).⟦N⟧w)`
    fn application(&mut self, m: Term, n: Term, u: Name) -> Checked<Process> {
        let [z, x, v] = [(); 3].map(|()| self.store.fresh());
        let function = self.term(m, v)?;
        let call = self.store.send(&dual_word(self.delta), v, &[x, u])?;
        let body = self.store.connect(&[v], function, call);
        let caller = self.store.protocol(&dual_word(self.gamma_prime), z, &[x], body)?;
        let argument = self.serve(self.delta_prime, z, n)?;
        Ok(self.store.connect(&[z], caller, argument))
    }

    /// `δu(xy).(δ'x(v).⟦M⟧v | δ'y(w).⟦N⟧w)`; when γ' is not empty, the components run first.
    fn pair(&mut self, m: Term, n: Term, u: Name) -> Checked<Process> {
        let [x, y] = [self.store.fresh(), self.store.fresh()];
        if self.gamma_prime.is_empty() {
            let components = [self.serve(self.delta_prime, x, m)?, self.serve(self.delta_prime, y, n)?];
            let body = self.store.parallel(&components);
            return self.store.protocol(self.delta, u, &[x, y], body);
        }
        let done = self.store.send(self.delta, u, &[x, y])?;
        let second = self.after(n, self.gamma_prime, &[y], done)?;
        self.after(m, self.gamma_prime, &[x], second)
    }

    /// `δu(a₁a₂).↑δ'aᵢ(v).⟦M⟧v`; when γ' is not empty, the component runs first.
    fn injection(&mut self, side: Side, m: Term, u: Name) -> Checked<Process> {
        let [a, b, x] = [(); 3].map(|()| self.store.fresh());
        let taken = side.of([a, b]);
        if self.gamma_prime.is_empty() {
            let body = self.serve(&[&[Modality::Up], self.delta_prime].concat(), taken, m)?;
            return self.store.protocol(self.delta, u, &[a, b], body);
        }
        let body = self.store.send(&[Modality::Up], taken, &[x])?;
        let done = self.store.protocol(self.delta, u, &[a, b], body)?;
        self.after(m, self.gamma_prime, &[x], done)
    }

    /// `a(x).⟦N⟧u`
    fn branch(&mut self, a: Name, (x, n): (Name, Term), u: Name) -> Checked<Process> {
        let (objects, body) = self.under([x], n, u)?;
        self.store.protocol(&[Modality::Down], a, &objects, body)
    }
}

/// The translation of simple types.
struct Simple<'a> {
    store: &'a mut Store,
    /// The channel and the type of each variable.
    scope: Scope<Name, (Name, Type)>,
    /// Those of the applications still to come.
    arguments: &'a [Type],
}

impl Simple<'_> {
    /// `⟦M⟧ᴬy⃗`, with `y⃗` given last channel first.
    fn term(&mut self, term: Term, ty: Type, mut channels: Vec<Name>) -> Checked<Process> {
        deeper(|| match self.store.term_shape(term) {
            TermShape::Var(x) => {
                let (x, declared) = self.scope.get(x).ok_or(Refusal::Unbound)?;
                self.store.require_same(declared, ty)?;
                channels.reverse();
                self.store.send(&[Modality::WhyNot], x, &channels)
            }
            TermShape::Abs(x, m) => {
                let TypeShape::Arrow(a, b) = self.store.type_shape(ty)? else { return Err(Refusal::Shape) };
                let first = channels.pop().ok_or(Refusal::Shape)?;
                self.scope.bind(x, (first, a));
                let body = self.term(m, b, channels)?;
                self.scope.leave(1);
                Ok(body)
            }
            TermShape::App(m, n) => self.application(m, n, ty, channels),
            TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Inject(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..)
            | TermShape::Case(..) => Err(Refusal::Shape),
        })
    }

    /// `(νx)(⟦M⟧xy⃗ | !x(z⃗).⟦N⟧z⃗)`
    fn application(&mut self, m: Term, n: Term, ty: Type, mut channels: Vec<Name>) -> Checked<Process> {
        let &a = self.arguments.split_off_first().ok_or(Refusal::Premises)?;
        let formula = self.store.translate_type(a, &Scheme::Simple(Vec::new()), &mut FxHashMap::default())?;
        let x = self.store.fresh();
        let function_type = self.store.make_type(TypeShape::Arrow(a, ty))?;
        channels.push(x);
        let function = self.term(m, function_type, channels)?;
        let zs: Vec<_> = (0..self.store.arity(formula)).map(|_| self.store.fresh()).collect();
        let argument = self.term(n, a, zs.iter().rev().copied().collect())?;
        let server = self.store.protocol(&[Modality::Bang], x, &zs, argument)?;
        Ok(self.store.connect(&[x], function, server))
    }
}
