//! Runs the plan of a conjunctive query.

use crate::Result;
use crate::graph::{Graph, Id, Pattern, Rows};
use crate::sparql::placeholder_position;
use crate::sparql::plan::{Plan, Repetition, Step};
use oxrdf::Term;
use rustc_hash::FxHashSet;
use spargebra::term::TermPattern;

pub(super) fn solve(plan: &Plan, graph: &dyn Graph, arguments: &[Id]) -> Result<Rows> {
    let value = |slot: &TermPattern| match slot {
        TermPattern::NamedNode(iri) => {
            let argument =
                placeholder_position(iri).and_then(|position| arguments.get(position).copied());
            Some(argument.unwrap_or_else(|| graph.intern(iri.as_ref().into())))
        }
        other => Term::try_from(other.clone()).ok().map(|term| graph.intern(term.as_ref())),
    };
    let mut run = Run {
        plan,
        graph,
        values: plan.slots.iter().map(value).collect(),
        rows: Rows::new(plan.columns.len()),
    };
    run.extend(&plan.steps)?;
    run.rows.sort();
    if plan.is_distinct {
        run.rows.remove_repeats();
    }
    Ok(run.rows)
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

    fn scan(&mut self, slots: [usize; 3], pattern: Pattern, rest: &[Step]) -> Result<()> {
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
        // Between two variables, the empty path relates only the nodes of the graph.
        if repetition.includes_start && (repetition.has_constant || self.graph.mentions(start)?) {
            reached.insert(start);
        }
        Ok(crate::graph::into_set(reached.into_iter().collect()))
    }

    fn is_done(&self) -> bool {
        self.plan.stops_at_first && self.rows.iter().len() > 0
    }
}
