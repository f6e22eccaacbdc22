use super::{Reason, Untypable, infer, principal};
use crate::calculus::print::Printer;
use crate::calculus::{Derivation, Names, word};
use crate::engines::search::Budget;
use crate::kernel::{LmJudgement, LmRule, Name, Refusal, Side, Store, Term, TermShape};

fn replay(store: &mut Store, derivation: &Derivation<LmRule>, statement: &LmJudgement) {
    let typed = derivation.replay(store, |_, _, _| ()).unwrap();
    store.conclude_lm(typed, statement.clone()).unwrap();
}

fn term(store: &mut Store, random: &mut fastrand::Rng, depth: u32) -> Term {
    let [x, y] = [0, 3].map(|first| Name::written(first + random.u32(..3)));
    let a = Name::written(6 + random.u32(..2));
    let b = Name::written(6 + random.u32(..2));
    let former = if depth == 0 { 0 } else { random.u32(..10) };
    let side = if random.bool() { Side::Left } else { Side::Right };
    let variable = if random.bool() { x } else { y };
    let mut part = || term(store, random, depth - 1);
    let shape = match former {
        0 => TermShape::Var(variable),
        1..=3 => TermShape::Abs(variable, part()),
        4 => TermShape::App(part(), part()),
        5 => TermShape::Mu(a, b, part()),
        6 => TermShape::Pair(part(), part()),
        7 => TermShape::Let(x, y, part(), part()),
        8 => TermShape::Inject(side, part()),
        _ => TermShape::Case(part(), (x, part()), (y, part())),
    };
    store.term(shape)
}

#[test]
fn principal_typings_replay_and_are_inferred_again() {
    let mut store = Store::default();
    let mut names = Names::default();
    let mut random = fastrand::Rng::with_seed(0);
    let mut typed = 0;
    for _ in 0..3000 {
        let term = term(&mut store, &mut random, 4);
        match principal(&mut store, &mut names, term).unwrap() {
            Ok((statement, derivation)) => {
                replay(&mut store, &derivation, &statement);
                let again = infer(&mut store, &statement, &Budget::default()).unwrap().unwrap();
                replay(&mut store, &again, &statement);
                typed += 1;
            }
            Err(Untypable::Clash { found, needed, .. }) => assert!(!store.same(found, needed)),
            Err(unbound @ Untypable::Unbound { .. }) => panic!("{unbound:?}"),
        }
    }
    assert!((500..2500).contains(&typed), "{typed}");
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
