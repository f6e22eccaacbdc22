//! Each law of `≤`, and each way to misuse it.

use super::formulas::loose;
use super::*;
use SubRule::*;

#[track_caller]
fn shows(evidence: &[SubRule], below: &str, above: &str) {
    assert_eq!(store!(subtype(evidence)).map(Inclusion::sides), Ok((formula(below), formula(above))));
}

#[track_caller]
fn fails(evidence: &[SubRule], refusal: Refusal) {
    refused(store!(subtype(evidence)), refusal);
}

#[test]
fn the_order_is_a_preorder_that_duality_reverses() {
    let serve = Serve(formula("X"));
    let same = Reflexive(formula("Y"));
    shows(&[same], "Y", "Y");
    shows(&[serve], "!X", "↓X");
    shows(&[serve, Dual(0)], "↑~X", "?~X");
    shows(&[Project(Side::Left, formula("!X ∧ Y")), serve, Transitive(0, 1)], "!X ∧ Y", "↓X");
    fails(&[serve, same, Transitive(0, 1)], Refusal::Mismatch);
    fails(&[], Refusal::Premises);
    fails(&[Dual(0)], Refusal::Premises);
    fails(&[same, Transitive(0, 2), same], Refusal::Premises);
    fails(&[Reflexive(loose(0, 1))], Refusal::Unbound);
    fails(&[Serve(loose(0, 1))], Refusal::Unbound);
}

#[test]
fn connectives_are_monotone() {
    let x = Serve(formula("X"));
    let y = Serve(formula("Y"));
    shows(&[x, y, Binary(Connective::Par, 0, 1)], "!X ⅋ !Y", "↓X ⅋ ↓Y");
    shows(&[x, Modal(Modality::Up, 0)], "↑!X", "↑↓X");
    fails(&[x, Reflexive(formula("P")), Binary(Connective::Join, 0, 1)], Refusal::Arity(1, 2));
}

#[test]
fn a_meet_is_the_greatest_lower_bound() {
    let both = formula("X ∧ Y");
    shows(&[Project(Side::Right, both), Project(Side::Left, both), Meet(0, 1)], "X ∧ Y", "Y ∧ X");
    fails(&[Project(Side::Left, formula("X ∨ Y"))], Refusal::Shape);
    fails(&[Reflexive(formula("X")), Reflexive(formula("Y")), Meet(0, 1)], Refusal::Mismatch);
}

#[test]
fn a_quantifier_keeps_its_conditions() {
    let all = formula("∀X.!X");
    let instance = Instance(all, formula("Y"));
    shows(&[instance], "∀X.!X", "!Y");
    shows(
        &[instance, Serve(formula("Y")), Transitive(0, 1), Generalise(2, formula("∀Z.↓Z"), atom('Y'))],
        "∀X.!X",
        "∀Z.↓Z",
    );
    fails(&[Instance(all, formula("P"))], Refusal::Arity(1, 2));
    fails(&[Instance(formula("∃X.!X"), formula("Y"))], Refusal::Shape);
    fails(&[Reflexive(formula("!Y")), Generalise(0, all, atom('Y'))], Refusal::Eigenvariable);
    fails(&[instance, Generalise(0, formula("∀X.!Y"), atom('Y'))], Refusal::Eigenvariable);
    fails(&[instance, Generalise(0, all, atom('Z'))], Refusal::Mismatch);
    fails(&[instance, Generalise(0, formula("∃X.!X"), atom('Y'))], Refusal::Shape);
}

#[test]
fn only_a_least_fix_point_has_induction() {
    let step = Project(Side::Left, formula("Y ∧ !Y"));
    shows(&[Fold(formula("μX.!X"))], "!μX.!X", "μX.!X");
    shows(&[Unfold(formula("νX.!X"))], "νX.!X", "!νX.!X");
    shows(&[step, Induction(0, formula("μX.X ∧ !X"))], "μX.X ∧ !X", "Y");
    fails(&[step, Induction(0, formula("νX.X ∧ !X"))], Refusal::Shape);
    fails(&[step, Induction(0, formula("μX.!X"))], Refusal::Mismatch);
    fails(&[Fold(formula("∀X.!X"))], Refusal::Shape);
    fails(&[Unfold(formula("∃X.!X"))], Refusal::Shape);
}
