//! The solutions of a query on a graph.

mod calls;
mod engine;
mod joins;

use crate::bound::BoundGraph;
use crate::graph::{Id, Rows};
use crate::sparql::{Query, with_stack};
use crate::{Error, Result};

/// Without ORDER BY, rows follow the order in which the data first mentions their terms.
pub(crate) fn solutions(query: &Query, bound: &BoundGraph<'_>, arguments: &[Id]) -> Result<Rows> {
    if let Some(rows) = bound.graph.solve(query, arguments)? {
        return Ok(rows);
    }
    if let Some(plan) = &query.plan {
        return joins::solve(plan, &*bound.graph, arguments);
    }
    let invalid = |reason: &String| Error::input("cannot parse a query", reason.clone());
    let mut rows = with_stack(query.length, || {
        engine::solve(query, query.lowered().map_err(invalid)?, bound, arguments)
    })?;
    if !query.is_ordered() {
        rows.sort();
    }
    Ok(rows)
}
