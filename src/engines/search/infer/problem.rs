//! A judgement to derive: the walks that are tried on it, and the equation to blame if they all fail.

use super::choices::Choices;
use super::graph::{TypeGraph, TypeLayer, TypeNode};
use super::walk::{Hints, TypeEquation, Walk, WalkStop, WalkStrategy};
use super::{Inferred, Reason, Untypable};
use crate::calculus::expression::{atoms_of, free_variables};
use crate::calculus::{Derivation, Step, word};
use crate::engines::search::Meter;
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Refusal, Scope, Sort, Store, Term, Type, TypeShape};
use std::collections::VecDeque;

/// What each node of its types makes a walk cost, in the steps of a search.
const NODE_STEPS: usize = 2;

/// The types of a judgement, each stated or left to be found.
pub struct TypingProblem {
    context: Vec<Declared>,
    term: Term,
    ty: Option<Type>,
    pub hints: Hints,
}

/// A variable of the context.
#[derive(Clone, Copy)]
struct Declared {
    sort: Sort,
    name: Name,
    ty: Option<Type>,
}

/// A walk that has ended.
pub(super) struct EndedWalk<'a> {
    pub walk: Walk<'a>,
    /// Where it stopped, if that was before the end of the term.
    stop: Option<WalkStop>,
    /// The type of the term.
    pub ty: TypeNode,
}

impl TypingProblem {
    pub fn of(goal: &LmJudgement, hints: Hints) -> TypingProblem {
        let context = goal.context().map(|((sort, name), ty)| Declared { sort, name, ty: Some(ty) }).collect();
        TypingProblem { context, term: goal.term, ty: Some(goal.ty), hints }
    }

    /// With no type stated, for the term or for its free variables.
    pub fn untyped(store: &Store, term: Term) -> TypingProblem {
        let context = free_variables(store, term).into_iter().map(|(sort, name)| Declared { sort, name, ty: None });
        TypingProblem { context: context.collect(), term, ty: None, hints: Hints::default() }
    }

    /// The variables of one sort in the context, in order.
    pub fn variables(&self, sort: Sort) -> impl Iterator<Item = Name> {
        self.context.iter().filter(move |declared| declared.sort == sort).map(|declared| declared.name)
    }

    pub(in crate::engines::search) fn solve(&self, store: &mut Store, meter: &mut Meter) -> Checked<Inferred> {
        Ok(match self.derive(store, meter)? {
            Some(derivation) => Ok(derivation),
            None => Err(self.diagnose(store)?),
        })
    }

    /// The first walk of each strategy is free. Those that go back on a choice are paid for.
    pub(in crate::engines::search) fn derive(
        &self,
        store: &mut Store,
        meter: &mut Meter,
    ) -> Checked<Option<Derivation<LmRule>>> {
        let filler = self.filler(store)?;
        let strategies = [WalkStrategy::Eager, WalkStrategy::Lazy, WalkStrategy::Never];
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

    /// The type for what nothing constrains: a variable of the stated types, or else `∀X.X`.
    fn filler(&self, store: &mut Store) -> Checked<Type> {
        let stated = self.ty.into_iter().chain(self.context.iter().filter_map(|declared| declared.ty));
        let filler = match atoms_of(store, stated).first() {
            Some(atom) => TypeShape::Variable(atom.name),
            None => TypeShape::Forall(word::UPPER_X, store.make_type(TypeShape::Bound(0))?),
        };
        store.make_type(filler)
    }

    /// A walk with the likeliest choices.
    pub(super) fn attempt<'a>(
        &'a self,
        store: &'a mut Store,
        strategy: WalkStrategy,
        limit: usize,
    ) -> Checked<EndedWalk<'a>> {
        self.attempt_with(store, strategy, Choices::default(), limit)
    }

    /// Walks over the term until `limit` equations are solved.
    fn attempt_with<'a>(
        &'a self,
        store: &'a mut Store,
        strategy: WalkStrategy,
        choices: Choices,
        limit: usize,
    ) -> Checked<EndedWalk<'a>> {
        store.term_extent(self.term).within_limits()?;
        let mut graph = TypeGraph::default();
        let mut scope = Scope::default();
        let mut node = |stated| match stated {
            Some(ty) => graph.of_type(store, ty),
            None => Ok(graph.add(TypeLayer::Unknown)),
        };
        for &Declared { sort, name, ty } in &self.context {
            scope.bind((sort, name), node(ty)?);
        }
        let ty = node(self.ty)?;
        let mut walk =
            Walk { store, graph, scope, drafts: Vec::new(), strategy, hints: &self.hints, choices, solved: 0, limit };
        let stop = walk.check(self.term, ty).err();
        if let Some(WalkStop::Refused(refusal)) = stop {
            return Err(refusal);
        }
        Ok(EndedWalk { walk, stop, ty })
    }

    /// How many equations can be solved before one fails.
    pub fn progress(&self, store: &mut Store) -> Checked<usize> {
        let mut last = self.attempt(store, WalkStrategy::Eager, usize::MAX)?.walk.solved;
        // Cycles and escapes show only at the end, so bisect for the last number of equations that has none.
        let mut sound = 0;
        let mut probe = last;
        while sound < last {
            if self.attempt(store, WalkStrategy::Eager, probe)?.is_sound() {
                sound = probe;
            } else {
                last = probe - 1;
            }
            probe = (sound + last).div_ceil(2);
        }
        Ok(sound)
    }

    /// Shows the two types of the first equation that fails, as they were before it.
    pub fn diagnose(&self, store: &mut Store) -> Checked<Untypable> {
        let plain = TypingProblem { context: self.context.clone(), hints: Hints::default(), ..*self };
        let sound = plain.progress(store)?;
        let EndedWalk { walk: Walk { store, mut graph, .. }, stop, .. } =
            plain.attempt(store, WalkStrategy::Eager, sound)?;
        let TypeEquation { at, found, needed } = match stop {
            Some(WalkStop::At(equation)) => equation,
            Some(WalkStop::Unbound(at, sort, name)) => return Ok(Untypable::Unbound { at, sort, name }),
            Some(WalkStop::Refused(_)) | None => return Err(Refusal::Mismatch),
        };
        let mut free = |store: &mut Store| {
            let name = store.fresh();
            store.make_type(TypeShape::Variable(name))
        };
        let found_type = graph.resolve(store, found, &mut free)?;
        let needed_type = graph.resolve(store, needed, &mut free)?;
        let reason = if !graph.unify(store, found, needed)? {
            Reason::Different
        } else if graph.is_cyclic(store) {
            Reason::Cyclic
        } else {
            Reason::Escape
        };
        Ok(Untypable::Clash { at, found: found_type, needed: needed_type, reason })
    }
}

impl EndedWalk<'_> {
    fn is_sound(&mut self) -> bool {
        self.walk.graph.is_sound(self.walk.store)
    }

    pub fn succeeded(&mut self) -> bool {
        self.stop.is_none() && self.is_sound()
    }

    /// `filler` takes the place of each unknown that is left.
    pub fn derivation(self, filler: Type) -> Checked<Derivation<LmRule>> {
        let Walk { store, mut graph, drafts, .. } = self.walk;
        let mut steps = Vec::with_capacity(drafts.len());
        for Step { rule: draft, premises } in drafts {
            let rule = draft.finish(|node| graph.resolve(store, node, &mut |_| Ok(filler)))?;
            steps.push(Step { rule, premises });
        }
        Ok(Derivation { steps })
    }
}
