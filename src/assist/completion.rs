//! What may be typed at the cursor: a symbol, a step, a rule, a keyword or a declared name.

use super::document::Document;
use super::probe::Probe;
use super::steps;
use super::typed_step::StepStart;
use super::workspace::{Recording, Workspace};
use crate::calculus::{LmRuleName, Named, RuleFacts, RuleName, is_name, word};
use crate::language::environment::Space;
use crate::language::format::comment;
use crate::language::source::{Span, ends_line};
use crate::language::syntax::{COMMANDS, Heading, Token};
use std::collections::BTreeSet;

/// The keywords that start an item, the commonest first.
const ITEM_KEYWORDS: [Token; 12] = {
    use Token::*;
    [Theorem, Typing, Check, Translate, Reflect, Import, Atom, Type, Formula, Term, Process, Modality]
};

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
    let Some(before) = document.pieces_before(start).last() else { return keywords() };
    let Some(item) = document.item_at(before.span.start) else { return keywords() };
    let rules = match Heading::of(&document.items[item]).keyword {
        Token::Theorem => RuleName::FACTS,
        Token::Typing => LmRuleName::FACTS,
        _ => &[],
    };
    if let Some(step) = StepStart::before(document, start)
        && step.offset == before.span.end
    {
        let Some((probe, goal)) = step.goal(workspace) else { return rule_names(rules, RuleFacts::is_step) };
        let steps = steps::fitting(&probe.aftermath, &goal);
        return steps.into_iter().map(|text| Completion { text, kind: CompletionKind::Rule }).collect();
    }
    match before.token {
        Token::Qed => keywords(),
        Token::Semicolon if rules.is_empty() => keywords(),
        Token::By if !rules.is_empty() => rule_names(rules, RuleFacts::is_line),
        Token::By => declared(workspace, item, |space| space == Space::Modality),
        Token::Name(word::USE) | Token::Translate | Token::Reflect => {
            declared(workspace, item, |space| space == Space::Process)
        }
        _ => declared(workspace, item, |_| true),
    }
}

fn keywords() -> Vec<Completion> {
    let completion = |keyword: &Token| Completion { text: keyword.spelling(), kind: CompletionKind::Keyword };
    ITEM_KEYWORDS.iter().map(completion).collect()
}

fn rule_names(rules: &[RuleFacts], fits: fn(RuleFacts) -> bool) -> Vec<Completion> {
    let fitting = rules.iter().filter(|&&rule| fits(rule));
    fitting.map(|rule| Completion { text: rule.text.into(), kind: CompletionKind::Rule }).collect()
}

/// The names in force at an item, sorted.
fn declared(workspace: &Workspace, item: usize, is_wanted: fn(Space) -> bool) -> Vec<Completion> {
    let aftermath = Probe::run(workspace, item, "", Recording::Trace).aftermath;
    let mut in_force: Vec<_> = aftermath.declared_names().collect();
    // The probe leaves out the theorems and typings of the document that the item does not name yet.
    for Heading { keyword, names, .. } in workspace.document.items[..item].iter().map(Heading::of) {
        if keyword.starts_reported_item() {
            in_force.extend(names.iter().map(|ident| (Space::Process, ident.name)));
        }
    }
    let wanted = in_force.into_iter().filter(|&(space, _)| is_wanted(space));
    let sorted: BTreeSet<_> = wanted.map(|(space, name)| (aftermath.names().text(name), space)).collect();
    sorted
        .into_iter()
        .map(|(name, space)| Completion { text: name.into(), kind: CompletionKind::Declared(space) })
        .collect()
}
