//! The one trait through which everything reads RDF, and the graphs behind it.

mod data;
mod indexes;
mod overlay;
mod snapshot;

mod store;
mod table;
mod terms;

pub use data::Data;
pub(crate) use indexes::Indexes;
pub(crate) use snapshot::{Snapshot, SnapshotBuilder};
pub(crate) use store::stored_form;
pub(crate) use table::Tag;

use crate::Result;
use oxrdf::TermRef;
use std::borrow::Cow;
use std::ops::Deref;

/// A term's number within one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub u32);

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

    /// Whether the term is the subject or the object of some triple.
    fn mentions(&self, id: Id) -> Result<bool> {
        let mut triples = [[Some(id), None, None], [None, None, Some(id)]]
            .into_iter()
            .flat_map(|it| self.triples(it));
        Ok(triples.next().transpose()?.is_some())
    }
}

/// A graph. A snapshot is set apart so that its most frequent reads can be inlined.
pub(crate) enum AnyGraph<'a> {
    Snapshot(Box<Snapshot>),
    Other(Box<dyn Graph + 'a>),
}

impl<'a> Deref for AnyGraph<'a> {
    type Target = dyn Graph + 'a;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Snapshot(snapshot) => &**snapshot,
            Self::Other(graph) => &**graph,
        }
    }
}

impl Id {
    #[inline]
    fn at(index: usize) -> Self {
        Self(u32::try_from(index).expect("memory runs out before 2^32 terms"))
    }

    #[inline]
    pub fn index(self) -> usize {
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
