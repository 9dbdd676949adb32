use super::Id;

/// Solutions, one after the other in a single array.
pub(crate) struct Rows {
    width: usize,
    count: usize,
    cells: Vec<Option<Id>>,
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
        let count = rows.len();
        self.cells = rows.concat();
        self.count = count;
    }

    pub fn sort(&mut self) {
        if !self.iter().is_sorted() {
            let mut rows: Vec<_> = self.iter().collect();
            rows.sort_unstable();
            self.cells = rows.concat();
        }
    }
}
