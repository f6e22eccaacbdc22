//! The requests and notifications of the Language Server Protocol that the server understands.

use super::positions::Position;
use super::transport::{ErrorCode, RequestId, ResponseError};
use super::uri::Uri;
use serde_json::Value;

/// A request about one document.
pub enum Question {
    Hover(Position),
    Definition(Position),
    Completion(Position),
    CodeActions { start: Position, end: Position },
    Symbols,
    SemanticTokens,
    Formatting,
}

impl Question {
    /// With the document that it is about.
    pub fn read(method: &str, params: &Value) -> Result<(Uri, Question), ResponseError> {
        let question = match method {
            "textDocument/hover" => Question::Hover(position(params, "/position")?),
            "textDocument/definition" => Question::Definition(position(params, "/position")?),
            "textDocument/completion" => Question::Completion(position(params, "/position")?),
            "textDocument/codeAction" => {
                field(params, "/context/diagnostics", "a list", Value::as_array)?;
                Question::CodeActions { start: position(params, "/range/start")?, end: position(params, "/range/end")? }
            }
            "textDocument/documentSymbol" => Question::Symbols,
            "textDocument/semanticTokens/full" => Question::SemanticTokens,
            "textDocument/formatting" => {
                field(params, "/options", "an object", Value::as_object)?;
                Question::Formatting
            }
            _ => return Err(ErrorCode::MethodNotFound.because(format!("pieq does not answer `{method}`"))),
        };
        let uri = field(params, "/textDocument/uri", "a URI", uri)?;
        Ok((uri, question))
    }
}

/// The field at a path such as `/range/start`, which `read` must find to be what is `wanted`.
fn field<'v, T>(
    params: &'v Value,
    path: &str,
    wanted: &str,
    read: fn(&'v Value) -> Option<T>,
) -> Result<T, ResponseError> {
    let value = params.pointer(path).and_then(read);
    value.ok_or_else(|| ErrorCode::InvalidParams.because(format!("the parameter `{path}` must be {wanted}")))
}

fn position(params: &Value, path: &str) -> Result<Position, ResponseError> {
    field(params, path, "a line and a character", |position| {
        Some(Position::new(integer(&position["line"])?, integer(&position["character"])?))
    })
}

fn integer<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    value.as_i64()?.try_into().ok()
}

fn uri(value: &Value) -> Option<Uri> {
    Uri::parse(value.as_str()?)
}

pub enum Notification {
    /// A document was opened or changed, and this is its whole text.
    Written {
        uri: Uri,
        version: i32,
        text: String,
    },
    Closed(Uri),
    Saved(Uri),
    ChangedOnDisk(Vec<Uri>),
    Cancelled(RequestId),
}

impl Notification {
    /// `None` if it is to be ignored, as one with the wrong parameters is: there is no way to answer it.
    pub fn read(method: &str, params: &Value) -> Option<Notification> {
        let document = &params["textDocument"];
        match method {
            "textDocument/didOpen" => written(document, &document["text"]),
            "textDocument/didChange" => {
                // The server asks for whole texts, so only the last change counts, and it has no range.
                let last = params["contentChanges"].as_array()?.last()?;
                if last["range"].is_null() { written(document, &last["text"]) } else { None }
            }
            "textDocument/didClose" => uri(&document["uri"]).map(Notification::Closed),
            "textDocument/didSave" => uri(&document["uri"]).map(Notification::Saved),
            "workspace/didChangeWatchedFiles" => {
                let uris: Option<_> = params["changes"].as_array()?.iter().map(|change| uri(&change["uri"])).collect();
                uris.map(Notification::ChangedOnDisk)
            }
            "$/cancelRequest" => RequestId::read(&params["id"]).map(Notification::Cancelled),
            _ => None,
        }
    }
}

fn written(document: &Value, text: &Value) -> Option<Notification> {
    let uri = uri(&document["uri"])?;
    let version = integer(&document["version"])?;
    Some(Notification::Written { uri, version, text: text.as_str()?.into() })
}
