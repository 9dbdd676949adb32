//! What the RDF/XML parser leaves undone. It expands entities without bound, takes a file that is
//! cut short for a whole one, drops an unknown `rdf:parseType`, and keeps carriage returns.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use std::io::{self, BufRead, Cursor, Read};

/// Passes XML on a piece at a time, each once it has been checked.
pub(super) struct CheckedXml<R> {
    reader: Reader<Recorded<R>>,
    piece: Cursor<Vec<u8>>,
    lines: usize,
    depth: usize,
    /// That of an open element whose content is a literal.
    literal_depth: Option<usize>,
    entity_sizes: FxHashMap<Vec<u8>, u64>,
    allowance: u64,
}

/// Keeps what has been consumed.
struct Recorded<R>(R, Vec<u8>);

const FREE_MEGABYTES: u64 = 16;
/// What entities may add for each byte of the file, beyond that.
const GROWTH: u64 = 20;

impl<R: BufRead> CheckedXml<R> {
    pub fn new(input: R) -> Self {
        Self {
            reader: Reader::from_reader(Recorded(input, Vec::new())),
            piece: Cursor::default(),
            lines: 0,
            depth: 0,
            literal_depth: None,
            entity_sizes: FxHashMap::default(),
            allowance: FREE_MEGABYTES << 20,
        }
    }

    fn next_piece(&mut self) -> Result<Vec<u8>, String> {
        let mut buffer = Vec::new();
        let event = self.reader.read_event_into(&mut buffer).map_err(|error| error.to_string())?;
        match &event {
            Event::Start(tag) => {
                self.check_parse_type(tag)?;
                self.depth += 1;
            }
            Event::Empty(tag) => self.check_parse_type(tag)?,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err("the file ends within an element".into()),
            Event::DocType(text) => {
                text.split(|&byte| byte == b'<').try_for_each(|it| self.declare(it))?
            }
            _ => {}
        }
        self.literal_depth = self.literal_depth.filter(|&depth| depth < self.depth);
        if matches!(event, Event::Start(_) | Event::Empty(_) | Event::Text(_)) {
            self.expand(&event)?;
        }
        let raw = std::mem::take(&mut self.reader.get_mut().1);
        self.lines += memchr::memchr_iter(b'\n', &raw).count();
        let is_kept = |at: &usize| !raw[*at..].starts_with(b"\r\n");
        Ok((0..raw.len()).filter(is_kept).map(|at| raw[at]).collect())
    }

    fn check_parse_type(&mut self, tag: &BytesStart<'_>) -> Result<(), String> {
        let is_parse_type =
            |name: &[u8]| name.ends_with(b":parseType") && self.literal_depth.is_none();
        let attribute = tag.attributes().flatten().find(|it| is_parse_type(it.key.as_ref()));
        match attribute.as_ref().map(|it| &*it.value) {
            None | Some(b"Resource" | b"Collection") => {}
            Some(b"Literal") => self.literal_depth = Some(self.depth),
            Some(other) => {
                let other = String::from_utf8_lossy(other);
                return Err(format!(
                    "`rdf:parseType` is `{other}`, and not Resource, Collection or Literal"
                ));
            }
        }
        Ok(())
    }

    /// Finds an entity's name as the parser does.
    fn declare(&mut self, markup: &[u8]) -> Result<(), String> {
        let Some(declaration) = markup.strip_prefix(b"!ENTITY") else { return Ok(()) };
        let (size, text) = (self.expand(declaration)?, String::from_utf8_lossy(declaration));
        let text = text.trim_start().strip_prefix('%').unwrap_or(&text).trim_start();
        self.entity_sizes
            .extend(text.split_ascii_whitespace().next().map(|name| (name.into(), size)));
        Ok(())
    }

    /// The size of a text with its entities, which count against the allowance.
    fn expand(&mut self, text: &[u8]) -> Result<u64, String> {
        let references = text.split(|&byte| byte == b'&').skip(1);
        let names = references.filter_map(|rest| rest.split(|&byte| byte == b';').next());
        let sizes = names.filter_map(|name| self.entity_sizes.get(name));
        let added = sizes.fold(0, |sum: u64, size| sum.saturating_add(*size));
        self.allowance = (self.allowance + GROWTH * text.len() as u64).checked_sub(added).ok_or_else(|| {
            format!("XML entities add more than the limit of {FREE_MEGABYTES} MB and {GROWTH} times the file")
        })?;
        Ok(text.len() as u64 + added)
    }
}

impl<R: BufRead> Read for CheckedXml<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            let piece = self.next_piece();
            let invalid =
                |cause| io::Error::other(format!("at or after line {}: {cause}", self.lines + 1));
            self.piece = Cursor::new(piece.map_err(invalid)?);
        }
        self.piece.read(buffer)
    }
}

impl<R: BufRead> Read for Recorded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.extend(&buffer[..count]))
    }
}

impl<R: BufRead> BufRead for Recorded<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        // What is consumed has been filled already, so nothing is read here.
        if count > 0
            && let Ok(bytes) = self.0.fill_buf()
        {
            self.1.extend(&bytes[..count]);
        }
        self.0.consume(count);
    }
}
