//! Random λμ derivations, built from the goal upward.

use super::Generator;
use super::expressions::TYPE_VARIABLES;
use crate::calculus::expression::bind;
use crate::calculus::{Derivation, StepId};
use crate::engines::search::{self, Found};
use crate::kernel::{Atom, Binder, LmJudgement, LmRule, Logic, Name, Side, Sort, TermShape, Type, TypeShape, Typing};
use crate::language::elaborate::Tables;

/// Which rules a derivation may use. The number is that of its type formers.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
pub enum Fragment {
    Simple = 1,
    /// All but `meet` and `sub`.
    Delayable = 5,
    Full = 6,
}

pub struct Sample {
    pub typing: Typing,
    /// Whether it has a `gen` that may have no translation unless it is delayed.
    pub has_hard_gen: bool,
}

type Variable = (Sort, Name, Type);

struct Builder<'g> {
    generator: &'g mut Generator,
    fragment: Fragment,
    logic: Logic,
    derivation: Derivation<LmRule>,
    scope: Vec<Variable>,
    has_hard_gen: bool,
}

impl Generator {
    pub fn typing(&mut self, fragment: Fragment, logic: Logic, depth: u32) -> Sample {
        let ty = self.ty(fragment as usize, 3);
        self.typing_at(ty, fragment, logic, depth, true)
    }

    /// The context inhabits every type: it has each type variable in the simple fragment, and otherwise `∀X.X`.
    fn typing_at(&mut self, ty: Type, fragment: Fragment, logic: Logic, depth: u32, is_open: bool) -> Sample {
        let [a, b, c, x, k] = self.names(["a", "b", "c", "x", "k"]);
        let variables = self.names(TYPE_VARIABLES);
        let mut hypotheses = match fragment {
            Fragment::Simple => [a, b, c].into_iter().zip(variables.map(|x| self.variable(x))).collect(),
            _ => vec![(a, self.bottom())],
        };
        let mut declaration = |name| (is_open && self.rng.bool()).then(|| (name, self.ty(fragment as usize, 2)));
        hypotheses.extend(declaration(x));
        let continuations = Vec::from_iter(declaration(k).filter(|_| logic == Logic::Classical));
        let statement = LmJudgement { hypotheses, term: self.store().term(TermShape::Var(a)), ty, continuations };
        let scope = statement.context().map(|((sort, name), ty)| (sort, name, ty)).collect();
        let mut builder =
            Builder { generator: self, fragment, logic, derivation: Derivation::default(), scope, has_hard_gen: false };
        builder.term(ty, depth);
        let Builder { derivation, has_hard_gen, .. } = builder;
        let Tables { store, archive, .. } = self.fixture.tables();
        Sample { typing: archive.replay_typing(store, derivation, statement).unwrap(), has_hard_gen }
    }

    fn variable(&mut self, name: Name) -> Type {
        self.make_type(TypeShape::Variable(name))
    }

    fn bottom(&mut self) -> Type {
        let name = self.name(["X"]);
        let body = self.make_type(TypeShape::Bound(0));
        self.make_type(TypeShape::Forall(name, body))
    }

    /// A fresh `X`, and `A` and `B` such that the type is `A[B/X]`.
    fn generalise(&mut self, ty: Type) -> (Name, Type, Type) {
        let name = self.store().fresh();
        let x = self.variable(name);
        let (shape, part) = match self.store().type_shape(ty).unwrap() {
            TypeShape::Arrow(a, b) => (TypeShape::Arrow(x, if a == b { x } else { b }), a),
            TypeShape::Product(a, b) => (TypeShape::Product(a, x), b),
            TypeShape::Sum(a, b) => (TypeShape::Sum(x, b), a),
            _ => return (name, x, ty),
        };
        (name, self.make_type(shape), part)
    }

    fn subtype_of(&mut self, ty: Type) -> Type {
        let shape = match self.store().type_shape(ty).unwrap() {
            TypeShape::Arrow(a, b) if self.rng.bool() => match self.store().type_shape(a).unwrap() {
                TypeShape::Meet(wider, _) => TypeShape::Arrow(wider, b),
                _ => TypeShape::Arrow(a, self.subtype_of(b)),
            },
            TypeShape::Product(a, b) => TypeShape::Product(self.subtype_of(a), b),
            TypeShape::Sum(a, b) => TypeShape::Sum(a, self.subtype_of(b)),
            _ => TypeShape::Meet(self.ty(3, 1), ty),
        };
        self.make_type(shape)
    }
}

impl Builder<'_> {
    fn under(&mut self, bound: &[Variable], ty: Type, depth: u32) -> StepId {
        self.scope.extend(bound);
        let body = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        body
    }

    /// The variables of this sort that no other hides.
    fn visible(&self, sort: Sort) -> Vec<(Name, Type)> {
        let is_hidden = |position: usize, name| self.scope[position + 1..].iter().any(|x| (x.0, x.1) == (sort, name));
        let visible = self.scope.iter().enumerate().filter(|&(position, x)| x.0 == sort && !is_hidden(position, x.1));
        visible.map(|(_, &(_, name, ty))| (name, ty)).collect()
    }

    fn binders(&mut self) -> [Name; 2] {
        let names = self.generator.names(["x", "y", "k"]);
        self.generator.two_of(&names)
    }

    fn term(&mut self, ty: Type, depth: u32) -> StepId {
        let (rule, premises) = match depth.checked_sub(1) {
            Some(less) if !self.generator.one_in(3) => self.at_any_type(ty, less),
            _ => self.by_shape(ty, depth),
        };
        self.derivation.push(rule, &premises)
    }

    /// A rule whose conclusion may have any type.
    fn at_any_type(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let [x, y] = self.binders();
        let [a, b] = [(); 2].map(|()| self.generator.ty(self.fragment as usize, 2));
        match if self.fragment == Fragment::Simple { 9 } else { self.generator.rng.u32(..10) } {
            0 => {
                let pair = self.generator.make_type(TypeShape::Product(a, b));
                let body = self.under(&[(Sort::Lambda, x, a), (Sort::Lambda, y, b)], ty, depth);
                (LmRule::Let { left: x, right: y }, vec![self.term(pair, depth), body])
            }
            1 => {
                let sum = self.generator.make_type(TypeShape::Sum(a, b));
                let [n, p] = [(x, a), (y, b)].map(|(name, own)| self.under(&[(Sort::Lambda, name, own)], ty, depth));
                (LmRule::Case { left: x, right: y }, vec![self.term(sum, depth), n, p])
            }
            2 | 3 if self.logic == Logic::Classical => {
                self.scope.push((Sort::Mu, x, ty));
                let (target, inner) = self.generator.pick(&self.visible(Sort::Mu));
                let body = self.term(inner, depth);
                self.scope.pop();
                (LmRule::Mu { name: x, ty, target }, vec![body])
            }
            4 => {
                let (name, body, witness) = self.generator.generalise(ty);
                let general = bind(self.generator.store(), Binder::Forall, Atom::of_type(name), body).unwrap();
                (LmRule::Inst { witness }, vec![self.term(general, depth)])
            }
            5 => {
                let (name, general, part) = self.generator.generalise(ty);
                let lemma = self.generator.typing_at(general, self.fragment, self.logic, depth, false);
                self.has_hard_gen |= lemma.has_hard_gen;
                (LmRule::Use { typing: lemma.typing, types: vec![(name, part)] }, vec![])
            }
            6 if self.fragment == Fragment::Full => {
                let below = self.generator.subtype_of(ty);
                let found = search::subtype(self.generator.store(), below, ty, &search::Budget::default());
                let Ok(Found::Yes(evidence)) = found else { panic!("a subtyping by the laws is missed: {found:?}") };
                (LmRule::Sub { evidence }, vec![self.term(below, depth)])
            }
            _ => {
                let mut argument = (a, self.term(a, depth));
                if let Ok(unfolding) = self.generator.store().unfold(a) {
                    argument = (unfolding, self.derivation.push(LmRule::Unfold, &[argument.1]));
                }
                let function = self.generator.make_type(TypeShape::Arrow(argument.0, ty));
                (LmRule::App, vec![self.term(function, depth), argument.1])
            }
        }
    }

    /// A variable, or the introduction of the type's former.
    fn by_shape(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let variables = self.visible(Sort::Lambda).into_iter().filter(|&(_, own)| own == ty);
        let variable = self.generator.rng.choice(variables.collect::<Vec<_>>());
        let [x, _] = self.binders();
        let less = depth.saturating_sub(1);
        match (self.generator.store().type_shape(ty).unwrap(), variable) {
            (_, Some((name, _))) => (LmRule::Var { name, ty }, vec![]),
            (TypeShape::Arrow(a, b), _) => {
                (LmRule::Abs { name: x, ty: a }, vec![self.under(&[(Sort::Lambda, x, a)], b, less)])
            }
            (TypeShape::Product(a, b), _) => (LmRule::Pair, vec![self.term(a, less), self.term(b, less)]),
            (TypeShape::Sum(a, b), _) => {
                let side = self.generator.pick(&[Side::Left, Side::Right]);
                (LmRule::Inject { side, ty }, vec![self.term(side.of([a, b]), less)])
            }
            (TypeShape::Forall(..), _) => self.generalisation(ty, less),
            (TypeShape::Mu(..), _) if depth > 0 => {
                let unfolding = self.generator.store().unfold(ty).unwrap();
                (LmRule::Fold { ty }, vec![self.term(unfolding, less)])
            }
            (TypeShape::Meet(a, b), _) => (LmRule::Meet, self.one_term_at([a, b], less).into()),
            _ => (LmRule::Inst { witness: ty }, vec![self.absurdity()]),
        }
    }

    fn absurdity(&mut self) -> StepId {
        let (_, name, ty) = self.scope[0];
        self.derivation.push(LmRule::Var { name, ty }, &[])
    }

    fn generalisation(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let name = self.generator.name(TYPE_VARIABLES);
        let store = self.generator.store();
        let is_taken = store.occurs(Atom::of_type(name), self.scope.iter().map(|x| x.2).chain([ty]));
        let eigenvariable = if is_taken { store.fresh_like(name) } else { name };
        let instance = store.atom(Atom::of_type(eigenvariable)).and_then(|variable| store.open(ty, variable)).unwrap();
        let premise = self.term(instance, depth);
        let mut start = &self.derivation.steps[premise as usize];
        while let LmRule::Gen { .. } | LmRule::Inst { .. } = start.rule {
            start = &self.derivation.steps[start.premises[0] as usize];
        }
        self.has_hard_gen |= !matches!(start.rule, LmRule::Abs { .. } | LmRule::Var { .. });
        (LmRule::Gen { ty, eigenvariable }, vec![premise])
    }

    /// One term at two types: an absurd one, which is under a `λ` if both are arrows.
    fn one_term_at(&mut self, types: [Type; 2], depth: u32) -> [StepId; 2] {
        let absurd = self.term(self.scope[0].2, depth);
        let name = self.generator.store().fresh();
        let shapes = types.map(|ty| self.generator.store().type_shape(ty).unwrap());
        let [TypeShape::Arrow(a, b), TypeShape::Arrow(c, d)] = shapes else {
            return types.map(|witness| self.derivation.push(LmRule::Inst { witness }, &[absurd]));
        };
        [(a, b), (c, d)].map(|(ty, witness)| {
            let body = self.derivation.push(LmRule::Inst { witness }, &[absurd]);
            self.derivation.push(LmRule::Abs { name, ty }, &[body])
        })
    }
}
