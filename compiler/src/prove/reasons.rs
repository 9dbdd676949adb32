use lshc_runtime::internal::ConstraintId;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Why a fact holds.
#[derive(Clone, Default)]
pub(super) struct Reasons {
    /// The choices that it depends on, by their depth in the search. A contradiction sends the
    /// search straight back to the last of them, past any that played no part.
    choices: Option<Rc<[usize]>>,
    /// It is kept only while the grounds of proofs are being collected.
    derivation: Option<Rc<Derivation>>,
}

/// The part that a constraint played in a derivation.
#[derive(Clone, Copy)]
pub(super) enum Use {
    /// A node had it.
    Held(ConstraintId),
    /// It met its negation, so the search did not look into either.
    Opposed(ConstraintId),
}

enum Derivation {
    Step(Use, Option<Rc<Derivation>>),
    Both([Rc<Derivation>; 2]),
}

impl Reasons {
    pub fn of(choice: usize) -> Self {
        Self { choices: Some([choice].into()), derivation: None }
    }

    pub fn all_below(depth: usize) -> Self {
        Self { choices: (depth > 0).then(|| (0..depth).collect()), derivation: None }
    }

    pub fn and(&self, other: &Self) -> Self {
        let choices = match (&self.choices, &other.choices) {
            (Some(left), Some(right)) if left != right => {
                let mut union = [&left[..], &right[..]].concat();
                union.sort();
                union.dedup();
                Some(union.into())
            }
            (left, right) => left.as_ref().or(right.as_ref()).cloned(),
        };
        let derivation = match (&self.derivation, &other.derivation) {
            (Some(left), Some(right)) => {
                Some(Derivation::Both([Rc::clone(left), Rc::clone(right)]).into())
            }
            (left, right) => left.as_ref().or(right.as_ref()).cloned(),
        };
        Self { choices, derivation }
    }

    /// The latest choice, and the other reasons.
    pub fn split_last(&self) -> Option<(usize, Self)> {
        let (&last, rest) = self.choices.as_deref()?.split_last()?;
        let choices = (!rest.is_empty()).then(|| rest.into());
        Some((last, Self { choices, derivation: self.derivation.clone() }))
    }

    pub fn with(self, step: Use) -> Self {
        Self { derivation: Some(Derivation::Step(step, self.derivation).into()), ..self }
    }

    /// Every step of the derivation.
    pub fn uses(&self) -> Vec<Use> {
        let mut uses = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(&self.derivation);
        while let Some(derivation) = pending.pop() {
            if !seen.insert(Rc::as_ptr(derivation)) {
                continue;
            }
            match &**derivation {
                Derivation::Step(step, earlier) => {
                    uses.push(*step);
                    pending.extend(earlier);
                }
                Derivation::Both(both) => pending.extend(both),
            }
        }
        uses
    }
}
