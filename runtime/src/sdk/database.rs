use super::Change;
use crate::database::{Guard, Receipt};
use crate::validated::Shapes;
use crate::{Result, Validated};
use std::fmt;
use std::marker::PhantomData;
use std::path::Path;

/// An oxigraph store that stays conforming to the `Shapes` of one generated crate.
/// Threads can share one. Their commits happen one at a time.
pub struct Database<S> {
    guard: Guard<'static>,
    shapes: PhantomData<fn() -> S>,
}

impl<S: Shapes> Database<S> {
    /// An empty database that lasts as long as this value.
    pub fn in_memory() -> Result<Self> {
        Ok(Self { guard: Guard::in_memory(S::schema())?, shapes: PhantomData })
    }

    /// Opens or creates a database on disk, and keeps other processes out until it is dropped.
    /// It needs the `rocksdb` feature.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { guard: Guard::open(S::schema(), folder.as_ref())?, shapes: PhantomData })
    }

    /// The graph as it is now, whatever is committed later. It is validated only if something else
    /// has written to the store.
    pub fn read(&self) -> Result<Validated<'_, S>> {
        self.guard.read().map(Validated::wrap)
    }

    /// Makes the whole change if the result conforms. Otherwise nothing changes, and the error has
    /// the [report](crate::Error::report).
    pub fn commit(&self, change: Change<S>) -> Result<Receipt> {
        self.guard.commit(change.steps)
    }

    /// Commits a change that depends on the graph, with no other commit in between. `decide` must
    /// not use the database itself.
    pub fn transact(
        &self,
        decide: impl for<'g> FnOnce(&'g Validated<'g, S>) -> Result<Change<S>>,
    ) -> Result<Receipt> {
        self.guard.transact(|dataset| Ok(decide(&Validated::wrap(dataset))?.steps))
    }
}

impl<S> fmt::Debug for Database<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database").finish_non_exhaustive()
    }
}
