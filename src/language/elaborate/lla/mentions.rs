//! Which channels each branch of a proof mentions, found in one pass so that no split has to search its branches.
//!
//! Each binding of a channel, by the statement or by a step, has a position, in the order of the text.

use crate::calculus::Named;
use crate::kernel::{Name, Scope};
use crate::language::source::Span;
use crate::language::syntax::ast::WrittenStep as _;
use crate::language::syntax::ast::{Block, Ident, LlaStep};
use crate::memory::deeper;
use std::ops::Range;

pub type Position = u32;

/// What a block has that may take the entries that nothing mentions. The greater goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// Steps that end too soon. That is the fault to report, rather than the entries that they did not get to.
    Unfinished,
    /// A `todo` or an `auto`.
    Hole,
}

/// Blocks are numbered in the order of the text, so the first branch of a block is the next one.
pub struct BlockInfo {
    /// Its mentions, those of its branches included.
    pub mentions: Range<u32>,
    pub gap: Gap,
    /// The first block after it and its branches.
    pub next: usize,
}

#[derive(Default)]
pub struct Mentions {
    pub blocks: Vec<BlockInfo>,
    pub mentions: Vec<(Position, Span)>,
    /// The indices of the mentions, sorted by position.
    by_position: Vec<u32>,
    /// Where each position starts in `by_position`.
    starts: Vec<u32>,
    scope: Scope<Name, Position>,
    positions: Position,
}

impl Mentions {
    pub fn of(statement: impl Iterator<Item = Name>, proof: &Block<LlaStep>) -> Mentions {
        let mut found = Mentions::default();
        // Only a split asks.
        if !proof.branches.is_empty() {
            for name in statement {
                found.bind(name);
            }
            found.block(proof);
            found.index();
        }
        found
    }

    /// A mention of one of these positions in a block.
    pub fn find(&self, mut positions: Range<Position>, block: usize) -> Option<Span> {
        let within = &self.blocks[block].mentions;
        positions.find_map(|position| {
            let all =
                &self.by_position[self.starts[position as usize] as usize..self.starts[position as usize + 1] as usize];
            let first =
                all.get(all.partition_point(|&index| index < within.start)).filter(|&&index| index < within.end)?;
            Some(self.mentions[*first as usize].1)
        })
    }

    /// A counting sort, which keeps each position's mentions in the order of the text.
    fn index(&mut self) {
        self.starts = vec![0; self.positions as usize + 1];
        for &(position, _) in &self.mentions {
            self.starts[position as usize] += 1;
        }
        for position in 1..self.starts.len() {
            self.starts[position] += self.starts[position - 1];
        }
        self.by_position = vec![0; self.mentions.len()];
        for (index, &(position, _)) in self.mentions.iter().enumerate().rev() {
            self.starts[position as usize] -= 1;
            self.by_position[self.starts[position as usize] as usize] = index as u32;
        }
    }

    fn bind(&mut self, name: Name) {
        self.scope.bind(name, self.positions);
        self.positions += 1;
    }

    fn bind_all(&mut self, idents: &[Ident]) -> usize {
        for ident in idents {
            self.bind(ident.name);
        }
        idents.len()
    }

    fn mention<'i>(&mut self, idents: impl IntoIterator<Item = &'i Ident>) {
        self.mentions.extend(idents.into_iter().filter_map(|ident| Some((self.scope.get(ident.name)?, ident.span))));
    }

    fn block(&mut self, block: &Block<LlaStep>) -> Gap {
        deeper(|| {
            let number = self.blocks.len();
            let start = self.mentions.len() as u32;
            self.blocks.push(BlockInfo { mentions: 0..0, gap: Gap::None, next: 0 });
            let bindings = block.steps.iter().map(|step| self.step(&step.kind)).sum();
            let last = block.steps.last().map(|step| &step.kind);
            let mut gap = match last {
                Some(LlaStep::Todo | LlaStep::Auto) => Gap::Hole,
                Some(step) if step.rule().premises() != 1 => Gap::None,
                _ => Gap::Unfinished,
            };
            for (side, branch) in block.branches.iter().enumerate() {
                let own =
                    if let Some(LlaStep::With(openings)) = last { self.bind_all(&openings[side].objects) } else { 0 };
                gap = gap.max(self.block(branch));
                self.scope.leave(own);
            }
            self.scope.leave(bindings);
            self.blocks[number] =
                BlockInfo { mentions: start..self.mentions.len() as u32, gap, next: self.blocks.len() };
            gap
        })
    }

    /// Returns the number of channels that the step binds in all its premises.
    fn step(&mut self, step: &LlaStep) -> usize {
        use LlaStep::*;
        match step {
            Ax(u, v) => self.mention([u, v]),
            Tensor(x)
            | Par(x)
            | Weaken(x)
            | Contract(x, ..)
            | Forall(x, _)
            | Exists(x, _)
            | Choose(_, x)
            | Meet(x)
            | Sub(x, _)
            | Fold(x) => self.mention([x]),
            Modal(_, opening) => self.mention([&opening.subject]),
            Protocol(parts) => self.mention([&parts.1.subject]),
            With(openings) => self.mention(openings.iter().map(|opening| &opening.subject)),
            Use(call) => self.mention(&call.objects),
            Show(sequent) => self.mention(sequent.entries.iter().flat_map(|entry| entry.channels.iter().flatten())),
            Auto | Todo | Cut(..) => {}
        }
        match step {
            Modal(_, opening) => self.bind_all(&opening.objects),
            Protocol(parts) => self.bind_all(&parts.1.objects),
            Cut(channels, _) => self.bind_all(channels),
            Contract(_, u, v) => self.bind_all(&[*u, *v]),
            _ => 0,
        }
    }
}
