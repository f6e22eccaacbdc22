//! Each side condition of derived rules, broken in a certificate with a valid checksum.

use super::format::{FormulaTag, Frame, ResultTag, SignatureTag, TermTag};
use super::script::{Script, word};
use super::{assert_verdicts, records_of, seal, verdict, written};
use crate::calculus::Certified;
use crate::kernel::{Binder, Evidence, Judgement, LmJudgement, Pair, Sort};

/// Rules 0 to 6 are finished, and 7 to 9 are only supposed.
fn with_rules() -> Script {
    let mut script = Script::new("");
    script.derive("?Γ, x : X", "", "premise, #, 0; protocol, !, x, u", "?Γ, u : !X");
    script.derive("↑Γ, x : X", "", "premise, #, 0; protocol, ↓, x, u", "↑Γ, u : ↓X");
    script.derive("Γ, x : X / Γ, y : Y", "", "premise, #, 0; premise, #, 1; with, x, y, u, v", "Γ, u v : ↓X & ↓Y");
    script.derive("Γ, x : X ∨ Y", "X", "premise, #, 0; forall, x, ∀V:1. V ∨ Y, X", "Γ, x : ∀V:1. V ∨ Y");
    script.derive("Γ, Δ, x : X", "", "premise, #, 0", "Γ, Δ, x : X");
    script.derive("", "", "ax, x, y, X; weaken, ?Γ", "?Γ, x : X^, y : X");
    script.derive("x : Y of X", "", "premise, #, 0", "x : Y of X");
    script.suppose("Γ, x : X / Γ, y : X^ / ?Δ, z : X", "");
    script.suppose("↑Γ, a : X / ?Δ, b : X ∨ Y", "");
    script.suppose("Γ, a : X ∨ Y", "X");
    script
}

/// Rules 0 to 3 are finished, and 4 and 5 are only supposed.
fn with_lm_rules() -> Script {
    let mut script = Script::new("type C;");
    script.derive_lm("Γ, x : A ⊢ B", "", "premise, #, 0; abs, x, A", "Γ ⊢ A → B");
    script.derive_lm("Γ ⊢ B", "", "premise, #, 0; abs, x, A", "Γ ⊢ A → B");
    script.derive_lm("Γ ⊢ A → B", "A", "premise, #, 0; gen, ∀V. V → B, A", "Γ ⊢ ∀V. V → B");
    script.derive_lm("Γ ⊢ A → B", "", "premise, #, 0; var, y, A; app", "Γ, y : A ⊢ B");
    script.suppose_lm("Γ ⊢ A → B", "");
    script.suppose_lm("Γ ⊢ A", "A");
    script
}

#[test]
fn steps_under_premises() {
    let cases = "
        premise, 7, 3 ⇒ premise: Premises
        premise, 7, 2; premise, 8, 0; tensor, z, a ⇒ tensor: Supposed
        premise, 7, 0; premise, 7, 1; tensor, x, y ⇒ tensor: Clash
        premise, 8, 0; premise, 8, 0; rename, a, c; tensor, a, c ⇒ tensor: Clash
        premise, 7, 2; premise, 7, 2; rename, z, c; tensor, z, c ⇒ ok
        premise, 7, 0; premise, 7, 2; with, x, z, u, v ⇒ with: NoEntry
        premise, 7, 0; protocol, ↓, x, u ⇒ protocol: Context
        premise, 8, 0; protocol, !, a, u ⇒ protocol: Context
        premise, 7, 2; par, () ?Δ, z ⇒ par: NoEntry
        premise, 7, 2; weaken, ↑Γ ⇒ weaken context: Context
        premise, 7, 2; weaken, ?X ⇒ weaken context: Shape
        premise, 7, 0; weaken, ?Γ ⇒ weaken context: Clash
        premise, 8, 1; forall, b, ∀V:1. V ∨ Y, X ⇒ forall: Eigenvariable
        premise, 9, 0; forall, a, ∀V:1. V ∨ Y, X ⇒ ok
        premise, 9, 0; forall, a, ∀V:1. X ∨ V, Y ⇒ forall: Eigenvariable
        ax, , , Γ ⇒ ax: Unbound
        ax, x, y, X; rename, x, y ⇒ rename: Clash";
    assert_verdicts(with_rules(), Script::lla, cases);
}

#[test]
fn uses_of_rules() {
    let cases = "
        ax, a, b, Y; protocol, ?, a, c; rule, 0, b, v, X := Y ⇒ ok
        ax, a, b, Y; protocol, ?, a, c; rule, 0, b, v ⇒ use rule: Mismatch
        ax, a, b, X; protocol, ?, a, c; rule, 0, b, c ⇒ use rule: Clash
        ax, a, b, X; protocol, ?, a, c; rule, 0, b c, v ⇒ use rule: Arity(1, 2)
        ax, a, b, X; protocol, ?, a, c; rule, 0, b, v, X := W ⇒ use rule: Arity(1, 2)
        ax, a, b, X; protocol, ↑, a, c; rule, 0, b, v ⇒ use rule: Context
        ax, a, b, X; protocol, ↑, a, c; rule, 0, b, v, Γ = c : ↑X^ ⇒ use rule: Context
        ax, a, b, X; protocol, ↑, a, c; rule, 1, b, v ⇒ ok
        ax, a, b, X; rule, 1, b, v ⇒ use rule: Context
        premise, 8, 0; rule, 0, a, v ⇒ use rule: Context
        rule, 0, , v ⇒ use rule: Premises
        ax, a, b, X; ax, a, c, X; rule, 2, b / c, u v, Y := X ⇒ ok
        ax, a, b, X; ax, d, c, X; rule, 2, b / c, u v, Y := X ⇒ use rule: NoEntry
        ax, a, b, X; ax, a, c, X; weaken, w, ?X; rule, 2, b / c, u v, Y := X ⇒ use rule: Mismatch
        premise, 7, 2; premise, 8, 1; rule, 2, z / b, u v, Y := X ∨ Y ⇒ use rule: Supposed
        ax, a, b, X; rule, 4, b, b, Δ = a : X^ ⇒ ok
        ax, a, b, X; rule, 4, b, b ⇒ use rule: Unbound
        rule, 5, , a b, Γ = w : ?Y ⇒ ok
        rule, 5, , a b, Γ = w : Y ⇒ use rule: Context
        rule, 5, , a b ⇒ use rule: Unbound
        premise, 7, 0; premise, 7, 1; premise, 7, 2; rule, 7, x / y / z, x ⇒ use rule: Supposed
        premise, 6, 0; rule, 6, x, x, Y := X ⇒ use rule: Shape
        premise, 6, 0; rule, 6, x, x, Y := ∀V:2. X ⇒ use rule: Arity(2, 1)";
    assert_verdicts(with_rules(), Script::lla, cases);
}

#[test]
fn a_broken_promise_of_freshness() {
    let cases = "
        ax, a, b, Y; join, right, b, X ∨ Y; rule, 3, b, b ⇒ ok
        ax, a, b, X; join, left, b, X ∨ Y; rule, 3, b, b ⇒ use rule: Eigenvariable
        ax, a, b, X; exists, a, ∃V:1. V, X^; join, left, b, X ∨ X; rule, 3, b, b, Y := X ⇒ use rule: Eigenvariable
        ax, a, b, Y; join, right, b, !X ∨ Y; rule, 3, b, b, X := !X ⇒ use rule: Eigenvariable
        ax, a, b, Y; join, right, b, X^ ∨ Y; rule, 3, b, b, X := X^ ⇒ use rule: Eigenvariable
        premise, 8, 1; rule, 3, b, b ⇒ use rule: Eigenvariable
        premise, 9, 0; rule, 3, a, a ⇒ ok";
    assert_verdicts(with_rules(), Script::lla, cases);
}

#[test]
fn steps_and_uses_in_lambda_mu() {
    let cases = "
        premise, 4, 1 ⇒ premise: Premises
        premise, 4, 0; premise, 5, 0; app ⇒ app: Supposed
        premise, 4, 0; gen, ∀V. V → B, A ⇒ gen: Eigenvariable
        premise, 5, 0; gen, ∀V. V, A ⇒ ok
        premise, 4, 0; abs, Γ, A ⇒ abs: Mismatch
        var, z, A; rule, 0, z, , λz. hole, B := A ⇒ ok
        var, z, A; rule, 0, z, , λw. hole, B := A ⇒ use rule: Mismatch
        var, z, A; rule, 0, z, , λz. hole ⇒ use rule: Mismatch
        var, z, A; rule, 0, z, , λz. hole, A := C, B := A ⇒ use rule: Mismatch
        var, z, A; rule, 0, z, , λz. hole, B := formula X ⇒ use rule: Shape
        var, z, A; rule, 0, z, , hole hole, B := A ⇒ use rule: it has not one name for each in the term of its rule
        var, z, A; rule, 0, z, , μz[z] hole, B := A ⇒ use rule: it has not one name for each in the term of its rule
        var, z, B; rule, 1, -, , λw. hole ⇒ ok
        var, z, B; rule, 1, -, , λz. hole ⇒ use rule: Mismatch
        var, f, A → B; rule, 3, -, w, hole w ⇒ ok
        var, f, A → B; rule, 3, -, w, hole v ⇒ use rule: Mismatch
        var, z, B; abs, w, A; rule, 2, -, , hole ⇒ ok
        var, f, A → B; rule, 2, -, , hole ⇒ use rule: Eigenvariable
        var, z, A; abs, z, A; rule, 2, -, , hole, B := A ⇒ use rule: Eigenvariable
        premise, 4, 0; rule, 2, -, , hole ⇒ use rule: Eigenvariable
        rule, 0, , , λz. hole ⇒ use rule: Premises
        premise, 4, 0; rule, 4, -, , hole ⇒ use rule: Supposed";
    assert_verdicts(with_lm_rules(), Script::lm, cases);
}

#[test]
fn what_rests_on_a_premise_concludes_only_its_rule() {
    let mut script = with_rules();
    for (steps, rule, statement, expected) in [
        ("premise, 6, 0", None, "x : Y of X", "lemma: Supposed"),
        ("premise, 6, 0; rule, 6, x, y", None, "y : Y of X", "lemma: Supposed"),
        ("ax, x, y, X; weaken, ?Γ", None, "?Γ, x : X^, y : X", "lemma: Supposed"),
        ("ax, x, y, X; weaken, ?Γ", None, "x : X^, y : X", "lemma: Mismatch"),
        ("premise, 7, 0", Some(7), "Γ, x : X", "ok"),
        ("premise, 7, 0", Some(8), "Γ, x : X", "conclusion: Supposed"),
        ("premise, 7, 0", Some(7), "x : X", "conclusion: Mismatch"),
        ("premise, 7, 0", Some(7), "?Γ, x : X", "conclusion: Mismatch"),
        ("premise, 7, 2; weaken, ?Γ", Some(7), "?Γ, ?Δ, z : X", "conclusion: Context"),
        ("premise, 6, 0; rule, 6, x, x", Some(6), "x : Y of X", "conclusion: Supposed"),
    ] {
        let derivation = script.lla(steps);
        let entries = script.entries(statement);
        let file = written(&script.fixture, |writer| {
            writer.steps(&derivation);
            match rule {
                Some(rule) => writer.record(Frame::Conclusion as u8, &(script.schemas[rule], &entries)),
                None => writer.record(Frame::Lemma as u8, &entries),
            }
        });
        assert_eq!(verdict(&file), expected, "{steps} ⊢ {statement}");
    }
}

#[test]
fn likewise_in_lambda_mu() {
    let mut script = with_lm_rules();
    let unknown = script.unknown_term("M", &[]);
    let variable = script.term("x");
    for (steps, rule, statement, term, expected) in [
        ("premise, 4, 0", None, "Γ ⊢ A → B", unknown, "typing: Supposed"),
        ("var, x, A", None, "Γ, x : A ⊢ A", variable, "typing: Supposed"),
        ("premise, 4, 0", Some(4), "Γ ⊢ A → B", unknown, "ok"),
        ("premise, 4, 0", Some(5), "Γ ⊢ A → B", unknown, "λμ conclusion: Supposed"),
        ("premise, 4, 0", Some(4), "⊢ A → B", unknown, "λμ conclusion: Unbound"),
        ("var, x, A", Some(4), "x : A ⊢ A | Γ", variable, "λμ conclusion: Context"),
        ("premise, 2, 0; rule, 2, -, , hole", Some(2), "Γ ⊢ ∀V. V → B", unknown, "λμ conclusion: Supposed"),
    ] {
        let derivation = script.lm(steps);
        let statement = LmJudgement { term, ..script.lm_judgement(statement, "M") };
        let file = written(&script.fixture, |writer| {
            writer.steps(&derivation);
            match rule {
                Some(rule) => writer.record(Frame::LmConclusion as u8, &(script.lm_schemas[rule], &statement)),
                None => writer.record(Frame::Typing as u8, &statement),
            }
        });
        assert_eq!(verdict(&file), expected, "{steps}");
    }
}

#[test]
fn a_rule_without_its_conclusion_is_no_result() {
    let script = with_rules();
    let file = written(&script.fixture, |writer| writer.record(ResultTag::Rule as u8, &(0, script.schemas[0])));
    assert_eq!(verdict(&file), "rule: Supposed");
    let script = with_lm_rules();
    let file = written(&script.fixture, |writer| writer.record(ResultTag::LmRule as u8, &(0, script.lm_schemas[0])));
    assert_eq!(verdict(&file), "λμ rule: Supposed");
}

#[test]
fn a_premise_is_an_unknown_of_its_own_on_its_names() {
    let mut script = Script::new("");
    let x = script.name("x");
    let p = script.unknown_process("p", &[x]);
    let known = script.process("x().1");
    for (processes, sequent, expected) in [
        (&[p][..], "Γ, x : X", "ok"),
        (&[p, p], "x : X", "premises: Shape"),
        (&[known], "x : X", "premises: Shape"),
        (&[p], "y : X", "premises: Mismatch"),
        (&[p], "Γ, ?Γ, x : X", "premises: Clash"),
        (&[p], "x : Γ", "premises: Arity(0, 1)"),
    ] {
        let entries = script.entries(sequent);
        let premises = Vec::from_iter(processes.iter().map(|&process| Judgement { process, entries: entries.clone() }));
        let file = written(&script.fixture, |writer| writer.record(Frame::Premises as u8, &(premises, 0)));
        assert_eq!(verdict(&file), expected, "{sequent}");
    }
    let good = script.lm_judgement("Γ, x : A ⊢ B", "M");
    let with = |term| LmJudgement { term, ..good.clone() };
    for (premises, expected) in [
        (vec![good.clone()], "ok"),
        (vec![good.clone(), good.clone()], "λμ premises: Shape"),
        (vec![with(script.term("x"))], "λμ premises: Shape"),
        (vec![with(script.unknown_term("M", &[(Sort::Mu, x)]))], "λμ premises: Mismatch"),
        (vec![script.lm_judgement("x : Γ ⊢ B", "M")], "λμ premises: Unbound"),
        (vec![script.lm_judgement("Γ ⊢ B | Γ", "M")], "λμ premises: Clash"),
    ] {
        let file = written(&script.fixture, |writer| writer.record(Frame::LmPremises as u8, &(premises, 0)));
        assert_eq!(verdict(&file), expected);
    }
}

#[test]
fn unknowns_and_families_that_are_not_well_formed() {
    // The name `x`, the unknown process `x()`, and the unknown term `x(x)`.
    let start = [2, 1, b'x', SignatureTag::Process as u8, 0, 0, SignatureTag::Term as u8, 0, 1, 0, 0];
    for (records, expected) in [
        (&[0x26, 0, 0, TermTag::Unknown as u8, 1, 1, 0][..], "ok"),
        (&[0x26, 0, 1, 0], "unknown: Arity(0, 1)"),
        (&[0x26, 1, 1, 0], "unknown: Shape"),
        (&[0x38, 1, 0], "unknown: Arity(1, 0)"),
        (&[0x38, 0, 0], "unknown: Shape"),
        (&[0x26, 0, 0, 0x24, 2, 0, 0], "choice: Shape"),
        (&[0x91, 0, 2, 0, 0, 1, 0], "term: Clash"),
        (&[0x92, 0, 1, 0, 1, 0], "translated term: Shape"),
    ] {
        assert_eq!(verdict(&seal(2, &[&start, records].concat())), expected, "{records:?}");
    }
    let mut script = Script::new("");
    let body = script.formula("Y of loose");
    let variable = script.atom("X");
    for (binder, expected) in [(Binder::Forall, "ok"), (Binder::Mu, "binder: Positivity")] {
        let file =
            written(&script.fixture, |writer| writer.record(FormulaTag::Binder as u8, &(binder, variable, body)));
        assert_eq!(verdict(&file), expected);
    }
}

#[test]
fn a_file_of_version_1_has_no_later_record() {
    let script = with_rules();
    let version = |file: &[u8]| file[8];
    assert_eq!(version(&written(&script.fixture, |writer| writer.result(None, &script.result("link")))), 1);
    let file = written(&script.fixture, |writer| writer.result(None, &Certified::Rule(script.schemas[0])));
    assert_eq!((version(&file), verdict(&file)), (2, "ok".into()));
    assert_eq!(verdict(&seal(1, records_of(&file))), "process: the version of the file has no such record");
}

#[test]
fn a_translated_rule_that_is_another() {
    let mut script = Script::new("");
    let eager = Pair { gamma: word("!"), delta: word("!") };
    script.derive_lm("Γ ⊢ A", "", "premise, #, 0", "Γ ⊢ A");
    script.derive_lm("Γ ⊢ A", "A", "premise, #, 0", "Γ ⊢ A");
    script.derive_lm("Γ ⊢ B", "", "premise, #, 0", "Γ ⊢ B");
    script.derive_lm("Γ ⊢ A / Γ ⊢ A", "", "premise, #, 0", "Γ ⊢ A");
    script.derive_lm("Γ ⊢ A | Δ", "", "premise, #, 0", "Γ ⊢ A | Δ");
    script.derive_lm("Γ ⊢ A", "", "premise, #, 0; abs, x, A; premise, #, 0; app", "Γ ⊢ A");
    script.suppose_lm("Γ ⊢ A", "");
    let target = script.translated(0, &eager, "premise, #, 0");
    let unfinished = script.store().premises(target).clone();
    let unfinished = script.store().suppose(unfinished).unwrap();
    let lazy = Pair { gamma: word("!?"), delta: word("?") };
    for (source, pair, target, expected) in [
        (0, &eager, target, "ok"),
        (0, &lazy, target, "rule translation: Mismatch"),
        (0, &eager, unfinished, "rule translation: Supposed"),
        (1, &eager, target, "rule translation: Mismatch"),
        (2, &eager, target, "rule translation: Mismatch"),
        (3, &eager, target, "rule translation: Premises"),
        (4, &eager, target, "rule translation: Modal(DeltaStart)"),
        (5, &eager, target, "rule translation: Evidence"),
        (6, &eager, target, "rule translation: Supposed"),
    ] {
        let parts = (script.lm_schemas[source], pair, target);
        let file = written(&script.fixture, |writer| writer.rule_translation(None, parts, &Evidence::default()));
        assert_eq!(verdict(&file), expected, "{source}");
    }
}
