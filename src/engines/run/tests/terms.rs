//! Open, untyped terms, which reach the stuck states that typed ones miss.

use super::pairs;
use crate::calculus::expression::refill;
use crate::calculus::print::Printer;
use crate::calculus::{Names, word};
use crate::engines::run::same_result::same_result;
use crate::engines::run::simulate::ModalMachine;
use crate::engines::run::{Agreement, Budget, Disagreement, Evaluation, Lockstep, Machine, MachineRule, ModelRule};
use crate::engines::run::{Parting, Protocols, RunState, Strategy, simulates};
use crate::kernel::{Evidence, Modality, Name, Pair, Store, Term, TermShape};
use crate::testing::terms::{TermNames, TermUse};
use crate::testing::{Answers, Generator, for_seeds};

const VARIABLES: [Name; 3] = [word::X, word::Y, word::Z];
const CONTINUATIONS: [Name; 2] = [word::V, word::W];

/// Calls `check` on terms on which the machine of the pair stops.
fn for_random_terms(seeds: u64, mut check: impl FnMut(&mut Store, Term, &Pair, &str)) {
    let pairs = pairs();
    let mut in_turn = pairs.iter().cycle();
    for_seeds(seeds, |generator| {
        let pair = in_turn.next().unwrap();
        let usage = generator.pick(&[TermUse::Function, TermUse::Function, TermUse::Pair, TermUse::Sum]);
        let depth = generator.rng.u32(2..7);
        let continuations: &[Name] = if pair.delta[0] == Modality::WhyNot { &CONTINUATIONS } else { &[] };
        let term = generator.term_for(usage, &TermNames { variables: &VARIABLES, continuations }, depth);
        let mut machine = Machine::new(term, Protocols::of(pair).unwrap().strategy, word::U);
        if machine.advance(generator.store(), 100, &Budget::default()) == Ok(RunState::Stopped) {
            let mut printer = generator.fixture.printer();
            let case = format!("{} by {}", printer.term(term), printer.pair(pair));
            check(generator.store(), term, pair, &case);
        }
    });
}

#[test]
fn the_process_takes_the_predicted_steps_and_reads_back_as_the_result_of_the_machine() {
    for_random_terms(1000, |store, term, pair, case| {
        let mut evaluation = Evaluation::new(store, term, pair).unwrap();
        let protocols = evaluation.protocols.clone();
        let mut machine = Machine::new(term, protocols.strategy, evaluation.channel);
        let predicted: usize = std::iter::from_fn(|| machine.step(store)).map(|rule| rule.cost(&protocols)).sum();
        let stopped = evaluation.engine.advance(10_000, &Budget::default()) == Ok(RunState::Stopped);
        assert!(!evaluation.engine.has_raced(), "{case}");
        let found = stopped.then(|| evaluation.result(store).unwrap().expect(case));
        if protocols.strategy != Strategy::Parallel {
            assert_eq!(evaluation.engine.steps(), predicted as u64, "{case}");
            let expected = machine.term(store);
            let found = found.unwrap();
            let names = Names::default();
            let [shown, read] = [expected, found].map(|term| Printer::new(store, &names).term(term));
            assert!(same_result(store, expected, found).unwrap(), "{case}\n{shown}\n{read}");
        }
    });
}

/// Whether the two are one term when every `μ` is left out.
fn have_one_skeleton(store: &Store, mut terms: [Term; 2]) -> bool {
    for term in &mut terms {
        while let TermShape::Mu(_, _, body) = store.term_shape(*term) {
            *term = body;
        }
    }
    let [m, n] = terms.map(|term| store.term_shape(term));
    let same_former = if let (TermShape::Inject(i, _), TermShape::Inject(j, _)) = (m, n) {
        i == j
    } else {
        std::mem::discriminant(&m) == std::mem::discriminant(&n)
    };
    same_former && m.children().zip(n.children()).all(|((m, _), (n, _))| have_one_skeleton(store, [m, n]))
}

/// The term with a `μ` put in, or a variable changed, here and there.
fn disturbed(generator: &mut Generator, term: Term) -> Term {
    let shape = generator.store().term_shape(term);
    let parts: Vec<_> = shape.children().map(|(child, _)| disturbed(generator, child)).collect();
    let mut names: Vec<_> = shape.children().flat_map(|(_, bound)| bound).flatten().map(|(_, name)| name).collect();
    if let TermShape::Var(used) | TermShape::Mu(_, used, _) = shape {
        names.push(if generator.one_in(8) { generator.pick(&VARIABLES) } else { used });
    }
    let term = generator.store().term(refill(shape, &names, &parts));
    let [a, b] = [(); 2].map(|()| generator.pick(&CONTINUATIONS));
    if generator.one_in(4) { generator.store().term(TermShape::Mu(a, b, term)) } else { term }
}

#[test]
fn two_results_are_the_same_when_they_have_one_skeleton_and_one_translation() {
    let mut seen = Answers::default();
    for_seeds(600, |generator| {
        let model = generator.term(&VARIABLES, 2);
        let mut terms = [(); 2].map(|()| disturbed(generator, model));
        if generator.one_in(8) {
            terms[1] = generator.term(&VARIABLES, 1);
        }
        let store = generator.store();
        let by_name = &pairs()[0];
        let [p, q] = terms.map(|term| store.translate_term(term, by_name, word::U).unwrap());
        let expected = have_one_skeleton(store, terms) && store.congruent(p, q, &Evidence::default()).is_ok();
        assert_eq!(same_result(store, terms[0], terms[1]), Ok(expected));
        if store.same_term(terms[0], terms[1]) == Ok(false) {
            seen.note(expected);
        }
    });
    assert!(seen.rarer() > 50, "{seen:?}");
}

#[test]
fn every_machine_is_simulated() {
    for_random_terms(130, |store, term, pair, case| {
        if pair.gamma != pair.delta {
            let simulation = simulates(store, term, pair, &Budget::default()).unwrap();
            assert!(simulation.holds(), "{case}");
        }
    });
}

/// How the machine of `pair` runs `(λx.x)y` beside the process of `other`.
fn agreement(pair: &Pair, other: impl FnOnce(&mut Store, Term) -> (Term, Pair)) -> Agreement {
    let mut store = Store::default();
    let [x, y] = [word::X, word::Y].map(|name| store.term(TermShape::Var(name)));
    let identity = store.term(TermShape::Abs(word::X, x));
    let term = store.term(TermShape::App(identity, y));
    let (translated, by) = other(&mut store, term);
    let process = store.translate_term(translated, &by, word::U).unwrap();
    let model = ModalMachine::new(term, pair, word::U).unwrap();
    let mut lockstep = Lockstep::new(&mut store, model, process, &Budget::default()).unwrap();
    lockstep.finish(&mut store).unwrap()
}

fn differs_after_the_first_push(agreement: Agreement) -> bool {
    let Agreement::Parted(Parting { steps: 1, cause, .. }) = agreement else { return false };
    let Disagreement::IsNotTheImage { predicted, .. } = cause else { return false };
    predicted.rule == ModelRule::Machine(MachineRule::Push)
}

#[test]
fn a_wrong_translation_is_not_a_simulation() {
    let pairs = pairs();
    let right = agreement(&pairs[0], |_, term| (term, pairs[0].clone()));
    assert!(matches!(right, Agreement::Throughout { steps: 3, reductions: 2 }), "{right:?}");
    for other in &pairs[1..] {
        assert!(differs_after_the_first_push(agreement(&pairs[0], |_, term| (term, other.clone()))));
    }
    // The right result, by another way.
    let shortcut = agreement(&pairs[0], |store, _| (store.term(TermShape::Var(word::Y)), pairs[0].clone()));
    assert!(differs_after_the_first_push(shortcut));
}
