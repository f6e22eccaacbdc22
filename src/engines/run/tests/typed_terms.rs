//! The translations of random typed terms.

use super::pairs;
use crate::calculus::word;
use crate::engines::run::states::Soup;
use crate::engines::run::{Budget, Evaluation, Lockstep, simulates};
use crate::kernel::{LmDerived, LmJudgement, LmRule, Modality, Name, Side, Sort, Store, Type, TypeShape, Typing};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fragment {
    Simple,
    Data,
    Control,
}

struct Generator {
    store: Store,
    rng: Rng,
    fragment: Fragment,
    scope: Vec<(Sort, Name, Type)>,
    /// The types of the arguments, outermost and leftmost first.
    arguments: Vec<Type>,
}

impl Generator {
    fn make(&mut self, shape: TypeShape) -> Type {
        self.store.make_type(shape).unwrap()
    }

    fn ty(&mut self, depth: u32) -> Type {
        let formers = [TypeShape::Arrow, TypeShape::Product, TypeShape::Sum];
        let former = formers[if self.fragment == Fragment::Simple { 0 } else { self.rng.usize(..3) }];
        let is_atom = depth == 0 || self.rng.u32(..3) == 0;
        let shape =
            if is_atom { TypeShape::Variable(word::UPPER_X) } else { former(self.ty(depth - 1), self.ty(depth - 1)) };
        self.make(shape)
    }

    fn under(&mut self, bound: &[(Sort, Name, Type)], ty: Type, depth: u32) -> LmDerived {
        self.scope.extend(bound);
        let body = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        body
    }

    fn pick(&mut self, fits: impl Fn(Sort, Type) -> bool) -> Option<(Name, Type)> {
        let fitting: Vec<_> = self.scope.iter().filter(|&&(sort, _, ty)| fits(sort, ty)).collect();
        self.rng.choice(fitting).map(|&(_, name, ty)| (name, ty))
    }

    /// Where no variable in scope has the type, a free one is made up.
    fn term(&mut self, ty: Type, depth: u32) -> LmDerived {
        let [x, y] = [(); 2].map(|()| self.store.fresh_like(word::X));
        let [a, b] = [(); 2].map(|()| self.ty(2));
        let less = depth.saturating_sub(1);
        let lambda = Sort::Lambda;
        let variable = self.pick(|sort, own| sort == lambda && own == ty).map(|(name, _)| name);
        let choice = if depth == 0 { 9 } else { self.rng.u32(..10) };
        let (rule, premises) = match (choice, self.store.type_shape(ty).unwrap()) {
            (0..4, _) => {
                self.arguments.push(a);
                let function = self.make(TypeShape::Arrow(a, ty));
                (LmRule::App, vec![self.term(function, less), self.term(a, less)])
            }
            (4, _) if self.fragment >= Fragment::Data => {
                let pair = self.make(TypeShape::Product(a, b));
                let body = self.under(&[(lambda, x, a), (lambda, y, b)], ty, less);
                (LmRule::Let { left: x, right: y }, vec![self.term(pair, less), body])
            }
            (5, _) if self.fragment >= Fragment::Data => {
                let sum = self.make(TypeShape::Sum(a, b));
                let [left, right] = [(x, a), (y, b)].map(|(name, own)| self.under(&[(lambda, name, own)], ty, less));
                (LmRule::Case { left: x, right: y }, vec![self.term(sum, less), left, right])
            }
            (6, _) if self.fragment == Fragment::Control => {
                let (target, inner) =
                    self.pick(|sort, _| sort == Sort::Mu).filter(|_| self.rng.bool()).unwrap_or((x, ty));
                (LmRule::Mu { name: x, ty, target }, vec![self.under(&[(Sort::Mu, x, ty)], inner, less)])
            }
            (8.., _) if variable.is_some() => (LmRule::Var { name: variable.unwrap(), ty }, vec![]),
            (_, TypeShape::Arrow(a, b)) => {
                (LmRule::Abs { name: x, ty: a }, vec![self.under(&[(lambda, x, a)], b, less)])
            }
            (_, TypeShape::Product(a, b)) => (LmRule::Pair, vec![self.term(a, less), self.term(b, less)]),
            (_, TypeShape::Sum(a, b)) => {
                let side = if self.rng.bool() { Side::Left } else { Side::Right };
                (LmRule::Inject { side, ty }, vec![self.term(side.of([a, b]), less)])
            }
            _ => (LmRule::Var { name: variable.unwrap_or(x), ty }, vec![]),
        };
        self.store.apply_lm(&rule, premises).unwrap()
    }
}

/// Its free variables have the one base type, so no run is blocked on one.
fn random_typing(seed: u64, fragment: Fragment) -> (Store, Typing, Vec<Type>) {
    let (store, scope, arguments) = Default::default();
    let mut generator = Generator { store, rng: Rng::with_seed(seed), fragment, scope, arguments };
    let ty = generator.ty(2);
    let depth = generator.rng.u32(2..6);
    let typed = generator.term(ty, depth);
    let hypotheses = typed.context().map(|((_, name), ty)| (name, ty)).collect();
    let statement = LmJudgement { hypotheses, term: typed.term(), ty, continuations: Vec::new() };
    let typing = generator.store.conclude_lm(typed, statement).unwrap();
    (generator.store, typing, generator.arguments)
}

#[test]
fn head_linear_reduction_is_simulated() {
    let mut taus = 0;
    for seed in 0..300 {
        let (mut store, typing, arguments) = random_typing(seed, Fragment::Simple);
        let mut lockstep = Lockstep::simple(&mut store, typing, &arguments, &Budget::default()).unwrap();
        let agreement = lockstep.finish(&mut store).unwrap();
        assert!(agreement.holds(), "seed {seed}: {agreement:?}");
        taus += lockstep.reductions;
    }
    assert!(taus > 30, "only {taus} steps");
}

#[test]
fn a_typed_term_stops_with_a_variable_in_active_position_and_its_machine_is_simulated() {
    let pairs = pairs();
    for seed in 0..52 {
        let pair = &pairs[seed as usize % pairs.len()];
        let fragment = if pair.delta[0] == Modality::WhyNot { Fragment::Control } else { Fragment::Data };
        let (mut store, typing, _) = random_typing(seed, fragment);
        let term = store.typing(typing).term;
        let mut evaluation = Evaluation::new(&mut store, term, pair).unwrap();
        evaluation.engine.finish(&Budget::default()).unwrap();
        let end = evaluation.engine.snapshot(&mut store).process(&mut store);
        let soup = Soup::of(&mut store, end).unwrap();
        let is_visible = soup.offers(&store).iter().any(|offer| !soup.hides(offer.subject));
        assert!(!evaluation.engine.has_raced() && (is_visible || !soup.classes.is_empty()), "seed {seed}");
        let simulation = simulates(&mut store, term, pair, &Budget::default()).unwrap();
        assert!(simulation.holds(), "seed {seed}");
    }
}
