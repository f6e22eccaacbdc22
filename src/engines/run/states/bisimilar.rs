//! The strong bisimilarity of the appendix, decided on the fly.
//!
//! A pair of states is presumed bisimilar, and rests on other pairs: those of a decomposition while one stands, and
//! then one answer to each transition. A pair is refuted only by its equators, or by a transition whose answers are
//! all refuted. When all that the first pair rests on stands, that is a bisimulation up to `≅` and `|`.

use super::decompose::decompositions;
use super::space::{Label, Precision, Space, StateId};
use crate::calculus::expression::free_channels;
use crate::engines::run::scratch::Importer;
use crate::engines::run::{Budget, Outcome, Style, Verdict};
use crate::kernel::{Name, Process, Store};
use crate::language::report::counted;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

type PairId = usize;

/// A transition of one side, and the states in which the other side can answer it.
struct Challenge {
    side: usize,
    label: Label,
    target: StateId,
    answers: Vec<StateId>,
    /// The pairs that the answers tried so far lead to. All but the last are refuted.
    tried: Vec<PairId>,
    /// A move like this one has told two pieces of the pair apart.
    is_promising: bool,
}

enum Standing {
    Unexamined,
    /// The first decomposition with no refuted piece is the one in use.
    Decomposed(Vec<Vec<PairId>>),
    Answered(Vec<Challenge>),
    /// This side alone unifies these names.
    Unifies(usize, Name, Name),
    Unanswered(Challenge),
}

struct Pair {
    states: [StateId; 2],
    standing: Standing,
    /// The pairs that have rested on this one.
    dependants: Vec<PairId>,
}

struct Game {
    space: Space,
    pairs: Vec<Pair>,
    ids: FxHashMap<[StateId; 2], PairId>,
    examined: usize,
    refutations: usize,
}

pub fn bisimilar(store: &Store, sides: [Process; 2], budget: &Budget, style: Style) -> Outcome<Verdict> {
    let mut importer = Importer::new(store);
    let left = importer.process(sides[0])?;
    let right = importer.process(sides[1])?;
    let mut space = Space::new(importer.store, Precision::Bisimilarity, budget);
    let states = [space.intern(left)?, space.intern(right)?];
    let mut game = Game { space, pairs: Vec::new(), ids: FxHashMap::default(), examined: 0, refutations: 0 };
    let first = game.pair(states)?;
    while !game.is_refuted(first) {
        if game.sweep(first)? {
            return Ok(Verdict::new(true, "the two processes are bisimilar"));
        }
    }
    Ok(game.refutation(first, style))
}

impl Game {
    fn is_refuted(&self, pair: PairId) -> bool {
        matches!(self.pairs[pair].standing, Standing::Unifies(..) | Standing::Unanswered(_))
    }

    /// The pair of two states. Equators that both have only give channels more names, so they are solved and dropped.
    fn pair(&mut self, states: [StateId; 2]) -> Outcome<PairId> {
        if let Some(&known) = self.ids.get(&states) {
            return Ok(known);
        }
        self.space.allowance.spend(1)?;
        let soups = states.map(|state| &self.space.states[state].soup);
        let lone_equator = (0..2).filter(|_| soups[0].classes != soups[1].classes).find_map(|side| {
            let mut equators = soups[side].classes.iter().flat_map(|class| class.iter().map(|&name| (class[0], name)));
            equators.find(|&(x, y)| !soups[1 - side].unifies(x, y)).map(|(x, y)| Standing::Unifies(side, x, y))
        });
        let id = if lone_equator.is_none() && !soups[0].classes.is_empty() {
            let solved = [self.without_equators(states[0])?, self.without_equators(states[1])?];
            self.pair(solved)?
        } else {
            let standing = if states[0] == states[1] { Standing::Answered(Vec::new()) } else { Standing::Unexamined };
            self.pairs.push(Pair { states, standing: lone_equator.unwrap_or(standing), dependants: Vec::new() });
            self.pairs.len() - 1
        };
        self.ids.insert(states, id);
        Ok(id)
    }

    fn without_equators(&mut self, state: StateId) -> Outcome<StateId> {
        let Space { store, states, .. } = &mut self.space;
        let classes = &states[state].soup.classes;
        let pairs: Vec<_> = classes.iter().flat_map(|class| class.iter().map(|&name| (name, class[0]))).collect();
        let solved = store.rename(&pairs, states[state].process);
        self.space.intern(solved)
    }

    fn standing_way<'w>(&self, ways: &'w [Vec<PairId>]) -> Option<&'w Vec<PairId>> {
        ways.iter().find(|pieces| pieces.iter().all(|&piece| !self.is_refuted(piece)))
    }

    /// The pairs that one rests on, and whether each is a likely way to a refutation.
    fn supports(&self, pair: PairId) -> Vec<(PairId, bool)> {
        match &self.pairs[pair].standing {
            Standing::Decomposed(ways) => {
                self.standing_way(ways).into_iter().flatten().map(|&one| (one, true)).collect()
            }
            Standing::Answered(challenges) => {
                challenges.iter().filter_map(|one| Some((*one.tried.last()?, one.is_promising))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Examines what a pair rests on, and says whether all of it stands. The likely ways to a refutation take every
    /// other turn, and else the nearest pair is next. After a refutation part of the walk may be of no use, so it is
    /// cut short once it has paid for the next one.
    fn sweep(&mut self, first: PairId) -> Outcome<bool> {
        let refutations = self.refutations;
        let examined = self.examined;
        let mut queues = [VecDeque::from([first]), VecDeque::new()];
        let mut seen = FxHashSet::from_iter([first]);
        loop {
            let turn = self.examined % 2;
            let turn = if queues[turn].is_empty() { 1 - turn } else { turn };
            let Some(pair) = queues[turn].pop_front() else { return Ok(self.refutations == refutations) };
            if let Standing::Unexamined = self.pairs[pair].standing {
                self.examine(pair)?;
            }
            if self.is_refuted(first) || self.refutations > refutations && (self.examined - examined) * 64 > seen.len()
            {
                return Ok(false);
            }
            for (support, is_likely) in self.supports(pair).into_iter().filter(|&(support, _)| seen.insert(support)) {
                queues[if is_likely { turn } else { 1 }].push_back(support);
            }
        }
    }

    fn examine(&mut self, pair: PairId) -> Outcome<()> {
        self.examined += 1;
        let ways = decompositions(&mut self.space, self.pairs[pair].states)?.into_iter();
        let ways = ways.map(|pieces| pieces.into_iter().map(|piece| self.pair(piece)).collect());
        let mut ways = ways.collect::<Outcome<Vec<Vec<_>>>>()?;
        ways.retain(|pieces| !self.decomposes_to(pieces, pair));
        for &piece in ways.iter().flatten() {
            self.pairs[piece].dependants.push(pair);
        }
        self.pairs[pair].standing = Standing::Decomposed(ways);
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
                && let Standing::Decomposed(ways) = &self.pairs[piece].standing
            {
                pending.extend(ways.iter().flatten());
            }
        }
        seen.contains(&pair)
    }

    /// Replaces the refuted pairs that a pair rests on, or else refutes it.
    fn revise(&mut self, pair: PairId) -> Outcome<()> {
        let mut challenges = match std::mem::replace(&mut self.pairs[pair].standing, Standing::Unexamined) {
            Standing::Answered(challenges) => challenges,
            Standing::Decomposed(ways) if self.standing_way(&ways).is_none() => {
                self.challenges(self.pairs[pair].states, &ways.concat())?
            }
            standing => {
                self.pairs[pair].standing = standing;
                return Ok(());
            }
        };
        for position in 0..challenges.len() {
            if !self.answer(pair, &mut challenges[position])? {
                self.pairs[pair].standing = Standing::Unanswered(challenges.swap_remove(position));
                return Ok(());
            }
        }
        self.pairs[pair].standing = Standing::Answered(challenges);
        Ok(())
    }

    /// Those with the fewest answers come first, and an answer that leads to the same state is tried first.
    fn challenges(&mut self, states: [StateId; 2], pieces: &[PairId]) -> Outcome<Vec<Challenge>> {
        let moves = [self.space.transitions(states[0], &states)?, self.space.transitions(states[1], &states)?];
        let mut challenges = Vec::new();
        for side in 0..2 {
            for (label, target) in moves[side].iter().cloned() {
                let others = &moves[1 - side][moves[1 - side].partition_point(|(other, _)| *other < label)..];
                let mut answers: Vec<_> =
                    others.iter().take_while(|other| other.0 == label).map(|other| other.1).collect();
                answers.sort_by_key(|&answer| answer != target);
                let is_promising = pieces.is_empty() || pieces.iter().any(|&piece| {
                    matches!(&self.pairs[piece].standing, Standing::Unanswered(won) if won.side == side && won.label.is_like(&label))
                });
                challenges.push(Challenge { side, label, target, answers, tried: Vec::new(), is_promising });
            }
        }
        challenges.sort_by_key(|challenge| challenge.answers.len());
        Ok(challenges)
    }

    /// Moves on to an answer that is not refuted, if there is one.
    fn answer(&mut self, pair: PairId, challenge: &mut Challenge) -> Outcome<bool> {
        while challenge.tried.last().is_none_or(|&last| self.is_refuted(last)) {
            let Some(&answer) = challenge.answers.get(challenge.tried.len()) else { return Ok(false) };
            let next =
                self.pair(if challenge.side == 0 { [challenge.target, answer] } else { [answer, challenge.target] })?;
            self.pairs[next].dependants.push(pair);
            challenge.tried.push(next);
        }
        Ok(true)
    }

    /// One play of the winning strategy.
    fn refutation(&self, first: PairId, style: Style) -> Verdict {
        const SIDES: [&str; 2] = ["left", "right"];
        let mut moves = Vec::new();
        let mut last = first;
        while let Standing::Unanswered(challenge) = &self.pairs[last].standing
            && let Some(&next) = challenge.tried.first()
        {
            moves.push(challenge);
            last = next;
        }
        let mut printer = style.printer(&self.space.store);
        let processes = self.pairs[last].states.map(|state| self.space.states[state].process);
        for state in self.pairs[first].states {
            printer.reserve(free_channels(&self.space.store, self.space.states[state].process));
        }
        let mut verdict = Verdict::new(false, "").listing(&moves, |position, challenge| {
            let mover = SIDES[challenge.side];
            let other = SIDES[1 - challenge.side];
            let answer = match challenge.answers.len() {
                1 => "follows".into(),
                several => format!("can follow in {several} ways, which all fail; take the first"),
            };
            let label = challenge.label.show(&mut printer, style);
            (format!("move {}", position + 1), format!("the {mover} does {label}, and the {other} {answer}"))
        });
        let difference = match &self.pairs[last].standing {
            &Standing::Unifies(side, x, y) => {
                format!("only the {} side unifies {} and {}", SIDES[side], printer.name(x), printer.name(y))
            }
            Standing::Unanswered(Challenge { side, label, .. }) => {
                format!("only the {} side can do {}", SIDES[*side], label.show(&mut printer, style))
            }
            _ => String::new(),
        };
        let then = if moves.is_empty() { "" } else { "then " };
        verdict.reason = match moves.len() {
            0 => format!("the processes are not bisimilar: {difference}"),
            count => format!("the processes are not bisimilar: after {}, {difference}", counted(count, "move")),
        };
        SIDES
            .into_iter()
            .zip(processes)
            .fold(verdict, |verdict, (side, process)| verdict.fact(format!("{then}{side}"), printer.process(process)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pair that rested on itself without a transition would stand whatever its states do.
    #[test]
    fn a_pair_is_found_among_the_pieces_of_its_pieces() {
        let space = Space::new(Store::default(), Precision::Bisimilarity, &Budget::default());
        let standings =
            [Standing::Unexamined, Standing::Decomposed(vec![vec![2], vec![0]]), Standing::Answered(Vec::new())];
        let pairs = standings.map(|standing| Pair { states: [0, 0], standing, dependants: Vec::new() }).into();
        let game = Game { space, pairs, ids: FxHashMap::default(), examined: 0, refutations: 0 };
        assert!(game.decomposes_to(&[1], 0));
        assert!(!game.decomposes_to(&[2], 0));
    }
}
