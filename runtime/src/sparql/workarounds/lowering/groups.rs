//! GROUP BY and the aggregates.

use super::{Call, Lowering, Solution};
use crate::sparql::algebra::variables_of;
use crate::sparql::is_hidden;
use crate::xsd::Aggregate;
use oxrdf::{Literal, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern};
use std::mem;

impl Lowering {
    /// A key may take the name of a variable. The engine would keep the old value where the new one
    /// is an error. This drops the old one, and gives the variable that has the new.
    pub(super) fn make_room(
        &mut self,
        pattern: &mut GraphPattern,
        name: &Variable,
        key: Expression,
    ) -> Variable {
        let value = self.bind(pattern, Call::Identity, key);
        let mut variables = variables_of(pattern);
        variables.retain(|other| other != name);
        *pattern = GraphPattern::Project { inner: mem::take(pattern).into(), variables };
        value
    }

    pub(super) fn group(
        &mut self,
        members: &mut GraphPattern,
        keys: &[Variable],
        aggregates: &mut [(Variable, AggregateExpression)],
    ) {
        *members = self.assignments(mem::take(members), true);
        // `COUNT(DISTINCT *)` would tell solutions apart by the insides of paths, and blank nodes.
        let counts_solutions = AggregateExpression::CountSolutions { distinct: true };
        if aggregates.iter().any(|(_, aggregate)| *aggregate == counts_solutions) {
            let mut visible = variables_of(members);
            visible.retain(|variable| !is_hidden(variable) || keys.contains(variable));
            *members =
                GraphPattern::Project { inner: mem::take(members).into(), variables: visible };
        }
        for (_, aggregate) in aggregates {
            let AggregateExpression::FunctionCall { name, expr, .. } = aggregate else { continue };
            self.expression(expr, &mut Solution::of(&[members]));
            let ours = match name {
                // COUNT passes over errors, where the engine would give up on the whole count.
                AggregateFunction::Count if !matches!(expr, Expression::Variable(_)) => {
                    let counted = mem::replace(expr, Literal::from(false).into());
                    *expr = self.bind(members, Call::Identity, counted).into();
                    continue;
                }
                AggregateFunction::Count
                | AggregateFunction::Sample
                | AggregateFunction::Custom(_) => continue,
                AggregateFunction::Sum => Aggregate::Sum,
                AggregateFunction::Avg => Aggregate::Average,
                AggregateFunction::Min => Aggregate::Min,
                AggregateFunction::Max => Aggregate::Max,
                AggregateFunction::GroupConcat { separator } => {
                    Aggregate::Concatenation(separator.take().unwrap_or_else(|| " ".into()))
                }
            };
            *name = AggregateFunction::Custom(self.name(Call::Aggregate(ours)));
        }
    }
}
