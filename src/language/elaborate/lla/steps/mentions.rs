//! Which channels each branch of a proof mentions, found in one pass so that no split has to search its branches.
//!
//! Each binding of a channel, by the statement or by a step, has a number, in the order of the text. So has each
//! block, and so the first branch of a block is the next one. The mentions are listed in the order of the text too,
//! so those of a block, with its branches, are a range of that list.

use super::arguments::Arguments;
use crate::calculus::Named;
use crate::kernel::{Entry, Judgement, Name, Scope, Side, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::lla::statement::written_as_context;
use crate::language::environment::{Meaning, Space};
use crate::language::source::Span;
use crate::language::syntax::ast::{Block, Ident, LlaStep, Opening, Spanned, WrittenStep};
use crate::memory::deeper;
use std::ops::Range;

pub type ChannelId = u32;

/// What a block has that may take the entries that nothing mentions. The greater goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    /// Steps that end too soon. That is the fault to report, rather than the entries that they did not get to.
    Unfinished,
    /// A `todo`, an `auto`, or a premise that has no channels to mention.
    Hole,
}

struct BlockInfo {
    /// Its mentions, those of its branches included.
    mentions: Range<u32>,
    gap: Gap,
    /// The first block after it and its branches.
    next: u32,
}

#[derive(Default)]
pub struct Mentions {
    blocks: Vec<BlockInfo>,
    mentions: Vec<(ChannelId, Span)>,
    /// The positions of the mentions, sorted by channel.
    by_channel: Vec<u32>,
    /// Where each channel starts in `by_channel`.
    starts: Vec<u32>,
    scope: Scope<Name, ChannelId>,
    channels: ChannelId,
    steps: usize,
}

/// The names by which a step can mean an entry: its channels, or the name of a context.
pub fn names_for<'e>(store: &Store, entry: &'e Entry) -> impl Iterator<Item = Name> + use<'e> {
    entry.channels.iter().copied().chain(store.as_context(entry.formula).map(|context| context.name))
}

/// The premise that a `premise` step means, if there is one.
fn premise_of<'e>(elaborator: &'e Elaborator, number: Option<&Spanned<u32>>) -> Option<&'e Judgement> {
    let premises = &elaborator.store.premises(elaborator.rule.as_ref()?.schema?).judgements;
    match number {
        Some(number) => premises.get((number.kind as usize).checked_sub(1)?),
        None => premises.first().filter(|_| premises.len() == 1),
    }
}

/// What the channels of a step are for, if it uses a rule and has as many as that takes.
fn arguments_of(elaborator: &Elaborator, step: &LlaStep) -> Option<Arguments> {
    let LlaStep::Use(written) = step else { return None };
    let Meaning::Rule(rule) = &elaborator.environment.get(Space::Process, written.name.name)?.meaning else {
        return None;
    };
    let arguments = Arguments::of(&elaborator.store.premises(rule.schema).judgements, &rule.conclusion);
    (arguments.channels.len() == written.channels.len()).then_some(arguments)
}

impl Mentions {
    pub fn of(elaborator: &Elaborator, statement: &[Name], proof: &Block<LlaStep>) -> Mentions {
        let mut found = Mentions::default();
        // Only a split asks.
        if proof.branches.is_empty() {
            return found;
        }
        for &name in statement {
            found.bind(name);
        }
        found.read_block(elaborator, proof);
        found.sort_by_channel();
        found
    }

    /// How many steps have been read.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The two branches of a block.
    pub fn branches(&self, block: usize) -> [usize; 2] {
        [block + 1, self.blocks[block + 1].next as usize]
    }

    /// The branches of a block in turn, and after the last other blocks.
    pub fn all_branches(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(block + 1), |&branch| Some(self.blocks.get(branch)?.next as usize))
    }

    pub fn of_block(&self, block: usize) -> &[(ChannelId, Span)] {
        let Range { start, end } = self.blocks[block].mentions;
        &self.mentions[start as usize..end as usize]
    }

    /// Which of two branches gets the entries that neither mentions, if one can take them.
    pub fn taker(&self, branches: [usize; 2]) -> Option<Side> {
        self.first_gap(&branches).map(|position| if position == 0 { Side::Left } else { Side::Right })
    }

    /// [`Mentions::taker`], as a position among any number of branches.
    pub fn first_gap(&self, branches: &[usize]) -> Option<usize> {
        let gaps = branches.iter().map(|&block| self.blocks[block].gap).enumerate();
        gaps.rev().filter(|&(_, gap)| gap != Gap::None).max_by_key(|&(_, gap)| gap).map(|(position, _)| position)
    }

    /// A mention of one of these channels in a block.
    pub fn find(&self, channels: Range<ChannelId>, block: usize) -> Option<Span> {
        let within = &self.blocks[block].mentions;
        for channel in channels.map(|channel| channel as usize) {
            let all = &self.by_channel[self.starts[channel] as usize..self.starts[channel + 1] as usize];
            let earlier = all.partition_point(|&position| position < within.start);
            if let Some(&position) = all.get(earlier)
                && position < within.end
            {
                return Some(self.mentions[position as usize].1);
            }
        }
        None
    }

    /// A counting sort, which keeps each channel's mentions in the order of the text.
    fn sort_by_channel(&mut self) {
        self.starts = vec![0; self.channels as usize + 1];
        for &(channel, _) in &self.mentions {
            self.starts[channel as usize] += 1;
        }
        for channel in 1..self.starts.len() {
            self.starts[channel] += self.starts[channel - 1];
        }
        self.by_channel = vec![0; self.mentions.len()];
        for (position, &(channel, _)) in self.mentions.iter().enumerate().rev() {
            self.starts[channel as usize] -= 1;
            self.by_channel[self.starts[channel as usize] as usize] = position as u32;
        }
    }

    fn bind(&mut self, name: Name) {
        self.scope.bind(name, self.channels);
        self.channels += 1;
    }

    fn bind_all(&mut self, idents: &[Ident]) {
        for ident in idents {
            self.bind(ident.name);
        }
    }

    fn mention<'i>(&mut self, idents: impl IntoIterator<Item = &'i Ident>) {
        for ident in idents {
            if let Some(channel) = self.scope.get(ident.name) {
                self.mentions.push((channel, ident.span));
            }
        }
    }

    fn read_block(&mut self, elaborator: &Elaborator, block: &Block<LlaStep>) -> Gap {
        deeper(|| {
            let number = self.blocks.len();
            let start = self.mentions.len() as u32;
            let outside = self.scope.depth();
            self.blocks.push(BlockInfo { mentions: 0..0, gap: Gap::None, next: 0 });
            self.steps += block.steps.len();
            for step in &block.steps {
                self.read_step(elaborator, step);
            }
            let last = block.steps.last().map(|step| &step.kind);
            let mut gap = last.map_or(Gap::Unfinished, |last| gap_after(elaborator, last));
            let arguments = last.and_then(|last| arguments_of(elaborator, last));
            let before_branches = self.scope.depth();
            for (side, branch) in block.branches.iter().enumerate() {
                if let Some(LlaStep::With(openings)) = last {
                    self.bind_all(&openings[side].objects);
                }
                if let (Some(LlaStep::Use(written)), Some(arguments)) = (last, &arguments) {
                    for &position in arguments.of_premises.get(side).into_iter().flatten() {
                        self.bind(written.channels[position].name);
                    }
                }
                gap = gap.max(self.read_block(elaborator, branch));
                self.scope.leave_to(before_branches);
            }
            self.scope.leave_to(outside);
            let mentions = start..self.mentions.len() as u32;
            self.blocks[number] = BlockInfo { mentions, gap, next: self.blocks.len() as u32 };
            gap
        })
    }

    /// Notes what a step mentions, and binds the channels that it binds in all its premises.
    fn read_step(&mut self, elaborator: &Elaborator, step: &Spanned<LlaStep>) {
        use LlaStep::*;
        match &step.kind {
            Ax(u, v) => self.mention([u, v]),
            Cut(channels, _) => self.bind_all(channels),
            Tensor(x)
            | Par(x)
            | Weaken(x)
            | Forall(x, _)
            | Exists(x, _)
            | Choose(_, x)
            | Meet(x)
            | Sub(x, _)
            | Fold(x) => self.mention([x]),
            Contract(w, u, v) => {
                self.mention([w]);
                self.bind_all(&[*u, *v]);
            }
            Modal(_, opening) => self.read_opening(opening),
            Protocol(parts) => self.read_opening(&parts.1),
            With(openings) => self.mention(openings.iter().map(|opening| &opening.subject)),
            Use(written) => {
                let of_conclusion = arguments_of(elaborator, &step.kind).map(|arguments| arguments.of_conclusion);
                self.mention(written.channels.iter().take(of_conclusion.unwrap_or(usize::MAX)));
            }
            Premise(number) => {
                let entries = premise_of(elaborator, number.as_ref()).into_iter().flat_map(|premise| &premise.entries);
                for name in entries.flat_map(|entry| names_for(elaborator.store, entry)) {
                    self.mention([&Ident { name, span: step.span }]);
                }
            }
            Show(sequent) => {
                for entry in &sequent.entries {
                    self.mention(entry.channels.iter().flatten());
                    let context = written_as_context(entry).filter(|(ident, _)| elaborator.is_context(ident.name));
                    self.mention(context.iter().map(|(ident, _)| ident));
                }
            }
            Auto | Todo => {}
        }
    }

    fn read_opening(&mut self, opening: &Opening) {
        self.mention([&opening.subject]);
        self.bind_all(&opening.objects);
    }
}

/// The gap of a block that ends in this step, its branches apart.
fn gap_after(elaborator: &Elaborator, last: &LlaStep) -> Gap {
    if let LlaStep::Premise(number) = last {
        // A step that means no premise, or does not say which, is the fault to report.
        return match premise_of(elaborator, number.as_ref()) {
            None => Gap::Unfinished,
            Some(premise) if premise.channels().any(|channel| channel.number().is_none()) => Gap::Hole,
            Some(_) => Gap::None,
        };
    }
    if matches!(last, LlaStep::Todo | LlaStep::Auto) {
        Gap::Hole
    } else if last.rule().premises() == 1 {
        Gap::Unfinished
    } else {
        Gap::None
    }
}
