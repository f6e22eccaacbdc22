//! Where a search looks next, and what it has found there.
//!
//! Most laws can be used without end, so an iteration looks only at some states, its *focus*: the oldest ones, so that
//! each gets its turn, and those that look nearest to the other end of the step.

use super::rules::Use;
use super::space::{Move, Space, StateId};
use crate::engines::run::{Budgeted, Halt};
use crate::kernel::{Rewrite, Side};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// egg visits the whole e-graph in each iteration, so the focus has one more state for every so many.
const STATES_FOR_ONE_IN_FOCUS: usize = 256;

/// How often a rewrite uses its law. Without the last two, `n` independent uses could take `2ⁿ` states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Once,
    /// At one site after another, wherever that leads nearer to the other end.
    WhereNearer,
    Everywhere,
}

/// The searcher and the applier of one rewrite.
#[derive(Clone, Copy)]
pub struct Rewriter {
    pub number: usize,
    /// Its position among the rules of the space.
    pub rule: usize,
    pub reach: Reach,
}

pub struct Search {
    pub space: Space,
    pub focus: Vec<StateId>,
    /// The states that wait for their turn, by age.
    oldest: VecDeque<StateId>,
    /// The same for each end, by distance. Among equals, those that took several uses at once come first.
    nearest: [BinaryHeap<Reverse<(usize, bool, StateId)>>; 2],
    had_turn: FxHashSet<StateId>,
    /// What each searcher has found for its applier.
    pub found: Vec<Vec<Move>>,
    /// The use behind each union.
    pub rewrites: FxHashMap<[StateId; 2], Rewrite>,
    has_met: bool,
    pub halt: Option<Halt>,
}

impl Search {
    pub fn new(space: Space, rewrites: usize) -> Search {
        Search {
            space,
            focus: Vec::new(),
            oldest: VecDeque::from([0, 1]),
            nearest: Default::default(),
            had_turn: FxHashSet::default(),
            found: vec![Vec::new(); rewrites],
            rewrites: FxHashMap::default(),
            has_met: false,
            halt: None,
        }
    }

    pub fn is_over(&self) -> bool {
        self.has_met || self.halt.is_some()
    }

    /// Chooses the focus of an iteration, unless the search is over.
    pub fn turn(&mut self) -> Option<()> {
        let width = 1 + self.space.states.len() / STATES_FOR_ONE_IN_FOCUS;
        let mut is_new = |state: &StateId| self.had_turn.insert(*state);
        self.focus.clear();
        for heap in &mut self.nearest {
            let nearest = std::iter::from_fn(|| heap.pop().map(|Reverse((_, _, state))| state));
            self.focus.extend(nearest.filter(&mut is_new).take(width));
        }
        self.focus.extend(std::iter::from_fn(|| self.oldest.pop_front()).filter(&mut is_new).take(2 * width));
        (!self.is_over() && !self.focus.is_empty()).then_some(())
    }

    fn queue(&mut self, id: StateId, reach: Reach) {
        let state = &self.space.states[id];
        self.nearest[state.end.of([0, 1])].push(Reverse((state.distance, reach == Reach::Once, id)));
        self.oldest.push_back(id);
    }

    fn record(&mut self, number: usize, found: Move) {
        self.has_met |= self.space.states[found.from].end != self.space.states[found.to].end;
        self.found[number].push(found);
    }

    fn uses(&mut self, state: StateId, rule: usize) -> Budgeted<Vec<Use>> {
        let rules = self.space.rules.clone();
        self.space.uses(state, &rules[rule])
    }

    /// Leaves the uses of one rewrite in a state for its applier.
    pub fn look(&mut self, state: StateId, rewriter: Rewriter) {
        let outcome = match rewriter.reach {
            Reach::Once => self.use_once(state, rewriter),
            Reach::WhereNearer | Reach::Everywhere => self.use_repeatedly(state, rewriter),
        };
        self.halt = outcome.err();
    }

    fn use_once(&mut self, state: StateId, Rewriter { number, rule, reach }: Rewriter) -> Budgeted<()> {
        let uses = self.uses(state, rule)?;
        for one in uses.iter().take(self.space.affordable(state)) {
            if !self.has_met
                && let Some(found) = self.space.make(state, one)?
            {
                self.record(number, found);
                self.queue(found.to, reach);
            }
        }
        Ok(())
    }

    /// A law may make new sites of its own, so it is tried only as often as it had sites at first.
    fn use_repeatedly(&mut self, mut state: StateId, Rewriter { number, rule, reach }: Rewriter) -> Budgeted<()> {
        let mut uses = self.uses(state, rule)?;
        if uses.len() < 2 {
            return Ok(());
        }
        let mut passed = 0;
        for _ in 0..uses.len() {
            if self.has_met || passed >= uses.len() {
                break;
            }
            let Some(found) = self.space.make(state, &uses[passed])? else {
                passed += 1;
                continue;
            };
            self.record(number, found);
            if reach == Reach::WhereNearer && self.space.states[found.to].distance >= self.space.states[state].distance
            {
                passed += 1;
            } else {
                state = found.to;
                uses = self.uses(state, rule)?;
            }
        }
        self.queue(state, reach);
        Ok(())
    }

    /// A state of each end, as near to one another as two looks can find.
    pub fn closest(&self) -> [StateId; 2] {
        let states = &self.space.states;
        let nearest = |end: Side, goal: StateId| {
            let own = (0..states.len()).filter(|&id| states[id].end == end);
            own.min_by_key(|&id| states[id].profile.distance(&states[goal].profile)).unwrap_or(goal)
        };
        let right = nearest(Side::Right, nearest(Side::Left, 1));
        [nearest(Side::Left, right), right]
    }
}
