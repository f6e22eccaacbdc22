//! Files as people save and type them.

use crate::harness::{Sandbox, verdicts};

const CLEAN: &str = "-- Café.\natom Xé : 1;\ntheorem good : |- x : Xé^, y : Xé\nproof ax x y qed\n\
    theorem bad : |- é : Xé, y : Xé proof ax é y qed\n";
const EXPECTED: [&str; 2] = ["ok", "lla.axiom 5:39"];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_ends_change_neither_verdicts_nor_places() {
    let marked = format!("\u{feff}{CLEAN}");
    let variants = [
        ("clean", CLEAN.into()),
        ("byte-order mark", marked.clone().into_bytes()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(CLEAN, u16::to_le_bytes)),
        ("Windows-1252", CLEAN.chars().map(|character| character as u8).collect()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into_bytes()),
        ("CR", CLEAN.replace('\n', "\r").into_bytes()),
        ("tabs", CLEAN.replace(' ', "\t").into_bytes()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into_bytes()),
        ("no final newline", CLEAN.trim_end().into()),
        ("some accents decomposed", CLEAN.replace("é :", "e\u{301} :").into_bytes()),
    ];
    for (name, bytes) in variants {
        assert_eq!(verdicts(bytes), EXPECTED, "{name}");
    }
}

#[test]
fn an_empty_file_has_nothing_wrong() {
    for text in ["", "\u{feff}", "\n\n", "-- only a comment"] {
        assert_eq!(Sandbox::with(text).pieq(&["check", "a.lla"]).expect(0), "0 ok\n");
    }
}

#[test]
fn text_pasted_from_a_pdf_is_read() {
    let text = "atom X : 1;\ncheck sigma \u{b5}a[a] x’ ≡ μb[b] x';\ntheorem t : ⊢ a b : X −o X, w : ?X⟂ proof weaken w; par a; ax a b qed\n\
        check congruent x\u{304}⟨y⟩ | ū(z).1 | ’v<y> ≡ 'x<y> | 'u(z).1 | 'v<y>;\ncheck not congruent Māori(z).1 ≡ 'Maori(z).1;";
    assert_eq!(verdicts(text), ["ok"; 4]);
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    let cases: [(&[u8], &str); 2] =
        [(b"\x7fELF\x02\x01\x01\0\0\0\xff", "a binary file"), (b"-- \xe2\x8a\xa2\n-- caf\xe9\n", "line 2 is not")];
    for (bytes, cause) in cases {
        let output = Sandbox::with(bytes).pieq(&["check", "a.lla"]);
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn a_missing_file_does_not_hide_the_others() {
    let output = Sandbox::with("check congruent 1 == 1;").pieq(&["check", "--format", "json", "none.lla", "a.lla"]);
    assert_eq!((output.status, output.verdicts()), (2, vec!["ok".into()]));
    assert_eq!(output.stderr, "error: cannot read `none.lla`: there is no such file\n");
}

#[test]
fn a_missing_end_costs_one_item() {
    let text = "atom X : 1\natom Y : 1;\ntheorem t : |- x : Y^, y : Y proof ax x y\ncheck congruent 1 == 1; stray words\ncheck sigma x == x;";
    assert_eq!(verdicts(text), ["syntax 1:10", "syntax 3:41", "ok", "syntax 4:25", "ok"]);
}

#[test]
fn stray_text_after_a_proof_is_an_item_of_its_own() {
    for end in ["qed", "qed;"] {
        let text = format!(
            "atom X : 1;\ntheorem t : |- x : X^, y : X proof ax x y {end}\n(* a remark *)\ncheck sigma x == x;"
        );
        assert_eq!(verdicts(text), ["ok", "syntax 3:1", "ok"], "{end}");
    }
}
