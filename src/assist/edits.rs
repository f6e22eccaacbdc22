//! The changes that are offered: formatting, and the steps for `auto` and `infer`.

use super::Unsettled;
use super::document::Document;
use super::probe::Probe;
use super::workspace::{Recording, Workspace};
use crate::calculus::word;
use crate::language::format::{Piece, Role, format};
use crate::language::report::Status;
use crate::language::source::Span;
use crate::language::syntax::Token;

/// A text to put in the place of a span. Its lines end in `\n`.
#[derive(Clone)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// Replaces one search by the steps that it finds.
pub struct Expansion {
    pub title: String,
    /// In the order of the text.
    pub edits: Vec<Edit>,
}

/// At most one edit, from the first line that changes to the last. `None` if the text does not parse.
pub fn formatting(document: &Document) -> Option<Vec<Edit>> {
    let old = document.text();
    let new = format(old, None).ok()?;
    if old == new {
        return Some(Vec::new());
    }
    let head = common_bytes(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let tail = common_bytes(old[head..].split_inclusive('\n').rev(), new[head..].split_inclusive('\n').rev());
    Some(vec![Edit { span: (head..old.len() - tail).into(), text: new[head..new.len() - tail].into() }])
}

/// The bytes of the lines that both start with.
fn common_bytes<'t>(old: impl Iterator<Item = &'t str>, new: impl Iterator<Item = &'t str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}

/// One for each search that the selection touches, or else for each on its line.
pub fn expansions(workspace: &Workspace, selection: Span) -> Result<Vec<Expansion>, Unsettled> {
    let document = workspace.document;
    let searches = searches_near(document, selection);
    let Some(item) = searches.first().and_then(|first| document.item_at(first.start)) else { return Ok(Vec::new()) };
    let probe = Probe::run(workspace, item, document.item_text(item), Recording::Expansions);
    let found: Vec<_> =
        probe.expansions().iter().map(|(span, text)| Edit { span: *span, text: text.clone() }).collect();
    let mut expansions = Vec::new();
    for search in searches {
        let Some(steps) = found.iter().find(|edit| edit.span.contains(search.start)) else { continue };
        // Declarations that the steps need are inserted before the item.
        let declarations = found.iter().filter(|edit| edit.span.start == edit.span.end);
        expansions.push(Expansion {
            title: format!("Replace `{}` by its steps", document.written(search)),
            edits: declarations.chain([steps]).cloned().collect(),
        });
    }
    if expansions.is_empty() && probe.status() == Status::Unknown { Err(Unsettled) } else { Ok(expansions) }
}

fn searches_near(document: &Document, selection: Span) -> Vec<Span> {
    let source = &document.source;
    let line = Span::from(source.line_range(source.line(selection.start)));
    let near = document.pieces_in(Span { end: line.end.max(selection.end), ..line });
    let mut searches: Vec<_> = near.iter().filter(|piece| is_search(piece)).map(|piece| piece.span).collect();
    let is_touched = |span: &Span| span.start <= selection.end && selection.start <= span.end;
    if searches.iter().any(is_touched) {
        searches.retain(is_touched);
    }
    searches
}

fn is_search(piece: &Piece) -> bool {
    piece.role == Role::Rule && matches!(piece.token, Token::Name(word::AUTO | word::INFER))
}
