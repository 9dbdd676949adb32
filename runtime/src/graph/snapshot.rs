use super::indexes::Indexes;
use super::terms::Terms;
use super::{Graph, Id, Ids, Triples};
use crate::Result;
use oxrdf::{TermRef, TripleRef};

/// An immutable index of interned terms, which keeps literals exactly as written.
pub(super) struct Snapshot {
    terms: Terms,
    indexes: Indexes,
}

#[derive(Default)]
pub(super) struct SnapshotBuilder {
    pub terms: Terms,
    pub triples: Vec<[Id; 3]>,
}

impl SnapshotBuilder {
    pub fn insert(&mut self, triple: TripleRef<'_>) {
        let terms = [triple.subject.into(), triple.predicate.into(), triple.object];
        self.triples.push(terms.map(|term| self.terms.intern(term)));
    }

    pub fn finish(self) -> Snapshot {
        Snapshot { terms: self.terms, indexes: Indexes::new(self.triples) }
    }
}

impl Graph for Snapshot {
    fn intern(&self, term: TermRef<'_>) -> Id {
        self.terms.intern(term)
    }

    fn term(&self, id: Id) -> TermRef<'_> {
        self.terms.get(id)
    }

    fn objects(&self, subject: Id, predicate: Id) -> Result<Ids<'_>> {
        Ok(self.indexes.objects(subject, predicate).into())
    }

    fn subjects(&self, predicate: Id, object: Id) -> Result<Ids<'_>> {
        Ok(self.indexes.subjects(predicate, object).into())
    }

    fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_> {
        self.indexes.triples(pattern)
    }

    fn rewrites_literals(&self) -> bool {
        false
    }
}
