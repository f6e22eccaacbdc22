//! Equality of terms up to bound names, and up to σ.

use super::*;

pub fn sigma(m: &str, n: &str) -> bool {
    let m = term(m);
    let n = term(n);
    let evidence = brute_force::evidence(store!(flatten_term(m)).unwrap(), store!(flatten_term(n)).unwrap());
    let replayed = store!(sigma_equivalent(m, n, &evidence.clone().unwrap_or_default())).map(Equation::sides);
    assert_eq!(replayed, evidence.map(|_| (m, n)).ok_or(Refusal::Evidence));
    replayed.is_ok()
}

#[test]
fn bound_names_do_not_matter() {
    for (m, n) in [
        ("λx.λy.x y z", "λy.λx.y x z"),
        ("(λx.x) x", "(λy.y) x"),
        ("λx.λx.x", "λx.λy.y"),
        ("μa[a]μb[a]x", "μb[b]μa[b]x"),
        ("λa.μa[b]a", "λx.μc[b]x"),
        ("⟨μa[b]x, μc[a]x⟩", "⟨μc[b]x, μd[a]x⟩"),
        ("⟨let x y = x in ⟨y, x⟩, x y⟩", "⟨let a b = x in ⟨b, a⟩, x y⟩"),
        ("case x of x.inl x | y.x y", "case x of z.inl z | z.x z"),
    ] {
        assert_eq!(store!(same_term(term(m), term(n))), Ok(true), "{m}");
        assert!(sigma(m, n), "{m}");
    }
}

#[test]
fn everything_else_does() {
    for (m, n) in [
        ("x", "y"),
        ("λx.x", "λy.x"),
        ("λx.λy.x", "λx.λy.y"),
        ("λx.y", "y"),
        ("f x y", "f y x"),
        ("f x", "⟨f, x⟩"),
        ("⟨x, y⟩", "⟨y, x⟩"),
        ("inl x", "inr x"),
        ("μa[a]x", "μb[a]x"),
        ("μb[a]x", "μa[a]x"),
        ("μa[b]x", "μa[c]x"),
        ("μa[a]μb[a]x", "μa[a]μb[b]x"),
        ("λa.μc[a]x", "λb.μc[b]x"),
        ("let x y = z in x", "let x y = z in y"),
        ("let x y = x in z", "let w y = w in z"),
        ("case z of x.x | y.x", "case z of x.x | x.x"),
        ("case z of x.a | y.b", "case z of x.b | y.a"),
    ] {
        assert_eq!(store!(same_term(term(m), term(n))), Ok(false), "{m}");
        assert!(!sigma(m, n), "{m}");
    }
}

#[test]
fn sigma_moves_redexes_and_reduces_none() {
    for (m, n) in [
        ("(λx.m x) n p", "(λx.m x p) n"),
        ("(λx.λy.x y) n", "λy.(λx.x y) n"),
        ("(λx.(λy.x y) b) a", "(λy.(λx.x y) a) b"),
        ("(λx.x) n x", "(λz.z x) n"),
        ("⟨f ((λx.x) n p), x⟩", "⟨f ((λx.x p) n), x⟩"),
        ("⟨(λx.λy.λz.x) n, x y z⟩", "⟨λa.λb.(λc.c) n, x y z⟩"),
    ] {
        assert!(sigma(m, n), "{m}");
    }
    for (m, n) in [
        ("(λx.m) n x", "(λx.m x) n"),
        ("(λx.λy.x) y", "λy.(λx.x) y"),
        ("(λx.(λy.y) x) z", "(λy.(λx.y) z) x"),
        ("(λx.x) n", "n"),
        ("(λx.m) n", "m"),
        ("f ((λx.x) n)", "(λx.f x) n"),
        ("(λx.μa[b]x) n", "μa[b](λx.x) n"),
        ("(λx.λy.x y) a b", "(λx.λy.x y) b a"),
    ] {
        assert!(!sigma(m, n), "{m}");
    }
}

#[test]
fn a_term_too_large_to_write_out_is_refused() {
    assert_eq!(store!(term_extent(term("λx.x y"))), Extent { size: 4, depth: 3 });
    let huge = (0..40).fold(term("x"), |m, _| store!(term(TermShape::App(m, m))));
    refused(store!(same_term(huge, huge)), Refusal::TooLarge);
    refused(store!(flatten_term(huge)), Refusal::TooLarge);
    refused(store!(translate_term(huge, &Pair { gamma: word("!"), delta: word("!") }, name('u'))), Refusal::TooLarge);
}
