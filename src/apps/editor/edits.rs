//! The changes that the server offers: formatting, and the steps for `auto` and `infer`.

use super::document::{Document, span_of};
use super::probe::Probe;
use super::work::{Context, Unsettled};
use crate::calculus::word;
use crate::language::format::{Piece, Role, format, line_end};
use crate::language::report::Status;
use crate::language::source::Span;
use crate::language::syntax::Token;
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, TextEdit, WorkspaceEdit};

fn edit(document: &Document, span: Span, text: &str) -> TextEdit {
    TextEdit::new(document.syntax().mapped.range(span), text.replace('\n', line_end(&document.written)))
}

/// One edit, from the first line that changes to the last. `None` if the text does not parse.
pub fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    let old = document.syntax().text();
    let new = format(old, None).ok()?;
    let start = shared(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let end = shared(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    let change = edit(document, (start..old.len() - end).into(), &new[start..new.len() - end]);
    Some(if old == new { Vec::new() } else { vec![change] })
}

/// The bytes of the lines that both start with.
fn shared<'t>(old: impl Iterator<Item = &'t str>, new: impl Iterator<Item = &'t str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}

/// An action for each search that the selection touches, or else for each on its line.
pub fn expansions(context: &Context, selection: Span) -> Result<Vec<CodeActionOrCommand>, Unsettled> {
    let document = &context.document;
    let syntax = context.document.syntax();
    let source = &syntax.mapped.source;
    let line = Span::from(source.line_range(source.line(selection.start)));
    let is_search =
        |piece: &&Piece| piece.role == Role::Rule && matches!(piece.token, Token::Name(word::AUTO | word::INFER));
    let near = syntax.pieces_in(Span { end: line.end.max(selection.end), ..line });
    let mut searches: Vec<_> = near.iter().filter(is_search).map(|piece| piece.span).collect();
    let is_touched = |span: &Span| span.start <= selection.end && selection.start <= span.end;
    if searches.iter().any(is_touched) {
        searches.retain(is_touched);
    }
    let Some(item) = searches.first().and_then(|first| syntax.item_at(first.start)) else { return Ok(Vec::new()) };
    let probe = Probe::expand(context, item, syntax.written(span_of(&syntax.items[item])));
    let action = |search: &Span| {
        let steps = probe.expansions().iter().find(|(span, _)| span.contains(search.start))?;
        // Declarations that the steps need are inserted before the item.
        let declarations = probe.expansions().iter().filter(|(span, _)| span.start == span.end);
        let edits = declarations.chain([steps]).map(|(span, text)| edit(document, *span, text)).collect();
        Some(CodeActionOrCommand::from(CodeAction {
            title: format!("Replace `{}` by its steps", syntax.written(*search)),
            kind: Some(CodeActionKind::REFACTOR_REWRITE),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
            ..Default::default()
        }))
    };
    let actions: Vec<_> = searches.iter().filter_map(action).collect();
    if actions.is_empty() && probe.status() == Status::Unknown { Err(Unsettled) } else { Ok(actions) }
}
