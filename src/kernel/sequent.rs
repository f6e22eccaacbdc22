//! Sequents as sets of entries, so that exchange is free and a rule costs only what it touches.
//!
//! Every entry of a sequent is closed, has as many channels as its arity, and shares none with another entry.
//! The sequents of a rule also have contexts. Those are kept apart, where [`Sequent::take`] does not look.

use super::containers::ShortMap;
use super::{Checked, ContextKind, Formula, Modality, Name, Refusal, Shape, Store, count, require, require_arity};
use std::collections::{BTreeMap, VecDeque};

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

    /// The channels of `self` and then those of `other`. The shorter list moves, or a long `⊗` would be quadratic.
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

/// A set of names. Those whose numbers differ only in the last six bits form a group, which has a bit for each.
///
/// Speed: `⊗` and `cut` join two sets and test that they are disjoint. The channels of one subproof are mostly made
/// together, so they are joined a group at a time.
#[derive(Clone, Default, Debug)]
struct ChannelSet {
    groups: ShortMap<u32, u64>,
}

impl ChannelSet {
    fn group_and_bit(Name(number): Name) -> (u32, u64) {
        (number / u64::BITS, 1 << (number % u64::BITS))
    }

    /// Adds some names of one group, which must all be new.
    fn add_group(&mut self, group: u32, bits: u64) -> Checked<()> {
        let present = self.groups.remove(group).unwrap_or(0);
        let both = present & bits;
        if both != 0 {
            return Err(Refusal::Clash(Name(group * u64::BITS + both.trailing_zeros())));
        }
        self.groups.add(group, present + bits);
        Ok(())
    }

    fn add(&mut self, name: Name) -> Checked<()> {
        let (group, bit) = ChannelSet::group_and_bit(name);
        self.add_group(group, bit)
    }

    fn remove(&mut self, name: Name) {
        let (group, bit) = ChannelSet::group_and_bit(name);
        let rest = self.groups.remove(group).unwrap_or(0) & !bit;
        if rest != 0 {
            self.groups.add(group, rest);
        }
    }
}

#[derive(Clone, Default, Debug)]
pub(super) struct Sequent {
    /// By their first channels.
    entries: ShortMap<Name, Entry>,
    /// The entries of arity 0.
    silent: Vec<Entry>,
    /// The channels of all entries, and of those that are taken out to be put back.
    channels: ChannelSet,
    /// How many entries are a `?`, and how many a `↑`. With these, `!` and `↓` need not look at their context.
    why_nots: usize,
    ups: usize,
    /// By their names.
    contexts: BTreeMap<Name, (ContextKind, Entry)>,
}

impl Sequent {
    pub fn of(store: &Store, entries: impl IntoIterator<Item = Entry>) -> Checked<Box<Sequent>> {
        let mut sequent = Box::<Sequent>::default();
        for entry in entries {
            sequent.add(store, entry)?;
        }
        Ok(sequent)
    }

    /// [`Sequent::of`], for entries among which there may be contexts.
    pub fn stated(store: &Store, entries: impl IntoIterator<Item = Entry>) -> Checked<Box<Sequent>> {
        let mut sequent = Box::<Sequent>::default();
        for entry in entries {
            let Some(context) = store.as_context(entry.formula) else {
                sequent.add(store, entry)?;
                continue;
            };
            require_arity(0, count(entry.channels.len()))?;
            let earlier = sequent.contexts.insert(context.name, (context.kind, entry));
            require(earlier.is_none(), Refusal::Clash(context.name))?;
        }
        Ok(sequent)
    }

    /// Its contexts too.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values().chain(&self.silent).chain(self.contexts.values().map(|(_, entry)| entry))
    }

    pub fn contexts(&self) -> usize {
        self.contexts.len()
    }

    /// Without its contexts.
    fn len(&self) -> usize {
        self.entries.len() + self.silent.len()
    }

    /// The count that an entry with this formula is in, if any.
    fn counter(&mut self, store: &Store, formula: Formula) -> Option<&mut usize> {
        let Shape::Modal(modality, _) = store.shape(formula) else { return None };
        match modality {
            Modality::WhyNot => Some(&mut self.why_nots),
            Modality::Up => Some(&mut self.ups),
            Modality::Bang | Modality::Down => None,
        }
    }

    /// Takes an entry out. Its channels stay reserved for [`Sequent::put_back`].
    pub fn take(&mut self, store: &Store, at: At) -> Checked<Entry> {
        let entry = match at {
            At::Channel(first) => self.entries.remove(first).ok_or(Refusal::NoEntry)?,
            At::Silent(formula) => {
                let position = self.silent.iter().rposition(|entry| store.same(entry.formula, formula));
                self.silent.swap_remove(position.ok_or(Refusal::NoEntry)?)
            }
        };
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
        for &channel in &entry.channels {
            self.channels.add(channel)?;
        }
        self.put_back(store, entry)
    }

    /// `Γ, Δ`, for sequents that share no channel, and no context but a `?Γ`, which then stands once. The smaller moves,
    /// or a long chain of cuts would be quadratic.
    pub fn union(self: Box<Self>, other: Box<Sequent>) -> Checked<Box<Sequent>> {
        let weight = |sequent: &Sequent| sequent.len().max(sequent.channels.groups.len());
        let (mut large, small) = if weight(&self) >= weight(&other) { (self, other) } else { (other, self) };
        for (group, bits) in small.channels.groups.into_pairs() {
            large.channels.add_group(group, bits)?;
        }
        for (first, entry) in small.entries.into_pairs() {
            large.entries.add(first, entry);
        }
        large.silent.extend(small.silent);
        large.why_nots += small.why_nots;
        large.ups += small.ups;
        for (name, (kind, entry)) in small.contexts {
            if let Some((other, _)) = large.contexts.insert(name, (kind, entry)) {
                require(kind == ContextKind::WhyNot && other == ContextKind::WhyNot, Refusal::Clash(name))?;
            }
        }
        Ok(large)
    }

    /// Whether a context of this kind may stand for it.
    pub fn is_of(&self, kind: ContextKind) -> bool {
        let has_such_entries = match kind {
            ContextKind::Any => true,
            ContextKind::Up => self.why_nots + self.ups == self.len(),
            ContextKind::WhyNot => self.why_nots == self.len(),
        };
        has_such_entries && self.contexts.values().all(|&(own, _)| own >= kind)
    }

    /// Takes these very entries and contexts out for good.
    pub fn remove_exactly<'e>(&mut self, store: &Store, entries: impl IntoIterator<Item = &'e Entry>) -> Checked<()> {
        for entry in entries {
            let found = match store.as_context(entry.formula) {
                Some(context) => self.contexts.remove(&context.name).ok_or(Refusal::NoEntry)?.1,
                None => self.remove(store, entry.at())?,
            };
            require(found.channels == entry.channels, Refusal::Mismatch)?;
            store.require_same(found.formula, entry.formula)?;
        }
        Ok(())
    }

    /// Refuses unless these are exactly its entries and contexts, in any order.
    pub fn require_exactly<'e>(mut self, store: &Store, entries: impl IntoIterator<Item = &'e Entry>) -> Checked<()> {
        self.remove_exactly(store, entries)?;
        require(self.entries().next().is_none(), Refusal::Mismatch)
    }
}

impl Modality {
    /// The context of the rule for this modality: `?Γ` for `!`, and `↑Γ` for `↓`.
    pub fn context(self) -> ContextKind {
        match self {
            Modality::Bang => ContextKind::WhyNot,
            Modality::Down => ContextKind::Up,
            Modality::WhyNot | Modality::Up => ContextKind::Any,
        }
    }
}
