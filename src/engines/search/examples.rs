//! Goals on either side of the line between a proof, a refutation and no answer.

use super::{Budget, Found, Searcher, infer, is_refutation, subtype};
use crate::kernel::LmJudgement;
use crate::language::elaborate::{FreeNames, Tables};
use crate::language::syntax::ast::ItemKind;
use crate::testing::Fixture;

const BUDGET: Budget = Budget { search_steps: Some(100_000) };
const PROVED: Found<()> = Found::Yes(());

fn fixture() -> Fixture {
    Fixture::after("atom X, Y, Z : 1; atom U, V : 0; type A, B, C;")
}

/// With a process, the search must build that one.
fn auto(text: &str) -> Found<()> {
    let mut fixture = fixture();
    let (process, entries) = fixture.sequent(text);
    let Tables { store, decider, .. } = fixture.tables();
    let mut searcher = Searcher::new(store, decider, &BUDGET, &entries);
    let found = match process {
        Some(process) => searcher.follow(&entries, process),
        None => searcher.prove(&entries),
    };
    let found = found.unwrap();
    if let Found::Yes(proof) = &found {
        let theorem = proof.derivation.replay(store, |_, _, _| ()).unwrap();
        store.conclude(theorem, entries).unwrap();
    }
    found.map(drop)
}

fn included(below: &str, above: &str) -> Found<()> {
    let mut fixture = fixture();
    let below = fixture.formula(below);
    let above = fixture.formula(above);
    subtype(&mut fixture.store, below, above, &BUDGET).unwrap().map(drop)
}

fn inferred(text: &str) -> Found<()> {
    let mut fixture = fixture();
    let ItemKind::Typing(typing) = fixture.item(&format!("typing t : {text} proof qed")) else { panic!("{text}") };
    let written = &typing.judgement;
    let goal = fixture.elaborate(|elaborator| LmJudgement {
        hypotheses: written
            .hypotheses
            .iter()
            .map(|(x, ty)| (x.name, elaborator.ty(ty.as_ref().unwrap()).unwrap()))
            .collect(),
        term: elaborator.term(&written.term, FreeNames::Any).unwrap(),
        ty: elaborator.ty(&written.ty).unwrap(),
        continuations: Vec::new(),
    });
    let store = &mut fixture.store;
    match infer(store, &goal, &BUDGET).unwrap() {
        Ok(derivation) => {
            let typed = derivation.replay(store, |_, _, _| ()).unwrap();
            store.conclude_lm(typed, goal).unwrap();
            PROVED
        }
        Err(why) if is_refutation(store, &goal, why) => Found::No,
        Err(_) => Found::GaveUp,
    }
}

#[test]
fn sequents() {
    let cases = [
        ("⊢ X^, X ∨ Y", PROVED),
        ("⊢ X^ ∨ Y^, Y", PROVED),
        ("⊢ Z^, X ∨ Y", Found::No),
        ("⊢ X^, X ∧ Y", Found::No),
        ("⊢ ∀Z:1. Z ⊸ Z", PROVED),
        ("⊢ ∀Z:1. Z ⊸ X", Found::No),
        ("⊢ X^ ⅋ Y^, ∃Z:2. Z", PROVED),
        ("⊢ ?(∃Z:1. Z^), X ⊗ Y", PROVED),
        ("⊢ ?X^, νL:1. !X ∨ ↓L", PROVED),
        ("⊢ ?X^, μL:1. ↓L ∨ ↓(X ⊗ X)", PROVED),
        ("⊢ ?X^, ?(!X ⊗ ?Y^), ?(!Y ⊗ ?Z^), Z ⊗ Z", PROVED),
        ("⊢ ?X^, ?(X ⊗ Y^), ?(Y ⊗ Y ⊗ Y ⊗ Z^), Z", PROVED),
        ("⊢ ?(X ⊗ X^), X", Found::No),
        ("⊢ ?X^, ?(!Z ⊗ ?Y^), ?(X ⊗ Y^), Y", PROVED),
        ("⊢ ?X^, ?(!(X ∨ Y) ⊗ ?Y^), ?(!Z ⊗ ?Y^), Z ∨ Z", Found::No),
        ("⊢ μL:1. ↓L", Found::No),
        // The `↑` must wait for each `↓`.
        ("⊢ ↑X^, ↓↓X", PROVED),
        ("⊢ ↑X^, ?↓(X ∨ Y)", PROVED),
        ("⊢ ↑X^, (∀Z:1. ↓X) ∨ Y", PROVED),
        // A witness that is not tried may exist, and so may a longer proof.
        ("⊢ ∃Z:1. Z", Found::GaveUp),
        ("⊢ ∃Z:1. !Y", Found::GaveUp),
        ("⊢ X^, ?(X ⊗ (X^ ⅋ X^)), ?(X ⊗ X ⊗ !Y ⊗ X^), ?(Z ⊗ Y^), X ⊗ ↓Z ⊗ Z^", Found::GaveUp),
    ];
    for (text, expected) in cases {
        assert_eq!(auto(text), expected, "{text}");
    }
}

#[test]
fn sequents_with_a_process() {
    let cases = [
        ("x = b | y = a ⊢ x : X^, y : X^, a b : X ⊗ X", PROVED),
        ("x = y | a = b ⊢ x : X^, y : X^, a b : X ⊗ X", Found::No),
        ("u = v | u = w ⊢ u : ?X^, v w : !X ⊗ !X", PROVED),
        ("!v(y).'u<y> ⊢ u : ?X^, v : !X", PROVED),
        ("'u(x).!v(y).x = y ⊢ u : ?X^, v : !X", Found::No),
        ("v(y).'u<y> ⊢ u : ↑X^, v : ↓X", PROVED),
        ("'u(x).v(y).x = y ⊢ u : ↑X^, v : ↓X", Found::No),
        ("(new k)(k().1 | u = v) ⊢ u : X^, v : X", Found::No),
        ("a(x).'d<x> + b(y).'c<y> ⊢ a b : ↓X^ & ↓Y^, c d : ↑Y ⊕ ↑X", PROVED),
        ("a(x).'c<x> + b(y).'d<y> ⊢ a b : ↓X^ & ↓Y^, c d : ↑Y ⊕ ↑X", Found::No),
        ("v(y).'u<y> ⊢ u : ↑X^, v : ↓X ∧ ↓(Y ∨ X)", PROVED),
        ("v(y).'u<y> ⊢ u : ↑X^, v : ∃Z:1. ↓Z", PROVED),
        ("v(y).y(z).'u<z> ⊢ u : ↑X^, v : μL:1. ↓L ∨ X", PROVED),
        // No channel says to which side of a `⊗` an entry of arity 0 goes.
        ("x = y ⊢ x : U^ ⅋ V^ ⅋ X^, y : X ⊗ (U ⊗ V)", PROVED),
        ("x = y ⊢ x : U^ ⅋ V^ ⅋ X^, y : X ⊗ (V ⊗ U)", PROVED),
        // With `∨`, a derivation other than the one found may build the process.
        ("u = v | a = b ⊢ u : X^, v : X", Found::No),
        ("u = v | a = b ⊢ u : X^, v : (X ∨ Y) ∨ Z", Found::GaveUp),
        ("v().1 ⊢ u : ↑X^, v : ∃Z:1. Z", Found::GaveUp),
        ("'a(x).'b(y).x = y | 'c(x).'d(y).x = y | e = f ⊢ a c e : ↑X ⊗ ↑Y ⊗ Z, b : ↑X^, d : ?Y^, f : Z^", PROVED),
    ];
    for (text, expected) in cases {
        assert_eq!(auto(text), expected, "{text}");
    }
}

#[test]
fn true_inclusions() {
    let cases = [
        // The first side of the `∧` leaves a bound on `Z` that the second contradicts.
        ("∀Z:1. ((Z ⊗ X) ∧ (X ⊗ Z)) ⊗ Z^", "(X ⊗ Y) ⊗ Y^"),
        // The witness may mention `D`, but not `E`.
        ("∀W:1. W ⊗ (∀Z:1. ↓Z ⊗ Z^)", "X ⊗ (∀D:1. (∀E:1. ↓(E ∨ D)) ⊗ D^)"),
        // The witness is plain at once, but the rest needs a later pass.
        ("∀Z:1. Z ⊗ (μL:1. μK:1. !L ∨ !!K)", "X ⊗ (μL:1. ↓L ∨ ↓↓↓L)"),
    ];
    for (below, above) in cases {
        assert_eq!(included(below, above), PROVED, "{below} ≤ {above}");
    }
    // The second factor is first met inside the first. There it fails by a loop, which refutes nothing.
    let looping = "(νL:1. (L ∧ Y) ∧ X)";
    assert_ne!(included(&format!("μK:2. {looping} ⊗ ({looping} ∧ Y)"), "X ⊗ X"), Found::No);
}

#[test]
fn typings() {
    let cases = [
        ("⊢ λx. x : A → B", Found::No),
        ("⊢ λx. x x : A → B", Found::No),
        ("⊢ y : A", Found::No),
        ("⊢ λx. (x, x) : ∀X. X → X × (A ∩ B)", Found::No),
        ("⊢ λx. x : (∀X. X → X) ∩ (A → A)", PROVED),
        ("⊢ (λx y. y) (λz. z) : ∀X. X → X", PROVED),
        ("f : (A → B) ∩ (B → C), a : A ⊢ f (f a) : C", PROVED),
        ("f : (A → B) ∩ (B → C) ∩ (C → A), a : A ⊢ f (f (f (f a))) : B", PROVED),
        ("f : (A → B) ∩ (B → C), a : A ⊢ (λg. g (g a)) f : C", PROVED),
        ("p : A ∩ B, f : B → C ⊢ (λx. f x) p : C", PROVED),
        ("i : ∀X. X → X ⊢ (λy. (y, y y)) i : (A → A) × (B → B)", PROVED),
        ("⊢ λm n. n m : (∀X. (X → X) → X → X) → (∀X. (X → X) → X → X) → ∀X. (X → X) → X → X", PROVED),
        ("l : μL. B + A × L ⊢ case l of { inl n → inl n | inr c → let h, t = c in t } : μL. B + A × L", PROVED),
        // Each of these has a derivation.
        ("f : A → B ∩ C ⊢ f : A → B", Found::GaveUp),
        ("f : A → B ⊢ f : A → ∀Y. B", Found::GaveUp),
        ("⊢ λf. f : (A → B ∩ C) → A → B", Found::GaveUp),
        // These have none, but inference cannot tell.
        ("f : (A → B) ∩ (B → C), a : A ⊢ f (f (f a)) : C", Found::GaveUp),
        ("⊢ λf a. f a : (∀X. X → X) → A → B", Found::GaveUp),
        ("a : A ⊢ inl a : μL. B + L", Found::GaveUp),
        ("k : (∀X. X → X) → A, a : A ⊢ k (λx. a) : A", Found::GaveUp),
    ];
    for (text, expected) in cases {
        assert_eq!(inferred(text), expected, "{text}");
    }
}
