//! The goal of a proof by steps. The channels of an entry are a range of numbers, so taking it apart is free.
//!
//! A context has one number, as if its name were a channel. So steps name it and mention it as they do an entry.

use super::mentions::{ChannelId, Mentions};
use crate::calculus::{admits, fits};
use crate::kernel::{ContextKind, Formula, Modality, Side, Store};
use crate::language::elaborate::lla::rule_use::is_shared_context;
use crate::language::source::Span;
use std::collections::BTreeMap;
use std::ops::Range;

/// An entry of a goal.
#[derive(Clone, Copy)]
pub struct Slot {
    pub start: ChannelId,
    pub end: ChannelId,
    pub formula: Formula,
    /// The entry of the statement, or the step, that it came from.
    pub origin: Span,
}

impl Slot {
    pub fn new(store: &Store, start: ChannelId, formula: Formula, origin: Span) -> Slot {
        let width = if store.as_context(formula).is_some() { 1 } else { store.arity(formula) };
        Slot { start, end: start + width, formula, origin }
    }

    pub fn channels(&self) -> Range<ChannelId> {
        self.start..self.end
    }
}

/// All the entries of a goal.
#[derive(Clone, Default)]
pub struct Slots {
    /// By their first channels.
    named: BTreeMap<ChannelId, Slot>,
    /// The entries of arity 0.
    silent: Vec<Slot>,
    /// How many entries may not stand beside `!`, and beside `↓`.
    against_bang: isize,
    against_down: isize,
    /// The entries of which it is not known that the steps to come mention them.
    unconfirmed: Vec<ChannelId>,
}

/// Why the context of `cut` or `tensor` cannot be shared out.
pub enum Unsplit {
    /// Both branches mention the entry, at these places.
    Shared(Slot, [Span; 2]),
    Unmentioned(Slot),
}

impl Slots {
    pub fn iter(&self) -> impl Iterator<Item = &Slot> {
        self.named.values().chain(&self.silent)
    }

    /// The entry that has this channel.
    pub fn find(&self, channel: ChannelId) -> Option<Slot> {
        // A step mostly names an entry by its first channel, and a range is slower to search.
        if let Some(&slot) = self.named.get(&channel) {
            return (channel < slot.end).then_some(slot);
        }
        let (_, &slot) = self.named.range(..channel).next_back()?;
        (channel < slot.end).then_some(slot)
    }

    /// A range that has every channel of the goal.
    fn bounds(&self) -> Range<ChannelId> {
        let ends = self.named.first_key_value().zip(self.named.last_key_value());
        ends.map_or(0..0, |((_, first), (_, last))| first.start..last.end)
    }

    fn count(&mut self, store: &Store, formula: Formula, change: isize) {
        if !admits(store, Modality::Bang, formula) {
            self.against_bang += change;
        }
        if !admits(store, Modality::Down, formula) {
            self.against_down += change;
        }
    }

    pub fn insert(&mut self, store: &Store, slot: Slot) {
        self.count(store, slot.formula, 1);
        if slot.channels().is_empty() {
            self.silent.push(slot);
        } else {
            self.named.insert(slot.start, slot);
            self.unconfirmed.push(slot.start);
        }
    }

    /// Removes an entry that has channels.
    pub fn remove(&mut self, store: &Store, slot: Slot) {
        self.named.remove(&slot.start);
        self.count(store, slot.formula, -1);
    }

    /// Removes the first entry of arity 0 that fits.
    pub fn take_silent(&mut self, store: &Store, fits: impl Fn(&Slot) -> bool) -> Option<Slot> {
        let slot = self.silent.remove(self.silent.iter().position(fits)?);
        self.count(store, slot.formula, -1);
        Some(slot)
    }

    /// An entry that may not stand beside the rule for this modality.
    pub fn obstacle(&self, store: &Store, modality: Modality) -> Option<Slot> {
        let kind = modality.context();
        if self.misfits(kind) == 0 { None } else { self.iter().find(|slot| !fits(store, kind, slot.formula)).copied() }
    }

    /// How many entries a context of this kind cannot have.
    fn misfits(&self, kind: ContextKind) -> isize {
        match kind {
            ContextKind::WhyNot => self.against_bang,
            ContextKind::Up => self.against_down,
            ContextKind::Any => 0,
        }
    }

    /// For after a step that mentions entries and keeps them, or that copies the goal into several branches.
    pub fn forget_confirmations(&mut self) {
        self.unconfirmed = self.named.keys().copied().collect();
    }

    /// Gives each entry to the block that mentions it. If that fails, the goal is left whole, for the report.
    ///
    /// Only the block with fewer mentions is read, and only new entries can be unmentioned, so a whole proof is split
    /// in O(n log n).
    pub fn split(&mut self, store: &Store, mentions: &Mentions, blocks: [usize; 2]) -> Result<[Slots; 2], Unsplit> {
        let small = if mentions.of_block(blocks[0]).len() > mentions.of_block(blocks[1]).len() {
            Side::Right
        } else {
            Side::Left
        };
        let large_block = small.other().of(blocks);
        let mut moved = Slots::default();
        let bounds = self.bounds();
        let mut last_moved = 0..0;
        for &(channel, here) in mentions.of_block(small.of(blocks)) {
            // Most mentions are of channels that the goal does not have, or no longer has. These need no search.
            if !bounds.contains(&channel) || last_moved.contains(&channel) {
                continue;
            }
            let Some(slot) = self.find(channel) else { continue };
            if let Some(there) = mentions.find(slot.channels(), large_block) {
                if is_shared_context(store, slot.formula) {
                    moved.insert_all(store, [&slot]);
                    continue;
                }
                self.insert_all(store, moved.iter());
                return Err(Unsplit::Shared(slot, <[_; 2]>::from(small.pick(here, there))));
            }
            self.remove(store, slot);
            moved.insert(store, slot);
            last_moved = slot.channels();
        }
        moved.unconfirmed.clear();

        let orphans = self.take_unmentioned(store, mentions, large_block);
        let Some(&orphan) = orphans.first() else { return Ok(<[_; 2]>::from(small.pick(moved, std::mem::take(self)))) };
        let Some(taker) = mentions.taker(blocks) else {
            self.insert_all(store, moved.iter().chain(&orphans));
            return Err(Unsplit::Unmentioned(orphan));
        };
        let mut goals = <[_; 2]>::from(small.pick(moved, std::mem::take(self)));
        taker.of(goals.each_mut()).insert_all(store, &orphans);
        Ok(goals)
    }

    /// Removes all entries but those that, of these blocks, only the one at the position `largest` mentions.
    pub fn take_disputed(&mut self, store: &Store, mentions: &Mentions, blocks: &[usize], largest: usize) -> Vec<Slot> {
        let mut disputed = Vec::new();
        for (_, &block) in blocks.iter().enumerate().filter(|&(position, _)| position != largest) {
            for &(channel, _) in mentions.of_block(block) {
                if let Some(slot) = self.find(channel) {
                    self.remove(store, slot);
                    disputed.push(slot);
                }
            }
        }
        disputed.extend(self.take_unmentioned(store, mentions, blocks[largest]));
        disputed
    }

    /// Removes the entries that a context of this kind cannot have.
    pub fn take_misfits(&mut self, store: &Store, kind: ContextKind) -> Vec<Slot> {
        if self.misfits(kind) == 0 {
            return Vec::new();
        }
        let (kept, misfits): (Vec<_>, _) =
            std::mem::take(self).iter().partition(|slot| fits(store, kind, slot.formula));
        self.insert_all(store, &kept);
        misfits
    }

    /// Removes the entries that a block does not mention.
    fn take_unmentioned(&mut self, store: &Store, mentions: &Mentions, block: usize) -> Vec<Slot> {
        let mut orphans = std::mem::take(&mut self.silent);
        for slot in &orphans {
            self.count(store, slot.formula, -1);
        }
        for start in std::mem::take(&mut self.unconfirmed) {
            if let Some(&slot) = self.named.get(&start)
                && mentions.find(slot.channels(), block).is_none()
            {
                self.remove(store, slot);
                orphans.push(slot);
            }
        }
        orphans
    }

    /// A `?Γ` that is there already stands once.
    pub fn insert_all<'s>(&mut self, store: &Store, slots: impl IntoIterator<Item = &'s Slot>) {
        for &slot in slots {
            if slot.channels().is_empty() || !self.named.contains_key(&slot.start) {
                self.insert(store, slot);
            }
        }
    }
}
