//! Type inference for λμ with products and sums, by unification.

mod choices;
mod graph;
#[cfg(test)]
mod tests;
mod walk;

pub use walk::{Hint, Hints};

use super::{Budget, Meter};
use crate::calculus::expression::{atoms_of, free_variables};
use crate::calculus::{Derivation, Names, Step, word};
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Refusal, Scope, Sort, Store, Term, Type, TypeShape};
use choices::Choices;
use graph::{Graph, Layer, Node};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use walk::{Equation, Stop, Strategy, Walk};

/// What each node of its types makes a walk cost, in the steps of a search.
const NODE_STEPS: usize = 2;

/// Why a term has no derivation. A type variable with a fresh name stands for a type that is still free.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Untypable {
    Clash { at: Term, found: Type, needed: Type, reason: Reason },
    Unbound { at: Term, sort: Sort, name: Name },
}

/// Why two types cannot be made equal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reason {
    Different,
    /// One would have to contain itself.
    Cyclic,
    /// A variable of a `∀` would leave its scope.
    Escape,
}

/// The types of a judgement, each stated or left to be found.
pub struct Problem {
    context: Vec<((Sort, Name), Option<Type>)>,
    term: Term,
    ty: Option<Type>,
    pub hints: Hints,
}

pub type Inferred = Result<Derivation<LmRule>, Untypable>;

/// A walk, where it stopped if it did, and the node of the term's type.
struct Attempt<'a> {
    walk: Walk<'a>,
    stop: Option<Stop>,
    ty: Node,
}

/// A derivation of the goal, still to be replayed. Types that nothing constrains become a variable of the goal.
pub fn infer(store: &mut Store, goal: &LmJudgement, budget: &Budget) -> Checked<Inferred> {
    Problem::of(goal, Hints::default()).solve(store, &mut Meter(budget.steps()))
}

/// Whether this failure of [`infer`] shows that no simple types for the subterms derive the goal. A `∀` or a `∩` in
/// the type of the goal loses nothing, since it only stands for other goals. Anywhere else they and `μ` have more uses
/// than inference tries.
pub fn is_refutation(store: &Store, goal: &LmJudgement, why: Untypable) -> bool {
    let Untypable::Clash { found, needed, .. } = why else { return true };
    let mut simple: Vec<_> = goal.context().map(|(_, ty)| ty).chain([found, needed]).collect();
    let mut wanted = vec![goal.ty];
    let mut seen = FxHashSet::default();
    while let Some(ty) = wanted.pop() {
        match store.type_shape(ty) {
            _ if !seen.insert(ty) => {}
            Ok(TypeShape::Arrow(a, b)) => {
                simple.push(a);
                wanted.push(b);
            }
            Ok(TypeShape::Product(a, b) | TypeShape::Sum(a, b) | TypeShape::Meet(a, b)) => wanted.extend([a, b]),
            Ok(TypeShape::Forall(_, body)) => wanted.push(body),
            Ok(TypeShape::Variable(_) | TypeShape::Bound(_)) => {}
            Ok(TypeShape::Mu(..)) | Err(_) => return false,
        }
    }
    are_simple(store, simple)
}

/// Whether these types have no `∀`, `∩` or `μ`.
fn are_simple(store: &Store, mut pending: Vec<Type>) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        match store.type_shape(ty) {
            _ if !seen.insert(ty) => {}
            Ok(TypeShape::Arrow(a, b) | TypeShape::Product(a, b) | TypeShape::Sum(a, b)) => pending.extend([a, b]),
            Ok(TypeShape::Variable(_) | TypeShape::Bound(_)) => {}
            Ok(TypeShape::Forall(..) | TypeShape::Meet(..) | TypeShape::Mu(..)) | Err(_) => return false,
        }
    }
    true
}

/// The most general simple typing of a term, over the variables `A`, `B`, `C`…, and its derivation.
pub fn principal(
    store: &mut Store,
    names: &mut Names,
    term: Term,
) -> Checked<Result<(LmJudgement, Derivation<LmRule>), Untypable>> {
    store.term_extent(term).within_limits()?;
    let context = free_variables(store, term).into_iter().map(|variable| (variable, None)).collect();
    let problem = Problem { context, term, ty: None, hints: Hints::default() };
    let mut attempt = problem.attempt(store, Strategy::Never, usize::MAX)?;
    if !attempt.succeeded() {
        return problem.diagnose(store).map(Err);
    }
    let mut letters = (0_usize..).flat_map(|round| ('A'..='Z').map(move |letter| (letter, round)));
    let mut variable = |store: &mut Store| {
        let (letter, round) = letters.next().ok_or(Refusal::TooLarge)?;
        let text = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
        store.make_type(TypeShape::Variable(names.intern(&text)))
    };
    let Walk { store, graph, scope, .. } = &mut attempt.walk;
    let declarations = |sort, store: &mut Store, graph: &mut Graph, variable: &mut dyn FnMut(&mut Store) -> _| {
        let names = problem.context.iter().filter(|((own, _), _)| *own == sort).map(|&((_, name), _)| name);
        let nodes = names.filter_map(|name| Some((name, scope.get((sort, name))?)));
        nodes.map(|(name, node)| Ok((name, graph.resolve(store, node, variable)?))).collect::<Checked<Vec<_>>>()
    };
    let hypotheses = declarations(Sort::Lambda, store, graph, &mut variable)?;
    let ty = graph.resolve(store, attempt.ty, &mut variable)?;
    let continuations = declarations(Sort::Mu, store, graph, &mut variable)?;
    let filler = store.make_type(TypeShape::Variable(names.intern("A")))?;
    Ok(Ok((LmJudgement { hypotheses, term, ty, continuations }, attempt.derivation(filler)?)))
}

impl Problem {
    pub fn of(goal: &LmJudgement, hints: Hints) -> Problem {
        let context = goal.context().map(|(variable, ty)| (variable, Some(ty))).collect();
        Problem { context, term: goal.term, ty: Some(goal.ty), hints }
    }

    pub(super) fn solve(&self, store: &mut Store, meter: &mut Meter) -> Checked<Inferred> {
        self.derive(store, meter)?.map_or_else(|| self.diagnose(store).map(Err), |derivation| Ok(Ok(derivation)))
    }

    /// The first walk of each strategy is free. Those that go back on a choice are paid for.
    pub(super) fn derive(&self, store: &mut Store, meter: &mut Meter) -> Checked<Option<Derivation<LmRule>>> {
        let stated = self.ty.into_iter().chain(self.context.iter().filter_map(|&(_, ty)| ty));
        let filler = match atoms_of(store, stated).first() {
            Some(atom) => TypeShape::Variable(atom.name),
            None => TypeShape::Forall(word::UPPER_X, store.make_type(TypeShape::Bound(0))?),
        };
        let filler = store.make_type(filler)?;
        let strategies = [Strategy::Eager, Strategy::Lazy, Strategy::Never];
        let mut walks: VecDeque<_> = strategies.map(|strategy| (strategy, Choices::default())).into();
        while let Some((strategy, choices)) = walks.pop_front() {
            let mut attempt = self.attempt_with(store, strategy, choices, usize::MAX)?;
            if attempt.succeeded() {
                return attempt.derivation(filler).map(Some);
            }
            if let Some(next) = attempt.walk.choices.next()
                && meter.spend(NODE_STEPS * attempt.walk.graph.size()).is_ok()
            {
                walks.push_back((strategy, next));
            }
        }
        Ok(None)
    }

    /// A walk with the likeliest choices.
    fn attempt<'a>(&'a self, store: &'a mut Store, strategy: Strategy, limit: usize) -> Checked<Attempt<'a>> {
        self.attempt_with(store, strategy, Choices::default(), limit)
    }

    /// Walks over the term until `limit` equations are solved.
    fn attempt_with<'a>(
        &'a self,
        store: &'a mut Store,
        strategy: Strategy,
        choices: Choices,
        limit: usize,
    ) -> Checked<Attempt<'a>> {
        store.term_extent(self.term).within_limits()?;
        let mut graph = Graph::default();
        let mut scope = Scope::default();
        let mut node = |stated| match stated {
            Some(ty) => graph.of_type(store, ty),
            None => Ok(graph.add(Layer::Unknown)),
        };
        for &(variable, stated) in &self.context {
            scope.bind(variable, node(stated)?);
        }
        let ty = node(self.ty)?;
        let mut walk =
            Walk { store, graph, scope, drafts: Vec::new(), strategy, hints: &self.hints, choices, solved: 0, limit };
        match walk.check(self.term, ty).err() {
            Some(Stop::Refused(refusal)) => Err(refusal),
            stop => Ok(Attempt { walk, stop, ty }),
        }
    }

    /// How many equations can be solved before one fails.
    pub fn progress(&self, store: &mut Store) -> Checked<usize> {
        let mut last = self.attempt(store, Strategy::Eager, usize::MAX)?.walk.solved;
        // Cycles and escapes show only at the end, so bisect for the last number of equations that has none.
        let mut sound = 0;
        let mut probe = last;
        while sound < last {
            if self.attempt(store, Strategy::Eager, probe)?.is_sound() {
                sound = probe;
            } else {
                last = probe - 1;
            }
            probe = (sound + last).div_ceil(2);
        }
        Ok(sound)
    }

    /// Shows the two types of the first equation that fails, as they were before it.
    fn diagnose(&self, store: &mut Store) -> Checked<Untypable> {
        let plain = Problem { context: self.context.clone(), hints: Hints::default(), ..*self };
        let sound = plain.progress(store)?;
        let Attempt { walk: Walk { store, mut graph, .. }, stop, .. } = plain.attempt(store, Strategy::Eager, sound)?;
        let Equation { at, found, needed } = match stop {
            Some(Stop::At(equation)) => equation,
            Some(Stop::Unbound(at, sort, name)) => return Ok(Untypable::Unbound { at, sort, name }),
            _ => return Err(Refusal::Mismatch),
        };
        let mut free = |store: &mut Store| {
            let name = store.fresh();
            store.make_type(TypeShape::Variable(name))
        };
        let types = (graph.resolve(store, found, &mut free)?, graph.resolve(store, needed, &mut free)?);
        let reason = match graph.unify(store, found, needed)? {
            false => Reason::Different,
            true if graph.is_cyclic(store) => Reason::Cyclic,
            true => Reason::Escape,
        };
        Ok(Untypable::Clash { at, found: types.0, needed: types.1, reason })
    }
}

impl Attempt<'_> {
    fn is_sound(&mut self) -> bool {
        self.walk.graph.is_sound(self.walk.store)
    }

    fn succeeded(&mut self) -> bool {
        self.stop.is_none() && self.is_sound()
    }

    fn derivation(self, filler: Type) -> Checked<Derivation<LmRule>> {
        let Walk { store, mut graph, drafts, .. } = self.walk;
        let steps = drafts.into_iter().map(|Step { rule, premises }| {
            Ok(Step { rule: rule.finish(|node| graph.resolve(store, node, &mut |_| Ok(filler)))?, premises })
        });
        Ok(Derivation { steps: steps.collect::<Checked<_>>()? })
    }
}
