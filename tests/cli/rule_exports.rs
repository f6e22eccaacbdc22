//! `pieq export`, of rules and calculations.

use crate::exports::{export, tool};
use crate::harness::{Sandbox, verdicts};

const SAMPLE: &str = include_str!("exports/rules.lla");
const IN_LLA: [&str; 6] = ["serve", "served", "general", "moved", "constant_step", "名前"];
const IN_LM: [&str; 2] = ["constant", "first"];
const CALCULATIONS: [&str; 2] = ["twice", "call"];

fn all() -> impl Iterator<Item = &'static str> {
    IN_LLA.into_iter().chain(IN_LM).chain(CALCULATIONS)
}

#[test]
fn a_rule_is_a_tree_with_open_premises_and_a_calculation_a_column() {
    let sandbox = Sandbox::with(SAMPLE);
    insta::assert_snapshot!(Vec::from_iter(all().map(|item| export(&sandbox, item, "text"))).join("\n"));
}

#[test]
fn their_lines_check_on_their_own() {
    let sandbox = Sandbox::with(SAMPLE);
    let files = Vec::from_iter(all().map(|item| export(&sandbox, item, "lla")));
    for (item, file) in all().zip(&files) {
        assert!(file.contains(&format!(" {item} :")) && verdicts(file).iter().all(|verdict| verdict == "ok"), "{file}");
    }
    insta::assert_snapshot!(files.join("\n"));
}

#[test]
fn a_channel_for_variables_of_both_sorts_is_written_as_a_renaming() {
    for renaming in ["x/a", "x/a, a/u", "u/x, u/a"] {
        let process = format!("⟦K⟧^(!?, ?)(u)[{renaming}]");
        let declared = format!("term K(x | a); calc c : {process} ≡ {process};");
        let file = export(&Sandbox::with(&declared), "c", "lla");
        let written = file.lines().last().expect("a step");
        assert_eq!(verdicts(format!("{declared} check congruent {process} {written}")), ["ok"; 2], "{file}");
    }
}

#[test]
fn what_a_rule_shares_is_written_once() {
    const LEVELS: usize = 10;
    let mut text = "context G; atom X : 1; type A; formula F0 = X; type T0 = A;\n".to_string();
    for level in 1..=LEVELS {
        text += &format!("formula F{level} = F{0} /\\ F{0}; type T{level} = T{0} /\\ T{0};\n", level - 1);
    }
    let items = [("named", "|- G, y : F"), ("bare", "|- G, F"), ("typed", "G |- M : T")];
    for (name, start) in items {
        let lines = (1..=LEVELS).map(|level| format!("{}. {start}{level} by meet {level} {level};\n", level + 1));
        let lines = String::from_iter(lines);
        text +=
            &format!("rule {name} : from {start}0 to {start}{LEVELS} derivation 1. {start}0 by premise; {lines} qed\n");
    }
    let sandbox = Sandbox::with(text);
    for (name, _) in items {
        for written in [export(&sandbox, name, "text"), export(&sandbox, name, "lla")] {
            assert!((LEVELS..3 * LEVELS).contains(&written.matches(" meet").count()), "{written}");
        }
    }
}

#[test]
fn latex_and_graphviz_read_them() {
    let long = format!("calc long : {0} ≡ {0} ≅ {0};", vec!["⟦M⟧^(!, ?!)(u)"; 20].join(" | "));
    let sandbox = Sandbox::with(format!("{SAMPLE}{long}"));
    let body =
        |item| export(&sandbox, item, "latex").split_once("\\begin{document}").expect("a document").1.to_string();
    insta::assert_snapshot!(["serve", "call"].map(body).concat() + &export(&sandbox, "serve", "dot"));
    for item in ["general", "constant", "constant_step", "名前", "call", "long"] {
        let document = export(&sandbox, item, "latex");
        assert!(item == "名前" || document.matches("\\codepoint").count() == 1, "{document}");
        sandbox.write("a.tex", document);
        let Some(output) = tool(&sandbox, "pdflatex", &["-interaction=nonstopmode", "a.tex"]) else { break };
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull"), "{item}: {log}");
    }
    for item in IN_LLA.into_iter().chain(CALCULATIONS) {
        sandbox.write("a.dot", export(&sandbox, item, "dot"));
        let Some(output) = tool(&sandbox, "dot", &["-Tplain", "a.dot"]) else { return };
        assert!(output.status.success() && output.stderr.is_empty(), "{item}: {output:?}");
    }
}

#[test]
fn pages_and_pictures_have_each_premise_and_each_step() {
    let sandbox = Sandbox::with(SAMPLE);
    assert_eq!(export(&sandbox, "serve", "html").matches("class=\"leaf open\"").count(), 2);
    assert_eq!(export(&sandbox, "constant_step", "html").matches("class=\"leaf open\"").count(), 2);
    // The two premises have no bar.
    assert_eq!(export(&sandbox, "serve", "svg").matches("<path").count(), 2);
    let page = export(&sandbox, "call", "html");
    assert!(page.matches("<tr>").count() == 5 && page.contains("⟧<sup>!, ?!</sup>"), "{page}");
    let picture = export(&sandbox, "call", "svg");
    assert!(picture.matches("class=\"h p\"").count() == 5 && picture.contains(">by twice<"), "{picture}");
}

#[test]
fn an_item_of_a_family_is_taken_for_one_pair() {
    let sandbox = Sandbox::with(SAMPLE);
    let run = |arguments: &[&str]| sandbox.pieq(&[&["export", "a.lla"], arguments].concat());
    let first = run(&["名前"]);
    assert!(first.stderr.contains("(γ, δ) = (!, !), the first pair"), "{first:?}");
    assert!(first.expect(0).trim_end().ends_with("u : !A"));
    let chosen = run(&["名前", "--pair", "lkq"]);
    assert!(chosen.stderr.is_empty() && chosen.expect(0).trim_end().ends_with("u : ?!A"));
    for (arguments, status, wanted) in [
        (&["名前", "--pair", "(!?, ?)"][..], 2, "does not have that pair"),
        (&["名前", "--pair", "simple"], 2, "takes a pair alone"),
        (&["serve", "--pair", "lkq"], 2, "is in no family"),
        (&["p"], 2, "has no theorem"),
        (&["constant", "--to", "dot"], 1, "no process to draw"),
    ] {
        let output = run(arguments);
        assert!(output.stderr.contains(wanted), "{output:?}");
        output.expect(status);
    }
}
