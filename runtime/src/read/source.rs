//! A file or standard input, as plain UTF-8 in a known syntax.

use super::decode::Decoded;
use super::xml::CheckedXml;
use super::{Progress, file_iri, format};
use crate::{Error, Result};
use encoding_rs::UTF_8;
use flate2::read::MultiGzDecoder;
use oxigraph::io::RdfFormat;
use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

/// Where text comes from. It may be compressed with gzip, and in UTF-8 or UTF-16.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// A file, whose first bytes and extension give its syntax.
    File(PathBuf),
    /// Standard input, whose first bytes give its syntax.
    StandardInput,
}

pub(super) struct Opened<'a> {
    pub format: RdfFormat,
    pub input: Box<dyn Read + 'a>,
    /// Whether those are the very bytes of the source.
    pub is_verbatim: bool,
}

pub(super) const SNIFFED_BYTES: usize = 64 * 1024;
const GZIP: &[u8] = b"\x1F\x8B";

impl Source {
    /// All of the source, which may have at most so many megabytes.
    pub fn text(&self, megabytes: u64) -> Result<String> {
        let read = || {
            let (mut input, mut bytes) =
                (self.open(&drop)?.input.take((megabytes << 20) + 1), Vec::new());
            input.read_to_end(&mut bytes)?;
            if input.limit() == 0 {
                return Err(io::Error::other(format!("it is over the limit of {megabytes} MB")));
            }
            String::from_utf8(bytes).map_err(io::Error::other)
        };
        read().map_err(|error| self.unreadable(error))
    }

    pub(super) fn open<'a>(&self, progress: &'a Progress) -> io::Result<Opened<'a>> {
        let mut input: Box<dyn Read + 'a> = match self {
            Self::File(file) => Box::new(Watched(File::open(file)?, progress)),
            Self::StandardInput => Box::new(io::stdin()),
        };
        let mut head = take_head(&mut input)?;
        let is_compressed = head.starts_with(GZIP);
        if is_compressed {
            input = Box::new(MultiGzDecoder::new(Cursor::new(head).chain(input)));
            head = take_head(&mut input)?;
        }
        let (encoding, mark) = super::decode::encoding(&head)?;
        let mut input =
            Decoded::new(BufReader::new(Cursor::new(head.split_off(mark)).chain(input)), encoding);

        let mut head = take_head(&mut input)?;
        let format = format::detect(self.extension().as_deref(), &head);
        super::decode::declare_utf8(&mut head);
        let input = Cursor::new(head).chain(input);
        Ok(Opened {
            format,
            input: match format {
                RdfFormat::RdfXml => Box::new(CheckedXml::new(BufReader::new(input))),
                _ => Box::new(input),
            },
            is_verbatim: !is_compressed && encoding == UTF_8 && mark == 0,
        })
    }

    pub(super) fn unreadable(&self, error: io::Error) -> Error {
        Error::input(format!("cannot read {self}"), error)
    }

    pub(super) fn file(&self) -> Option<&Path> {
        match self {
            Self::File(file) => Some(file),
            Self::StandardInput => None,
        }
    }

    /// In lower case, and without a final `.gz`.
    pub(super) fn extension(&self) -> Option<String> {
        let Self::File(file) = self else { return None };
        let name = file.file_name()?.to_string_lossy().to_lowercase();
        Some(name.trim_end_matches(".gz").rsplit_once('.')?.1.into())
    }

    pub(super) fn iri(&self) -> io::Result<String> {
        match self {
            Self::File(file) => file_iri(file),
            Self::StandardInput => file_iri(Path::new("-")),
        }
    }
}

fn take_head(input: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    input.take(SNIFFED_BYTES as u64).read_to_end(&mut head).map(|_| head)
}

struct Watched<'a>(File, &'a Progress);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| (self.1)(count as u64))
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
