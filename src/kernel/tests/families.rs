//! Atoms with a parameter, and contexts where a formula is wanted.

use super::formulas::loose;
use super::lla::{self, ax};
use super::translations::pair;
use super::*;
use Refusal::{Arity, Positivity, Unbound};

fn substitute(a: &str, atoms: &[(char, &str)]) -> Checked<Formula> {
    store!(substitute(formula(a), &atoms.iter().map(|&(letter, b)| (atom(letter), formula(b))).collect()))
}

#[test]
fn a_family_has_its_own_arity_and_its_dual_the_same_argument() {
    assert_eq!([formula("F[P]"), formula("P[X]")].map(|a| store!(arity(a))), [1, 2]);
    let dual = Shape::Family { family: atom('F'), argument: formula("X"), dual: true };
    assert_eq!(store!(shape(formula("~F[X]"))), dual);
    assert_eq!(store!(formula(dual)), Ok(formula("F[X]").dual()));
    assert_eq!(formula("∀X.F[X]").dual(), formula("∃X.~F[X]"));
    assert!(store!(same(formula("F[∀X.X]"), formula("F[∀Y.Y]"))));
    for other in ["F[~X]", "~F[X]", "G[X]", "F[Y]", "F"] {
        assert!(!store!(same(formula("F[X]"), formula(other))), "{other}");
    }
}

#[test]
fn a_fix_point_does_not_reach_into_an_argument() {
    for a in ["μX.F[X]", "νX.F[X]", "μX.!∀Y.F[Y ∧ X]", "μX.F[μY.X]", "μX.F[∀Y.G[X]]", "μX.~F[~X]", "F[νX.G[X]]"]
    {
        refused(try_formula(a), Positivity(name('X')));
    }
    for a in ["μX.X ∧ F[Y]", "∀Y.μX.F[Y] ∧ X", "∀Y.F[μX.X ∧ Y]", "∀Y.F[νX.X ∧ Y]", "μX.∀Y.F[~Y] ∧ X"]
    {
        assert!(try_formula(a).is_ok(), "{a}");
    }
}

#[test]
fn an_argument_is_free_and_its_family_is_not() {
    let occurs = |letter, a| store!(occurs(atom(letter), [formula(a)]));
    assert!(occurs('X', "!F[X]") && !occurs('X', "∀X.F[X]") && !occurs('F', "F[X]"));
    assert_eq!(store!(open(formula("∀X.~F[~X] ⊗ X"), formula("!Y"))), Ok(formula("~F[?~Y] ⊗ !Y")));
    refused(store!(open(formula("F[X]"), formula("Y"))), Refusal::Shape);
    refused(store!(open(formula("∀X.F[X]"), loose(0, 1))), Unbound);
}

#[test]
fn a_function_is_applied_to_each_argument() {
    for (a, function, result) in [
        ("F[Y]", "∀X.!~X", "!~Y"),
        ("~F[Y]", "∀X.!~X", "?Y"),
        ("F[F[Y]]", "∀X.!~X", "!?Y"),
        ("G[F[Y]]", "∀X.Z", "G[Z]"),
        ("F[Y]", "∀X.!F[X]", "!F[Y]"),
        ("∀Y.F[Y]", "∀X.X ∧ Y", "∀Z.Z ∧ Y"),
        ("∀Y.F[Y]", "∀X.∃Z.X ∧ Z", "∀Y.∃Z.Y ∧ Z"),
        ("∀Y.∀W.F[~Y ∧ ∀V.V ∧ W]", "∀X.∃Z.∃U.X", "∀Y.∀W.∃Z.∃U.~Y ∧ ∀V.V ∧ W"),
        ("∀Y.F[Y]", "∀X.νZ.Z ∧ ~X", "∀Y.νZ.Z ∧ ~Y"),
        ("∀P.F[P]", "∀Q.∀Z.!Q", "∀P.∀Z.!P"),
    ] {
        let found = substitute(a, &[('F', function)]).unwrap();
        assert!(store!(same(found, formula(result))), "{a} with {function}");
    }
    assert_eq!(substitute("F[X]", &[('F', "∀Y.X ∧ Y"), ('X', "Z")]), Ok(formula("X ∧ Z")));
    assert_eq!(substitute("F[X] ⊗ F", &[('F', "∀Y.!Y")]), Ok(formula("!X ⊗ ∀Y.!Y")));
}

#[test]
fn only_a_closed_function_of_the_right_arities_is_put_for_a_family() {
    for function in ["Y", "∃X.X", "μX.X"] {
        refused(substitute("F[Y]", &[('F', function)]), Refusal::Shape);
    }
    refused(substitute("F[Y]", &[('F', "∀X.X ⊗ X")]), Arity(1, 2));
    refused(substitute("F[P]", &[('F', "∀X.X")]), Arity(1, 2));
    let open = store!(formula(Shape::Binder(Binder::Forall, atom('X'), loose(1, 1)))).unwrap();
    refused(store!(substitute(formula("∀Y.F[Y]"), &FxHashMap::from_iter([(atom('F'), open)]))), Unbound);
}

#[test]
fn a_shift_moves_only_the_loose_indices() {
    let bind = |body| store!(formula(Shape::Binder(Binder::Forall, atom('X'), body))).unwrap();
    let both = |index| bind(store!(binary(Connective::Tensor, loose(0, 1), loose(index, 1).dual())).unwrap());
    assert_eq!([0, 2].map(|binders| store!(shift(both(1), binders))), [Ok(both(1)), Ok(both(3))]);
    refused(store!(shift(loose(2, 1), u32::MAX)), Refusal::TooDeep);
}

#[test]
fn a_family_of_types_is_a_type_and_translates_to_a_family() {
    assert_eq!(store!(type_shape(ty("T[A]"))), Ok(TypeShape::Family(name('T'), ty("A"))));
    for other in ["~P[Q]", "F[Q]", "P[X]"] {
        refused(store!(require_type(formula(other))), Refusal::Shape);
    }
    let translate = |scheme| store!(translate_type(ty("P[Q → Q]"), &scheme, &mut FxHashMap::default()));
    assert_eq!(translate(Scheme::Modal(pair("!?,?"))), Ok(formula("P[?!~Q ⅋ ?Q]")));
    refused(translate(Scheme::Simple(Vec::new())), Refusal::Shape);
}

#[test]
fn a_context_never_passes_for_a_formula() {
    let gamma = context("?Γ");
    let around = |shape| store!(formula(shape)).unwrap();
    let why_not = around(Shape::Modal(Modality::WhyNot, gamma));
    let bound = around(Shape::Binder(Binder::Forall, atom('X'), gamma));
    let argument = around(Shape::Family { family: atom('O'), argument: gamma, dual: false });
    for forged in [gamma, gamma.dual(), bound, argument] {
        refused(lla::apply(Rule::Axiom { left: [].into(), right: [].into(), formula: forged }, []), Unbound);
        refused(store!(open(formula("∀O.O"), forged)), Unbound);
        refused(store!(substitute(formula("O"), &FxHashMap::from_iter([(atom('O'), forged)]))), Unbound);
        refused(store!(subtype(&[SubRule::Reflexive(forged)])), Unbound);
        refused(store!(apply_lm(&LmRule::Var { name: name('Γ'), ty: forged }, [])), Unbound);
    }
    refused(lla::apply(Rule::Weaken { channel: name('u'), formula: why_not }, [ax("a", "b", "X")]), Unbound);
    assert_eq!(store!(as_context(gamma.dual())), store!(as_context(gamma)));
}
