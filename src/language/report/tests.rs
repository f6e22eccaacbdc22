use super::{Code, Fault, Outcome, Passage, Style};
use crate::kernel::Refusal;
use crate::language::elaborate::Options;
use crate::language::source::{Source, Span};
use crate::testing::Fixture;

const PLAIN: Style = Style { colour: false };

fn outcomes(text: &str) -> Vec<Outcome> {
    let mut options = Options::default();
    options.run.steps = 10_000;
    Fixture::with_options(options).outcomes("a.lla", text)
}

fn reports(text: &str) -> String {
    outcomes(text).iter().map(|outcome| PLAIN.outcome(outcome, false)).collect()
}

#[test]
fn every_code_has_an_example_a_cure_and_a_snapshot() {
    for &code in Code::ALL.iter().filter(|&&code| code != Code::KernelRefused && code != Code::LimitMemory) {
        let [Passage::Prose(_), Passage::Example(failing), Passage::Prose(_), Passage::Example(cured)] =
            code.explanation()[..]
        else {
            panic!("the book has no cause, example, cure and cured example for `{code}`");
        };
        let outcomes_of_failing = outcomes(failing);
        let outcome = outcomes_of_failing
            .iter()
            .rfind(|outcome| !outcome.faults.is_empty())
            .unwrap_or_else(|| panic!("`{code}` does not occur"));
        assert_eq!(outcome.faults[0].code, code);
        assert!(outcome.faults[0].help.is_some(), "`{code}` gives no cure");
        insta::assert_snapshot!(code.text(), PLAIN.outcome(outcome, false), failing);
        assert!(outcomes(cured).iter().all(|outcome| outcome.faults.is_empty()), "the cure of `{code}` does not check");
    }
}

/// No input is known to reach this code, so its report is made directly.
#[test]
fn a_refusal_of_the_kernel_has_a_snapshot() {
    let fault = Fault::refused(Span { start: 6, end: 12 }, Refusal::Mismatch);
    assert_eq!(Code::KernelRefused.explanation().len(), 1);
    insta::assert_snapshot!(fault.code.text(), PLAIN.report(&Source::new("a.lla", "proof ax x y qed"), &fault, None));
}

/// It takes a cap on the whole process to reach this code, as the tests of the binary do.
#[test]
fn a_shortage_of_memory_has_a_snapshot() {
    let fault = Fault::out_of_memory(Span { start: 8, end: 12 });
    assert_eq!(Code::LimitMemory.explanation().len(), 1);
    insta::assert_snapshot!(fault.code.text(), PLAIN.report(&Source::new("a.lla", "formula Huge = …;"), &fault, None));
}

#[test]
fn slips_of_the_keyboard_are_named() {
    let slips = [
        "atom X : 1;\nformula F = X \\otimes X;",
        "typing k : |- \\xy. x : forall X. X\nproof todo qed",
        "atom A : 1;\nformula F = !\u{410};",
        "atom X : 1\natom Y : 1;",
        "atom X : 1;\ntheorem t : |- x : X^, y : X\nproof ax x y\n\natom Y : 1;",
        "atom X : 1;\ntheorem t : |- x : ?X^, y : !X\nproof promot y(z); todo qed",
        "theorm t : |- proof todo qed",
        "atom X : 1;\nformula F = X -> X;",
        "term in = \\x. x;",
        "check congruent (a().1 | b().1 == 1;",
        "# a comment",
        "atom X : 1;\ntheorem t : |- a b : X * X\nproof tensor a { todo } qed",
    ];
    insta::assert_snapshot!(slips.map(reports).concat());
}

#[test]
fn parts_that_are_written_alike_are_told_apart() {
    let shown = reports("check congruent (new v)('a<v> | 'b<v>) == 'a<v> | (new v)'b<v>;");
    assert!(shown.contains("`v` is bound around the first, and free in the second"), "{shown}");
}

#[test]
fn a_slip_in_a_rule_is_blamed_on_the_logic_of_the_rule() {
    let rule = |subject| format!("rule r : from G |- {subject} : A to G |- {subject} : A proof premis qed");
    assert!(reports(&rule("M")).contains("not a step of λμ"));
    assert!(reports(&rule("x")).contains("not a step of LLa"));
}

#[test]
fn a_capital_is_warned_of_once_in_an_item() {
    assert_eq!(reports(r"check sigma (\x. M) N == (\x. M) N;").matches("name.capital").count(), 2);
}

#[test]
fn a_goal_keeps_the_abbreviations_and_arrows_of_the_user() {
    let text =
        "atom X : 1;\nformula Id(A) = A -o A;\ntheorem t : |- u : !Id(?X), a b : X -o !X, w : ?Id(X)^\nproof todo qed";
    assert!(reports(text).contains("goal: ⊢ u : !Id(?X), a b : X ⊸ !X, w : ?Id(X)^⊥\n"));
}

#[test]
fn labels_stay_aligned_under_tabs_and_wide_characters() {
    insta::assert_snapshot!(reports("atom 型, 別 : 1;\ntheorem t :\t⊢ 甲 : 型^,\t乙 : 別\nproof\tax 甲 乙 qed"));
}

#[test]
fn a_label_inside_another_points_at_its_own_text() {
    let report = reports("type A, B;\ntyping t : x : A |- x : A\nproof inst A with B; var qed");
    assert!(report.contains("│ proof inst A with B; var qed\n   ·       ──┬─ ┬\n"), "{report}");
}

#[test]
fn a_report_on_a_huge_line_is_cut() {
    let formula = format!("{}X", "!?".repeat(5000));
    let report = reports(&format!("atom X, Y : 1;\ntheorem t : |- x : {formula}, y : Y proof ax x y qed"));
    assert!(report.contains("error[lla.axiom]") && report.contains("[a.lla:2:10035]"), "{report}");
    assert!(report.len() < 5000, "{report}");
}

#[test]
fn control_characters_of_the_source_do_not_reach_the_terminal() {
    assert!(!reports("check \u{1b}[2J;").contains('\u{1b}'));
}
