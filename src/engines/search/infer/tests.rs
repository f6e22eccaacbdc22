use super::{Reason, Untypable, infer, principal};
use crate::calculus::print::Printer;
use crate::calculus::{Derivation, Names, word};
use crate::engines::search::Budget;
use crate::kernel::{LmJudgement, LmRule, Refusal, Store, Term, TermShape};
use crate::language::elaborate::Tables;
use crate::testing::terms::{TermNames, TermUse};
use crate::testing::{Answers, for_seeds};

fn replay(store: &mut Store, derivation: &Derivation<LmRule>, statement: &LmJudgement) {
    let typed = derivation.replay(store, |_, _, _| ()).unwrap();
    store.conclude_lm(typed, statement.clone()).unwrap();
}

#[test]
fn principal_typings_replay_and_are_inferred_again() {
    let mut typable = Answers::default();
    for_seeds(3700, |generator| {
        let variables = generator.names(["x", "y", "z", "f", "g", "h"]);
        let continuations = generator.names(["a", "b"]);
        let names = TermNames { variables: &variables, continuations: &continuations };
        let term = generator.term_for(TermUse::Anything, &names, 4);
        let Tables { store, names, .. } = generator.fixture.tables();
        let found = principal(store, names, term).unwrap();
        typable.note(found.is_ok());
        match found {
            Ok((statement, derivation)) => {
                replay(store, &derivation, &statement);
                let again = infer(store, &statement, &Budget::default()).unwrap().unwrap();
                replay(store, &again, &statement);
            }
            Err(Untypable::Clash { found, needed, .. }) => assert!(!store.same(found, needed)),
            Err(unbound @ Untypable::Unbound { .. }) => panic!("{unbound:?}"),
        }
    });
    assert!(typable.rarer() > 500, "{typable:?}");
}

/// `λx.λy.(x)…(x)y`, with this many applications.
fn numeral(store: &mut Store, number: usize) -> Term {
    let [function, zero] = [word::X, word::Y].map(|name| store.term(TermShape::Var(name)));
    let body = iterated(store, function, number, zero);
    let inner = store.term(TermShape::Abs(word::Y, body));
    store.term(TermShape::Abs(word::X, inner))
}

fn iterated(store: &mut Store, function: Term, times: usize, mut argument: Term) -> Term {
    for _ in 0..times {
        argument = store.term(TermShape::App(function, argument));
    }
    argument
}

#[test]
fn a_large_numeral_has_the_type_of_numerals() {
    let mut store = Store::default();
    let mut names = Names::default();
    let term = numeral(&mut store, 100_000);
    let (statement, derivation) = principal(&mut store, &mut names, term).unwrap().unwrap();
    replay(&mut store, &derivation, &statement);
    assert_eq!(Printer::new(&store, &names).ty(statement.ty), "(A → A) → A → A");
}

#[test]
fn an_exponential_type_meets_the_size_limit() {
    let mut store = Store::default();
    let x = store.term(TermShape::Var(word::X));
    let twice = store.term(TermShape::Pair(x, x));
    let double = store.term(TermShape::Abs(word::X, twice));
    let term = iterated(&mut store, double, 100, x);
    assert_eq!(principal(&mut store, &mut Names::default(), term).err(), Some(Refusal::TooLarge));
}

#[test]
fn self_application_is_blamed_on_its_argument() {
    let mut store = Store::default();
    let function = store.term(TermShape::Var(word::X));
    let argument = store.term(TermShape::Var(word::X));
    let term = store.term(TermShape::App(function, argument));
    let fault = principal(&mut store, &mut Names::default(), term).unwrap().err();
    assert!(matches!(fault, Some(Untypable::Clash { at, reason: Reason::Cyclic, .. }) if at == argument));
}
