//! The claims `terminates` and `must`, which speak of every sequence of reductions.
//!
//! One run is far cheaper than a search, and if no reductions compete in it, it speaks for all. So each claim first
//! tries a short run, then a search of all runs, and then the rest of the run.
//!
//! A search refutes `terminates` by a loop, or by *growth*: a state whose threads all come back in a later one.
//! `!a().('a().1 | 'a().1) | 'a().1` has ever new states, but after one step it has its two threads again, and one more
//! output. So it can repeat that step for ever.
//!
//! `must` says that from every reduct an action on a channel can be reached. A search refutes it by a state from which
//! none can. `w().1 + a().1 | 'a().1` offers an action on `w`, but reduces to `1`, which never will.

use super::findings::{MustTest, Termination};
use super::flow::{Prospect, prospect};
use super::graph::{Exploration, Moves};
use super::growth::Growth;
use super::soup::Soup;
use super::space::{Precision, StateId};
use crate::engines::run::scratch::Importer;
use crate::engines::run::{Budget, Budgeted, Engine, Halt, RunState, Settled};
use crate::kernel::{Checked, Name, Process, Store, Tag};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::NodeIndex;
use petgraph::visit::{Dfs, Reversed};

/// The steps of a run that are tried before a search, which finds a short loop sooner than a run gives up.
const FIRST_STEPS: u64 = 1 << 16;
/// How far back a state is looked for in a later one.
const LOOK_BACK: usize = 64;

/// Settles a claim by one run if `judge` can, and else by a search of all runs.
fn by_run_or_search<F>(
    store: &Store,
    process: Process,
    budget: &Budget,
    judge: impl FnOnce(&mut Engine, &mut Store) -> Budgeted<Option<F>>,
    search: impl FnOnce() -> Budgeted<Settled<F>>,
) -> Budgeted<Settled<F>> {
    let mut scratch = Store::default();
    let process = Importer::new(store, &mut scratch).process(process)?;
    let mut engine = Engine::new(&scratch, process)?;
    let short_run = engine.advance(FIRST_STEPS, budget);
    if short_run == Ok(RunState::Stopped) {
        return match judge(&mut engine, &mut scratch)? {
            Some(finding) => Ok(Settled { store: scratch, finding }),
            None => search(),
        };
    }
    let searched = search();
    if !matches!(searched, Err(Halt::States)) {
        return searched;
    }
    let whole_run = match short_run {
        Ok(_) => engine.finish(budget),
        Err(halt) => Err(halt),
    };
    match whole_run {
        Ok(()) => {
            let finding = judge(&mut engine, &mut scratch)?.ok_or(Halt::States)?;
            Ok(Settled { store: scratch, finding })
        }
        // After a race, a longer run would not have spoken for the others.
        Err(_) if engine.has_raced() => Err(Halt::States),
        Err(Halt::Steps) => Err(Halt::StepsAndStates),
        Err(halt) => Err(halt),
    }
}

fn end_of(engine: &mut Engine, store: &mut Store) -> Process {
    engine.collect();
    engine.snapshot(store).process(store)
}

pub fn terminates(store: &Store, process: Process, budget: &Budget) -> Budgeted<Settled<Termination>> {
    if !has_server(store, process)? {
        return Ok(Settled { store: Store::default(), finding: Termination::NoServer });
    }
    let judge = |engine: &mut Engine, store: &mut Store| {
        if engine.has_raced() {
            return Ok(None);
        }
        Ok(Some(Termination::OneEnd { steps: engine.steps(), end: end_of(engine, store) }))
    };
    by_run_or_search(store, process, budget, judge, || {
        let mut search = Exploration::new(store, process, Precision::Bisimilarity, budget)?;
        let finding = search_for_endless_run(&mut search)?;
        Ok(search.space.settle(finding))
    })
}

/// Whether a `!` stands anywhere in a process.
fn has_server(store: &Store, process: Process) -> Checked<bool> {
    let flat = store.flatten(process)?;
    Ok(flat.parts().iter().any(|part| matches!(part.tag, Tag::Prefix(action) if action.replicated)))
}

fn search_for_endless_run(search: &mut Exploration) -> Budgeted<Termination> {
    // A loop counts even if the budget has run out, and it is the plainer reason.
    let growth = search_for_growth(search);
    if let Some(found) = cycle(search) {
        return Ok(found);
    }
    if let Some(found) = growth? {
        return Ok(found);
    }
    let ends: Vec<_> = (0..search.graph.node_count()).filter(|&state| search.is_stuck(state)).collect();
    Ok(Termination::AllEnds(search.space.processes(&ends)))
}

/// Explores until a state is found again in a later one, or to the end.
fn search_for_growth(search: &mut Exploration) -> Budgeted<Option<Termination>> {
    let mut growth = Growth::default();
    while let Some(state) = search.next_state() {
        // Without a server, every step leaves a smaller process.
        let served = search.ancestry(state).skip(1).take(LOOK_BACK);
        let served: Vec<_> = served.filter(|&earlier| search.space.states[earlier].servers > 0).collect();
        for earlier in served {
            if growth.recurs(&mut search.space, earlier, state)? {
                let path = search.space.processes(&search.path_to(state));
                let entry = search.ancestry(earlier).count() - 1;
                return Ok(Some(Termination::Grows { path, entry }));
            }
        }
        search.expand(state, Moves::Essential(None))?;
    }
    Ok(None)
}

/// A path from the start that ends in one of its own states.
fn cycle(search: &Exploration) -> Option<Termination> {
    let graph = &search.graph;
    let is_cyclic = |nodes: &Vec<NodeIndex>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
    let component =
        kosaraju_scc(graph).into_iter().filter(is_cyclic).min_by_key(|nodes| nodes.iter().min().copied())?;
    let entry = *component.iter().min()?;
    let (_, round) = astar(graph, entry, |node| graph.contains_edge(node, entry), |_| 1, |_| 0)?;
    let mut path = search.path_to(entry.index());
    let position = path.len() - 1;
    path.extend(round[1..].iter().chain([&entry]).map(|node| node.index()));
    Some(Termination::Loops { path: search.space.processes(&path), entry: position })
}

/// Whether all the reducts of a process are known, and none is stuck.
pub fn never_stops(store: &Store, process: Process, budget: &Budget) -> bool {
    let Ok(mut search) = Exploration::new(store, process, Precision::Bisimilarity, budget) else { return false };
    if search.complete(Moves::Reductions).is_err() {
        return false;
    }
    (0..search.graph.node_count()).all(|state| !search.is_stuck(state))
}

fn offers_on(soup: &Soup, store: &Store, channel: Name) -> bool {
    soup.offers(store).iter().any(|offer| soup.unifies(offer.subject, channel))
}

/// `channel` is a written name.
pub fn must(store: &Store, process: Process, channel: Name, budget: &Budget) -> Budgeted<Settled<MustTest>> {
    let judge = |engine: &mut Engine, store: &mut Store| {
        let end = end_of(engine, store);
        let steps = engine.steps();
        if !offers_on(&Soup::of(store, end)?, store, channel) {
            return Ok(Some(MustTest::EndsWithoutAction { steps, end }));
        }
        Ok((!engine.has_raced()).then_some(MustTest::EndsWithAction { steps, end }))
    };
    by_run_or_search(store, process, budget, judge, || {
        let mut search = Exploration::new(store, process, Precision::Observing(channel), budget)?;
        let finding = match search_for_failure(&mut search, channel)? {
            None => MustTest::AlwaysInReach,
            Some(state) => MustTest::OutOfReach(search.space.processes(&search.path_to(state))),
        };
        Ok(search.space.settle(finding))
    })
}

/// A state from which no action on the channel can be reached.
fn search_for_failure(search: &mut Exploration, channel: Name) -> Budgeted<Option<StateId>> {
    // The states that offer an action, or whose reducts are not all known.
    let mut hopeful = Vec::new();
    // Once the budget has run out, the states that are known already can still show a failure.
    let mut expansion = Ok(());
    while let Some(id) = search.next_state() {
        let state = &search.space.states[id];
        let store = &search.space.store;
        let is_offered = offers_on(&state.soup, store, channel);
        match prospect(&store.flatten(state.process)?, channel) {
            Prospect::Never => return Ok(Some(id)),
            Prospect::Open if expansion.is_ok() => expansion = search.expand(id, Moves::Essential(Some(channel))),
            Prospect::Open | Prospect::Always => {}
        }
        if !is_offered && search.is_stuck(id) {
            return Ok(Some(id));
        }
        if is_offered || !search.discovery(id).is_expanded {
            hopeful.push(NodeIndex::new(id));
        }
    }
    if let Some(failure) = first_that_reaches_none(search, hopeful) {
        return Ok(Some(failure));
    }
    expansion?;
    Ok(None)
}

/// The first state with no path to any of these.
fn first_that_reaches_none(search: &Exploration, targets: Vec<NodeIndex>) -> Option<StateId> {
    let backwards = Reversed(&search.graph);
    let mut walk = Dfs::empty(backwards);
    walk.stack = targets;
    while walk.next(backwards).is_some() {}
    (0..search.graph.node_count()).find(|&state| !walk.discovered.contains(state))
}
