//! What may be typed at the cursor: a symbol, a step, a rule, a keyword or a declared name.

use super::document::{Syntax, heading_of};
use super::probe::Probe;
use super::repair::Slot;
use super::steps;
use super::work::Context;
use crate::calculus::{LmRuleName, Named, RuleFacts, RuleName, is_name};
use crate::language::elaborate::Space;
use crate::language::format::comment;
use crate::language::source::{Span, ends_line};
use crate::language::syntax::{COMMANDS, Token};
use lsp_types::{CompletionItem, CompletionItemKind as Kind, TextEdit};
use std::collections::BTreeSet;

const ITEMS: [Token; 12] = {
    use Token::*;
    [Theorem, Typing, Check, Translate, Reflect, Import, Atom, Type, Formula, Term, Process, Modality]
};

pub fn complete(context: &Context, offset: u32) -> Vec<CompletionItem> {
    let syntax = context.document.syntax();
    let source = &syntax.mapped.source;
    let line = &source.text[source.line_range(source.line(offset)).start..offset as usize];
    let before_letters = line.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    if before_letters.ends_with('\\') {
        let typed = Span { start: offset - (line.len() - before_letters.len()) as u32 - 1, end: offset };
        return if before_letters.ends_with("/\\") { Vec::new() } else { symbols(syntax, typed) };
    }
    if line.rsplit(ends_line).next().and_then(comment).is_some() {
        return Vec::new();
    }
    let is_word = |span: &Span| {
        let text = syntax.written(*span);
        span.contains(offset) && (is_name(text) || text.bytes().all(|byte| byte.is_ascii_alphabetic()))
    };
    let last = syntax.pieces_in(Span { start: 0, end: offset }).last().map(|piece| piece.span);
    let typed = Span { start: last.filter(is_word).map_or(offset, |span| span.start), end: offset };
    let range = syntax.mapped.range(typed);
    let suggestions = suggestions(context, typed.start).into_iter().enumerate();
    let item = |(rank, (text, kind)): (usize, (String, Kind))| CompletionItem {
        label: text.trim_end().into(),
        kind: Some(kind),
        sort_text: Some(format!("{rank:06}")),
        text_edit: Some(TextEdit::new(range, text).into()),
        ..Default::default()
    };
    suggestions.map(item).collect()
}

/// The LaTeX commands that start with what is typed.
fn symbols(syntax: &Syntax, typed: Span) -> Vec<CompletionItem> {
    let fitting = COMMANDS.iter().filter(|(command, ..)| command.starts_with(&syntax.written(typed)[1..]));
    let item = |&(command, symbol, _): &(&str, &str, &str)| CompletionItem {
        label: format!("\\{command}"),
        detail: Some(symbol.into()),
        kind: Some(Kind::OPERATOR),
        text_edit: Some(TextEdit::new(syntax.mapped.range(typed), symbol.into()).into()),
        ..Default::default()
    };
    fitting.map(item).collect()
}

/// For a word that starts here, best first.
fn suggestions(context: &Context, start: u32) -> Vec<(String, Kind)> {
    let syntax = context.document.syntax();
    let keywords = || ITEMS.iter().map(|token| (token.describe().replace('`', ""), Kind::KEYWORD)).collect();
    let Some(before) = syntax.pieces_in(Span { start: 0, end: start }).last() else { return keywords() };
    let Some(item) = syntax.item_at(before.span.start) else { return keywords() };
    let rules = match heading_of(&syntax.items[item]).0 {
        Token::Theorem => RuleName::FACTS,
        Token::Typing => LmRuleName::FACTS,
        _ => &[],
    };
    let rules_that = |fits: fn(RuleFacts) -> bool| {
        let rules = rules.iter().filter(|&&rule| fits(rule));
        rules.map(|rule| (rule.text.to_string(), Kind::METHOD)).collect()
    };
    if let Some(slot) = Slot::before(syntax, start).filter(|slot| slot.offset == before.span.end) {
        return match slot.goal(context) {
            Some((probe, goal)) => {
                steps::fitting(&probe.checker, &goal).into_iter().map(|step| (step, Kind::METHOD)).collect()
            }
            None => rules_that(RuleFacts::is_step),
        };
    }
    match before.token {
        Token::Qed => keywords(),
        Token::Semicolon if rules.is_empty() => keywords(),
        Token::By if !rules.is_empty() => rules_that(RuleFacts::is_line),
        Token::By => declared(context, item, |space| space == Space::Modality),
        Token::Name(crate::calculus::word::USE) | Token::Translate | Token::Reflect => {
            declared(context, item, |space| space == Space::Process)
        }
        _ => declared(context, item, |_| true),
    }
}

/// The names in force at an item.
fn declared(context: &Context, item: usize, is_wanted: fn(Space) -> bool) -> Vec<(String, Kind)> {
    let syntax = context.document.syntax();
    let probe = Probe::trace(context, item, "");
    // The probe leaves out the theorems and typings of the document that the item does not name yet.
    let left_out = syntax.items[..item].iter().map(heading_of).filter(|(keyword, _)| keyword.starts_reported_item());
    let left_out = left_out.flat_map(|(_, names)| names).map(|ident| (Space::Process, ident.name));
    let names = probe.checker.namespace.declarations.keys().copied().chain(left_out).filter(|key| is_wanted(key.0));
    let sorted: BTreeSet<_> = names.map(|(space, name)| (probe.checker.names.text(name), space)).collect();
    let kind = |space| [Kind::STRUCT, Kind::STRUCT, Kind::CONSTANT, Kind::FUNCTION, Kind::ENUM_MEMBER][space as usize];
    sorted.into_iter().map(|(name, space)| (name.into(), kind(space))).collect()
}
