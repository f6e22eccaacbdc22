//! Checks one item with only what it rests on, so that a question about it never waits for the other claims.

use super::document::{Syntax, heading_of, span_of};
use super::work::Context;
use crate::language::elaborate::{Checker, Declaration, Goal, Space};
use crate::language::format::{Piece, Role};
use crate::language::report::{Outcome, Status};
use crate::language::source::{Span, ends_line};
use crate::language::syntax::Token;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub struct Probe {
    /// Its spans are those of the document.
    pub checker: Checker,
    outcome: Option<Outcome>,
}

impl Probe {
    /// Checks `text` in the place of the item with this number, and records its goals and references.
    pub fn trace(context: &Context, item: usize, text: &str) -> Probe {
        let mut checker = context.checker();
        checker.options.trace = true;
        Probe::run(context, checker, item, text)
    }

    /// The steps that may replace each `auto` and `infer` of an item are in its outcome.
    pub fn expand(context: &Context, item: usize, text: &str) -> Probe {
        let mut checker = context.checker();
        checker.options.expand = true;
        Probe::run(context, checker, item, text)
    }

    fn run(context: &Context, mut checker: Checker, item: usize, text: &str) -> Probe {
        let syntax = context.document.syntax();
        let start = span_of(&syntax.items[item]).start;
        let outcomes = context.check(&mut checker, &isolate(syntax, item, text));
        let outcome = outcomes.into_iter().find(|outcome| context.owns(outcome) && outcome.span.start == start);
        Probe { checker, outcome }
    }

    pub fn status(&self) -> Status {
        self.outcome.as_ref().map_or(Status::Ok, Outcome::status)
    }

    pub fn expansions(&self) -> &[(Span, String)] {
        self.outcome.as_ref().map_or(&[], |outcome| &outcome.expansions)
    }

    pub fn goal_at(&self, offset: u32) -> Option<&Goal> {
        self.checker.trace.goals.iter().rev().find(|(span, _)| span.contains(offset)).map(|(_, goal)| goal)
    }

    /// What a name of the item stands for. A bound variable has no declaration.
    pub fn declaration(&self, word: Piece) -> Option<&Rc<Declaration>> {
        let Token::Name(name) = word.token else { return None };
        let mut references = self.checker.trace.references.iter();
        let traced = references.find(|(span, declaration)| *span == word.span && declaration.name == name);
        let spaces: &[Space] = match word.role {
            Role::Formula => &[Space::Formula],
            Role::Type => &[Space::Type],
            Role::Term => &[Space::Term],
            Role::Item => &[Space::Process],
            Role::Pair => &[Space::Modality],
            Role::Plain => &[Space::Process, Space::Formula, Space::Type, Space::Term, Space::Modality],
            _ => &[],
        };
        // After a fault the rest of an item is not traced, and the name alone must decide.
        let was_cut_short = matches!(self.status(), Status::Error | Status::Unknown);
        let is_bindable = !matches!(word.role, Role::Item | Role::Pair);
        let mut declared = spaces.iter().filter_map(|&space| self.checker.declared(space, name));
        let is_own = |place: &crate::language::elaborate::Place| place.span == word.span;
        traced
            .map(|(_, declaration)| declaration)
            .or_else(|| declared.find(|declaration| was_cut_short || !is_bindable || is_own(&declaration.place)))
    }
}

/// The document with `text` for one item, and a comment for each claim that it does not need and all that follows it.
/// The comments keep every offset, and keep the names of the file from being taken as fresh.
fn isolate(syntax: &Syntax, item: usize, text: &str) -> String {
    let names = |span| syntax.pieces_in(span).iter().map(|piece| piece.token);
    let span = span_of(&syntax.items[item]);
    let mut needed: FxHashSet<_> = names(span).collect();
    let mut unneeded = Vec::new();
    for earlier in syntax.items[..item].iter().rev() {
        let (keyword, declared) = heading_of(earlier);
        let is_named = declared.iter().any(|ident| needed.contains(&Token::Name(ident.name)));
        if is_named || earlier.is_err() || !keyword.starts_reported_item() {
            let references = syntax.pieces_in(span_of(earlier)).iter().filter(|piece| piece.role == Role::Item);
            needed.extend(references.map(|piece| piece.token));
        } else {
            unneeded.push(span_of(earlier));
        }
    }
    let mut isolated = String::new();
    let mut end = 0;
    for span in unneeded.into_iter().rev() {
        // The comment takes the place of its first two bytes, and the line end that of its last.
        let inner = syntax.written(span).get(2..span.range().len() - 1);
        let Some(inner) = inner.map(on_one_line) else { continue };
        isolated.extend([syntax.written(Span { start: end, end: span.start }), "--", &inner, "\n"]);
        end = span.end;
    }
    let rest = on_one_line(&syntax.text()[span.end as usize..]);
    isolated.extend([syntax.written(Span { start: end, end: span.start }), text, "\n--", &rest]);
    isolated
}

/// A text of the same length in bytes, with spaces for its line ends.
fn on_one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        if ends_line(character) {
            line.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            line.push(character);
        }
    }
    line
}
