//! The transitions of a pair, and the search for an answer to each.

use super::{Challenge, Game, PairId, Refutation};
use crate::engines::run::Budgeted;
use crate::engines::run::states::label::TransitionLabel;
use crate::engines::run::states::space::StateId;
use crate::kernel::Side;

impl Game {
    /// Those with the fewest answers come first, and an answer that leads to the same state is tried first. `pieces`
    /// are those of the decompositions that have failed.
    pub(super) fn challenges(&mut self, states: [StateId; 2], pieces: &[PairId]) -> Budgeted<Vec<Challenge>> {
        let left = self.space.transitions(states[0], &states)?;
        let right = self.space.transitions(states[1], &states)?;
        let mut challenges = Vec::new();
        for side in [Side::Left, Side::Right] {
            let (own, others) = side.pick(&left, &right);
            for (label, target) in own.iter().cloned() {
                let mut answers = targets_of(others, &label);
                answers.sort_by_key(|&answer| answer != target);
                let is_promising = pieces.is_empty() || pieces.iter().any(|&piece| self.is_won_by(piece, side, &label));
                challenges.push(Challenge { side, label, target, answers, tried: Vec::new(), is_promising });
            }
        }
        challenges.sort_by_key(|challenge| challenge.answers.len());
        Ok(challenges)
    }

    /// Whether a move like this one has refuted the pair.
    fn is_won_by(&self, pair: PairId, side: Side, label: &TransitionLabel) -> bool {
        let Some(Refutation::Unanswered(won)) = self.refutation(pair) else { return false };
        won.side == side && won.label.is_like(label)
    }

    /// Moves on to an answer that is not refuted, and says whether there is one.
    pub(super) fn answer(&mut self, pair: PairId, challenge: &mut Challenge) -> Budgeted<bool> {
        while challenge.tried.last().is_none_or(|&last| self.is_refuted(last)) {
            let Some(&answer) = challenge.answers.get(challenge.tried.len()) else { return Ok(false) };
            let next = self.pair(match challenge.side {
                Side::Left => [challenge.target, answer],
                Side::Right => [answer, challenge.target],
            })?;
            self.pairs[next].dependants.push(pair);
            challenge.tried.push(next);
        }
        Ok(true)
    }
}

/// Where the transitions with this label lead, among sorted ones.
fn targets_of(transitions: &[(TransitionLabel, StateId)], label: &TransitionLabel) -> Vec<StateId> {
    let first = transitions.partition_point(|(other, _)| other < label);
    transitions[first..].iter().take_while(|(other, _)| other == label).map(|&(_, target)| target).collect()
}
