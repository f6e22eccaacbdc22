//! Lines up the entries of a line with those of its premises.
//!
//! Take `3. ⊢ a : X^, b : Y^, x y : X ⊗ Y by tensor 1 2`. Its *principal* entry, which the rule makes, is the last.
//! For that the rule *wants* `x : X` of line 1 and `y : Y` of line 2: those are the *active* entries. Every other
//! entry of a premise is *passive*, and must stand on the line as it is. Such a sharing out of parts is a *reading*.

use super::rule_use::is_shared_context;
use super::statement::Stated;
use crate::calculus::RuleName;
use crate::kernel::{Entry, Formula, Name, Store};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};

/// What makes two entries the same. Without channels, only their formulas count.
type EntryIdentity = (VecDeque<Name>, Formula);

pub fn key_of(store: &Store, entry: &Entry, by_channels: bool) -> EntryIdentity {
    (if by_channels { entry.channels.clone() } else { VecDeque::new() }, store.nameless(entry.formula))
}

/// The position of the first of `entries` that has no counterpart among `others`.
pub fn first_unmatched(store: &Store, entries: &[Entry], others: &[Entry], by_channels: bool) -> Option<usize> {
    let mut pool = Pool::of(others.iter().map(|entry| key_of(store, entry, by_channels)).enumerate());
    for (position, entry) in entries.iter().enumerate() {
        if pool.take(&key_of(store, entry, by_channels)).is_none() {
            return Some(position);
        }
    }
    None
}

/// The position among `others` of each of `entries`, if the two have the same entries.
pub fn counterparts(store: &Store, entries: &[Entry], others: &[Entry], by_channels: bool) -> Option<Vec<usize>> {
    let mut pool = Pool::of(others.iter().map(|entry| key_of(store, entry, by_channels)).enumerate());
    let positions: Option<Vec<_>> = entries.iter().map(|entry| pool.take(&key_of(store, entry, by_channels))).collect();
    positions.filter(|positions| positions.len() == others.len())
}

/// Positions of entries, to be taken by key in written order.
#[derive(Clone)]
pub struct Pool(FxHashMap<EntryIdentity, VecDeque<usize>>);

impl Pool {
    pub fn of(keys: impl Iterator<Item = (usize, EntryIdentity)>) -> Pool {
        let mut pool = FxHashMap::<_, VecDeque<_>>::default();
        for (position, key) in keys {
            pool.entry(key).or_default().push_back(position);
        }
        Pool(pool)
    }

    pub fn take(&mut self, key: &EntryIdentity) -> Option<usize> {
        self.0.get_mut(key)?.pop_front()
    }

    pub fn count(&self, key: &EntryIdentity) -> usize {
        self.0.get(key).map_or(0, VecDeque::len)
    }

    /// In no particular order.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.0.values().flatten().copied()
    }
}

/// An entry of one of the cited lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Seat {
    pub premise: usize,
    pub position: usize,
}

/// An entry of a premise on which the rule acts. What is `None` is read off the premise.
pub struct Want {
    pub premise: usize,
    pub channels: Option<VecDeque<Name>>,
    pub formula: Option<Formula>,
}

/// Why a reading fails.
pub enum Misfit {
    /// No entry is what the want with this number asks for.
    Wanted(usize),
    /// This entry of the line is in no premise, or not in this one.
    Unfounded { position: usize, premise: Option<usize> },
    /// This entry of a premise is not in the line.
    Dropped(Seat),
    /// This context of the second premise is in the first too, and is no `?Γ`.
    Shared(Seat),
}

/// A line and the lines that it cites.
pub struct Inference<'l> {
    pub line: &'l Stated,
    pub premises: Vec<&'l Stated>,
    /// False if any of them leaves its channels out, and for `rename`.
    pub by_channels: bool,
    /// Whether each premise has the whole context, as for `with` and `meet`.
    is_additive: bool,
    line_keys: Vec<EntryIdentity>,
    premise_keys: Vec<Vec<EntryIdentity>>,
}

#[derive(Clone)]
pub struct Reading {
    /// The entry for each want.
    pub actives: Vec<Seat>,
    /// For each entry of each premise, the entry of the line that it becomes, unless it is active.
    pub passive: Vec<Vec<Option<usize>>>,
}

impl Reading {
    /// The reading in which each entry of `to` plays the part that the matching one of `from` plays here.
    fn traded(&self, from: &[Seat], to: &[Seat]) -> Option<Reading> {
        let mut traded = self.clone();
        for (&old, &new) in from.iter().zip(to) {
            traded.passive[new.premise][new.position] = self.passive[old.premise][old.position];
            if let Some(number) = self.actives.iter().position(|&active| active == old) {
                if old.premise != new.premise {
                    return None;
                }
                traded.actives[number] = new;
            }
        }
        Some(traded)
    }
}

impl<'l> Inference<'l> {
    pub fn new(store: &Store, line: &'l Stated, premises: Vec<&'l Stated>, rule: RuleName) -> Inference<'l> {
        let have_channels = line.has_channels && premises.iter().all(|premise| premise.has_channels);
        let by_channels = have_channels && rule != RuleName::Rename;
        let is_additive = rule.is_additive();
        let keys = |stated: &Stated| stated.entries.iter().map(|entry| key_of(store, entry, by_channels)).collect();
        let line_keys = keys(line);
        let premise_keys = premises.iter().map(|premise| keys(premise)).collect();
        Inference { line, premises, by_channels, is_additive, line_keys, premise_keys }
    }

    pub fn entry(&self, seat: Seat) -> &'l Entry {
        &self.premises[seat.premise].entries[seat.position]
    }

    fn key(&self, seat: Seat) -> &EntryIdentity {
        &self.premise_keys[seat.premise][seat.position]
    }

    fn seats(&self) -> impl Iterator<Item = Seat> {
        let counts = self.premise_keys.iter().map(Vec::len).enumerate();
        counts.flat_map(|(premise, count)| (0..count).map(move |position| Seat { premise, position }))
    }

    /// The entries of the line that the premises do not have.
    pub fn gained(&self) -> Vec<usize> {
        let cited = if self.is_additive { &self.premise_keys[..1] } else { &self.premise_keys };
        let mut given = Pool::of(cited.iter().flatten().cloned().enumerate());
        let mut gained = Vec::new();
        for (position, key) in self.line_keys.iter().enumerate() {
            if given.take(key).is_none() {
                gained.push(position);
            }
        }
        gained
    }

    /// These entries of the line, and then the others that cannot be told from one of them.
    pub fn with_twins(&self, positions: &[usize]) -> Vec<usize> {
        let keys: FxHashSet<_> = positions.iter().map(|&position| &self.line_keys[position]).collect();
        let twins = (0..self.line_keys.len()).filter(|&position| keys.contains(&self.line_keys[position]));
        positions.iter().copied().chain(twins).unique().collect()
    }

    /// The other readings that differ from this one only in which of several equal formulas plays which part. They
    /// give the same sequent, and other processes. `None` is a trade that would move an active entry to the wrong
    /// premise; it is given too, so that the caller can count the work.
    pub fn variants(&self, reading: &Reading) -> impl Iterator<Item = Option<Reading>> {
        let mut classes = BTreeMap::<_, Vec<Seat>>::new();
        for seat in self.seats() {
            if !self.by_channels && !self.entry(seat).channels.is_empty() {
                classes.entry((self.is_additive.then_some(seat.premise), self.key(seat))).or_default().push(seat);
            }
        }
        let classes: Vec<_> = classes.into_values().filter(|seats| seats.len() > 1).collect();
        let seats = classes.concat();
        let orders = classes.into_iter().map(|class| class.clone().into_iter().permutations(class.len()));
        // The first order is the one that the reading has.
        orders.multi_cartesian_product().skip(1).map(move |images| reading.traded(&seats, &images.concat()))
    }

    /// Finds the wanted entries, and the rest of the line in the rest of the premises.
    pub fn read(&self, store: &Store, principal: Option<usize>, wants: &[Want]) -> Result<Reading, Misfit> {
        let rest =
            Pool::of(self.line_keys.iter().cloned().enumerate().filter(|(position, _)| Some(*position) != principal));
        let mut actives = Vec::new();
        for (number, want) in wants.iter().enumerate() {
            let seat = self.seat_for(store, want, &actives, &rest).ok_or(Misfit::Wanted(number))?;
            actives.push(seat);
        }
        let passive = self.carry(store, &actives, &rest)?;
        Ok(Reading { actives, passive })
    }

    /// The first entry that fits a want, and that `rest`, the other entries of the line, can do without.
    fn seat_for(&self, store: &Store, want: &Want, taken: &[Seat], rest: &Pool) -> Option<Seat> {
        let is_free = |seat: &Seat| !taken.contains(seat) && (!self.is_additive || seat.premise == want.premise);
        let available = Pool::of(self.seats().filter(is_free).map(|seat| (seat.position, self.key(seat).clone())));
        self.seats().filter(is_free).find(|&seat| {
            let entry = self.entry(seat);
            seat.premise == want.premise
                && store.as_context(entry.formula).is_none()
                && available.count(self.key(seat)) > rest.count(self.key(seat))
                && want.formula.is_none_or(|formula| store.same(formula, entry.formula))
                && (!self.by_channels || want.channels.as_ref().is_none_or(|channels| *channels == entry.channels))
        })
    }

    /// Finds each passive entry among `rest`. An entry of the line that comes from nowhere is blamed first.
    fn carry(&self, store: &Store, actives: &[Seat], rest: &Pool) -> Result<Vec<Vec<Option<usize>>>, Misfit> {
        let mut pool = rest.clone();
        let mut passive = Vec::new();
        let mut dropped = None;
        for (premise, keys) in self.premise_keys.iter().enumerate() {
            let mut targets = vec![None; keys.len()];
            for (position, key) in keys.iter().enumerate() {
                let seat = Seat { premise, position };
                if actives.contains(&seat) {
                    continue;
                }
                targets[position] = pool.take(key);
                let formula = self.entry(seat).formula;
                if targets[position].is_none() && store.as_context(formula).is_some() && rest.count(key) > 0 {
                    // The first premise has taken it from the line.
                    if !is_shared_context(store, formula) {
                        return Err(Misfit::Shared(seat));
                    }
                    targets[position] = self.line_keys.iter().position(|own| own == key);
                }
                if targets[position].is_none() {
                    dropped.get_or_insert(seat);
                }
            }
            passive.push(targets);
            if self.is_additive || premise + 1 == self.premise_keys.len() {
                if let Some(position) = pool.positions().min() {
                    return Err(Misfit::Unfounded { position, premise: self.is_additive.then_some(premise) });
                }
                pool = rest.clone();
            }
        }
        dropped.map_or(Ok(passive), |seat| Err(Misfit::Dropped(seat)))
    }
}
