//! Which constraints the proofs so far rest on. This is a guess for others to confirm, so nothing
//! here need be sound.

use super::reasons::{Reasons, Use};
use super::{BUDGET, Prover};
use lshc_runtime::internal::{Constraint, ConstraintId, Logic};
use rustc_hash::FxHashSet;

/// The constraints that some node had on the way to one refutation.
pub type Grounds = FxHashSet<ConstraintId>;

impl Prover {
    /// Proves again each entailment that it has proven, and gives the grounds of those proofs and
    /// of their lemmas.
    pub fn grounds(&mut self) -> Vec<Grounds> {
        let proven = self.answers.iter().filter(|(_, is_proven)| **is_proven);
        let mut claims: Vec<_> = proven.map(|(claim, _)| *claim).collect();
        claims.sort_unstable();
        self.lemmas.retain(|_, is_proven| !*is_proven);
        self.refutations = Some(Vec::new());
        for (sub, sup) in claims {
            self.prove(sub, sup, BUDGET);
        }
        self.refutations.take().unwrap_or_default()
    }

    #[inline]
    pub(super) fn noting(&self, step: Use, reasons: Reasons) -> Reasons {
        if self.refutations.is_some() { reasons.with(step) } else { reasons }
    }

    pub(super) fn record_refutation(&mut self, clash: &Reasons) {
        let Some(refutations) = &mut self.refutations else { return };
        let logic = &mut self.schema.logic;
        let mut held = Vec::new();
        let mut grounds = Grounds::default();
        for step in clash.uses() {
            match step {
                Use::Held(constraint) => held.push(constraint),
                Use::Opposed(constraint) => {
                    add_with_parts(constraint, logic, &mut grounds);
                    add_with_parts(logic.not(constraint), logic, &mut grounds);
                }
            }
        }
        grounds.extend(held);
        refutations.push(grounds);
    }
}

fn add_with_parts(constraint: ConstraintId, logic: &mut Logic, grounds: &mut Grounds) {
    if !grounds.insert(constraint) {
        return;
    }
    let parts = match logic[constraint].clone() {
        Constraint::And(members) | Constraint::Or(members) => members,
        Constraint::AtLeast(_, _, of) => vec![of],
        Constraint::AtMost(_, _, of) => vec![logic.not(of)],
        Constraint::Is(_) | Constraint::IsNot(_) => Vec::new(),
    };
    parts.into_iter().for_each(|part| add_with_parts(part, logic, grounds));
}
