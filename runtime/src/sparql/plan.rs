//! Plans conjunctive queries as nested loops over the indexes. They are the usual kind, and the general
//! engine spends most of its time on them in planning and in converting terms.

use indexmap::IndexSet;
use oxrdf::Variable;
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::TermPattern;

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// The variables and constants. A run keeps a value for each.
    pub slots: IndexSet<TermPattern>,
    pub steps: Vec<Step>,
    pub columns: Vec<Option<usize>>,
    pub is_distinct: bool,
    /// An ASK needs no second solution.
    pub stops_at_first: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Those of the subject, the predicate and the object.
    pub slots: [usize; 3],
    pub repetition: Option<Repetition>,
}

/// `p+` or `p*`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repetition {
    pub includes_start: bool,
    /// Whether an end is a constant, which reaches itself even if no triple mentions it.
    pub has_constant: bool,
}

/// Each step is a level of recursion.
const MAX_STEPS: usize = 64;

impl Plan {
    /// `None` unless the query is triple patterns and closures of single predicates.
    pub fn of(mut pattern: &GraphPattern, variables: &[Variable], is_ask: bool) -> Option<Self> {
        let mut plan = Self { stops_at_first: is_ask, ..Self::default() };
        if let GraphPattern::Distinct { inner } = pattern {
            plan.is_distinct = true;
            pattern = inner;
        }
        let GraphPattern::Project { inner, variables: projected } = pattern else { return None };
        plan.add(inner)?;
        // DISTINCT compares all that is projected.
        let is_whole = !plan.is_distinct || projected.iter().all(|it| variables.contains(it));
        let column = |it: &Variable| {
            plan.slots
                .get_index_of(&TermPattern::from(it.clone()))
                .filter(|_| projected.contains(it))
        };
        plan.columns = variables.iter().map(column).collect();
        (is_whole && plan.steps.len() <= MAX_STEPS).then(|| plan.ordered())?
    }

    fn add(&mut self, pattern: &GraphPattern) -> Option<()> {
        match pattern {
            GraphPattern::Bgp { patterns } => patterns.iter().for_each(|it| {
                self.push([&it.subject, &it.predicate.clone().into(), &it.object], None)
            }),
            GraphPattern::Join { left, right } => {
                [left, right].into_iter().try_for_each(|side| self.add(side))?
            }
            GraphPattern::Path {
                subject,
                path: path @ (Path::OneOrMore(step) | Path::ZeroOrMore(step)),
                object,
            } => {
                let Path::NamedNode(predicate) = &**step else { return None };
                let repetition = Repetition {
                    includes_start: matches!(path, Path::ZeroOrMore(_)),
                    has_constant: [subject, object]
                        .iter()
                        .any(|end| !matches!(end, TermPattern::Variable(_))),
                };
                self.push([subject, &predicate.clone().into(), object], Some(repetition));
            }
            _ => return None,
        }
        Some(())
    }

    fn push(&mut self, terms: [&TermPattern; 3], repetition: Option<Repetition>) {
        let slots = terms.map(|term| self.slots.insert_full(term.clone()).0);
        self.steps.push(Step { slots, repetition });
    }

    /// Takes next the step of which most is known, and among those one that continues the others.
    fn ordered(mut self) -> Option<Self> {
        let constants: Vec<_> =
            self.slots.iter().map(|slot| !matches!(slot, TermPattern::Variable(_))).collect();
        let mut known = constants.clone();
        let mut left = std::mem::take(&mut self.steps);
        while !left.is_empty() {
            let rank = |Step { slots: [s, p, o], .. }: Step| {
                let continues = [s, o].iter().any(|&slot| known[slot] && !constants[slot]);
                // A class has many members, so it makes a poor start.
                let is_typing = self.slots[p] == oxrdf::vocab::rdf::TYPE.into_owned().into();
                (
                    known[s] && known[o],
                    continues,
                    known[s],
                    known[o] && !is_typing,
                    known[o],
                    known[p],
                )
            };
            let can_start = |&at: &usize| {
                left[at].repetition.is_none()
                    || known[left[at].slots[0]]
                    || known[left[at].slots[2]]
            };
            let step = left
                .remove((0..left.len()).filter(can_start).rev().max_by_key(|&at| rank(left[at]))?);
            step.slots.iter().for_each(|&slot| known[slot] = true);
            self.steps.push(step);
        }
        Some(self)
    }
}
