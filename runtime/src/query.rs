use crate::dataset::Dataset;
use crate::graph::{self, Graph, Id};
use crate::{Error, ErrorKind, List, Node, Result};
use oxrdf::Variable;
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;

/// A parsed SELECT or ASK query.
pub struct Query {
    algebra: Result<spargebra::Query, String>,
    variables: Vec<Variable>,
}

/// One solution.
#[derive(Clone, Copy)]
pub struct Row<'r, 'g> {
    dataset: &'g Dataset<'g>,
    ids: &'r [Option<Id>],
}

impl<'g> Row<'_, 'g> {
    /// The value of a variable that may be unbound.
    #[inline]
    pub fn optional(self, position: usize) -> Option<Node<'g>> {
        Some(Node::new(self.dataset, self.ids[position]?))
    }

    /// The value of a variable that the checker proved bound.
    #[inline]
    pub fn node(self, position: usize) -> Result<Node<'g>> {
        let unbound =
            || Error::new(ErrorKind::DoesNotConform, "a query left an answer variable unbound");
        self.optional(position).ok_or_else(unbound)
    }
}

impl Query {
    /// Rows will hold the values of `variables`, in that order.
    pub fn new(text: &str, variables: &[&str]) -> Self {
        Self {
            algebra: SparqlParser::new().parse_query(text).map_err(|error| error.to_string()),
            variables: variables.iter().copied().map(Variable::new_unchecked).collect(),
        }
    }

    /// Makes an item of each solution.
    pub fn select<'g, T>(
        &self,
        dataset: &'g Dataset<'g>,
        item: impl Fn(Row<'_, 'g>) -> Result<T>,
    ) -> Result<List<T>> {
        self.solutions(&*dataset.graph)?.iter().map(|ids| item(Row { dataset, ids })).collect()
    }

    /// Whether there is a solution.
    pub fn ask(&self, dataset: &Dataset<'_>) -> Result<bool> {
        Ok(!self.solutions(&*dataset.graph)?.is_empty())
    }

    /// Without ORDER BY, rows follow the order in which the data first mentions their terms.
    pub(crate) fn solutions(&self, graph: &dyn Graph) -> Result<Vec<Vec<Option<Id>>>> {
        let invalid = |reason: &String| Error::input("cannot parse a query", reason.clone());
        let algebra = self.algebra.as_ref().map_err(invalid)?;
        let mut rows = graph::select(graph, algebra, &self.variables)?;
        if !matches!(algebra, spargebra::Query::Select { pattern, .. } if is_ordered(pattern)) {
            rows.sort_unstable();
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
