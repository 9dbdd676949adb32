//! Triples in sorted arrays, for every pattern.

use super::{Id, Triples};
use std::ops::Range;

pub(crate) struct Indexes {
    /// Subject, predicate, object.
    by_subject: Index,
    /// Object, predicate, subject.
    by_object: Index,
    /// Predicate, subject, object.
    by_predicate: Index,
}

impl Indexes {
    pub fn new(mut triples: Vec<[Id; 3]>) -> Self {
        Self {
            by_subject: Index::new(&mut triples, [0, 1, 2]),
            by_predicate: Index::new(&mut triples, [1, 0, 2]),
            by_object: Index::new(&mut triples, [2, 1, 0]),
        }
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> &[Id] {
        self.by_subject.thirds(subject, predicate)
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> &[Id] {
        self.by_object.thirds(object, predicate)
    }

    pub fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_> {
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
