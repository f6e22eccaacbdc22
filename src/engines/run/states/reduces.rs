//! The claim `reduces`.

use super::findings::{DeadEnd, Reachability};
use super::graph::{Exploration, Moves};
use super::space::{Precision, State, StateSpace};
use crate::calculus::expression::free_channels;
use crate::calculus::unknowns_of;
use crate::engines::run::{Budget, Budgeted, Engine, Halt, Settled};
use crate::kernel::{Name, Process, Store};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

/// `from → to`
pub fn reduces_in_one_step(store: &Store, sides: [Process; 2], budget: &Budget) -> Budgeted<Settled<Reachability>> {
    let (mut search, target) = prepare(store, sides, budget)?;
    // The reducts that were found before the budget ran out can still show the claim.
    let expansion = search.expand(0, Moves::Reductions);
    let mut reducts: Vec<_> = search.graph.neighbors(NodeIndex::new(0)).map(NodeIndex::index).collect();
    if reducts.iter().any(|&reduct| search.space.states[reduct].class == target.class) {
        return Ok(search.space.settle(Reachability::InOneStep));
    }
    expansion?;
    reducts.sort_unstable();
    let finding = Reachability::NotInOneStep { reducts: search.space.processes(&reducts), claimed: target.process };
    Ok(search.space.settle(finding))
}

/// `from →* to`
pub fn reduces_in_many_steps(store: &Store, sides: [Process; 2], budget: &Budget) -> Budgeted<Settled<Reachability>> {
    let (mut search, target) = prepare(store, sides, budget)?;
    match search_for_target(&mut search, &target) {
        Ok(finding) => Ok(search.space.settle(finding)),
        // The engine runs no unknown.
        Err(Halt::States) if unknowns_of(store, sides).is_empty() => {
            at_the_end(store, sides, budget).ok().flatten().ok_or(Halt::States)
        }
        Err(halt) => Err(halt),
    }
}

/// A search from the first process, and the state of the second.
fn prepare(store: &Store, sides: [Process; 2], budget: &Budget) -> Budgeted<(Exploration, State)> {
    let (space, [start, target]) = StateSpace::importing(store, sides, Precision::Congruence, budget)?;
    let mut search = Exploration::within(space, start)?;
    let target = search.space.examine(target)?;
    Ok((search, target))
}

fn search_for_target(search: &mut Exploration, target: &State) -> Budgeted<Reachability> {
    let mut ends = Vec::new();
    // Once the budget has run out, the states that are known already are still looked at.
    let mut expansion = Ok(());
    let needed = free_channels(&search.space.store, target.process);
    while let Some(id) = search.next_state() {
        let state = &search.space.states[id];
        let process = state.process;
        if state.class == target.class {
            return Ok(Reachability::ByPath(search.space.processes(&search.path_to(id))));
        }
        if let Some(why) = dead_end(&search.space.store, state, target, &needed) {
            ends.push((why, process));
        } else if expansion.is_ok() {
            expansion = search.expand(id, Moves::Reductions);
            if search.is_stuck(id) {
                ends.push((DeadEnd::Stuck, process));
            }
        }
    }
    expansion?;
    Ok(Reachability::Never { ends, claimed: target.process })
}

/// What shows, without a step, that a state cannot lead to the target, whose free names are `needed`.
fn dead_end(store: &Store, state: &State, target: &State, needed: &[Name]) -> Option<DeadEnd> {
    if state.servers > target.servers {
        return Some(DeadEnd::TooManyServers);
    }
    if !state.soup.equated().all(|(first, name)| target.soup.unifies(first, name)) {
        return Some(DeadEnd::TooManyEquators);
    }
    let free = FxHashSet::from_iter(free_channels(store, state.process));
    needed.iter().any(|name| !free.contains(name)).then_some(DeadEnd::NameIsMissing)
}

/// Tries the end of one run, which may lie far beyond the reach of a search.
fn at_the_end(store: &Store, sides: [Process; 2], budget: &Budget) -> Budgeted<Option<Settled<Reachability>>> {
    let (mut space, [start, target]) = StateSpace::importing(store, sides, Precision::Congruence, budget)?;
    let mut engine = Engine::new(&space.store, start)?.keeping_garbage();
    engine.finish(budget)?;
    let end = engine.snapshot(&mut space.store).process(&mut space.store);
    if space.intern(end)? != space.intern(target)? {
        return Ok(None);
    }
    Ok(Some(space.settle(Reachability::AtEndOfRun { steps: engine.steps() })))
}
