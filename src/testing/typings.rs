//! Random λμ derivations, built from the goal upward.

use super::Generator;
use super::formulas::{Fragment, TYPE_VARIABLES};
use crate::calculus::expression::bind;
use crate::calculus::{Derivation, StepId};
use crate::engines::search::{self, Found};
use crate::kernel::{Atom, Binder, LmJudgement, LmRule, Logic, Name, Sort, TermShape, Type, TypeShape, Typing};
use crate::language::elaborate::Tables;

pub struct Sample {
    pub typing: Typing,
    /// Whether it has a `gen` that may have no translation unless it is delayed.
    pub has_hard_gen: bool,
}

#[derive(Clone, Copy)]
struct Declared {
    sort: Sort,
    name: Name,
    ty: Type,
}

fn hypothesis(name: Name, ty: Type) -> Declared {
    Declared { sort: Sort::Lambda, name, ty }
}

/// What the context of a typing has.
#[derive(Clone, Copy, PartialEq)]
pub enum Assumptions {
    /// Just enough to inhabit every type: a variable of each type variable, or else one of type `∀X.X`. In a fragment
    /// without `∀`, no run is blocked on one.
    Least,
    /// It may also have a λ-variable and a μ-variable of any type.
    Any,
}

struct TypingBuilder<'g> {
    generator: &'g mut Generator,
    fragment: Fragment,
    logic: Logic,
    derivation: Derivation<LmRule>,
    scope: Vec<Declared>,
    has_hard_gen: bool,
}

impl Generator {
    pub fn typing(&mut self, fragment: Fragment, logic: Logic, assumptions: Assumptions, depth: u32) -> Sample {
        let ty = self.ty(fragment, 3);
        self.typing_at(ty, fragment, logic, assumptions, depth)
    }

    fn typing_at(
        &mut self,
        ty: Type,
        fragment: Fragment,
        logic: Logic,
        assumptions: Assumptions,
        depth: u32,
    ) -> Sample {
        let [a, b, c, x, k] = self.names(["a", "b", "c", "x", "k"]);
        let variables = self.names(TYPE_VARIABLES);
        let mut hypotheses = match fragment {
            Fragment::Simple | Fragment::Data => {
                [a, b, c].into_iter().zip(variables.map(|x| self.variable(x))).collect()
            }
            Fragment::Delayable | Fragment::Full => vec![(a, self.bottom())],
        };
        let mut continuations = Vec::new();
        if assumptions == Assumptions::Any && self.rng.bool() {
            hypotheses.push((x, self.ty(fragment, 2)));
        }
        if assumptions == Assumptions::Any && self.rng.bool() && logic == Logic::Classical {
            continuations.push((k, self.ty(fragment, 2)));
        }
        let statement = LmJudgement { hypotheses, term: self.store().term(TermShape::Var(a)), ty, continuations };
        let scope = statement.context().map(|((sort, name), ty)| Declared { sort, name, ty }).collect();
        let mut builder = TypingBuilder {
            generator: self,
            fragment,
            logic,
            derivation: Derivation::default(),
            scope,
            has_hard_gen: false,
        };
        builder.term(ty, depth);
        let TypingBuilder { derivation, has_hard_gen, .. } = builder;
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
            TypeShape::Variable(_) | TypeShape::Bound(_) | TypeShape::Family(..) => return (name, x, ty),
            TypeShape::Meet(..) | TypeShape::Forall(..) | TypeShape::Mu(..) => return (name, x, ty),
        };
        (name, self.make_type(shape), part)
    }

    fn subtype_of(&mut self, ty: Type) -> Type {
        let shape = match self.store().type_shape(ty).unwrap() {
            TypeShape::Arrow(a, b) if self.rng.bool() => {
                if let TypeShape::Meet(wider, _) = self.store().type_shape(a).unwrap() {
                    TypeShape::Arrow(wider, b)
                } else {
                    TypeShape::Arrow(a, self.subtype_of(b))
                }
            }
            TypeShape::Product(a, b) => TypeShape::Product(self.subtype_of(a), b),
            TypeShape::Sum(a, b) => TypeShape::Sum(a, self.subtype_of(b)),
            TypeShape::Arrow(..)
            | TypeShape::Variable(_)
            | TypeShape::Bound(_)
            | TypeShape::Meet(..)
            | TypeShape::Forall(..)
            | TypeShape::Family(..)
            | TypeShape::Mu(..) => TypeShape::Meet(self.ty(Fragment::Data, 1), ty),
        };
        self.make_type(shape)
    }
}

impl TypingBuilder<'_> {
    fn under(&mut self, bound: &[Declared], ty: Type, depth: u32) -> StepId {
        self.scope.extend(bound);
        let body = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        body
    }

    /// The variables of this sort that no other hides.
    fn visible(&self, sort: Sort) -> Vec<(Name, Type)> {
        let mut visible: Vec<(Name, Type)> = Vec::new();
        for declared in self.scope.iter().filter(|declared| declared.sort == sort) {
            visible.retain(|&(name, _)| name != declared.name);
            visible.push((declared.name, declared.ty));
        }
        visible
    }

    fn binders(&mut self) -> [Name; 2] {
        let names = self.generator.names(["x", "y", "k"]);
        self.generator.two_of(&names)
    }

    fn term(&mut self, ty: Type, depth: u32) -> StepId {
        let (rule, premises) = if depth > 0 && !self.generator.one_in(3) {
            self.at_any_type(ty, depth - 1)
        } else {
            self.by_shape(ty, depth)
        };
        self.derivation.push(rule, &premises)
    }

    /// The type of an argument, or of another variable that a rule binds, under this goal. A variable of a type that is
    /// drawn at random would seldom be used, and then the term would have little to run.
    fn type_to_bind(&mut self, goal: Type) -> Type {
        let mut useful = vec![goal];
        for (_, ty) in self.visible(Sort::Lambda) {
            if let TypeShape::Arrow(domain, result) = self.generator.store().type_shape(ty).unwrap()
                && result == goal
            {
                useful.push(domain);
            }
        }
        if self.generator.rng.bool() { self.generator.pick(&useful) } else { self.generator.ty(self.fragment, 2) }
    }

    /// A rule whose conclusion may have any type.
    fn at_any_type(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let [x, y] = self.binders();
        let a = self.type_to_bind(ty);
        let b = self.generator.ty(self.fragment, 2);
        let has_data = self.fragment != Fragment::Simple;
        let has_quantifiers = matches!(self.fragment, Fragment::Delayable | Fragment::Full);
        match self.generator.rng.u32(..10) {
            0 if has_data => {
                let pair = self.generator.make_type(TypeShape::Product(a, b));
                let body = self.under(&[hypothesis(x, a), hypothesis(y, b)], ty, depth);
                (LmRule::Let { left: x, right: y }, vec![self.term(pair, depth), body])
            }
            1 if has_data => {
                let sum = self.generator.make_type(TypeShape::Sum(a, b));
                let [n, p] = [(x, a), (y, b)].map(|(name, own)| self.under(&[hypothesis(name, own)], ty, depth));
                (LmRule::Case { left: x, right: y }, vec![self.term(sum, depth), n, p])
            }
            2 | 3 if self.logic == Logic::Classical => {
                self.scope.push(Declared { sort: Sort::Mu, name: x, ty });
                let (target, inner) = self.generator.pick(&self.visible(Sort::Mu));
                let body = self.term(inner, depth);
                self.scope.pop();
                (LmRule::Mu { name: x, ty, target }, vec![body])
            }
            4 if has_quantifiers => {
                let (name, body, witness) = self.generator.generalise(ty);
                let general = bind(self.generator.store(), Binder::Forall, Atom::of_type(name), body).unwrap();
                (LmRule::Inst { witness }, vec![self.term(general, depth)])
            }
            5 if has_quantifiers => {
                let (name, general, part) = self.generator.generalise(ty);
                let lemma = self.generator.typing_at(general, self.fragment, self.logic, Assumptions::Least, depth);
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
                let mut argument = self.term(a, depth);
                let mut domain = a;
                if let Ok(unfolding) = self.generator.store().unfold(a) {
                    argument = self.derivation.push(LmRule::Unfold, &[argument]);
                    domain = unfolding;
                }
                let function = self.generator.make_type(TypeShape::Arrow(domain, ty));
                (LmRule::App, vec![self.term(function, depth), argument])
            }
        }
    }

    /// A variable, or the introduction of the type's former.
    fn by_shape(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let variables = self.visible(Sort::Lambda).into_iter().filter(|&(_, own)| own == ty);
        if let Some((name, _)) = self.generator.rng.choice(variables.collect::<Vec<_>>()) {
            return (LmRule::Var { name, ty }, vec![]);
        }
        let [x, _] = self.binders();
        let less = depth.saturating_sub(1);
        match self.generator.store().type_shape(ty).unwrap() {
            TypeShape::Arrow(a, b) => (LmRule::Abs { name: x, ty: a }, vec![self.under(&[hypothesis(x, a)], b, less)]),
            TypeShape::Product(a, b) => (LmRule::Pair, vec![self.term(a, less), self.term(b, less)]),
            TypeShape::Sum(a, b) => {
                let side = self.generator.side();
                (LmRule::Inject { side, ty }, vec![self.term(side.of([a, b]), less)])
            }
            TypeShape::Forall(..) => self.generalisation(ty, less),
            TypeShape::Mu(..) if depth > 0 => {
                let unfolding = self.generator.store().unfold(ty).unwrap();
                (LmRule::Fold { ty }, vec![self.term(unfolding, less)])
            }
            TypeShape::Meet(a, b) => (LmRule::Meet, self.one_term_at([a, b], less).into()),
            TypeShape::Mu(..) | TypeShape::Variable(_) | TypeShape::Bound(_) | TypeShape::Family(..) => {
                (LmRule::Inst { witness: ty }, vec![self.absurdity()])
            }
        }
    }

    /// The variable of type `∀X.X`.
    fn absurdity(&mut self) -> StepId {
        let Declared { name, ty, .. } = self.scope[0];
        self.derivation.push(LmRule::Var { name, ty }, &[])
    }

    fn generalisation(&mut self, ty: Type, depth: u32) -> (LmRule, Vec<StepId>) {
        let name = self.generator.name(TYPE_VARIABLES);
        let store = self.generator.store();
        let is_taken = store.occurs(Atom::of_type(name), self.scope.iter().map(|declared| declared.ty).chain([ty]));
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
        let absurd = self.term(self.scope[0].ty, depth);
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
