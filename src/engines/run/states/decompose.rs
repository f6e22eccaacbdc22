//! Ways to compare two processes piece by piece. Bisimilarity is a congruence, so bisimilar pieces make bisimilar
//! wholes; pieces that differ show nothing.

use super::soup::linked;
use super::space::{Space, State, StateId};
use crate::engines::equiv::Class;
use crate::engines::run::Outcome;
use crate::kernel::{Action, Checked, Name, Process, Store, Tag};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Threads of one side that share no hidden name with the others, once they have their own copies of its resources.
struct Component {
    side: usize,
    process: Process,
    class: Class,
    /// Whether it has a server on a free channel.
    is_service: bool,
    /// The free channels on which it offers an action, or `None` alone.
    subjects: Vec<Option<Name>>,
}

/// Two processes to compare, as lists of components.
type Piece<'c> = [Vec<&'c Component>; 2];

/// The private servers that each of their callers may as well have a copy of, and their channels. Such a channel is
/// in no equator, has no other input, and its server knows no other hidden names than such channels.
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

fn components(space: &mut Space, state: StateId, side: usize) -> Outcome<Vec<Component>> {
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
    let component = |mut group: Vec<usize>| {
        if group.iter().any(|&thread| links[thread].len() < private[thread].len()) {
            group.extend(&copied);
        }
        let threads: Vec<_> = group.iter().map(|&thread| soup.threads[thread]).collect();
        let hidden: Vec<_> = group.iter().flat_map(|&thread| private[thread].iter().copied()).collect();
        let body = space.store.parallel(&threads);
        let process = space.store.hide(&hidden, body);
        let alone = space.examine(process)?;
        let mut offers = alone.soup.offers(&space.store);
        offers.retain(|offer| !alone.soup.hides(offer.subject));
        let is_service = offers.iter().any(|offer| offer.action.replicated);
        let subjects =
            offers.iter().map(|offer| Some(offer.subject)).chain(offers.is_empty().then_some(None)).collect();
        Ok(Component { side, process: alone.process, class: alone.class, is_service, subjects })
    };
    linked(&links).into_iter().filter(|group| !copied.contains(&group[0])).map(component).collect()
}

fn piece<'c>(components: impl IntoIterator<Item = &'c Component>) -> Piece<'c> {
    let (left, right) = components.into_iter().partition(|component| component.side == 0);
    [left, right]
}

/// The components that have no equal on the other side.
fn unmatched(all: &[Component]) -> Piece<'_> {
    let mut counts = FxHashMap::<Class, [usize; 2]>::default();
    for component in all {
        counts.entry(component.class).or_default()[component.side] += 1;
    }
    for count in counts.values_mut() {
        *count = [count[0].min(count[1]); 2];
    }
    piece(all.iter().filter(|component| {
        let common = &mut counts.entry(component.class).or_default()[component.side];
        common.checked_sub(1).map(|fewer| *common = fewer).is_none()
    }))
}

fn splits(all: &[Component]) -> Vec<Vec<Piece<'_>>> {
    let size = |piece: &Piece| piece[0].len() + piece[1].len();
    let mut ways = Vec::new();
    let different = unmatched(all);
    let services_differ = different.iter().flatten().any(|component| component.is_service);
    if size(&different) < all.len() {
        ways.push(vec![different.clone()]);
    }
    // Without a service, the states are most often few.
    let [services, rest] = [true, false].map(|kind| piece(all.iter().filter(|one| one.is_service == kind)));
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

/// The two states with their hidden names made free, if those can be paired by how they are used.
fn opened(space: &mut Space, states: [StateId; 2]) -> Outcome<Option<[StateId; 2]>> {
    let [left, right] = states.map(|state| {
        let soup = &space.states[state].soup;
        let mut uses = FxHashMap::<Name, Vec<_>>::default();
        for one in &soup.offers(&space.store) {
            uses.entry(one.subject).or_default().push((one.arity, one.action));
        }
        let mut hidden: Vec<_> = soup.hidden.iter().map(|name| (uses.remove(name), *name)).collect();
        hidden.sort_unstable();
        hidden
    });
    let has_servers = states.iter().all(|&state| space.states[state].servers > 0);
    if !has_servers || left.is_empty() || !left.iter().map(|one| &one.0).eq(right.iter().map(|one| &one.0)) {
        return Ok(None);
    }
    let names = space.fresh_names(left.len(), &states);
    let mut open = |state: StateId, hidden: Vec<(_, Name)>| {
        let pairs: Vec<_> = hidden.into_iter().map(|(_, name)| name).zip(names.iter().copied()).collect();
        let body = space.store.parallel(&space.states[state].soup.threads);
        let process = space.store.rename(&pairs, body);
        space.intern(process)
    };
    Ok(Some([open(states[0], left)?, open(states[1], right)?]))
}

/// For two states without equators: lists of pairs, each of which, if all bisimilar, makes the states so.
pub fn decompositions(space: &mut Space, states: [StateId; 2]) -> Outcome<Vec<Vec<[StateId; 2]>>> {
    if states.iter().all(|&state| space.states[state].soup.threads.len() < 2) {
        return Ok(Vec::new());
    }
    let mut all = components(space, states[0], 0)?;
    all.extend(components(space, states[1], 1)?);
    let mut side = |components: &[&Component]| {
        let process = space.store.parallel(&components.iter().map(|one| one.process).collect::<Vec<_>>());
        space.intern(process)
    };
    let mut pairs = |pieces: &Vec<Piece>| pieces.iter().map(|[left, right]| Ok([side(left)?, side(right)?])).collect();
    let mut ways: Vec<Vec<_>> = splits(&all).iter().map(&mut pairs).collect::<Outcome<_>>()?;
    if all.len() == 2 {
        ways.extend(opened(space, states)?.map(|pair| vec![pair]));
    }
    ways.sort_by_key(|pieces| pieces.iter().filter(|[left, right]| left != right).count());
    Ok(ways)
}
