//! Disguises the ill-formed IRIs and tags in the text of Turtle and its family. Lines stay in place.

use super::{disguised_iri, disguised_tag};
use std::io::{self, BufRead, Cursor, Read};

pub(in crate::read) struct Disguising<R> {
    input: R,
    scanner: Scanner,
    line: Vec<u8>,
    output: Cursor<Vec<u8>>,
}

/// Knows only enough to tell IRIs and tags from strings and comments.
#[derive(Default)]
struct Scanner {
    /// The quotes that will end the string that is open.
    closing: Option<&'static [u8]>,
    /// Whether the last token was a string.
    may_have_tag: bool,
}

const QUOTES: [&[u8]; 4] = [b"\"\"\"", b"'''", b"\"", b"'"];

/// Whether the line around an offset has a term that could be disguised.
pub(in crate::read) fn has_fault_near(text: &[u8], offset: usize) -> bool {
    let Some((before, after)) = text.split_at_checked(offset) else { return false };
    let start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
    let end = offset + memchr::memchr(b'\n', after).unwrap_or(after.len());
    let mut disguised = Vec::new();
    Scanner::default().copy(&text[start..end], &mut disguised);
    disguised != text[start..end]
}

impl<R> Disguising<R> {
    pub fn new(input: R) -> Self {
        Self { input, scanner: Scanner::default(), line: Vec::new(), output: Cursor::default() }
    }
}

impl<R: BufRead> Read for Disguising<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.output.fill_buf()?.is_empty() {
            self.output.set_position(0);
            let output = self.output.get_mut();
            output.clear();
            while output.len() < buffer.len() && self.input.read_until(b'\n', &mut self.line)? > 0 {
                self.scanner.copy(&self.line, output);
                self.line.clear();
            }
        }
        self.output.read(buffer)
    }
}

impl Scanner {
    fn copy(&mut self, mut line: &[u8], output: &mut Vec<u8>) {
        while !line.is_empty() {
            let (length, disguise) = match self.closing {
                Some(closing) => (self.within_string(line, closing), None),
                None => self.token(line),
            };
            let (token, rest) = line.split_at(length.min(line.len()));
            output.extend(disguise.as_ref().map_or(token, String::as_bytes));
            line = rest;
        }
    }

    /// How much more of the string to pass over.
    fn within_string(&mut self, text: &[u8], closing: &[u8]) -> usize {
        match memchr::memchr2(b'\\', closing[0], text) {
            None => text.len(),
            Some(at) if text[at] == b'\\' => at + 2,
            Some(at) if text[at..].starts_with(closing) => {
                self.closing = None;
                self.may_have_tag = true;
                at + closing.len()
            }
            Some(at) => at + 1,
        }
    }

    /// The length of what comes next, and its disguise if it needs one.
    fn token(&mut self, text: &[u8]) -> (usize, Option<String>) {
        let run =
            |is_part: fn(&u8) -> bool| 1 + text[1..].iter().copied().take_while(is_part).count();
        match text[0] {
            b'#' => return (run(|byte| !matches!(byte, b'\n' | b'\r')), None),
            byte if byte.is_ascii_whitespace() => return (1, None),
            _ => {}
        }
        let may_have_tag = std::mem::take(&mut self.may_have_tag);
        match text[0] {
            b'\\' => (2, None),
            b'"' | b'\'' => {
                self.closing = QUOTES.into_iter().find(|quotes| text.starts_with(quotes));
                (self.closing.map_or(1, <[u8]>::len), None)
            }
            b'@' if may_have_tag => {
                let length =
                    run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
                (length, tag_in_disguise(&text[1..length]))
            }
            // A second `<` or a line break shows that it is the `>` that is missing.
            b'<' => match run(|byte| !matches!(byte, b'<' | b'>' | b'\n' | b'\r')) {
                end if text.get(end) == Some(&b'>') => (end + 1, iri_in_disguise(&text[1..end])),
                _ => (1, None),
            },
            _ => (1, None),
        }
    }
}

fn tag_in_disguise(tag: &[u8]) -> Option<String> {
    // `--` starts a direction of RDF 1.2, which is not read.
    let tag = str::from_utf8(tag).ok().filter(|tag| !tag.is_empty() && !tag.contains("--"))?;
    Some(format!("@{}", disguised_tag(tag)?))
}

fn iri_in_disguise(iri: &[u8]) -> Option<String> {
    let mut parts = str::from_utf8(iri).ok()?.split('\\');
    let mut unescaped = parts.next()?.to_owned();
    for part in parts {
        match escaped_character(part) {
            Some((character, rest)) => {
                unescaped.push(character);
                unescaped += rest;
            }
            None => unescaped.extend(["\\", part]),
        }
    }
    Some(format!("<{}>", disguised_iri(&unescaped)?))
}

/// The character that starts the text after a backslash, if one is escaped there, and the rest.
fn escaped_character(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = match text.strip_prefix('u') {
        Some(rest) => rest.split_at_checked(4)?,
        None => text.strip_prefix('U')?.split_at_checked(8)?,
    };
    let digits = Some(digits).filter(|it| it.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}
