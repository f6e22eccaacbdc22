//! Unknown processes and terms: how they are made, compared and filled.

use super::congruence::{all_congruent, assert_congruent, none_congruent};
use super::terms::sigma;
use super::translations::pair;
use super::*;
use Refusal::{Arity, Mismatch};

fn unknown_of(text: &str) -> Unknown {
    store!(as_unknown_term(term(text))).unwrap().0
}

/// Each filling is `(letter, parameters, process)`. The letters of `renamed` go in pairs.
fn fill(p: &str, renamed: &str, fillings: &[(char, &str, &str)]) -> Checked<Process> {
    let pairs: Vec<_> = names(renamed).chunks(2).map(|pair| (pair[0], pair[1])).collect();
    let filling = |&(letter, xs, q): &(char, &str, &str)| (unknown(letter, xs.len()), (names(xs), process(q)));
    store!(fill(process(p), &pairs, &fillings.iter().map(filling).collect()))
}

#[test]
fn an_unknown_is_its_signature() {
    assert!(!store!(has_unknowns()));
    assert_eq!(unknown('P', 1), unknown('P', 1));
    assert!(store!(has_unknowns()));
    assert!(unknown('P', 1) != unknown('Q', 1) && unknown('P', 1) != unknown('P', 2));
    assert_ne!(unknown_of("M[x]"), unknown_of("M[|x]"));
}

#[test]
fn an_unknown_takes_as_many_names_as_its_signature() {
    let [p, m] = [unknown('P', 2), unknown_of("M[xy|a]")];
    refused(store!(unknown_process(p, &names("x"))), Arity(2, 1));
    refused(store!(unknown_term(m, &names("xy"))), Arity(3, 2));
    refused(store!(unknown_process(m, &names("xya"))), Refusal::Shape);
    refused(store!(unknown_term(p, &names("xy"))), Refusal::Shape);
    let translation = |term| store!(unknown(Signature::Translation { term, pair: pair("!,!") }));
    refused(translation(p), Refusal::Shape);
    refused(translation(translation(m).unwrap()), Refusal::Shape);
    refused(store!(unknown_process(translation(m).unwrap(), &names("xya"))), Arity(4, 3));
    assert!(store!(unknown_process(translation(m).unwrap(), &names("xyau"))).is_ok());
}

#[test]
fn an_unknown_is_no_summand() {
    refused(store!(choice(&[process("P[]"), process("a().1")])), Refusal::Shape);
    refused(store!(choice(&[process("{xy}P[x]"), process("a().1")])), Refusal::Shape);
}

#[test]
fn a_term_with_other_variables_than_its_signature_is_no_unknown() {
    let m = unknown_of("M[x|a]");
    let variables = vec![(Sort::Lambda, name('y')), (Sort::Mu, name('b'))];
    assert_eq!(store!(as_unknown_term(term("M[y|b]"))), Some((m, variables)));
    let given = |inner, sort| store!(term(TermShape::Given(inner, sort, name('x'))));
    let bare = store!(term(TermShape::Unknown(m)));
    let of_a_process = store!(term(TermShape::Unknown(unknown('P', 0))));
    let wrong_sorts = given(given(bare, Sort::Mu), Sort::Lambda);
    for forged in [bare, wrong_sorts, of_a_process, given(term("M[x|a]"), Sort::Mu), given(term("y"), Sort::Lambda)] {
        assert_eq!(store!(as_unknown_term(forged)), None);
        refused(store!(translate_term(forged, &pair("!,!"), name('u'))), Refusal::Shape);
    }
}

#[test]
fn the_laws_treat_an_unknown_as_any_process_on_its_channels() {
    all_congruent(&[
        ("P[x] | Q[y] | 1", "Q[y] | P[x]"),
        ("νx.(P[x] | Q[y])", "Q[y] | νz.P[z]"),
        ("νx.(x=y | P[xz])", "P[yz]"),
        ("x=y | a().P[xx]", "x=y | a().P[yx]"),
        ("{xy yx}P[xy]", "P[yx]"),
        ("νx.P[]", "P[]"),
        ("!a(x).P[x]", "a(y).(P[y] | !a(z).P[z])"),
        ("P[x] | a().(x=y | Q[x])", "a().(y=x | Q[y]) | P[x]"),
    ]);
    none_congruent(&[
        ("P[x]", "Q[x]"),
        ("P[x]", "P[y]"),
        ("P[xy]", "P[yx]"),
        ("P[x] | Q[y]", "P[y] | Q[x]"),
        ("P[]", "1"),
        ("P[] | P[]", "P[]"),
        ("νx.P[x]", "P[x]"),
        ("νx.(P[x] | Q[x])", "(νx.P[x]) | νx.Q[x]"),
        ("P[x] | a().x=y", "P[y] | a().x=y"),
        ("!a(x).P[x]", "a(y).(P[y] | !a(z).P[y])"),
    ]);
}

#[test]
fn a_binder_around_an_unknown_term_binds_its_variables() {
    let same = |m, n| store!(same_term(term(m), term(n))).unwrap();
    for (m, n) in [("λx.M[xy]", "λz.M[zy]"), ("μa[a]M[a|a]", "μb[b]M[a|b]")] {
        assert!(same(m, n) && sigma(m, n), "{m}");
    }
    for (m, n) in [
        ("M[x]", "N[x]"),
        ("M[]", "N[]"),
        ("M[x]", "M[y]"),
        ("M[x]", "x"),
        ("M[xy]", "M[yx]"),
        ("λx.M[x]", "λy.M[x]"),
        ("λa.M[|a]", "λb.M[|b]"),
    ] {
        assert!(!same(m, n) && !sigma(m, n), "{m} and {n}");
    }
    let [lambda, mu] =
        [Sort::Lambda, Sort::Mu].map(|sort| store!(term(TermShape::Given(term("M[]"), sort, name('x')))));
    assert_eq!(store!(same_term(lambda, mu)), Ok(false));
}

#[test]
fn sigma_moves_a_let_past_an_unknown_that_does_not_have_its_variable() {
    assert!(sigma("((λx.M[x]) N[]) P[]", "(λx.M[x] P[]) N[]"));
    assert!(sigma("(λx.λy.M[xy]) N[]", "λy.(λx.M[xy]) N[]"));
    assert!(!sigma("((λx.M[x]) N[]) P[x]", "(λx.M[x] P[x]) N[]"));
    assert!(!sigma("(λx.λy.M[xy]) N[y]", "λy.(λx.M[xy]) N[y]"));
}

#[test]
fn an_unknown_term_translates_to_one_process_for_each_pair() {
    let translated = |m, words| store!(translate_term(term(m), &pair(words), name('u'))).unwrap();
    let signature = Signature::Translation { term: unknown_of("M[x|a]"), pair: pair("!?,?") };
    let image = store!(unknown(signature)).unwrap();
    let expected = Fillings::from_iter([(image, (names("012"), process("P[012]")))]);
    let shown = |m, words| store!(fill(translated(m, words), &[], &expected)).unwrap();
    assert_congruent(shown("M[x|a]", "!?,?"), "P[xau]");
    assert_congruent(shown("λx.μa[b]M[x|a]", "!?,?"), "'u(yv).P[yvb]");
    let other = shown("M[x|a]", "!,?!");
    refused(store!(congruent(other, process("P[xau]"), &Evidence::default())), Refusal::Evidence);
}

#[test]
fn a_filling_gets_its_parameters_and_nothing_captures_its_other_names() {
    let sender = [('P', "x", "'x<y>")];
    assert_congruent(fill("P[a] | P[b] | Q[c]", "", &sender).unwrap(), "'a<y> | 'b<y> | Q[c]");
    assert_congruent(fill("νy.P[y]", "", &sender).unwrap(), "νz.'z<y>");
    assert_congruent(fill("a(y).P[y] + b().P[y]", "", &sender).unwrap(), "a(z).'z<y> + b().'y<y>");
    assert_congruent(fill("{ya}P[y]", "", &sender).unwrap(), "'a<y>");
    assert_congruent(fill("P[yx]", "", &[('P', "xy", "'x<y>")]).unwrap(), "'y<x>");
}

#[test]
fn filling_and_renaming_happen_all_at_once() {
    assert_congruent(fill("P[a] | Q[b]", "", &[('P', "x", "Q[x]"), ('Q', "x", "P[x]")]).unwrap(), "Q[a] | P[b]");
    assert_congruent(
        fill("a(b).P[b] | P[b] | a=c", "abba", &[('P', "x", "'x<a>")]).unwrap(),
        "b(z).'z<a> | 'a<a> | b=c",
    );
    assert_congruent(fill("νb.'a<b>", "ab", &[]).unwrap(), "νz.'b<z>");
    assert_congruent(fill("{ab ca}'a<c> | 'c<>", "bdae", &[]).unwrap(), "'d<e> | 'c<>");
}

#[test]
fn a_filling_has_the_parameters_of_its_unknown_and_what_is_filled_is_not_too_large() {
    let fillings = Fillings::from_iter([(unknown('P', 1), (names("xy"), process("1")))]);
    refused(store!(fill(process("P[a]"), &[], &fillings)), Mismatch);
    let huge = (0..25).fold(process("P[]"), |half, _| store!(parallel(&[half, half])));
    refused(store!(fill(huge, &[], &Fillings::default())), Refusal::TooLarge);
}
