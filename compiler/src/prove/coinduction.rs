//! A recursive shape is a greatest fixed point. So to prove `A ⊑ S`, it is enough to prove that `A`
//! implies the body of `S` in which each `S` is weakened to `S ∨ A`.

use super::{LEMMA_BUDGET, Prover};
use lshc_runtime::internal::{Atom, Constraint, ConstraintId, DefinitionId, Logic};
use rustc_hash::FxHashMap;

impl Prover {
    pub(super) fn holds_by_coinduction(&mut self, sub: ConstraintId, sup: ConstraintId) -> bool {
        let Constraint::Is(Atom::Defined(shape)) = self.schema.logic[sup] else { return false };
        self.schema.logic[shape].cycle.is_some()
            && self.lemma((sub, sup), |prover| {
                // Copying a large cycle is costly, and most claims fail even if all of it is granted.
                [None, Some(sub)].into_iter().all(|hypothesis| {
                    let weakened = Weakening::body(prover.logic(), shape, hypothesis);
                    prover.prove(sub, weakened, LEMMA_BUDGET)
                })
            })
    }

    /// Whether the constraint can be the `A` of such a proof, or the negation of its `S`.
    pub(super) fn suits_coinduction(&self, constraint: ConstraintId) -> bool {
        match self.schema.logic[constraint] {
            Constraint::Is(Atom::Defined(name)) | Constraint::IsNot(Atom::Defined(name)) => {
                self.schema.logic[name].cycle.is_some()
            }
            Constraint::Is(Atom::Class(_)) => true,
            _ => false,
        }
    }

    pub(super) fn clash_by_coinduction(
        &mut self,
        first: ConstraintId,
        second: ConstraintId,
    ) -> bool {
        self.suits_coinduction(second)
            && [(first, second), (second, first)].into_iter().any(|(has, lacks)| {
                let shape = self.logic().not(lacks);
                matches!(self.schema.logic[has], Constraint::Is(_))
                    && self.holds_by_coinduction(has, shape)
            })
    }
}

/// Copies the other shapes on the cycle of `S`, with `S` weakened within them too.
struct Weakening<'a> {
    logic: &'a mut Logic,
    cycle: Option<DefinitionId>,
    grants_all: bool,
    copies: Vec<(DefinitionId, DefinitionId)>,
    done: FxHashMap<ConstraintId, ConstraintId>,
}

impl<'a> Weakening<'a> {
    /// Without a hypothesis, every shape on the cycle is weakened to ⊤.
    fn body(
        logic: &'a mut Logic,
        shape: DefinitionId,
        hypothesis: Option<ConstraintId>,
    ) -> ConstraintId {
        let reference = logic.defined(shape);
        let done =
            hypothesis.map(|it| (reference, logic.or([reference, it]))).into_iter().collect();
        let cycle = logic[shape].cycle;
        let grants_all = hypothesis.is_none();
        let mut weakening = Self { cycle, grants_all, logic, copies: Vec::new(), done };
        let body = weakening.weaken(weakening.logic[shape].body);
        let mut position = 0;
        while let Some(&(original, copy)) = weakening.copies.get(position) {
            weakening.logic[copy].body = weakening.weaken(weakening.logic[original].body);
            weakening.logic[copy].cycle = Some(weakening.copies[0].1);
            position += 1;
        }
        body
    }

    fn weaken(&mut self, constraint: ConstraintId) -> ConstraintId {
        if let Some(&known) = self.done.get(&constraint) {
            return known;
        }
        let weakened = match self.logic[constraint].clone() {
            Constraint::Is(Atom::Defined(name))
                if self.grants_all && self.logic[name].cycle == self.cycle =>
            {
                ConstraintId::TOP
            }
            Constraint::Is(Atom::Defined(name)) if self.logic[name].cycle == self.cycle => {
                let copy = self.logic.declare();
                self.copies.push((name, copy));
                // The original implies its copy, and saying so spares a proof of that.
                let copy = self.logic.defined(copy);
                self.logic.or([constraint, copy])
            }
            Constraint::IsNot(Atom::Defined(name)) => {
                let positive = self.logic.defined(name);
                let positive = self.weaken(positive);
                self.logic.not(positive)
            }
            Constraint::Is(_) | Constraint::IsNot(_) => constraint,
            Constraint::And(members) => {
                let members: Vec<_> =
                    members.into_iter().map(|member| self.weaken(member)).collect();
                self.logic.and(members)
            }
            Constraint::Or(members) => {
                let members: Vec<_> =
                    members.into_iter().map(|member| self.weaken(member)).collect();
                self.logic.or(members)
            }
            Constraint::AtLeast(count, path, of) => {
                let of = self.weaken(of);
                self.logic.at_least(count, path, of)
            }
            Constraint::AtMost(count, path, of) => {
                let of = self.weaken(of);
                self.logic.at_most(count, path, of)
            }
        };
        self.done.insert(constraint, weakened);
        weakened
    }
}
