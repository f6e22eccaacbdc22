//! The goal at the cursor, and what the name under it stands for.

use super::document::{Syntax, span_of};
use super::probe::Probe;
use super::repair::Slot;
use super::work::{Context, Unsettled};
use crate::calculus::Names;
use crate::language::elaborate::{Checker, Declaration, Goal, Meaning, Space};
use crate::language::report::Status;
use crate::language::source::Span;
use crate::language::syntax::{Token, Tokens};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

pub fn hover(context: &Context, offset: u32) -> Result<Option<Hover>, Unsettled> {
    let syntax = context.document.syntax();
    let Some(item) = syntax.item_at(offset) else { return Ok(None) };
    let span = span_of(&syntax.items[item]);
    let word = syntax.word_at(offset);
    let before = syntax.pieces_in(Span { end: offset + 1, ..span });
    let is_in_body = before.iter().any(|piece| matches!(piece.token, Token::Proof | Token::Derivation));
    if word.is_none() && !is_in_body {
        return Ok(None);
    }
    let probe = Probe::trace(context, item, syntax.written(span));
    let goal = match &syntax.items[item] {
        Ok(_) if !is_in_body => None,
        Ok(_) => probe.goal_at(offset).or_else(|| probe.goal_at(next_step(syntax, span, offset)?)).map(|goal| {
            let is_line = before.iter().any(|piece| piece.token == Token::Derivation);
            (if is_line { "line" } else { "goal" }, show_goal(&probe.checker, goal))
        }),
        Err(_) => Slot::before(syntax, offset)
            .and_then(|slot| slot.goal(context))
            .map(|(probe, goal)| ("goal", show_goal(&probe.checker, &goal))),
    };
    let declaration = word.and_then(|word| probe.declaration(word));
    let is_awaited =
        is_in_body && goal.is_none() || declaration.is_some_and(|declaration| declaration.status == Status::Unknown);
    if is_awaited && probe.status() == Status::Unknown && context.effort.next().is_some() {
        return Err(Unsettled);
    }
    let goal = goal.map(|(heading, goal)| format!("{heading}\n```lla\n{goal}\n```"));
    let meaning = declaration.map(|declaration| format!("```lla\n{}\n```", describe(&probe.checker, declaration)));
    let value = goal.into_iter().chain(meaning).collect::<Vec<_>>().join("\n\n");
    let contents = |value| HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Ok((!value.is_empty()).then(|| Hover { contents: contents(value), range: None }))
}

/// Between two steps, the goal is that of the second.
fn next_step(syntax: &Syntax, item: Span, offset: u32) -> Option<u32> {
    let start = syntax.word_at(offset).map_or(offset, |word| word.span.start);
    let mut rest = syntax.pieces_in(Span { start, ..item }).iter();
    rest.find(|piece| !matches!(piece.token, Token::Semicolon | Token::OpenBrace | Token::Proof))
        .map(|piece| piece.span.start)
}

pub fn show_goal(checker: &Checker, goal: &Goal) -> String {
    match goal {
        Goal::Lla(entries) => checker.show_sequent(entries),
        Goal::Lm(judgement) => checker.printer().typing(judgement),
    }
}

fn describe(checker: &Checker, declaration: &Declaration) -> String {
    let name = checker.names.text(declaration.name);
    match &declaration.meaning {
        Meaning::Missing => format!("{name} -- did not check"),
        Meaning::Atom(atom) if declaration.space == Space::Formula => format!("atom {name} : {}", atom.arity),
        Meaning::Atom(_) => format!("type {name}"),
        Meaning::Theorem(theorem) => match theorem.process.filter(|_| theorem.has_channels) {
            Some(process) => format!("theorem {name} : {}", checker.printer().judgement(process, &theorem.entries)),
            None => format!("theorem {name} : {}", checker.show_sequent(&theorem.entries)),
        },
        Meaning::Typing(typing) => format!("typing {name} : {}", checker.printer().typing(&typing.statement)),
        _ => {
            let keyword = ["formula", "type", "term", "process", "modality"][declaration.space as usize];
            format!("{keyword} {}", definition(declaration))
        }
    }
}

/// An abbreviation as it is written, from its name to its `;`.
fn definition(declaration: &Declaration) -> String {
    const MOST_TOKENS: usize = 500;
    let text = &declaration.place.source.text[declaration.place.span.start as usize..];
    let mut tokens = Tokens::new(text);
    let mut names = Names::default();
    match std::iter::from_fn(|| tokens.next(&mut names))
        .enumerate()
        .find(|&(count, (token, _))| token == Token::Semicolon || count == MOST_TOKENS)
    {
        Some((MOST_TOKENS, (_, span))) => format!("{}…", &text[..span.start as usize]),
        Some((_, (_, span))) => text[..span.start as usize].into(),
        None => text.into(),
    }
}
