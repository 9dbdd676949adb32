//! Conjunctive queries as nested loops over the indexes. They are the usual kind, and the general
//! engine spends most of its time on them in planning and in converting terms.

use super::Rows;
use super::prepare::placeholder_position;
use crate::Result;
use crate::graph::{Graph, Id};
use indexmap::IndexSet;
use oxrdf::{Term, Variable};
use rustc_hash::FxHashSet;
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::TermPattern;

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// The variables and constants. A run keeps a value for each.
    slots: IndexSet<TermPattern>,
    steps: Vec<Step>,
    columns: Vec<Option<usize>>,
    is_distinct: bool,
    /// An ASK needs no second solution.
    stops_at_first: bool,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    /// Those of the subject, the predicate and the object.
    slots: [usize; 3],
    repetition: Option<Repetition>,
}

/// `p+` or `p*`.
#[derive(Clone, Copy, Debug)]
struct Repetition {
    includes_start: bool,
}

/// Each step is a level of recursion.
const MAX_STEPS: usize = 64;

impl Plan {
    /// `None` unless the query is triple patterns and closures of single predicates.
    pub fn of(mut pattern: &GraphPattern, variables: &[Variable], is_ask: bool) -> Option<Self> {
        let mut plan = Self { stops_at_first: is_ask, ..Self::default() };
        if let GraphPattern::Distinct { inner } = pattern {
            (plan.is_distinct, pattern) = (true, inner);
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

    pub fn solve(&self, graph: &dyn Graph, arguments: &[Id]) -> Result<Rows> {
        let value = |slot: &TermPattern| match slot {
            TermPattern::NamedNode(iri) => {
                let argument =
                    placeholder_position(iri).and_then(|position| arguments.get(position).copied());
                Some(argument.unwrap_or_else(|| graph.intern(iri.as_ref().into())))
            }
            other => Term::try_from(other.clone()).ok().map(|term| graph.intern(term.as_ref())),
        };
        let mut run = Run {
            plan: self,
            graph,
            values: self.slots.iter().map(value).collect(),
            rows: Rows::new(self.columns.len()),
        };
        run.extend(&self.steps)?;
        run.rows.sort();
        if self.is_distinct {
            run.rows.remove_repeats();
        }
        Ok(run.rows)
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
                let repetition = Repetition { includes_start: matches!(path, Path::ZeroOrMore(_)) };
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
        let (mut known, mut left) = (constants.clone(), std::mem::take(&mut self.steps));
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

struct Run<'a> {
    plan: &'a Plan,
    graph: &'a dyn Graph,
    values: Vec<Option<Id>>,
    rows: Rows,
}

impl Run<'_> {
    /// Adds every solution that agrees with `values`.
    fn extend(&mut self, steps: &[Step]) -> Result<()> {
        let Some((step, rest)) = steps.split_first() else {
            self.rows.push(self.plan.columns.iter().map(|&slot| self.values[slot?]));
            return Ok(());
        };
        let (graph, pattern) = (self.graph, step.slots.map(|slot| self.values[slot]));
        let (ends, slot) = match (pattern, step.repetition) {
            ([Some(s), Some(p), _], None) => (graph.objects(s, p)?, step.slots[2]),
            ([None, Some(p), Some(o)], None) => (graph.subjects(p, o)?, step.slots[0]),
            ([Some(s), Some(p), _], Some(repetition)) => {
                (self.closure(s, repetition, |at| graph.objects(at, p))?.into(), step.slots[2])
            }
            ([None, Some(p), Some(o)], Some(repetition)) => {
                (self.closure(o, repetition, |at| graph.subjects(p, at))?.into(), step.slots[0])
            }
            _ => return self.scan(step.slots, pattern, rest),
        };
        if let Some(known) = self.values[slot] {
            return if ends.binary_search(&known).is_ok() { self.extend(rest) } else { Ok(()) };
        }
        for &end in ends.iter() {
            self.values[slot] = Some(end);
            self.extend(rest)?;
            if self.is_done() {
                break;
            }
        }
        self.values[slot] = None;
        Ok(())
    }

    fn scan(&mut self, slots: [usize; 3], pattern: [Option<Id>; 3], rest: &[Step]) -> Result<()> {
        for triple in self.graph.triples(pattern) {
            // One variable may stand in two places.
            if slots
                .iter()
                .zip(triple?)
                .all(|(&slot, id)| *self.values[slot].get_or_insert(id) == id)
            {
                self.extend(rest)?;
            }
            slots.iter().zip(pattern).for_each(|(&slot, before)| self.values[slot] = before);
            if self.is_done() {
                break;
            }
        }
        Ok(())
    }

    fn closure<I: AsRef<[Id]>>(
        &self,
        start: Id,
        repetition: Repetition,
        next: impl Fn(Id) -> Result<I>,
    ) -> Result<Vec<Id>> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(node) = pending.pop() {
            pending.extend(next(node)?.as_ref().iter().filter(|&&it| reached.insert(it)));
        }
        // As in the general engine, the empty path relates only the nodes of the graph.
        if repetition.includes_start && self.graph.mentions(start)? {
            reached.insert(start);
        }
        Ok(crate::graph::into_set(reached.into_iter().collect()))
    }

    fn is_done(&self) -> bool {
        self.plan.stops_at_first && self.rows.iter().len() > 0
    }
}
