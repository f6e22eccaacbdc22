//! `pieq run`, `pieq explore`, and the claims about running processes.

use crate::harness::{Sandbox, verdicts};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

fn printed(arguments: &[&str]) -> String {
    Sandbox::new().pieq(arguments).expect(0)
}

/// Each claim holds, and is refuted once `not` is added or taken away.
#[track_caller]
fn assert_settled(claims: &[&str]) {
    let opposite = |claim: &str| claim.strip_prefix("not ").map_or_else(|| format!("not {claim}"), String::from);
    for claim in claims {
        let found = verdicts(format!("check {claim};\ncheck {};", opposite(claim)));
        assert!(found[0] == "ok" && found[1].starts_with("claim.false 2:"), "{claim}: {found:?}");
    }
}

#[test]
fn reductions_are_compared_up_to_congruence() {
    assert_settled(&[
        "reduces (new k)(k = a | k(x).'x<x>) | 'a<b> -> 'b<b>",
        "reduces (a().1 + 'a().'b().1) | a().1 -> 'b().1",
        "not reduces (new x)(!x().1 | 'x().1) -> 1",
        "not reduces a().1 + 'a().1 ->* 1",
        "reduces !a().('a().1 | 'b().1) | 'a().1 ->* !a().('a().1 | 'b().1) | 'a().1 | 'b().1 | 'b().1",
        "not reduces !a().('a().1 | 'a().1) | 'a().1 ->* 1",
        "not reduces !a().('a().1 | 'a().1) | 'a().1 ->* !a().('a().1 | 'a().1) | 'c().1",
    ]);
}

#[test]
fn one_run_does_not_speak_for_those_that_it_excludes() {
    // In the last three, a run can end without ever having two redexes that compete.
    assert_settled(&[
        "not terminates 'a().1 | a().1 | a().(!c().1 | !'c().1)",
        "terminates 'a().1 | a().1 | a().b().1 | 'b().1",
        "not terminates 'a().1 | a().1 | 'b().1 | b().a().(!c().1 | !'c().1)",
        "not terminates ('a().1 + 'b().(!c().1 | !'c().1)) | a().1 | d().b().1 | 'd().1",
        "not must 'a().1 | a().'w().1 | k().1 | 'b().1 | b().a = k on w",
    ]);
}

#[test]
fn infinitely_many_states_need_not_leave_a_claim_unknown() {
    assert_settled(&[
        "not terminates !a(x).(new y)('a<y> | 'x<y>) | 'a<b>",
        r"not terminates [[(\x. x x x) (\x. x x x)]]^(!, up !)(u)",
        "must !a().('a().1 | 'a().1 | 'w().1) | 'a().1 on w",
        "not must !a().('a().1 | 'a().1) | 'a().1 | (a().'w().1 + a().1) on w",
        "bisimilar !a().a().1 == !a().1",
        "bisimilar !u(x).!x().(a().1 | b().1) == !u(x).!x().(a().b().1 + b().a().1)",
        "bisimilar (new s)(!s(x).'x().1 | !a(y).'s<y>) == !a(y).(new s)(!s(x).'x().1 | 's<y>)",
        "not bisimilar !a().b().c().d().1 == !a().b().c().e().1",
    ]);
}

#[test]
fn a_pair_of_states_does_not_justify_itself_through_a_folded_server() {
    assert_settled(&["not bisimilar 'u().!'u().1 | !w(x).1 | 'u().((new k)!'u().1 | 'v(x).1) \
         == 'u().!'u().1 | !w(x).1 | !'u().('u().1 | !'u().1)"]);
}

#[test]
fn results_of_every_form_are_read_back() {
    assert_settled(&[
        r"evaluates (\x. (x, inr x)) ((\z. z) a) by (!, ?!) to (a, inr a)",
        r"evaluates (\x. (x, inr x)) ((\z. z) a) by (!?, ?) to ((\z. z) a, inr ((\z. z) a))",
        r"evaluates (\x. (x, inr x)) ((\z. z) a) by (!, !) to (a, inr a)",
        r"not evaluates inr a by (!, ?!) to \y. a",
        r"not evaluates \y. a by (!, ?!) to inr a",
        r"evaluates g ((\x. let y, z = x in z) p) by (!, up !) to g (let y, z = p in z)",
        r"evaluates (\x. case x of {inl y -> y | inr z -> x}) (f a) by (!, !) to case f a of {inl y -> y | inr z -> f a}",
        r"evaluates (mu k [k] f (\x. mu d [k] x)) a by (!?, ?) to mu k [k] f (\x. mu d [k] x a) a",
        r"evaluates \x. mu k [k] x by (!?, ?) to \x. mu k [k] x",
        r"evaluates (\x. x) u by (!, !) to u",
        "not evaluates (a, b) c by (!, ?!) to a",
        r"simulates let x, y = ((\z. z) a, b) in (y, x) by (!, !)",
        r"not simulates (\x. a) (f b) by (!, !)",
    ]);
}

#[test]
fn a_claim_needs_a_valid_pair_and_a_simple_typing() {
    assert_eq!(verdicts("check evaluates a by (?, ?) to a;"), ["modal.invalid 1:22"]);
    assert_eq!(verdicts("check not simulates mu k [k] a by (!, !);"), ["modal.invalid 1:35"]);
    let typing = "type A; typing t : a : A |- mu k [k] a : A proof mu; var qed\n";
    assert_eq!(verdicts(format!("{typing}check simulates t by simple;")), ["ok", "translate.fragment 2:17"]);
}

#[test]
fn a_budget_that_runs_out_gives_unknown_and_names_its_flag() {
    let cases = [
        (format!("check not evaluates {OMEGA} by (!?, ?) to a;"), "--run-steps"),
        (format!("check terminates [[{OMEGA}]]^(!?, ?)(u);"), "--run-states"),
        (format!("check simulates {OMEGA} by (!, ?!);"), "--run-states"),
    ];
    for (claim, flag) in cases {
        let output = Sandbox::with(claim).pieq(&["check", "a.lla", "--run-steps=999", "--run-states=50"]);
        let report = output.stdout + &output.stderr;
        assert!(output.status == 1 && report.contains("search.unknown") && report.contains(flag), "{report}");
    }
    let output = Sandbox::new().pieq(&["run", "!a().('a().1 | 'b().1) | 'a().1", "--run-memory=1"]);
    assert!(output.status == 1 && output.stderr.contains("--run-memory"), "{output:?}");
}

#[test]
fn a_long_run_frees_what_it_cannot_reach() {
    let term = r"(\t. t t t t (\x. x) a) (\f x. f (f x))";
    let result = |more: &[&str]| printed(&[&["run", term, "--by", "lkq"], more].concat());
    assert!(result(&["--run-memory=1"]).starts_with("  result: a\n"));
    assert!(result(&["--machine"]).starts_with("  result: a\n"));
}

#[test]
fn items_of_a_file_run_by_name() {
    let sandbox = Sandbox::with(
        r"type A; process P(a b) = a().'b().1 | 'a().1; term i = \x. x;
          typing t : a : A |- i a : A proof app A { abs; var } { var } qed",
    );
    let run = |arguments: &[&str]| sandbox.pieq(&[&["run", "--in", "a.lla"], arguments].concat());
    assert_eq!(run(&["P"]).expect(0), "  result: 'b().1\n   steps: 1\n");
    assert_eq!(run(&["i i", "--by", "eager", "--ascii"]).expect(0), "  result: \\x. x\n   steps: 1\n");
    assert_eq!(run(&["t", "--by", "simple"]).expect(0), "  result: (λx. a) a\n   steps: 1\n");
    let output = run(&["t"]);
    assert!(output.status == 2 && output.stderr.contains("--by"), "{output:?}");
}

#[test]
fn a_graph_marks_its_stuck_and_unexplored_states() {
    let json = |arguments: &[&str], status| -> serde_json::Value {
        let output = Sandbox::new().pieq(&[&["explore", "--format", "json"], arguments].concat());
        serde_json::from_str(&output.expect(status)).expect("JSON")
    };
    let graph = json(&["a().1 | 'a().1"], 0);
    assert_eq!(graph["edges"], serde_json::json!([{ "from": 0, "label": "τ", "to": 1 }]));
    assert!(graph["states"][0]["stuck"] == false && graph["states"][1]["stuck"] == true);
    let graph = json(&["!a().('a().1 | 'a().1) | 'a().1", "--run-states=3"], 1);
    assert!(graph["complete"] == false && graph["states"][2]["explored"] == false);
    assert_eq!(json(&[OMEGA, "--by", "eager", "--collect"], 0)["states"].as_array().map(Vec::len), Some(2));
    assert!(printed(&["explore", "1", "--format", "dot"]).contains(r#"label = "1" shape = box peripheries = 2"#));
}

#[test]
fn deep_processes_and_terms_run() {
    let inputs = "a().".repeat(20_000);
    let outputs = "'a().".repeat(20_000);
    assert_eq!(verdicts(format!("check terminates {inputs}1 | {outputs}1;")), ["ok"]);
    let term = format!("{}a{}", r"(\x. x) (".repeat(5_000), ")".repeat(5_000));
    assert_eq!(verdicts(format!("check evaluates {term} by (!, ?!) to a;")), ["ok"]);
}
