//! From a refuted pair to a play that shows why.

use super::{Game, PairId, Refutation};
use crate::engines::run::states::findings::{Distinction, Play, PlayedMove};
use crate::kernel::Process;

impl Game {
    /// One play of the winning strategy, if the pair is refuted. It follows the first answer to each challenge.
    pub(super) fn winning_play(&self, first: PairId) -> Option<Play> {
        let mut moves = Vec::new();
        let mut last = first;
        let distinction = loop {
            let challenge = match self.refutation(last)? {
                &Refutation::Unifies(side, x, y) => break Distinction::Unifies(side, x, y),
                Refutation::Unanswered(challenge) => challenge,
            };
            let label = challenge.label.clone();
            let Some(&next) = challenge.tried.first() else { break Distinction::CanDo(challenge.side, label) };
            moves.push(PlayedMove { side: challenge.side, label, answers: challenge.answers.len() });
            last = next;
        };
        Some(Play { start: self.processes(first), moves, end: self.processes(last), distinction })
    }

    fn processes(&self, pair: PairId) -> [Process; 2] {
        self.pairs[pair].states.map(|state| self.space.states[state].process)
    }
}
