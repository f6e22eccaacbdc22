//! Sequents as sets of entries, so that exchange is free and a rule costs only what it touches.

use super::containers::ShortMap;
use super::{Checked, Formula, Modality, Name, Refusal, Shape, Store, count, require, require_arity};
use std::collections::VecDeque;

/// `x⃗ : A`
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Entry {
    pub channels: VecDeque<Name>,
    pub formula: Formula,
}

/// Points at an entry: by its first channel or, at arity 0, by its formula.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum At {
    Channel(Name),
    Silent(Formula),
}

impl Entry {
    pub fn new(channels: &[Name], formula: Formula) -> Entry {
        Entry { channels: channels.iter().copied().collect(), formula }
    }

    pub fn at(&self) -> At {
        self.channels.front().map_or(At::Silent(self.formula), |&first| At::Channel(first))
    }

    /// The channels of `self` and then those of `other`. The shorter list is the one that moves.
    pub(super) fn concatenate(mut self, mut other: Entry, formula: Formula) -> Entry {
        if self.channels.len() >= other.channels.len() {
            self.channels.append(&mut other.channels);
            return Entry { formula, ..self };
        }
        for &channel in self.channels.iter().rev() {
            other.channels.push_front(channel);
        }
        Entry { formula, ..other }
    }
}

/// A set of names, with a bit for each. Names that are made together share a word, and so move together.
#[derive(Clone, Default, Debug)]
struct Channels(ShortMap<u32, u64>);

impl Channels {
    /// Adds the names of one word, which must all be new.
    fn add(&mut self, word: u32, bits: u64) -> Checked<()> {
        let present = self.0.remove(word).unwrap_or(0);
        require(present & bits == 0, Refusal::Clash(Name(word * 64 + (present & bits).trailing_zeros() % 64)))?;
        self.0.add(word, present + bits);
        Ok(())
    }

    fn remove(&mut self, Name(number): Name) {
        let rest = self.0.remove(number / 64).unwrap_or(0) & !(1 << (number % 64));
        if rest != 0 {
            self.0.add(number / 64, rest);
        }
    }
}

#[derive(Clone, Default, Debug)]
pub(super) struct Sequent {
    entries: ShortMap<Name, Entry>,
    /// The entries of arity 0.
    silent: Vec<Entry>,
    /// The channels of all entries, and of those that are taken out to be put back.
    channels: Channels,
    why_nots: usize,
    ups: usize,
}

impl Sequent {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values().chain(&self.silent)
    }

    fn len(&self) -> usize {
        self.entries.len() + self.silent.len()
    }

    fn counter(&mut self, store: &Store, formula: Formula) -> Option<&mut usize> {
        match store.shape(formula) {
            Shape::Modal(Modality::WhyNot, _) => Some(&mut self.why_nots),
            Shape::Modal(Modality::Up, _) => Some(&mut self.ups),
            _ => None,
        }
    }

    /// Takes an entry out. Its channels stay reserved for [`Sequent::put_back`].
    pub fn take(&mut self, store: &Store, at: At) -> Checked<Entry> {
        let entry = match at {
            At::Channel(first) => self.entries.remove(first),
            At::Silent(formula) => {
                let position = self.silent.iter().rposition(|entry| store.same(entry.formula, formula));
                position.map(|position| self.silent.swap_remove(position))
            }
        };
        let entry = entry.ok_or(Refusal::NoEntry)?;
        if let Some(counter) = self.counter(store, entry.formula) {
            *counter -= 1;
        }
        Ok(entry)
    }

    /// Takes an entry out for good.
    pub fn remove(&mut self, store: &Store, at: At) -> Checked<Entry> {
        let entry = self.take(store, at)?;
        for &channel in &entry.channels {
            self.channels.remove(channel);
        }
        Ok(entry)
    }

    /// Adds an entry whose channels are reserved.
    pub fn put_back(&mut self, store: &Store, entry: Entry) -> Checked<()> {
        store.require_closed(entry.formula)?;
        require_arity(store.arity(entry.formula), count(entry.channels.len()))?;
        if let Some(counter) = self.counter(store, entry.formula) {
            *counter += 1;
        }
        match entry.at() {
            At::Channel(first) => self.entries.add(first, entry),
            At::Silent(_) => self.silent.push(entry),
        }
        Ok(())
    }

    /// Adds an entry on new channels.
    pub fn add(&mut self, store: &Store, entry: Entry) -> Checked<()> {
        for &Name(number) in &entry.channels {
            self.channels.add(number / 64, 1 << (number % 64))?;
        }
        self.put_back(store, entry)
    }

    /// `Γ, Δ`, for sequents that share no channel. The smaller is the one that moves.
    pub fn union(self: Box<Self>, other: Box<Sequent>) -> Checked<Box<Sequent>> {
        let weight = |sequent: &Sequent| sequent.len().max(sequent.channels.0.len());
        let (mut large, small) = if weight(&self) >= weight(&other) { (self, other) } else { (other, self) };
        for (word, bits) in small.channels.0.into_pairs() {
            large.channels.add(word, bits)?;
        }
        for (first, entry) in small.entries.into_pairs() {
            large.entries.add(first, entry);
        }
        large.silent.extend(small.silent);
        large.why_nots += small.why_nots;
        large.ups += small.ups;
        Ok(large)
    }

    /// Whether this may be the context of the rule for the modality: `?Γ` for `!`, `↑Γ` for `↓`.
    pub fn admits(&self, modality: Modality) -> bool {
        match modality {
            Modality::Bang => self.why_nots == self.len(),
            Modality::Down => self.why_nots + self.ups == self.len(),
            Modality::WhyNot | Modality::Up => true,
        }
    }

    /// Refuses unless these are exactly its entries, in any order.
    pub fn require_exactly<'e>(mut self, store: &Store, entries: impl IntoIterator<Item = &'e Entry>) -> Checked<()> {
        for entry in entries {
            let found = self.take(store, entry.at())?;
            require(found.channels == entry.channels && store.same(found.formula, entry.formula), Refusal::Mismatch)?;
        }
        require(self.len() == 0, Refusal::Mismatch)
    }
}
