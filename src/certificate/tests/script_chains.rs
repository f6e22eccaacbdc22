//! The short notation for calculations.

use super::format::Frame;
use super::script::Script;
use super::written;
use crate::kernel::{Calculation, Chain, Evidence, Fact, Law, Link, Offer, Process, ProcessShape, Reaction, Reason};
use crate::kernel::{Relation, Rewrite};

const SYMBOLS: [&str; 4] = [" ≡ ", " ≅ ", " → ", " →* "];

/// Each is the thread of an input and that of an output, and takes their first summands.
pub fn reactions(threads: impl IntoIterator<Item = [u32; 2]>) -> Reason {
    let offer = |thread| Offer { thread, summand: 0 };
    let reaction = |[input, output]: [u32; 2]| Reaction { input: offer(input), output: offer(output) };
    Reason::Reactions(threads.into_iter().map(reaction).collect(), Evidence::default())
}

pub fn rewrites(rewrites: impl IntoIterator<Item = Rewrite>) -> Reason {
    Reason::Rewrites(rewrites.into_iter().map(|rewrite| (Evidence::default(), rewrite)).collect(), Evidence::default())
}

pub fn one_link(Fact { relation, sides: [start, end] }: Fact, reason: Reason) -> Chain {
    Chain { hypotheses: Vec::new(), start, links: vec![Link { relation, end, reason }] }
}

impl Script {
    pub fn fact(&mut self, text: &str) -> Fact {
        let mut relations = SYMBOLS.into_iter().zip(super::format::RELATIONS);
        let (sides, relation): (_, Relation) =
            relations.find_map(|(symbol, relation)| Some((text.split_once(symbol)?, relation))).unwrap();
        Fact { relation, sides: <[_; 2]>::from(sides).map(|side| self.process(side)) }
    }

    pub fn chain(&mut self, hypotheses: &[&str], step: &str, reason: Reason) -> Chain {
        Chain {
            hypotheses: hypotheses.iter().map(|text| self.fact(text)).collect(),
            ..one_link(self.fact(step), reason)
        }
    }

    /// The use of a law, from left to right, on a whole process and with these names renamed to themselves.
    pub fn at_top(&mut self, law: Law, names: &str) -> Rewrite {
        let names = self.names(names);
        let surrounding = self.unknown_process("hole", &names);
        let ProcessShape::Unknown(hole, _) = *self.store().process_shape(surrounding) else { unreachable!() };
        Rewrite { surrounding, hole, law, backwards: false }
    }

    pub fn calculate(&mut self, chain: Chain) -> Calculation {
        let tables = self.fixture.tables();
        tables.archive.calculate(&mut tables.store, chain).unwrap()
    }

    pub fn file_of(&self, chain: &Chain) -> Vec<u8> {
        written(&self.fixture, |writer| writer.record(Frame::Chain as u8, chain))
    }

    /// `2ⁿ` copies of a process, side by side.
    pub fn doubled(&mut self, text: &str, times: usize) -> Process {
        let process = self.process(text);
        (0..times).fold(process, |process, _| self.store().parallel(&[process, process]))
    }
}
