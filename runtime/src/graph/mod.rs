//! The one trait through which everything reads RDF, and the graphs behind it.

mod snapshot;
mod sparql;
mod store;
mod terms;

pub(crate) use sparql::select;
pub(crate) use store::stored_form;

use crate::Result;
use crate::read::{Reader, Source};
use oxigraph::store::Store;
use oxrdf::{TermRef, Triple};
use snapshot::SnapshotBuilder;
use std::borrow::Cow;
use std::fmt;
use std::path::Path;

/// An RDF graph that has not been validated yet. Named graphs count as their union.
pub struct Data<'a>(pub(crate) Box<dyn Graph + 'a>);

impl<'a> Data<'a> {
    /// Reads files into one immutable snapshot. Each may be Turtle, N-Triples, TriG, N-Quads,
    /// RDF/XML or JSON-LD.
    pub fn read(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let sources: Vec<_> =
            files.into_iter().map(|file| Source::File(file.as_ref().into())).collect();
        Self::read_sources(&sources, None)
    }

    /// Makes an immutable snapshot of triples.
    pub fn from_triples(triples: impl IntoIterator<Item = Triple>) -> Self {
        let mut snapshot = SnapshotBuilder::default();
        triples.into_iter().for_each(|triple| snapshot.insert(triple.as_ref()));
        Self(Box::new(snapshot.finish()))
    }

    /// Reads from a store within one transaction, so that validation and the program see the same
    /// triples. Writers to an in-memory store wait until this value is dropped.
    pub fn from_store(store: &'a Store) -> Result<Self> {
        Ok(Self(Box::new(store::StoreGraph::new(store)?)))
    }

    pub(crate) fn read_sources(sources: &[Source], base: Option<&str>) -> Result<Self> {
        let mut snapshot = SnapshotBuilder::default();
        let mut reader = Reader::for_data(base);
        for source in sources {
            reader.read(source, |triple, _| snapshot.insert(triple.as_ref()))?;
        }
        Ok(Self(Box::new(snapshot.finish())))
    }
}

impl fmt::Debug for Data<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Data").finish_non_exhaustive()
    }
}

/// A term's number within one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

/// Distinct terms, in ascending order of their numbers.
pub(crate) type Ids<'a> = Cow<'a, [Id]>;

pub(crate) type Triples<'a> = Box<dyn Iterator<Item = Result<[Id; 3]>> + 'a>;

/// A set of triples that does not change.
pub(crate) trait Graph: Send + Sync {
    /// Numbers a term, whether or not a triple mentions it.
    fn intern(&self, term: TermRef<'_>) -> Id;

    fn term(&self, id: Id) -> TermRef<'_>;

    fn objects(&self, subject: Id, predicate: Id) -> Result<Ids<'_>>;

    fn subjects(&self, predicate: Id, object: Id) -> Result<Ids<'_>>;

    /// The triples that match a subject, predicate and object, each once.
    fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_>;

    /// Whether literals have lost their written datatype, as in an `oxigraph::Store`.
    fn rewrites_literals(&self) -> bool;
}

impl Id {
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Puts terms in the order that [`Ids`] promises.
pub(crate) fn into_set(mut ids: Vec<Id>) -> Vec<Id> {
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// The distinct terms at one position of the triples that match a pattern.
pub(crate) fn column(graph: &dyn Graph, pattern: [Option<Id>; 3], at: usize) -> Result<Vec<Id>> {
    let terms = graph.triples(pattern).map(|triple| Ok(triple?[at]));
    terms.collect::<Result<_>>().map(into_set)
}
