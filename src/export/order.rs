//! The order of the entries of a premise. The kernel keeps none, but a reader follows each entry up the tree.
//!
//! An entry is *active* if the rule acts on it, and *passive* if it passes to the conclusion as it is. Passive entries
//! keep their order, and active ones stand in the place of the entry that the rule makes of them. So `par` with the
//! conclusion `⊢ u : A, x y : B ⅋ C, v : D` has the premise `⊢ u : A, x : B, y : C, v : D`.

use crate::calculus::{RuleName, actives};
use crate::kernel::{At, Entry, Name, Rule, Store};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// The entries of each premise, in the order of those of the conclusion.
pub fn order<'e>(
    store: &Store,
    rule: &Rule,
    conclusion: &[Entry],
    premises: impl Iterator<Item = &'e [Entry]>,
) -> Vec<Vec<Entry>> {
    if let Rule::Assume(_) = rule {
        return premises.map(|entries| above_open_goal(store, conclusion, entries)).collect();
    }
    if let Rule::Rename(pairs) = rule {
        return premises.map(|entries| before_renaming(store, pairs, conclusion, entries)).collect();
    }
    let start = |(number, entries)| OrderedPremise::new(store, entries, actives_in(rule, number, conclusion));
    let mut premises: Vec<_> = premises.enumerate().map(start).collect();
    // The cut formula ends the first premise and starts the second, so that its two sides face each other.
    if let Rule::Cut { .. } = rule {
        premises[1].place_actives();
    }
    let is_in_every_premise = RuleName::of(rule).is_additive() || matches!(rule, Rule::UseSchema(_));
    for entry in conclusion {
        let mut is_passive = false;
        for premise in &mut premises {
            if let Some(own) = premise.take_unplaced(key(store, entry.at())) {
                // A derived rule may keep a channel and change its entry.
                let is_same = own.channels == entry.channels && store.same(own.formula, entry.formula);
                premise.placed.push(if is_same { entry } else { own }.clone());
                is_passive = true;
                // Two premises may share a `?Γ`.
                if !is_in_every_premise && store.as_context(entry.formula).is_none() {
                    break;
                }
            }
        }
        if !is_passive {
            for premise in &mut premises {
                premise.place_actives();
            }
        }
    }
    for premise in &mut premises {
        premise.place_actives();
    }
    premises.into_iter().map(OrderedPremise::finish).collect()
}

/// In the use of a derived rule, the active entries are those of its premise that the conclusion lacks.
fn actives_in(rule: &Rule, premise: usize, conclusion: &[Entry]) -> Vec<At> {
    let Rule::UseSchema(instance) = rule else { return actives(rule, premise) };
    let kept: FxHashSet<_> = conclusion.iter().map(Entry::at).collect();
    instance.premises[premise].iter().map(|&channel| At::Channel(channel)).filter(|at| !kept.contains(at)).collect()
}

fn before_renaming(store: &Store, pairs: &[(Name, Name)], conclusion: &[Entry], premise: &[Entry]) -> Vec<Entry> {
    let earlier: FxHashMap<_, _> = pairs.iter().map(|&(old, new)| (new, old)).collect();
    let undo = |entry: &Entry| {
        let channels = entry.channels.iter().map(|channel| *earlier.get(channel).unwrap_or(channel));
        Entry { channels: channels.collect(), formula: entry.formula }
    };
    above_open_goal(store, &conclusion.iter().map(undo).collect::<Vec<_>>(), premise)
}

/// No rule ties such a premise to its conclusion. The entries that both have come first, and then the others.
fn above_open_goal(store: &Store, conclusion: &[Entry], premise: &[Entry]) -> Vec<Entry> {
    let positions: FxHashMap<_, _> = conclusion.iter().map(|entry| key(store, entry.at())).zip(0..).collect();
    let mut entries = premise.to_vec();
    entries.sort_by_key(|entry| positions.get(&key(store, entry.at())).copied().unwrap_or(usize::MAX));
    entries
}

/// What an entry is known by: its first channel, or else its formula, whatever its bound variables are called.
fn key(store: &Store, at: At) -> At {
    match at {
        At::Channel(_) => at,
        At::Silent(formula) => At::Silent(store.nameless(formula)),
    }
}

/// One premise, while its entries are put in order.
#[derive(Default)]
struct OrderedPremise<'e> {
    placed: Vec<Entry>,
    /// Those that are still to be placed.
    actives: Vec<Entry>,
    /// The passive ones. Several entries without channels may have one key.
    unplaced: FxHashMap<At, Vec<&'e Entry>>,
}

impl<'e> OrderedPremise<'e> {
    fn new(store: &Store, entries: &'e [Entry], actives: Vec<At>) -> OrderedPremise<'e> {
        let mut premise = OrderedPremise::default();
        for entry in entries {
            premise.unplaced.entry(key(store, entry.at())).or_default().push(entry);
        }
        for at in actives {
            if let Some(entry) = premise.take_unplaced(key(store, at)) {
                premise.actives.push(entry.clone());
            }
        }
        premise
    }

    fn take_unplaced(&mut self, key: At) -> Option<&'e Entry> {
        self.unplaced.get_mut(&key)?.pop()
    }

    fn place_actives(&mut self) {
        self.placed.append(&mut self.actives);
    }

    /// A derived rule may take entries out that it does not name. They come last.
    fn finish(mut self) -> Vec<Entry> {
        let left: Vec<_> = self.unplaced.into_values().flatten().cloned().collect();
        self.placed.extend(left.into_iter().sorted_by_key(|entry| (entry.channels.front().copied(), entry.formula)));
        self.placed
    }
}
