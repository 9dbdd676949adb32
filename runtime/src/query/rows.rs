use crate::dataset::Dataset;
use crate::graph::Id;
use crate::{Error, ErrorKind, Node, Result};

/// Solutions, one after the other in a single array.
pub(crate) struct Rows {
    width: usize,
    count: usize,
    cells: Vec<Option<Id>>,
}

/// One solution.
#[derive(Clone, Copy)]
pub struct Row<'r, 'g> {
    pub(super) dataset: &'g Dataset<'g>,
    pub(super) ids: &'r [Option<Id>],
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, count: 0, cells: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, row: impl Iterator<Item = Option<Id>>) {
        self.cells.extend(row);
        self.count += 1;
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Option<Id>]> {
        (0..self.count).map(|row| &self.cells[row * self.width..][..self.width])
    }

    /// The rows are sorted.
    pub fn remove_repeats(&mut self) {
        let mut rows: Vec<_> = self.iter().collect();
        rows.dedup();
        (self.count, self.cells) = (rows.len(), rows.concat());
    }

    pub fn sort(&mut self) {
        if !self.iter().is_sorted() {
            let mut rows: Vec<_> = self.iter().collect();
            rows.sort_unstable();
            self.cells = rows.concat();
        }
    }
}

impl<'g> Row<'_, 'g> {
    /// The value of a variable that may be unbound.
    #[inline]
    pub fn optional(self, position: usize) -> Option<Node<'g>> {
        Some(Node::new(self.dataset, self.ids[position]?))
    }

    /// The value of a variable that the checker proved bound.
    #[inline]
    pub fn node(self, position: usize) -> Result<Node<'g>> {
        let unbound =
            || Error::new(ErrorKind::DoesNotConform, "a query left an answer variable unbound");
        self.optional(position).ok_or_else(unbound)
    }
}
