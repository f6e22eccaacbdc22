//! The channels that the step `use` takes for a rule.

use crate::kernel::{Judgement, Name};
use rustc_hash::FxHashMap;

pub struct Arguments {
    /// Those of the conclusion in written order, then those of the premises that are not among them.
    pub channels: Vec<Name>,
    /// How many are the conclusion's.
    pub of_conclusion: usize,
    /// For each premise, the position of each of its channels.
    pub of_premises: Vec<Vec<usize>>,
}

impl Arguments {
    pub fn of(premises: &[Judgement], conclusion: &Judgement) -> Arguments {
        let channels: Vec<_> = conclusion.channels().collect();
        let mut positions: FxHashMap<_, _> = channels.iter().copied().zip(0..).collect();
        let mut arguments = Arguments { of_conclusion: channels.len(), channels, of_premises: Vec::new() };
        for premise in premises {
            let mut own = Vec::new();
            for channel in premise.channels() {
                let position = *positions.entry(channel).or_insert(arguments.channels.len());
                if position == arguments.channels.len() {
                    arguments.channels.push(channel);
                }
                own.push(position);
            }
            arguments.of_premises.push(own);
        }
        arguments
    }
}
