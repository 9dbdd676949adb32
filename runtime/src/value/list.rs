use crate::{Error, ErrorKind, Result};
use std::rc::Rc;
use std::{fmt, iter, mem};

/// An immutable list. Cloning, `cons`, `head`, `tail` and `len` take constant time.
///
/// ```
/// use lshc_runtime::List;
///
/// let list = List::cons(1, List::from([2, 3]));
/// assert_eq!(list.tail()?.iter().collect::<Vec<_>>(), [2, 3]);
/// # Ok::<(), lshc_runtime::Error>(())
/// ```
pub struct List<T> {
    /// Items that were added one at a time. They come first.
    front: Option<Rc<Cell<T>>>,
    /// The list ends with as much of the end of this as makes up its length.
    back: Option<Rc<Vec<T>>>,
    len: usize,
}

struct Cell<T> {
    item: T,
    next: Option<Rc<Cell<T>>>,
}

impl<T> List<T> {
    /// The empty list.
    pub const fn new() -> Self {
        Self { front: None, back: None, len: 0 }
    }

    /// The list with one more item at its start.
    pub fn cons(item: T, rest: Self) -> Self {
        let front = Some(Rc::new(Cell { item, next: rest.front }));
        Self { front, back: rest.back, len: rest.len + 1 }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// All but the first item.
    pub fn tail(&self) -> Result<Self> {
        let len = self.len.checked_sub(1).ok_or_else(|| empty("tail"))?;
        let front = self.front.as_ref().and_then(|cell| cell.next.clone());
        Ok(Self { front, back: self.back.clone(), len })
    }

    /// Borrows the items in order.
    pub fn items(&self) -> impl ExactSizeIterator<Item = &T> {
        let mut cells = iter::successors(self.front.as_deref(), |cell| cell.next.as_deref());
        let back = self.back.as_deref().map(Vec::as_slice).unwrap_or_default();
        (1..self.len + 1).rev().map(move |remaining| match cells.next() {
            Some(cell) => &cell.item,
            None => &back[back.len() - remaining],
        })
    }
}

impl<T: Clone> List<T> {
    /// The first item.
    pub fn head(&self) -> Result<T> {
        self.iter().next().ok_or_else(|| empty("head"))
    }

    /// The first item and the rest, unless the list is empty.
    pub fn split_first(&self) -> Option<(T, Self)> {
        Some((self.iter().next()?, self.tail().ok()?))
    }

    /// The items in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T> {
        self.items().cloned()
    }
}

fn empty(operation: &str) -> Error {
    Error::new(ErrorKind::EmptyList, format!("`{operation}` of an empty list"))
}

impl<T> Drop for Cell<T> {
    /// A loop, where the default would recurse once for each item.
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut cell) = next.and_then(Rc::into_inner) {
            next = mem::take(&mut cell.next);
        }
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self { front: self.front.clone(), back: self.back.clone(), len: self.len }
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self { front: None, len: items.len(), back: (!items.is_empty()).then(|| items.into()) }
    }
}

impl<T, const N: usize> From<[T; N]> for List<T> {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.items().eq(other.items())
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.items()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_share_items_without_disturbing_each_other() {
        let original = List::from([1, 2, 3]);
        let changed = List::cons(9, List::cons(8, original.tail().unwrap()));
        assert_eq!(changed, List::from([9, 8, 2, 3]));
        assert_eq!(changed.tail().unwrap().tail().unwrap().tail().unwrap(), List::from([3]));
        assert_eq!(original, List::from([1, 2, 3]));
    }

    #[test]
    fn a_long_list_drops_without_recursion() {
        let list = (0..1_000_000).fold(List::new(), |list, item| List::cons(item, list));
        assert_eq!(list.len(), 1_000_000);
    }
}
