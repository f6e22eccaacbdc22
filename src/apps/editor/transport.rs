//! Messages over standard input and output. Unlike the reader of `lsp_server`, this one goes on after a bad message.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{BufRead, Read, Result, Write};

const LENGTH_HEADER: &str = "content-length:";
const LONGEST_HEADER: u64 = 1 << 16;

/// What was sent in place of a message.
pub struct Malformed {
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// The next message, or `None` at the end of the input.
pub fn receive(input: &mut impl BufRead) -> Option<std::result::Result<Message, Malformed>> {
    let malformed = |id, code, reason| Malformed { id, code, reason };
    let body = body(input).ok()??;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return Some(Err(malformed(Value::Null, ErrorCode::ParseError, error.to_string()))),
    };
    let id = value.get("id").cloned().unwrap_or_default();
    Some(match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            Err(malformed(id, ErrorCode::InvalidRequest, "an id is a string or a 32-bit integer".into()))
        }
        Ok(message) => Ok(message),
        Err(_) => Err(malformed(id, ErrorCode::InvalidRequest, "this is no request, response or notification".into())),
    })
}

/// The length is looked for anywhere in a line, since the rest of a message of the wrong length may stand before it.
fn body(input: &mut impl BufRead) -> Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut bytes = Vec::new();
        if input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse::<u32>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            bytes.clear();
            input.by_ref().take(length.into()).read_to_end(&mut bytes)?;
            return Ok(Some(bytes));
        }
    }
}

pub fn send(message: impl Into<Message>) -> Result<()> {
    message.into().write(&mut std::io::stdout().lock())
}

/// Written by hand, since a [`lsp_server::Response`] cannot have a null id.
pub fn refuse(Malformed { id, code, reason }: Malformed) -> Result<()> {
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": reason } }).to_string();
    let mut output = std::io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush())
}
