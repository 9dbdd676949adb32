use super::terms::Terms;
use super::{Graph, Id, Ids, Triples};
use crate::Result;
use oxrdf::{TermRef, TripleRef};
use std::ops::Range;

/// An immutable index of interned terms, which keeps literals exactly as written.
pub(super) struct Snapshot {
    terms: Terms,
    /// Subject, predicate, object.
    by_subject: Index,
    /// Object, predicate, subject.
    by_object: Index,
    /// Predicate, subject, object.
    by_predicate: Index,
}

#[derive(Default)]
pub(super) struct SnapshotBuilder {
    terms: Terms,
    triples: Vec<[Id; 3]>,
}

impl SnapshotBuilder {
    pub fn insert(&mut self, triple: TripleRef<'_>) {
        let terms = [triple.subject.into(), triple.predicate.into(), triple.object];
        self.triples.push(terms.map(|term| self.terms.intern(term)));
    }

    pub fn finish(mut self) -> Snapshot {
        Snapshot {
            by_subject: Index::new(&mut self.triples, [0, 1, 2]),
            by_predicate: Index::new(&mut self.triples, [1, 0, 2]),
            by_object: Index::new(&mut self.triples, [2, 1, 0]),
            terms: self.terms,
        }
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
        Ok(self.by_subject.thirds(subject, predicate).into())
    }

    fn subjects(&self, predicate: Id, object: Id) -> Result<Ids<'_>> {
        Ok(self.by_object.thirds(object, predicate).into())
    }

    fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_> {
        match pattern {
            [Some(s), None, Some(o)] => {
                let rows = self.by_subject.rows(s, None, None);
                Box::new(rows.filter(move |row| row[2] == o).map(Ok))
            }
            [Some(s), p, o] => Box::new(self.by_subject.rows(s, p, o).map(Ok)),
            [None, p, Some(o)] => {
                Box::new(self.by_object.rows(o, p, None).map(|[o, p, s]| Ok([s, p, o])))
            }
            [None, Some(p), None] => {
                Box::new(self.by_predicate.rows(p, None, None).map(|[p, s, o]| Ok([s, p, o])))
            }
            [None, None, None] => {
                let subjects = (0..).map(Id).take(self.by_subject.starts.len());
                Box::new(subjects.flat_map(|s| self.by_subject.rows(s, None, None)).map(Ok))
            }
        }
    }

    fn rewrites_literals(&self) -> bool {
        false
    }
}

/// Sorted rows of three terms. The first column is implicit in `starts`.
struct Index {
    starts: Vec<usize>,
    seconds: Vec<Id>,
    thirds: Vec<Id>,
}

impl Index {
    fn new(triples: &mut Vec<[Id; 3]>, [first, second, third]: [usize; 3]) -> Self {
        triples.sort_unstable_by_key(|triple| (triple[first], triple[second], triple[third]));
        triples.dedup();
        let mut starts = Vec::new();
        for (row, triple) in triples.iter().enumerate() {
            starts.resize(triple[first].index() + 1, row);
        }
        starts.push(triples.len());
        let column = |position: usize| triples.iter().map(|triple| triple[position]).collect();
        Self { starts, seconds: column(second), thirds: column(third) }
    }

    fn thirds(&self, first: Id, second: Id) -> &[Id] {
        &self.thirds[narrow(self.range(first), &self.seconds, Some(second))]
    }

    /// `third` may be given only with `second`.
    fn rows(
        &self,
        first: Id,
        second: Option<Id>,
        third: Option<Id>,
    ) -> impl Iterator<Item = [Id; 3]> {
        let rows = narrow(narrow(self.range(first), &self.seconds, second), &self.thirds, third);
        rows.map(move |row| [first, self.seconds[row], self.thirds[row]])
    }

    fn range(&self, first: Id) -> Range<usize> {
        match self.starts.get(first.index()..first.index() + 2) {
            Some(&[start, end]) => start..end,
            _ => 0..0,
        }
    }
}

/// The part of `rows` in which a sorted column holds `wanted`.
fn narrow(rows: Range<usize>, column: &[Id], wanted: Option<Id>) -> Range<usize> {
    let Some(wanted) = wanted else { return rows };
    let cells = &column[rows.clone()];
    let below = cells.partition_point(|&id| id < wanted);
    let equal = cells[below..].partition_point(|&id| id == wanted);
    rows.start + below..rows.start + below + equal
}
