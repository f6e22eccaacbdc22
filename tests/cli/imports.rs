//! Imports between files.

use crate::harness::Sandbox;

const LINK: &str = "atom X : 1;\ntheorem link : |- x : X^, y : X proof ax x y qed\n";

fn check(files: &[(&str, &str)], named: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(name, text));
    let output = sandbox.pieq(&[&["check", "--format", "json"], named].concat());
    output
        .objects()
        .iter()
        .zip(output.verdicts())
        .map(|(object, verdict)| format!("{} {verdict}", object["file"].as_str().unwrap()))
        .collect()
}

#[test]
fn a_path_is_relative_to_its_importer_and_a_diamond_declares_nothing_twice() {
    let main =
        "import \"lib/left.lla\"; import \"lib/base.lla\";\ntheorem t : |- a : X^, b : X proof use link(a b) qed";
    assert_eq!(
        check(&[("a.lla", main), ("lib/left.lla", "import \"base.lla\";"), ("lib/base.lla", LINK)], &["a.lla"]),
        ["a.lla ok"]
    );
}

#[test]
fn a_file_that_is_named_and_imported_is_reported_once_in_its_turn() {
    let files = [("a.lla", "import \"b.lla\"; check sigma x == x;"), ("b.lla", "check sigma x == y;")];
    assert_eq!(check(&files, &["a.lla", "b.lla"]), ["a.lla ok", "b.lla claim.false 1:13"]);
    assert_eq!(check(&files, &["a.lla"]), ["b.lla claim.false 1:13", "a.lla ok"]);
}

#[test]
fn two_imports_cannot_alias_a_name() {
    let main = "import \"b.lla\";\nimport \"c.lla\";\ntheorem t : |- a : F^, b : G(F) proof ax a b qed";
    let files = [
        ("a.lla", main),
        ("b.lla", "atom X : 1; formula F = !X;"),
        ("c.lla", "atom X : 1; formula F = ?X; formula G(A) = F;"),
    ];
    assert_eq!(check(&files, &["a.lla"]), ["a.lla name.duplicate 2:8", "a.lla lla.axiom 3:39"]);
}

#[test]
fn an_imported_atom_may_be_declared_again_only_with_its_arity() {
    let files =
        [("a.lla", "import \"b.lla\"; atom X : 1;"), ("b.lla", LINK), ("c.lla", "import \"b.lla\"; atom X : 2;")];
    assert_eq!(check(&files, &["a.lla", "c.lla"]), ["c.lla name.duplicate 1:22"]);
}

#[test]
fn files_that_are_checked_together_do_not_see_each_other() {
    let files = [("a.lla", LINK), ("b.lla", "formula F = X;")];
    assert_eq!(check(&files, &["a.lla", "b.lla"]), ["a.lla ok", "b.lla name.unbound 1:13"]);
}

#[test]
fn cycles_and_missing_files_end_cleanly() {
    let files = [("a.lla", "import \"b.lla\";\nimport \"none.lla\";\nimport \".\";"), ("b.lla", "import \"a.lla\";")];
    let expected = ["a.lla import.cycle 1:8", "a.lla import.missing 2:8", "a.lla import.missing 3:8"];
    assert_eq!(check(&files, &["a.lla"]), expected);
}
