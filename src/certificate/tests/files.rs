//! Files that are cut short, damaged or malformed.

use super::format::{HEADER_BYTES, MAX_BYTES, ResultTag};
use super::{
    Charset, Listing, Metering, Rejection, SAMPLE, SAMPLE_2, listing, records_of, seal, verdict, verify, written,
};
use crate::certificate::load;
use crate::kernel::Evidence;
use crate::testing::{Fixture, for_seeds};

#[test]
fn every_prefix_is_truncated() {
    for length in 0..SAMPLE.len() {
        let rejection = load(&SAMPLE[..length]).and_then(|file| verify(&file, Metering::Limited)).err();
        assert!(matches!(rejection, Some(Rejection::Truncated { found, .. }) if found == length as u64), "{length}");
    }
}

#[test]
fn every_changed_byte_is_seen() {
    for offset in 0..SAMPLE.len() {
        let mut file = SAMPLE.to_vec();
        file[offset] ^= 1 << (offset % 8);
        let rejection = verify(&file, Metering::Limited).err().unwrap();
        assert!(offset < HEADER_BYTES || matches!(rejection, Rejection::Damaged(_)), "{offset}: {rejection}");
    }
}

#[test]
fn an_endless_source_is_not_read_to_its_end() {
    use std::io::Read;
    let endless =
        |start: &[u8]| load(Read::chain(start, std::io::repeat(0))).and_then(|file| verify(&file, Metering::Limited));
    assert!(matches!(endless(&[]), Err(Rejection::Foreign)));
    assert!(matches!(endless(&SAMPLE), Err(Rejection::Damaged("it is longer than its header says"))));
    let oversized = [&SAMPLE[..12], &(MAX_BYTES + 1).to_le_bytes()].concat();
    assert!(matches!(endless(&oversized), Err(Rejection::Oversized)));
}

#[test]
fn malformed_records() {
    const UNDEFINED: &str = "it refers to something that is not defined before it";
    const NO_PREMISE: &str = "a premise is no earlier step, or is used up";
    // The names `x` and `y`, an atom, and the axiom on them.
    let axiom = [2, 1, b'x', 2, 1, b'y', 0x10, 0, 1, 0x40, 1, 0, 1, 1, 0, 0];
    let cases: &[(&[u8], &str, &str)] = &[
        (&[0xFF], "?", "no record has this tag"),
        (&[0, 1, 0], "end", "more records follow it"),
        (&[2, 0], "name", "its text is empty"),
        (&[2, 3, b'a', b' ', b'b'], "name", "its text is not a name"),
        (&[2, 3, b'q', b'e', b'd'], "name", "its text is not a name"),
        (&[2, 3, b'e', 0xCC, 0x81], "name", "its text is not a name"),
        (&[2, 4, b'x', 0xE2, 0x80, 0x99], "name", "its text is not a name"),
        (&[2, 1, 0xFF], "name", "its text is not a name"),
        (&[0x80, 2, 0x1B, b'c', 0], "theorem", "its text is not a name"),
        (&[3, 3], "fresh", UNDEFINED),
        (&[0x13, 0, 2], "modal", UNDEFINED),
        (&[0x80, 0, 0], "theorem", UNDEFINED),
        (&[0x50, 0, 0, 0, 0], "use", UNDEFINED),
        (&[0x13, 4, 0], "modal", "a field has none of its possible values"),
        (&[0x10, 0, 0x81, 0], "atom", "a number is not in its shortest form"),
        (&[0x10, 0, 0xFF, 0xFF, 0xFF, 0xFF, 0x10], "atom", "a number does not fit in 32 bits"),
        (&[0x20, 0xFF, 0xFF, 0xFF, 0xFF, 0x0F], "parallel", "it runs past the end of the file"),
        (&[0x43, 1, 2, 1, 2], "par", NO_PREMISE),
        (&[0x42, 1, 2, 2, 0, 0], "tensor", NO_PREMISE),
        (&[0x43, 1, 2, 2, 1, 0], "par", "Premises"),
        (&[5, 0, 0], "typing", UNDEFINED),
        (&[4, 2, 1, 0, 1, 1, 1, 0, 4, 0], "lemma", "no step comes before it"),
        (&[0x10, 0, 0xFF, 0xFF, 0xFF, 0xFF, 0x0F, 0x12, 0, 0, 2], "binary", "ArityOverflow"),
        (&[0x10, 0, 2, 0x12, 4, 0, 2], "binary", "Arity(1, 2)"),
        (&[0x11, 0, 1, 0x14, 2, 0, 1, 3], "binder", "Positivity"),
        (&[0x11, 0, 1, 0x14, 0, 0, 2, 2], "binder", "Arity(2, 1)"),
        (&[0x21, 0, 1, 0x24, 2, 0, 0], "choice", "Shape"),
    ];
    for (records, record, flaw) in cases {
        assert_eq!(verdict(&seal(1, &[&axiom, *records].concat())), format!("{record}: {flaw}"), "{records:?}");
    }
    assert_eq!(verdict(&seal(1, &[3])), "is damaged: its last record is not `end`");
}

fn mutate(random: &mut fastrand::Rng, records: &mut Vec<u8>) {
    let at = random.usize(..records.len());
    let end = (at + random.usize(1..12)).min(records.len());
    match random.u8(..8) {
        0 => records[at] = random.u8(..),
        1 => drop(records.drain(at..end)),
        2 => drop(records.splice(at..at, [0xFF, 0xFF, 0xFF, 0xFF, 0x0F])),
        3 => {
            let copy = records[at..end].to_vec();
            let place = random.usize(..records.len());
            records.splice(place..place, copy);
        }
        // Small changes mostly leave a record well formed, and so reach the kernel.
        4 | 5 => records[at] ^= 1 << random.u8(..3),
        _ => records[at] = random.u8(..=records[at]),
    }
}

#[test]
fn mutants_with_a_repaired_checksum_end_cleanly() {
    assert_mutants_end_cleanly(1, &SAMPLE);
    assert_mutants_end_cleanly(2, &SAMPLE_2);
}

fn assert_mutants_end_cleanly(version: u32, sample: &[u8]) {
    let mut accepted = 0;
    let mut refused = 0;
    let rounds = for_seeds(1000, |generator| {
        let mut records = records_of(sample).to_vec();
        for _ in 0..generator.rng.u8(1..3) {
            mutate(&mut generator.rng, &mut records);
        }
        match verify(&seal(version, &records), Metering::Limited) {
            Ok(verified) => {
                assert!(!Listing::new(&verified, Charset::Ascii).any(|text| text.contains('\u{1b}')));
                accepted += 1;
            }
            Err(rejection) => {
                if rejection.to_string().contains("refused by the kernel") {
                    refused += 1;
                }
            }
        }
    });
    assert!(accepted > rounds / 100 && refused > rounds / 10, "{accepted} accepted, {refused} refused by the kernel");
}

/// Format 1 takes these names, so they stay apart in the kernel, and must do so on the page.
#[test]
fn names_that_look_alike_are_printed_apart() {
    let mut fixture = Fixture::default();
    let names = ["x", "x\u{fe0f}", "x'", "xʼ", "\u{3164}"].map(|text| fixture.names.intern(text));
    let parts = names.map(|name| fixture.store.equator(name, names[0]));
    let process = fixture.store.parallel(&parts);
    let claim = (process, process, &Evidence::default());
    let file = written(&fixture, |writer| writer.record(ResultTag::Congruent as u8, &claim));
    let side = "x = x | x1 = x | x' = x | x'1 = x | a = x";
    assert_eq!(listing(&file), [format!("congruent : {side} ≡ {side}")]);
}
