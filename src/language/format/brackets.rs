//! What a pair of square brackets holds: a word, a renaming, or the target of a `μ`.

use super::piece::{Piece, Role};
use crate::language::syntax::Token;

/// For the pieces of one item, which have the role of the expression that they are in.
pub fn paint_brackets(pieces: &mut [Piece]) {
    let mut open = 0;
    for position in 0..pieces.len() {
        match pieces[position].token {
            Token::OpenBracket => open = position,
            Token::CloseBracket => paint(&mut pieces[open..=position]),
            _ => {}
        }
    }
}

/// From a `[` to its `]`.
fn paint(pieces: &mut [Piece]) {
    if pieces.iter().any(|piece| piece.token == Token::Slash) {
        return paint_renaming(pieces);
    }
    if let [open, word @ .., _close] = pieces
        && open.role != Role::Term
    {
        for piece in word {
            piece.role = Role::Pair;
        }
    }
}

fn paint_renaming(pieces: &mut [Piece]) {
    for position in 0..pieces.len() {
        let is_name = matches!(pieces[position].token, Token::Name(_));
        let parts_groups = pieces[position].token == Token::Comma
            && pieces.get(position + 2).is_some_and(|later| later.token == Token::Slash);
        if !is_name && !parts_groups {
            pieces[position].role = Role::Renaming;
        }
    }
}
