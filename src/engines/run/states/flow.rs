//! Which prefixes could ever be on which channel, whatever the order of reductions.
//!
//! Names are merged when an equator anywhere relates them, or when they are matching objects of prefixes on merged
//! names. Two names that are not merged never stand for one channel.

use crate::kernel::{Action, Flat, Name, Part, Tag, Var};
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

/// All that decides whether two prefixes can meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Endpoint {
    /// The class of the subject among the merged names.
    class: Var,
    arity: usize,
    output: bool,
}

/// `None` for a part that is no prefix.
fn endpoint(part: &Part, merged: &UnionFind<Var>) -> Option<Endpoint> {
    let (Tag::Prefix(Action { output, .. }) | Tag::Summand(output)) = part.tag else { return None };
    Some(Endpoint { class: merged.find(part.subject?), arity: part.binders.len(), output })
}

/// Notes the objects of a prefix among those `known` on its class. If some have that arity, the two are to be merged.
fn add_objects<'f>(known: &mut Vec<&'f [Var]>, binders: &'f [Var], pending: &mut Vec<(Var, Var)>) {
    match known.iter().find(|other| other.len() == binders.len()) {
        Some(other) => pending.extend(other.iter().copied().zip(binders.iter().copied())),
        None => known.push(binders),
    }
}

fn merge_names(flat: &Flat) -> UnionFind<Var> {
    let mut sets = UnionFind::new(flat.variables());
    let fusions = flat.parts().iter().flat_map(|part| &part.body.fusions);
    let mut pending: Vec<_> = fusions.flat_map(|one| one.members.iter().map(|&member| (one.class, member))).collect();
    // For each class, the objects of one prefix of each arity.
    let mut objects = vec![Vec::<&[Var]>::new(); flat.variables()];
    for part in flat.parts() {
        if let Some(subject) = part.subject {
            add_objects(&mut objects[subject as usize], &part.binders, &mut pending);
        }
    }
    while let Some((x, y)) = pending.pop() {
        let x = sets.find_mut(x);
        let y = sets.find_mut(y);
        if sets.union(x, y) {
            let (root, other) = if sets.find_mut(x) == x { (x, y) } else { (y, x) };
            for binders in std::mem::take(&mut objects[other as usize]) {
                add_objects(&mut objects[root as usize], binders, &mut pending);
            }
        }
    }
    sets
}

pub fn prospect(flat: &Flat, channel: Name) -> Prospect {
    let Some(free) = (0..flat.variables() as Var).find(|&var| flat.free_name(var) == Some(channel)) else {
        return Prospect::Never;
    };
    let merged = merge_names(flat);
    let endpoints: FxHashSet<_> = flat.parts().iter().filter_map(|part| endpoint(part, &merged)).collect();
    if endpoints.iter().all(|endpoint| endpoint.class != merged.find(free)) {
        return Prospect::Never;
    }
    let part = |&id: &u32| &flat.parts()[id as usize];
    let top = &part(&flat.root()).body;
    let classes: FxHashMap<_, _> =
        top.fusions.iter().flat_map(|one| one.members.iter().map(|&member| (member, one.class))).collect();
    // The name by which the threads know the channel.
    let written = classes.get(&free).copied().unwrap_or(free);
    // A prefix lasts if it is a server, or can never have a partner.
    let is_lasting = |prefix: &Part| {
        let partner = endpoint(prefix, &merged).map(|own| Endpoint { output: !own.output, ..own });
        matches!(prefix.tag, Tag::Prefix(action) if action.replicated)
            || partner.is_some_and(|partner| !endpoints.contains(&partner))
    };
    let always_offers = |thread: &Part| {
        if thread.tag == Tag::Choice {
            let mut summands = thread.body.parts.iter().map(part);
            summands.clone().all(is_lasting) && summands.any(|summand| summand.subject == Some(written))
        } else {
            thread.subject == Some(written) && is_lasting(thread)
        }
    };
    if top.parts.iter().map(part).any(always_offers) { Prospect::Always } else { Prospect::Open }
}
