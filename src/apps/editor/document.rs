//! One version of an open file.

use super::positions::Mapped;
use crate::calculus::Names;
use crate::language::format::{Piece, pieces};
use crate::language::source::Span;
use crate::language::syntax::ast::Ident;
use crate::language::syntax::{Parsed, Token, heading, parse_items};
use lsp_types::Url;
use std::path::PathBuf;
use std::sync::OnceLock;

pub struct Document {
    pub uri: Url,
    pub path: PathBuf,
    pub version: i32,
    /// As the editor holds it.
    pub written: String,
    syntax: OnceLock<Syntax>,
}

pub struct Syntax {
    pub mapped: Mapped,
    pub names: Names,
    pub items: Vec<Parsed>,
    pub pieces: Vec<Piece>,
}

impl Document {
    pub fn new(uri: Url, version: i32, written: String) -> Document {
        Document { path: path_of(&uri), uri, version, written, syntax: OnceLock::new() }
    }

    /// Parsed by the first worker that asks.
    pub fn syntax(&self) -> &Syntax {
        self.syntax.get_or_init(|| {
            let mapped = Mapped::new(self.path.display().to_string(), &self.written);
            let mut names = Names::default();
            let items = parse_items(&mapped.source.text, &mut names);
            let pieces = pieces(&mapped.source.text, &items, &mut names);
            Syntax { mapped, names, items, pieces }
        })
    }
}

/// A text that is no file imports from the working folder.
pub fn path_of(uri: &Url) -> PathBuf {
    let file = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    file.unwrap_or_else(|| uri.as_str().replace(['/', '\\'], " ").into())
}

pub fn span_of(item: &Parsed) -> Span {
    item.as_ref().map_or_else(|broken| broken.span, |item| item.span)
}

/// The keyword of an item, and the names that it declares or was going to.
pub fn heading_of(item: &Parsed) -> (Token, &[Ident]) {
    item.as_ref().map_or_else(|broken| (broken.keyword, &broken.names[..]), heading)
}

impl Syntax {
    pub fn text(&self) -> &str {
        &self.mapped.source.text
    }

    pub fn written(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The number of the last item that starts here or before.
    pub fn item_at(&self, offset: u32) -> Option<usize> {
        self.items.partition_point(|item| span_of(item).start <= offset).checked_sub(1)
    }

    /// The tokens that start in a span.
    pub fn pieces_in(&self, span: Span) -> &[Piece] {
        let before = |offset| self.pieces.partition_point(|piece| piece.span.start < offset);
        &self.pieces[before(span.start)..before(span.end.max(span.start))]
    }

    /// The name or path that the cursor is in or just after.
    pub fn word_at(&self, offset: u32) -> Option<Piece> {
        let started = self.pieces_in(Span { start: 0, end: offset + 1 }).iter().rev().take(2);
        started
            .copied()
            .find(|piece| matches!(piece.token, Token::Name(_) | Token::Text) && piece.span.contains(offset))
    }
}
