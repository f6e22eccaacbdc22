//! One version of a text, parsed.

use crate::calculus::Names;
use crate::language::format::{Piece, pieces};
use crate::language::report::Outcome;
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::{Heading, Parsed, Token, is_family_head, parse_items};
use rustc_hash::FxHashMap;
use std::path::PathBuf;

pub struct Document {
    /// Its imports are relative to this path, which need not exist.
    pub path: PathBuf,
    /// The text with its accents and line ends normalised. Every span and offset counts its bytes.
    pub source: Source,
    pub(super) names: Names,
    /// Those that do not parse too.
    pub(super) items: Vec<Parsed>,
    /// For the `}` of each family of pairs, the number of its head.
    heads: FxHashMap<usize, usize>,
    /// Every token, with its role.
    pub(super) pieces: Vec<Piece>,
}

impl Document {
    pub fn parse(path: PathBuf, text: &str) -> Document {
        let source = Source::new(path.display().to_string(), text);
        let mut names = Names::default();
        let items = parse_items(&source.text, &mut names);
        let pieces = pieces(&source.text, &items, &mut names);
        Document { path, source, names, heads: family_heads(&items), items, pieces }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub(super) fn written(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// Whether an outcome is of this document, and not of an import.
    pub(super) fn owns(&self, outcome: &Outcome) -> bool {
        outcome.source.name == self.source.name
    }

    /// The number of the last item that starts here or before.
    pub(super) fn item_at(&self, offset: u32) -> Option<usize> {
        self.items.partition_point(|item| Heading::of(item).span.start <= offset).checked_sub(1)
    }

    pub(super) fn item_span(&self, item: usize) -> Span {
        Heading::of(&self.items[item]).span
    }

    pub(super) fn item_text(&self, item: usize) -> &str {
        self.written(self.item_span(item))
    }

    /// The head of the family of pairs that this item closes, if it is a `}`.
    pub(super) fn head_closed_by(&self, item: usize) -> Option<usize> {
        self.heads.get(&item).copied()
    }

    /// The items before this one, the nearest first. Of a family that has been closed, only its `}`.
    pub(super) fn earlier_items(&self, item: usize) -> impl Iterator<Item = usize> {
        let before = |&later: &usize| self.head_closed_by(later).unwrap_or(later).checked_sub(1);
        std::iter::successors(item.checked_sub(1), before)
    }

    /// The tokens that start in a span.
    pub(super) fn pieces_in(&self, span: Span) -> &[Piece] {
        let before = |offset| self.pieces.partition_point(|piece| piece.span.start < offset);
        &self.pieces[before(span.start)..before(span.end.max(span.start))]
    }

    /// The tokens that start before an offset.
    pub(super) fn pieces_before(&self, offset: u32) -> &[Piece] {
        self.pieces_in(Span { start: 0, end: offset })
    }

    /// The name or path that the cursor is in or just after.
    pub(super) fn word_at(&self, offset: u32) -> Option<Piece> {
        let mut last_two = self.pieces_before(offset + 1).iter().rev().take(2).copied();
        last_two.find(|piece| matches!(piece.token, Token::Name(_) | Token::Text) && piece.span.contains(offset))
    }
}

fn family_heads(items: &[Parsed]) -> FxHashMap<usize, usize> {
    let mut heads = FxHashMap::default();
    let mut open = Vec::new();
    for (number, item) in items.iter().enumerate() {
        if is_family_head(item) {
            open.push(number);
        } else if item.as_ref().is_ok_and(|item| matches!(item.kind, ItemKind::EndFor)) {
            heads.extend(open.pop().map(|head| (number, head)));
        }
    }
    heads
}
