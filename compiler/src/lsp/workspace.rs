//! The open documents, and what has been said of them.

use super::{diagnostics, places};
use crate::diagnostic::{Sources, Span};
use crate::driver::{PRELUDE, Session, identity};
use lshc_runtime::internal::{Context, file_iri};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Default)]
pub struct Workspace {
    /// By URI.
    documents: BTreeMap<String, Document>,
    contexts: Vec<Context>,
    pub is_edited: bool,
    /// The files that the last check read, as they were then.
    watched: BTreeMap<PathBuf, Option<(SystemTime, u64)>>,
    /// The URIs that diagnostics were last sent for.
    published: Vec<String>,
}

pub struct Document {
    pub uri: String,
    pub path: PathBuf,
    pub text: String,
}

impl Workspace {
    pub fn new(contexts: Vec<Context>) -> Self {
        Self { contexts, ..Self::default() }
    }

    /// Without a text, the document is closed.
    pub fn set(&mut self, uri: &str, text: Option<&str>) {
        self.is_edited = true;
        self.documents.remove(uri);
        let document = |text: &str| Document {
            uri: uri.into(),
            path: places::path(uri),
            text: places::plain(text),
        };
        self.documents.extend(text.map(|text| (uri.into(), document(text))));
    }

    /// An editor may also tell us of shapes that it has open.
    pub fn program(&self, uri: &str) -> Option<&Document> {
        self.documents
            .get(uri)
            .filter(|it| it.path.extension().is_none_or(|it| it.eq_ignore_ascii_case("lsh")))
    }

    /// Checks a document as if it had this text.
    pub fn check(&self, document: &Document, text: &str, cursor: Option<usize>) -> Session {
        let texts = self
            .documents
            .values()
            .map(|it| (&it.path, it.text.as_str()))
            .chain([(&document.path, text)]);
        let unsaved = texts.map(|(path, text)| (identity(path), text.into())).collect();
        let mut session =
            Session { unsaved, cursor, contexts: self.contexts.clone(), ..Session::default() };
        // The session's diagnostics say all that there is to say.
        let _ = session.program(&document.path);
        session
    }

    /// The parameters of each `publishDiagnostics` that is due.
    pub fn fresh_diagnostics(&mut self) -> Vec<Value> {
        if !mem::take(&mut self.is_edited)
            && self.watched.iter().all(|(file, old)| version(file) == *old)
        {
            return Vec::new();
        }
        let (mut found, mut files) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        // Taken before the files are read, so that a write in between is seen next time.
        let before: BTreeMap<_, _> =
            self.watched.keys().map(|file| (file.clone(), version(file))).collect();
        for document in self.documents.keys().filter_map(|uri| self.program(uri)) {
            let session = self.check(document, &document.text, None);
            found.entry(document.uri.clone()).or_default();
            for (uri, diagnostic) in diagnostics::of(self, document, &session) {
                let known = found.entry(uri).or_default();
                known.extend((!known.contains(&diagnostic)).then_some(diagnostic));
            }
            files.extend(session.files);
        }
        let current = |file: PathBuf| {
            (file.clone(), before.get(&file).copied().unwrap_or_else(|| version(&file)))
        };
        self.watched = files.into_iter().map(current).collect();
        for uri in mem::replace(&mut self.published, found.keys().cloned().collect()) {
            found.entry(uri).or_default();
        }
        found
            .into_iter()
            .map(|(uri, diagnostics)| json!({ "uri": uri, "diagnostics": diagnostics }))
            .collect()
    }

    /// The standard library has none.
    pub fn location(&self, sources: &Sources, span: Span) -> Option<Value> {
        let path =
            identity(Path::new(Some(sources.name(span.file)).filter(|&name| name != PRELUDE)?));
        let open = self.documents.values().find(|document| identity(&document.path) == path);
        let uri = open.map(|document| document.uri.clone()).or_else(|| file_iri(&path).ok())?;
        Some(json!({ "uri": uri, "range": places::range(sources.text(span.file), span.range()) }))
    }
}

fn version(file: &Path) -> Option<(SystemTime, u64)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
