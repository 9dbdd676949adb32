//! The limit on one list or string, for the operations whose result can outgrow their operands.
//! A failed allocation would abort the process, so they ask first.

use crate::{Error, ErrorKind, Result};
use std::hint::black_box;

const MAX_BYTES: usize = 1 << 30;
/// Less than this is not worth asking for.
const SMALL_BYTES: usize = 1 << 20;
/// About what it costs to share an item or a string: counts, a link and the allocator's header.
pub(super) const SHARING_BYTES: usize = 40;

/// Adds an item to a list that is being made.
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        grow(items)?;
    }
    items.push(item);
    Ok(())
}

/// Fails unless a result of this size is within the limit, and there is memory for it and for
/// `scratch` bytes more.
#[inline]
pub(super) fn make_room(operation: &str, bytes: usize, scratch: usize) -> Result<()> {
    if bytes < SMALL_BYTES {
        return Ok(());
    }
    let result = format!("the result of `{operation}`");
    if bytes > MAX_BYTES {
        return Err(over_the_limit(&result));
    }
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes + scratch).map_err(|_| out_of_memory(&result, bytes))?;
    // An allocation that nothing uses may be optimised away.
    black_box(&trial);
    Ok(())
}

/// A string is built first, and then copied to where it can be shared.
#[inline]
pub(super) fn make_room_for_text(operation: &str, bytes: usize) -> Result<()> {
    make_room(operation, bytes, bytes)
}

#[cold]
fn grow<T>(items: &mut Vec<T>) -> Result<()> {
    let room = (MAX_BYTES / size_of::<T>().max(1)).saturating_sub(items.len());
    if room == 0 {
        return Err(over_the_limit("a list"));
    }
    let doubled = items.try_reserve_exact(items.len().max(4).min(room));
    // Where memory is short, the list may still fit in less than twice its size.
    doubled
        .or_else(|_| items.try_reserve_exact((items.len() / 16).clamp(1, room)))
        .map_err(|_| out_of_memory("a list", size_of_val(items.as_slice())))
}

fn over_the_limit(what: &str) -> Error {
    let message = format!("{what} would be over the limit of 1 GiB for one list or string");
    Error::new(ErrorKind::Limit, message)
}

fn out_of_memory(what: &str, bytes: usize) -> Error {
    let message = format!(
        "{what} needs {} MB or more, which is over the limit of this process's memory",
        bytes >> 20
    );
    Error::new(ErrorKind::Limit, message)
}
