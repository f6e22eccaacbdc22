//! Finding and reading the files that a command names.

use super::{Console, Exit, Failure};
use crate::language::source::{ReadError, Source};
use crate::session::paths::{read_source, real};
use crate::session::{Session, Sink};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// In place of a file, standard input or output.
pub const STANDARD_STREAM: &str = "-";

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lla"))
}

pub fn unreadable(path: &Path, error: ReadError) -> Failure {
    if let ReadError::NoMemory = error {
        return Failure::NoMemory;
    }
    Failure::Usage(format!("cannot read `{}`: {error}", path.display()))
}

pub fn standard_input(console: &mut Console) -> Result<Source, Failure> {
    let source = Source::read_from(STANDARD_STREAM.into(), console.input()?, 0);
    source.map_err(|error| unreadable(Path::new(STANDARD_STREAM), error))
}

/// Checks a file, or standard input, whose imports are then relative to the working folder.
pub fn check(session: &mut Session, path: &Path, input: Option<Source>, sink: &mut Sink) -> Exit {
    match input {
        Some(source) => session.check_source(source, Path::new(""), sink),
        None => {
            // The session would take another spelling of the accents for the same file, as it does for an import.
            path.metadata().map_err(|error| unreadable(path, error.into()))?;
            session.check_file(path, || read_source(path), sink).map_err(|error| unreadable(path, error))?;
        }
    }
    Ok(())
}

/// The text of standard input, if this path stands for it.
pub fn input_for(path: &Path, console: &mut Console) -> Result<Option<Source>, Failure> {
    if is_standard(path) { standard_input(console).map(Some) } else { Ok(None) }
}

/// The files named, and the `.lla` files in the folders named, each folder in the order of its names.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if is_standard(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        collect(path, &mut files, &mut FxHashSet::default())?;
        if files.len() == before {
            return Err(Failure::Usage(format!("there is no `.lla` file in `{}`", path.display())));
        }
    }
    Ok(files)
}

/// Leaves out hidden entries. Links may go round in a circle, so no folder is entered twice.
fn collect(folder: &Path, files: &mut Vec<PathBuf>, entered: &mut FxHashSet<PathBuf>) -> Exit {
    if !entered.insert(real(folder)) {
        return Ok(());
    }
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| unreadable(folder, ReadError::Io(error)))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if path.is_dir() {
            collect(&path, files, entered)?;
        } else if is_source(&path) && (path.is_file() || !path.exists()) {
            files.push(path);
        }
    }
    Ok(())
}
