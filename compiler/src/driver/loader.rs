//! Reads shapes graphs and ontologies, keeping their text for messages.

use super::Session;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ontology::to_ntriples;
use crate::shapes::Graphs;
use crate::syntax::ast::ImportKind;
use lshc_runtime::internal::{Context, Reader, Source};
use lshc_runtime::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

pub(super) struct Loader {
    reader: Reader,
    graphs: Graphs,
    /// A file that is named twice is read once, or its anonymous shapes would be doubled.
    loaded: Vec<(PathBuf, ImportKind)>,
}

const RDF_MEGABYTES: u64 = 256;

impl Loader {
    pub fn new(base: Option<&str>, contexts: &[Context]) -> Self {
        let mut reader = Reader::for_shapes(base);
        reader.contexts = contexts.into();
        Self { reader, graphs: Graphs::default(), loaded: Vec::new() }
    }

    pub fn load(&mut self, path: &Path, kind: ImportKind, session: &mut Session) -> Result<()> {
        let identity = (identity(path), kind);
        if self.loaded.contains(&identity) {
            return Ok(());
        }
        self.loaded.push(identity);
        let source = Source::File(path.into());
        let text = session.text(path, RDF_MEGABYTES)?;
        let file = session.sources.add(source.to_string(), &text);
        let is_ontology = kind == ImportKind::Ontology;
        let graph = if is_ontology { &mut self.graphs.ontology } else { &mut self.graphs.shapes };
        match is_ontology.then(|| to_ntriples(&text)).flatten() {
            None => self
                .reader
                .read_text(&source, &text, |triple, line| graph.insert(triple, file, line)),
            Some(Ok(triples)) => {
                let source = Source::File(path.with_added_extension("nt"));
                self.reader
                    .read_text(&source, &triples, |triple, _| graph.insert(triple, file, None))
            }
            Some(Err((line, cause))) => {
                Err(Error::new(ErrorKind::Input, format!("{source}:{line}: invalid OWL: {cause}")))
            }
        }?;
        let warning = |text| Diagnostic::new(Code::IgnoredInShapes, Span::new(file, 0..0), text);
        session.diagnostics.extend(self.reader.warnings.drain(..).map(warning));
        Ok(())
    }

    pub fn finish(self) -> Graphs {
        Graphs { prefixes: self.reader.prefixes, ..self.graphs }
    }
}

/// The same for every way to name a file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
