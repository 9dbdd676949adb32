//! Recursive shapes, as the greatest fixed point: every claim is assumed until it is refuted, and
//! then the claims that relied on it are tried again. Work lists keep long chains off the stack.

use super::Conformance;
use crate::Result;
use crate::graph::Id;
use crate::schema::DefinitionId;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::mem;

/// That a node satisfies a definition.
type Claim = (DefinitionId, Id);

pub(super) struct Fixpoint {
    pub cycle: DefinitionId,
    claims: IndexMap<Claim, State, FxBuildHasher>,
    /// The claim being tried.
    current: usize,
    /// How many claims have been tried at least once.
    tried: usize,
    to_retry: Vec<usize>,
}

#[derive(Default)]
struct State {
    is_refuted: bool,
    is_queued: bool,
    dependents: Vec<usize>,
}

impl Conformance<'_> {
    pub(super) fn solve(&mut self, cycle: DefinitionId, claim: Claim) -> Result<bool> {
        let claims = IndexMap::from_iter([(claim, State::default())]);
        let fresh = Fixpoint { cycle, claims, current: 0, tried: 0, to_retry: Vec::new() };
        let outer = self.fixpoint.replace(fresh);
        while let Some((name, node)) = self.fixpoint.as_mut().and_then(Fixpoint::next) {
            if !self.holds(node, self.logic[name].body)?
                && let Some(fixpoint) = &mut self.fixpoint
            {
                fixpoint.refute_current();
            }
        }
        let solved = mem::replace(&mut self.fixpoint, outer);
        let claims = solved.into_iter().flat_map(|fixpoint| fixpoint.claims);
        self.memo.answers.extend(claims.map(|(claim, state)| (claim, !state.is_refuted)));
        Ok(self.memo.answers[&claim])
    }
}

impl Fixpoint {
    /// Whether a claim still stands, noting that the current one relies on the answer.
    pub fn assumption(&mut self, claim: Claim) -> bool {
        let state = self.claims.entry(claim).or_default();
        if !state.is_refuted && state.dependents.last() != Some(&self.current) {
            state.dependents.push(self.current);
        }
        !state.is_refuted
    }

    /// New claims come first, so that one retry takes many refutations into account.
    fn next(&mut self) -> Option<Claim> {
        if self.tried < self.claims.len() {
            self.current = self.tried;
            self.tried += 1;
        } else {
            self.current = self.to_retry.pop()?;
        }
        let (claim, state) = self.claims.get_index_mut(self.current)?;
        state.is_queued = false;
        Some(*claim)
    }

    fn refute_current(&mut self) {
        self.claims[self.current].is_refuted = true;
        for dependent in mem::take(&mut self.claims[self.current].dependents) {
            let state = &mut self.claims[dependent];
            if !state.is_refuted && !mem::replace(&mut state.is_queued, true) {
                self.to_retry.push(dependent);
            }
        }
    }
}
