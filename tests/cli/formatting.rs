//! `pieq fmt`

use crate::harness::Sandbox;

const UNTIDY: &str = "atom X:1;\ntheorem t:|-x:X^,y:X\nproof\nax x y--done\nqed";
const TIDY: &str = "atom X : 1;\ntheorem t : |- x : X^, y : X\nproof\n  ax x y --done\nqed\n";

#[test]
fn only_files_that_change_are_written() {
    let sandbox = Sandbox::with(TIDY);
    sandbox.write("more/b.lla", UNTIDY);
    let modified = || sandbox.path("a.lla").metadata().and_then(|metadata| metadata.modified()).expect("a time");
    let before = modified();
    let printed = sandbox.pieq(&["fmt", "a.lla", "more"]).expect(0);
    assert_eq!(printed.replace('\\', "/"), "formatted more/b.lla\n");
    assert_eq!((sandbox.read("more/b.lla").as_str(), modified()), (TIDY, before));
}

#[test]
fn check_names_the_first_line_and_writes_nothing() {
    let text = TIDY.replace("  ax", "ax");
    let sandbox = Sandbox::with(&text);
    assert_eq!(sandbox.pieq(&["fmt", "--check", "a.lla"]).expect(1), "a.lla:4: not formatted\n");
    assert_eq!(sandbox.read("a.lla"), text);
    sandbox.write("a.lla", TIDY);
    assert_eq!(sandbox.pieq(&["fmt", "--check", "a.lla"]).expect(0), "");
    assert_eq!(sandbox.pieq(&["fmt", "--check", "--unicode", "a.lla"]).expect(1), "a.lla:2: not formatted\n");
}

#[test]
fn line_ends_and_the_mark_are_kept() {
    let stored = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let sandbox = Sandbox::with(stored(UNTIDY));
    sandbox.pieq(&["fmt", "--unicode", "a.lla"]).expect(0);
    assert_eq!(sandbox.read("a.lla"), stored(&TIDY.replace("|-", "⊢").replace('^', "^⊥")));
    assert_eq!(sandbox.pieq(&["check", "a.lla"]).expect(0), "1 ok\n");
    sandbox.pieq(&["fmt", "--ascii", "a.lla"]).expect(0);
    assert_eq!(sandbox.read("a.lla"), stored(TIDY));
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_and_the_next_is_formatted() {
    let broken = "atom   X : 1;\natom Y;";
    let sandbox = Sandbox::with(broken);
    sandbox.write("b.lla", UNTIDY);
    let output = sandbox.pieq(&["fmt", "a.lla", "b.lla"]);
    assert!(output.stderr.contains("error[syntax]") && output.stderr.contains("a.lla:2:7"), "{}", output.stderr);
    assert_eq!(output.expect(1), "formatted b.lla\n");
    assert_eq!((sandbox.read("a.lla"), sandbox.read("b.lla")), (broken.into(), TIDY.into()));
}

#[test]
fn files_that_cannot_be_read_or_written_are_each_named() {
    let sandbox = Sandbox::with(UNTIDY);
    let mut permissions = sandbox.path("a.lla").metadata().expect("a file").permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("a.lla"), permissions).expect("it is made read-only");
    let output = sandbox.pieq(&["fmt", "none.lla", "a.lla"]);
    assert_eq!(
        output.stderr,
        "error: cannot read `none.lla`: there is no such file\nerror: cannot write `a.lla`: it is read-only\n"
    );
    assert_eq!((output.status, sandbox.read("a.lla").as_str()), (2, UNTIDY));
}

#[test]
fn standard_input_goes_to_standard_output() {
    let sandbox = Sandbox::with(UNTIDY);
    assert_eq!(sandbox.piping("a.lla", &["fmt", "-"]).expect(0), TIDY);
}
