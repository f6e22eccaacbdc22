//! What [`crate::assist`] finds, in the JSON of the protocol.

use super::buffer::Buffer;
use super::positions::Position;
use super::protocol::Question;
use super::snapshot::{Location, Snapshot};
use crate::assist::{self, Completion, CompletionKind, Diagnostic, Edit, Highlight, HoverGoal, OutlineEntry, Severity};
use crate::assist::{Shown, Unsettled, Workspace};
use crate::language::environment::Space;
use crate::language::format::line_end;
use crate::language::source::Span;
use crate::language::syntax::Token;
use serde_json::{Value, json};

/// The protocol's types of token. A token names its type by a position in this list.
const LEGEND: [&str; 12] = [
    "comment",
    "keyword",
    "operator",
    "number",
    "string",
    "namespace",
    "type",
    "variable",
    "parameter",
    "function",
    "macro",
    "enumMember",
];

/// The protocol's `CompletionItemKind`.
enum CompletionIcon {
    Method = 2,
    Function = 3,
    Keyword = 14,
    EnumMember = 20,
    Constant = 21,
    Struct = 22,
    Operator = 24,
}

/// The protocol's `SymbolKind`.
enum SymbolIcon {
    Namespace = 3,
    Function = 12,
    Constant = 14,
    Boolean = 17,
    EnumMember = 22,
    Struct = 23,
}

/// The result of `initialize`.
pub fn introduction() -> Value {
    const WHOLE_TEXTS: u8 = 1;
    json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXTS, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": true,
            "completionProvider": { "triggerCharacters": ["\\"] },
            "semanticTokensProvider": { "legend": { "tokenTypes": LEGEND, "tokenModifiers": [] }, "full": true },
        },
        "serverInfo": { "name": "pieq", "version": env!("CARGO_PKG_VERSION") },
    })
}

pub fn answer(question: &Question, snapshot: &Snapshot, workspace: &Workspace) -> Result<Value, Unsettled> {
    let buffer = &*snapshot.buffer;
    let document = workspace.document;
    Ok(match *question {
        Question::Hover(position) => hover(workspace, buffer.offset(position))?,
        Question::Definition(position) => {
            let definition = assist::definition(workspace, buffer.offset(position));
            definition.and_then(|definition| snapshot.locate_definition(&definition)).map_or(Value::Null, location)
        }
        Question::Completion(position) => completions(buffer, workspace, buffer.offset(position)),
        Question::CodeActions { start, end } => {
            code_actions(buffer, workspace, Span { start: buffer.offset(start), end: buffer.offset(end) })?
        }
        Question::Symbols => assist::outline(document).iter().map(|heading| symbol(buffer, heading)).collect(),
        Question::SemanticTokens => semantic_tokens(buffer),
        Question::Formatting => assist::formatting(document).map_or(Value::Null, |edits| text_edits(buffer, &edits)),
    })
}

fn between(start: Position, end: Position) -> Value {
    let point = |Position { line, character }| json!({ "line": line, "character": character });
    json!({ "start": point(start), "end": point(end) })
}

fn range(buffer: &Buffer, span: Span) -> Value {
    between(buffer.positions().position(span.start), buffer.positions().position(span.end))
}

fn location(Location { uri, start, end }: Location) -> Value {
    json!({ "uri": uri.written, "range": between(start, end) })
}

fn hover(workspace: &Workspace, offset: u32) -> Result<Value, Unsettled> {
    let hover = assist::hover(workspace, offset)?;
    let mut paragraphs = Vec::new();
    match hover.goal {
        Some(HoverGoal::Step(goal)) => paragraphs.push(paragraph(Some("goal"), goal)),
        Some(HoverGoal::Line(judgement)) => paragraphs.push(paragraph(Some("line"), judgement)),
        None => {}
    }
    if let Some(meaning) = hover.meaning {
        paragraphs.push(paragraph(None, meaning));
    }
    if paragraphs.is_empty() {
        return Ok(Value::Null);
    }
    Ok(json!({ "contents": { "kind": "markdown", "value": paragraphs.join("\n\n") } }))
}

/// A block of code, under a line that says what it is and which pair it is for.
fn paragraph(title: Option<&str>, Shown { text, pairs }: Shown) -> String {
    let heading = match (title, pairs) {
        (Some(title), Some(pairs)) => format!("{title}, for `{pairs}`\n"),
        (Some(title), None) => format!("{title}\n"),
        (None, Some(pairs)) => format!("for `{pairs}`\n"),
        (None, None) => String::new(),
    };
    format!("{heading}```lla\n{text}\n```")
}

fn completions(buffer: &Buffer, workspace: &Workspace, offset: u32) -> Value {
    let completions = assist::complete(workspace, offset);
    let typed = range(buffer, completions.typed);
    let mut items = Vec::new();
    for (rank, Completion { text, kind }) in completions.choices.iter().enumerate() {
        let mut item = json!({ "kind": completion_icon(*kind) as u8, "textEdit": { "range": typed, "newText": text } });
        if let CompletionKind::Symbol { command } = kind {
            item["label"] = json!(format!("\\{command}"));
            item["detail"] = json!(text);
        } else {
            item["label"] = json!(text.trim_end());
            item["sortText"] = json!(format!("{rank:06}"));
        }
        items.push(item);
    }
    items.into()
}

fn completion_icon(kind: CompletionKind) -> CompletionIcon {
    match kind {
        CompletionKind::Symbol { .. } => CompletionIcon::Operator,
        CompletionKind::Keyword => CompletionIcon::Keyword,
        CompletionKind::Rule => CompletionIcon::Method,
        CompletionKind::Declared(Space::Formula | Space::Type) => CompletionIcon::Struct,
        CompletionKind::Declared(Space::Term) => CompletionIcon::Constant,
        CompletionKind::Declared(Space::Process) => CompletionIcon::Function,
        CompletionKind::Declared(Space::Modality) => CompletionIcon::EnumMember,
    }
}

/// With the line ends that the file has.
fn text_edits(buffer: &Buffer, edits: &[Edit]) -> Value {
    let line_end = line_end(&buffer.written);
    let text_edit =
        |edit: &Edit| json!({ "range": range(buffer, edit.span), "newText": edit.text.replace('\n', line_end) });
    edits.iter().map(text_edit).collect()
}

fn code_actions(buffer: &Buffer, workspace: &Workspace, selection: Span) -> Result<Value, Unsettled> {
    let mut actions = Vec::new();
    for expansion in assist::expansions(workspace, selection)? {
        let changes = json!({ &buffer.uri.written: text_edits(buffer, &expansion.edits) });
        actions.push(json!({ "title": expansion.title, "kind": "refactor.rewrite", "edit": { "changes": changes } }));
    }
    Ok(actions.into())
}

fn symbol(buffer: &Buffer, heading: &OutlineEntry) -> Value {
    let icon = match heading.keyword {
        Token::Atom | Token::Formula | Token::Type | Token::Context => SymbolIcon::Struct,
        Token::For => SymbolIcon::Namespace,
        Token::Term | Token::Process => SymbolIcon::Constant,
        Token::Modality => SymbolIcon::EnumMember,
        Token::Check => SymbolIcon::Boolean,
        _ => SymbolIcon::Function,
    };
    let mut json = json!({
        "name": heading.title,
        "detail": heading.keyword_text(),
        "kind": icon as u8,
        "range": range(buffer, heading.item_span),
        "selectionRange": range(buffer, heading.title_span),
    });
    if !heading.children.is_empty() {
        json["children"] = heading.children.iter().map(|child| symbol(buffer, child)).collect();
    }
    json
}

/// Five numbers a token: its line and column, counted from the token before it, its length, its type and its modifiers.
fn semantic_tokens(buffer: &Buffer) -> Value {
    let mut data = Vec::new();
    let mut before = Position::default();
    for (span, highlight) in assist::colours(buffer.document()) {
        let start = buffer.positions().position(span.start);
        let length = buffer.positions().position(span.end).character - start.character;
        if length > 0 {
            let lines = start.line - before.line;
            let columns = if lines == 0 { start.character - before.character } else { start.character };
            data.extend([lines, columns, length, token_type(highlight), 0]);
        }
        before = start;
    }
    json!({ "data": data })
}

fn token_type(highlight: Highlight) -> u32 {
    let name = match highlight {
        Highlight::Comment => "comment",
        Highlight::Keyword => "keyword",
        Highlight::Operator => "operator",
        Highlight::Number => "number",
        Highlight::Path => "string",
        Highlight::Module => "namespace",
        Highlight::Type => "type",
        Highlight::Variable => "variable",
        Highlight::Channel => "parameter",
        Highlight::Item => "function",
        Highlight::Rule => "macro",
        Highlight::Pair => "enumMember",
    };
    LEGEND.iter().position(|&listed| listed == name).unwrap_or_default() as u32
}

pub fn diagnostic(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Value {
    let severity = match diagnostic.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Information => 3,
        Severity::Pending => 4,
    };
    let range = range(&snapshot.buffer, diagnostic.span);
    let mut json = json!({ "range": range, "severity": severity, "source": "pieq", "message": diagnostic.message });
    if let Some(code) = diagnostic.code {
        let related = diagnostic.related.iter().filter_map(|(place, label)| {
            Some(json!({ "location": location(snapshot.locate(place)?), "message": label }))
        });
        json["code"] = json!(code.to_string());
        json["relatedInformation"] = related.collect();
    }
    json
}

/// A diagnostic that says why a file has no others.
pub fn unchecked(reason: &str) -> Value {
    json!({ "range": between(Position::default(), Position::default()), "message": reason })
}
