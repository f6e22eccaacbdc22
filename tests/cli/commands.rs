//! The command line itself: formats, exit statuses, and the small commands.

use crate::harness::{BINARY, Sandbox};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const MIXED: &str = "atom X : 1;\ntheorem good : |- x : X^, y : X proof ax x y qed\n\
    theorem bad : |- x : X, y : X proof ax x y qed\ntheorem open : |- x : X proof todo qed\nterm t = \\f g x. (f)(g)x;";

#[test]
fn the_short_and_json_formats_are_stable() {
    let sandbox = Sandbox::with(MIXED);
    insta::assert_snapshot!("short", sandbox.pieq(&["check", "--format", "short", "a.lla"]).expect(1));
    insta::assert_snapshot!("json", sandbox.pieq(&["check", "--format", "json", "a.lla"]).expect(1));
}

#[test]
fn a_file_name_stays_text_in_json() {
    let sandbox = Sandbox::new();
    let name = "a'\u{e9} {x}.lla";
    sandbox.write(name, "import \"\\n\";");
    let result = &sandbox.pieq(&["check", "--format", "json", name]).objects()[0];
    assert_eq!(result["file"], name);
    assert!(result["message"].as_str().unwrap().contains("`\\n`"));
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let sandbox = Sandbox::with(MIXED);
    assert!(!sandbox.pieq(&["check", "a.lla"]).expect(1).contains('\u{1b}'));
    assert!(sandbox.pieq(&["check", "--color", "always", "a.lla"]).expect(1).contains('\u{1b}'));
}

#[test]
fn a_wrong_call_exits_with_2() {
    for arguments in [
        &["check"][..],
        &["check", "--format", "xml", "a.lla"],
        &["check", "."],
        &["translate", "x", "--by", "lkx"],
        &["explain", "lla"],
    ] {
        let output = Sandbox::new().pieq(arguments);
        assert!(output.status == 2 && output.stderr.contains("error"), "{output:?}");
    }
}

#[test]
fn every_command_has_help_with_an_example() {
    let sandbox = Sandbox::new();
    let help = sandbox.pieq(&["--help"]).expect(0);
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert_eq!(commands.len(), 12);
    let completions = sandbox.pieq(&["completions", "bash"]).expect(0);
    for command in commands {
        assert!(sandbox.pieq(&[command, "--help"]).expect(0).contains(&format!("  pieq {command}")), "{command}");
        assert!(completions.contains(command));
    }
}

#[test]
fn a_closed_pipe_ends_the_check_quietly_and_not_as_a_success() {
    let sandbox = Sandbox::with("check sigma x == x;\n".repeat(20_000));
    let mut command = Command::new(BINARY);
    let mut child = command
        .args(["check", "--format", "json"])
        .arg(sandbox.path("a.lla"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()));
}

#[test]
fn watch_checks_again_when_an_import_changes() {
    let sandbox = Sandbox::with("import \"b.lla\"; check sigma t == \\x. x;");
    sandbox.write("b.lla", "term t = \\x. x;");
    let mut command = Command::new(BINARY);
    command.args(["check", "--watch", "--format", "short"]).arg(sandbox.path("a.lla"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    let first = lines.next();
    sandbox.write("b.lla", "term t = \\x. x x;");
    let second = lines.find(|line| line.contains("claim.false"));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((first.as_deref(), second.is_some()), (Some("1 ok"), true));
}

#[test]
fn translate_takes_every_named_method() {
    let sandbox = Sandbox::new();
    let outputs = ["(!, ?!)", "simple", "lkt", "lkq", "milner", "eager"]
        .map(|by| sandbox.pieq(&["translate", "\\f x. f (f x)", "--by", by]).expect(0));
    insta::assert_snapshot!(outputs.join("\n"));
}

#[test]
fn translate_says_why_it_cannot() {
    for (term, by, code) in [
        ("\\x. x x", "lkq", "[lm.infer]"),
        ("mu a [a] x", "eager", "[modal.invalid]"),
        ("(x, y)", "simple", "[translate.fragment]"),
        ("\\x", "lkq", "[syntax]"),
    ] {
        let output = Sandbox::new().pieq(&["translate", term, "--by", by]);
        assert!(output.status == 1 && output.stderr.contains(code) && output.stderr.contains("[term:1:"), "{output:?}");
    }
}

#[test]
fn steps_name_the_laws() {
    let text = "check congruent (new z)(z = v | u().(1 | 'z().1 | !u().'v().1)) == !u().'v().1;\ncheck sigma (\\x y. m) n == \\y. (\\x. m) n;";
    insta::assert_snapshot!(Sandbox::with(text).pieq(&["check", "--steps", "a.lla"]).expect(0));
}

#[test]
fn explain_prints_the_cause_and_both_examples() {
    insta::assert_snapshot!(Sandbox::new().pieq(&["explain", "lla.context"]).expect(0));
}

#[test]
fn modal_explains_an_invalid_pair() {
    insta::assert_snapshot!(Sandbox::new().pieq(&["modal", "(!, ↓↑!)"]).expect(1));
}

#[test]
fn the_table_of_a_pair_is_the_kernels_translation() {
    for pair in ["(!?, ?)", "(!, ?!)", "(!↓, ↓)", "(!, !)", "(!↓, ?↑!↓)", "(!↓?↑, ?↑)", "(!, ↓!)"] {
        let table = Sandbox::new().pieq(&["modal", pair]).expect(0);
        let clauses = table.lines().filter_map(|line| {
            line.find('⟦').map(|start| line[start..].replacen(" = ", " ≡ ", 1 + usize::from(line.contains("let"))))
        });
        // In `⟦M⟧v`, the channel is one letter.
        let explicit = |clause: String| {
            let clause = clause.replace("let x, y ≡", "let x, y =");
            let mut pieces = clause.split('⟧');
            let first = pieces.next().unwrap().to_string();
            pieces.fold(first, |text, piece| format!("{text}⟧^{pair}({}){}", &piece[..1], &piece[1..]))
        };
        let claims: String = clauses.map(|clause| format!("check congruent {};\n", explicit(clause))).collect();
        let text = format!("term M(x), N(x y), P(y);\n{claims}");
        assert_eq!(Sandbox::with(&text).pieq(&["check", "a.lla"]).expect(0), "8 ok\n", "{text}");
    }
}
