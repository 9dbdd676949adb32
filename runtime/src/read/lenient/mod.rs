//! Slightly ill-formed IRIs and language tags, which are given a well-formed spelling. Nothing past
//! the reader ever meets an ill-formed term.
//!
//! The parsers stay strict, so that any other fault is still an error. Such a term passes through
//! them in a disguise. Its new spelling is chosen once all files are read, so that it can differ
//! from every other term.

mod disguise;
mod spelling;
mod turtle;

pub(super) use disguise::{disguised_iri, disguised_tag, is_disguised, undisguised};
pub(super) use spelling::can_respell_iri;
pub(super) use turtle::{Disguising, has_fault_near};

use crate::graph::{Id, Table};
use crate::output::escape_controls;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, TermRef, Triple};
use rustc_hash::FxHashSet;
use spelling::{is_iri, is_tag, respelt_iri, respelt_tag};
use std::collections::BTreeMap;

/// Whether a reader takes such terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leniency {
    On,
    /// It refuses them, and names the option that would take them.
    Offered(&'static str),
    Off,
}

/// The new spellings of one kind of name.
#[derive(Default)]
struct Spellings {
    well_formed: FxHashSet<String>,
    /// By how they are written.
    respelt: BTreeMap<String, String>,
}

impl Leniency {
    pub const IN_RUST: Self = Self::Offered("Graph::loader().lenient()");

    /// The end of the error for a term that could be taken.
    pub(super) fn hint(self) -> String {
        match self {
            Self::Offered(option) => format!("; `{option}` reads such terms"),
            Self::On | Self::Off => String::new(),
        }
    }

    pub(super) fn hint_for_iri(self, iri: &str) -> String {
        if can_respell_iri(iri) { self.hint() } else { String::new() }
    }

    /// What to give a parser in place of the name, if anything.
    pub(super) fn disguise(self, name: &str, how: fn(&str) -> Option<String>) -> Option<String> {
        if self == Self::On { how(name) } else { None }
    }
}

/// Respells the ill-formed terms, which keep their numbers. Says how many there were, if any.
pub(super) fn respell_all(terms: &mut Table) -> Option<String> {
    let mut iris = Spellings::default();
    let mut tags = Spellings::default();
    for term in (0..terms.len()).map(|index| terms.get(Id::at(index))) {
        match name_in(term) {
            // Every new spelling of an IRI has a percent sign.
            Some(Name::Iri(iri)) if !iri.contains('%') && is_iri(iri) => {}
            Some(Name::Iri(iri)) => iris.meet(iri, is_iri),
            Some(Name::Tag(tag)) => tags.meet(tag, is_tag),
            None => {}
        }
    }
    iris.choose(respelt_iri);
    tags.choose(respelt_tag);
    let counts = [iris.count("IRI"), tags.count("language tag")];
    let counts: Vec<_> = counts.into_iter().flatten().collect();
    if counts.is_empty() {
        return None;
    }
    let mut respelt = Table::default();
    for index in 0..terms.len() {
        let term = terms.get(Id::at(index));
        let renamed = renamed(term, |name| match name {
            Name::Iri(iri) => iris.respelt.get(iri).cloned(),
            Name::Tag(tag) => tags.respelt.get(tag).cloned(),
        });
        respelt.intern(renamed.as_ref().map_or(term, Term::as_ref));
    }
    *terms = respelt;
    Some(escape_controls(&format!("respelt {}", counts.join(", and "))))
}

/// Gives a triple the spellings that [`respell_all`] tries first.
pub(super) fn respelt(triple: Triple) -> Triple {
    with_names(triple, |name| match name {
        Name::Iri(iri) => (!is_iri(iri)).then(|| respelt_iri(iri, 0)),
        Name::Tag(tag) => (!is_tag(tag)).then(|| respelt_tag(tag, 0)),
    })
}

/// As a strict parser would have it.
pub(super) fn with_lower_case_tag(triple: Triple) -> Triple {
    with_names(triple, |name| match name {
        Name::Iri(_) => None,
        Name::Tag(tag) => Some(tag.to_ascii_lowercase()),
    })
}

impl Spellings {
    fn meet(&mut self, name: &str, is_well_formed: fn(&str) -> bool) {
        if self.well_formed.contains(name) || self.respelt.contains_key(name) {
            return;
        }
        if is_well_formed(name) {
            self.well_formed.insert(name.into());
        } else {
            self.respelt.insert(name.into(), String::new());
        }
    }

    /// Takes for each name the first of its spellings that no other has. The names are in
    /// alphabetical order, so the order of triples does not matter.
    fn choose(&mut self, spell: fn(&str, usize) -> String) {
        for (written, chosen) in &mut self.respelt {
            for attempt in 0.. {
                *chosen = spell(written, attempt);
                if self.well_formed.insert(chosen.clone()) {
                    break;
                }
            }
        }
    }

    fn count(&self, kind: &str) -> Option<String> {
        let (written, chosen) = self.respelt.first_key_value()?;
        Some(match self.respelt.len() {
            1 => format!("1 ill-formed {kind}: `{written}` as `{chosen}`"),
            count => format!("{count} ill-formed {kind}s, such as `{written}` as `{chosen}`"),
        })
    }
}

/// The part of a term that can be ill formed.
#[derive(Clone, Copy)]
enum Name<'a> {
    Iri(&'a str),
    Tag(&'a str),
}

fn name_in(term: TermRef<'_>) -> Option<Name<'_>> {
    match term {
        TermRef::NamedNode(node) => Some(Name::Iri(node.as_str())),
        TermRef::BlankNode(_) => None,
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => Some(Name::Tag(tag)),
            None if literal.datatype() == xsd::STRING => None,
            None => Some(Name::Iri(literal.datatype().as_str())),
        },
    }
}

/// `None` if `rename` leaves the term as it is.
fn renamed(term: TermRef<'_>, rename: impl Fn(Name<'_>) -> Option<String>) -> Option<Term> {
    let name = name_in(term)?;
    let new = rename(name)?;
    Some(match (term, name) {
        (TermRef::Literal(literal), Name::Tag(_)) => {
            Literal::new_language_tagged_literal_unchecked(literal.value(), new).into()
        }
        (TermRef::Literal(literal), Name::Iri(_)) => {
            Literal::new_typed_literal(literal.value(), NamedNode::new_unchecked(new)).into()
        }
        (TermRef::NamedNode(_) | TermRef::BlankNode(_), _) => NamedNode::new_unchecked(new).into(),
    })
}

fn with_names(mut triple: Triple, rename: impl Fn(Name<'_>) -> Option<String>) -> Triple {
    let rename_node = |node: &mut NamedNode| {
        if let Some(iri) = rename(Name::Iri(node.as_str())) {
            *node = NamedNode::new_unchecked(iri);
        }
    };
    if let NamedOrBlankNode::NamedNode(subject) = &mut triple.subject {
        rename_node(subject);
    }
    rename_node(&mut triple.predicate);
    if let Some(object) = renamed(triple.object.as_ref(), &rename) {
        triple.object = object;
    }
    triple
}
