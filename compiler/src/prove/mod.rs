//! Decides whether one constraint implies another in every graph that the runtime admits.
//!
//! A tableau tries to build a node that has the first constraint and lacks the second. The answer is
//! yes only if every attempt ends in a contradiction. So each rule must be sound, while a rule that
//! is missing, skipped or cut short can only lose a proof.

mod axioms;
mod branching;
mod coinduction;
mod consequences;
mod reasons;
mod rules;
mod state;
mod tableau;
mod values;

use axioms::Axioms;
use lshc_runtime::internal::{ConstraintId, Logic, Schema, ShapeId};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tableau::{Outcome, Tableau};

/// The steps allowed for one question, and for each lemma on the way.
const BUDGET: usize = 200_000;
const LEMMA_BUDGET: usize = 10_000;
const MAX_LEMMA_NESTING: usize = 4;

pub struct Prover {
    /// The constraints in questions are numbered in this schema's logic.
    pub schema: Schema,
    axioms: Axioms,
    consequences: FxHashMap<ConstraintId, Rc<[ConstraintId]>>,
    combinations: FxHashMap<(ConstraintId, ConstraintId), ConstraintId>,
    answers: FxHashMap<(ConstraintId, ConstraintId), bool>,
    lemmas: FxHashMap<(ConstraintId, ConstraintId), bool>,
    lemma_nesting: usize,
    /// Steps taken so far, over all questions.
    steps: usize,
}

impl Prover {
    /// The schema must be stratified.
    pub fn new(mut schema: Schema) -> Self {
        Self {
            axioms: Axioms::of_targets(&mut schema),
            schema,
            consequences: FxHashMap::default(),
            combinations: FxHashMap::default(),
            answers: FxHashMap::default(),
            lemmas: FxHashMap::default(),
            lemma_nesting: 0,
            steps: 0,
        }
    }

    pub fn logic(&mut self) -> &mut Logic {
        &mut self.schema.logic
    }

    /// Adds the fact that every node with `premise` has `conclusion`. Facts come before questions.
    pub fn assume(&mut self, premise: ConstraintId, conclusion: ConstraintId) {
        self.axioms.absorb(&mut self.schema.logic, premise, conclusion);
    }

    /// Whether it is proven that every node with `sub` has `sup`.
    pub fn entails(&mut self, sub: ConstraintId, sup: ConstraintId) -> bool {
        if sub == sup || sup == ConstraintId::TOP {
            return true;
        }
        if let Some(&answer) = self.answers.get(&(sub, sup)) {
            return answer;
        }
        let answer = self.prove(sub, sup, BUDGET);
        self.answers.insert((sub, sup), answer);
        answer
    }

    /// The named node shapes that a constraint is found to imply.
    pub fn known_shapes(&mut self, constraint: ConstraintId) -> Vec<ShapeId> {
        let mut tableau = Tableau::new(self, LEMMA_BUDGET, false);
        tableau.run(constraint);
        let candidates = tableau.state.root_label();
        let mut shapes: Vec<_> = (0..self.schema.shapes.len()).map(ShapeId).collect();
        shapes.retain(|&id| {
            let shape = &self.schema[id];
            let is_named = shape.path.is_none() && self.schema.shape_name(shape).is_some();
            let [whole, required] =
                [shape.whole, shape.required].map(|name| self.logic().defined(name));
            is_named
                && (candidates.contains(&whole) || candidates.contains(&required))
                && self.entails(constraint, required)
        });
        shapes
    }

    fn prove(&mut self, sub: ConstraintId, sup: ConstraintId, budget: usize) -> bool {
        let lacking = self.logic().not(sup);
        let goal = self.logic().and([sub, lacking]);
        let mut plain = Tableau::new(self, budget, false);
        if plain.run(goal) == Outcome::Refuted {
            return true;
        }
        // Coinduction is costly, so it waits until a recursive shape has stood in the way.
        plain.met_recursion
            && (self.holds_by_coinduction(sub, sup)
                || Tableau::new(self, budget, true).run(goal) == Outcome::Refuted)
    }

    /// Proves something in the course of another proof. Meanwhile it counts as unproven.
    fn lemma(
        &mut self,
        claim: (ConstraintId, ConstraintId),
        prove: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        if let Some(&answer) = self.lemmas.get(&claim) {
            return answer;
        }
        if self.lemma_nesting == MAX_LEMMA_NESTING {
            return false;
        }
        self.lemmas.insert(claim, false);
        self.lemma_nesting += 1;
        let answer = prove(self);
        self.lemma_nesting -= 1;
        self.lemmas.insert(claim, answer);
        answer
    }
}
