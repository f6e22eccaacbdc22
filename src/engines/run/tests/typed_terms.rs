//! The translations of random typed terms.

use super::pairs;
use crate::engines::run::states::Soup;
use crate::engines::run::{Budget, Evaluation, Lockstep, simulates};
use crate::engines::translate::{self, Built, Owner, TypingTree};
use crate::kernel::{Logic, Modality, Scheme, Typing};
use crate::language::elaborate::Tables;
use crate::testing::formulas::Fragment;
use crate::testing::typings::Assumptions;
use crate::testing::{Generator, for_seeds};

/// The types of its free variables are type variables, so no run is blocked on one.
fn runnable_typing(generator: &mut Generator, fragment: Fragment, logic: Logic) -> Typing {
    let depth = generator.rng.u32(2..6);
    generator.typing(fragment, logic, Assumptions::Least, depth).typing
}

#[test]
fn head_linear_reduction_is_simulated() {
    let mut taus = 0;
    for_seeds(300, |generator| {
        let typing = runnable_typing(generator, Fragment::Simple, Logic::Intuitionistic);
        let Tables { store, archive, .. } = generator.fixture.tables();
        let tree = TypingTree::of(store, archive, Owner::Typing(typing)).unwrap();
        let Ok(Built { image, .. }) = translate::simple(store, &tree) else { panic!("it has no translation") };
        let Scheme::Simple(arguments) = image.scheme().clone() else {
            panic!("a simple typing has no simple translation");
        };
        let mut lockstep = Lockstep::simple(store, typing, &arguments, &Budget::default()).unwrap();
        let agreement = lockstep.finish(store).unwrap();
        assert!(agreement.holds(), "{agreement:?}");
        taus += lockstep.reductions;
    });
    assert!(taus > 30, "only {taus} steps");
}

#[test]
fn a_typed_term_stops_with_a_variable_in_active_position_and_its_machine_is_simulated() {
    let pairs = pairs();
    let mut in_turn = pairs.iter().cycle();
    for_seeds(52, |generator| {
        let pair = in_turn.next().unwrap();
        let logic = if pair.delta[0] == Modality::WhyNot { Logic::Classical } else { Logic::Intuitionistic };
        let typing = runnable_typing(generator, Fragment::Data, logic);
        let store = generator.store();
        let term = store.typing(typing).term;
        let mut evaluation = Evaluation::new(store, term, pair).unwrap();
        evaluation.engine.finish(&Budget::default()).unwrap();
        let end = evaluation.engine.snapshot(store).process(store);
        let soup = Soup::of(store, end).unwrap();
        let is_visible = soup.offers(store).iter().any(|offer| !soup.hides(offer.subject));
        assert!(!evaluation.engine.has_raced() && (is_visible || !soup.classes.is_empty()));
        assert!(simulates(store, term, pair, &Budget::default()).unwrap().holds());
    });
}
