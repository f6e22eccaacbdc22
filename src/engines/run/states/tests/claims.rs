//! The claims about reductions, as a whole.

use super::plain::Plain;
use super::{BUDGET, SEARCH_ONLY, WATCHED};
use crate::engines::run::states::never_stops;
use crate::engines::run::{Budget, bisimilar, must, reduces_in_many_steps, reduces_in_one_step, terminates};
use crate::kernel::{Process, Store};
use crate::testing::processes::CHANNELS;
use crate::testing::{Answers, for_seeds};
use petgraph::algo::is_cyclic_directed;

// Each of these gives `None` where its claim is unknown.

fn does_terminate(store: &Store, process: Process, budget: &Budget) -> Option<bool> {
    Some(terminates(store, process, budget).ok()?.finding.holds())
}

fn must_act(store: &Store, process: Process, budget: &Budget) -> Option<bool> {
    Some(must(store, process, WATCHED, budget).ok()?.finding.holds())
}

fn is_reduct(store: &Store, sides: [Process; 2], budget: &Budget) -> Option<bool> {
    Some(reduces_in_one_step(store, sides, budget).ok()?.finding.holds())
}

fn is_reachable(store: &Store, sides: [Process; 2], budget: &Budget) -> Option<bool> {
    Some(reduces_in_many_steps(store, sides, budget).ok()?.finding.holds())
}

fn answers(store: &Store, [process, other]: [Process; 2], budget: &Budget) -> [Option<bool>; 5] {
    [
        does_terminate(store, process, budget),
        must_act(store, process, budget),
        is_reduct(store, [process, other], budget),
        is_reachable(store, [process, other], budget),
        bisimilar(store, [process, other], budget).ok().map(|settled| settled.finding.holds()),
    ]
}

#[test]
fn every_claim_gives_congruent_processes_the_same_verdict() {
    let mut seen = [Answers::default(); 5];
    for_seeds(120, |generator| {
        let sketch = generator.system();
        let rewritten = generator.unfolded(sketch.clone());
        let rewritten = generator.rewrite(rewritten, &CHANNELS);
        // The other side of a claim is a reduct of this one.
        let source = if generator.one_in(3) { generator.edited(sketch.clone()) } else { sketch.clone() };
        let [process, congruent, source] = [sketch, rewritten, source].map(|sketch| generator.build(&sketch, &[]));
        let reducts = Plain::default().reductions(generator.store(), source).graph;
        let other = generator.pick(&reducts.node_weights().copied().take(4).collect::<Vec<_>>());
        let budget = &Budget { states: 50, ..if generator.rng.bool() { BUDGET } else { SEARCH_ONLY } };
        let [first, second] = [process, congruent].map(|process| answers(generator.store(), [process, other], budget));
        for (claim, pair) in first.into_iter().zip(second).enumerate() {
            // Reading a larger process costs more, so one of the two may run out of budget.
            if let (Some(first), Some(second)) = pair {
                assert_eq!(first, second, "claim {claim}");
                seen[claim].note(first);
            }
        }
    });
    assert!(seen.iter().all(|answers| answers.rarer() >= 5), "{seen:?}");
}

#[test]
fn terminates_and_must_agree_with_the_plain_graph() {
    let mut seen = [Answers::default(); 2];
    for_seeds(300, |generator| {
        let process = generator.built_system();
        let store = generator.store();
        let plain = Plain::default().reductions(store, process);
        // A part of the graph can refute these claims, and only the whole can show them.
        let refuted = [is_cyclic_directed(&plain.graph), plain.has_failure(store, WATCHED)];
        for budget in [&BUDGET, &SEARCH_ONLY, &Budget { states: 3, ..BUDGET }] {
            let answers = [does_terminate(store, process, budget), must_act(store, process, budget)];
            for (claim, found) in answers.into_iter().enumerate() {
                if plain.is_complete() && budget.states == BUDGET.states {
                    assert_eq!(found, Some(!refuted[claim]), "claim {claim}");
                    seen[claim].note(refuted[claim]);
                } else if plain.is_complete() || refuted[claim] {
                    assert_ne!(found, Some(refuted[claim]), "claim {claim}");
                }
            }
        }
        let mut expanded = plain.graph.node_indices().take(plain.expanded);
        let stops = expanded.any(|node| plain.graph.neighbors(node).next().is_none());
        if plain.is_complete() || stops {
            assert_eq!(never_stops(store, process, &BUDGET), !stops);
        }
    });
    assert!(seen.iter().all(|answers| answers.rarer() >= 50), "{seen:?}");
}

#[test]
fn reduces_agrees_with_the_plain_graph() {
    let mut seen = [Answers::default(); 2];
    for_seeds(120, |generator| {
        let sketch = generator.system();
        let edited = generator.edited(sketch.clone());
        let [process, neighbour] = [sketch, edited].map(|sketch| generator.build(&sketch, &[]));
        let mut plain = Plain::default();
        let own = plain.reductions(generator.store(), process);
        let others = plain.reductions(generator.store(), neighbour);
        for graph in [&own.graph, &others.graph] {
            let target = generator.pick(&graph.node_weights().copied().collect::<Vec<_>>());
            let store = generator.store();
            let class = plain.class(store, target);
            let node = own.graph.node_indices().find(|&node| plain.class(store, own.graph[node]) == class);
            let is_next = node.is_some_and(|node| own.graph.contains_edge(0.into(), node));
            let in_one_step = |states| is_reduct(store, [process, target], &Budget { states, ..BUDGET });
            let in_many_steps = |states| is_reachable(store, [process, target], &Budget { states, ..BUDGET });
            assert_eq!(in_one_step(1000), Some(is_next));
            assert_ne!(in_one_step(3), Some(!is_next));
            seen[0].note(is_next);
            if node.is_some() || own.is_complete() {
                assert_eq!(in_many_steps(1000), Some(node.is_some()));
                assert_ne!(in_many_steps(4), Some(node.is_none()));
                seen[1].note(node.is_some());
            }
        }
    });
    assert!(seen.iter().all(|answers| answers.rarer() >= 20), "{seen:?}");
}
