//! The checked files of the project, and the files of `tests/cases`, which state their own verdicts.
//!
//! There every item must be `ok`, unless a line above it says `--~ STATUS CODE`. A line of a failing item that ends in
//! `--~ here` is the one that its report must point at.

use crate::harness::{Sandbox, files_under, pieq_in, root};
use serde_json::Value;
use std::path::Path;

fn disagreement(result: &Value, lines: &[&str]) -> Option<String> {
    let start = result["line"].as_u64()? as usize;
    let stated = start.checked_sub(2).and_then(|above| lines[above].strip_prefix("--~ ")).unwrap_or("ok");
    let (statuses, codes) = stated.split_once(' ').unwrap_or((stated, ""));
    let is_among =
        |field: &str, allowed: &str| allowed.is_empty() || allowed.split('|').any(|one| result[field] == one.trim());
    let mut own_lines = lines[start - 1..].iter().take_while(|line| !line.starts_with("--~"));
    let marked = own_lines.position(|line| line.ends_with("--~ here")).filter(|_| stated != "ok");
    let is_placed = marked.is_none_or(|offset| result["at"]["line"] == start + offset);
    (!(is_among("status", statuses) && is_among("code", codes) && is_placed))
        .then(|| format!("expected `{stated}`, found {result}"))
}

#[test]
fn each_case_has_the_verdict_that_it_states() {
    let paths = files_under(Path::new("tests/cases"), "lla");
    let mut complaints = Vec::new();
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let name = path.to_str().unwrap();
        let lines: Vec<_> = text.lines().collect();
        let mut results = pieq_in(root(), &["check", "--format", "json", name]).objects();
        results.retain(|result| result["file"] == name);
        complaints.extend(results.iter().filter_map(|result| disagreement(result, &lines)));
        for (line, number) in lines.iter().zip(1..) {
            let is_item = ["theorem ", "typing ", "rule ", "translate ", "reflect ", "check ", "calc "]
                .iter()
                .any(|keyword| line.starts_with(keyword));
            let expected = if line.starts_with("--~") { Some(number + 1) } else { is_item.then_some(number) };
            let missing = expected.filter(|&expected| results.iter().all(|result| result["line"] != expected));
            complaints.extend(missing.map(|number| format!("{name}:{number}: no result")));
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn the_proofs_and_the_library_check_without_a_warning() {
    let output = pieq_in(root(), &["check", "--format", "short", "proofs", "stdlib"]).expect(0);
    assert!(output.lines().count() == 1 && output.ends_with(" ok\n"), "{output}");
}

#[test]
fn every_module_of_the_library_is_bundled_and_all_import_together() {
    let modules = files_under(Path::new("stdlib"), "lla");
    let imports: String =
        modules.iter().map(|path| format!("import std.{};\n", path.file_stem().unwrap().display())).collect();
    assert_eq!(Sandbox::with(imports + "check valid classical lkq;").pieq(&["check", "a.lla"]).expect(0), "1 ok\n");
}
