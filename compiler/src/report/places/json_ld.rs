//! The places of triples in JSON-LD. Its parser reads far ahead and gives no lines. So it is given
//! a copy in which each node's object has one more property, which tells which object that is.

use super::{Finder, Written};
use lshc_runtime::internal::{Reader, Source, local_name};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::IgnoredAny;
use std::ops::Range;

pub(super) struct Objects<'a> {
    source: &'a Source,
    text: &'a str,
    new_reader: &'a dyn Fn() -> Reader,
    parsed: usize,
    /// By their positions among all triples.
    wanted: Vec<(usize, Triple)>,
}

struct Object {
    members: Vec<Member>,
    /// Its closing brace.
    end: usize,
}

struct Member {
    /// With its quotes.
    key: Range<usize>,
    value: Range<usize>,
}

/// What the copy says.
#[derive(Default)]
struct Marked {
    /// Those of the original's triples, with other labels on the blank nodes.
    triples: Vec<(NamedOrBlankNode, NamedNode)>,
    objects: FxHashMap<NamedOrBlankNode, Vec<usize>>,
}

const MARK: &str = "urn:lshc:object:";

impl<'a> Objects<'a> {
    /// `None` unless the text is JSON.
    pub fn new(
        source: &'a Source,
        text: &'a str,
        new_reader: &'a dyn Fn() -> Reader,
    ) -> Option<Self> {
        serde_json::from_str::<IgnoredAny>(text).ok()?;
        Some(Self { source, text, new_reader, parsed: 0, wanted: Vec::new() })
    }

    fn read_marked(&self, objects: &[Object]) -> Option<Marked> {
        let mut copy = String::new();
        let mut copied = 0;
        for (number, object) in objects.iter().enumerate() {
            copy += &self.text[copied..object.end];
            copy += &format!(",\"{MARK}{number}\":\"{MARK}\"");
            copied = object.end;
        }
        copy += &self.text[copied..];
        let mut marked = Marked::default();
        let sink = |triple: Triple, _| {
            if let Some(number) = triple.predicate.as_str().strip_prefix(MARK) {
                marked.objects.entry(triple.subject).or_default().extend(number.parse::<usize>());
            // In an index map, the mark is taken for one more value.
            } else if !triple.to_string().contains(MARK) {
                marked.triples.push((triple.subject, triple.predicate));
            }
        };
        (self.new_reader)().read_text(self.source, &copy, sink).ok()?;
        (marked.triples.len() == self.parsed).then_some(marked)
    }

    /// Only the context knows which key stands for a predicate, but nearly always it is the local
    /// name. Where no key looks like that, the place is the node's.
    fn written(&self, triple: &Triple, objects: &[&Object]) -> Option<Written> {
        let name = local_name(triple.predicate.as_str()).to_lowercase();
        let likeness = |member: &Member| {
            let key = member.name(self.text).to_lowercase();
            let is_typing = key == "@type" && triple.predicate == rdf::TYPE;
            [is_typing || local_name(&key) == name, key.ends_with(&format!("_{name}"))]
        };
        let members =
            objects.iter().flat_map(|&object| object.members.iter().map(move |it| (object, it)));
        let candidates = members.filter(|(_, member)| likeness(member) != [false; 2]);
        let best = candidates.rev().max_by_key(|(_, member)| {
            (likeness(member), self.value(member, &triple.object).is_some())
        });
        let Some((object, member)) = best else {
            let subject =
                self.heading(objects.iter().max_by_key(|object| object.members.len())?)?;
            return Some(Written { predicate: subject.clone(), object: subject.clone(), subject });
        };
        let value = self.value(member, &triple.object).unwrap_or(member.key.clone());
        Some(Written {
            subject: self.heading(object)?,
            predicate: member.key.clone(),
            object: value,
        })
    }

    /// The member that best stands for an object: its identifier, or else its first.
    fn heading(&self, object: &Object) -> Option<Range<usize>> {
        let rank = |member: &&Member| match member.name(self.text) {
            "@id" | "id" => 0,
            "@context" => 2,
            _ => 1,
        };
        object.members.iter().min_by_key(rank).map(|member| member.key.start..member.value.end)
    }

    /// Where a member's value, which may be an array, spells a term.
    fn value(&self, member: &Member, term: &Term) -> Option<Range<usize>> {
        let text = &self.text[member.value.clone()];
        if !text.starts_with(['[', '{']) {
            return Some(member.value.clone());
        }
        let spelling = match term {
            Term::Literal(literal) => serde_json::to_string(literal.value()).ok()?,
            Term::NamedNode(iri) => format!("{}\"", local_name(iri.as_str())),
            Term::BlankNode(_) => return None,
        };
        let at = text.find(&spelling)?;
        let start = if term.is_literal() { at } else { text[..at].rfind('"')? };
        Some(member.value.start + start..member.value.start + at + spelling.len())
    }
}

impl Finder for Objects<'_> {
    fn note(&mut self, triple: &Triple, _: Option<usize>, is_wanted: bool) {
        if is_wanted {
            self.wanted.push((self.parsed, triple.clone()));
        }
        self.parsed += 1;
    }

    fn finish(self: Box<Self>) -> Vec<Option<Written>> {
        if self.wanted.is_empty() {
            return Vec::new();
        }
        let objects = node_objects(self.text);
        let Some(marked) = self.read_marked(&objects) else { return Vec::new() };
        let written = |(position, triple): &(usize, Triple)| {
            let (subject, predicate) = &marked.triples[*position];
            let numbers = marked.objects.get(subject).filter(|_| *predicate == triple.predicate)?;
            let own: Vec<_> = numbers.iter().filter_map(|&number| objects.get(number)).collect();
            self.written(triple, &own)
        };
        self.wanted.iter().map(written).collect()
    }
}

impl Member {
    fn name<'t>(&self, text: &'t str) -> &'t str {
        &text[self.key.start + 1..self.key.end - 1]
    }
}

/// The objects that can take another property, in the order of their ends.
fn node_objects(text: &str) -> Vec<Object> {
    let mut objects = all_objects(text);
    let members = || objects.iter().flat_map(|object| &object.members);
    // A keyword, and the keys that a context in the file makes stand for it.
    let spellings = |keywords: &[&'static str]| -> FxHashSet<&str> {
        let is_alias = |it: &&Member| keywords.contains(&text[it.value.clone()].trim_matches('"'));
        members().filter(is_alias).map(|it| it.name(text)).chain(keywords.iter().copied()).collect()
    };
    let of_values = spellings(&["@value", "@list", "@set"]);
    let reverse = spellings(&["@reverse"]);
    let reverse_maps: FxHashSet<_> =
        members().filter(|it| reverse.contains(it.name(text))).map(|it| it.value.end - 1).collect();
    let mut contexts: Vec<_> = members()
        .filter(|it| ["@context", "@value"].contains(&it.name(text)))
        .map(|it| it.value.clone())
        .collect();
    contexts.sort_by_key(|range| range.start);
    contexts.dedup_by(|inner, outer| inner.end <= outer.end);

    objects.retain(|object| {
        let mut names = object.members.iter().map(|member| member.name(text));
        let context = contexts.get(contexts.partition_point(|range| range.end <= object.end));
        let is_language_map = object.members.iter().all(|it| could_be_in_language_map(it, text));
        !(context.is_some_and(|range| range.contains(&object.end))
            || reverse_maps.contains(&object.end)
            || is_language_map
            || names.clone().all(|name| ["@context", "@graph"].contains(&name))
            || names.any(|name| of_values.contains(name)))
    });
    objects
}

fn could_be_in_language_map(member: &Member, text: &str) -> bool {
    let name = member.name(text);
    let language = name.split('-').next().unwrap_or(name);
    let is_tag =
        (2..=3).contains(&language.len()) && language.chars().all(|c| c.is_ascii_alphabetic());
    (is_tag || name == "@none")
        && text[member.value.clone()].trim_start_matches('[').trim_start().starts_with('"')
}

/// The text is known to be JSON.
fn all_objects(text: &str) -> Vec<Object> {
    let bytes = text.as_bytes();
    let mut objects = Vec::new();
    // The members so far of each open object, and `None` for each open array.
    let mut open: Vec<Option<Vec<Member>>> = Vec::new();
    let mut last_string = 0..0;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        if let (b',' | b'}', Some(Some(members))) = (byte, open.last_mut())
            && let Some(member) = members.last_mut()
        {
            member.value.end = text[..at].trim_end().len();
        }
        match byte {
            b'{' => open.push(Some(Vec::new())),
            b'[' => open.push(None),
            b'}' | b']' => {
                objects.extend(open.pop().flatten().map(|members| Object { members, end: at }))
            }
            b':' => {
                let start = text.len() - text[at + 1..].trim_start().len();
                if let Some(Some(members)) = open.last_mut() {
                    members.push(Member { key: last_string.clone(), value: start..start });
                }
            }
            b'"' => {
                let start = at;
                at += 1;
                while let Some(&inner) = bytes.get(at).filter(|&&it| it != b'"') {
                    at += if inner == b'\\' { 2 } else { 1 };
                }
                last_string = start..at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    objects
}
