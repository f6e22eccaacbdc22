//! Statements, equations and translations that their evidence does not show.

use super::format::ResultTag;
use super::script::{Script, word};
use super::{listing, seal, verdict, written};
use crate::calculus::Certified;
use crate::kernel::{Arrangement, Evidence, Fold, LmJudgement, Pair, Scheme};

#[test]
fn a_lemma_states_exactly_what_was_derived() {
    let mut script = Script::new("");
    let derivation = script.lla("ax, a b, c d, W");
    for (statement, expected) in [
        ("c d : W, a b : W^", "ok"),
        ("c d : W", "lemma: Mismatch"),
        ("c d : W^, a b : W", "lemma: Mismatch"),
        ("c e : W, a b : W^", "lemma: Mismatch"),
        ("d c : W, a b : W^", "lemma: NoEntry"),
        ("c d : W, a b : W^, c d : W", "lemma: NoEntry"),
    ] {
        let entries = script.entries(statement);
        let file = written(&script.fixture, |writer| writer.prove(&derivation, &entries));
        assert_eq!(verdict(&file), expected, "{statement}");
    }
}

#[test]
fn a_typing_states_what_was_derived() {
    let mut script = Script::new("");
    let derivation = script.lm("var, x, A; mu, j, B, k");
    for (gamma, term, ty, delta, expected) in [
        ("x : type A, y : type B", "μi[k] x", "B", "k : type A", "ok"),
        ("x : type A", "μk[k] x", "B", "k : type A", "typing: Mismatch"),
        ("x : type A", "μj[k] x", "A", "k : type A", "typing: Mismatch"),
        ("x : type B", "μj[k] x", "B", "k : type A", "typing: Mismatch"),
        ("x : type A", "μj[k] x", "B", "", "typing: Unbound"),
        ("x : type A, k : type A", "μj[k] x", "B", "", "typing: Unbound"),
        ("x : type A, k : type A", "μj[k] x", "B", "k : type A", "typing: Clash"),
        ("x : type A, y : X", "μj[k] x", "B", "k : type A", "typing: Shape"),
    ] {
        let [hypotheses, continuations] = [gamma, delta]
            .map(|text| script.entries(text).iter().map(|entry| (entry.channels[0], entry.formula)).collect());
        let statement = LmJudgement { hypotheses, term: script.term(term), ty: script.ty(ty), continuations };
        let file = written(&script.fixture, |writer| writer.prove_lm(&derivation, &statement));
        assert_eq!(verdict(&file), expected, "{gamma} ⊢ {term} : {ty} | {delta}");
    }
}

fn congruence(script: &mut Script, [p, q]: [&str; 2], left: Arrangement) -> String {
    let fields = (script.process(p), script.process(q), Evidence { left, right: Arrangement::default() });
    verdict(&written(&script.fixture, |writer| writer.record(ResultTag::Congruent as u8, &fields)))
}

#[test]
fn a_wrong_bijection_of_names() {
    let mut script = Script::new("");
    let sides = ["(νx y)x().y().1", "(νx y)y().x().1"];
    let ranked = |ranks: &[u32]| Arrangement { folds: Vec::new(), ranks: ranks.into() };
    assert_eq!(congruence(&mut script, sides, ranked(&[1, 0])), "ok");
    assert_eq!(congruence(&mut script, sides, ranked(&[0, 1])), "congruent: Evidence");
    // Equal ranks do not merge two names.
    for ranks in [[0, 0], [0, 1], [1, 0], [7, 7]] {
        let verdict = congruence(&mut script, ["(νx y)x().y().1", "(νx)x().x().1"], ranked(&ranks));
        assert_eq!(verdict, "congruent: Evidence");
    }
}

#[test]
fn a_fold_that_captures() {
    let mut script = Script::new("");
    for (sides, part, server, expected) in [
        (["u(x).('x().1 | !u(y).'y().1)", "!u(x).'x().1"], 3, 1, "ok"),
        // The server speaks of the outer prefix's own object.
        (["u(x).('x().1 | !u(y).'x().1)", "!u(x).'x().1"], 3, 1, "congruent: Evidence"),
        (["u(u).('u().1 | !u(y).'y().1)", "!u(x).'x().1"], 3, 1, "congruent: Evidence"),
        (["u().(νz)('z().1 | !u().'z().1)", "!u().(νz)'z().1"], 3, 1, "congruent: Evidence"),
        (["u().('a().1 | u().'a().1)", "!u().'a().1"], 3, 1, "congruent: Evidence"),
        (["!u().('a().1 | !u().'a().1)", "!u().'a().1"], 3, 1, "congruent: Evidence"),
        (["u(x).('x().1 | !u(y).'y().1)", "!u(x).'x().1"], 3, 2, "congruent: Evidence"),
        (["u(x).('x().1 | !u(y).'y().1)", "!u(x).'x().1"], 9, 1, "congruent: Evidence"),
    ] {
        let left = Arrangement { folds: vec![Fold { part, server, ranks: Vec::new() }], ranks: Vec::new() };
        assert_eq!(congruence(&mut script, sides, left), expected, "{sides:?}");
    }
}

#[test]
fn terms_that_sigma_does_not_relate() {
    let mut script = Script::new("");
    for (m, n, expected) in [
        ("(λx. f x) a b", "(λx. f x b) a", "ok"),
        ("(λx. f x) a x", "(λx. f x x) a", "sigma: Evidence"),
        ("(λx. x) a", "a", "sigma: Evidence"),
    ] {
        let fields = (script.term(m), script.term(n), Evidence::default());
        let file = written(&script.fixture, |writer| writer.record(ResultTag::Sigma as u8, &fields));
        assert_eq!(verdict(&file), expected, "{m}");
    }
}

#[test]
fn a_translation_of_something_else() {
    let mut script = Script::new(
        "typing first : ⊢ λx y. x : A → A → A proof abs; abs; var qed
         typing second : ⊢ λx y. y : A → A → A proof abs; abs; var qed
         typing other : ⊢ λx y. x : B → B → B proof abs; abs; var qed
         typing control : ⊢ μk[k] λx y. x : A → A → A proof mu; abs; abs; var qed
         typing call : f : A → B, x : A ⊢ f x : B proof app A { var } { var } qed
         translate first by (!, !) as eagerly; translate first by simple as simply; translate call by simple as called;",
    );
    let pair = |gamma, delta| Scheme::Modal(Pair { gamma: word(gamma), delta: word(delta) });
    let [a, b] = ["A", "B"].map(|text| Scheme::Simple(vec![script.ty(text)]));
    for (typing, scheme, proof, expected) in [
        ("first", pair("!", "!"), "eagerly", "ok"),
        ("second", pair("!", "!"), "eagerly", "modal translation: Evidence"),
        ("other", pair("!", "!"), "eagerly", "modal translation: Mismatch"),
        ("first", pair("!", "?!"), "eagerly", "modal translation: Mismatch"),
        ("first", pair("↓", "↓"), "eagerly", "modal translation: Modal(GammaStart)"),
        ("first", pair("!", ""), "eagerly", "modal translation: Modal(EmptyWord)"),
        ("control", pair("!", "!"), "eagerly", "modal translation: Modal(DeltaStart)"),
        ("second", Scheme::Simple(Vec::new()), "simply", "simple translation: Evidence"),
        ("control", Scheme::Simple(Vec::new()), "simply", "simple translation: Shape"),
        ("call", a, "called", "ok"),
        ("call", b, "called", "simple translation: Mismatch"),
        ("call", Scheme::Simple(Vec::new()), "called", "simple translation: Premises"),
    ] {
        let Certified::Translation(_, evidence) = script.result(proof) else { panic!("{proof} is no translation") };
        let parts = (script.typing(typing), &scheme, script.lemma(proof));
        let file = written(&script.fixture, |writer| writer.translation(None, parts, &evidence));
        assert_eq!(verdict(&file), expected, "{typing} by {scheme:?}");
    }
}

#[test]
fn names_and_atoms_of_one_text_print_apart() {
    let names = [2, 1, b'x', 3, 1, 2, 1, b'X', 3, 3];
    let formulas = [0x10, 2, 1, 0x10, 3, 1, 0x10, 2, 0, 0x12, 0, 2, 4, 0x13, 1, 6, 0x12, 0, 0, 4, 0x12, 3, 10, 8];
    let weakened = [0x13, 1, 12, 2, 1, b'u', 0x40, 1, 0, 1, 1, 0, 0, 0x45, 4, 14, 1, 0];
    let theorem = [4, 3, 1, 0, 1, 1, 1, 0, 1, 4, 14, 0x80, 1, b't', 0];
    assert_eq!(
        listing(&seal(1, &[&names[..], &formulas, &weakened, &theorem].concat())),
        ["theorem t : x = x1 ⊢ x : X^⊥, x1 : X, u : ?(X ⊗ X1 ⊕ ?(X2 ⊗ X1))\n  atom X1 : 0;\n  atom X, X2 : 1;"]
    );
}
