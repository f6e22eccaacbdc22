//! The strong bisimilarity of the appendix, decided on the fly.
//!
//! Two states are bisimilar if they unify the same names, and each transition of either, a *challenge*, has an
//! *answer*: a transition of the other with the same label, after which the two are bisimilar again.
//!
//! A pair of states is presumed bisimilar, and rests on other pairs: those of a decomposition while one stands, and
//! then one answer to each challenge. A pair is refuted only by its equators, or by a challenge whose answers are
//! all refuted. When all that the first pair rests on stands, that is a bisimulation up to `≅` and `|`.
//!
//! Take `a().(b().1 + c().1)` and `a().b().1 + a().c().1`. The right side can do `a()` and become `b().1`, and the
//! left has one answer, so the first pair rests on the pair of `b().1 + c().1` and `b().1`. There the left can do `c()`
//! and the right has no answer. That refutes this pair, and with it the first, which has no other answer to try.

mod challenges;
mod play;

use super::decompose::decompositions;
use super::findings::Bisimilarity;
use super::label::TransitionLabel;
use super::soup::Soup;
use super::space::{Precision, StateId, StateSpace};
use crate::engines::run::{Budget, Budgeted, Settled};
use crate::kernel::{Name, Process, Side, Store};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Examining a pair costs about as much as walking past so many.
const EXAMINATION_COST: usize = 64;

type PairId = usize;

/// A transition of one side, and the states in which the other side can answer it.
struct Challenge {
    side: Side,
    label: TransitionLabel,
    target: StateId,
    answers: Vec<StateId>,
    /// The pairs that the answers tried so far lead to. All but the last are refuted.
    tried: Vec<PairId>,
    /// A move like this one has told two pieces of the pair apart.
    is_promising: bool,
}

enum PairStanding {
    Unexamined,
    /// The first decomposition with no refuted piece is the one in use.
    Decomposed(Vec<Vec<PairId>>),
    Answered(Vec<Challenge>),
    Refuted(Refutation),
}

enum Refutation {
    /// This side alone unifies these names.
    Unifies(Side, Name, Name),
    Unanswered(Challenge),
}

/// A pair on which another rests.
struct Support {
    pair: PairId,
    /// Whether it is a likely way to a refutation.
    is_likely: bool,
}

struct StatePair {
    states: [StateId; 2],
    standing: PairStanding,
    /// The pairs that have rested on this one.
    dependants: Vec<PairId>,
}

struct Game {
    space: StateSpace,
    pairs: Vec<StatePair>,
    ids: FxHashMap<[StateId; 2], PairId>,
    examined: usize,
    refutations: usize,
}

pub fn bisimilar(store: &Store, sides: [Process; 2], budget: &Budget) -> Budgeted<Settled<Bisimilarity>> {
    let (mut space, [left, right]) = StateSpace::importing(store, sides, Precision::Bisimilarity, budget)?;
    let states = [space.intern(left)?, space.intern(right)?];
    let mut game = Game { space, pairs: Vec::new(), ids: FxHashMap::default(), examined: 0, refutations: 0 };
    let first = game.pair(states)?;
    loop {
        if let Some(play) = game.winning_play(first) {
            return Ok(game.space.settle(Bisimilarity::Distinguished(play)));
        }
        if game.sweep(first)? {
            return Ok(game.space.settle(Bisimilarity::Bisimilar));
        }
    }
}

/// Two names that only one side unifies.
fn lone_equator(left: &Soup, right: &Soup) -> Option<Refutation> {
    if left.classes == right.classes {
        return None;
    }
    for side in [Side::Left, Side::Right] {
        let (own, other) = side.pick(left, right);
        if let Some((x, y)) = own.equated().find(|&(x, y)| !other.unifies(x, y)) {
            return Some(Refutation::Unifies(side, x, y));
        }
    }
    None
}

impl Game {
    fn refutation(&self, pair: PairId) -> Option<&Refutation> {
        if let PairStanding::Refuted(refutation) = &self.pairs[pair].standing { Some(refutation) } else { None }
    }

    fn is_refuted(&self, pair: PairId) -> bool {
        self.refutation(pair).is_some()
    }

    /// The pair of two states. Equators that both have only give channels more names, so they are solved and dropped.
    fn pair(&mut self, states: [StateId; 2]) -> Budgeted<PairId> {
        if let Some(&known) = self.ids.get(&states) {
            return Ok(known);
        }
        self.space.allowance.spend(1)?;
        let [left, right] = states.map(|state| &self.space.states[state].soup);
        let id = if let Some(refutation) = lone_equator(left, right) {
            self.add_pair(states, PairStanding::Refuted(refutation))
        } else if !left.classes.is_empty() {
            let solved = [self.without_equators(states[0])?, self.without_equators(states[1])?];
            self.pair(solved)?
        } else if states[0] == states[1] {
            self.add_pair(states, PairStanding::Answered(Vec::new()))
        } else {
            self.add_pair(states, PairStanding::Unexamined)
        };
        self.ids.insert(states, id);
        Ok(id)
    }

    fn add_pair(&mut self, states: [StateId; 2], standing: PairStanding) -> PairId {
        self.pairs.push(StatePair { states, standing, dependants: Vec::new() });
        self.pairs.len() - 1
    }

    fn without_equators(&mut self, state: StateId) -> Budgeted<StateId> {
        let state = &self.space.states[state];
        let pairs: Vec<_> = state.soup.equated().map(|(first, name)| (name, first)).collect();
        let solved = self.space.store.rename(&pairs, state.process);
        self.space.intern(solved)
    }

    /// The first decomposition with no refuted piece.
    fn standing_way<'w>(&self, ways: &'w [Vec<PairId>]) -> Option<&'w Vec<PairId>> {
        ways.iter().find(|pieces| pieces.iter().all(|&piece| !self.is_refuted(piece)))
    }

    fn supports(&self, pair: PairId) -> Vec<Support> {
        match &self.pairs[pair].standing {
            PairStanding::Decomposed(ways) => {
                self.standing_way(ways).into_iter().flatten().map(|&pair| Support { pair, is_likely: true }).collect()
            }
            PairStanding::Answered(challenges) => {
                let support = |one: &Challenge| Some(Support { pair: *one.tried.last()?, is_likely: one.is_promising });
                challenges.iter().filter_map(support).collect()
            }
            PairStanding::Unexamined | PairStanding::Refuted(_) => Vec::new(),
        }
    }

    /// Examines what a pair rests on, and says whether all of it stands. The likely ways to a refutation take every
    /// other turn, and else the nearest pair is next. After a refutation part of the walk may be of no use, so it is
    /// cut short once it has paid for the next one.
    fn sweep(&mut self, first: PairId) -> Budgeted<bool> {
        /// The queue of the pairs that are reached by likely ways alone, and that of the others.
        const LIKELY: usize = 0;
        const OTHERS: usize = 1;
        let refutations_before = self.refutations;
        let examined_before = self.examined;
        let mut queues = [VecDeque::new(), VecDeque::new()];
        queues[LIKELY].push_back(first);
        let mut seen = FxHashSet::from_iter([first]);
        loop {
            let [due, waiting] = if self.examined.is_multiple_of(2) { [LIKELY, OTHERS] } else { [OTHERS, LIKELY] };
            let turn = if queues[due].is_empty() { waiting } else { due };
            let Some(pair) = queues[turn].pop_front() else { return Ok(self.refutations == refutations_before) };
            if let PairStanding::Unexamined = self.pairs[pair].standing {
                self.examine(pair)?;
            }
            let has_paid = (self.examined - examined_before) * EXAMINATION_COST > seen.len();
            if self.is_refuted(first) || (self.refutations > refutations_before && has_paid) {
                return Ok(false);
            }
            for support in self.supports(pair) {
                if seen.insert(support.pair) {
                    queues[if support.is_likely { turn } else { OTHERS }].push_back(support.pair);
                }
            }
        }
    }

    /// Finds what a new pair rests on. If that refutes it, the pairs that rested on it are revised in turn.
    fn examine(&mut self, pair: PairId) -> Budgeted<()> {
        self.examined += 1;
        let mut ways = Vec::new();
        for decomposition in decompositions(&mut self.space, self.pairs[pair].states)? {
            let mut pieces = Vec::new();
            for states in decomposition {
                pieces.push(self.pair(states)?);
            }
            ways.push(pieces);
        }
        ways.retain(|pieces| !self.decomposes_to(pieces, pair));
        for &piece in ways.iter().flatten() {
            self.pairs[piece].dependants.push(pair);
        }
        self.pairs[pair].standing = PairStanding::Decomposed(ways);
        let mut shaken = vec![pair];
        while let Some(pair) = shaken.pop() {
            if !self.is_refuted(pair) {
                self.revise(pair)?;
                if self.is_refuted(pair) {
                    self.refutations += 1;
                    shaken.append(&mut self.pairs[pair].dependants);
                }
            }
        }
        Ok(())
    }

    /// Whether a pair is among these, their pieces, and so on. It may rest on itself only through a transition.
    fn decomposes_to(&self, pieces: &[PairId], pair: PairId) -> bool {
        let mut pending = pieces.to_vec();
        let mut seen = FxHashSet::default();
        while let Some(piece) = pending.pop() {
            if seen.insert(piece)
                && let PairStanding::Decomposed(ways) = &self.pairs[piece].standing
            {
                pending.extend(ways.iter().flatten());
            }
        }
        seen.contains(&pair)
    }

    /// Replaces the refuted pairs that a pair rests on, or else refutes it.
    fn revise(&mut self, pair: PairId) -> Budgeted<()> {
        let mut challenges = match std::mem::replace(&mut self.pairs[pair].standing, PairStanding::Unexamined) {
            PairStanding::Answered(challenges) => challenges,
            PairStanding::Decomposed(ways) if self.standing_way(&ways).is_none() => {
                self.challenges(self.pairs[pair].states, &ways.concat())?
            }
            standing @ (PairStanding::Decomposed(_) | PairStanding::Unexamined | PairStanding::Refuted(_)) => {
                self.pairs[pair].standing = standing;
                return Ok(());
            }
        };
        for position in 0..challenges.len() {
            if !self.answer(pair, &mut challenges[position])? {
                let unanswered = challenges.swap_remove(position);
                self.pairs[pair].standing = PairStanding::Refuted(Refutation::Unanswered(unanswered));
                return Ok(());
            }
        }
        self.pairs[pair].standing = PairStanding::Answered(challenges);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pair that rested on itself without a transition would stand whatever its states do.
    #[test]
    fn a_pair_is_found_among_the_pieces_of_its_pieces() {
        let space = StateSpace::new(Store::default(), Precision::Bisimilarity, &Budget::default());
        let standings = [
            PairStanding::Unexamined,
            PairStanding::Decomposed(vec![vec![2], vec![0]]),
            PairStanding::Answered(Vec::new()),
        ];
        let pairs = standings.map(|standing| StatePair { states: [0, 0], standing, dependants: Vec::new() }).into();
        let game = Game { space, pairs, ids: FxHashMap::default(), examined: 0, refutations: 0 };
        assert!(game.decomposes_to(&[1], 0));
        assert!(!game.decomposes_to(&[2], 0));
    }
}
