//! The list of a document's items.

use super::document::Document;
use crate::language::report::excerpt;
use crate::language::source::Span;
use crate::language::syntax::{Heading, Token, is_family_head};

/// The items of families that lie deeper are listed beside them, so that no answer is deeply nested.
const DEEPEST_FAMILY: usize = 16;

/// A declared name, a claim, or a family of pairs.
pub struct OutlineEntry {
    pub keyword: Token,
    /// The name, or the start of the claim or of the family's head.
    pub title: String,
    /// Where the title is written, or its first word.
    pub title_span: Span,
    pub item_span: Span,
    /// The entries for the items of a family.
    pub children: Vec<OutlineEntry>,
}

impl OutlineEntry {
    pub fn keyword_text(&self) -> String {
        self.keyword.spelling()
    }
}

pub fn outline(document: &Document) -> Vec<OutlineEntry> {
    let mut entries = Vec::new();
    // For each open family, the position of its own entry if it has one.
    let mut open = Vec::new();
    for (number, item) in document.items.iter().enumerate() {
        let Heading { keyword, names, span: item_span } = Heading::of(item);
        let entry = |title, title_span| OutlineEntry { keyword, title, title_span, item_span, children: Vec::new() };
        for ident in names {
            entries.push(entry(document.names.text(ident.name).into(), ident.span));
        }
        let position = entries.len();
        if (keyword == Token::Check && item.is_ok() || is_family_head(item))
            && let [_keyword, first, .., last, _end] = document.pieces_in(item_span)
        {
            let words: Vec<_> = document.written(first.span.to(last.span)).split_whitespace().collect();
            entries.push(entry(excerpt(&words.join(" ")), first.span));
        }
        if is_family_head(item) {
            open.push((position < entries.len() && open.len() < DEEPEST_FAMILY).then_some(position));
        } else if document.head_closed_by(number).is_some()
            && let Some(Some(family)) = open.pop()
        {
            close(&mut entries, family, item_span.end);
        }
    }
    for family in open.into_iter().rev().flatten() {
        close(&mut entries, family, document.text().len() as u32);
    }
    entries
}

/// Moves the entries after that of a family into it.
fn close(entries: &mut Vec<OutlineEntry>, family: usize, end: u32) {
    entries[family].children = entries.split_off(family + 1);
    entries[family].item_span.end = end;
}
