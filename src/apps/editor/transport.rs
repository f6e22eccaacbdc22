//! JSON-RPC over standard input and output. The reader goes on after a bad message.

use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";
const LONGEST_HEADER: u64 = 1 << 16;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum RequestId {
    Number(i32),
    Text(String),
}

impl RequestId {
    pub fn read(id: &Value) -> Option<RequestId> {
        match id.as_str() {
            Some(text) => Some(RequestId::Text(text.into())),
            None => id.as_i64()?.try_into().ok().map(RequestId::Number),
        }
    }

    fn json(&self) -> Value {
        match self {
            RequestId::Number(number) => json!(number),
            RequestId::Text(text) => json!(text),
        }
    }
}

/// With the numbers that the protocol gives them.
#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    ContentModified = -32801,
}

/// What is sent in the place of a result.
pub struct ResponseError {
    code: ErrorCode,
    message: String,
}

impl ErrorCode {
    pub fn because(self, message: impl Into<String>) -> ResponseError {
        ResponseError { code: self, message: message.into() }
    }
}

pub enum Message {
    Request {
        id: RequestId,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The server asks nothing, so it has no use for one.
    Response,
    /// None of those. `id` is whatever stood in the place of one, or null.
    Malformed {
        id: Value,
        error: ResponseError,
    },
}

/// The next message, or `None` at the end of the input.
pub fn receive(input: &mut impl BufRead) -> Option<Message> {
    let body = next_body(input).ok()??;
    Some(match serde_json::from_slice(&body) {
        Ok(value) => classify(value),
        Err(error) => Message::Malformed { id: Value::Null, error: ErrorCode::ParseError.because(error.to_string()) },
    })
}

fn classify(mut value: Value) -> Message {
    let params = value.get_mut("params").map(Value::take).unwrap_or_default();
    let method = value["method"].as_str().map(String::from);
    let has_outcome = value.get("result").is_some() || value.get("error").is_some();
    let invalid =
        |reason| Message::Malformed { id: value["id"].clone(), error: ErrorCode::InvalidRequest.because(reason) };
    match (RequestId::read(&value["id"]), method) {
        (Some(id), Some(method)) => Message::Request { id, method, params },
        (None, Some(method)) if value["id"].is_null() => Message::Notification { method, params },
        (None, Some(_)) => invalid("an id is a string or a 32-bit integer"),
        (Some(_), None) if has_outcome => Message::Response,
        (_, None) => invalid("this is no request, response or notification"),
    }
}

/// The length is looked for anywhere in a line, since the rest of a message of the wrong length may stand before it.
fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut header = Vec::new();
        input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut header)?;
        if header.is_empty() {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&header).to_ascii_lowercase();
        if let Some((_, number)) = header.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse::<u32>().ok();
        } else if let Some(length) = length
            && header.trim().is_empty()
        {
            let mut body = Vec::new();
            input.by_ref().take(length.into()).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

pub fn respond(id: &RequestId, response: Result<Value, ResponseError>) -> io::Result<()> {
    match response {
        Ok(result) => send(json!({ "id": id.json() }), "result", result),
        Err(error) => refuse(id.json(), error),
    }
}

pub fn refuse(id: Value, error: ResponseError) -> io::Result<()> {
    send(json!({ "id": id }), "error", json!({ "code": error.code as i32, "message": error.message }))
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    send(json!({ "method": method }), "params", params)
}

/// The content is moved into the message, where `json!` would copy it.
fn send(mut message: Value, field: &str, content: Value) -> io::Result<()> {
    message["jsonrpc"] = json!("2.0");
    message[field] = content;
    let body = message.to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
