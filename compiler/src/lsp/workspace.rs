//! The open documents, and what has been said of them.

use super::{diagnostics, places, uri};
use crate::cancellation::checkpoint;
use crate::diagnostic::{Sources, Span};
use crate::driver::{Disk, PRELUDE, Session, identity};
use gen_lsp_types::{Location, PublishDiagnosticsParams, TextDocumentContentChangeEvent, Uri};
use indexmap::IndexMap;
use lshc_runtime::internal::{Context, file_iri};
use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Default)]
pub struct Workspace {
    documents: IndexMap<Uri, Document>,
    contexts: Vec<Context>,
    pub is_edited: bool,
    /// The files that the last check read, as they were then.
    watched: BTreeMap<PathBuf, Option<(SystemTime, u64)>>,
    /// The URIs that diagnostics were last sent for.
    published: Vec<Uri>,
}

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub text: String,
}

impl Workspace {
    pub fn new(contexts: Vec<Context>) -> Self {
        Self { contexts, ..Self::default() }
    }

    pub fn open(&mut self, uri: Uri, text: &str) {
        self.is_edited = true;
        let document =
            Document { uri: uri.clone(), path: uri::path(&uri), text: places::plain(text) };
        self.documents.insert(uri, document);
    }

    /// Editors are asked for whole texts, but some send only the part that changed.
    pub fn change(&mut self, uri: &Uri, change: TextDocumentContentChangeEvent) {
        let text = match change {
            TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole) => {
                whole.text
            }
            TextDocumentContentChangeEvent::TextDocumentContentChangePartial(part) => {
                let Some(Document { text, .. }) = self.documents.get(uri) else { return };
                let replaced = places::offsets(text, part.range);
                [&text[..replaced.start], &part.text, &text[replaced.end..]].concat()
            }
        };
        self.open(uri.clone(), &text);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.is_edited = true;
        self.documents.shift_remove(uri);
    }

    /// An editor may also tell us of shapes that it has open.
    pub fn program(&self, uri: &Uri) -> Option<&Document> {
        self.documents
            .get(uri)
            .filter(|it| it.path.extension().is_none_or(|it| it.eq_ignore_ascii_case("lsh")))
    }

    /// Checks a document as if it had this text.
    pub fn check(&self, document: &Document, text: &str, cursor: Option<usize>) -> Session {
        checkpoint();
        let texts = self
            .documents
            .values()
            .map(|it| (&it.path, it.text.as_str()))
            .chain([(&document.path, text)]);
        let unsaved = texts.map(|(path, text)| (identity(path), text.into())).collect();
        let mut session = Session {
            file_system: Box::new(Disk { unsaved }),
            cursor,
            contexts: self.contexts.clone(),
            ..Session::default()
        };
        // The session's diagnostics say all that there is to say.
        let _ = session.check(&document.path);
        session
    }

    /// The parameters of each `publishDiagnostics` that is due. If a check is cancelled, they stay due.
    pub fn fresh_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        if !self.is_edited && self.watched.iter().all(|(file, old)| version(file) == *old) {
            return Vec::new();
        }
        let mut found = IndexMap::<_, Vec<_>>::new();
        let mut files = Vec::new();
        // Taken before the files are read, so that a write in between is seen next time.
        let before: BTreeMap<_, _> =
            self.watched.keys().map(|file| (file.clone(), version(file))).collect();
        for document in self.documents.keys().filter_map(|uri| self.program(uri)) {
            let session = self.check(document, &document.text, None);
            found.entry(document.uri.clone()).or_default();
            for (uri, diagnostic) in diagnostics::of(self, document, &session) {
                let known = found.entry(uri).or_default();
                if !known.contains(&diagnostic) {
                    known.push(diagnostic);
                }
            }
            files.extend(session.files);
        }
        let current = |file: PathBuf| {
            (file.clone(), before.get(&file).copied().unwrap_or_else(|| version(&file)))
        };
        self.is_edited = false;
        self.watched = files.into_iter().map(current).collect();
        for uri in mem::replace(&mut self.published, found.keys().cloned().collect()) {
            found.entry(uri).or_default();
        }
        found
            .into_iter()
            .map(|(uri, diagnostics)| PublishDiagnosticsParams { uri, version: None, diagnostics })
            .collect()
    }

    /// The standard library has none.
    pub fn location(&self, sources: &Sources, span: Span) -> Option<Location> {
        let name = sources.name(span.file);
        if name == PRELUDE {
            return None;
        }
        let path = identity(Path::new(name));
        // Names are lossy where a path is not Unicode.
        let is_it = |document: &&Document| {
            document.path.to_string_lossy() == name || identity(&document.path) == path
        };
        let uri = match self.documents.values().find(is_it) {
            Some(open) => open.uri.clone(),
            None => file_iri(&path).ok()?.into(),
        };
        Some(Location { uri, range: places::range(sources.text(span.file), span.range()) })
    }
}

fn version(file: &Path) -> Option<(SystemTime, u64)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
