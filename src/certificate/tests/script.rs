//! Derivations that nothing has checked, from a short notation.
//!
//! Steps stand between `;` and their arguments between `,`. A step takes the latest conclusions as its premises. The
//! lines of evidence for `sub` come before it, each marked by `≤`.

use crate::calculus::{Certified, Derivation, KernelRule, LmRuleName, Named, RuleName, StepId};
use crate::kernel::{At, Atom, Connective, Entry, Formula, Lemma, LmRule, Modality, Name, Process, Rule, Shape, Side};
use crate::kernel::{LmSchema, Schema, Store, SubRule, Term, Typing};
use crate::testing::Fixture;

const PRELUDE: &str = "atom X, Y : 1; atom Z : 0; atom W : 2; type A, B;
    theorem link : ⊢ x : X^, y : X proof ax x y qed
    typing same : x : A ⊢ x : A proof var qed";

pub struct Script {
    pub fixture: Fixture,
    lines: Vec<SubRule>,
    /// The rules that it has supposed. A step names one by its position here.
    pub schemas: Vec<Schema>,
    pub lm_schemas: Vec<LmSchema>,
}

impl Script {
    pub fn new(more: &str) -> Script {
        Script {
            fixture: Fixture::after(&format!("{PRELUDE} {more}")),
            lines: Vec::new(),
            schemas: Vec::new(),
            lm_schemas: Vec::new(),
        }
    }

    pub fn name(&mut self, text: &str) -> Name {
        self.fixture.names.intern(text)
    }

    pub fn names(&mut self, text: &str) -> Vec<Name> {
        text.split_whitespace().map(|text| self.name(text)).collect()
    }

    /// A formula, a type after `type`, `loose` for a variable outside its binder, a context, or `F of A`.
    pub fn formula(&mut self, text: &str) -> Formula {
        if let Some(formula) = self.schematic_formula(text) {
            return formula;
        }
        if text == "loose" {
            return self.fixture.store.formula(Shape::Bound { index: 0, arity: 1, dual: false }).unwrap();
        }
        match text.strip_prefix("type ") {
            Some(ty) => self.fixture.ty(ty),
            None => self.fixture.formula(text),
        }
    }

    /// A type, or a formula after `formula`.
    pub fn ty(&mut self, text: &str) -> Formula {
        self.formula(&text.strip_prefix("formula ").map_or(format!("type {text}"), String::from))
    }

    pub fn process(&mut self, text: &str) -> Process {
        self.fixture.process(text)
    }

    pub fn term(&mut self, text: &str) -> Term {
        self.fixture.term(text)
    }

    /// `x y : A, z : B`
    pub fn entries(&mut self, text: &str) -> Vec<Entry> {
        let entries = text.split(", ").filter(|entry| !entry.is_empty());
        let entries = entries.map(|entry| entry.split_once(" : ").unwrap_or(("", entry)));
        entries.map(|(channels, formula)| Entry::new(&self.names(channels), self.formula(formula))).collect()
    }

    pub fn result(&self, name: &str) -> Certified {
        let name = self.fixture.names.find(name);
        self.fixture.session.results().iter().find(|result| result.name == name).unwrap().result.clone()
    }

    pub fn lemma(&self, name: &str) -> Lemma {
        match self.result(name) {
            Certified::Theorem(lemma) => lemma,
            Certified::Translation(translation, _) => translation.parts().2,
            other => panic!("{other:?}"),
        }
    }

    pub fn typing(&self, name: &str) -> Typing {
        let Certified::Typing(typing) = self.result(name) else { panic!("{name} is no typing") };
        typing
    }

    fn at(&mut self, text: &str) -> At {
        match text.strip_prefix("() ") {
            Some(formula) => At::Silent(self.formula(formula)),
            None => At::Channel(self.name(text)),
        }
    }

    pub fn atom(&mut self, text: &str) -> Atom {
        let formula = self.formula(text);
        Atom { name: self.name(text), arity: self.fixture.store.arity(formula) }
    }

    pub fn lla(&mut self, text: &str) -> Derivation<Rule> {
        self.derivation(text, Script::rule, |store, rule| match rule {
            Rule::Premise { .. } => 0,
            Rule::Rename(_) | Rule::WeakenContext(_) => 1,
            Rule::UseSchema(instance) => store.premises(instance.schema).judgements.len(),
            other => RuleName::of(other).facts().premises,
        })
    }

    pub fn lm(&mut self, text: &str) -> Derivation<LmRule> {
        self.derivation(text, Script::lm_rule, |store, rule| match rule {
            LmRule::Premise { .. } => 0,
            LmRule::UseSchema(instance) => store.lm_premises(instance.schema).judgements.len(),
            other => LmRuleName::of(other).facts().premises,
        })
    }

    fn derivation<R: KernelRule>(
        &mut self,
        text: &str,
        rule: fn(&mut Script, &[&str]) -> R,
        premises: fn(&Store, &R) -> usize,
    ) -> Derivation<R> {
        let mut derivation = Derivation::default();
        let mut stack = Vec::<StepId>::new();
        for step in text.split("; ") {
            let words = Vec::from_iter(step.trim_start_matches("≤ ").split(", "));
            if step.starts_with('≤') {
                let line = self.line(&words);
                self.lines.push(line);
                continue;
            }
            let rule = rule(self, &words);
            let wanted = premises(&self.fixture.store, &rule);
            let premises = stack.split_off(stack.len().saturating_sub(wanted));
            stack.push(derivation.push(rule, &premises));
        }
        derivation
    }

    fn rule(&mut self, words: &[&str]) -> Rule {
        match *words {
            ["ax", x, y, a] => Rule::Axiom {
                left: self.names(x)[..].into(),
                right: self.names(y)[..].into(),
                formula: self.formula(a),
            },
            ["cut", x, y] => Rule::Cut { left: self.at(x), right: self.at(y) },
            ["tensor", x, y] => Rule::Tensor { left: self.at(x), right: self.at(y) },
            ["par", x, y] => Rule::Par { left: self.at(x), right: self.at(y) },
            ["protocol", letters, x, u] => {
                Rule::Protocol { word: word(letters), at: self.at(x), subject: self.name(u) }
            }
            ["weaken", u, a] => Rule::Weaken { channel: self.name(u), formula: self.formula(a) },
            ["contract", u, v, w] => Rule::Contract { left: self.name(u), right: self.name(v), into: self.name(w) },
            ["forall", x, a, y] => {
                Rule::Forall { at: self.at(x), formula: self.formula(a), eigenvariable: self.atom(y) }
            }
            ["exists", x, a, b] => Rule::Exists { at: self.at(x), formula: self.formula(a), witness: self.formula(b) },
            ["plus", s, u, v, a] => {
                Rule::Plus { side: side(s), channel: self.name(u), other: self.name(v), formula: self.formula(a) }
            }
            ["with", x, y, u, v] => {
                Rule::With { left: self.at(x), right: self.at(y), subjects: [self.name(u), self.name(v)] }
            }
            ["meet", x, y] => Rule::Meet { left: self.at(x), right: self.at(y), evidence: Box::default() },
            ["join", s, x, a] => Rule::Join { side: side(s), at: self.at(x), formula: self.formula(a) },
            ["sub", x] => Rule::Sub { at: self.at(x), evidence: std::mem::take(&mut self.lines) },
            ["fold", x, a] => Rule::Fold { at: self.at(x), formula: self.formula(a) },
            ["congr", p] => Rule::Congr { process: self.process(p), evidence: Box::default() },
            ["use", n, xs, ref atoms @ ..] => Rule::Use {
                lemma: self.lemma(n),
                atoms: atoms.chunks(2).map(|pair| (self.atom(pair[0]), self.formula(pair[1]))).collect(),
                channels: self.names(xs).into(),
            },
            _ => self.schematic_rule(words),
        }
    }

    fn lm_rule(&mut self, words: &[&str]) -> LmRule {
        match *words {
            ["var", x, a] => LmRule::Var { name: self.name(x), ty: self.ty(a) },
            ["abs", x, a] => LmRule::Abs { name: self.name(x), ty: self.ty(a) },
            ["app"] => LmRule::App,
            ["mu", k, a, j] => LmRule::Mu { name: self.name(k), ty: self.ty(a), target: self.name(j) },
            ["gen", a, y] => LmRule::Gen { ty: self.ty(a), eigenvariable: self.name(y) },
            ["inst", a] => LmRule::Inst { witness: self.ty(a) },
            ["pair"] => LmRule::Pair,
            ["let", x, y] => LmRule::Let { left: self.name(x), right: self.name(y) },
            ["inject", s, a] => LmRule::Inject { side: side(s), ty: self.ty(a) },
            ["case", x, y] => LmRule::Case { left: self.name(x), right: self.name(y) },
            ["meet"] => LmRule::Meet,
            ["sub"] => LmRule::Sub { evidence: std::mem::take(&mut self.lines) },
            ["fold", a] => LmRule::Fold { ty: self.ty(a) },
            ["unfold"] => LmRule::Unfold,
            ["use", n, x, a] => LmRule::Use { typing: self.typing(n), types: vec![(self.name(x), self.ty(a))] },
            _ => self.schematic_lm_rule(words),
        }
    }

    fn line(&mut self, words: &[&str]) -> SubRule {
        let line = |text: &str| text.parse().unwrap();
        match *words {
            ["reflexive", a] => SubRule::Reflexive(self.formula(a)),
            ["transitive", i, j] => SubRule::Transitive(line(i), line(j)),
            ["dual", i] => SubRule::Dual(line(i)),
            ["binary", i, j] => SubRule::Binary(Connective::Meet, line(i), line(j)),
            ["modal", letter, i] => SubRule::Modal(word(letter)[0], line(i)),
            ["serve", a] => SubRule::Serve(self.formula(a)),
            ["project", s, a] => SubRule::Project(side(s), self.formula(a)),
            ["meet", i, j] => SubRule::Meet(line(i), line(j)),
            ["instance", a, b] => SubRule::Instance(self.formula(a), self.formula(b)),
            ["generalise", i, a, y] => SubRule::Generalise(line(i), self.formula(a), self.atom(y)),
            ["fold", a] => SubRule::Fold(self.formula(a)),
            ["unfold", a] => SubRule::Unfold(self.formula(a)),
            ["induction", i, a] => SubRule::Induction(line(i), self.formula(a)),
            _ => panic!("{words:?}"),
        }
    }
}

pub fn word(letters: &str) -> Vec<Modality> {
    let position = |letter| "!?↓↑".chars().position(|other| other == letter);
    letters.chars().filter_map(position).map(|position| super::format::MODALITIES[position]).collect()
}

fn side(text: &str) -> Side {
    if text == "left" { Side::Left } else { Side::Right }
}
