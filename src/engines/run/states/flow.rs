//! Which prefixes could ever be on which channel, whatever the order of reductions.
//!
//! Names are merged when an equator anywhere relates them, or when they are matching objects of prefixes on merged
//! names. Two names that are not merged never stand for one channel.

use crate::kernel::{Flat, Name, Part, Tag, Var};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a state promises about actions on a channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prospect {
    /// It offers one that no reduction can take away.
    Always,
    /// No reduct offers one.
    Never,
    Open,
}

/// The subject, arity and polarity of a prefix.
fn port(part: &Part) -> Option<(Var, usize, bool)> {
    match part.tag {
        Tag::Prefix(action) => Some((part.subject?, part.binders.len(), action.output)),
        Tag::Summand(output) => Some((part.subject?, part.binders.len(), output)),
        _ => None,
    }
}

fn merge_names(flat: &Flat) -> UnionFind<Var> {
    let mut sets = UnionFind::new(flat.variables());
    let fusions = flat.parts().iter().flat_map(|part| &part.body.fusions);
    let mut pending: Vec<_> = fusions.flat_map(|one| one.members.iter().map(|&member| (one.class, member))).collect();
    // For each class, the objects of one prefix of each arity.
    let mut objects = vec![Vec::<&[Var]>::new(); flat.variables()];
    fn add<'f>(known: &mut Vec<&'f [Var]>, binders: &'f [Var], pending: &mut Vec<(Var, Var)>) {
        match known.iter().find(|other| other.len() == binders.len()) {
            Some(other) => pending.extend(other.iter().copied().zip(binders.iter().copied())),
            None => known.push(binders),
        }
    }
    for part in flat.parts() {
        if let Some(subject) = part.subject {
            add(&mut objects[subject as usize], &part.binders, &mut pending);
        }
    }
    while let Some((x, y)) = pending.pop() {
        let x = sets.find_mut(x);
        let y = sets.find_mut(y);
        if sets.union(x, y) {
            let (root, other) = if sets.find_mut(x) == x { (x, y) } else { (y, x) };
            for binders in std::mem::take(&mut objects[other as usize]) {
                add(&mut objects[root as usize], binders, &mut pending);
            }
        }
    }
    sets
}

pub fn prospect(flat: &Flat, channel: Name) -> Prospect {
    let Some(free) = (0..flat.variables() as Var).find(|&var| flat.free_name(var) == Some(channel)) else {
        return Prospect::Never;
    };
    let sets = merge_names(flat);
    let ports: FxHashSet<_> = flat
        .parts()
        .iter()
        .filter_map(port)
        .map(|(subject, arity, output)| (sets.find(subject), arity, output))
        .collect();
    if ports.iter().all(|&(class, ..)| class != sets.find(free)) {
        return Prospect::Never;
    }
    let part = |&id: &u32| &flat.parts()[id as usize];
    let top = &part(&flat.root()).body;
    let classes: FxHashMap<_, _> =
        top.fusions.iter().flat_map(|one| one.members.iter().map(|&member| (member, one.class))).collect();
    let written = classes.get(&free).copied().unwrap_or(free);
    let is_lasting = |prefix: &Part| {
        matches!(prefix.tag, Tag::Prefix(action) if action.replicated)
            || port(prefix)
                .is_some_and(|(subject, arity, output)| !ports.contains(&(sets.find(subject), arity, !output)))
    };
    let always_offers = |thread: &Part| match thread.tag {
        Tag::Choice => {
            let mut summands = thread.body.parts.iter().map(part);
            summands.clone().all(is_lasting) && summands.any(|summand| summand.subject == Some(written))
        }
        _ => thread.subject == Some(written) && is_lasting(thread),
    };
    if top.parts.iter().map(part).any(always_offers) { Prospect::Always } else { Prospect::Open }
}
