//! What holds by the laws is found, with a reason that the kernel replays.

use super::super::{Question, Verdict, settle};
use super::{FOREIGN, Leaves, NAMES, UNKNOWNS, process, renaming, surrounding};
use crate::engines::equiv::Decider;
use crate::engines::run::{Budget, Exploration, Importer, Moves, Precision};
use crate::kernel::{Action, Chain, Fact, Link, Name, Process, Reason, Relation, Store};
use crate::testing::processes::{CHANNELS, Sketch, parallel};
use crate::testing::{Fixture, Generator, for_seeds};
use itertools::Itertools;

/// The reason for a step, which the kernel has accepted.
fn replayed(store: &mut Store, hypotheses: &[Fact], step: Fact, budget: &Budget) -> Option<Reason> {
    let verdict = settle(store, &mut Decider::default(), Question { step, hypotheses, cited: &[] }, budget);
    let Ok(Verdict::Holds(reason)) = verdict else { return None };
    let links = vec![Link { relation: step.relation, end: step.sides[1], reason: reason.clone() }];
    store.calculate(&Chain { hypotheses: hypotheses.to_vec(), start: step.sides[0], links }).unwrap();
    Some(reason)
}

fn bisimilar(sides: [Process; 2]) -> Fact {
    Fact { relation: Relation::Bisimilar, sides }
}

/// The use of an equation may be missed if each side has equators at its top, since those may split a hidden name.
fn both_fuse(store: &Store, sides: [Process; 2]) -> bool {
    let flats = sides.map(|side| store.flatten(side).unwrap());
    flats.iter().all(|flat| !flat.parts()[flat.root() as usize].body.fusions.is_empty())
}

/// How many uses of laws lead from one text to the other.
fn uses(fixture: &mut Fixture, hypotheses: &[[&str; 2]], sides: [&str; 2]) -> Option<usize> {
    let mut fact = |sides: [&str; 2]| bisimilar(sides.map(|text| fixture.process(&text.replace(FOREIGN, ""))));
    let hypotheses = hypotheses.iter().copied().map(&mut fact).collect_vec();
    let step = fact(sides);
    let reason = replayed(&mut fixture.store, &hypotheses, step, &Budget::default())?;
    if let Reason::Rewrites(rewrites, _) = reason { Some(rewrites.len()) } else { None }
}

#[test]
fn two_random_uses_of_an_equation_with_unknowns_are_found() {
    for_seeds(100, |g| {
        g.fixture.assert_checks(UNKNOWNS);
        let [left, right] = [(); 2].map(|()| process(g, &NAMES, Leaves::WithUnknowns, 2));
        let arounds = [(); 2].map(|()| surrounding(g, Leaves::WithUnknowns).replace('□', &format!("□{}", renaming(g))));
        let end = |first, second| format!("{} | {}", arounds[0].replace('□', first), arounds[1].replace('□', second));
        let sides = [end(&left, &right), end(&right, &left)];
        let found = uses(&mut g.fixture, &[[&left, &right]], [&sides[0], &sides[1]]);
        let equation = [&left, &right].map(|text| g.fixture.process(&text.replace(FOREIGN, "")));
        assert!(
            found.is_some() || both_fuse(g.store(), equation),
            "from {left} ≅ {right} to {} ≅ {}",
            sides[0],
            sides[1]
        );
    });
}

/// Both sides in one random surrounding, on the same random names.
fn surrounded(g: &mut Generator, mut sides: [Sketch; 2], names: &[Name]) -> [Sketch; 2] {
    let replacement = g.two_of(names);
    sides = sides.map(|side| g.substitute(&side, replacement, true));
    for _ in 0..g.rng.u32(..5) {
        let [x, y] = g.two_of(names);
        let beside = g.sketch(names, 2);
        let action = Action { output: g.rng.bool(), replicated: g.one_in(4) };
        let layer = g.rng.u32(..3);
        sides = sides.map(|side| match layer {
            0 => parallel(beside.clone(), side),
            1 => Sketch::Hide(x, side.into()),
            _ => Sketch::Prefix(action, x, vec![y], side.into()),
        });
    }
    sides
}

#[test]
fn a_random_use_is_found_however_its_ends_are_written() {
    for_seeds(200, |g| {
        let names = g.names(NAMES);
        let equation = [(); 2].map(|()| g.sketch(&names, 3));
        let ends = surrounded(g, equation.clone(), &names).map(|end| g.rewrite(end, &names));
        // With `≡`, no bisimulation can take the place of the laws.
        let [hypothesis, step] = [equation, ends]
            .map(|sides| Fact { relation: Relation::Congruent, sides: sides.map(|side| g.build(&side, &[])) });
        let reason = replayed(g.store(), &[hypothesis], step, &Budget::default());
        let may_miss = both_fuse(g.store(), hypothesis.sides);
        let mut printer = g.fixture.printer();
        assert!(reason.is_some() || may_miss, "from {} to {}", printer.fact(hypothesis), printer.fact(step));
    });
}

#[test]
fn many_independent_uses_are_found_without_a_detour() {
    let fixture = &mut Fixture::after("process p(x), q(x), s(x), t(x);");
    let row = |name: &dyn Fn(usize) -> &'static str| (0..40).map(|i| format!("a{i}().{}(b{i})", name(i))).join(" | ");
    let all = |name| row(&|_| name);
    assert_eq!(uses(fixture, &[["p", "q"]], [&all("p"), &all("q")]), Some(40));
    assert_eq!(uses(fixture, &[["p", "q"]], [&all("p"), &row(&|i| if i % 8 == 3 { "q" } else { "p" })]), Some(5));
    assert_eq!(uses(fixture, &[["p", "q"], ["s", "q"], ["s", "t"]], [&all("p"), &all("t")]), Some(120));
}

#[test]
fn every_short_run_is_replayed() {
    let budget = Budget { states: 2000, ..Budget::default() };
    let mut reactions = 0;
    let seeds = for_seeds(150, |g| {
        let threads = [(); 7].map(|()| {
            let action = Action { output: g.rng.bool(), replicated: g.one_in(6) };
            let objects = CHANNELS[..g.rng.usize(..2)].to_vec();
            Sketch::Prefix(action, g.pick(&CHANNELS[..2]), objects, g.sketch(&CHANNELS, 2).into())
        });
        let start = g.build(&threads.into_iter().reduce(parallel).unwrap(), &CHANNELS);
        let mut search = Exploration::new(g.store(), start, Precision::Congruence, &budget).unwrap();
        for _ in 0..6 {
            if let Some(state) = search.next_state() {
                search.expand(state, Moves::Reductions).unwrap();
            }
        }
        let end = search.space.states[g.rng.usize(..search.space.states.len())].process;
        let end = Importer::new(&search.space.store, g.store()).process(end).unwrap();
        let step = Fact { relation: Relation::ReducesMany, sides: [start, end] };
        let Some(Reason::Reactions(found, _)) = replayed(g.store(), &[], step, &budget) else { panic!() };
        reactions += found.len() as u64;
    });
    assert!(reactions > seeds, "{reactions} in {seeds}");
}

#[test]
fn a_run_beyond_the_search_is_replayed_as_far_as_the_budget_goes() {
    let fixture = &mut Fixture::default();
    let servers = (0..8).map(|i| format!("!a{i}().('a{0}().1 | 'a{0}().1)", i + 1)).join(" | ") + " | !a8().1";
    let sides = [fixture.process(&format!("'a0().1 | {servers}")), fixture.process(&servers)];
    let step = Fact { relation: Relation::ReducesMany, sides };
    let mut within = |states| replayed(&mut fixture.store, &[], step, &Budget { states, ..Budget::default() });
    assert!(matches!(within(200), Some(Reason::Reactions(reactions, _)) if reactions.len() == 511));
    assert_eq!(within(50), Some(Reason::Trusted));
}
