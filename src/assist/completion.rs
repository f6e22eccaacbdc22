//! What may be typed at the cursor: a symbol, a step, a rule, a keyword or a declared name.

use super::document::Document;
use super::expected::{Expected, Wanted};
use super::probe::Probe;
use super::steps;
use super::typed_step::StepStart;
use super::workspace::{Recording, Workspace};
use crate::calculus::{LmRuleName, Named, RuleFacts, RuleName, is_name};
use crate::kernel::Store;
use crate::language::elaborate::Goal;
use crate::language::environment::{Meaning, Space};
use crate::language::format::comment;
use crate::language::source::{Span, ends_line};
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::{COMMANDS, Heading, Parsed, Token};
use itertools::Itertools;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Completions {
    /// What has been typed of the word, which each choice replaces.
    pub typed: Span,
    /// Best first. Only symbols are narrowed to those that start with what is typed: an editor does that for the rest.
    pub choices: Vec<Completion>,
}

pub struct Completion {
    pub text: String,
    pub kind: CompletionKind,
}

#[derive(Clone, Copy)]
pub enum CompletionKind {
    /// With its LaTeX command, less the backslash.
    Symbol {
        command: &'static str,
    },
    Keyword,
    /// A step, or the name of a rule.
    Rule,
    Declared(Space),
}

pub fn complete(workspace: &Workspace, offset: u32) -> Completions {
    let document = workspace.document;
    let source = &document.source;
    let line = &source.text[source.line_range(source.line(offset)).start..offset as usize];
    let before_letters = line.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    // This backslash is half of `∧`.
    if before_letters.ends_with("/\\") {
        return Completions::default();
    }
    if before_letters.ends_with('\\') {
        let letters = &line[before_letters.len()..];
        let typed = Span { start: offset - letters.len() as u32 - 1, end: offset };
        return Completions { typed, choices: symbols(letters) };
    }
    let is_in_comment = line.rsplit(ends_line).next().and_then(comment).is_some();
    if is_in_comment {
        return Completions::default();
    }
    let start = word_start(document, offset);
    Completions { typed: Span { start, end: offset }, choices: words(workspace, start) }
}

/// Where the name or keyword starts that the cursor is in or just after, or else the cursor itself.
fn word_start(document: &Document, offset: u32) -> u32 {
    let Some(last) = document.pieces_before(offset).last() else { return offset };
    let text = document.written(last.span);
    let is_word = is_name(text) || text.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_word && last.span.contains(offset) { last.span.start } else { offset }
}

/// The symbols whose LaTeX commands start with these letters.
fn symbols(letters: &str) -> Vec<Completion> {
    let fitting = COMMANDS.iter().filter(|(command, ..)| command.starts_with(letters));
    fitting
        .map(|&(command, symbol, _)| Completion { text: symbol.into(), kind: CompletionKind::Symbol { command } })
        .collect()
}

/// For a word that starts here, best first.
fn words(workspace: &Workspace, start: u32) -> Vec<Completion> {
    let document = workspace.document;
    let before = document.pieces_before(start).last();
    let Some(item) = before.and_then(|before| document.item_at(before.span.start)) else {
        return keywords(Expected::ITEM.keywords);
    };
    let pieces = document.pieces_in(Span { start: document.item_span(item).start, end: start });
    if let Some(step) = StepStart::before(document, start)
        && before.is_some_and(|before| step.offset == before.span.end)
    {
        let Some((probe, goal)) = step.goal(workspace) else { return rule_names(workspace, item, RuleFacts::is_step) };
        let steps = steps::fitting(&probe.aftermath, &goal);
        return steps.into_iter().map(|text| Completion { text, kind: CompletionKind::Rule }).collect();
    }
    if let [first, .., last] = pieces
        && matches!((first.token, last.token), (Token::Theorem | Token::Typing | Token::Rule, Token::By))
    {
        return rule_names(workspace, item, RuleFacts::is_line);
    }
    let expected = Expected::after(pieces);
    let mut choices = keywords(expected.keywords);
    if let Some(wanted) = expected.names {
        choices.extend(declared(workspace, item, wanted));
    }
    choices
}

fn keywords(keywords: &[Token]) -> Vec<Completion> {
    keywords.iter().map(|keyword| Completion { text: keyword.spelling(), kind: CompletionKind::Keyword }).collect()
}

/// Those of the item's logic, or of both if that cannot be told. Only a rule has premises.
fn rule_names(workspace: &Workspace, item: usize, fits: fn(RuleFacts) -> bool) -> Vec<Completion> {
    let keyword = Heading::of(&workspace.document.items[item]).keyword;
    let rules = match keyword {
        Token::Theorem => RuleName::FACTS.to_vec(),
        Token::Typing => LmRuleName::FACTS.to_vec(),
        Token::Rule => match first_goal(workspace, item) {
            Some(Goal::Lla(_)) => RuleName::FACTS.to_vec(),
            Some(Goal::Lm(_)) => LmRuleName::FACTS.to_vec(),
            None => [RuleName::FACTS, LmRuleName::FACTS].concat(),
        },
        _ => Vec::new(),
    };
    let texts = rules.into_iter().filter(|&rule| fits(rule)).map(|rule| rule.text).unique();
    let usable = texts.filter(|&text| keyword == Token::Rule || text != RuleName::PREMISE.facts().text);
    usable.map(|text| Completion { text: text.into(), kind: CompletionKind::Rule }).collect()
}

/// The goal that an item starts from, whatever its body is.
fn first_goal(workspace: &Workspace, item: usize) -> Option<Goal> {
    let document = workspace.document;
    let span = document.item_span(item);
    let body = document.pieces_in(span).iter().find(|piece| matches!(piece.token, Token::Proof | Token::Derivation))?;
    let text = format!("{}proof todo qed", document.written(Span { end: body.span.start, ..span }));
    let probe = Probe::run(workspace, item, &text, Recording::Trace);
    probe.goal_at(body.span.start + "proof ".len() as u32).cloned()
}

/// The names in force at an item, sorted.
fn declared(workspace: &Workspace, item: usize, wanted: Wanted) -> Vec<Completion> {
    let document = workspace.document;
    let aftermath = Probe::run(workspace, item, "", Recording::Trace).aftermath;
    let declarations = aftermath.environment().declarations();
    let fitting = declarations.filter(|declaration| meaning_fits(aftermath.store(), &declaration.meaning, wanted));
    let mut in_force: Vec<_> = fitting.map(|declaration| (declaration.space, declaration.name)).collect();
    // The probe leaves out the results of the document that the item does not name yet.
    for earlier in document.earlier_items(item).map(|earlier| &document.items[earlier]) {
        if result_fits(earlier, wanted) {
            in_force.extend(Heading::of(earlier).names.iter().map(|ident| (Space::Process, ident.name)));
        }
    }
    let sorted: BTreeSet<_> = in_force.into_iter().map(|(space, name)| (aftermath.names().text(name), space)).collect();
    sorted
        .into_iter()
        .map(|(name, space)| Completion { text: name.into(), kind: CompletionKind::Declared(space) })
        .collect()
}

fn meaning_fits(store: &Store, meaning: &Meaning, wanted: Wanted) -> bool {
    match wanted {
        Wanted::Any => true,
        Wanted::Pair => matches!(meaning, Meaning::Modality(_)),
        Wanted::Derived => {
            matches!(meaning, Meaning::Theorem(_) | Meaning::Typing(_) | Meaning::Rule(_) | Meaning::LmRule(_))
        }
        Wanted::Equation => matches!(meaning, Meaning::Calc(own) if store.calculation(*own).equation().is_some()),
    }
}

/// Likewise for an item that has not been checked.
fn result_fits(item: &Parsed, wanted: Wanted) -> bool {
    let keyword = Heading::of(item).keyword;
    match wanted {
        Wanted::Any => keyword.starts_reported_item(),
        Wanted::Pair => false,
        Wanted::Derived => keyword.starts_reported_item() && keyword != Token::Calc,
        Wanted::Equation => {
            let Ok(ItemKind::Calc(calc)) = item.as_ref().map(|item| &item.kind) else { return false };
            calc.hypotheses.is_empty() && calc.steps.iter().all(|step| step.kind.relation.is_equation())
        }
    }
}
