//! Reads shapes graphs and ontologies, keeping their text for messages.

use crate::diagnostic::Sources;
use crate::ontology::to_ntriples;
use crate::shapes::Graphs;
use crate::syntax::ast::ImportKind;
use lshc_runtime::internal::{Reader, Source};
use lshc_runtime::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

pub(super) struct Loader {
    reader: Reader,
    graphs: Graphs,
    /// A file that is named twice is read once, or its anonymous shapes would be doubled.
    loaded: Vec<(PathBuf, ImportKind)>,
}

impl Loader {
    pub fn new(base: Option<&str>) -> Self {
        Self { reader: Reader::for_shapes(base), graphs: Graphs::default(), loaded: Vec::new() }
    }

    pub fn load(&mut self, path: &Path, kind: ImportKind, sources: &mut Sources) -> Result<()> {
        let identity = (identity(path), kind);
        if self.loaded.contains(&identity) {
            return Ok(());
        }
        self.loaded.push(identity);
        let source = Source::File(path.into());
        let text = source.text()?;
        let file = sources.add(source.to_string(), &text);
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
        }
    }

    pub fn finish(self) -> Graphs {
        Graphs { prefixes: self.reader.prefixes, ..self.graphs }
    }
}

/// The same for every way to name a file.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
