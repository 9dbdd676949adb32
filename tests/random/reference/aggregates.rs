//! Groups and aggregates, by section 18.5.

use super::numbers::Number;
use super::values::{Rank, Value, string};
use super::{Evaluator, Solution, distinct, restricted};
use oxigraph::model::{Term, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction};

impl Evaluator {
    pub(super) fn groups(
        &self,
        solutions: Vec<Solution>,
        keys: &[Variable],
        aggregates: &[(Variable, AggregateExpression)],
    ) -> Vec<Solution> {
        let mut groups = distinct(solutions.iter().map(|it| restricted(it, keys)).collect());
        if keys.is_empty() {
            groups = vec![Solution::new()];
        }
        for group in &mut groups {
            let mut members = solutions.clone();
            members.retain(|it| restricted(it, keys) == *group);
            for (variable, aggregate) in aggregates {
                if let Some(term) = self.aggregate(aggregate, members.clone()) {
                    group.insert(variable.as_str().into(), term);
                }
            }
        }
        groups
    }

    fn aggregate(
        &self,
        aggregate: &AggregateExpression,
        mut members: Vec<Solution>,
    ) -> Option<Term> {
        match aggregate {
            AggregateExpression::CountSolutions { distinct: false } => Some(count(&members)),
            AggregateExpression::CountSolutions { distinct: true } => {
                for member in &mut members {
                    member.retain(|name, _| !name.starts_with("_:"));
                }
                Some(count(&distinct(members)))
            }
            AggregateExpression::FunctionCall { name, expr, distinct: is_distinct } => {
                let mut results: Vec<_> = members.iter().map(|it| self.term(expr, it)).collect();
                if matches!(name, AggregateFunction::Count | AggregateFunction::Sample) {
                    results.retain(Option::is_some);
                }
                let terms = results.into_iter().collect::<Option<Vec<_>>>()?;
                self.set_function(name, if *is_distinct { distinct(terms) } else { terms })
            }
        }
    }

    fn set_function(&self, name: &AggregateFunction, terms: Vec<Term>) -> Option<Term> {
        let differ = terms.iter().any(|it| *it != terms[0]);
        match name {
            AggregateFunction::Count => Some(count(&terms)),
            AggregateFunction::Min => terms.into_iter().min_by_key(Rank::with_spelling),
            AggregateFunction::Max => terms.into_iter().max_by_key(Rank::with_spelling),
            AggregateFunction::Sample => {
                self.doubt_if(differ);
                terms.into_iter().next()
            }
            AggregateFunction::GroupConcat { separator } => {
                let texts = terms.iter().map(|it| Some(Value::of(it).text()?.0));
                let texts = texts.collect::<Option<Vec<_>>>()?;
                self.doubt_if(differ);
                Some(string(&texts.join(separator.as_deref().unwrap_or(" "))))
            }
            AggregateFunction::Sum | AggregateFunction::Avg => {
                let mut sum = Number::integer(0);
                for term in &terms {
                    sum = sum.apply('+', &Value::of(term).number()?)?;
                }
                // Rounding depends on the order of the members.
                self.doubt_if(sum.exact().is_none() && terms.len() > 2 && differ);
                if *name == AggregateFunction::Avg && !terms.is_empty() {
                    sum = sum.apply('/', &Number::integer(terms.len()))?;
                }
                Some(sum.term())
            }
            AggregateFunction::Custom(name) => panic!("the reference lacks {name}"),
        }
    }
}

fn count<T>(items: &[T]) -> Term {
    Number::integer(items.len()).term()
}
