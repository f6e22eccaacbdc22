//! The steps that `auto` and `infer` write out check again, with no search.

use crate::engines::search::Budget;
use crate::language::elaborate::Options;
use crate::language::report::{Outcome, Status};
use crate::testing::sequents::ENTAILMENT_ATOMS;
use crate::testing::{Fixture, for_seeds};

fn outcomes(text: &str) -> Vec<Outcome> {
    let search = Budget { search_steps: Some(20_000) };
    Fixture::with_options(Options { expand: true, search, ..Options::default() }).outcomes("a.lla", text)
}

/// Replaces each search of the items that are `ok` by its steps, and has them checked again. Says how many there are.
fn expand_and_check_again(text: &str) -> usize {
    let first = outcomes(text);
    let mut expanded = text.to_string();
    let is_ok = |outcome: &&Outcome| outcome.status() == Status::Ok;
    for (span, steps) in first.iter().filter(is_ok).flat_map(|outcome| &outcome.expansions).rev() {
        expanded.replace_range(span.range(), steps);
    }
    let second = outcomes(&expanded);
    assert_eq!(first.len(), second.len());
    for (_, again) in first.iter().zip(&second).filter(|(outcome, _)| is_ok(outcome)) {
        let item = &expanded[again.span.range()];
        assert!(is_ok(&again) && !item.contains("auto") && !item.contains("infer"), "{item}\n{:?}", again.faults);
    }
    first.iter().filter(is_ok).count()
}

#[test]
fn the_steps_and_lines_of_random_proofs_check_again() {
    let mut proved = 0;
    for_seeds(4, |generator| {
        let mut text = ENTAILMENT_ATOMS.to_string();
        for number in 0..50 {
            let [a, b] = generator.entailment(3);
            let sequent = if number % 2 == 0 { format!("u : up ({a} -o {b})") } else { format!("({a})^, {b}") };
            text += &format!("\ntheorem t{number} : |- {sequent}\nproof auto qed");
        }
        proved += expand_and_check_again(&text);
    });
    assert!(proved > 150, "only {proved} proofs");
}

#[test]
fn the_steps_of_typings_and_of_branches_check_again() {
    let text = r"atom X : 1; type A, B; type Nat = forall X. (X -> X) -> X -> X; type List = mu L. B + A * L;
        typing times : |- \m n f. m (n f) : Nat -> Nat -> Nat proof infer qed
        typing power : |- \m n. n m : Nat -> Nat -> Nat proof infer qed
        typing unused : |- (\x y. y) (\z. z) : forall X. X -> X proof infer qed
        typing tail : l : List |- case l of { inl n -> inl n | inr c -> let h, t = c in t } : List proof infer qed
        typing middle : |- mu k [k] inr (\x. mu d [k] inl x) : A + (A -> B) proof mu; inr; infer qed
        typing apply : |- \x. x x : (A -> B) /\ A -> B proof infer qed
        typing both : |- \x. x : (A -> A) /\ (B -> B) proof infer qed
        typing kept : i : forall X. X -> X |- (\y. (y, y y)) i : (A -> A) * (B -> B) proof infer qed
        theorem halves : !a(x).'w<x> | b = w |- w : ?X^, a b : !X * !X
        proof contract w as u v; tensor a { show |- u : ?X^, a : !X; auto } { show |- v : ?X^, b : !X; auto } qed";
    assert_eq!(expand_and_check_again(text), 9);
}

#[test]
fn steps_name_no_abbreviation_that_a_variable_hides() {
    let text = r"type A, B; type T = A -> A; atom X : 1; formula F = !X;
        typing found : f : T -> B |- \x. f (\z. z) : forall T. T -> B proof infer qed
        typing written : f : T -> B |- f (\z. z) : forall Y. B proof gen as T; infer qed
        theorem under : |- a b : forall Z:1. up ?X^ | exists Y:1. down Y proof forall a as F; auto qed";
    assert_eq!(expand_and_check_again(text), 3);
}
