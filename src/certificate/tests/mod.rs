mod costs;
mod costs_of_chains;
mod costs_of_rules;
mod files;
mod forged_chains;
mod forged_results;
mod forged_rules;
mod forged_steps;
mod listings;
mod script;
mod script_chains;
mod script_rules;

use super::format::Frame;
use super::reader::{Flaw, Meter, replay};
use super::writer::{Encoded, RecordWriter, seal};
use super::{Listing, Metering, Rejection, format, verify};
use crate::calculus::print::Charset;
use crate::calculus::{Derivation, KernelRule, Names};
use crate::testing::Fixture;
use script::Script;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static SAMPLE: LazyLock<Vec<u8>> =
    LazyLock::new(|| std::fs::read(in_repository("tests/certificates/version-1.cert")).unwrap());
static SAMPLE_2: LazyLock<Vec<u8>> =
    LazyLock::new(|| std::fs::read(in_repository("tests/certificates/version-2.cert")).unwrap());

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn certificate_of(text: &str) -> Vec<u8> {
    let session = Fixture::after(text).session;
    session.certify(session.results()).unwrap()
}

/// Each line is a script, `⇒`, and the verdict. The steps before the last must be accepted.
fn assert_verdicts<R: Encoded + KernelRule>(
    mut script: Script,
    read: fn(&mut Script, &str) -> Derivation<R>,
    cases: &str,
) {
    for (text, expected) in cases.trim().lines().map(|case| case.trim().split_once(" ⇒ ").unwrap()) {
        let derivation = read(&mut script, text);
        let judge = |derivation: &Derivation<R>| verdict(&written(&script.fixture, |writer| writer.steps(derivation)));
        assert_eq!(judge(&derivation), expected, "{text}");
        for &premise in &derivation.steps[derivation.last() as usize].premises {
            assert_eq!(judge(&derivation.extract(premise)), "ok", "a premise of {text}");
        }
    }
}

/// A file with these records, right or wrong, under a valid checksum.
fn written(fixture: &Fixture, write: impl FnOnce(&mut RecordWriter)) -> Vec<u8> {
    let mut writer = RecordWriter::new(&fixture.store, &fixture.names, &fixture.archive);
    write(&mut writer);
    writer.sealed()
}

/// The records before `end`.
fn records_of(file: &[u8]) -> &[u8] {
    &file[format::HEADER_BYTES..file.len() - format::CHECKSUM_BYTES - 1]
}

fn listing(file: &[u8]) -> Vec<String> {
    Listing::new(&verify(file, Metering::Limited).unwrap(), Charset::Unicode).collect()
}

/// `ok`, or the name of the record that is rejected and its flaw, without the numbers of names.
fn verdict(file: &[u8]) -> String {
    let (tag, flaw) = match verify(file, Metering::Limited) {
        Ok(_) => return "ok".into(),
        Err(Rejection::Record { tag, flaw, .. }) => (tag, flaw),
        Err(other) => return other.to_string(),
    };
    let flaw = match flaw {
        Flaw::Refused(refusal) => format!("{refusal:?}").split("(Name").take(1).collect(),
        Flaw::Malformed(reason) => reason.into(),
        Flaw::TooCostly => "too costly".to_string(),
    };
    format!("{}: {flaw}", format::describe(tag).map_or("?", |(_, text)| text))
}

/// The verdict on a file when only so many steps are left.
fn within(steps: u64, file: &[u8]) -> String {
    let mut meter = Meter::for_file(0);
    meter.visit((1 << 26) - steps).unwrap();
    let mut names = Names::default();
    match replay(file, meter, &mut |text| Some(names.intern(text))) {
        Err(Rejection::Record { tag, flaw: Flaw::TooCostly, .. }) => {
            format!("{}: too costly", format::describe(tag).unwrap().1)
        }
        other => other.map_or_else(|rejection| rejection.to_string(), |_| "ok".into()),
    }
}

/// The work that the meter counts for a file that it accepts.
fn steps_of(file: &[u8]) -> u64 {
    verify(file, Metering::Limited).unwrap().replayed.steps
}

#[test]
fn the_reader_imports_only_the_kernel_and_its_stack() {
    let folder = in_repository("src/certificate");
    let entries = ["reader", "reader/meter"].into_iter().flat_map(|name| std::fs::read_dir(folder.join(name)).unwrap());
    let files = entries.map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("meter"));
    let allowed =
        ["crate::kernel::", "crate::memory::", "crate::certificate::format::", "std::", "rustc_hash::", "crc32fast::"];
    let local = [
        "envelope::",
        "fields::",
        "formulas::",
        "meter::",
        "results::",
        "steps::",
        "str::",
        "u32::",
        "u64::",
        "usize::",
    ];
    for path in files.chain([folder.join("format.rs")]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let is_root = path.ends_with("reader/mod.rs") || path.ends_with("format.rs");
        assert!(!text.contains("#[path") && !text.contains("include!"), "{path:?}");
        let words = text.split(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | ':' | '$')));
        for word in words.filter(|word| word.contains("::") && word.starts_with(char::is_lowercase)) {
            let is_own = !is_root && word.starts_with("super::") && !word.starts_with("super::super");
            assert!(is_own || allowed.iter().chain(&local).any(|start| word.starts_with(start)), "{path:?}: {word}");
        }
    }
}

#[test]
fn the_book_has_a_row_for_every_tag() {
    let chapter = std::fs::read_to_string(in_repository("book/src/certificate-format.md")).unwrap();
    for byte in 0..=u8::MAX {
        let row = chapter.lines().find_map(|line| line.strip_prefix(&format!("| `{byte:02X}` | ")));
        assert_eq!(row.and_then(|row| row.split(" |").next()), format::describe(byte).map(|(_, text)| text));
    }
}

/// Whether the reader takes this byte of the records for a tag: changing it to no tag at all makes the reader say so.
fn is_tag_at(version: u32, records: &[u8], offset: usize) -> bool {
    let mut changed = records.to_vec();
    changed[offset] = u8::MAX;
    let Err(Rejection::Record { flaw: Flaw::Malformed(reason), offset: found, .. }) =
        verify(&seal(version, &changed), Metering::Limited)
    else {
        return false;
    };
    let is_record = reason == "no record has this tag" && found == format::HEADER_BYTES + offset;
    is_record || format::describe(records[offset]).is_some_and(|(kind, _)| reason == format!("no {kind} has this tag"))
}

#[test]
fn the_sample_of_each_version_has_every_tag_that_it_adds() {
    for (version, sample) in [(1, &SAMPLE), (2, &SAMPLE_2)] {
        let records = records_of(sample);
        let is_seen =
            |byte| (0..records.len()).any(|offset| records[offset] == byte && is_tag_at(version, records, offset));
        let tags = (Frame::Name as u8..=u8::MAX).filter_map(|byte| Some((byte, format::describe(byte)?)));
        let missing = tags.filter(|&(byte, _)| format::version_of(byte) == version && !is_seen(byte));
        assert_eq!(Vec::from_iter(missing), []);
    }
}

#[test]
fn the_book_lists_the_tags_of_version_1() {
    let chapter = std::fs::read_to_string(in_repository("book/src/certificate-format.md")).unwrap();
    let tags = Vec::from_iter((0..=u8::MAX).filter(|&byte| format::version_of(byte) == 1));
    let ranges = tags.chunk_by(|a, b| a + 1 == *b).map(|run| format!("`{:02X}`–`{:02X}`", run[0], run[run.len() - 1]));
    assert!(chapter.contains(&format!("| 1 | {} |", Vec::from_iter(ranges).join(", "))));
}
