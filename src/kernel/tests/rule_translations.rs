//! The translation of a rule of λμ, and its certification.

use super::congruence::evidence_for;
use super::lla::at;
use super::translations::pair;
use super::*;
use Refusal::{Mismatch, Modal, Supposed};

fn abs_rule(continuations: &str) -> LmSchema {
    let (schema, premises) = lm_schemas::suppose([&format!("Γ, x:P ⊢ M[x] : Q ; {continuations}")], "");
    let derived = lm_schemas::step(LmRule::Abs { name: name('x'), ty: ty("P") }, premises);
    lm_schemas::finish(schema, derived, &format!("Γ ⊢ λx.M[x] : P → Q ; {continuations}")).unwrap()
}

fn translate(source: LmSchema, words: &str, results: &str) -> Checked<(Premises<Judgement>, Judgement)> {
    store!(translate_schema(source, &pair(words), &names(results)))
}

/// Derives the rule for `λ` from the first of these premises, with this protocol and these objects.
fn target(premises: Premises<Judgement>, delta: &str, [first, second]: [char; 2], sequent: &str) -> Schema {
    let schema = store!(suppose(premises)).unwrap();
    let premise = schemas::step(Rule::Premise { schema, number: 0 }, []).unwrap();
    let joined = schemas::step(Rule::Par { left: at(first), right: at(second) }, [premise]).unwrap();
    let derived = schemas::step(Rule::Protocol { word: word(delta), at: at(first), subject: name('u') }, [joined]);
    schemas::finish(schema, derived, sequent).unwrap()
}

#[test]
fn contexts_become_why_not_contexts() {
    let (premises, conclusion) = translate(abs_rule("Δ"), "!?,?", "vu").unwrap();
    assert_eq!(premises.judgements.len(), 1);
    assert_eq!(premises.judgements[0].entries, entries("?Γ, x:?!~P, v:?Q, ?Δ"));
    assert_eq!(conclusion.entries, entries("?Γ, u:?(?!~P ⅋ ?Q), ?Δ"));
}

#[test]
fn only_a_finished_rule_translates_and_by_a_pair_that_is_valid_for_it() {
    assert!(translate(abs_rule(""), "!,!", "vu").is_ok());
    refused(translate(abs_rule("Δ"), "!,!", "vu"), Modal(Invalid::DeltaStart));
    refused(translate(abs_rule(""), "?,?", "vu"), Modal(Invalid::GammaStart));
    refused(translate(abs_rule(""), "!,!", "u"), Refusal::Premises);
    let (unfinished, [m, _]) = lm_schemas::suppose(["⊢ M[] : P", "⊢ N[] : P ; Δ"], "");
    refused(translate(unfinished, "!,!", "vwu"), Supposed);
    let finished = lm_schemas::finish(unfinished, Ok(m), "⊢ M[] : P").unwrap();
    refused(translate(finished, "!,!", "vwu"), Modal(Invalid::DeltaStart));
}

#[test]
fn a_rule_of_lla_certifies_only_its_own_rule() {
    let source = abs_rule("");
    let (premises, conclusion) = translate(source, "!,!", "vu").unwrap();
    let certify = |target| {
        let found = STORE.with_borrow(|store| store.conclusion(target).map(|judgement| judgement.process));
        let evidence = found.and_then(|found| evidence_for(found, conclusion.process)).unwrap_or_default();
        store!(certify_schema(source, pair("!,!"), target, &evidence))
    };
    let stated = "?Γ, u:!(?~P ⅋ !Q)";
    let derived = |premises| target(premises, "!", ['x', 'v'], stated);
    let right = derived(premises.clone());
    assert_eq!(certify(right).unwrap().parts(), (source, &pair("!,!"), right));

    refused(certify(store!(suppose(premises.clone())).unwrap()), Supposed);
    refused(certify(derived(Premises { fresh: vec![atom('P')], ..premises.clone() })), Mismatch);
    refused(certify(target(premises.clone(), "↓", ['x', 'v'], "?Γ, u:↓(?~P ⅋ !Q)")), Mismatch);
    refused(certify(target(premises.clone(), "!", ['v', 'x'], "?Γ, u:!(!Q ⅋ ?~P)")), Mismatch);
    refused(certify(target(premises.clone(), "!", ['x', 'v'], "u:!(?~P ⅋ !Q), ?Γ")), Mismatch);
    let with = |judgements| Premises { judgements, fresh: Vec::new() };
    refused(certify(derived(with(vec![premises.judgements[0].clone(), judgement("Q[] ⊢")]))), Refusal::Premises);
    refused(certify(derived(with(vec![judgement("P[xv] ⊢ ?Γ, x:?~P, v:!Q")]))), Refusal::Evidence);
}

#[test]
fn the_premises_and_the_process_are_compared_too() {
    let (source, [m, _]) = lm_schemas::suppose(["⊢ M[] : P", "⊢ N[] : P"], "X");
    lm_schemas::finish(source, Ok(m), "⊢ M[] : P").unwrap();
    let (premises, _) = translate(source, "!,!", "uuu").unwrap();
    assert_eq!(premises.fresh, [Atom::of_type(name('X'))]);
    let certify = |premises, number| {
        let schema = store!(suppose(premises)).unwrap();
        schemas::finish(schema, schemas::step(Rule::Premise { schema, number }, []), "u:!P").unwrap();
        store!(certify_schema(source, pair("!,!"), schema, &Evidence::default()))
    };
    assert!(certify(premises.clone(), 0).is_ok());
    refused(certify(premises.clone(), 1), Refusal::Evidence);
    let mut stronger = premises;
    stronger.judgements[1].entries = entries("u:!Q");
    refused(certify(stronger, 0), Mismatch);
}
