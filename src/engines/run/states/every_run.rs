//! The claims `terminates` and `must`, which speak of every sequence of reductions.

use super::flow::{Prospect, prospect};
use super::graph::{Exploration, Moves};
use super::growth::Growth;
use super::soup::Soup;
use super::space::{Precision, StateId};
use crate::engines::run::scratch::Importer;
use crate::engines::run::{Budget, Engine, Halt, Outcome, Style, Verdict};
use crate::kernel::{Checked, Name, Process, Store, Tag};
use crate::language::report::counted;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::NodeIndex;
use petgraph::visit::{Dfs, Reversed};

/// The steps of a run that are tried before a search, which finds a short loop sooner than a run gives up.
const FIRST_STEPS: u64 = 1 << 16;
/// How far back a state is looked for in a later one.
const LOOK_BACK: usize = 64;

/// Settles a claim by one run if `judge` can, and else by a search of all runs.
fn by_run_or_search(
    store: &Store,
    process: Process,
    budget: &Budget,
    judge: impl Fn(&mut Engine, &mut Store) -> Outcome<Option<Verdict>>,
    search: impl FnOnce() -> Outcome<Verdict>,
) -> Outcome<Verdict> {
    let mut importer = Importer::new(store);
    let process = importer.process(process)?;
    let mut engine = Engine::new(&importer.store, process)?;
    let mut scratch = importer.store;
    let start = engine.advance(FIRST_STEPS, budget);
    if start == Ok(true) {
        return judge(&mut engine, &mut scratch)?.map_or_else(search, Ok);
    }
    match search() {
        Err(Halt::States) => match start.and_then(|_| engine.finish(budget)) {
            Ok(()) => judge(&mut engine, &mut scratch)?.ok_or(Halt::States),
            Err(_) if engine.has_raced() => Err(Halt::States),
            Err(Halt::Steps) => Err(Halt::StepsAndStates),
            Err(halt) => Err(halt),
        },
        settled => settled,
    }
}

fn end_of(engine: &mut Engine, store: &mut Store) -> Process {
    engine.collect();
    engine.snapshot(store).process(store)
}

pub fn terminates(store: &Store, process: Process, budget: &Budget, style: Style) -> Outcome<Verdict> {
    if !has_server(store, process)? {
        return Ok(Verdict::new(true, "every run stops: without a `!`, each step uses up two prefixes"));
    }
    let judge = |engine: &mut Engine, store: &mut Store| {
        Ok((!engine.has_raced()).then(|| {
            let reason = format!("every run stops after {}", counted(engine.steps(), "step"));
            let end = end_of(engine, store);
            Verdict::new(true, reason).fact("stops at", style.process(store, end))
        }))
    };
    by_run_or_search(store, process, budget, judge, || {
        search_for_loop(&mut Exploration::new(store, process, Precision::Bisimilarity, budget)?, style)
    })
}

/// Whether a `!` stands anywhere in a process.
fn has_server(store: &Store, process: Process) -> Checked<bool> {
    let flat = store.flatten(process)?;
    Ok(flat.parts().iter().any(|part| matches!(part.tag, Tag::Prefix(action) if action.replicated)))
}

fn search_for_loop(search: &mut Exploration, style: Style) -> Outcome<Verdict> {
    let growth = search_for_growth(search);
    let place = |step| if step == 0 { "the start".into() } else { format!("step {step}") };
    let (path, reason) = match (cycle(search), growth) {
        (Some((path, entry)), _) => {
            let reason = format!("{} is the same state as {}", place(path.len() - 1), place(entry));
            (path, reason)
        }
        (None, Ok(Some((earlier, later)))) => {
            let path = search.path_to(later);
            let entry = search.ancestry(earlier).count() - 1;
            let reason = format!("{} has all the threads of {}, up to names", place(path.len() - 1), place(entry));
            (path, reason)
        }
        (None, unfinished) => {
            unfinished?;
            let ends: Vec<_> = (0..search.graph.node_count()).filter(|&state| search.is_stuck(state)).collect();
            let verdict = Verdict::new(true, "every run stops");
            return Ok(verdict.listing(&ends, |_, &end| ("stops at".into(), search.space.show(end, style))));
        }
    };
    Ok(search.with_path(Verdict::new(false, format!("it can run for ever: {reason}")), &path, style))
}

/// Explores until a state is found again in a later one, or to the end.
fn search_for_growth(search: &mut Exploration) -> Outcome<Option<(StateId, StateId)>> {
    let mut growth = Growth::default();
    while let Some(state) = search.next_state() {
        // Without a server, every step leaves a smaller process.
        let served = search.ancestry(state).skip(1).take(LOOK_BACK);
        let served: Vec<_> = served.filter(|&earlier| search.space.states[earlier].servers > 0).collect();
        for earlier in served {
            if growth.recurs(&mut search.space, earlier, state)? {
                return Ok(Some((earlier, state)));
            }
        }
        search.expand(state, Moves::Essential(None))?;
    }
    Ok(None)
}

/// A path from the start that ends in one of its own states, and the position of that state.
fn cycle(search: &Exploration) -> Option<(Vec<StateId>, usize)> {
    let graph = &search.graph;
    let is_cyclic = |nodes: &Vec<NodeIndex>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
    let component =
        kosaraju_scc(graph).into_iter().filter(is_cyclic).min_by_key(|nodes| nodes.iter().min().copied())?;
    let entry = *component.iter().min()?;
    let (_, round) = astar(graph, entry, |node| graph.contains_edge(node, entry), |_| 1, |_| 0)?;
    let mut path = search.path_to(entry.index());
    let position = path.len() - 1;
    path.extend(round[1..].iter().chain([&entry]).map(|node| node.index()));
    Some((path, position))
}

/// Whether all the reducts of a process are known, and none is stuck.
pub fn never_stops(store: &Store, process: Process, budget: &Budget) -> bool {
    Exploration::new(store, process, Precision::Bisimilarity, budget).is_ok_and(|mut search| {
        search.complete(Moves::Reductions).is_ok()
            && (0..search.graph.node_count()).all(|state| !search.is_stuck(state))
    })
}

fn offers_on(soup: &Soup, store: &Store, channel: Name) -> bool {
    soup.offers(store).iter().any(|offer| soup.unifies(offer.subject, channel))
}

/// `channel` is a written name.
pub fn must(store: &Store, process: Process, channel: Name, budget: &Budget, style: Style) -> Outcome<Verdict> {
    let action = format!("action on {}", style.names.text(channel));
    let judge = |engine: &mut Engine, store: &mut Store| {
        let end = end_of(engine, store);
        let steps = counted(engine.steps(), "step");
        let verdict = match offers_on(&Soup::of(store, end)?, store, channel) {
            true if engine.has_raced() => return Ok(None),
            true => Verdict::new(true, format!("every run stops after {steps}, with an {action}")),
            false => Verdict::new(false, format!("a run stops after {steps}, with no {action}")),
        };
        Ok(Some(verdict.fact("stops at", style.process(store, end))))
    };
    by_run_or_search(store, process, budget, judge, || {
        let mut search = Exploration::new(store, process, Precision::Observing(channel), budget)?;
        Ok(match search_for_failure(&mut search, channel)? {
            None => Verdict::new(true, format!("from every reduct, an {action} can be reached")),
            Some(state) => {
                let path = search.path_to(state);
                let reason = match path.len() - 1 {
                    0 => format!("no reduct offers an {action}"),
                    steps => format!("after {}, no {action} can be reached", counted(steps, "step")),
                };
                search.with_path(Verdict::new(false, reason), &path, style)
            }
        })
    })
}

/// A state from which no action on the channel can be reached.
fn search_for_failure(search: &mut Exploration, channel: Name) -> Outcome<Option<StateId>> {
    let mut hopeful = Vec::new();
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
        hopeful.extend((is_offered || !search.visit(id).is_expanded).then_some(NodeIndex::new(id)));
    }
    let backwards = Reversed(&search.graph);
    let mut walk = Dfs::empty(backwards);
    walk.stack = hopeful;
    while walk.next(backwards).is_some() {}
    match (0..search.graph.node_count()).find(|&state| !walk.discovered.contains(state)) {
        None => expansion.map(|()| None),
        failure => Ok(failure),
    }
}
