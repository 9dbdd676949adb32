//! Stops a check that is no longer wanted. It unwinds, so no pass has to hand a refusal back, and
//! none can take half an answer for a whole one.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A switch that another thread can throw. Its clones are the same switch.
#[derive(Clone, Default)]
pub struct Cancellation(Arc<AtomicBool>);

struct Cancelled;

thread_local! {
    static CURRENT: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

/// Leaves the work that this thread is doing, if it has been cancelled.
pub fn checkpoint() {
    let is_cancelled =
        CURRENT.with_borrow(|it| it.as_ref().is_some_and(Cancellation::is_cancelled));
    if is_cancelled && cfg!(panic = "unwind") {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

impl Cancellation {
    /// `None` if the work was cancelled. It must change nothing before its last [`checkpoint`].
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        match outcome {
            Ok(result) => Some(result),
            Err(cause) if cause.is::<Cancelled>() => None,
            Err(cause) => panic::resume_unwind(cause),
        }
    }

    pub fn cancel(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }
}
