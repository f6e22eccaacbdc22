//! Checks one item with only what it rests on, so that a question about it never waits for the other claims.

use super::document::Document;
use super::workspace::{Aftermath, Recording, Workspace};
use crate::language::elaborate::Goal;
use crate::language::environment::{Declaration, Space};
use crate::language::format::{Piece, Role};
use crate::language::report::{Outcome, Status};
use crate::language::source::{Span, ends_line};
use crate::language::syntax::{Heading, Token};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub struct Probe {
    /// Its spans are those of the document.
    pub aftermath: Aftermath,
    /// That of the item. A declaration that is right has none.
    outcome: Option<Outcome>,
}

impl Probe {
    /// Checks `text` in the place of the item with this number.
    pub fn run(workspace: &Workspace, item: usize, text: &str, recording: Recording) -> Probe {
        let document = workspace.document;
        let mut aftermath = workspace.check(&[&isolate(document, item, text)], recording);
        let start = document.item_span(item).start;
        let outcomes = aftermath.outcomes.pop().unwrap_or_default();
        let outcome = outcomes.into_iter().find(|outcome| document.owns(outcome) && outcome.span.start == start);
        Probe { aftermath, outcome }
    }

    /// Checks an item as it stands, and records its goals and references.
    pub fn trace(workspace: &Workspace, item: usize) -> Probe {
        Probe::run(workspace, item, workspace.document.item_text(item), Recording::Trace)
    }

    pub fn status(&self) -> Status {
        self.outcome.as_ref().map_or(Status::Ok, Outcome::status)
    }

    pub fn expansions(&self) -> &[(Span, String)] {
        self.outcome.as_ref().map_or(&[], |outcome| &outcome.expansions)
    }

    pub fn goal_at(&self, offset: u32) -> Option<&Goal> {
        let (_, goal) = self.aftermath.trace().goals.iter().rev().find(|(span, _)| span.contains(offset))?;
        Some(goal)
    }

    /// What a name of the item stands for. A bound variable has no declaration.
    pub fn declaration(&self, word: Piece) -> Option<&Rc<Declaration>> {
        let Token::Name(name) = word.token else { return None };
        for (span, declaration) in &self.aftermath.trace().references {
            if *span == word.span && declaration.name == name {
                return Some(declaration);
            }
        }
        let of_premises = self.aftermath.trace().rule.iter().flat_map(|rule| &rule.unknowns);
        let mut named = of_premises.filter(|unknown| unknown.name == name);
        if let Some(unknown) = named.find(|unknown| spaces_of(word.role).contains(&unknown.space)) {
            return Some(unknown);
        }
        // After a fault the rest of an item is not traced, and the name alone must decide.
        let was_cut_short = matches!(self.status(), Status::Error | Status::Unknown);
        let is_bindable = !matches!(word.role, Role::Item | Role::Pair);
        let mut declared = spaces_of(word.role).iter().filter_map(|&space| self.aftermath.declared(space, name));
        declared.find(|declaration| was_cut_short || !is_bindable || declaration.place.span == word.span)
    }
}

/// Where a name with this role may be declared, the likeliest first.
fn spaces_of(role: Role) -> &'static [Space] {
    match role {
        Role::Formula => &[Space::Formula],
        Role::Type => &[Space::Type],
        Role::Term => &[Space::Term],
        Role::Item => &[Space::Process],
        Role::Pair => &[Space::Modality],
        Role::Plain => &[Space::Process, Space::Formula, Space::Type, Space::Term, Space::Modality],
        Role::Process | Role::Renaming | Role::Rule | Role::Keyword | Role::Module => &[],
    }
}

/// The document with `text` for one item, and a comment for each claim that it does not need and all that follows it.
/// The comments keep every offset, and keep the names of the file from being taken as fresh.
fn isolate(document: &Document, item: usize, text: &str) -> String {
    let mut isolated = String::new();
    let mut copied = 0;
    for span in unneeded(document, item) {
        // An item that lacks its end would otherwise run on into a `for` or a `context` after the comment.
        let before = document.pieces_before(span.start).last().map(|piece| piece.token);
        let follows_end =
            matches!(before, None | Some(Token::Semicolon | Token::Qed | Token::OpenBrace | Token::CloseBrace));
        let opening = if follows_end { "--" } else { ";--" };
        // That takes the place of its first bytes, and the line end that of its last.
        let Some(inner) = document.written(span).get(opening.len()..span.range().len() - 1) else { continue };
        isolated += document.written(Span { start: copied, end: span.start });
        isolated += opening;
        isolated += &on_one_line(inner);
        isolated += "\n";
        copied = span.end;
    }
    let span = document.item_span(item);
    isolated += document.written(Span { start: copied, end: span.start });
    isolated += text;
    isolated += "\n--";
    isolated += &on_one_line(&document.text()[span.end as usize..]);
    isolated
}

/// The results and the closed families before an item that it does not rest on, in order.
fn unneeded(document: &Document, item: usize) -> Vec<Span> {
    let mut needed: FxHashSet<_> =
        document.pieces_in(document.item_span(item)).iter().map(|piece| piece.token).collect();
    let mut unneeded = Vec::new();
    for number in document.earlier_items(item) {
        if let Some(head) = document.head_closed_by(number) {
            unneeded.push(document.item_span(head).to(document.item_span(number)));
            continue;
        }
        let earlier = &document.items[number];
        let Heading { keyword, names, span } = Heading::of(earlier);
        let is_named = names.iter().any(|ident| needed.contains(&Token::Name(ident.name)));
        if is_named || earlier.is_err() || !keyword.starts_reported_item() {
            let references = document.pieces_in(span).iter().filter(|piece| piece.role == Role::Item);
            needed.extend(references.map(|piece| piece.token));
        } else {
            unneeded.push(span);
        }
    }
    unneeded.reverse();
    unneeded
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
