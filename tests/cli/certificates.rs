//! `--certificate` and `pieq verify`

use crate::harness::{LINK, Sandbox, root};

const LINK_VERIFIED: &str = "theorem link : x = y ⊢ x : X^⊥, y : X\n  atom X : 1;\n";

fn kept(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/certificates").join(name)).unwrap()
}

/// Checks `a.lla`, which must end with this status, and returns its certificate `a.cert`.
fn certify(sandbox: &Sandbox, status: i32) -> Vec<u8> {
    sandbox.pieq(&["check", "a.lla", "--certificate", "a.cert"]).expect(status);
    std::fs::read(sandbox.path("a.cert")).unwrap()
}

fn verified(sandbox: &Sandbox) -> String {
    sandbox.pieq(&["verify", "a.cert"]).expect(0)
}

/// The kind and the name of each result.
fn headings(output: &str) -> Vec<&str> {
    output.lines().filter(|line| !line.starts_with(' ')).filter_map(|line| Some(line.split_once(" : ")?.0)).collect()
}

#[test]
fn the_sample_of_each_version_verifies_for_ever() {
    for (version, checksum) in [(1, 0x36A9_3473_u32), (2, 0x3F88_FBC9)] {
        let sandbox = Sandbox::new();
        let sample = kept(&format!("version-{version}.cert"));
        assert_eq!(sample[sample.len() - 4..], checksum.to_le_bytes(), "the sample must never be written again");
        sandbox.write("a.cert", sample);
        assert_eq!(verified(&sandbox).as_bytes(), kept(&format!("version-{version}.txt")));
    }
}

#[test]
fn every_kind_of_result_makes_the_round_trip_in_the_lowest_version_that_has_it() {
    for version in [1, 2] {
        let sandbox = Sandbox::with(kept(&format!("version-{version}.lla")));
        assert_eq!(certify(&sandbox, 0)[8], version);
        let expected = String::from_utf8(kept(&format!("version-{version}.txt"))).unwrap();
        assert_eq!(headings(&verified(&sandbox)), headings(&expected));
    }
}

#[test]
fn the_library_and_the_paper_make_the_round_trip() {
    for folder in ["stdlib", "proofs"] {
        let sandbox = Sandbox::new();
        sandbox.pieq(&["check", root().join(folder).to_str().unwrap(), "--certificate", "a.cert"]).expect(0);
        let output = verified(&sandbox);
        assert!(headings(&output).len() > 20 && !output.contains('…'), "{output}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_wherever_it_lies() {
    let [here, there] = [Sandbox::with(kept("version-1.lla")), Sandbox::new()];
    there.write("some/other name.lla", kept("version-1.lla"));
    there.pieq(&["check", there.path("some").to_str().unwrap(), "--certificate", "b.cert"]).expect(0);
    assert!(certify(&here, 0) == std::fs::read(there.path("b.cert")).unwrap());
}

#[test]
fn nothing_incomplete_or_failed_is_in_it() {
    let rest = "theorem open : |- x : X proof todo qed
        theorem leaning : |- x : X proof use open(x) qed
        theorem wrong : x = z |- x : X^, y : X proof ax x y qed
        theorem link : |- a : X^, b : X proof ax a b qed
        type A; typing gap : |- \\x. x : A -> A proof abs; todo qed
        translate gap by (!, !) as translated;
        check congruent x = y == x = z; check not congruent x = y == y = x; check not sigma x == y;";
    let sandbox = Sandbox::with(format!("{LINK}{rest}"));
    assert!(certify(&sandbox, 1) == certify(&Sandbox::with(LINK), 0));
    assert_eq!(verified(&sandbox), format!("{LINK_VERIFIED}ok: the kernel derived 1 result\n"));
}

#[test]
fn an_item_of_a_family_is_in_it_for_all_pairs_or_for_none() {
    let sandbox = Sandbox::with(
        "atom X : 1; for (g, d) in (!, !), (!, ?!) {
          theorem always : |- x : ([d]X)^, y : [d]X proof ax x y qed
          theorem once : |- x : ([g]X)^, y : [d]X proof ax x y qed
        }",
    );
    certify(&sandbox, 1);
    let listing = verified(&sandbox);
    assert_eq!([listing.matches("always").count(), listing.matches("once").count()], [2, 0], "{listing}");
}

#[test]
fn imports_are_in_it_once_and_the_sources_are_not_needed() {
    let sandbox = Sandbox::with("import \"b.lla\"; theorem again : |- a : !X^, b : ?X proof use link(b a) qed");
    sandbox.write("b.lla", LINK);
    sandbox.write("c.lla", "atom X : 2; theorem link : |- a b : X^, c d : X proof ax a c qed");
    sandbox.pieq(&["check", "a.lla", "b.lla", "c.lla", "--certificate", "a.cert"]).expect(0);
    for name in &["a.lla", "b.lla", "c.lla"] {
        std::fs::remove_file(sandbox.path(name)).unwrap();
    }
    let output = verified(&sandbox);
    assert_eq!(headings(&output), ["theorem link", "theorem again", "theorem link"]);
    assert!(output.starts_with(LINK_VERIFIED) && output.contains("\n  atom X : 2;\n"), "{output}");
}

#[test]
fn translate_writes_one_result() {
    let sandbox = Sandbox::new();
    sandbox.pieq(&["translate", "\\x. x", "--by", "(!, !)", "--certificate", "a.cert"]).expect(0);
    let output = sandbox.pieq(&["verify", "--ascii", "a.cert"]).expect(0);
    assert!(output.starts_with("translation : |- \\x. x : A -> A\n  by (!, !)\n  gives !u("), "{output}");
    assert!(output.ends_with(" |- u : !(?A^ | !A)\n  atom A : 2;\nok: the kernel derived 1 result\n"), "{output}");
}

#[test]
#[cfg(unix)]
fn a_certificate_replaces_the_old_one_in_one_step() {
    let sandbox = Sandbox::with(LINK);
    sandbox.write("a.cert", "old");
    let held = std::fs::File::open(sandbox.path("a.cert")).unwrap();
    certify(&sandbox, 0);
    assert_eq!(std::io::read_to_string(held).unwrap(), "old");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
    let output = sandbox.pieq(&["check", "a.lla", "--certificate", "no/a.cert"]);
    assert!(output.status == 2 && output.stderr.contains("cannot write `no/a.cert`"), "{output:?}");
}

#[test]
fn each_kind_of_bad_file_has_its_own_error() {
    let sandbox = Sandbox::with("atom X : 1;");
    let good = kept("version-1.cert");
    let changed = |offset: usize, byte| [&good[..offset], &[byte], &good[offset + 1..]].concat();
    for (file, error) in [
        (certify(&sandbox, 0), "holds no result"),
        (LINK.into(), "is not a pieq certificate"),
        (Vec::new(), "is truncated: it ends after 0 bytes"),
        (good[..100].into(), "is truncated: it has 100 of its"),
        (changed(100, !good[100]), "is damaged: its checksum"),
        ([&good[..], b"\n"].concat(), "is damaged: it is longer"),
        (changed(8, 3), "has format version 3, which is newer"),
        (changed(19, 1), "is too large"),
    ] {
        sandbox.write("bad", file);
        let output = sandbox.pieq(&["verify", "bad"]);
        assert!(output.stderr.starts_with(&format!("error: `bad` {error}")), "{output:?}");
        assert_eq!(output.expect(1), "");
    }
    for path in ["missing", "."] {
        let output = sandbox.pieq(&["verify", path]);
        assert!(output.status == 1 && output.stderr.contains("cannot be read"), "{output:?}");
    }
}
