//! The places of triples in Turtle, TriG, N-Triples and N-Quads.
//!
//! The text is known to be well formed, so a scan of its punctuation finds each triple's parts. The
//! parser gives triples in the same order, except that it may hold one with a literal back, and
//! that it makes up those of lists. So literals are counted apart, and lists' triples not at all.

use super::{Finder, Written};
use lshc_runtime::internal::local_name;
use oxigraph::model::Triple;
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(super) struct Statements<'a> {
    text: &'a str,
    parsed: Counts,
    wanted: Vec<Option<Turn>>,
}

/// Whether a triple has a literal, and how many of its kind come before it.
type Turn = (bool, usize);

#[derive(Default, PartialEq, Eq)]
struct Counts([usize; 2]);

/// A statement so far, or what stands within `[ ]` or `( )`.
#[derive(Default)]
struct Level {
    subject: Option<Range<usize>>,
    predicate: Option<Range<usize>>,
    /// What follows an object is its language, its datatype or its graph.
    has_object: bool,
    is_list: bool,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, parsed: Counts::default(), wanted: Vec::new() }
    }
}

impl Finder for Statements<'_> {
    fn note(&mut self, triple: &Triple, _: Option<usize>, is_wanted: bool) {
        let turn = self.parsed.next(triple.predicate.as_str(), triple.object.is_literal());
        if is_wanted {
            self.wanted.push(turn);
        }
    }

    fn finish(self: Box<Self>) -> Vec<Option<Written>> {
        let mut found: FxHashMap<_, _> =
            self.wanted.iter().flatten().map(|&turn| (turn, None)).collect();
        let mut scanned = Counts::default();
        scan(self.text, |written| {
            let predicate = self.text[written.predicate.clone()].trim_matches(['<', '>']);
            let turn = scanned.next(predicate, is_literal(&self.text[written.object.clone()]));
            if let Some(slot) = turn.and_then(|turn| found.get_mut(&turn)) {
                *slot = Some(written);
            }
        });
        if scanned != self.parsed {
            return Vec::new();
        }
        self.wanted.iter().map(|turn| found[&(*turn)?].clone()).collect()
    }
}

impl Counts {
    fn next(&mut self, predicate: &str, has_literal: bool) -> Option<Turn> {
        if matches!(local_name(predicate), "first" | "rest") {
            return None;
        }
        let count = &mut self.0[usize::from(has_literal)];
        *count += 1;
        Some((has_literal, *count - 1))
    }
}

impl Level {
    /// Takes the next term, and gives the triple that it ends.
    fn add(&mut self, term: Range<usize>) -> Option<Written> {
        match (&self.subject, &self.predicate) {
            _ if self.is_list || self.has_object => {}
            (None, _) => self.subject = Some(term),
            (_, None) => self.predicate = Some(term),
            (Some(subject), Some(predicate)) => {
                self.has_object = true;
                return Some(Written {
                    subject: subject.clone(),
                    predicate: predicate.clone(),
                    object: term,
                });
            }
        }
        None
    }
}

fn scan(text: &str, mut sink: impl FnMut(Written)) {
    let mut level = Level::default();
    let mut outer = Vec::new();
    let mut tokens = Tokens { text: text.as_bytes(), at: 0 };
    while let Some(token) = tokens.next() {
        let word = &text[token.clone()];
        let is_keyword = |keyword: &str| {
            level.subject.is_none() && word.trim_start_matches('@').eq_ignore_ascii_case(keyword)
        };
        let mut ended = None;
        match word {
            "[" => outer.push(std::mem::replace(
                &mut level,
                Level { subject: Some(token), ..Level::default() },
            )),
            "]" => {
                let inner = std::mem::replace(&mut level, outer.pop().unwrap_or_default());
                ended = inner.subject.and_then(|bracket| level.add(bracket));
            }
            "(" => {
                ended = level.add(token);
                outer.push(std::mem::replace(
                    &mut level,
                    Level { is_list: true, ..Level::default() },
                ));
            }
            ")" => level = outer.pop().unwrap_or_default(),
            "," => level.has_object = false,
            ";" => level = Level { subject: level.subject, ..Level::default() },
            "." | "{" | "}" => level = Level::default(),
            _ if level.is_list || is_keyword("graph") => {}
            _ if is_keyword("prefix") => _ = tokens.nth(1),
            _ if is_keyword("base") => _ = tokens.next(),
            _ => ended = level.add(token),
        }
        if let Some(written) = ended {
            sink(written);
        }
    }
}

fn is_literal(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit() || "\"'+-.".contains(c))
        || matches!(token, "true" | "false")
}

struct Tokens<'a> {
    text: &'a [u8],
    at: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        loop {
            let rest = &self.text[self.at..];
            let until = |a, b| memchr::memchr2(a, b, rest).map_or(rest.len(), |end| end + 1);
            let length = match *rest.first()? {
                b'#' => until(b'\n', b'\r'),
                b'<' => until(b'>', b'>'),
                b'"' | b'\'' => string_length(rest),
                b'.' if !rest.get(1).is_some_and(u8::is_ascii_digit) => 1,
                _ => word_length(rest).max(1),
            };
            self.at += length;
            if rest[0] != b'#' && !rest[0].is_ascii_whitespace() {
                return Some(self.at - length..self.at);
            }
        }
    }
}

fn string_length(text: &[u8]) -> usize {
    let quotes = if text.starts_with(&[text[0]; 3]) { &text[..3] } else { &text[..1] };
    let mut at = quotes.len();
    while at < text.len() && !text[at..].starts_with(quotes) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + quotes.len())
}

/// A name or a number may have dots, but none at its end.
fn word_length(text: &[u8]) -> usize {
    let mut at = 0;
    let mut length = 0;
    while let Some(&byte) =
        text.get(at).filter(|it| !it.is_ascii_whitespace() && !b"<\"'()[]{},;#".contains(it))
    {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte != b'.' {
            length = at;
        }
    }
    text.len().min(length)
}
