//! How each token is written.

use super::{Piece, Role};
use crate::calculus::Names;
use crate::calculus::print::Charset;
use crate::language::syntax::{Token, unquoted};
use std::borrow::Cow;

pub struct Spelt<'t> {
    pub piece: Piece,
    pub text: Cow<'t, str>,
}

pub fn spell<'t>(
    text: &'t str,
    pieces: &'t [Piece],
    names: &'t Names,
    charset: Option<Charset>,
) -> impl Iterator<Item = Spelt<'t>> {
    pieces.iter().map(move |&piece| {
        let written = &text[piece.span.range()];
        let text = match (piece.token, charset) {
            (Token::Name(name), Some(Charset::Ascii)) => names.text(name).into(),
            // The overbar of `x̄` is a quote that takes no room, and its name is read without it.
            (Token::Quote, Some(Charset::Unicode)) if written.is_empty() => written.into(),
            (Token::Text, Some(_)) => format!("\"{}\"", unquoted(written)).into(),
            (_, Some(Charset::Unicode)) => spellings(piece).map_or(written, |(unicode, _)| unicode).into(),
            (_, Some(Charset::Ascii)) => spellings(piece).map_or(written, |(_, ascii)| ascii).into(),
            (_, None) => written.into(),
        };
        Spelt { piece, text }
    })
}

/// In Unicode and in ASCII, for a token that can be written in several ways.
fn spellings(Piece { token, role, .. }: Piece) -> Option<(&'static str, &'static str)> {
    let (unicode, ascii) = match (token, role) {
        (Token::Star, Role::Formula) => ("⊗", "*"),
        (Token::Star, _) => ("×", "*"),
        (Token::Bar, Role::Formula) => ("⅋", "|"),
        (Token::Bar, _) => ("|", "|"),
        (Token::Plus, Role::Formula) => ("⊕", "+"),
        (Token::Plus, _) => ("+", "+"),
        (Token::Meet, Role::Formula) => ("∧", "/\\"),
        (Token::Meet, _) => ("∩", "/\\"),
        (Token::Caret | Token::Perp, Role::Formula) => ("^⊥", "^"),
        (Token::Caret, _) => ("^", "^"),
        (Token::Nu | Token::GreekNu, Role::Formula) => ("ν", "nu"),
        (Token::New | Token::GreekNu, _) => ("ν", "new"),
        (Token::Join, _) => ("∨", "\\/"),
        (Token::Lolli, _) => ("⊸", "-o"),
        (Token::Forall, _) => ("∀", "forall"),
        (Token::Exists, _) => ("∃", "exists"),
        (Token::Mu, _) => ("μ", "mu"),
        (Token::Lambda, _) => ("λ", "\\"),
        (Token::Up, _) => ("↑", "up"),
        (Token::Down, _) => ("↓", "down"),
        (Token::Turnstile, _) => ("⊢", "|-"),
        (Token::Equivalent, _) => ("≡", "=="),
        (Token::Below, _) => ("≤", "<="),
        (Token::Arrow, _) => ("→", "->"),
        (Token::ArrowStar, _) => ("→*", "->*"),
        (Token::OpenAngle, _) => ("⟨", "<"),
        (Token::CloseAngle, _) => ("⟩", ">"),
        (Token::OpenMeaning, _) => ("⟦", "[["),
        (Token::CloseMeaning, _) => ("⟧", "]]"),
        (Token::Quote, _) => ("'", "'"),
        _ => return None,
    };
    Some((if role == Role::Rule { ascii } else { unicode }, ascii))
}
