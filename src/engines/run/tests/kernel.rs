//! The kernel's runs and its garbage law, against the reference semantics.

use crate::engines::equiv::Decider;
use crate::engines::run::states::{Soup, redexes};
use crate::engines::run::{Budget, bisimilar};
use crate::kernel::{Law, Process, Reaction, Run, Store};
use crate::testing::processes::{CHANNELS, Sketch};
use crate::testing::{Answers, for_seeds};
use rustc_hash::FxHashSet;

/// The run after each reaction that the kernel accepts, of all that could be offered to it.
fn successors(store: &mut Store, run: &Run) -> Vec<Run> {
    let offers: Vec<_> = (0..run.threads()).flat_map(|thread| run.offers(thread)).collect();
    let mut successors = Vec::new();
    for &input in &offers {
        for &output in &offers {
            let mut next = run.clone();
            if next.react(store, Reaction { input, output }).is_ok() {
                successors.push(next);
            }
        }
    }
    successors
}

fn reducts(store: &mut Store, process: Process) -> Vec<Process> {
    let soup = Soup::of(store, process).unwrap();
    redexes(&soup.offers(store)).map(|redex| soup.react(store, redex)).collect()
}

#[test]
fn a_run_has_exactly_the_reducts_of_its_process() {
    let mut steps = 0;
    let seeds = for_seeds(150, |generator| {
        let sketch = generator.system();
        let sketch = if generator.one_in(3) { generator.unfolded(sketch) } else { sketch };
        let start = generator.build(&sketch, &CHANNELS);
        let store = &mut generator.fixture.store;
        let mut decider = Decider::default();
        let mut classes = |store: &Store, processes: &[Process]| -> FxHashSet<_> {
            processes.iter().map(|&process| decider.normalise(store, process).unwrap().0).collect()
        };
        let mut run = Run::new(store, start).unwrap();
        let mut reached = run.process(store);
        assert_eq!(classes(store, &[reached]), classes(store, &[start]));
        for _ in 0..4 {
            let mut runs = successors(store, &run);
            let found: Vec<_> = runs.iter().map(|run| run.process(store)).collect();
            let expected = reducts(store, reached);
            assert_eq!(classes(store, &found), classes(store, &expected));
            let Some(chosen) = generator.rng.choice(0..runs.len()) else { break };
            run = runs.swap_remove(chosen);
            reached = found[chosen];
            steps += 1;
        }
    });
    assert!(steps > seeds, "{steps}");
}

#[test]
fn garbage_is_bisimilar_to_nothing() {
    let mut answers = Answers::default();
    let seeds = for_seeds(400, |generator| {
        let width = generator.rng.usize(1..4);
        let mut sketch = generator.threads(2, width);
        for channel in CHANNELS {
            if !generator.one_in(4) {
                sketch = Sketch::Hide(channel, sketch.into());
            }
        }
        let process = generator.build(&sketch, &CHANNELS);
        let law = generator.store().law(&[], Law::Garbage(process));
        answers.note(law.is_ok());
        if let Ok(fact) = law {
            // The search collects garbage too, so the reference semantics is also asked without it.
            let store = generator.store();
            assert!(bisimilar(store, fact.sides, &Budget::default()).unwrap().finding.holds());
            let soup = Soup::of(store, process).unwrap();
            assert!(soup.classes.is_empty() && reducts(store, process).is_empty());
            assert!(soup.offers(store).iter().all(|offer| soup.hides(offer.subject)));
        }
    });
    assert!(answers.rarer() > seeds / 5, "{answers:?}");
}
