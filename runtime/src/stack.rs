use crate::{Error, ErrorKind, Result};
use std::cell::Cell;

/// Room for whatever runs between two checks, a query included.
const RED_ZONE: usize = 1 << 20;
const SEGMENT: usize = 64 << 20;
const MAX_SEGMENTS: usize = 16;

thread_local! {
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

/// Runs a step of a recursion, growing the stack by up to 1 GiB.
#[inline]
pub fn deeper<T>(step: impl FnOnce() -> Result<T>) -> Result<T> {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) {
        step()
    } else {
        grow(step)
    }
}

/// Drops a value that may own a long chain of others.
pub fn drop_deep<T>(value: T) {
    stacker::maybe_grow(RED_ZONE / 16, SEGMENT / 16, || drop(value));
}

#[cold]
fn grow<T>(step: impl FnOnce() -> Result<T>) -> Result<T> {
    let used = SEGMENTS.get();
    if used == MAX_SEGMENTS {
        return Err(Error::new(
            ErrorKind::Limit,
            "recursion too deep: the stack reached its limit of 1 GiB",
        ));
    }
    SEGMENTS.set(used + 1);
    let result = stacker::grow(SEGMENT, step);
    SEGMENTS.set(used);
    result
}
