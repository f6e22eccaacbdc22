//! What is written, and what must not be.

use crate::harness::{LINK, Sandbox};

const IMPORTER: &str = "import \"b.lla\";\ntheorem t : |- a : X^, b : X proof use link(a b) qed\n";
const UNTIDY: &str = "atom   X:1;\n";
const TIDY: &str = "atom X : 1;\n";

/// `a.lla` imports `b.lla`, and nothing reads `c.lla`.
fn project() -> Sandbox {
    let sandbox = Sandbox::with(IMPORTER);
    sandbox.write("b.lla", LINK);
    sandbox.write("c.lla", LINK);
    sandbox
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, arguments: &[&str], reason: &str) {
    let output = sandbox.pieq(arguments);
    assert!(output.status == 2 && output.stderr.contains(reason), "{arguments:?}: {output:?}");
    assert_eq!(["a.lla", "b.lla", "c.lla"].map(|name| sandbox.read(name)), [IMPORTER, LINK, LINK], "{arguments:?}");
}

#[test]
fn no_command_replaces_a_source() {
    let sandbox = project();
    assert_refused(&sandbox, &["check", "--certificate", "a.lla", "b.lla", "c.lla"], "is a source");
    for (target, reason) in [("a.lla", "this run reads"), ("b.lla", "b.lla"), ("./c.lla", "is a source")] {
        assert_refused(&sandbox, &["check", "a.lla", "--certificate", target], reason);
        assert_refused(&sandbox, &["translate", "x", "--by", "lkt", "--in", "a.lla", "--certificate", target], reason);
        assert_refused(&sandbox, &["export", "a.lla", "t", "--to", "svg", "-o", target], reason);
        assert_refused(&sandbox, &["export", "a.lla", "t", "-o", target], reason);
    }
}

#[test]
fn an_export_of_lines_replaces_only_a_source_that_was_not_read() {
    let sandbox = project();
    for target in ["a.lla", "b.lla"] {
        assert_refused(&sandbox, &["export", "a.lla", "t", "--to", "lla", "-o", target], "this run reads");
    }
    sandbox.pieq(&["export", "a.lla", "t", "--to", "lla", "-o", "c.lla"]).expect(0);
    assert!(sandbox.read("c.lla").contains("derivation"));
}

#[test]
fn an_input_is_kept_whatever_its_extension() {
    let sandbox = Sandbox::with("import \"notes.txt\";");
    sandbox.write("notes.txt", LINK);
    sandbox.pieq(&["check", "a.lla", "--certificate", "notes.txt"]).expect(2);
    sandbox.piping("notes.txt", &["check", "-", "--certificate", "notes.txt"]).expect(2);
    assert_eq!(sandbox.read("notes.txt"), LINK);
}

#[test]
fn the_extension_gives_the_format_unless_one_is_asked_for() {
    let sandbox = Sandbox::with(LINK);
    let starts = [
        ("t.svg", "<svg"),
        ("t.TEX", "\\documentclass"),
        ("t.html", "<!DOCTYPE"),
        ("t.dot", "digraph"),
        ("t.lla", "atom"),
    ];
    for (name, start) in starts {
        sandbox.pieq(&["export", "a.lla", "link", "-o", name]).expect(0);
        assert!(sandbox.read(name).starts_with(start), "{name}");
    }
    sandbox.pieq(&["export", "a.lla", "link", "--to", "dot", "-o", "t.svg"]).expect(0);
    assert!(sandbox.read("t.svg").starts_with("digraph"));
    assert!(sandbox.pieq(&["export", "a.lla", "link", "-o", "t.pdf"]).stderr.contains("holds text"));
}

#[test]
fn a_dash_is_standard_input_for_every_command() {
    let sandbox = project();
    sandbox.pieq(&["check", "b.lla", "--certificate", "b.cert"]).expect(0);
    for (name, text) in [
        ("term", "\\x. x\n"),
        ("process", "a().1 | 'a().1\n"),
        ("sequent", "|- X^, X"),
        ("pair", "lkt"),
        ("code", "syntax\n"),
    ] {
        sandbox.write(name, text);
    }
    let calls: [(&str, &[&str], &str); 11] = [
        ("a.lla", &["check", "-"], "1 ok"),
        ("a.lla", &["export", "-", "t", "-o", "-"], "use link"),
        ("b.cert", &["verify", "-"], "theorem link"),
        ("b.lla", &["run", "link", "--in", "-"], "x = y"),
        ("b.lla", &["fmt", "-"], "theorem link"),
        ("term", &["translate", "-", "--by", "lkt"], "kernel: ok"),
        ("process", &["run", "-"], "steps: 1"),
        ("process", &["explore", "-"], "2 states"),
        ("sequent", &["prove", "-"], "theorem found"),
        ("pair", &["modal", "-"], "call-by-name"),
        ("code", &["explain", "-"], "parse"),
    ];
    for (input, arguments, expected) in calls {
        let printed = sandbox.piping(input, arguments).expect(0);
        assert!(printed.contains(expected), "{arguments:?}: {printed}");
    }
    assert!(sandbox.piping("b.lla", &["run", "-", "--in", "-"]).stderr.contains("only one standard input"));
    sandbox.piping("b.lla", &["check", "--watch", "-"]).expect(2);
    assert!(!sandbox.path("-").exists());
}

#[test]
fn a_certificate_has_standard_output_to_itself() {
    let sandbox = Sandbox::with(LINK);
    sandbox.pieq(&["check", "a.lla", "--certificate", "a.cert"]).expect(0);
    let output = sandbox.command(&["check", "a.lla", "--certificate", "-"]).output().unwrap();
    assert_eq!((output.stdout, output.stderr), (std::fs::read(sandbox.path("a.cert")).unwrap(), b"1 ok\n".into()));
}

#[test]
fn formatting_writes_no_guess_at_an_encoding() {
    // A comment in KOI8-R, which is read as Windows-1252.
    let stored = |code: &str| [b"-- \xd4\xc5\xcf\xd2\xc5\xcd\xc1\n", code.as_bytes()].concat();
    let sandbox = Sandbox::with(stored("formula F=X*X;\n"));
    let bytes = || std::fs::read(sandbox.path("a.lla")).unwrap();
    let refusal = sandbox.pieq(&["fmt", "--unicode", "a.lla"]);
    assert!(refusal.status == 2 && refusal.stderr.contains("save it as UTF-8"), "{refusal:?}");
    assert_eq!(bytes(), stored("formula F=X*X;\n"));
    let piped = sandbox.command(&["fmt", "-"]).stdin(std::fs::File::open(sandbox.path("a.lla")).unwrap()).output();
    assert_eq!(piped.unwrap().stdout, stored("formula F = X * X;\n"));
    sandbox.pieq(&["fmt", "a.lla"]).expect(0);
    assert_eq!(bytes(), stored("formula F = X * X;\n"));
}

#[cfg(unix)]
mod on_unix {
    use super::*;
    use std::fs::{Permissions, hard_link, set_permissions};
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};

    #[test]
    fn a_source_is_kept_under_its_other_names() {
        let sandbox = project();
        for name in ["b", "c"] {
            let source = sandbox.path(&format!("{name}.lla"));
            symlink(&source, sandbox.path(&format!("{name}.soft"))).unwrap();
            hard_link(&source, sandbox.path(&format!("{name}.hard"))).unwrap();
        }
        for target in ["b.soft", "b.hard", "c.soft", "c.hard"] {
            assert_refused(&sandbox, &["check", "a.lla", "--certificate", target], "would replace");
        }
    }

    #[test]
    fn a_file_keeps_its_owner_and_its_mode() {
        let sandbox = Sandbox::with(UNTIDY);
        let path = sandbox.path("a.lla");
        set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        // Only root can give a file away. For others the owner stays their own.
        let _ = chown(&path, Some(1234), Some(5678));
        let marks = || path.metadata().map(|metadata| (metadata.uid(), metadata.gid(), metadata.mode())).unwrap();
        let before = marks();
        sandbox.pieq(&["fmt", "a.lla"]).expect(0);
        assert_eq!((sandbox.read("a.lla").as_str(), marks()), (TIDY, before));
    }

    #[test]
    fn a_file_keeps_its_hard_links_whether_it_grows_or_shrinks() {
        for untidy in ["atom X:1;", "atom        X : 1;\n\n\n"] {
            let sandbox = Sandbox::with(untidy);
            hard_link(sandbox.path("a.lla"), sandbox.path("twin")).unwrap();
            sandbox.pieq(&["fmt", "a.lla"]).expect(0);
            assert_eq!([sandbox.read("a.lla"), sandbox.read("twin")], [TIDY; 2]);
        }
    }

    #[test]
    fn a_read_only_file_is_refused() {
        let sandbox = project();
        sandbox.write("kept.txt", "kept");
        set_permissions(sandbox.path("kept.txt"), Permissions::from_mode(0o444)).unwrap();
        assert_refused(&sandbox, &["export", "a.lla", "t", "-o", "kept.txt"], "read-only");
        assert_refused(&sandbox, &["check", "a.lla", "--certificate", "kept.txt"], "read-only");
        assert_eq!(sandbox.read("kept.txt"), "kept");
    }

    #[test]
    fn output_goes_through_a_dangling_link_and_a_device() {
        let sandbox = Sandbox::with(LINK);
        sandbox.write("out/other", "");
        symlink("new.svg", sandbox.path("out/link.svg")).unwrap();
        sandbox.pieq(&["export", "a.lla", "link", "-o", "out/link.svg"]).expect(0);
        assert!(sandbox.path("out/link.svg").is_symlink() && sandbox.read("out/new.svg").starts_with("<svg"));
        assert!(sandbox.pieq(&["export", "a.lla", "link", "-o", "/dev/stdout"]).expect(0).contains('⊢'));
        sandbox.pieq(&["check", "a.lla", "--certificate", "/dev/null"]).expect(0);
        assert!(std::fs::metadata("/dev/null").unwrap().file_type().is_char_device());
    }
}
