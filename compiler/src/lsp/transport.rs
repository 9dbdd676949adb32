//! JSON-RPC on standard input and output. What cannot be read gets an error, and the server goes on.

use crate::driver::{Failure, Outcome};
use gen_lsp_types::json_rpc::{Error, Id, ResponseObject};
use gen_lsp_types::{ErrorCodes, LspNotificationMethod};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};
use std::iter;

pub enum Message {
    Request {
        id: Id,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    Cancel(Id),
    Exit,
    /// With the error to answer it with.
    Unreadable(ResponseObject),
}

/// The editor's messages, until it hangs up.
pub fn messages() -> impl Iterator<Item = Message> {
    let bodies = iter::from_fn(|| read_body(&mut io::stdin().lock()).ok().flatten());
    bodies.filter_map(|body| parse(&body))
}

pub fn send(message: &impl Serialize) -> Outcome<()> {
    let body = serde_json::to_string(message).map_err(Failure::message)?;
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush())
        .map_err(Failure::message)
}

pub fn refusal(id: Id, code: ErrorCodes, message: impl Display) -> ResponseObject {
    ResponseObject::from_error(id, Error { code, message: message.to_string(), data: None })
}

/// `None` at the end of the input. A header with no length gives an empty body.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = 0;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() {
            break;
        }
        // After a wrong length, the rest of that body comes before the header's name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().unwrap_or(0);
        }
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

/// `None` for a response, since the server asks nothing.
fn parse(body: &[u8]) -> Option<Message> {
    let unreadable = |id, code, why: &str| Some(Message::Unreadable(refusal(id, code, why)));
    let mut fields = match serde_json::from_slice(body) {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return unreadable(Id::Null, ErrorCodes::InvalidRequest, "this is no object"),
        Err(error) => return unreadable(Id::Null, ErrorCodes::ParseError, &error.to_string()),
    };
    let Ok(id) = fields.get("id").map(Id::deserialize).transpose() else {
        return unreadable(Id::Null, ErrorCodes::InvalidRequest, "an id is an integer or a string");
    };
    let params = fields.remove("params").unwrap_or_default();
    match (fields.remove("method"), id) {
        (Some(Value::String(method)), Some(id)) => Some(Message::Request { id, method, params }),
        (Some(Value::String(method)), None) => Some(notification(method, params)),
        (None, _) if fields.contains_key("result") || fields.contains_key("error") => None,
        (_, id) => {
            unreadable(id.unwrap_or(Id::Null), ErrorCodes::InvalidRequest, "this names no method")
        }
    }
}

fn notification(method: String, params: Value) -> Message {
    match (LspNotificationMethod::from(method.as_str()), Id::deserialize(&params["id"])) {
        (LspNotificationMethod::Exit, _) => Message::Exit,
        (LspNotificationMethod::CancelRequest, Ok(id)) => Message::Cancel(id),
        _ => Message::Notification { method, params },
    }
}
