//! `lshc lsp`, the language server. Every answer comes from a fresh run of the checker.

mod completion;
mod diagnostics;
mod features;
mod inbox;
mod params;
mod places;
mod transport;
mod uri;
mod workspace;

use crate::driver::Outcome;
use gen_lsp_types::json_rpc::{Id, RequestObject, ResponseObject};
use gen_lsp_types::{
    self as protocol, CodeActionKind, CodeActionOptions, CompletionOptions, ErrorCodes,
    InitializeResult, LspErrorCodes, LspNotificationMethod, LspRequestMethod, ServerCapabilities,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use inbox::Inbox;
use lshc_runtime::internal::{Context, Status, print_message};
use params::{About, Changed, Opened};
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;
use transport::{Message, refusal, send};
use workspace::{Document, Workspace};

/// How long typing must pause before a check.
const PAUSE: Duration = Duration::from_millis(40);
/// How often the files that programs import are looked at. Not every editor watches them for us.
const POLL: Duration = Duration::from_millis(400);

struct Server {
    workspace: Workspace,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Serving,
    ShutDown,
}

/// Speaks the Language Server Protocol on standard input and output.
pub fn serve(contexts: Vec<Context>) -> Outcome<Status> {
    let inbox = Inbox::open();
    let mut server = Server { workspace: Workspace::new(contexts), phase: Phase::Uninitialized };
    loop {
        match inbox.next(if server.workspace.is_edited { PAUSE } else { POLL }) {
            Ok(Message::Request { id, method, params }) => {
                let answer = inbox.answer(&id, || server.answer(id.clone(), &method, params));
                let cancelled = ErrorCodes::Custom(LspErrorCodes::RequestCancelled.into());
                send(&answer.unwrap_or_else(|| refusal(id, cancelled, "cancelled")))?;
            }
            Ok(Message::Notification { method, params }) => {
                if let Err(error) = server.take_note(&method, params) {
                    print_message("warning", format!("`{method}` was passed over: {error}"));
                }
            }
            Ok(Message::Cancel(_)) => {}
            Ok(Message::Unreadable(refusal)) => send(&refusal)?,
            Ok(Message::Exit) | Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                inbox.while_idle(|| server.publish_diagnostics()).transpose()?;
            }
        }
    }
    Ok(if server.phase == Phase::ShutDown { Status::Success } else { Status::Rejected })
}

impl Server {
    fn answer(&mut self, id: Id, method: &str, params: Value) -> ResponseObject {
        match (self.phase, LspRequestMethod::from(method)) {
            (Phase::Uninitialized, LspRequestMethod::Initialize) => {
                self.phase = Phase::Serving;
                let result = InitializeResult { capabilities: capabilities(), server_info: None };
                ResponseObject::from_success::<protocol::InitializeRequest>(id, result)
            }
            (Phase::Uninitialized, _) => {
                refusal(id, ErrorCodes::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::Serving, LspRequestMethod::Initialize) => {
                refusal(id, ErrorCodes::InvalidRequest, "the server is initialized already")
            }
            (Phase::Serving, LspRequestMethod::Shutdown) => {
                self.phase = Phase::ShutDown;
                ResponseObject::from_success::<protocol::ShutdownRequest>(id, ())
            }
            (Phase::Serving, method) => self.feature(id, method, params),
            (Phase::ShutDown, _) => {
                refusal(id, ErrorCodes::InvalidRequest, "only `exit` may follow `shutdown`")
            }
        }
    }

    fn feature(&self, id: Id, method: LspRequestMethod<'_>, params: Value) -> ResponseObject {
        match method {
            LspRequestMethod::TextDocumentHover => {
                self.ask::<protocol::HoverRequest, _, _>(id, params, features::hover)
            }
            LspRequestMethod::TextDocumentDefinition => {
                self.ask::<protocol::DefinitionRequest, _, _>(id, params, features::definition)
            }
            LspRequestMethod::TextDocumentCompletion => {
                self.ask::<protocol::CompletionRequest, _, _>(id, params, completion::complete)
            }
            LspRequestMethod::TextDocumentCodeAction => {
                self.ask::<protocol::CodeActionRequest, _, _>(id, params, features::quick_fixes)
            }
            LspRequestMethod::TextDocumentFormatting => self
                .ask::<protocol::DocumentFormattingRequest, _, _>(id, params, features::formatting),
            _ => refusal(id, ErrorCodes::MethodNotFound, format!("`{method}` is not supported")),
        }
    }

    /// Of a document that is no open program, there is nothing to say.
    fn ask<R: protocol::Request<Result = Option<T>>, Part: DeserializeOwned, T>(
        &self,
        id: Id,
        params: Value,
        feature: fn(&Workspace, &Document, Part) -> Option<T>,
    ) -> ResponseObject {
        match from_value(params) {
            Ok(About { text_document, part }) => {
                let document = self.workspace.program(&text_document.uri);
                let result = document.and_then(|it| feature(&self.workspace, it, part));
                ResponseObject::from_success::<R>(id, result)
            }
            Err(error) => refusal(id, ErrorCodes::InvalidParams, error),
        }
    }

    fn take_note(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        match LspNotificationMethod::from(method) {
            LspNotificationMethod::TextDocumentDidOpen => {
                let Opened { text_document } = from_value(params)?;
                self.workspace.open(text_document.uri, &text_document.text);
            }
            LspNotificationMethod::TextDocumentDidChange => {
                let About { text_document, part: Changed { content_changes } } =
                    from_value(params)?;
                for change in content_changes {
                    self.workspace.change(&text_document.uri, change);
                }
            }
            LspNotificationMethod::TextDocumentDidClose => {
                let protocol::DidCloseTextDocumentParams { text_document } = from_value(params)?;
                self.workspace.close(&text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn publish_diagnostics(&mut self) -> Outcome<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        let notification =
            RequestObject::from_notification::<protocol::PublishDiagnosticsNotification>;
        self.workspace.fresh_diagnostics().into_iter().try_for_each(|it| send(&notification(it)))
    }
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Full),
        ..Default::default()
    };
    let completion =
        CompletionOptions { trigger_characters: Some(vec![".".into()]), ..Default::default() };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QuickFix]),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(completion),
        definition_provider: Some(true.into()),
        code_action_provider: Some(actions.into()),
        document_formatting_provider: Some(true.into()),
        ..Default::default()
    }
}
