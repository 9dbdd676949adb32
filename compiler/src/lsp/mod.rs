//! `lshc lsp`, the language server. Every answer comes from a fresh run of the checker.

mod completion;
mod diagnostics;
mod features;
mod places;
mod workspace;

use crate::driver::{Failure, Outcome};
use lshc_runtime::internal::{Context, Status};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::time::Duration;
use workspace::Workspace;

/// How long typing must pause before a check.
const PAUSE: Duration = Duration::from_millis(40);
/// How often the files that programs import are looked at. Not every editor watches them for us.
const POLL: Duration = Duration::from_millis(400);

/// Speaks the Language Server Protocol on standard input and output.
pub fn serve(contexts: Vec<Context>) -> Outcome<Status> {
    let (connection, _threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": { "openClose": true, "change": 1 },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
    });
    connection.initialize(capabilities).map_err(Failure::message)?;
    let send = |message: Message| connection.sender.send(message).map_err(Failure::message);
    let mut workspace = Workspace::new(contexts);
    loop {
        match connection.receiver.recv_timeout(if workspace.is_edited { PAUSE } else { POLL }) {
            Ok(Message::Request(request)) => {
                if connection.handle_shutdown(&request).map_err(Failure::message)? {
                    return Ok(Status::Success);
                }
                send(answer(&workspace, request).into())?;
            }
            Ok(Message::Notification(Notification { method, params })) => match method.as_str() {
                "exit" => return Ok(Status::Rejected),
                method => _ = take_note(&mut workspace, method, &params),
            },
            Ok(Message::Response(_)) => {}
            Err(error) if error.is_disconnected() => return Ok(Status::Rejected),
            Err(_) => {
                for params in workspace.fresh_diagnostics() {
                    send(
                        Notification::new("textDocument/publishDiagnostics".into(), params).into(),
                    )?;
                }
            }
        }
    }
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
