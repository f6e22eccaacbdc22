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

/// egg visits the whole e-graph in each iteration, so the focus widens after every so many.
const ITERATIONS_OF_ONE_WIDTH: usize = 32;

/// What a rewrite does with the rules, which are known by their positions in the space. Without the last two, `n`
/// independent uses could take `2ⁿ` states.
#[derive(Clone, Copy)]
pub enum Reach {
    Once(usize),
    /// Each rule in turn, at one site after another, wherever that leads nearer to the other end.
    WhereNearer,
    /// One rule, at one site after another.
    Everywhere(usize),
}

/// The searcher and the applier of one rewrite.
#[derive(Clone, Copy)]
pub struct Rewriter {
    pub number: usize,
    pub reach: Reach,
}

pub struct Search {
    pub space: Space,
    /// The positions of those that it uses.
    rules: Vec<usize>,
    iterations: usize,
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
    pub fn new(space: Space, rules: &[usize], rewrites: usize) -> Search {
        Search {
            space,
            rules: rules.to_vec(),
            iterations: 0,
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
        let width = 1 + self.iterations / ITERATIONS_OF_ONE_WIDTH;
        self.iterations += 1;
        self.space.forget_forms();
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
        self.nearest[state.end.of([0, 1])].push(Reverse((state.distance, matches!(reach, Reach::Once(_)), id)));
        self.oldest.push_back(id);
    }

    fn record(&mut self, number: usize, found: Move) {
        self.has_met |= self.space.states[found.from].end != self.space.states[found.to].end;
        self.found[number].push(found);
    }

    /// Leaves the uses of one rewrite in a state for its applier.
    pub fn look(&mut self, state: StateId, rewriter: Rewriter) {
        let outcome = match rewriter.reach {
            Reach::Once(rule) => self.use_once(state, rule, rewriter),
            Reach::WhereNearer => self.use_repeatedly(state, &self.rules.clone(), rewriter),
            Reach::Everywhere(rule) => self.use_repeatedly(state, &[rule], rewriter),
        };
        self.halt = outcome.err();
    }

    fn use_once(&mut self, state: StateId, rule: usize, Rewriter { number, reach }: Rewriter) -> Budgeted<()> {
        let uses = self.space.uses(state, rule)?;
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

    fn use_repeatedly(&mut self, start: StateId, rules: &[usize], rewriter: Rewriter) -> Budgeted<()> {
        let mut state = start;
        let mut taken = 0;
        for &rule in rules {
            let mut uses = self.space.uses(state, rule)?;
            if rules.len() == 1 && uses.len() == 1 {
                return Ok(());
            }
            let mut passed = 0;
            // A law may make new sites of its own, so it is tried only as often as it had sites at first.
            for _ in 0..uses.len() {
                let Some(one) = uses.get(passed).filter(|_| !self.has_met) else { break };
                if let Some(next) = self.advance(state, one, rewriter)? {
                    state = next;
                    taken += 1;
                    uses = self.space.uses(state, rule)?;
                } else {
                    passed += 1;
                }
            }
        }
        if taken > 1 {
            self.queue(state, rewriter.reach);
        }
        Ok(())
    }

    /// Makes a use, and gives the state to go on from, unless that is the old one.
    fn advance(&mut self, state: StateId, one: &Use, rewriter: Rewriter) -> Budgeted<Option<StateId>> {
        let Some(found) = self.space.make(state, one)? else { return Ok(None) };
        self.record(rewriter.number, found);
        let is_wanted = match rewriter.reach {
            Reach::WhereNearer => self.space.states[found.to].distance < self.space.states[state].distance,
            Reach::Once(_) | Reach::Everywhere(_) => true,
        };
        Ok(is_wanted.then_some(found.to))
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
