//! The goal of a proof by steps. The channels of an entry are a range of positions, so taking it apart is free.

use super::conditions::admits;
use super::mentions::{Gap, Mentions, Position};
use crate::kernel::{Formula, Modality, Store};
use crate::language::source::Span;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Slot {
    pub start: Position,
    pub end: Position,
    pub formula: Formula,
    /// The entry of the statement, or the step, that it came from.
    pub origin: Span,
}

impl Slot {
    pub fn new(store: &Store, start: Position, formula: Formula, origin: Span) -> Slot {
        Slot { start, end: start + store.arity(formula), formula, origin }
    }

    pub fn positions(&self) -> Range<Position> {
        self.start..self.end
    }
}

#[derive(Clone, Default)]
pub struct Goal {
    slots: BTreeMap<Position, Slot>,
    /// The entries of arity 0.
    pub silent: Vec<Slot>,
    /// How many entries may not stand beside `!`, and beside `↓`.
    obstacles: [isize; 2],
    /// The entries of which it is not known that the steps to come mention them.
    unconfirmed: Vec<Position>,
}

/// Why the context of `cut` or `tensor` cannot be shared out.
pub enum Unsplit {
    /// Both branches mention the entry, at these places.
    Shared(Slot, [Span; 2]),
    Unmentioned(Slot),
}

impl Goal {
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.slots.values().chain(&self.silent)
    }

    pub fn find(&self, position: Position) -> Option<Slot> {
        self.slots.range(..=position).next_back().map(|(_, &slot)| slot).filter(|slot| position < slot.end)
    }

    fn count(&mut self, store: &Store, formula: Formula, change: isize) {
        for (count, modality) in self.obstacles.iter_mut().zip([Modality::Bang, Modality::Down]) {
            *count += if admits(store, modality, formula) { 0 } else { change };
        }
    }

    pub fn insert(&mut self, store: &Store, slot: Slot) {
        self.count(store, slot.formula, 1);
        if slot.start == slot.end {
            return self.silent.push(slot);
        }
        self.slots.insert(slot.start, slot);
        self.unconfirmed.push(slot.start);
    }

    /// Removes an entry that has channels.
    pub fn remove(&mut self, store: &Store, slot: Slot) {
        self.slots.remove(&slot.start);
        self.count(store, slot.formula, -1);
    }

    /// An entry that may not stand beside the rule for this modality.
    pub fn obstacle(&self, store: &Store, modality: Modality) -> Option<Slot> {
        let count = match modality {
            Modality::Bang => self.obstacles[0],
            Modality::Down => self.obstacles[1],
            _ => 0,
        };
        if count == 0 { None } else { self.slots().find(|slot| !admits(store, modality, slot.formula)).copied() }
    }

    /// For after a step that mentions entries and keeps them, or that copies the goal into several branches.
    pub fn forget_confirmations(&mut self) {
        self.unconfirmed = self.slots.keys().copied().collect();
    }

    /// Gives each entry to the branch that mentions it. Only the branch with fewer mentions is read, and only new
    /// entries can be unmentioned, so a whole proof is split in O(n log n).
    pub fn split(
        mut self,
        store: &Store,
        mentions: &Mentions,
        branches: [usize; 2],
    ) -> Result<[Goal; 2], (Unsplit, Box<Goal>)> {
        let [first, second] = branches.map(|branch| &mentions.blocks[branch]);
        let small = usize::from(first.mentions.len() > second.mentions.len());
        let range = &mentions.blocks[branches[small]].mentions;
        let large = branches[1 - small];
        let mut moved = Goal::default();
        for &(position, here) in &mentions.mentions[range.start as usize..range.end as usize] {
            let Some(slot) = self.find(position) else { continue };
            if let Some(there) = mentions.find(slot.positions(), large) {
                let places = if small == 0 { [here, there] } else { [there, here] };
                return Err((Unsplit::Shared(slot, places), self.reunited(store, moved.slots())));
            }
            self.remove(store, slot);
            moved.insert(store, slot);
        }
        moved.unconfirmed.clear();

        let mut orphans = std::mem::take(&mut self.silent);
        for slot in &orphans {
            self.count(store, slot.formula, -1);
        }
        for start in std::mem::take(&mut self.unconfirmed) {
            if let Some(&slot) = self.slots.get(&start).filter(|slot| mentions.find(slot.positions(), large).is_none())
            {
                self.remove(store, slot);
                orphans.push(slot);
            }
        }
        let hole = [first, second]
            .iter()
            .position(|branch| branch.gap != Gap::None && branch.gap == first.gap.max(second.gap));
        if let (None, Some(&orphan)) = (hole, orphans.first()) {
            return Err((Unsplit::Unmentioned(orphan), self.reunited(store, moved.slots().chain(&orphans))));
        }
        let mut goals = if small == 0 { [moved, self] } else { [self, moved] };
        for slot in orphans {
            goals[hole.unwrap_or(0)].insert(store, slot);
        }
        Ok(goals)
    }

    /// The goal as it was before a split that failed, for the report.
    fn reunited<'s>(mut self, store: &Store, taken: impl Iterator<Item = &'s Slot>) -> Box<Goal> {
        for &slot in taken {
            self.insert(store, slot);
        }
        Box::new(self)
    }
}
