//! The open files at one moment, and where the editor finds a place in them or beyond them.

use super::buffer::Buffer;
use super::library::Library;
use super::positions::{Position, PositionMap};
use super::uri::Uri;
use crate::assist::Definition;
use crate::language::source::Place;
use crate::language::source::Span;
use crate::session::paths::{as_stored, home_of, real};
use std::path::{Component, Path};
use std::sync::Arc;

/// All that a job may look at.
pub struct Snapshot {
    /// The file that the job is about.
    pub buffer: Arc<Buffer>,
    /// Every open file, that one too.
    pub open: Vec<Arc<Buffer>>,
    pub library: Arc<Library>,
}

pub struct Location {
    pub uri: Uri,
    pub start: Position,
    pub end: Position,
}

impl Location {
    fn new(uri: Uri, positions: &PositionMap, span: Span) -> Location {
        Location { uri, start: positions.position(span.start), end: positions.position(span.end) }
    }
}

impl Snapshot {
    pub fn locate_definition(&self, definition: &Definition) -> Option<Location> {
        let file = match definition {
            Definition::Declared(place) => return self.locate(place),
            Definition::Bundled(module) => self.library.file(module)?,
            Definition::File(path) => as_stored(&home_of(&self.buffer.uri.path).join(path)),
        };
        if !file.is_file() {
            return None;
        }
        Some(Location { uri: self.uri_of(&file)?, start: Position::default(), end: Position::default() })
    }

    /// For a place in the document or in an import.
    pub fn locate(&self, Place { source, span }: &Place) -> Option<Location> {
        let in_buffer = |buffer: &Buffer| Location::new(buffer.uri.clone(), buffer.positions(), *span);
        if source.name == self.buffer.document().source.name {
            return Some(in_buffer(&self.buffer));
        }
        let path = self.library.file(&source.name).unwrap_or_else(|| source.name.as_str().into());
        if let Some(buffer) = self.open.iter().find(|buffer| real(&buffer.uri.path) == real(&path)) {
            return Some(in_buffer(buffer));
        }
        // Columns count the accents as the file has them. An editor drops the byte-order mark when it opens one.
        let stored = std::fs::read_to_string(&path).ok();
        let written = stored.as_deref().unwrap_or(&source.text).trim_start_matches('\u{feff}');
        Some(Location::new(self.uri_of(&path)?, &PositionMap::new(written), *span))
    }

    /// Links are kept where they can be, since the editor knows the file by the path that the user took.
    fn uri_of(&self, path: &Path) -> Option<Uri> {
        let goes_up = path.components().any(|component| component == Component::ParentDir);
        let absolute = if goes_up { path.canonicalize() } else { std::path::absolute(path) };
        let uri = Uri::of_file(&absolute.ok()?)?;
        match self.open.iter().find(|buffer| buffer.uri.normal == uri.normal) {
            Some(buffer) => Some(buffer.uri.clone()),
            None => Some(uri),
        }
    }
}
