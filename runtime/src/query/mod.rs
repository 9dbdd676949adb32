//! SPARQL queries, parsed once and run with terms for their parameters.

pub mod algebra;
mod engine;
mod joins;
mod limits;
mod prepare;
mod reads;
#[cfg(feature = "endpoint")]
mod remote;
mod rows;
mod tokens;

pub use limits::excess;
pub use prepare::is_invented;
#[cfg(feature = "endpoint")]
pub(crate) use remote::Request;
pub use rows::Row;
pub(crate) use rows::Rows;

use crate::dataset::Dataset;
use crate::graph::Id;
use crate::{Error, List, Node, Result};
use oxrdf::Variable;
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;

/// A parsed SELECT or ASK query.
#[derive(Clone, Debug)]
pub struct Query {
    algebra: Result<spargebra::Query, String>,
    pub(crate) variables: Vec<Variable>,
    plan: Option<joins::Plan>,
    reads: Vec<reads::Pattern>,
    /// That of its text.
    length: usize,
    #[cfg(feature = "endpoint")]
    source: remote::Source,
}

impl Query {
    /// Rows will hold the values of `variables`. Each run gives values to `parameters`.
    pub fn new(text: &str, variables: &[&str], parameters: &[&str]) -> Self {
        let parse = || SparqlParser::new().parse_query(text).map_err(|error| error.to_string());
        let variables = variables.iter().copied().map(Variable::new_unchecked).collect();
        Self {
            #[cfg(feature = "endpoint")]
            source: remote::Source::new(text, parameters),
            length: text.len(),
            ..limits::with_stack(text.len(), || Self::from_algebra(parse(), variables, parameters))
        }
    }

    pub(crate) fn from_algebra(
        mut algebra: Result<spargebra::Query, String>,
        variables: Vec<Variable>,
        parameters: &[&str],
    ) -> Self {
        let mut reads = Vec::new();
        let plan = algebra.as_mut().ok().and_then(|query| {
            let is_ask = matches!(query, spargebra::Query::Ask { .. });
            prepare::prepare(algebra::pattern_of(query), parameters);
            reads = reads::patterns(algebra::pattern_of(query));
            joins::Plan::of(algebra::pattern_of(query), &variables, is_ask)
        });
        Self {
            algebra,
            variables,
            plan,
            reads,
            length: 0,
            #[cfg(feature = "endpoint")]
            source: remote::Source::default(),
        }
    }

    /// A triple that matches none of these has no bearing on the solutions.
    pub(crate) fn reads(&self) -> &[reads::Pattern] {
        &self.reads
    }

    /// Makes an item of each solution.
    pub fn select<'g, T>(
        &self,
        dataset: &'g Dataset<'g>,
        arguments: &[Node<'_>],
        item: impl Fn(Row<'_, 'g>) -> Result<T>,
    ) -> Result<List<T>> {
        let arguments: Vec<_> = arguments.iter().map(|node| node.id_in(dataset)).collect();
        let rows = self.solutions(dataset, &arguments)?;
        let mut items = Vec::with_capacity(rows.iter().len());
        for ids in rows.iter() {
            items.push(item(Row { dataset, ids })?);
        }
        Ok(items.into())
    }

    /// Whether there is a solution.
    pub fn ask(&self, dataset: &Dataset<'_>, arguments: &[Node<'_>]) -> Result<bool> {
        Ok(!self.select(dataset, arguments, |_| Ok(()))?.is_empty())
    }

    /// Without ORDER BY, rows follow the order in which the data first mentions their terms.
    pub(crate) fn solutions(&self, dataset: &Dataset<'_>, arguments: &[Id]) -> Result<Rows> {
        if let Some(rows) = dataset.graph.solve(self, arguments)? {
            return Ok(rows);
        }
        if let Some(plan) = &self.plan {
            return plan.solve(&*dataset.graph, arguments);
        }
        let invalid = |reason: &String| Error::input("cannot parse a query", reason.clone());
        let algebra = self.algebra.as_ref().map_err(invalid)?;
        let mut rows = limits::with_stack(self.length, || {
            engine::solve(dataset, algebra, &self.variables, arguments)
        })?;
        if !matches!(algebra, spargebra::Query::Select { pattern, .. } if is_ordered(pattern)) {
            rows.sort();
        }
        Ok(rows)
    }
}

fn is_ordered(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::OrderBy { .. } => true,
        GraphPattern::Project { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner }
        | GraphPattern::Slice { inner, .. } => is_ordered(inner),
        _ => false,
    }
}
