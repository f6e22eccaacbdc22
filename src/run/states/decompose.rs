//! Ways to compare two processes piece by piece. Bisimilarity is a congruence, so bisimilar pieces make bisimilar
//! wholes; pieces that differ show nothing.

use super::soup::linked;
use super::space::{Space, StateId};
use crate::equiv::Class;
use crate::kernel::{Name, Process};
use crate::run::Outcome;
use rustc_hash::FxHashMap;

/// Threads of one side that share no hidden name with the others.
struct Component {
    side: usize,
    threads: Vec<Process>,
    class: Class,
    has_server: bool,
    /// The free channels on which it offers an action.
    subjects: Vec<Name>,
}

fn components(space: &mut Space, state: StateId, side: usize) -> Outcome<Vec<Component>> {
    let soup = space.states[state].soup.clone();
    let mut private = soup.mentions(&space.store);
    private.iter_mut().for_each(|names| names.retain(|&name| soup.hides(name)));
    let component = |group: Vec<usize>| {
        let threads: Vec<_> = group.iter().map(|&thread| soup.threads[thread]).collect();
        let hidden: Vec<_> = group.iter().flat_map(|&thread| private[thread].iter().copied()).collect();
        let body = space.store.parallel(&threads);
        let process = space.store.hide(&hidden, body);
        let alone = space.examine(process)?;
        let subjects = alone.soup.offers(&space.store).into_iter().map(|offer| offer.subject);
        let subjects = subjects.filter(|&name| !alone.soup.hides(name)).collect();
        Ok(Component { side, threads, class: alone.class, has_server: alone.servers > 0, subjects })
    };
    linked(&private).into_iter().map(component).collect()
}

/// For two states without equators: lists of smaller pairs, each of which, if all bisimilar, makes the states so.
pub fn decompositions(space: &mut Space, states: [StateId; 2]) -> Outcome<Vec<Vec<[StateId; 2]>>> {
    if states.iter().all(|&state| space.states[state].soup.threads.len() < 2) {
        return Ok(Vec::new());
    }
    let mut all = components(space, states[0], 0)?;
    all.extend(components(space, states[1], 1)?);
    let mut counts = FxHashMap::<Class, [usize; 2]>::default();
    all.iter().for_each(|component| counts.entry(component.class).or_default()[component.side] += 1);
    counts.values_mut().for_each(|count| *count = [count[0].min(count[1]); 2]);
    let is_unmatched = |&position: &usize| {
        let common = &mut counts.entry(all[position].class).or_default()[all[position].side];
        common.checked_sub(1).map(|fewer| *common = fewer).is_none()
    };
    let unmatched: Vec<_> = (0..all.len()).filter(is_unmatched).collect();
    let ways = if unmatched.len() < all.len() { vec![vec![unmatched]] } else { Vec::new() };
    let by_channel = linked(&all.iter().map(|component| component.subjects.clone()).collect::<Vec<_>>());
    let by_kind = linked(&all.iter().map(|component| vec![component.has_server]).collect::<Vec<_>>());
    let has_servers = all.iter().any(|component| component.has_server);
    let splits = [by_channel, by_kind].into_iter().filter(|groups| has_servers && groups.len() > 1);
    let mut pair = |group: Vec<usize>| {
        let mut piece = |side: usize| {
            let own = group.iter().map(|&position| &all[position]).filter(|component| component.side == side);
            let threads = own.flat_map(|component| component.threads.iter().copied());
            let process = space.states[states[side]].soup.around(&mut space.store, threads);
            space.intern(process)
        };
        Ok([piece(0)?, piece(1)?])
    };
    ways.into_iter().chain(splits).map(|groups| groups.into_iter().map(&mut pair).collect()).collect()
}
