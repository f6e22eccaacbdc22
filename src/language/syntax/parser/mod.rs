//! The grammar, written once for two kinds of error.
//!
//! An item is parsed with errors that carry nothing, which is several times faster, and again with rich ones only if
//! that fails. Operators are read as flat lists and grouped afterwards, so a long chain costs no stack.

mod expr;
mod item;
mod process;
mod proof;
mod schema;
mod term;

use super::Token;
use super::ast::{self, Ident, Renaming, Spanned, Syllable, Word};
use crate::calculus::word;
use crate::kernel::{Logic, Modality, Name};
use crate::language::source::Span;
use chumsky::error::LabelError;
use chumsky::input::MappedInput;
use chumsky::prelude::*;

pub(super) use item::item;

pub type TokenInput<'t> = MappedInput<'t, Token, Span, &'t [(Token, Span)]>;
pub type Grammar<'t, T, E> = Boxed<'t, 't, TokenInput<'t>, T, extra::Err<E>>;

impl chumsky::span::Span for Span {
    type Context = ();
    type Offset = u32;

    fn new((): (), range: std::ops::Range<u32>) -> Span {
        Span { start: range.start.min(range.end), end: range.end }
    }

    fn context(&self) {}

    fn start(&self) -> u32 {
        self.start
    }

    fn end(&self) -> u32 {
        self.end
    }
}

/// What the grammar needs of an error.
pub trait ParseError<'t>:
    chumsky::error::Error<'t, TokenInput<'t>> + LabelError<'t, TokenInput<'t>, &'static str> + 't
{
    /// A message, and after a line break its cure.
    fn explained(span: Span, message: impl FnOnce() -> String) -> Self;
}

impl<'t> ParseError<'t> for EmptyErr {
    fn explained(_: Span, _: impl FnOnce() -> String) -> Self {
        EmptyErr::default()
    }
}

impl<'t> ParseError<'t> for Rich<'t, Token, Span> {
    fn explained(span: Span, message: impl FnOnce() -> String) -> Self {
        Rich::custom(span, message())
    }
}

/// Something that can be parsed on its own, as from the command line.
pub trait Phrase: Sized {
    fn grammar<'t, E: ParseError<'t>>() -> Grammar<'t, Self, E>;
}

impl Phrase for ast::Term {
    fn grammar<'t, E: ParseError<'t>>() -> Grammar<'t, Self, E> {
        term::term()
    }
}

impl Phrase for ast::Process {
    fn grammar<'t, E: ParseError<'t>>() -> Grammar<'t, Self, E> {
        process::process(term::term())
    }
}

impl Phrase for ast::Sequent {
    fn grammar<'t, E: ParseError<'t>>() -> Grammar<'t, Self, E> {
        proof::sequent(ast::Process::grammar(), expr::formula())
    }
}

impl Phrase for Spanned<ast::Scheme> {
    fn grammar<'t, E: ParseError<'t>>() -> Grammar<'t, Self, E> {
        item::scheme()
    }
}

/// Collects a list that mostly has one or two items. A `Vec` would start with room for four, which doubles the tree.
struct Short<T>(Vec<T>);

impl<T> FromIterator<T> for Short<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Short<T> {
        let mut list = Vec::new();
        for item in items {
            if list.is_empty() {
                list.reserve_exact(2);
            }
            list.push(item);
        }
        Short(list)
    }
}

/// The type of a piece of the grammar that is small enough to leave unboxed.
macro_rules! piece {
    ($output:ty) => { impl Parser<'t, TokenInput<'t>, $output, extra::Err<E>> + Clone + 't };
}

fn token<'t, E: ParseError<'t>>(token: Token) -> piece!(()) {
    just(token).ignored()
}

fn keyword<'t, E: ParseError<'t>>(word: Name) -> piece!(()) {
    token(Token::Name(word))
}

fn ident<'t, E: ParseError<'t>>() -> piece!(Ident) {
    select! { Token::Name(name) = extra => Ident { name, span: extra.span() } }.labelled("a name")
}

fn number<'t, E: ParseError<'t>>() -> piece!(Spanned<u32>) {
    select! { Token::Number(kind) = extra => Spanned { kind, span: extra.span() } }.labelled("a number")
}

fn spanned<'t, T: 't, E: ParseError<'t>>(inner: piece!(T)) -> piece!(Spanned<T>) {
    inner.map_with(|kind, extra| Spanned { kind, span: extra.span() })
}

fn parenthesised<'t, T: 't, E: ParseError<'t>>(inner: piece!(T)) -> piece!(T) {
    inner.delimited_by(token(Token::OpenParen), token(Token::CloseParen))
}

/// Names, with or without commas between them.
fn idents<'t, E: ParseError<'t>>() -> piece!(Vec<Ident>) {
    ident().separated_by(token(Token::Comma).or_not()).collect()
}

fn modality<'t, E: ParseError<'t>>() -> piece!(Modality) {
    select! {
        Token::Bang => Modality::Bang,
        Token::Query => Modality::WhyNot,
        Token::Down => Modality::Down,
        Token::Up => Modality::Up,
    }
}

fn modal_word<'t, E: ParseError<'t>>() -> piece!(Word) {
    let dual = select! { Token::Caret | Token::Perp => () }.or_not().map(|mark| mark.is_some());
    let letter =
        modality().then(dual).map(|(letter, dual)| Syllable::Letter(if dual { letter.dual() } else { letter }));
    let named = ident().then(dual).map(|(ident, dual)| Syllable::Named { ident, dual });
    letter.or(named).labelled("one of `! ? ↓ ↑`").repeated().collect::<Vec<_>>().map(Vec::into_boxed_slice)
}

fn bracketed_word<'t, E: ParseError<'t>>() -> piece!(Word) {
    modal_word().delimited_by(token(Token::OpenBracket), token(Token::CloseBracket))
}

fn renaming<'t, E: ParseError<'t>>() -> Grammar<'t, Renaming, E> {
    // In `[w/x,y, z/a]` a name starts the next group if a slash follows it.
    let replaced = ident().then_ignore(token(Token::Slash).not());
    let replaced = replaced.separated_by(token(Token::Comma)).at_least(1).collect::<Vec<_>>();
    let group = ident().then_ignore(token(Token::Slash)).then(replaced);
    let groups = group.separated_by(token(Token::Comma)).at_least(1).collect::<Vec<_>>();
    let pairs = groups.map(|groups| {
        let pairs_of = |(target, names): (Ident, Vec<Ident>)| names.into_iter().map(move |name| (name, target));
        groups.into_iter().flat_map(pairs_of).collect()
    });
    pairs.delimited_by(token(Token::OpenBracket), token(Token::CloseBracket)).labelled("a renaming").boxed()
}

fn logic<'t, E: ParseError<'t>>() -> piece!(Logic) {
    keyword(word::CLASSICAL).to(Logic::Classical).or(keyword(word::INTUITIONISTIC).to(Logic::Intuitionistic))
}

fn pair<'t, E: ParseError<'t>>() -> Grammar<'t, ast::PairRef, E> {
    let words = parenthesised(modal_word().then_ignore(token(Token::Comma)).then(modal_word()));
    let words = words.map(|(gamma, delta)| ast::PairKind::Words([gamma, delta]));
    spanned(words.or(ident().map(|ident| ast::PairKind::Named(ident.name))))
        .labelled("a pair such as `(!, ?!)`")
        .boxed()
}
