//! Finding and writing files.

use super::Failure;
use crate::syntax::ReadError;
use std::io::Write;
use std::path::{Path, PathBuf};

pub fn unreadable(path: &Path, error: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot read `{}`: {error}", path.display()))
}

/// The files named, and the `.lla` files in the folders named, each folder in the order of its names.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if !path.is_dir() {
            files.push(path.clone());
        } else if collect(path, &mut files).map(|()| files.len() == before)? {
            return Err(Failure::Usage(format!("there is no `.lla` file in `{}`", path.display())));
        }
    }
    Ok(files)
}

/// Leaves out hidden entries, and does not follow links to folders, which may go round in a circle.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| unreadable(folder, ReadError::Io(error)))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lla"))
            && (path.is_file() || !path.exists())
        {
            files.push(path);
        }
    }
    Ok(())
}

/// Replaces a file in one step, so that it is never seen half written. It keeps its permissions, and a link to it stays one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        // A device or a pipe must be written to, not replaced.
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return std::fs::write(path, bytes);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new()
            .make_in(folder, |name| std::fs::File::create_new(name))
            .map_err(|error| error.kind())?;
        file.write_all(bytes)?;
        existing.into_iter().try_for_each(|metadata| file.as_file().set_permissions(metadata.permissions()))?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Failure::Usage(format!("cannot write `{}`: {error}", path.display())))
}
