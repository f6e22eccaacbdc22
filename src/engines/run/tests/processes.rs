//! The engine, against the reference semantics on small processes with many redexes.

use crate::engines::equiv::Decider;
use crate::engines::run::states::{Soup, redexes};
use crate::engines::run::{Budget, Engine, RunState, bisimilar, trace};
use crate::kernel::{Process, Store};
use crate::testing::processes::CHANNELS;
use crate::testing::{Generator, for_seeds};

const SMALL: Budget = Budget { steps: 200, states: 200, megabytes: 1 };

/// With some of its parts under pending renamings.
fn random_process(generator: &mut Generator) -> Process {
    let sketch = generator.threads(3, 5);
    generator.build(&sketch, &CHANNELS)
}

fn congruent(store: &Store, p: Process, q: Process) -> bool {
    Decider::default().decide(store, p, q).unwrap().is_some()
}

#[test]
fn each_step_of_the_engine_is_a_reduction_and_it_stops_only_when_there_is_none() {
    let mut steps = 0;
    for_seeds(300, |generator| {
        let process = random_process(generator);
        let store = generator.store();
        let moments = trace(store, process, 6).unwrap();
        assert!(congruent(store, process, moments[0].process));
        for (position, moment) in moments.iter().enumerate() {
            let soup = Soup::of(store, moment.process).unwrap();
            let reducts: Vec<_> = redexes(&soup.offers(store)).map(|pair| soup.react(store, pair)).collect();
            assert_eq!(reducts.is_empty(), moment.next.is_none());
            if let Some(next) = moments.get(position + 1) {
                assert!(reducts.iter().any(|&reduct| congruent(store, reduct, next.process)));
                steps += 1;
            }
        }
    });
    assert!(steps > 200, "only {steps} steps");
}

#[test]
fn the_engine_collects_what_the_reference_semantics_does_and_then_runs_on() {
    for_seeds(300, |generator| {
        let process = random_process(generator);
        let store = generator.store();
        let process = store.hide(&CHANNELS[..2], process);
        let mut engines = [(); 2].map(|()| Engine::new(store, process).unwrap());
        let stopped = engines[0].advance(5, &SMALL).unwrap() == RunState::Stopped;
        for _ in 0..5 {
            engines[1].advance(1, &SMALL).unwrap();
            engines[1].collect();
        }
        if stopped && !engines[0].has_raced() {
            let [whole, collected] = engines.map(|mut engine| engine.snapshot(store).process(store));
            let mut soup = Soup::of(store, whole).unwrap();
            soup.collect(store);
            let expected = soup.process(store);
            let verdict = bisimilar(store, [expected, collected], &Budget::default());
            assert!(congruent(store, expected, collected) || verdict.unwrap().finding.holds());
        }
    });
}
