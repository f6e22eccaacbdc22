//! Lines up the entries of a line with those of its premises.

use super::Stated;
use crate::kernel::{Entry, Formula, Name, Store};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};

/// What makes two entries the same. Without channels, only their formulas count.
pub type Key = (VecDeque<Name>, Formula);

pub fn key_of(store: &Store, entry: &Entry, by_channels: bool) -> Key {
    (if by_channels { entry.channels.clone() } else { VecDeque::new() }, store.nameless(entry.formula))
}

/// The first entry of each list that has no counterpart in the other.
pub fn unmatched(lists: [&[Entry]; 2], key: impl Fn(&Entry) -> Key) -> [Option<usize>; 2] {
    [0, 1].map(|side| {
        let mut others = Pool::of(lists[1 - side].iter().map(&key).enumerate());
        lists[side].iter().position(|entry| others.take(&key(entry)).is_none())
    })
}

/// Positions of entries, to be taken by key in written order.
#[derive(Clone)]
struct Pool(FxHashMap<Key, VecDeque<usize>>);

impl Pool {
    fn of(keys: impl Iterator<Item = (usize, Key)>) -> Pool {
        let mut pool = FxHashMap::<_, VecDeque<_>>::default();
        for (position, key) in keys {
            pool.entry(key).or_default().push_back(position);
        }
        Pool(pool)
    }

    fn take(&mut self, key: &Key) -> Option<usize> {
        self.0.get_mut(key)?.pop_front()
    }

    fn count(&self, key: &Key) -> usize {
        self.0.get(key).map_or(0, VecDeque::len)
    }

    fn first(&self) -> Option<usize> {
        self.0.values().flatten().min().copied()
    }
}

/// An entry of a premise on which the rule acts. What is `None` is read off the premise.
pub struct Want {
    pub premise: usize,
    pub channels: Option<VecDeque<Name>>,
    pub formula: Option<Formula>,
}

/// Why a reading fails.
pub enum Misfit {
    /// No entry is what this want asks for.
    Wanted(usize),
    /// This entry of the line is in no premise, or not in this one.
    Unfounded(usize, Option<usize>),
    /// This entry of this premise is not in the line.
    Dropped(usize, usize),
}

/// A line and the lines that it cites.
pub struct Inference<'l> {
    pub line: &'l Stated,
    pub premises: Vec<&'l Stated>,
    /// False if any of them leaves its channels out.
    pub by_channels: bool,
    /// Whether each premise has the whole context, as for `with` and `meet`.
    shares_context: bool,
    line_keys: Vec<Key>,
    premise_keys: Vec<Vec<Key>>,
}

#[derive(Clone)]
pub struct Reading {
    /// For each want, its premise and the position of its entry there.
    pub actives: Vec<(usize, usize)>,
    /// For each entry of each premise, the entry of the line that it becomes, unless it is active.
    pub passive: Vec<Vec<Option<usize>>>,
}

impl Reading {
    /// The reading in which each entry of `to` plays the part that the matching one of `from` plays here.
    fn moved(&self, from: &[(usize, usize)], to: &[(usize, usize)]) -> Option<Reading> {
        let mut moved = self.clone();
        for (&old, &new) in from.iter().zip(to) {
            moved.passive[new.0][new.1] = self.passive[old.0][old.1];
            if let Some(number) = self.actives.iter().position(|&active| active == old) {
                if old.0 != new.0 {
                    return None;
                }
                moved.actives[number] = new;
            }
        }
        Some(moved)
    }
}

impl<'l> Inference<'l> {
    pub fn new(store: &Store, line: &'l Stated, premises: Vec<&'l Stated>, shares_context: bool) -> Inference<'l> {
        let by_channels = line.has_channels && premises.iter().all(|premise| premise.has_channels);
        let keys = |stated: &Stated| stated.entries.iter().map(|entry| key_of(store, entry, by_channels)).collect();
        let line_keys = keys(line);
        let premise_keys = premises.iter().map(|premise| keys(premise)).collect();
        Inference { line, premises, by_channels, shares_context, line_keys, premise_keys }
    }

    /// The entries of the line that the premises do not have.
    pub fn gained(&self) -> Vec<usize> {
        let cited = if self.shares_context { &self.premise_keys[..1] } else { &self.premise_keys };
        let mut given = Pool::of(cited.iter().flatten().cloned().enumerate());
        (0..self.line_keys.len()).filter(|&position| given.take(&self.line_keys[position]).is_none()).collect()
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
        let mut classes = BTreeMap::<_, Vec<(usize, usize)>>::new();
        for (premise, keys) in self.premise_keys.iter().enumerate().filter(|_| !self.by_channels) {
            for (position, key) in keys.iter().enumerate() {
                if !self.premises[premise].entries[position].channels.is_empty() {
                    classes.entry((self.shares_context.then_some(premise), key)).or_default().push((premise, position));
                }
            }
        }
        let classes: Vec<_> = classes.into_values().filter(|places| places.len() > 1).collect();
        let places = classes.concat();
        let orders = classes.into_iter().map(|class| class.clone().into_iter().permutations(class.len()));
        // The first order is the one that the reading has.
        orders.multi_cartesian_product().skip(1).map(move |images| reading.moved(&places, &images.concat()))
    }

    /// Finds the wanted entries, and the rest of the line in the rest of the premises.
    pub fn read(&self, store: &Store, principal: Option<usize>, wants: &[Want]) -> Result<Reading, Misfit> {
        let rest =
            Pool::of(self.line_keys.iter().cloned().enumerate().filter(|(position, _)| Some(*position) != principal));
        let mut actives = Vec::new();
        for (number, want) in wants.iter().enumerate() {
            let premises = (0..self.premises.len()).filter(|&premise| !self.shares_context || premise == want.premise);
            let places = premises
                .flat_map(|premise| (0..self.premise_keys[premise].len()).map(move |position| (premise, position)));
            let places: Vec<_> = places.filter(|place| !actives.contains(place)).collect();
            let available = Pool::of(
                places.iter().map(|&(premise, position)| (position, self.premise_keys[premise][position].clone())),
            );
            let fits = |&(premise, position): &(usize, usize)| {
                let key = &self.premise_keys[premise][position];
                let entry = &self.premises[premise].entries[position];
                premise == want.premise
                    && available.count(key) > rest.count(key)
                    && want.formula.is_none_or(|formula| store.same(formula, entry.formula))
                    && (!self.by_channels || want.channels.as_ref().is_none_or(|channels| *channels == entry.channels))
            };
            actives.push(places.into_iter().find(fits).ok_or(Misfit::Wanted(number))?);
        }
        self.carry(&actives, rest).map(|passive| Reading { actives, passive })
    }

    fn carry(&self, actives: &[(usize, usize)], rest: Pool) -> Result<Vec<Vec<Option<usize>>>, Misfit> {
        let mut pool = rest.clone();
        let mut passive = Vec::new();
        let mut dropped = None;
        for (premise, keys) in self.premise_keys.iter().enumerate() {
            let carry_one = |(position, key)| {
                let is_active = actives.contains(&(premise, position));
                let target = if is_active { None } else { pool.take(key) };
                if target.is_none() && !is_active {
                    dropped.get_or_insert(Misfit::Dropped(premise, position));
                }
                target
            };
            passive.push(keys.iter().enumerate().map(carry_one).collect());
            if self.shares_context || premise + 1 == self.premise_keys.len() {
                if let Some(position) = pool.first() {
                    return Err(Misfit::Unfounded(position, self.shares_context.then_some(premise)));
                }
                pool = rest.clone();
            }
        }
        dropped.map_or(Ok(passive), Err)
    }
}
