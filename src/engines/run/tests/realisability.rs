//! The consequences of realisability, on random LLa derivations with cuts.

use crate::calculus::word;
use crate::engines::run::{Budget, Exploration, Moves, Precision, must, terminates};
use crate::kernel::{Action, Formula, Modality, Name, Process, Shape};
use crate::testing::{Generator, for_seeds};

/// The paper's test for an entry: on each channel, the dual action and then `ω`. None for a bare atom.
fn test_of(generator: &mut Generator, formula: Formula, channels: &[Name]) -> Option<Process> {
    match generator.store().shape(formula) {
        Shape::Binary(_, a, b) => {
            let (xs, ys) = channels.split_at(generator.store().arity(a) as usize);
            let parts = [test_of(generator, a, xs)?, test_of(generator, b, ys)?];
            Some(generator.store().parallel(&parts))
        }
        Shape::Modal(modality, inner) => {
            let objects = generator.channels(inner);
            let store = generator.store();
            let nothing = store.parallel(&[]);
            let success = store.prefix(Modality::Up.action(), word::W, &[], nothing);
            let action = Action { output: !modality.action().output, replicated: false };
            Some(store.prefix(action, channels[0], &objects, success))
        }
        Shape::Atom { .. } | Shape::Bound { .. } | Shape::Binder(..) | Shape::Family { .. } | Shape::Context(_) => None,
    }
}

#[test]
fn a_typed_process_terminates_with_a_visible_action_or_an_equator_between_free_names() {
    let mut reductions = 0;
    for_seeds(120, |generator| {
        let theorem = generator.theorem();
        let shown = generator.fixture.printer().judgement(theorem.process(), theorem.entries());
        let store = generator.store();
        assert!(terminates(store, theorem.process(), &Budget::default()).unwrap().finding.holds(), "{shown}");
        let mut search = Exploration::new(store, theorem.process(), Precision::Congruence, &Budget::default()).unwrap();
        search.complete(Moves::Essential(None)).unwrap();
        reductions += search.graph.edge_count();
        for (_, state) in search.space.states.iter().enumerate().filter(|&(id, _)| search.is_stuck(id)) {
            let is_visible = state.soup.offers(&search.space.store).iter().any(|one| !state.soup.hides(one.subject));
            assert!(is_visible || !state.soup.classes.is_empty(), "{shown}");
        }
    });
    assert!(reductions > 30, "only {reductions} reductions");
}

#[test]
fn a_typed_process_passes_the_test_of_its_type() {
    let mut tested = 0;
    for_seeds(480, |generator| {
        let theorem = generator.theorem();
        let mut parts = Vec::new();
        for entry in theorem.entries() {
            let Some(test) = test_of(generator, entry.formula, &Vec::from(entry.channels.clone())) else { return };
            parts.push(test);
        }
        parts.push(theorem.process());
        let whole = generator.store().parallel(&parts);
        let shown = generator.fixture.printer().judgement(theorem.process(), theorem.entries());
        assert!(must(generator.store(), whole, word::W, &Budget::default()).unwrap().finding.holds(), "{shown}");
        tested += 1;
    });
    assert!(tested > 40, "only {tested} tests");
}
