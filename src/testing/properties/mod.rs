mod damaged_sources;
mod expansions;
mod families;
mod fillings;
mod kernel_boundary;
mod lm_rules;
mod printing;
mod rules;
mod translations;

use crate::certificate::{self, Metering};
use crate::export::{Format, export};
use crate::language::environment::Space;
use crate::language::report::{Code, Status};
use crate::testing::Fixture;
use std::path::{Path, PathBuf};

/// The files with this extension in a folder of the repository, but not in its subfolders, with their texts.
fn files(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "nothing in {folder}");
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// Whether each of these items is `ok`, once the text is checked. Every other item must be.
#[track_caller]
fn verdicts<const N: usize>(fixture: &mut Fixture, text: &str, items: [&str; N]) -> [bool; N] {
    let outcomes = fixture.outcomes("", text);
    for outcome in &outcomes {
        let is_excused = items.contains(&&outcome.item[..]) && outcome.status() == Status::Error;
        let faults = &outcome.faults;
        assert!(outcome.status() == Status::Ok || is_excused, "{text}\n{faults:?}");
        // The kernel is the last guard: a mistake is explained before it gets there.
        assert!(
            faults.iter().all(|fault| ![Code::Syntax, Code::KernelRefused].contains(&fault.code)),
            "{text}\n{faults:?}"
        );
    }
    items.map(|item| outcomes.iter().any(|outcome| outcome.item == item && outcome.status() == Status::Ok))
}

/// All results so far have a certificate that verifies, and these items a file of lines that checks.
#[track_caller]
fn assert_kept(fixture: &mut Fixture, text: &str, items: &[&str]) {
    let bytes = fixture.session.certify(fixture.session.results()).unwrap_or_else(|error| panic!("{text}\n{error:?}"));
    assert!(certificate::verify(&bytes, Metering::Limited).is_ok(), "{text}");
    for item in items {
        let declaration = fixture.session.find(Space::Process, item).unwrap().clone();
        export(&mut fixture.session, &declaration, Format::Lla, true)
            .unwrap_or_else(|fault| panic!("{text}\n{fault:?}"));
    }
}
