//! `pieq export`

use crate::harness::{Sandbox, root, verdicts};
use std::process::{Command, Output};
use unicode_width::UnicodeWidthStr;

const SAMPLE: &str = include_str!("exports/sample.lla");
const ODD_NAMES: &str = "名前_α'";

pub fn export(sandbox: &Sandbox, item: &str, format: &str) -> String {
    sandbox.pieq(&["export", "a.lla", item, "--to", format]).expect(0)
}

/// Runs another program in the sandbox, unless it is not installed.
pub fn tool(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Option<Output> {
    let output = Command::new(program).args(arguments).current_dir(sandbox.path("")).output().ok();
    if output.is_none() {
        eprintln!("skipped: `{program}` is not on PATH");
    }
    output
}

/// A proof of this many steps in a row.
fn chain(steps: usize) -> String {
    format!("atom X : 1; theorem t : |- x : X^, y : X proof {} ax x y qed", "sub y from X; ".repeat(steps - 1))
}

#[test]
fn trees_as_text() {
    let sandbox = Sandbox::with(SAMPLE);
    let items = ["swap", "call", "twice", "choice", "silent", "restated", "textbook", "mixed", ODD_NAMES, "mirror"];
    insta::assert_snapshot!(items.map(|item| export(&sandbox, item, "text")).join("\n"));
    let wide = export(&sandbox, "mirror_by_name", "text");
    assert!(wide.contains("where π₁ is") && wide.lines().all(|line| line.width() <= 120), "{wide}");
    let bare = sandbox.pieq(&["export", "a.lla", "server", "--no-processes"]).expect(0);
    assert_eq!(bare.lines().last().map(str::trim), Some("⊢ x : ?X^⊥, u : !X"));
}

#[test]
fn lines_check_on_their_own_and_prove_the_same() {
    let sandbox = Sandbox::with(SAMPLE);
    let items = sandbox.pieq(&["check", "--format", "json", "a.lla"]).objects();
    let mut claims = String::new();
    for (number, object) in items.iter().enumerate() {
        let item = object["item"].as_str().expect("a name");
        let file = export(&sandbox, item, "lla");
        let results = verdicts(&file);
        assert!(!results.is_empty() && results.iter().all(|verdict| verdict == "ok"), "{file}");
        let heading = file.lines().rfind(|line| line.starts_with("theorem") || line.starts_with("typing"));
        let (kind, statement) = heading.and_then(|line| line.split_once(&format!(" {item} : "))).expect("the item");
        claims += &match statement.split_once(" ⊢ ").filter(|_| kind == "theorem") {
            Some((process, sequent)) => {
                let channels = sequent.split(", ").filter_map(|entry| entry.split(" : ").next());
                format!("check congruent {item}({}) == {process};\n", Vec::from_iter(channels).join(" "))
            }
            None => format!("typing again{number} : {statement} proof use {item} qed\n"),
        };
    }
    assert_eq!(verdicts(format!("{SAMPLE}{claims}")), vec!["ok"; 2 * items.len()]);
    insta::assert_snapshot!(["call", "restated", "throw"].map(|item| export(&sandbox, item, "lla")).join("\n"));
}

#[test]
fn what_is_shared_is_written_once() {
    const LEVELS: usize = 10;
    let mut text = "atom X : 1; type A; formula F0 = X; type T0 = A;\n".to_string();
    for level in 1..=LEVELS {
        text += &format!("formula F{level} = F{0} /\\ F{0}; type T{level} = T{0} /\\ T{0};\n", level - 1);
    }
    let items = [
        ("theorem", "named", "|- x : X^, y : F", "ax"),
        ("theorem", "bare", "|- X^, F", "ax"),
        ("typing", "typed", "x : A |- x : T", "var"),
    ];
    for (kind, name, start, axiom) in items {
        let lines = (1..=LEVELS).map(|level| format!("{}. {start}{level} by meet {level} {level};\n", level + 1));
        let lines = String::from_iter(lines);
        text += &format!("{kind} {name} : {start}{LEVELS} derivation 1. {start}0 by {axiom}; {lines} qed\n");
    }
    let sandbox = Sandbox::with(text);
    for (_, name, ..) in items {
        for written in [export(&sandbox, name, "text"), export(&sandbox, name, "lla")] {
            assert!((LEVELS..3 * LEVELS).contains(&written.matches(" meet").count()), "{written}");
        }
    }
}

#[test]
fn a_tall_tree_is_split_and_a_huge_one_refused() {
    let page = export(&Sandbox::with(chain(1000)), "t", "html");
    assert_eq!(page.matches(">sub<").count(), 999);
    assert!(page.split("<h3").all(|part| part.matches("<details").count() <= 80));
    let output = Sandbox::with(chain(5001)).pieq(&["export", "a.lla", "t"]);
    assert!(output.stderr.contains("limit.size") && output.stderr.contains("more than 5000 steps"), "{output:?}");
    assert_eq!(output.expect(1), "");
}

#[test]
fn refusals_leave_files_alone() {
    let text = "atom X : 1; type A;\ntheorem open : |- x : X^, y : X proof todo qed\n\
                theorem wrong : |- x : X, y : X proof ax x y qed\ntyping id : x : A |- x : A proof var qed\n";
    let sandbox = Sandbox::with(text);
    sandbox.write("out", "before");
    for (item, format, target, status, wanted) in [
        ("open", "text", "out", 1, &["proof.todo", "a.lla:2:9"][..]),
        ("wrong", "lla", "out", 1, &["name.failed", "a.lla:3:9"]),
        ("id", "dot", "out", 1, &["no process", "a.lla:4:8"]),
        ("opne", "text", "out", 2, &["did you mean `open`?"]),
        ("id", "lla", "a.lla", 2, &["which this run reads"]),
    ] {
        let output = sandbox.pieq(&["export", "a.lla", item, "--to", format, "-o", target]);
        assert!(wanted.iter().all(|part| output.stderr.contains(part)), "{output:?}");
        output.expect(status);
    }
    let read = |name| std::fs::read_to_string(sandbox.path(name)).expect("the file");
    assert_eq!([read("out"), read("a.lla")], ["before", text]);
    assert_eq!(sandbox.pieq(&["export", "a.lla", "id", "-o", "out"]).expect(0), "");
    assert_eq!(read("out"), export(&sandbox, "id", "text"));
}

#[test]
fn latex_compiles_and_fits_the_page() {
    let sandbox = Sandbox::with(format!("{SAMPLE}{}", chain(150).replace("atom X : 1;", "")));
    insta::assert_snapshot!(export(&sandbox, "call", "latex"));
    for item in [ODD_NAMES, "choice", "identity", "mirror", "mirror_by_name", "applied_delayed", "t"] {
        sandbox.write("a.tex", export(&sandbox, item, "latex"));
        let Some(output) = tool(&sandbox, "pdflatex", &["-interaction=nonstopmode", "a.tex"]) else { return };
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull"), "{item}: {log}");
    }
}

#[test]
fn graphviz_reads_the_graph() {
    let sandbox = Sandbox::with(SAMPLE);
    insta::assert_snapshot!(export(&sandbox, "call", "dot"));
    for item in [ODD_NAMES, "choice", "twice", "mirror_by_name"] {
        sandbox.write("a.dot", export(&sandbox, item, "dot"));
        let Some(output) = tool(&sandbox, "dot", &["-Tplain", "a.dot"]) else { return };
        assert!(output.status.success() && output.stderr.is_empty(), "{item}: {output:?}");
    }
}

/// Uses the controls of a page, and puts what could be seen in its title.
const PROBE: &str = r#"<script>
const seen = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
const box = (selector) => document.querySelector(selector).getBoundingClientRect();
const step = () => seen(".state").map((e) => e.textContent.match(/Step \d+/)[0]).join();
const facts = [box(".lm").right <= box(".lla").left, step()];
seen("label.button")[0].click();
facts.push(step(), box(".lla summary").top < box(".lla .leaf").top);
document.getElementById("tree").click();
facts.push(box(".lla summary").top > box(".lla .leaf").top, seen(".proof .process").length > 1);
document.querySelector(".lla summary").click();
facts.push(seen(".lla .judgement").length);
document.getElementById("processes").click();
document.title = [...facts, seen(".proof .process").length].join(" ");
</script>"#;

#[test]
fn the_page_folds_and_steps_in_a_browser() {
    let sandbox = Sandbox::with(SAMPLE);
    let page = export(&sandbox, "applied_by_value", "html");
    assert!(["<script", "<link", "src=", "url("].iter().all(|outside| !page.contains(outside)));
    assert!(export(&sandbox, "choice", "html").contains(" &amp; "));
    sandbox.write("a.html", page + PROBE);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --user-data-dir=profile --window-size=1280,900 --dump-dom";
    let is_root = tool(&sandbox, "id", &["-u"]).is_some_and(|output| output.stdout == b"0\n");
    let address = format!("file://{}", sandbox.path("a.html").display());
    let arguments: Vec<_> = flags.split(' ').chain(is_root.then_some("--no-sandbox")).chain([&address[..]]).collect();
    let Some(output) = tool(&sandbox, "chromium", &arguments) else { return };
    let shown = String::from_utf8_lossy(&output.stdout);
    let title = shown.lines().find(|line| line.starts_with("<title>"));
    assert_eq!(title, Some("<title>true Step 0 Step 1 true true true 1 0</title>"));
}

#[test]
fn the_picture_in_the_book_is_up_to_date() {
    let read = |path| std::fs::read_to_string(root().join("book/src").join(path)).expect("a file of the book");
    let chapter = read("exports.md");
    let example = chapter.split("```").find_map(|block| block.strip_prefix("lla,file=call.lla")).expect("the example");
    assert_eq!(read("images/proof.svg"), export(&Sandbox::with(example), "call", "svg"));
}

/// Below a `todo` the kernel builds no process, so pieq builds them itself. They must be the same.
#[test]
fn exported_lines_keep_their_processes_when_their_axioms_are_left_open() {
    let sandbox = Sandbox::with(SAMPLE);
    let mut opened = 0;
    for object in sandbox.pieq(&["check", "--format", "json", "a.lla"]).objects() {
        let lines = export(&sandbox, object["item"].as_str().expect("a name"), "lla");
        for verdict in verdicts(lines.replace("by ax;", "by todo;")) {
            assert!(verdict == "ok" || verdict.starts_with("proof.todo"), "{verdict}\n{lines}");
            opened += usize::from(verdict != "ok");
        }
    }
    assert!(opened >= 10, "{opened}");
}
