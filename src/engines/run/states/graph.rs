//! The graph of the states that a process can reach, built breadth first.

use super::label::TransitionLabel;
use super::soup::{Offer, redexes};
use super::space::{Precision, StateId, StateSpace};
use crate::engines::run::{Budget, Budgeted};
use crate::kernel::{Name, Process, Store};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which edges leave a state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    Transitions,
    Reductions,
    /// Where a reduction commutes with all others, and is not on the observed channel, that one alone. It uses no
    /// server, so such steps cannot put the others off for ever.
    Essential(Option<Name>),
}

#[derive(Clone, Copy)]
pub struct Discovery {
    /// The state before it on a shortest path.
    pub parent: Option<StateId>,
    /// Whether all its edges are there.
    pub is_expanded: bool,
}

/// A node has the number of its state. The start is 0.
pub struct Exploration {
    pub space: StateSpace,
    pub graph: DiGraph<Discovery, TransitionLabel>,
    handed_out: usize,
}

impl Exploration {
    pub fn new(store: &Store, start: Process, precision: Precision, budget: &Budget) -> Budgeted<Exploration> {
        let (space, [start]) = StateSpace::importing(store, [start], precision, budget)?;
        Exploration::within(space, start)
    }

    /// From a process of a space that has no state yet.
    pub(super) fn within(mut space: StateSpace, start: Process) -> Budgeted<Exploration> {
        space.intern(start)?;
        let mut graph = DiGraph::new();
        graph.add_node(Discovery { parent: None, is_expanded: false });
        Ok(Exploration { space, graph, handed_out: 0 })
    }

    /// Each state in turn, nearest first.
    pub fn next_state(&mut self) -> Option<StateId> {
        let state = self.handed_out;
        if state == self.graph.node_count() {
            return None;
        }
        self.handed_out += 1;
        Some(state)
    }

    /// Adds the edges of a state. If the budget runs out, the reductions found so far are kept.
    pub fn expand(&mut self, state: StateId, moves: Moves) -> Budgeted<()> {
        let mut edges = Vec::new();
        let outcome = self.find_edges(state, moves, &mut edges);
        if outcome.is_err() && moves == Moves::Transitions {
            return outcome;
        }
        while self.graph.node_count() < self.space.states.len() {
            self.graph.add_node(Discovery { parent: Some(state), is_expanded: false });
        }
        for (label, target) in edges {
            self.graph.add_edge(NodeIndex::new(state), NodeIndex::new(target), label);
        }
        self.graph[NodeIndex::new(state)].is_expanded = outcome.is_ok();
        outcome
    }

    /// Expands every state, as far as the budget goes.
    pub fn complete(&mut self, moves: Moves) -> Budgeted<()> {
        while let Some(state) = self.next_state() {
            self.expand(state, moves)?;
        }
        Ok(())
    }

    fn find_edges(
        &mut self,
        state: StateId,
        moves: Moves,
        edges: &mut Vec<(TransitionLabel, StateId)>,
    ) -> Budgeted<()> {
        if moves == Moves::Transitions {
            *edges = self.space.transitions(state, &[state])?;
            return Ok(());
        }
        let offers = self.space.offers(state)?;
        if let Moves::Essential(observed) = moves
            && let Some(pair) = self.independent_redex(state, &offers, observed)
        {
            edges.push((TransitionLabel::Tau, self.space.react(state, pair)?));
            return Ok(());
        }
        let mut targets = FxHashSet::default();
        for pair in redexes(&offers) {
            let target = self.space.react(state, pair)?;
            if targets.insert(target) {
                edges.push((TransitionLabel::Tau, target));
            }
        }
        Ok(())
    }

    /// Two plain prefixes on a channel that no other thread knows. No other step can disturb theirs, and it leaves a
    /// smaller state, since neither is a server in disguise.
    fn independent_redex(&self, state: StateId, offers: &[Offer], observed: Option<Name>) -> Option<[Offer; 2]> {
        let soup = &self.space.states[state].soup;
        let mut knowers = FxHashMap::<Name, usize>::default();
        for name in soup.mentions(&self.space.store).into_iter().flatten() {
            *knowers.entry(name).or_default() += 1;
        }
        let is_private = |offer: &&Offer| {
            let is_observed = observed.is_some_and(|channel| soup.unifies(channel, offer.subject));
            knowers[&offer.subject] == 2 && !is_observed && !offer.action.replicated && !soup.is_summand(**offer)
        };
        redexes(&offers.iter().filter(is_private).copied().collect::<Vec<_>>()).next()
    }

    pub fn discovery(&self, state: StateId) -> Discovery {
        self.graph[NodeIndex::new(state)]
    }

    /// Whether it is known to have no edge.
    pub fn is_stuck(&self, state: StateId) -> bool {
        self.discovery(state).is_expanded && self.graph.neighbors(NodeIndex::new(state)).next().is_none()
    }

    /// A state, its parent, and so on back to the start.
    pub(super) fn ancestry(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&state| self.discovery(state).parent)
    }

    pub(super) fn path_to(&self, state: StateId) -> Vec<StateId> {
        let mut path: Vec<_> = self.ancestry(state).collect();
        path.reverse();
        path
    }
}
