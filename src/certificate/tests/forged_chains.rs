//! Each side condition of calculations, broken in a certificate with a valid checksum.

use super::script::Script;
use super::script_chains::{reactions, rewrites};
use super::{seal, verdict};
use crate::kernel::{Chain, Law, Reason, Rewrite, Signature};

#[test]
fn reactions_that_cannot_happen() {
    let mut script = Script::new("");
    for (step, threads, expected) in [
        ("a().1 | 'a().b().1 → b().1", &[[0, 1]][..], "ok"),
        ("a().1 | 'a().b().1 → 1", &[[0, 1]], "chain: Evidence"),
        ("a().1 | 'a().1 → 1", &[[1, 0]], "chain: Evidence"),
        ("a().1 | 'a().1 → 1", &[[0, 2]], "chain: Evidence"),
        ("a().1 | a().1 → 1", &[[0, 1]], "chain: Evidence"),
        ("a().1 | 'b().1 → 1", &[[0, 1]], "chain: Evidence"),
        ("a().1 | 'b().1 | a = b → a = b", &[[0, 1]], "ok"),
        ("a().1 | (νa)'a().1 → 1", &[[0, 1]], "chain: Evidence"),
        ("a(x).1 | 'a().1 → 1", &[[0, 1]], "chain: Evidence"),
        ("a().1 | 'a().1 | 'a().1 →* 1", &[[0, 1], [0, 2]], "chain: Evidence"),
        ("!a().1 | 'a().1 | 'a().1 →* !a().1", &[[0, 1], [0, 2]], "ok"),
        ("!a().1 | 'a().1 | 'a().1 → !a().1", &[[0, 1], [0, 2]], "chain: Evidence"),
        ("a().1 →* a().1", &[], "ok"),
        ("a().1 → a().1", &[], "chain: Evidence"),
        ("a().1 | 'a().1 ≅ 1", &[[0, 1]], "chain: Evidence"),
        ("a().1 | 'a().1 ≡ 1", &[[0, 1]], "chain: Evidence"),
    ] {
        let chain = script.chain(&[], step, reactions(threads.iter().copied()));
        assert_eq!(verdict(&script.file_of(&chain)), expected, "{step} by {threads:?}");
    }
    let mut reason = reactions([[0, 0]]);
    if let Reason::Reactions(reactions, _) = &mut reason {
        reactions[0].output.summand = 1;
    }
    let chain = script.chain(&[], "a().1 + 'a().1 → 1", reason);
    assert_eq!(verdict(&script.file_of(&chain)), "chain: Evidence");
}

#[test]
fn garbage_that_can_act() {
    let mut script = Script::new("");
    for (garbage, relation, expected) in [
        ("(νx y)(!x().a().1 | 'y().1 + x().1)", "≅", "ok"),
        ("(νx)x().1", "≡", "chain: Evidence"),
        ("x().1", "≅", "chain: Evidence"),
        ("(νx)(x().1 | 'x().a().1)", "≅", "chain: Evidence"),
        ("(νx y)(x().1 | 'y().a().1 | x = y)", "≅", "chain: Evidence"),
        ("(νx)(x().1 | x = a)", "≅", "chain: Evidence"),
        ("(νx)(x().1 + a().1)", "≅", "chain: Evidence"),
        ("a = b", "≅", "chain: Evidence"),
    ] {
        let law = Law::Garbage(script.process(garbage));
        let reason = rewrites([script.at_top(law, "")]);
        let chain = script.chain(&[], &format!("{garbage} {relation} 1"), reason);
        assert_eq!(verdict(&script.file_of(&chain)), expected, "{garbage}");
    }
    let unknown = script.unknown_process("p", &[]);
    let reason = rewrites([script.at_top(Law::Garbage(unknown), "")]);
    let chain = Chain { start: unknown, ..script.chain(&[], "1 ≅ 1", reason) };
    assert_eq!(verdict(&script.file_of(&chain)), "chain: Evidence");
}

#[test]
fn hypotheses_that_do_not_give_the_step() {
    let mut script = Script::new("");
    for (hypothesis, number, backwards, step, expected) in [
        ("a().1 ≅ b().1", 0, false, "a().1 ≅ b().1", "ok"),
        ("a().1 ≡ b().1", 0, true, "b().1 ≡ a().1", "ok"),
        ("a().1 ≡ b().1", 0, true, "a().1 ≡ b().1", "chain: Evidence"),
        ("a().1 ≅ b().1", 0, false, "a().1 ≡ b().1", "chain: Evidence"),
        ("a().1 ≅ b().1", 0, false, "a().1 →* b().1", "chain: Evidence"),
        ("a().1 ≅ b().1", 0, false, "a().1 ≅ c().1", "chain: Evidence"),
        ("a().1 ≅ b().1", 1, false, "a().1 ≅ b().1", "chain: Premises"),
        ("a().1 → b().1", 0, false, "a().1 ≅ b().1", "chain: Shape"),
    ] {
        let rewrite = Rewrite { backwards, ..script.at_top(Law::Hypothesis(number), "") };
        let chain = script.chain(&[hypothesis], step, rewrites([rewrite]));
        assert_eq!(verdict(&script.file_of(&chain)), expected, "{hypothesis} for {step}");
    }
}

#[test]
fn a_surrounding_binds_only_the_parameters_of_its_hole() {
    let mut script = Script::new("");
    let a = script.name("a");
    for (parameters, expected) in [("a", "ok"), ("", "chain: Evidence")] {
        let mut rewrite = script.at_top(Law::Hypothesis(0), parameters);
        rewrite.surrounding = script.store().hide(&[a], rewrite.surrounding);
        let chain = script.chain(&["a().1 ≅ 'a().1"], "(νa)a().1 ≅ (νa)'a().1", rewrites([rewrite]));
        assert_eq!(verdict(&script.file_of(&chain)), expected);
    }
    let term = script.store().unknown(Signature::Term { name: a, variables: [].into() }).unwrap();
    let rewrite = Rewrite { hole: term, ..script.at_top(Law::Hypothesis(0), "") };
    let chain = script.chain(&["1 ≅ 1"], "1 ≅ 1", rewrites([rewrite]));
    assert_eq!(verdict(&script.file_of(&chain)), "chain: Shape");
}

#[test]
fn only_an_equation_without_hypotheses_is_cited() {
    let mut script = Script::new("");
    for (hypotheses, cited, step, expected) in [
        (&[][..], "a().1 ≅ 1", "a().1 ≅ 1", "ok"),
        (&[], "a().1 ≅ 1", "a().1 ≡ 1", "chain: Evidence"),
        (&[], "a().1 → 1", "a().1 ≅ 1", "chain: Supposed"),
        (&[], "a().1 →* 1", "a().1 ≅ 1", "chain: Supposed"),
        (&["a().1 ≅ 1"], "a().1 ≅ 1", "a().1 ≅ 1", "chain: Supposed"),
    ] {
        let cited = script.chain(hypotheses, cited, Reason::Trusted);
        let law = Law::Cited(script.calculate(cited));
        let reason = rewrites([script.at_top(law, "")]);
        let chain = script.chain(&[], step, reason);
        assert_eq!(verdict(&script.file_of(&chain)), expected, "{step}");
    }
}

#[test]
fn malformed_chains() {
    // The process `1`, and the unknown `x()`.
    let start = [0x20, 0, 2, 1, b'x', 0x90, 0, 0];
    for (records, expected) in [
        (&[0x0A, 0, 0, 1, 0, 0, 0xB2][..], "ok"),
        (&[0x0A, 0, 0, 0], "chain: Premises"),
        (&[0x0A, 0, 0, 1, 4, 0, 0xB2], "chain: a field has none of its possible values"),
        (&[0x0A, 0, 0, 1, 0, 0, 0xC0], "chain: no reason has this tag"),
        (&[0x0A, 0, 0, 1, 0, 0, 0xB0, 1, 0, 0, 0, 0, 0, 0, 0xB2], "chain: no law has this tag"),
        (
            &[0x0A, 0, 0, 1, 0, 0, 0xB0, 1, 0, 0, 0, 0, 0, 0, 0xC1, 0],
            "chain: it refers to something that is not defined before it",
        ),
    ] {
        assert_eq!(verdict(&seal(2, &[&start, records].concat())), expected, "{records:?}");
    }
}
