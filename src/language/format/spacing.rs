//! Whether a space stands between two tokens of a line.

use super::piece::{Piece, Role};
use super::spelling::Spelt;
use crate::calculus::Names;
use crate::language::syntax::{Token, Tokens};

#[derive(Default)]
pub struct Spacing {
    /// Whether the last `μ` was written `mu`: it is `mu a [b]`, but `μa[b]`.
    mu_is_word: bool,
    /// For the trials of [`Spacing::would_merge`].
    names: Names,
}

impl Spacing {
    /// Must see every two neighbours, in order.
    pub fn separates(&mut self, left: &Spelt, right: &Spelt) -> bool {
        if left.piece.token == Token::Mu {
            self.mu_is_word = is_word(left);
        }
        !self.is_tight(left, right) || self.would_merge(left, right)
    }

    /// Whether the two look best with no space between them. The first arm that fits decides.
    fn is_tight(&self, left: &Spelt, right: &Spelt) -> bool {
        use Token::*;
        let Piece { token, role, span } = left.piece;
        let next = right.piece;
        match (token, next.token) {
            // Before the arm for `)`, for the empty word of `(!, )`.
            (Comma, _) => role == Role::Renaming,
            (Slash, _) | (_, Slash) => true,
            (_, OpenBracket) if next.role == Role::Renaming => true,
            (OpenBrace, CloseBrace) => true,
            (_, Comma | Semicolon | Dot | Caret | Perp | CloseParen | CloseBracket | CloseAngle | CloseMeaning) => true,
            (OpenParen | OpenBracket | OpenAngle | OpenMeaning | Quote | Bang | Query | Tilde | Lambda, _) => true,
            _ if matches!(role, Role::Rule | Role::Keyword) => false,
            (Forall | Exists | Mu | Nu | New | GreekNu | Up | Down, _) => !is_word(left),
            (Colon, _) => role == Role::Formula,
            (_, Colon) => next.role == Role::Formula,
            (Dot, _) => matches!(role, Role::Process | Role::Module),
            (Caret, _) => role == Role::Process,
            (CloseBracket, _) => matches!(role, Role::Process | Role::Formula),
            (Name(_), OpenBracket) => role == Role::Term && !self.mu_is_word,
            // Only an application is spaced: the parenthesis of `term M(x)` is no part of a term.
            (Name(_), OpenParen | OpenAngle) => role != Role::Term || next.role != Role::Term,
            // The paper writes an application as `(M)N`, and so may the author.
            (CloseParen, Name(_) | OpenParen | Lambda | Mu) if role == Role::Term => span.end == next.span.start,
            (CloseParen, OpenParen) => true,
            _ => false,
        }
    }

    /// Whether the two would be read otherwise if they touched, as `^ ⊥` and `ā (x)` would.
    fn would_merge(&mut self, left: &Spelt, right: &Spelt) -> bool {
        // `]]]` would be read as `]]` and `]`.
        if left.text == "]" && right.text == "]]" {
            return true;
        }
        let is_overbar = left.text.is_empty();
        let is_ascii = left.text.is_ascii() && right.text.is_ascii();
        if is_overbar || is_ascii || right.text.is_empty() {
            return false;
        }
        let touched_already =
            matches!(left.piece.token, Token::Name(_)) && left.piece.span.end == right.piece.span.start;
        !touched_already && self.count_tokens(&format!("{}{}", left.text, right.text)) != 2
    }

    fn count_tokens(&mut self, text: &str) -> usize {
        let mut tokens = Tokens::new(text);
        let mut count = 0;
        while tokens.next(&mut self.names).is_some() {
            count += 1;
        }
        count
    }
}

fn is_word(spelt: &Spelt) -> bool {
    spelt.text.starts_with(|letter: char| letter.is_ascii_alphabetic())
}
