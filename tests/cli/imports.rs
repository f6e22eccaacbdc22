//! Imports between files.

use crate::harness::{LINK, Sandbox};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const USE: &str = "theorem t : |- a : X^, b : X proof use link(a b) qed";

fn check(files: &[(&str, &str)], named: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::new();
    for (name, text) in files {
        sandbox.write(name, text);
    }
    results(&sandbox, named)
}

/// Each as its file and its verdict.
fn results(sandbox: &Sandbox, named: &[&str]) -> Vec<String> {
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

#[test]
fn every_file_of_a_cycle_fails_in_any_order() {
    let files = [
        ("a.lla", "import \"b.lla\";"),
        ("b.lla", "import \"c.lla\";"),
        ("c.lla", "import \"a.lla\"; import \"d.lla\";"),
        ("d.lla", "import \"b.lla\";"),
    ];
    let expected = [
        "a.lla import.cycle 1:8",
        "b.lla import.cycle 1:8",
        "c.lla import.cycle 1:8",
        "c.lla import.cycle 1:24",
        "d.lla import.cycle 1:8",
    ];
    let mut named = ["a.lla", "b.lla", "c.lla", "d.lla"];
    for _ in 0..named.len() {
        named.rotate_left(1);
        let mut found = check(&files, &named);
        found.sort_by_key(|result| result.chars().next());
        assert_eq!(found, expected, "{named:?}");
        assert_eq!(check(&files, &named[..1])[0], format!("{} import.cycle 1:8", named[0]));
    }
}

#[test]
fn results_come_in_the_order_of_the_arguments() {
    let files = [("a.lla", "check sigma x == x;"), ("b.lla", "check sigma x == y;"), ("c.lla", LINK)];
    assert_eq!(check(&files, &["c.lla", "a.lla", "b.lla"]), ["c.lla ok", "a.lla ok", "b.lla claim.false 1:13"]);
}

#[test]
fn an_import_is_found_however_its_accents_are_composed() {
    let spellings = ["\u{e9}t\u{e9}/\u{e0}.lla", "e\u{301}te\u{301}/a\u{300}.lla"];
    for stored in spellings {
        for written in spellings {
            let main = format!("import \"{written}\"; {USE}");
            assert_eq!(check(&[("a.lla", &main), (stored, LINK)], &["a.lla"]), ["a.lla ok"]);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_named_file_must_exist_as_it_is_spelt() {
    let sandbox = Sandbox::new();
    sandbox.write("e\u{301}.lla", LINK);
    let output = sandbox.pieq(&["check", "e\u{301}.lla", "\u{e9}.lla"]);
    assert!(output.status == 2 && output.stderr.contains("there is no such file"), "{}", output.stderr);
}

#[test]
fn a_missing_import_suggests_the_nearest_file() {
    let slips = [
        ("lib/lemas.lla", "\"lib/lemmas.lla\""),
        ("lib/lemmas", "\"lib/lemmas.lla\""),
        ("Lib\\Lemmas.lla", "\"lib/lemmas.lla\""),
        ("church.lla", "import std.church;"),
    ];
    for (written, cure) in slips {
        let sandbox = Sandbox::with(format!("import \"{written}\";"));
        sandbox.write("lib/lemmas.lla", LINK);
        let output = sandbox.pieq(&["check", "--format", "json", "a.lla"]);
        // Some file systems ignore case, and take either slash.
        if output.status != 0 {
            assert_eq!(output.verdicts(), ["import.missing 1:8"]);
            assert!(output.objects()[0]["help"].as_str().unwrap().contains(cure), "{output:?}");
        }
    }
}

#[test]
fn what_a_failed_import_may_declare_is_blamed_on_it() {
    let items = format!(
        "{USE}\ncheck congruent P(a) == 1;\ncheck not sigma id == \\x. x;\ncheck sigma id == \\x. x;\ncheck sigma x == x;"
    );
    let expected = ["name.failed 2:20", "name.failed 3:17", "name.failed 4:17", "name.failed 5:13", "ok"]
        .map(|verdict| format!("a.lla {verdict}"));
    for import in ["import \"none.lla\";", "import std.none;", "import none;", "import \"b.lla\";"] {
        let found = check(&[("a.lla", &format!("{import}\n{items}")), ("b.lla", "import \"none.lla\";")], &["a.lla"]);
        assert_eq!(found[1..], expected, "{import}");
    }
}

#[test]
fn watch_sees_a_missing_import_appear() {
    let sandbox = Sandbox::with(format!("import \"new/\u{e9}.lla\"; {USE}"));
    let mut command = sandbox.command(&["check", "--watch", "--format", "short", "a.lla"]);
    let mut watcher = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines().map_while(Result::ok);
    let failed = lines.any(|line| line == "0 ok, 2 errors");
    sandbox.write("new/e\u{301}.lla", LINK);
    let mended = lines.any(|line| line == "1 ok");
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    assert!(failed && mended);
}

#[cfg(unix)]
mod through_links {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_linked_folder_is_checked_once() {
        let sandbox = Sandbox::new();
        sandbox.write("main/a.lla", LINK);
        sandbox.write("other/b.lla", "check sigma x == y;");
        symlink("../other", sandbox.path("main/sub")).unwrap();
        symlink("../main", sandbox.path("other/back")).unwrap();
        assert_eq!(results(&sandbox, &["main"]), ["main/a.lla ok", "main/sub/b.lla claim.false 1:13"]);
    }

    #[test]
    fn a_file_imports_from_its_own_folder_under_any_name() {
        let sandbox = Sandbox::new();
        sandbox.write("d/base.lla", LINK);
        sandbox.write("d/t.lla", format!("import \"base.lla\"; {USE}"));
        sandbox.write("base.lla", "");
        symlink("d/t.lla", sandbox.path("a.lla")).unwrap();
        for named in [&["a.lla"][..], &["a.lla", "d/t.lla"], &["d/t.lla", "a.lla"]] {
            assert_eq!(results(&sandbox, named), ["a.lla ok"], "{named:?}");
        }
    }

    #[test]
    fn a_link_into_a_store_imports_from_beside_the_link() {
        let sandbox = Sandbox::new();
        sandbox.write("store/1.lla", format!("import \"base.lla\"; {USE}"));
        sandbox.write("base.lla", LINK);
        symlink("store/1.lla", sandbox.path("a.lla")).unwrap();
        assert_eq!(results(&sandbox, &["a.lla", "store/1.lla"])[..2], ["a.lla ok", "store/1.lla import.missing 1:8"]);
    }
}
