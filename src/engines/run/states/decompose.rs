//! Ways to compare two processes piece by piece. Bisimilarity is a congruence, so bisimilar pieces make bisimilar
//! wholes; pieces that differ show nothing.
//!
//! Each side is cut into *components*. A *piece* pairs some components of the left side with some of the right, and a
//! *way* is a list of pieces that together show the whole. A *service* is a component with a server on a free channel.

use super::groups::linked;
use super::space::{State, StateId, StateSpace};
use crate::engines::equiv::Class;
use crate::engines::run::Budgeted;
use crate::kernel::{Action, Checked, Name, Process, Side, Store, Tag};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Threads of one side that share no hidden name with the others, once they have their own copies of its resources.
struct Component {
    side: Side,
    process: Process,
    class: Class,
    /// Whether it has a server on a free channel.
    is_service: bool,
    /// The free channels on which it offers an action, or `None` alone.
    subjects: Vec<Option<Name>>,
}

/// Two processes to compare, as lists of components.
type PieceOfPair<'c> = [Vec<&'c Component>; 2];

/// By thread, the channels of the resources. `private` has the hidden names of each thread.
///
/// Resources are the private servers that each of their callers may as well have a copy of. The channel of one is in
/// no equator and has no other input, and its server knows no other hidden names than such channels.
fn resources(store: &Store, state: &State, private: &[Vec<Name>]) -> Checked<FxHashMap<usize, Name>> {
    let offers = state.soup.offers(store).into_iter();
    let servers = offers.filter(|one| one.action.replicated && !one.action.output && state.soup.hides(one.subject));
    let mut resources: FxHashMap<_, _> = servers.map(|offer| (offer.thread, offer.subject)).collect();
    if resources.is_empty() {
        return Ok(resources);
    }
    let flat = store.flatten(state.process)?;
    let mut other_uses = FxHashMap::<Option<Name>, usize>::default();
    for part in flat.parts() {
        let is_output = matches!(part.tag, Tag::Prefix(Action { output: true, .. }) | Tag::Summand(true));
        let equated = part.body.fusions.iter().flat_map(|fusion| &fusion.members);
        for &var in equated.chain(part.subject.iter().filter(|_| !is_output)) {
            *other_uses.entry(flat.name(var)).or_default() += 1;
        }
    }
    resources.retain(|_, channel| other_uses.get(&Some(*channel)) == Some(&1));
    loop {
        let before = resources.len();
        let channels = FxHashSet::from_iter(resources.values().copied());
        resources.retain(|&thread, _| private[thread].iter().all(|name| channels.contains(name)));
        if resources.len() == before {
            return Ok(resources);
        }
    }
}

fn components(space: &mut StateSpace, state: StateId, side: Side) -> Budgeted<Vec<Component>> {
    let soup = space.states[state].soup.clone();
    let mut private = soup.mentions(&space.store);
    for names in &mut private {
        names.retain(|&name| soup.hides(name));
    }
    let resources = resources(&space.store, &space.states[state], &private)?;
    let (copied, channels): (BTreeSet<_>, FxHashSet<_>) = resources.into_iter().unzip();
    let mut links = private.clone();
    for names in &mut links {
        names.retain(|name| !channels.contains(name));
    }
    let mut components = Vec::new();
    for mut group in linked(&links) {
        if copied.contains(&group[0]) {
            continue;
        }
        let calls_a_resource = group.iter().any(|&thread| links[thread].len() < private[thread].len());
        if calls_a_resource {
            group.extend(&copied);
        }
        let threads: Vec<_> = group.iter().map(|&thread| soup.threads[thread]).collect();
        let hidden: Vec<_> = group.iter().flat_map(|&thread| private[thread].iter().copied()).collect();
        let body = space.store.parallel(&threads);
        let process = space.store.hide(&hidden, body);
        components.push(component(space, process, side)?);
    }
    Ok(components)
}

fn component(space: &mut StateSpace, process: Process, side: Side) -> Budgeted<Component> {
    let alone = space.examine(process)?;
    let mut offers = alone.soup.offers(&space.store);
    offers.retain(|offer| !alone.soup.hides(offer.subject));
    let is_service = offers.iter().any(|offer| offer.action.replicated);
    let subjects =
        if offers.is_empty() { vec![None] } else { offers.iter().map(|offer| Some(offer.subject)).collect() };
    Ok(Component { side, process: alone.process, class: alone.class, is_service, subjects })
}

fn piece<'c>(components: impl IntoIterator<Item = &'c Component>) -> PieceOfPair<'c> {
    let (left, right) = components.into_iter().partition(|component| component.side == Side::Left);
    [left, right]
}

/// The components that have no equal on the other side.
fn unmatched(all: &[Component]) -> PieceOfPair<'_> {
    let mut counts = FxHashMap::<(Class, Side), usize>::default();
    for component in all {
        *counts.entry((component.class, component.side)).or_default() += 1;
    }
    // Each component uses up one of its class on the other side, while there is one.
    let mut different = Vec::new();
    for component in all {
        let other_side = component.side.other();
        let equals = counts.entry((component.class, other_side)).or_default();
        if *equals > 0 {
            *equals -= 1;
        } else {
            different.push(component);
        }
    }
    piece(different)
}

/// The ways to group the components of both sides into pieces.
fn splits(all: &[Component]) -> Vec<Vec<PieceOfPair<'_>>> {
    let size = |piece: &PieceOfPair| piece[0].len() + piece[1].len();
    let mut ways = Vec::new();
    let different = unmatched(all);
    let services_differ = different.iter().flatten().any(|component| component.is_service);
    if size(&different) < all.len() {
        ways.push(vec![different.clone()]);
    }
    // Without a service, the states are most often few.
    let services = piece(all.iter().filter(|one| one.is_service));
    let rest = piece(all.iter().filter(|one| !one.is_service));
    if size(&services) == 0 {
        return ways;
    }
    let beside_services = piece(different.into_iter().flatten().filter(|one| !one.is_service).chain(services.concat()));
    if size(&beside_services) < all.len() {
        ways.push(vec![beside_services]);
    }
    let by_channel = linked(&all.iter().map(|component| component.subjects.clone()).collect::<Vec<_>>());
    if by_channel.len() > 1 {
        ways.push(by_channel.iter().map(|group| piece(group.iter().map(|&position| &all[position]))).collect());
    }
    if services_differ && size(&rest) > 0 {
        ways.push(vec![services.clone(), rest.clone()]);
        // The services of one side may absorb what the two sides have besides.
        for common in services.iter().filter(|common| !common.is_empty()) {
            ways.push(vec![services.clone(), rest.clone().map(|own| [&own[..], common].concat())]);
        }
    }
    ways
}

/// A hidden name, sorted by how it is used.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HiddenName {
    /// The arity and the action of each offer on it.
    uses: Vec<(usize, Action)>,
    name: Name,
}

fn hidden_names(space: &StateSpace, state: StateId) -> Vec<HiddenName> {
    let soup = &space.states[state].soup;
    let mut uses = FxHashMap::<Name, Vec<_>>::default();
    for offer in soup.offers(&space.store) {
        uses.entry(offer.subject).or_default().push((offer.arity, offer.action));
    }
    let mut hidden = Vec::new();
    for &name in &soup.hidden {
        hidden.push(HiddenName { uses: uses.remove(&name).unwrap_or_default(), name });
    }
    hidden.sort_unstable();
    hidden
}

/// The two states with their hidden names made free, if those can be paired by how they are used.
fn opened(space: &mut StateSpace, states: [StateId; 2]) -> Budgeted<Option<[StateId; 2]>> {
    let [left, right] = states.map(|state| hidden_names(space, state));
    let has_servers = states.iter().all(|&state| space.states[state].servers > 0);
    let are_used_alike = left.iter().map(|one| &one.uses).eq(right.iter().map(|one| &one.uses));
    if !has_servers || left.is_empty() || !are_used_alike {
        return Ok(None);
    }
    let names = space.fresh_names(left.len(), &states);
    Ok(Some([open(space, states[0], &left, &names)?, open(space, states[1], &right, &names)?]))
}

/// The threads of a state, with these free names for its hidden ones.
fn open(space: &mut StateSpace, state: StateId, hidden: &[HiddenName], free: &[Name]) -> Budgeted<StateId> {
    let pairs: Vec<_> = hidden.iter().map(|one| one.name).zip(free.iter().copied()).collect();
    let body = space.store.parallel(&space.states[state].soup.threads);
    let process = space.store.rename(&pairs, body);
    space.intern(process)
}

fn in_parallel(space: &mut StateSpace, components: &[&Component]) -> Budgeted<StateId> {
    let parts: Vec<_> = components.iter().map(|component| component.process).collect();
    let process = space.store.parallel(&parts);
    space.intern(process)
}

/// For two states without equators: lists of pairs, each of which, if all bisimilar, makes the states so.
pub fn decompositions(space: &mut StateSpace, states: [StateId; 2]) -> Budgeted<Vec<Vec<[StateId; 2]>>> {
    if states.iter().all(|&state| space.states[state].soup.threads.len() < 2) {
        return Ok(Vec::new());
    }
    let mut all = components(space, states[0], Side::Left)?;
    all.extend(components(space, states[1], Side::Right)?);
    let mut ways = Vec::new();
    for pieces in splits(&all) {
        let mut pairs = Vec::new();
        for [left, right] in &pieces {
            pairs.push([in_parallel(space, left)?, in_parallel(space, right)?]);
        }
        ways.push(pairs);
    }
    if all.len() == 2
        && let Some(pair) = opened(space, states)?
    {
        ways.push(vec![pair]);
    }
    ways.sort_by_key(|pieces| pieces.iter().filter(|[left, right]| left != right).count());
    Ok(ways)
}
