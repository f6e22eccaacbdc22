//! The list of a document's items.

use super::document::Document;
use crate::language::report::excerpt;
use crate::language::source::Span;
use crate::language::syntax::{Heading, Token};

/// A declared name, or a claim.
pub struct OutlineEntry {
    pub keyword: Token,
    /// The name, or the start of the claim.
    pub title: String,
    /// Where the title is written, or its first word.
    pub title_span: Span,
    pub item_span: Span,
}

impl OutlineEntry {
    pub fn keyword_text(&self) -> String {
        self.keyword.spelling()
    }
}

pub fn outline(document: &Document) -> Vec<OutlineEntry> {
    let mut entries = Vec::new();
    for item in &document.items {
        let Heading { keyword, names, span: item_span } = Heading::of(item);
        for ident in names {
            let title = document.names.text(ident.name).into();
            entries.push(OutlineEntry { keyword, title, title_span: ident.span, item_span });
        }
        if keyword == Token::Check
            && item.is_ok()
            && let [_check, first, .., last, _semicolon] = document.pieces_in(item_span)
        {
            let words: Vec<_> = document.written(first.span.to(last.span)).split_whitespace().collect();
            entries.push(OutlineEntry { keyword, title: excerpt(&words.join(" ")), title_span: first.span, item_span });
        }
    }
    entries
}
