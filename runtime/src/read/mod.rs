//! The one place where RDF files are parsed, for data and shapes alike.

mod blank_nodes;
mod decode;

mod file_iri;
mod format;
mod json_ld;
mod lines;
mod ntriples;
mod source;
mod xml;

pub(crate) use blank_nodes::RESERVED_LABEL;
pub use file_iri::file_iri;
pub use json_ld::Context;
pub use source::Source;

use crate::graph::SnapshotBuilder;
use crate::schema::Prefixes;
use crate::{Error, Place, Result};
use blank_nodes::BlankLabels;
use lines::LineByLine;
use oxigraph::io::{RdfFormat, RdfParseError, RdfParser};
use oxrdf::Triple;
use source::{Opened, SNIFFED_BYTES};
use std::cell::Cell;
use std::io::{BufReader, Cursor, Read};
use std::sync::Arc;

/// Reads several sources as one graph, keeping their blank nodes apart.
pub struct Reader {
    base: Option<String>,
    wants_lines: bool,
    labels: BlankLabels,
    /// The prefixes that the sources declare.
    pub prefixes: Prefixes,
    /// Stand for remote contexts.
    pub contexts: Vec<Context>,
    /// What was left out of the sources, as their standard demands.
    pub warnings: Vec<String>,
    pub(crate) progress: Arc<Progress>,
}

/// Is told of each further number of bytes read.
pub(crate) type Progress = dyn Fn(u64) + Send + Sync;

impl Reader {
    /// A reader that gives no line numbers. Without `base`, relative IRIs resolve against the file.
    pub fn for_data(base: Option<&str>) -> Self {
        Self::new(base, false, "")
    }

    /// A reader that gives each triple's line, and whose blank nodes are not those of any data.
    pub fn for_shapes(base: Option<&str>) -> Self {
        Self::new(base, true, RESERVED_LABEL)
    }

    pub(crate) fn load_all(&mut self, sources: &[Source]) -> Result<SnapshotBuilder> {
        let mut snapshot = SnapshotBuilder::default();
        sources.iter().try_for_each(|source| self.load(source, &mut snapshot))?;
        Ok(snapshot)
    }

    fn load(&mut self, source: &Source, snapshot: &mut SnapshotBuilder) -> Result<()> {
        let progress = self.progress.clone();
        let Opened { format, input, is_verbatim } =
            source.open(&*progress).map_err(|error| source.unreadable(error))?;
        if let (Source::File(file), RdfFormat::NTriples, true) = (source, format, is_verbatim)
            && let Some(parts) = ntriples::read(file, &*self.progress)
        {
            self.labels.start_file();
            parts
                .into_iter()
                .for_each(|part| snapshot.append(part, |node| self.labels.label(&node.into())));
            return Ok(());
        }
        self.parse(source, format, input, |triple, _| snapshot.insert(triple.as_ref()))
    }

    /// Passes each triple of a [`Source::text`] to `sink`, with the line on which it ends where known.
    pub fn read_text(
        &mut self,
        source: &Source,
        text: &str,
        sink: impl FnMut(Triple, Option<usize>),
    ) -> Result<()> {
        let head = &text.as_bytes()[..text.len().min(SNIFFED_BYTES)];
        self.parse(
            source,
            format::detect(source.extension().as_deref(), head),
            Box::new(text.as_bytes()),
            sink,
        )
    }

    fn parse(
        &mut self,
        source: &Source,
        format: RdfFormat,
        mut input: Box<dyn Read + '_>,
        mut sink: impl FnMut(Triple, Option<usize>),
    ) -> Result<()> {
        let unreadable = |error| source.unreadable(error);
        let base = match &self.base {
            Some(base) => base.clone(),
            None => source.iri().map_err(unreadable)?,
        };
        let parser = RdfParser::from_format(format)
            .with_base_iri(&base)
            .map_err(|error| Error::input(format!("the base `{base}` is not an IRI"), error))?;

        if let RdfFormat::JsonLd { .. } = format {
            let mut json = Vec::new();
            input.read_to_end(&mut json).map_err(unreadable)?;
            self.warnings.extend(json_ld::audit(source, &json, parser.clone(), &self.contexts)?);
            input = Box::new(Cursor::new(json));
        }
        // The JSON-LD parser reads far ahead, and the RDF/XML parser's errors have no position.
        let counts_lines = match format {
            RdfFormat::JsonLd { .. } => false,
            _ => self.wants_lines || format == RdfFormat::RdfXml,
        };
        let line = Cell::new(None);
        let input: Box<dyn Read> = if counts_lines {
            Box::new(LineByLine::new(BufReader::new(input), &line))
        } else {
            input
        };

        self.labels.start_file();
        let mut quads = json_ld::with_contexts(parser.for_reader(input), &self.contexts);
        for quad in &mut quads {
            let quad = quad.map_err(|error| match error {
                RdfParseError::Io(error) => unreadable(error),
                RdfParseError::Syntax(error) => {
                    let place = Place {
                        file: source.file().map(Into::into),
                        line: error.location().map(|at| at.start.line as usize + 1).or(line.get()),
                        column: error.location().map(|at| at.start.column as usize + 1),
                    };
                    Error::syntax(place, format.name(), error)
                }
            })?;
            sink(self.labels.relabel(quad.into()), line.get());
        }
        let mut declared: Vec<_> = quads.prefixes().collect();
        declared.sort_unstable();
        for (prefix, namespace) in declared {
            self.prefixes.suggest(prefix, namespace);
        }
        Ok(())
    }

    fn new(base: Option<&str>, wants_lines: bool, label_prefix: &'static str) -> Self {
        Self {
            base: base.map(Into::into),
            wants_lines,
            labels: BlankLabels::new(label_prefix),
            prefixes: Prefixes::default(),
            contexts: Vec::new(),
            warnings: Vec::new(),
            progress: Arc::new(drop),
        }
    }
}
