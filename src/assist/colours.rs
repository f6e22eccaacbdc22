//! Semantic colouring. It covers keywords and comments too, so that an editor needs no grammar of its own.

use super::document::Document;
use crate::language::format::{Piece, Role, comment};
use crate::language::source::{Span, ends_line};
use crate::language::syntax::Token;

/// What a stretch of text is shown as. The editor's theme chooses its colour.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Highlight {
    Comment,
    Keyword,
    Operator,
    Number,
    Path,
    Module,
    /// A name in a formula or a type.
    Type,
    Variable,
    Channel,
    /// The name of a theorem, a typing, a rule, a calculation or a process.
    Item,
    Rule,
    /// The name of a pair of modal words, or of a word.
    Pair,
}

/// In the order of the text. No span runs over the end of a line, and punctuation has none.
pub fn colours(document: &Document) -> Vec<(Span, Highlight)> {
    let mut coloured = Vec::new();
    let mut end = 0;
    for piece in &document.pieces {
        push_comments(document, Span { start: end, end: piece.span.start }, &mut coloured);
        if let Some(highlight) = highlight(document, piece) {
            coloured.push((piece.span, highlight));
        }
        end = piece.span.end;
    }
    push_comments(document, (end as usize..document.text().len()).into(), &mut coloured);
    coloured
}

/// Those in a gap between two tokens.
fn push_comments(document: &Document, gap: Span, coloured: &mut Vec<(Span, Highlight)>) {
    let mut line_start = gap.start as usize;
    for line in document.written(gap).split_inclusive(ends_line) {
        if let Some((column, text)) = comment(line) {
            let start = line_start + column;
            coloured.push(((start..start + text.len()).into(), Highlight::Comment));
        }
        line_start += line.len();
    }
}

fn highlight(document: &Document, piece: &Piece) -> Option<Highlight> {
    use Token::*;
    let written = document.written(piece.span);
    // The overbar of `x̄` is a token that takes no room.
    if written.is_empty() {
        return None;
    }
    match piece.token {
        Name(_) => Some(of_name(document, piece)),
        _ if piece.role == Role::Rule => Some(Highlight::Rule),
        Number(_) => Some(Highlight::Number),
        Text => Some(Highlight::Path),
        Stray | Dot | Comma | Colon | Semicolon | OpenParen | CloseParen | OpenBrace | CloseBrace => None,
        _ if written.starts_with(|c: char| c.is_ascii_alphabetic()) => Some(Highlight::Keyword),
        _ => Some(Highlight::Operator),
    }
}

fn of_name(document: &Document, name: &Piece) -> Highlight {
    let item_parses = || document.item_at(name.span.start).is_some_and(|item| document.items[item].is_ok());
    match name.role {
        Role::Rule => Highlight::Rule,
        Role::Keyword => Highlight::Keyword,
        Role::Module => Highlight::Module,
        Role::Formula | Role::Type => Highlight::Type,
        Role::Item => Highlight::Item,
        Role::Pair => Highlight::Pair,
        Role::Renaming => Highlight::Operator,
        Role::Process | Role::Plain if item_parses() => Highlight::Channel,
        Role::Process | Role::Plain | Role::Term => Highlight::Variable,
    }
}
