//! The one place where RDF files are parsed, for data and shapes alike.

mod blank_nodes;
mod format;
mod lines;
mod ntriples;

use crate::graph::SnapshotBuilder;
use crate::schema::Prefixes;
use crate::{Error, Result};
use blank_nodes::BlankLabels;
use lines::LineByLine;
use oxigraph::io::{RdfFormat, RdfParseError, RdfParser};
use oxrdf::Triple;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::{fmt, mem, path};

/// Where RDF comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// A file, whose extension or first bytes give its syntax.
    File(PathBuf),
    /// Standard input, whose first bytes give its syntax.
    StandardInput,
}

/// Reads several sources as one graph, keeping their blank nodes apart.
pub struct Reader {
    base: Option<String>,
    wants_lines: bool,
    labels: BlankLabels,
    /// The prefixes that the sources declare.
    pub prefixes: Prefixes,
    pub(crate) progress: Box<Progress>,
}

/// Is told of each further number of bytes read.
pub(crate) type Progress = dyn Fn(u64) + Sync;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const SNIFFED_BYTES: u64 = 64 * 1024;

impl Reader {
    /// A reader that gives no line numbers. Without `base`, relative IRIs resolve against the file.
    pub fn for_data(base: Option<&str>) -> Self {
        Self::new(base, false, "")
    }

    /// A reader that gives each triple's line, and whose blank nodes are not those of any data.
    pub fn for_shapes(base: Option<&str>) -> Self {
        Self::new(base, true, blank_nodes::RESERVED)
    }

    pub(crate) fn load_all(mut self, sources: &[Source]) -> Result<SnapshotBuilder> {
        let mut snapshot = SnapshotBuilder::default();
        sources.iter().try_for_each(|source| self.load(source, &mut snapshot))?;
        Ok(snapshot)
    }

    fn load(&mut self, source: &Source, snapshot: &mut SnapshotBuilder) -> Result<()> {
        let (format, input) = source.open().map_err(|error| source.unreadable(error))?;
        if let (Source::File(file), RdfFormat::NTriples) = (source, format)
            && let Some(parts) = ntriples::read(file, &*self.progress)
        {
            self.labels.start_file();
            parts
                .into_iter()
                .for_each(|part| snapshot.append(part, |node| self.labels.label(&node.into())));
            return Ok(());
        }
        let progress = mem::replace(&mut self.progress, Box::new(drop));
        let parsed =
            self.parse(source, format, Box::new(Watched(input, &*progress)), |triple, _| {
                snapshot.insert(triple.as_ref())
            });
        self.progress = progress;
        parsed
    }

    /// Passes each triple of a [`Source::text`] to `sink`, with the line on which it ends where known.
    pub fn read_text(
        &mut self,
        source: &Source,
        text: &str,
        sink: impl FnMut(Triple, Option<usize>),
    ) -> Result<()> {
        let head = &text.as_bytes()[..text.len().min(SNIFFED_BYTES as usize)];
        self.parse(
            source,
            format::detect(source.extension(), head),
            Box::new(text.as_bytes()),
            sink,
        )
    }

    fn parse(
        &mut self,
        source: &Source,
        format: RdfFormat,
        input: Box<dyn Read + '_>,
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
        let mut quads = parser.for_reader(input);
        for quad in &mut quads {
            let quad = quad.map_err(|error| match error {
                RdfParseError::Io(error) => unreadable(error),
                RdfParseError::Syntax(error) => {
                    let place = match (error.location(), line.get()) {
                        (Some(at), _) => format!(":{}:{}", at.start.line + 1, at.start.column + 1),
                        (None, Some(line)) => format!(":{line}"),
                        (None, None) => String::new(),
                    };
                    Error::input(format!("{source}{place}: invalid {}", format.name()), error)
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
            progress: Box::new(drop),
        }
    }
}

struct Watched<'a, R>(R, &'a Progress);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| (self.1)(count as u64))
    }
}

/// The `file:` IRI of a path.
pub fn file_iri(file: &Path) -> io::Result<String> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');
    let file = path::absolute(file)?.to_string_lossy().replace(path::MAIN_SEPARATOR, "/");
    let file = percent_encode(file.trim_start_matches('/').as_bytes(), ESCAPED);
    Ok(format!("file:///{file}"))
}

impl Source {
    /// All of the source, for messages to quote.
    pub fn text(&self) -> Result<String> {
        self.open()
            .and_then(|(_, input)| io::read_to_string(input))
            .map_err(|error| self.unreadable(error))
    }

    fn unreadable(&self, error: io::Error) -> Error {
        Error::input(format!("cannot read {self}"), error)
    }

    fn extension(&self) -> Option<&str> {
        let Self::File(file) = self else { return None };
        file.extension()?.to_str()
    }

    fn open(&self) -> io::Result<(RdfFormat, Box<dyn Read>)> {
        let mut input: Box<dyn Read> = match self {
            Self::File(file) => Box::new(File::open(file)?),
            Self::StandardInput => Box::new(io::stdin()),
        };
        let mut head = Vec::new();
        input.by_ref().take(SNIFFED_BYTES).read_to_end(&mut head)?;
        if head.starts_with(BYTE_ORDER_MARK) {
            head.drain(..BYTE_ORDER_MARK.len());
        }
        let format = format::detect(self.extension(), &head);
        Ok((format, Box::new(Cursor::new(head).chain(input))))
    }

    fn iri(&self) -> io::Result<String> {
        match self {
            Self::File(file) => file_iri(file),
            Self::StandardInput => file_iri(Path::new("-")),
        }
    }
}

impl From<PathBuf> for Source {
    fn from(argument: PathBuf) -> Self {
        if argument == Path::new("-") { Self::StandardInput } else { Self::File(argument) }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(file) => file.display().fmt(f),
            Self::StandardInput => f.write_str("standard input"),
        }
    }
}
