//! Processes.

use super::{Grammar, ParseError, bracketed_word, ident, idents, pair, parenthesised, renaming, spanned, token};
use crate::kernel::Action;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Guard, Head, Process, ProcessKind, Term};
use chumsky::prelude::*;

pub fn process<'t, E: ParseError<'t>>(term: Grammar<'t, Term, E>) -> Grammar<'t, Process, E> {
    let grammar = recursive(|process| {
        let present = |mark| token(mark).or_not().map(|mark| mark.is_some());
        let action = present(Token::Bang).then(present(Token::Quote));
        let action = action.map(|(replicated, output)| Action { output, replicated });
        let protocol = bracketed_word().map(Head::Protocol);

        let prefix = protocol.clone().or(action.map(Head::Action)).then(ident()).then(parenthesised(idents()));
        let prefix = prefix.then_ignore(token(Token::Dot)).map(|((head, u), objects)| Guard::Prefix(head, u, objects));
        let new = select! { Token::New | Token::GreekNu => () };
        let hiding = parenthesised(new.ignore_then(idents())).map(Guard::Hide);

        let output = present(Token::Bang).then_ignore(token(Token::Quote));
        let output = output.map(|replicated| Head::Action(Action { output: true, replicated }));
        let objects = idents().delimited_by(token(Token::OpenAngle), token(Token::CloseAngle));
        let send =
            output.or(protocol).then(ident()).then(objects).map(|((head, u), xs)| ProcessKind::Send(head, u, xs));
        let equator = ident().then_ignore(token(Token::Equals)).then(ident()).map(|(x, y)| ProcessKind::Equator(x, y));
        let call = ident().then(parenthesised(idents())).map(|(name, channels)| ProcessKind::Call(name, channels));
        let meaning = term.delimited_by(token(Token::OpenMeaning), token(Token::CloseMeaning));
        let translation = meaning.then_ignore(token(Token::Caret)).then(pair()).then(parenthesised(ident()));
        let translation = translation.map(|((term, pair), u)| ProcessKind::Translation(Box::new((term, pair, u))));
        let inaction = token(Token::Number(1)).to(ProcessKind::Inaction);
        let group = parenthesised(process).map(|inner: Process| inner.kind);
        let unknown = ident().map(ProcessKind::Unknown);
        let last = spanned(choice((send, equator.clone(), inaction, group, call, translation.boxed(), unknown)));
        let last = last.then(renaming().repeated().collect::<Vec<_>>()).map_with(|(body, renamings), extra| {
            if renamings.is_empty() {
                return body;
            }
            Process { kind: ProcessKind::Renamed(Box::new(body), renamings), span: extra.span() }
        });

        let guards = prefix.or(hiding).labelled("a process").repeated().collect::<Vec<_>>().boxed();
        let guarded = guards.then(last.labelled("a process").boxed()).map_with(|(guards, body), extra| {
            if guards.is_empty() {
                return body;
            }
            Process { kind: ProcessKind::Guarded(guards, Box::new(body)), span: extra.span() }
        });
        // Most parts of a large process are bare equators, which would otherwise first be tried as every prefix.
        let part = spanned(equator).labelled("a process").or(guarded);
        list(list(part.boxed(), Token::Plus, ProcessKind::Choice), Token::Bar, ProcessKind::Parallel)
    });
    grammar.boxed()
}

fn list<'t, E: ParseError<'t>>(
    part: Grammar<'t, Process, E>,
    separator: Token,
    kind: fn(Vec<Process>) -> ProcessKind,
) -> Grammar<'t, Process, E> {
    let rest = token(separator).ignore_then(part.clone()).repeated().collect::<Vec<_>>();
    let whole = part.then(rest).map_with(move |(first, mut parts), extra| {
        if parts.is_empty() {
            return first;
        }
        parts.insert(0, first);
        Process { kind: kind(parts), span: extra.span() }
    });
    whole.boxed()
}
