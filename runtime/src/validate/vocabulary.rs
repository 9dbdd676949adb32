//! The classes and predicates that a graph uses.

use crate::Result;
use crate::bound::BoundGraph;
use crate::graph::Id;
use crate::query::solutions;
use crate::sparql::Query;
use oxrdf::TermRef;
use oxrdf::vocab::{rdf, rdfs};

#[derive(Default)]
pub(super) struct Vocabulary {
    /// Those that have an instance or a subclass.
    pub classes: Vec<Id>,
    pub predicates: Vec<Id>,
}

/// How many triples of a store or a server are looked at.
const SAMPLE: usize = 100_000;

impl Vocabulary {
    /// Reads every triple once.
    pub fn of(bound: &BoundGraph<'_>) -> Result<Self> {
        let typing = [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| bound.graph.intern(it.into()));
        let mut classes = Marks::default();
        let mut predicates = Marks::default();
        for triple in bound.graph.triples([None; 3]) {
            let [_, predicate, object] = triple?;
            predicates.add(predicate);
            if typing.contains(&predicate) {
                classes.add(object);
            }
        }
        Ok(Self { classes: classes.ids, predicates: predicates.ids })
    }

    /// Asks by two queries, which a server can answer without sending its triples.
    pub fn sample(bound: &BoundGraph<'_>) -> Result<Self> {
        let distinct = |pattern: &str| -> Result<Vec<Id>> {
            let text = format!("SELECT DISTINCT ?x {{ SELECT ?x {{ {pattern} }} LIMIT {SAMPLE} }}");
            let rows = solutions(&Query::new(&text, &["x"], &[]), bound, &[])?;
            Ok(rows.iter().flatten().flatten().copied().collect())
        };
        Ok(Self { classes: distinct("?s a ?x")?, predicates: distinct("?s ?x ?o")? })
    }
}

/// The text of a term that is an IRI.
pub(super) fn iri<'a>(bound: &'a BoundGraph<'_>, id: Id) -> Option<&'a str> {
    match bound.graph.term(id) {
        TermRef::NamedNode(node) => Some(node.as_str()),
        _ => None,
    }
}

/// Distinct terms in the order in which they were met, found without hashing.
#[derive(Default)]
struct Marks {
    ids: Vec<Id>,
    is_met: Vec<bool>,
}

impl Marks {
    fn add(&mut self, id: Id) {
        if id.index() >= self.is_met.len() {
            self.is_met.resize(id.index() + 1, false);
        }
        if !std::mem::replace(&mut self.is_met[id.index()], true) {
            self.ids.push(id);
        }
    }
}
