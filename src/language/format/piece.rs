//! A token, and what it is part of. That decides its spelling, the spaces around it, and its colour in an editor.

use crate::language::source::Span;
use crate::language::syntax::Token;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    /// Punctuation, a reserved word, a channel outside a process, or anything in an item that does not parse.
    Plain,
    Formula,
    Type,
    Term,
    Process,
    /// A pair of modal words or its name, or a word in brackets.
    Pair,
    /// The punctuation of `[w/x,y]`, but for a comma between two groups.
    Renaming,
    /// The name of a step or a rule.
    Rule,
    /// A word that is special where it stands, such as `not`.
    Keyword,
    /// The name of a theorem, a typing, a rule, a calculation or a process.
    Item,
    /// `std.NAME`
    Module,
}

/// A token with its place and its role.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub token: Token,
    pub span: Span,
    pub role: Role,
}
