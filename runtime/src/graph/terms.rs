use super::Id;
use hashbrown::HashTable;
use oxrdf::{Term, TermRef};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

/// Numbers terms in the order in which they are met. It only grows, so terms can be borrowed from
/// it while more are added.
#[derive(Default)]
pub(super) struct Terms {
    terms: boxcar::Vec<Term>,
    ids: Mutex<HashTable<Id>>,
}

impl Terms {
    pub fn intern(&self, term: TermRef<'_>) -> Id {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        let rehash = |&id: &Id| FxBuildHasher.hash_one(self.get(id));
        let entry = ids.entry(FxBuildHasher.hash_one(term), |&id| self.get(id) == term, rehash);
        let add = || {
            let index = self.terms.push(term.into_owned());
            Id(u32::try_from(index).expect("memory runs out before 2^32 terms"))
        };
        *entry.or_insert_with(add).get()
    }

    pub fn get(&self, id: Id) -> TermRef<'_> {
        self.terms[id.index()].as_ref()
    }
}
