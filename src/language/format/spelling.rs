//! How each token is written.

use super::piece::{Piece, Role};
use crate::calculus::print::Charset;
use crate::calculus::{Names, Symbol};
use crate::kernel::{Binder, Connective, Modality, Relation};
use crate::language::syntax::{Token, unquoted};
use std::borrow::Cow;

/// A piece, with the text that it is to have.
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
            // The names of rules, such as `up` and `forall`, stay words.
            (_, Some(_)) if piece.role == Role::Rule => symbol(piece).map_or(written, |symbol| symbol.ascii).into(),
            (_, Some(charset)) => symbol(piece).map_or(written, |symbol| charset.spell(symbol)).into(),
            (_, None) => written.into(),
        };
        Spelt { piece, text }
    })
}

/// For a token that can be written in several ways.
fn symbol(Piece { token, role, .. }: Piece) -> Option<Symbol> {
    let connective = |connective| {
        let (symbol, _tightness) = Symbol::of_connective(connective);
        symbol
    };
    let symbol = match (token, role) {
        (Token::Star, Role::Formula) => connective(Connective::Tensor),
        (Token::Star, _) => Symbol::new("×", "*"),
        (Token::Bar, Role::Formula) => connective(Connective::Par),
        (Token::Bar, _) => Symbol::new("|", "|"),
        (Token::Plus, Role::Formula) => connective(Connective::Plus),
        (Token::Plus, _) => Symbol::new("+", "+"),
        (Token::Meet, Role::Formula) => connective(Connective::Meet),
        (Token::Meet, _) => Symbol::new("∩", "/\\"),
        (Token::Caret | Token::Perp, Role::Formula) => Symbol::new("^⊥", "^"),
        (Token::Caret | Token::Perp, _) => Symbol::new("^", "^"),
        (Token::Nu | Token::GreekNu, Role::Formula) => Symbol::of_binder(Binder::Nu),
        (Token::New | Token::GreekNu, _) => Symbol::new("ν", "new"),
        (Token::Join, _) => connective(Connective::Join),
        (Token::Lolli, _) => Symbol::new("⊸", "-o"),
        (Token::Forall, _) => Symbol::of_binder(Binder::Forall),
        (Token::Exists, _) => Symbol::of_binder(Binder::Exists),
        (Token::Mu, _) => Symbol::of_binder(Binder::Mu),
        (Token::Lambda, _) => Symbol::new("λ", "\\"),
        (Token::Up, _) => Symbol::of_modality(Modality::Up),
        (Token::Down, _) => Symbol::of_modality(Modality::Down),
        (Token::Turnstile, _) => Symbol::new("⊢", "|-"),
        (Token::Equivalent, _) => Symbol::new("≡", "=="),
        (Token::Bisimilar, _) => Symbol::of_relation(Relation::Bisimilar),
        (Token::Below, _) => Symbol::new("≤", "<="),
        (Token::Arrow, _) => Symbol::new("→", "->"),
        (Token::ArrowStar, _) => Symbol::new("→*", "->*"),
        (Token::OpenAngle, _) => Symbol::new("⟨", "<"),
        (Token::CloseAngle, _) => Symbol::new("⟩", ">"),
        (Token::OpenMeaning, _) => Symbol::new("⟦", "[["),
        (Token::CloseMeaning, _) => Symbol::new("⟧", "]]"),
        (Token::Quote, _) => Symbol::new("'", "'"),
        _ => return None,
    };
    // Spaces are for `spacing` to decide.
    Some(Symbol::new(symbol.unicode, symbol.ascii.trim_end()))
}
