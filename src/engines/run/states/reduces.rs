//! The claim `reduces`.

use super::graph::{Exploration, Moves};
use super::space::{Precision, Space, State};
use crate::calculus::expression::free_channels;
use crate::engines::run::scratch::Importer;
use crate::engines::run::{Budget, Engine, Halt, Outcome, Style, Verdict};
use crate::kernel::{Process, Store};
use crate::language::report::counted;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

/// `from → to`, or if `many`, `from →* to`.
pub fn reduces(store: &Store, [from, to]: [Process; 2], many: bool, budget: &Budget, style: Style) -> Outcome<Verdict> {
    let mut importer = Importer::new(store);
    let start = importer.process(from)?;
    let target = importer.process(to)?;
    let mut search = Exploration::within(Space::new(importer.store, Precision::Congruence, budget), start)?;
    let target = search.space.examine(target)?;
    if !many {
        return in_one_step(&mut search, &target, style);
    }
    match in_many_steps(&mut search, &target, style) {
        Err(Halt::States) => at_the_end(store, [from, to], budget).ok().flatten().ok_or(Halt::States),
        settled => settled,
    }
}

fn in_one_step(search: &mut Exploration, target: &State, style: Style) -> Outcome<Verdict> {
    let expansion = search.expand(0, Moves::Reductions);
    let mut reducts: Vec<_> = search.graph.neighbors(NodeIndex::new(0)).map(NodeIndex::index).collect();
    if reducts.iter().any(|&reduct| search.space.states[reduct].class == target.class) {
        return Ok(Verdict::new(true, "the first process reduces to the second in one step"));
    }
    expansion?;
    reducts.sort_unstable();
    let reason = match reducts.len() {
        0 => "the first process has no reduction".into(),
        1 => "the first process has one reduct, and it is not the second".into(),
        several => format!("the first process has {several} reducts, and none is the second"),
    };
    let verdict = Verdict::new(false, reason);
    let verdict = verdict.listing(&reducts, |_, &reduct| ("reduct".into(), search.space.show(reduct, style)));
    Ok(verdict.fact("claimed", style.process(&search.space.store, target.process)))
}

fn in_many_steps(search: &mut Exploration, target: &State, style: Style) -> Outcome<Verdict> {
    let mut ends = Vec::new();
    let mut expansion = Ok(());
    let needed = free_channels(&search.space.store, target.process);
    while let Some(id) = search.next_state() {
        let state = &search.space.states[id];
        if state.class == target.class {
            let path = search.path_to(id);
            let reason = format!("the first process reduces to the second in {}", counted(path.len() - 1, "step"));
            return Ok(search.with_path(Verdict::new(true, reason), &path, style));
        }
        // Servers and equators never go away, and free names never come back.
        let free = FxHashSet::from_iter(free_channels(&search.space.store, state.process));
        let is_kept = |class: &Vec<_>| class.iter().all(|&name| target.soup.unifies(class[0], name));
        if state.servers > target.servers {
            ends.push((id, "too many servers in"));
        } else if !state.soup.classes.iter().all(is_kept) {
            ends.push((id, "too many equators in"));
        } else if !needed.iter().all(|name| free.contains(name)) {
            ends.push((id, "a name is missing in"));
        } else if expansion.is_ok() {
            expansion = search.expand(id, Moves::Reductions);
            ends.extend(search.is_stuck(id).then_some((id, "stops at")));
        }
    }
    expansion?;
    let verdict = Verdict::new(false, "no reduct of the first process is the second");
    let verdict = verdict.listing(&ends, |_, &(state, why)| (why.into(), search.space.show(state, style)));
    Ok(verdict.fact("claimed", style.process(&search.space.store, target.process)))
}

/// Tries the end of one run, which may lie far beyond the reach of a search.
fn at_the_end(store: &Store, [from, to]: [Process; 2], budget: &Budget) -> Outcome<Option<Verdict>> {
    let mut importer = Importer::new(store);
    let start = importer.process(from)?;
    let target = importer.process(to)?;
    let mut space = Space::new(importer.store, Precision::Congruence, budget);
    let mut engine = Engine::new(&space.store, start)?.keeping_garbage();
    engine.finish(budget)?;
    let end = engine.snapshot(&mut space.store).process(&mut space.store);
    let reason = format!("the first process reduces to the second in {}", counted(engine.steps(), "step"));
    Ok((space.intern(end)? == space.intern(target)?).then(|| Verdict::new(true, reason)))
}
