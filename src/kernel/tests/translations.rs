//! Valid pairs, the definition of the translations, and their certification.

use super::congruence::{assert_congruent, evidence_for};
use super::lla::{ax, protocol, weaken};
use super::lm::{abs, apply, conclude, mu, var};
use super::*;

pub fn pair(text: &str) -> Pair {
    let (gamma, delta) = text.split_once(',').unwrap();
    Pair { gamma: word(gamma), delta: word(delta) }
}

fn modal(text: &str) -> Scheme {
    Scheme::Modal(pair(text))
}

#[test]
fn validity_names_the_first_condition_that_fails() {
    use Invalid::*;
    assert_eq!(dual_word(&word("!?↓↑")), word("?!↑↓"));
    for (text, intuitionistic) in [
        (",!", Err(EmptyWord)),
        ("!,", Err(EmptyWord)),
        ("!,?", Err(NoSuffix)),
        ("!?,!", Err(NoSuffix)),
        ("?,?", Err(GammaStart)),
        ("!,↓?!", Err(WhyNotInside)),
        ("!?↓,↓", Err(WhyNotInside)),
        ("!↑?,↑?", Err(WhyNotInside)),
        ("!,↓↑!", Err(UpInside)),
        ("!↓↑,↓↑", Err(UpInside)),
        ("!↑!,!", Err(UpInside)),
        ("!,!", Ok(())),
        ("!↓,↓", Ok(())),
        ("!,↑!", Ok(())),
    ] {
        assert_eq!(pair(text).validity(Logic::Intuitionistic), intuitionistic, "{text}");
        assert_eq!(pair(text).validity(Logic::Classical), intuitionistic.and(Err(DeltaStart)), "{text}");
    }
    for text in ["!?,?", "!,?!", "!,?↑↓!"] {
        assert_eq!(pair(text).validity(Logic::Classical), Ok(()), "{text}");
    }
}

#[test]
fn terms_translate_as_in_the_tables() {
    for (words, m, p) in [
        ("!,!", "x", "u=x"),
        ("!?,?", "x", "'x<u>"),
        ("!,?!", "x", "'u<x>"),
        ("!,?!", "λx.x", "'u(y).!y(xv).'v<x>"),
        ("!↓,↓", "λu.λx.u", "u(yv).v(xw).'y<w>"),
        ("!,!", "f x", "'f<xu>"),
        ("!,!", "(λx.x) x", "νv.(!v(yw).w=y | 'v<xu>)"),
        ("!↓,↓", "f x", "νvz.('f<v> | !z(w).'x<w> | 'v<zu>)"),
        ("!,?!", "f x", "νz.(!z(y).νv.('v<f> | !v(w).'w<yu>) | 'z<x>)"),
        ("!?,?", "μa[b]x", "'x<b>"),
        ("!?,?", "μx[x]λy.μb[x]x", "'u(yv).'x<u>"),
        ("!?,?", "⟨μa[a]x, μb[a]y⟩", "'u(cd).(!c(v).'x<v> | !d(w).'y<a>)"),
        ("!,?!", "⟨x, y⟩", "νz.('z<x> | !z(a).νw.('w<y> | !w(b).'u(v).!v<ab>))"),
        ("!?,?", "let x y = x in y", "νv.('x<v> | !v(ab).'b<u>)"),
        ("!?,?", "inl x", "'u(ab).'a(c).!c(v).'x<v>"),
        ("!,?!", "inr x", "νz.('z<x> | !z(y).'u(v).!v(ab).'b<y>)"),
        ("!,!", "case s of x.x | y.x", "'s(ab).(a(y).u=y + b(y).u=x)"),
    ] {
        assert_congruent(store!(translate_term(term(m), &pair(words), name('u'))).unwrap(), p);
    }
    refused(store!(translate_term(term("x"), &pair("!,?"), name('u'))), Refusal::Modal(Invalid::NoSuffix));
}

#[test]
fn long_words_count_towards_the_size_of_a_translation() {
    let translate = |gamma, delta| {
        let pair = Pair { gamma: vec![Modality::Bang; gamma], delta: vec![Modality::Bang; delta] };
        let m = (0..127).fold(term("x"), |m, _| store!(term(TermShape::Mu(name('a'), name('a'), m))));
        store!(translate_term(m, &pair, name('u'))).err()
    };
    assert_eq!(translate(1 << 16, 1 << 16), None);
    assert_eq!(translate((1 << 16) + 1, 1 << 16), Some(Refusal::TooLarge));
}

#[test]
fn types_translate_as_in_the_paper() {
    let translate = |a, scheme| store!(translate_type(ty(a), &scheme, &mut FxHashMap::default()));
    let expected = formula("∀P.~!?(P ∧ Q) ⅋ ?μQ.↑!?P ⊕ ↑!?(!?Q ⊗ !?P)");
    assert_eq!(translate("∀P.(P ∩ Q) → μQ.P + (Q × P)", modal("!?,?")), Ok(expected));
    assert_eq!(translate("(X → Y) → Y", Scheme::Simple(Vec::new())), Ok(formula("~!(?~X ⅋ Y) ⅋ Y")));
    for other in ["∀X.X", "X → X × X"] {
        refused(translate(other, Scheme::Simple(Vec::new())), Refusal::Shape);
    }
}

#[test]
fn a_sequent_is_translated_by_a_pair_valid_for_its_logic() {
    let typing = conclude(mu('a', "P", 'b', var('x', "Q")), "x:Q ⊢ μa[b]x : P ; b:Q").unwrap();
    let translate = |scheme, result| store!(translate(typing, &scheme, &names(result)));
    let judgement = translate(modal("!?,?"), "u").unwrap();
    assert_eq!(judgement.entries, entries("x:?!~Q, u:?P, b:?Q"));
    assert_congruent(judgement.process, "'x<b>");
    refused(translate(modal("!,!"), "u"), Refusal::Modal(Invalid::DeltaStart));
    refused(translate(modal("!?,?"), "uv"), Refusal::Shape);
    let weakened = conclude(Ok(var('x', "X")), "x:X ⊢ x : X ; a:X").unwrap();
    refused(store!(translate(weakened, &Scheme::Simple(Vec::new()), &names("u"))), Refusal::Shape);
}

#[test]
fn the_simple_translation_checks_the_types_that_it_is_given() {
    let applied = apply(LmRule::App, [var('f', "(X → X) → X → Y"), abs('f', "X", var('f', "X")).unwrap()]).unwrap();
    let twice = apply(LmRule::App, [applied, var('x', "X")]).unwrap();
    let m = abs('x', "X", twice);
    let typing = conclude(m, "f:(X → X) → X → Y ⊢ λx.f (λx.x) x : X → Y").unwrap();
    let translate = |arguments: &[&str], result| {
        store!(translate(typing, &Scheme::Simple(arguments.iter().map(|a| ty(a)).collect()), &names(result)))
    };
    let judgement = translate(&["X", "X → X"], "yz").unwrap();
    assert_eq!(judgement.entries, entries("f:?~(~!(?~X ⅋ X) ⅋ ?~X ⅋ Y), yz:?~X ⅋ Y"));
    assert_congruent(judgement.process, "νab.('f<baz> | !b(cd).'c<d> | !a(e).'y<e>)");
    refused(translate(&["Y", "X → X"], "yz"), Refusal::Mismatch);
    refused(translate(&["X"], "yz"), Refusal::Premises);
    refused(translate(&["X", "X → X"], ""), Refusal::Shape);
    let classical = conclude(mu('a', "X", 'a', var('x', "X")), "x:X ⊢ μa[a]x : X").unwrap();
    refused(store!(translate(classical, &Scheme::Simple(Vec::new()), &names("u"))), Refusal::Shape);
}

#[test]
fn a_lemma_certifies_only_its_own_typing() {
    let typing = conclude(Ok(var('x', "P")), "x:P, y:P ⊢ x : P").unwrap();
    let certify = |scheme, theorem: Derived, sequent| {
        let evidence = evidence_for(theorem.process(), theorem.process()).unwrap();
        let lemma = store!(conclude(theorem, entries(sequent))).unwrap();
        let translation = store!(certify(typing, Scheme::clone(&scheme), lemma, &evidence))?;
        assert_eq!(translation.parts(), (typing, &scheme, lemma));
        Ok(())
    };
    let variable = |used, unused, a| weaken(unused, "?~P", ax(used, "u", a)).unwrap();
    let stated = "x:?~P, y:?~P, u:!P";
    assert_eq!(certify(modal("!,!"), variable("x", 'y', "!P"), stated), Ok(()));
    // The translation of `y` has the same sequent.
    refused(certify(modal("!,!"), variable("y", 'x', "!P"), stated), Refusal::Evidence);
    refused(certify(modal("!,!"), variable("x", 'y', "!Q"), "x:?~Q, y:?~P, u:!Q"), Refusal::Mismatch);
    refused(certify(modal("!,!"), variable("x", 'z', "!P"), "x:?~P, z:?~P, u:!P"), Refusal::Mismatch);
    refused(certify(modal("!,!"), ax("x", "u", "!P"), "x:?~P, u:!P"), Refusal::Mismatch);
    let longer = weaken('z', "?P", variable("x", 'y', "!P")).unwrap();
    refused(certify(modal("!,!"), longer, "x:?~P, y:?~P, u:!P, z:?P"), Refusal::Mismatch);
    let sent = || protocol("↑", 'u', 'u', variable("x", 'y', "!P")).unwrap();
    assert_eq!(certify(modal("!,↑!"), sent(), "x:?~P, y:?~P, u:↑!P"), Ok(()));
    refused(certify(modal("!,?!"), sent(), "x:?~P, y:?~P, u:↑!P"), Refusal::Mismatch);
}
