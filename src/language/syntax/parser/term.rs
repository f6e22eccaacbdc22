//! The terms of λμ.

use super::{Grammar, ParseError, ident, parenthesised, renaming, spanned, token};
use crate::kernel::Side;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Term, TermKind};
use chumsky::prelude::*;

pub fn term<'t, E: ParseError<'t>>() -> Grammar<'t, Term, E> {
    let grammar = recursive(|term| {
        let term: Grammar<Term, E> = term.boxed();
        let open = open_ended(term.clone());
        let closed = closed(term.clone());
        let argument = closed.clone().or(open.clone());

        let side = select! { Token::Inl => Side::Left, Token::Inr => Side::Right };
        let injection = side.then(argument.clone().labelled("one argument"));
        let injection = injection.map(|(side, argument)| TermKind::Inject(side, Box::new(argument)));

        let variables = token(Token::Let).ignore_then(ident()).then_ignore(token(Token::Comma)).then(ident());
        let bound = token(Token::Equals).ignore_then(term.clone()).then_ignore(token(Token::In));
        let let_pair = variables.then(bound).then(term).map(|(((x, y), m), n)| TermKind::Let(x, y, Box::new([m, n])));

        let arguments = argument.labelled("an argument").repeated().collect::<Vec<_>>();
        let application = closed.then(arguments).map_with(|(function, mut parts), extra| {
            if parts.is_empty() {
                return function;
            }
            parts.insert(0, function);
            Term { kind: TermKind::App(parts), span: extra.span() }
        });
        choice((application, open, spanned(injection.or(let_pair)).boxed())).labelled("a term")
    });
    grammar.boxed()
}

/// `λ` and `μ`, which reach as far right as they can.
fn open_ended<'t, E: ParseError<'t>>(term: Grammar<'t, Term, E>) -> Grammar<'t, Term, E> {
    let variables = token(Token::Lambda).ignore_then(ident().repeated().at_least(1).collect());
    let abs = variables.then_ignore(token(Token::Dot)).then(term.clone());
    let target = ident().delimited_by(token(Token::OpenBracket), token(Token::CloseBracket));
    let mu = token(Token::Mu).ignore_then(ident()).then_ignore(token(Token::Dot).or_not()).then(target).then(term);
    let abs = abs.map(|(variables, body)| TermKind::Abs(variables, Box::new(body)));
    spanned(abs.or(mu.map(|((bound, target), body)| TermKind::Mu(bound, target, Box::new(body))))).boxed()
}

/// The terms whose end is marked.
fn closed<'t, E: ParseError<'t>>(term: Grammar<'t, Term, E>) -> Grammar<'t, Term, E> {
    let second = token(Token::Comma).ignore_then(term.clone()).or_not();
    let group_or_pair = parenthesised(term.clone().then(second)).map(|(first, second)| match second {
        None => TermKind::Group(Box::new(first)),
        Some(second) => TermKind::Pair(Box::new([first, second])),
    });
    let branch = |side| token(side).ignore_then(ident()).then_ignore(token(Token::Arrow)).then(term.clone());
    let branches = branch(Token::Inl).then_ignore(token(Token::Bar)).then(branch(Token::Inr));
    let branches = branches.delimited_by(token(Token::OpenBrace), token(Token::CloseBrace));
    let case = token(Token::Case).ignore_then(term.clone()).then_ignore(token(Token::Of)).then(branches);
    let case = case.map(|(m, ((x, n), (y, p)))| TermKind::Case(x, y, Box::new([m, n, p])));
    let named = ident().then(renaming().or_not()).map(|(ident, renaming)| match renaming {
        None => TermKind::Name(ident.name),
        Some(renaming) => TermKind::Renamed(Box::new((ident, renaming))),
    });
    spanned(choice((named, group_or_pair, case.boxed()))).boxed()
}
