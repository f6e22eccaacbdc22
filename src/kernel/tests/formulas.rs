//! Formulas, substitution and types.

use super::*;

#[test]
fn duals_follow_de_morgan() {
    for (a, dual) in [
        ("X ⊗ Y", "~X ⅋ ~Y"),
        ("X & Y", "~X ⊕ ~Y"),
        ("X ∧ Y", "~X ∨ ~Y"),
        ("!↓X", "?↑~X"),
        ("∀X.X ⊗ Y", "∃X.~X ⅋ ~Y"),
        ("μX.!(X ⊗ Y)", "νX.?(X ⅋ ~Y)"),
    ] {
        assert_eq!(formula(a).dual(), formula(dual), "{a}");
        assert_ne!(formula(a), formula(dual));
    }
    assert_eq!(store!(shape(formula("X ⅋ Y"))), Shape::Binary(Connective::Par, formula("X"), formula("Y")));
    assert_eq!(store!(shape(formula("~X"))), Shape::Atom { atom: atom('X'), dual: true });
}

#[test]
fn only_the_names_of_binders_are_ignored() {
    let same = |a, b| store!(same(formula(a), formula(b)));
    assert!(same("!(∀X.∃Y.X ⊗ Y) ⅋ μX.!X", "!(∀Y.∃X.Y ⊗ X) ⅋ μZ.!Z"));
    for (a, b) in
        [("∀X.∀Y.X", "∀X.∀Y.Y"), ("∀X.Y", "∀Y.Y"), ("∀X.Y", "∀P.Y"), ("∀X.X", "∃X.X"), ("X", "~X"), ("X", "Y")]
    {
        assert!(!same(a, b), "{a} and {b}");
    }
}

#[test]
fn arities_add_up_and_never_wrap() {
    for (a, arity) in [("O", 0), ("P ⊗ X ⅋ Q", 5), ("P & X", 3), ("P ∧ Q", 2), ("!P", 1), ("∀X.P", 2), ("μP.X ⊗ !P", 2)]
    {
        assert_eq!(store!(arity(formula(a))), arity, "{a}");
    }
    refused(try_formula("X ∧ P"), Refusal::Arity(1, 2));
    refused(try_formula("P ∨ X"), Refusal::Arity(2, 1));
    refused(try_formula("μP.!P"), Refusal::Arity(2, 1));
    refused(try_formula("νX.X ⊗ X"), Refusal::Arity(1, 2));
    let wide = store!(atom(Atom { name: name('W'), arity: u32::MAX })).unwrap();
    refused(store!(binary(Connective::Tensor, wide, formula("X"))), Refusal::ArityOverflow);
}

#[test]
fn the_variable_of_a_fix_point_is_positive() {
    for a in
        ["μX.~X", "νX.~X", "μX.∀Y.!(Y ⊗ ~X)", "∀Y.μX.!(Y ⊗ ~X)", "μX.νY.!(Y ⅋ ~X)", "μY.!((∀Z.Z ⊗ Y) ⊗ νX.!(~X ⊗ Y))"]
    {
        refused(try_formula(a), Refusal::Positivity(name('X')));
    }
    for a in ["μX.~~X", "μX.∀X.~X", "∀Y.μX.!(~Y ⊗ X)", "μX.!((∀Y.~Y ⊗ X) ⊗ X)", "∀X.!((μY.!(Y ⊗ X)) ⊗ ~X)"]
    {
        assert_eq!(try_formula(a).err(), None, "{a}");
    }
}

pub fn loose(index: u32, arity: u32) -> Formula {
    store!(formula(Shape::Bound { index, arity, dual: false })).unwrap()
}

#[test]
fn a_bound_variable_has_the_arity_of_its_binder() {
    let forall = |x, body| store!(formula(Shape::Binder(Binder::Forall, atom(x), body)));
    refused(forall('X', loose(0, 2)), Refusal::Arity(1, 2));
    let open = forall('P', loose(1, 2)).unwrap();
    assert_eq!(store!(loose(open)), 1);
    refused(forall('X', open), Refusal::Arity(1, 2));
    refused(store!(open(open, formula("P"))), Refusal::Unbound);
    refused(store!(formula(Shape::Bound { index: u32::MAX, arity: 1, dual: false })), Refusal::TooDeep);
}

#[test]
fn opening_neither_captures_nor_misses_a_variable() {
    for (general, witness, instance) in [
        ("∀X.∃Y.X ⊗ Y", "Y", "∃Z.Y ⊗ Z"),
        ("∀X.X ⊗ ∀X.X", "!Y", "!Y ⊗ ∀X.X"),
        ("∃X.~X ⅋ ∀Y.∀Z.Y ⊗ X", "∀Z.!Z", "(∃Z.?~Z) ⅋ ∀Y.∀Z.Y ⊗ ∀Z.!Z"),
        ("∀X.(X & ?X) ⊕ (X ∧ ↑X) ⊗ (X ∨ μY.↓(X ⅋ Y))", "Z", "(Z & ?Z) ⊕ (Z ∧ ↑Z) ⊗ (Z ∨ μY.↓(Z ⅋ Y))"),
        ("νX.!X", "Y", "!Y"),
    ] {
        assert!(
            store!(same(store!(open(formula(general), formula(witness))).unwrap(), formula(instance))),
            "{general}"
        );
    }
    assert_eq!(store!(unfold(formula("μX.!X"))), Ok(formula("!μX.!X")));
    assert_eq!(store!(unfold(formula("νX.!X"))), Ok(formula("!νX.!X")));
    refused(store!(unfold(formula("∀X.!X"))), Refusal::Shape);
    refused(store!(open(formula("X"), formula("X"))), Refusal::Shape);
    refused(store!(open(formula("∀X.Y"), formula("P"))), Refusal::Arity(1, 2));
    refused(store!(open(formula("∀X.∀Y.X"), loose(0, 1))), Refusal::Unbound);
}

#[test]
fn the_three_hundredth_bound_variable_is_like_the_first() {
    let nest = |body| (0..299).fold(body, |a, _| store!(formula(Shape::Binder(Binder::Forall, atom('Y'), a))).unwrap());
    let general = store!(formula(Shape::Binder(Binder::Forall, atom('X'), nest(loose(299, 1))))).unwrap();
    assert_eq!(store!(open(general, formula("Z"))), Ok(nest(formula("Z"))));
}

#[test]
fn substitution_is_simultaneous() {
    let substitute = |a, pairs: &[(char, Formula)]| {
        store!(substitute(formula(a), &pairs.iter().map(|&(x, b)| (atom(x), b)).collect()))
    };
    let swap = [('X', formula("Y")), ('Y', formula("!X"))];
    assert_eq!(substitute("~X ⊗ Y ⊗ Z ⊗ ∀X.X ⊗ ~Y", &swap).map(|a| store!(nameless(a))), {
        Ok(store!(nameless(formula("~Y ⊗ !X ⊗ Z ⊗ ∀W.W ⊗ ?~X"))))
    });
    assert_eq!(substitute("!X", &[]), Ok(formula("!X")));
    refused(substitute("!X", &[('X', formula("P"))]), Refusal::Arity(1, 2));
    refused(substitute("∀Y.X", &[('X', loose(0, 1))]), Refusal::Unbound);
}

#[test]
fn the_filter_of_atoms_never_decides_an_occurrence() {
    let twin = Atom { name: Name::written('X' as u32 + 64), arity: 1 };
    let a = formula("∀Z.!(X ⊗ Z) ⅋ ~Y ⊗ X");
    let occurs = |atom| store!(occurs(atom, [formula("O"), a]));
    assert!(occurs(atom('X')) && occurs(atom('Y')));
    assert!(!occurs(twin) && !occurs(atom('Z')) && !occurs(Atom { arity: 2, ..atom('X') }));
    assert!(store!(occurs(atom('X'), [formula("X ⊗ X")])));
    assert!(store!(may_contain(a, twin)) && !store!(may_contain(a, atom('Z'))));
}

#[test]
fn sharing_does_not_hide_size() {
    assert_eq!(store!(formula_extent(formula("!X ⊗ Y"))), Extent { size: 4, depth: 3 });
    let double = |a| store!(binary(Connective::Tensor, a, a));
    let largest = (0..23).fold(formula("O"), |a, _| double(a).unwrap());
    refused(double(largest), Refusal::TooLarge);
}

#[test]
fn a_type_is_its_translation_by_two_bangs() {
    let p = ty("P");
    let q = ty("Q");
    for (text, stored, shape) in [
        ("P", "P", TypeShape::Variable(name('P'))),
        ("P → Q", "?~P ⅋ !Q", TypeShape::Arrow(p, q)),
        ("P × Q", "!P ⊗ !Q", TypeShape::Product(p, q)),
        ("P + Q", "↑!P ⊕ ↑!Q", TypeShape::Sum(p, q)),
        ("P ∩ Q", "P ∧ Q", TypeShape::Meet(p, q)),
        ("∀P.P", "∀P.P", TypeShape::Forall(name('P'), loose(0, 2))),
        ("μP.Q", "μP.Q", TypeShape::Mu(name('P'), q)),
    ] {
        assert_eq!((ty(text), store!(type_shape(ty(text)))), (formula(stored), Ok(shape)));
    }
    assert_eq!(store!(type_shape(loose(3, 2))), Ok(TypeShape::Bound(3)));
    for other in ["X", "~P", "!P ⅋ !Q", "?~P ⅋ ↓Q", "!P ⊕ !Q", "P ∨ Q", "∀X.P", "∃P.P", "νP.P"] {
        refused(store!(type_shape(formula(other))), Refusal::Shape);
    }
}
