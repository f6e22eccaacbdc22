//! Which file on the disk a path means.

use crate::calculus::Names;
use crate::language::report::nearest;
use crate::language::source::{ReadError, Source};
use crate::language::syntax::{Token, Tokens, unquoted};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// More links than this in a row go round in a circle.
const MOST_LINKS: usize = 40;

/// The text of a file that the user has named, which may be a pipe.
pub fn read_source(path: &Path) -> Result<Source, ReadError> {
    let file = std::fs::File::open(path)?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    Source::read_from(path.display().to_string(), file, length)
}

/// The one path that all the names of a file share. That of a missing file stays as it is.
pub fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// Where a chain of links ends, even if nothing is there. A relative path stays relative.
pub fn link_target(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = folder_of(&path).join(target);
    }
    path
}

/// Empty for the working folder, so that joining a name to it adds nothing.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// A path by which the system finds this folder.
pub fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// The path with its accents as the disk has them. A source has them composed, and some systems store them apart.
pub fn as_stored(path: &Path) -> PathBuf {
    if path.as_os_str().is_ascii() || path.exists() {
        return path.into();
    }
    let mut stored = PathBuf::new();
    for part in path {
        let is_there = stored.join(part).exists();
        let twin = if is_there { None } else { names_in(&stored).into_iter().find(|name| is_twin(name, part)) };
        stored.push(twin.as_deref().map_or(part, OsStr::new));
    }
    stored
}

fn is_twin(name: &str, other: &OsStr) -> bool {
    other.to_str().is_some_and(|other| other.nfc().eq(name.nfc()))
}

/// Sorted.
fn names_in(folder: &Path) -> Vec<String> {
    let entries = or_here(folder).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

/// The folder to which the imports of a file are relative. For a link, it is that of the file itself, so that a file
/// means the same under all its names. Some tools keep every file in a store and link to it: there the imports are
/// found beside the link alone.
pub fn home_of(path: &Path) -> PathBuf {
    let target = link_target(path);
    let beside_file = folder_of(&target);
    let beside_link = folder_of(path);
    if beside_file == beside_link || !path.is_file() {
        return beside_link.into();
    }
    let imports = read_source(path).map(|source| imported_paths(&source.text)).unwrap_or_default();
    let has_all = |folder: &Path| imports.iter().all(|written| as_stored(&folder.join(written)).is_file());
    if !has_all(beside_file) && has_all(beside_link) { beside_link.into() } else { beside_file.into() }
}

fn imported_paths(text: &str) -> Vec<String> {
    let mut names = Names::default();
    let mut tokens = Tokens::new(text);
    let mut paths = Vec::new();
    while let Some((token, span)) = tokens.next(&mut names) {
        if token == Token::Text {
            paths.push(unquoted(&text[span.range()]).into());
        }
    }
    paths
}

/// The path of a file that `written` may be a slip for. Both are relative to `home`.
pub fn nearest_file(home: &Path, written: &str) -> Option<String> {
    let written = written.replace('\\', "/");
    let mut parts: Vec<_> = written.split('/').map(String::from).collect();
    let name = parts.pop()?;
    let mut folder = if written.starts_with('/') { PathBuf::from("/") } else { home.to_path_buf() };
    for part in &mut parts {
        if !or_here(&folder.join(&*part)).is_dir() {
            *part = nearest_entry(&folder, part, "")?;
        }
        folder.push(&*part);
    }
    parts.push(nearest_entry(&folder, name.strip_suffix(".lla").unwrap_or(&name), ".lla")?);
    Some(parts.join("/"))
}

/// The name in a folder that has this ending, and before it the text nearest to `stem`.
fn nearest_entry(folder: &Path, stem: &str, ending: &str) -> Option<String> {
    let names = names_in(folder);
    let stems: Vec<_> = names.iter().filter_map(|name| name.strip_suffix(ending)).collect();
    let found = if stems.contains(&stem) { stem } else { nearest(stem, stems)? };
    Some(format!("{found}{ending}"))
}
