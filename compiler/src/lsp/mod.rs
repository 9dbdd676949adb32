//! `lshc lsp`, the language server. Every answer comes from a fresh run of the checker.

mod completion;
mod diagnostics;
mod features;
mod places;
mod workspace;

use crate::driver::{Failure, Outcome};
use lshc_runtime::internal::{Context, Status, print_message};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;
use std::{io, thread};
use workspace::Workspace;

/// How long typing must pause before a check.
const PAUSE: Duration = Duration::from_millis(40);
/// How often the files that programs import are looked at. Not every editor watches them for us.
const POLL: Duration = Duration::from_millis(400);

/// Speaks the Language Server Protocol on standard input and output.
pub fn serve(contexts: Vec<Context>) -> Outcome<Status> {
    let messages = listen();
    let capabilities = json!({
        "textDocumentSync": { "openClose": true, "change": 1 },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
    });
    let send = |message: Message| message.write(&mut io::stdout().lock()).map_err(Failure::message);
    let (mut workspace, mut status) = (Workspace::new(contexts), Status::Rejected);
    loop {
        match messages.recv_timeout(if workspace.is_edited { PAUSE } else { POLL }) {
            Ok(Message::Request(request)) => {
                send(Message::Response(match request.method.as_str() {
                    "initialize" => {
                        Response::new_ok(request.id, json!({ "capabilities": capabilities }))
                    }
                    "shutdown" => {
                        status = Status::Success;
                        Response::new_ok(request.id, ())
                    }
                    _ => answer(&workspace, request),
                }))?
            }
            Ok(Message::Notification(Notification { method, .. })) if method == "exit" => {
                return Ok(status);
            }
            Ok(Message::Notification(it)) => _ = take_note(&mut workspace, &it.method, &it.params),
            Ok(Message::Response(_)) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(status),
            Err(RecvTimeoutError::Timeout) => {
                for params in workspace.fresh_diagnostics() {
                    send(
                        Notification::new("textDocument/publishDiagnostics".into(), params).into(),
                    )?;
                }
            }
        }
    }
}

/// A message that cannot be read is passed over, where `lsp_server::Connection` would hang up.
fn listen() -> Receiver<Message> {
    let (sender, receiver) = channel();
    thread::spawn(move || {
        loop {
            match Message::read(&mut io::stdin().lock()) {
                Ok(Some(message)) => _ = sender.send(message),
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    print_message("warning", error)
                }
                Ok(None) | Err(_) => return,
            }
        }
    });
    receiver
}

fn take_note(workspace: &mut Workspace, method: &str, params: &Value) -> Option<()> {
    let text = match method.strip_prefix("textDocument/")? {
        "didOpen" => Some(params["textDocument"]["text"].as_str()?),
        "didChange" => Some(params["contentChanges"].as_array()?.last()?["text"].as_str()?),
        "didClose" => None,
        _ => return None,
    };
    workspace.set(params["textDocument"]["uri"].as_str()?, text);
    Some(())
}

fn answer(workspace: &Workspace, Request { id, method, params }: Request) -> Response {
    let feature = match method.strip_prefix("textDocument/") {
        Some("hover") => features::hover,
        Some("definition") => features::definition,
        Some("completion") => completion::complete,
        Some("codeAction") => features::quick_fixes,
        Some("formatting") => features::formatting,
        _ => {
            let message = format!("`{method}` is not supported");
            return Response::new_err(id, ErrorCode::MethodNotFound as i32, message);
        }
    };
    let document = params["textDocument"]["uri"].as_str().and_then(|uri| workspace.program(uri));
    Response::new_ok(id, document.and_then(|document| feature(workspace, document, &params)))
}
