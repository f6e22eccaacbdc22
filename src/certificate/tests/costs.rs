//! Sharing keeps files small, and does not let a small file take long.

use super::format::{FormulaTag, ProcessTag, ResultTag};
use super::script::Script;
use super::written;
use super::{Charset, Listing, Metering, RecordWriter, certificate_of, listing, records_of, verdict, verify, within};
use crate::kernel::{At, Atom, Binder, Connective, Evidence, Name, Rule};

/// Lemmas that each use the one before twice.
fn doubling(levels: usize) -> String {
    let lemma = |n| {
        format!("theorem t{} : ⊢ x : X^, z : X proof cut y : X {{ use t{n}(x y) }} {{ use t{n}(y z) }} qed ", n + 1)
    };
    "atom X : 1; theorem t0 : ⊢ x : X^, z : X proof ax x z qed ".to_string()
        + &String::from_iter((0..levels).map(lemma))
}

fn channels(script: &mut Script, stem: &str, count: usize) -> Vec<Name> {
    (0..count).map(|number| script.name(&format!("{stem}{number}"))).collect()
}

#[test]
fn a_huge_process_has_a_small_certificate_and_is_cut() {
    let file = certificate_of(&doubling(60));
    assert!(file.len() < 60 * 50, "{} bytes", file.len());
    let listing = listing(&file);
    assert_eq!(listing[1], "theorem t1 : (νy)(x = y | y = z) ⊢ x : X^⊥, z : X\n  atom X : 1;");
    assert_eq!(
        listing[60],
        "theorem t60 : … ⊢ x : X^⊥, z : X\n  atom X : 1;\n  (verified in full, but too large to print: cut at `…`)"
    );
    assert!(listing.iter().all(|text| text.len() < 100_000));
}

#[test]
fn a_deep_derivation_has_a_certificate_of_linear_size() {
    let chain = |n: usize| {
        let cuts = String::from_iter((0..n).map(|i| format!("cut x{0} : X {{ ax x{i} x{0} }} {{", i + 1)));
        format!("atom X : 1; theorem t : x0 = z ⊢ x0 : X^, z : X proof {cuts} ax x{n} z {} qed", "}".repeat(n))
    };
    let file = certificate_of(&chain(4000));
    assert!(file.len() < 4000 * 30, "{} bytes", file.len());
    assert_eq!(listing(&file), ["theorem t : x0 = z ⊢ x0 : X^⊥, z : X\n  atom X : 1;"]);
}

#[test]
fn flattening_a_huge_process_is_too_costly() {
    let mut script = Script::new("");
    let mut process = script.process("u().1");
    for _ in 0..22 {
        process = script.fixture.store.parallel(&[process, process]);
    }
    let fields = (process, process, Evidence::default());
    let file = written(&script.fixture, |writer| writer.record(ResultTag::Congruent as u8, &fields));
    assert_eq!(verdict(&file), "congruent: too costly");
}

/// The tables of a sequent keep their size when its channels are bound, and a copy has that size too.
#[test]
fn copying_a_premise_that_was_large_is_too_costly() {
    let mut script = Script::new("");
    let left = channels(&mut script, "a", 5000);
    let right = channels(&mut script, "b", 5000);
    let atom = Atom { name: script.name("X"), arity: 5000 };
    let mut derivation = script.lla("ax, x, y, X; protocol, ?, a0, u; protocol, ?, b0, v");
    derivation.steps[0].rule = Rule::Axiom {
        left: left[..].into(),
        right: right[..].into(),
        formula: script.fixture.store.atom(atom).unwrap(),
    };
    let shared = derivation.last();
    let u = At::Channel(script.name("u"));
    let v = At::Channel(script.name("v"));
    let copies = Vec::from_iter((0..2000).map(|_| derivation.push(Rule::Par { left: u, right: v }, &[shared])));
    derivation.push(Rule::Par { left: u, right: v }, &copies);
    assert_eq!(verdict(&written(&script.fixture, |writer| writer.steps(&derivation))), "par: too costly");
}

#[test]
fn each_use_of_a_large_lemma_is_paid_for() {
    let large = "!".repeat(100);
    let mut script = Script::new(&format!("theorem large : ⊢ x : ({large}X)^, y : {large}X proof ax x y qed"));
    let derivation = script.lla("use, large, x y, X, Y");
    let file = |uses| {
        written(&script.fixture, |writer| {
            for _ in 0..uses {
                writer.steps(&derivation);
            }
        })
    };
    assert_eq!([10, 100].map(|uses| within(100_000, &file(uses))), ["ok", "use: too costly"]);
}

#[test]
fn each_binder_that_closes_a_large_formula_is_paid_for() {
    let mut script = Script::new("");
    let mut body = script.formula("loose");
    let variable = Atom { name: script.name("V"), arity: 1 };
    for _ in 0..12 {
        body = script.fixture.store.binary(Connective::Meet, body, body).unwrap();
    }
    let close = |writer: &mut RecordWriter| writer.record(FormulaTag::Binder as u8, &(Binder::Forall, variable, body));
    let file = |binders| {
        written(&script.fixture, |writer| {
            for _ in 0..binders {
                close(writer);
            }
        })
    };
    assert_eq!([2, 20].map(|binders| within(100_000, &file(binders))), ["ok", "binder: too costly"]);
}

#[test]
fn a_choice_pays_for_the_renamings_of_its_summands() {
    let mut script = Script::new("");
    let mut summand = script.process("u().1");
    for _ in 0..200 {
        summand = script.fixture.store.rename(&[], summand);
    }
    let file =
        |count| written(&script.fixture, |writer| writer.record(ProcessTag::Choice as u8, &vec![summand; count]));
    assert_eq!([10, 1000].map(|count| within(100_000, &file(count))), ["ok", "choice: too costly"]);
}

#[test]
fn honest_work_beyond_the_limit_is_paid_for_by_padding() {
    let ty = "A → ".repeat(100);
    let word = "!".repeat(60);
    let gamma = Vec::from_iter((0..200).map(|n| format!("x{n} : T"))).join(", ");
    let text = format!(
        "type A; type T = {ty} A; typing t : {gamma} ⊢ x0 : T proof var qed translate t by ({word}, {word}) as s;"
    );
    let file = certificate_of(&text);
    let padding = records_of(&file).iter().rev().take_while(|&&byte| byte == 0).count();
    assert!(padding > 50_000, "{padding} bytes");
    assert_eq!(verdict(&file), "ok");
}

#[test]
fn a_large_statement_repeated_is_printed_only_so_often() {
    let large = String::from_iter((0..20).map(|n| format!("formula F{} = !F{n} ∧ ?F{n}; ", n + 1)));
    let long = "L".repeat(400);
    let script = Script::new(&format!(
        "atom {long} : 1; formula F0 = {long}; {large} theorem t : ⊢ x : F20^, y : F20 proof ax x y qed"
    ));
    let result = script.result("t");
    let listing = listing(&written(&script.fixture, |writer| {
        for _ in 0..500 {
            writer.result(None, &result);
        }
    }));
    assert!(listing.iter().all(|text| text.ends_with("cut at `…`)")));
    assert!(listing[0].len() > 50_000 && listing[499].len() < 100);
}

#[test]
fn a_large_sequent_reads_as_the_printer_writes_it_or_says_that_it_is_cut() {
    let large = String::from_iter((0..12).map(|n| format!("formula F{} = !F{n} ∧ ?F{n}; ", n + 1)));
    let file = |weakened: usize| {
        let entries = String::from_iter((0..weakened).map(|n| format!(", w{n} : ?F10")));
        let steps = String::from_iter((0..weakened).map(|n| format!("weaken w{n}; ")));
        let theorem = format!("theorem t : ⊢ x : F12^, y : F12{entries} proof {steps} ax x y qed");
        certificate_of(&format!("atom X : 1; formula F0 = X; {large} {theorem}"))
    };
    let whole = (1..12).fold("!X ∧ ?X".to_string(), |inner, _| format!("!({inner}) ∧ ?({inner})"));
    let verified = verify(&file(0), Metering::Unlimited).unwrap();
    let shown = Listing::new(&verified, Charset::Unicode).next().unwrap();
    assert!(
        shown.starts_with("theorem t : x = y ⊢ x : ?(") && shown.ends_with(&format!(", y : {whole}\n  atom X : 1;"))
    );
    let cut = &listing(&file(100))[0];
    assert!(cut.len() < 250_000 && cut.contains(", …\n  atom X : 1;\n  (verified in full"), "{}", cut.len());
}
