//! Lines and their indentation. The line breaks are the author's.

use super::clauses::{Clauses, Link, Placement};
use super::columns::{self, Row};
use super::comment;
use super::piece::{Piece, Role};
use super::spacing::Spacing;
use super::spelling::Spelt;
use crate::language::source::ends_line;
use crate::language::syntax::Token;

const INDENT: usize = 2;
/// Without a bound, the size of a deep proof would be quadratic.
pub const DEEPEST_INDENT: usize = 60;

/// A bracket that is open. `proof` and `derivation` are brackets too.
struct Bracket {
    token: Token,
    /// That of the line where it was opened, or for `proof`, `derivation` and a family that of their item.
    indent: usize,
    contents: Contents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Contents {
    /// Those of a family of pairs.
    Items,
    /// Steps or numbered lines, which are indented further if they take several lines.
    Statements,
    Expression,
}

#[derive(Default)]
struct RowBuilder<'t> {
    rows: Vec<Row<'t>>,
    open: Vec<Bracket>,
    clauses: Clauses,
    /// Whether the last row is a link of a calculation, and its process is still to come.
    awaits_process: bool,
    /// The first row of the last derivation or calculation, after the one with its keyword.
    aligned_from: usize,
}

pub fn lay_out<'t>(text: &'t str, tokens: impl Iterator<Item = Spelt<'t>>) -> String {
    let mut builder = RowBuilder::default();
    let mut spacing = Spacing::default();
    let mut last: Option<Spelt> = None;
    let mut end = 0;
    for spelt in tokens {
        let gap = &text[end..spelt.piece.span.start as usize];
        let is_spaced = match &last {
            Some(last) => spacing.separates(last, &spelt),
            None => false,
        };
        let starts_row = last.is_none() || gap.contains(ends_line);
        let before = last.as_ref().map(|last| last.piece.token);
        let placement = builder.margin().map(|_| builder.clauses.place(before, spelt.piece.token, starts_row));
        if starts_row {
            builder.start_row(gap, before, spelt.piece, placement);
        }
        builder.put(&spelt, is_spaced && !starts_row);
        end = spelt.piece.span.end as usize;
        last = Some(spelt);
    }
    builder.keep_comments(text[end..].split(ends_line), 0);
    columns::print(builder.rows)
}

impl<'t> RowBuilder<'t> {
    /// Where the item in hand starts, unless a bracket of that item is open.
    fn margin(&self) -> Option<usize> {
        let Some(open) = self.open.last() else { return Some(0) };
        (open.contents == Contents::Items).then_some(open.indent + INDENT)
    }

    /// `gap` is the text between the token `before` and the `first` of the new row. That has a `placement` if it is in
    /// no bracket of its item.
    fn start_row(&mut self, gap: &'t str, before: Option<Token>, first: Piece, placement: Option<Placement>) {
        let inner = self.open.last().map_or(0, |open| open.indent + INDENT);
        let is_numbered = self.open.last().is_some_and(|open| open.token == Token::Derivation)
            && matches!(before, Some(Token::Derivation | Token::Semicolon))
            && matches!(first.token, Token::Number(_));
        let indent = match (self.open.last(), placement) {
            (Some(open), _) if closes(first.token) => open.indent,
            (_, Some(placement)) => inner + placement.depth * INDENT,
            (Some(open), _) if open.token == Token::Derivation && !is_numbered => inner + 2 * INDENT,
            (Some(open), _) if open.contents == Contents::Expression || is_numbered || first.role == Role::Rule => {
                inner
            }
            // The row goes on with a step that an earlier one began.
            (Some(_) | None, None) => inner + INDENT,
        };
        // A comment before a closing bracket is still inside it.
        let comment_indent = if closes(first.token) { inner } else { indent };
        // The last line of the gap is the old indentation.
        let lines = gap.rsplit_once(ends_line).into_iter().flat_map(|(lines, _)| lines.split(ends_line));
        self.keep_comments(lines, comment_indent.min(DEEPEST_INDENT));
        let link = placement.and_then(|placement| placement.link);
        self.awaits_process = link == Some(Link::Led);
        let process = (link == Some(Link::Bare)).then_some(0);
        self.rows.push(Row { indent: indent.min(DEEPEST_INDENT), is_numbered, process, ..Row::default() });
    }

    /// Takes the lines of a gap, of which the first is the end of the last row, if there is one.
    fn keep_comments(&mut self, mut lines: impl Iterator<Item = &'t str>, indent: usize) {
        let text = |line| comment(line).map_or("", |(_, text)| text);
        if let Some(row) = self.rows.last_mut() {
            row.comment = lines.next().map_or("", text);
        }
        for comment in lines.map(text) {
            // Several blank lines become one, and the text starts with none.
            if !comment.is_empty() || self.rows.last().is_some_and(|row| !row.is_blank()) {
                self.rows.push(Row { indent, comment, ..Row::default() });
            }
        }
    }

    fn put(&mut self, spelt: &Spelt, is_spaced: bool) {
        let Piece { token, role, .. } = spelt.piece;
        let count = self.rows.len();
        let margin = self.margin();
        let Some(row) = self.rows.last_mut() else { return };
        match token {
            Token::Turnstile if row.is_numbered => row.turnstile = row.turnstile.or(Some(row.code.len())),
            Token::By if row.is_numbered => row.by = row.by.or(Some(row.code.len())),
            _ => {}
        }
        if is_spaced {
            row.code.push(' ');
        }
        if self.awaits_process && !row.code.is_empty() {
            row.process = Some(row.code.len());
            self.awaits_process = false;
        }
        row.code.push_str(&spelt.text);
        let indent = row.indent;
        match token {
            Token::Proof | Token::Derivation => {
                self.open.push(Bracket { token, indent: margin.unwrap_or(0), contents: Contents::Statements });
                self.aligned_from = count;
            }
            Token::OpenBrace if self.clauses.keyword == Some(Token::For) => {
                self.open.push(Bracket { token, indent: margin.unwrap_or(0), contents: Contents::Items });
            }
            Token::OpenBrace if role != Role::Term => {
                self.open.push(Bracket { token, indent, contents: Contents::Statements });
            }
            Token::OpenBrace | Token::OpenParen | Token::OpenBracket | Token::OpenAngle | Token::OpenMeaning => {
                self.open.push(Bracket { token, indent, contents: Contents::Expression });
            }
            Token::Calc => self.aligned_from = count,
            Token::Semicolon if self.clauses.keyword == Some(Token::Calc) => {
                columns::align_chain(&mut self.rows[self.aligned_from..]);
            }
            _ if closes(token) => {
                let closed = self.open.pop().map(|open| open.token);
                if closed == Some(Token::Derivation) {
                    columns::align_derivation(&mut self.rows[self.aligned_from..]);
                }
            }
            _ => {}
        }
    }
}

fn closes(token: Token) -> bool {
    use Token::*;
    matches!(token, Qed | CloseBrace | CloseParen | CloseBracket | CloseAngle | CloseMeaning)
}
