//! One version of an open file.

use super::positions::{Position, PositionMap};
use super::uri::Uri;
use crate::assist::Document;
use std::sync::OnceLock;

/// The main loop only keeps the text. What follows from it is worked out by the first worker that asks.
pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// As the editor holds it.
    pub written: String,
    document: OnceLock<Document>,
    positions: OnceLock<PositionMap>,
}

impl Buffer {
    pub fn new(uri: Uri, version: i32, written: String) -> Buffer {
        Buffer { uri, version, written, document: OnceLock::new(), positions: OnceLock::new() }
    }

    pub fn document(&self) -> &Document {
        self.document.get_or_init(|| Document::parse(self.uri.path.clone(), &self.written))
    }

    pub fn positions(&self) -> &PositionMap {
        self.positions.get_or_init(|| PositionMap::new(&self.written))
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.positions().offset(self.document().text(), position)
    }
}
