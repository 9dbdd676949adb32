//! What earlier changes found out about the store. One change after another asks for the same
//! things, such as the subclasses of a class, and each read of a store on disk takes microseconds.

use crate::graph::{Graph, Id, Pattern, StoreGraph, Triples};
use rustc_hash::FxHashMap;
use std::iter;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(super) struct LookupCache {
    is_matched: Mutex<FxHashMap<Pattern, bool>>,
}

const MAX_PATTERNS: usize = 100_000;

impl LookupCache {
    pub fn triples<'a>(&self, store: &'a StoreGraph<'_>, pattern: Pattern) -> Triples<'a> {
        let is_matched = self.answers().get(&pattern).copied();
        match (is_matched, pattern) {
            (Some(false), _) => Box::new(iter::empty()),
            (Some(true), [Some(s), Some(p), Some(o)]) => Box::new(iter::once(Ok([s, p, o]))),
            (Some(true), _) => store.triples(pattern),
            (None, _) => {
                let mut triples = store.triples(pattern).peekable();
                if !matches!(triples.peek(), Some(Err(_))) {
                    self.note(pattern, triples.peek().is_some());
                }
                Box::new(triples)
            }
        }
    }

    /// Must be called before the triples are added to the store or removed from it.
    pub fn forget<'t>(&self, triples: impl Iterator<Item = &'t [Id; 3]>) {
        let mut answers = self.answers();
        for triple in triples {
            for bound in 0..8 {
                answers.remove(&[0, 1, 2].map(|at| (bound >> at & 1 == 1).then_some(triple[at])));
            }
        }
    }

    fn note(&self, pattern: Pattern, is_matched: bool) {
        let mut answers = self.answers();
        if answers.len() == MAX_PATTERNS {
            answers.clear();
        }
        answers.insert(pattern, is_matched);
    }

    fn answers(&self) -> MutexGuard<'_, FxHashMap<Pattern, bool>> {
        self.is_matched.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
