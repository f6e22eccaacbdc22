//! Inputs at the limits and beyond them.

use crate::harness::{Sandbox, nested, verdicts};

const DEEP: usize = 200_000;

#[test]
fn deep_formulas_check_and_their_reports_are_short() {
    let formula = nested("!(", "X", ")", DEEP);
    let text = format!(
        "atom X : 1;\nformula F = {formula};\ntheorem t : |- x : F^, y : F proof ax x y qed\n\
        theorem u : |- x : F, y : F proof promote y(z); todo qed"
    );
    let output = Sandbox::with(text).pieq(&["check", "a.lla"]).expect(1);
    assert!(output.len() < 5000 && output.contains("[lla.context]") && output.ends_with("1 ok, 1 error\n"), "{output}");
}

#[test]
fn deep_processes_and_terms_are_decided_and_their_difference_is_shown() {
    let process = |core| nested("a().", core, "", DEEP);
    let term = |core| nested("f (", core, ")", DEEP / 4);
    let text = format!(
        "check congruent {} ==\n{};\ncheck sigma {} == {};",
        process("b().1"),
        process("c().1"),
        term("(\\x. x) a b"),
        term("(\\x. x b) a")
    );
    let output = Sandbox::with(text).pieq(&["check", "a.lla"]).expect(1);
    assert!(output.contains("left has: b().1") && output.ends_with("1 ok, 1 error\n"), "{output}");
}

#[test]
fn a_deep_proof_checks() {
    let cuts = nested("cut y : X { ax x y } { cut x : X { ax y x } {", "ax x z", "}}", DEEP / 2);
    assert_eq!(verdicts(format!("atom X : 1;\ntheorem t : x = z |- x : X^, z : X proof {cuts} qed")), ["ok"]);
}

#[test]
fn nesting_beyond_the_limit_is_refused() {
    let text = format!("atom X : 1;\nformula F = {};\ncheck sigma x == x;", nested("(", "X", ")", 250_001));
    assert_eq!(verdicts(text), ["limit.depth 2:250013", "ok"]);
}

#[test]
fn a_protocol_counts_as_deep_as_its_word() {
    assert_eq!(verdicts(format!("check congruent [{}]u().1 == 1;", "?".repeat(1 << 20))), ["limit.depth 1:1048595"]);
}

#[test]
fn abbreviations_that_double_sixty_times_are_refused() {
    let families = [
        ("atom X : 1; formula A0 = !X;", "formula A# = !(A@ * A@);", "limit.size 24:"),
        ("term A0 = \\x. x;", "term A# = A@ A@;", "limit.size 24:"),
        ("process A0(x) = x().1;", "process A#(x) = A@(x) | A@(x);", "limit.size 23:"),
        ("type X; type A0 = X;", "type A# = A@ -> A@;", "limit.size 24:"),
        ("atom X : 1000; formula A0 = X;", "formula A# = A@ * A@;", "limit.arity 24:"),
    ];
    for (base, step, refusal) in families {
        let steps =
            (1..=60).map(|level: u32| step.replace('#', &level.to_string()).replace('@', &(level - 1).to_string()));
        let found = verdicts([base.to_string()].into_iter().chain(steps).collect::<Vec<_>>().join("\n"));
        assert!(found[0].starts_with(refusal), "{step}: {}", found[0]);
    }
}

#[test]
fn an_arity_does_not_wrap() {
    let text = "atom X : 4294967296;\natom Y : 2147483648;\ntheorem t : |- () : Y * Y, () : Y^ | Y^ derivation qed";
    assert_eq!(verdicts(text), ["limit.arity 1:10", "limit.arity 3:21"]);
}

#[test]
fn a_file_of_many_batches_keeps_its_order() {
    let text: String =
        (0..30_000).map(|number| format!("check sigma x{number} == x{};\n", number - number % 2)).collect();
    let results = Sandbox::with(text).pieq(&["check", "--format", "json", "a.lla"]).objects();
    assert_eq!(results.len(), 30_000);
    assert!(
        results
            .iter()
            .zip(1..)
            .all(|(result, line)| result["line"] == line && (result["status"] == "ok") == (line % 2 == 1))
    );
}

#[test]
fn a_long_comment_and_a_long_name_take_no_stack() {
    let word = "é𝒳a".repeat(300_000);
    assert_eq!(verdicts(format!("-- {word}\ncheck sigma {word} == {word};")), ["ok"]);
}
