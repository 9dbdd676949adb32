//! A graph in which the terms and paths of a schema can be looked up.

mod paths;

use crate::graph::{AnyGraph, Id, Ids, Indexes, numbered};
use crate::schema::{Path, PathId, SHAPES_GRAPH, Schema, TermId};
use crate::{Data, Result};

/// A graph bound to the schema that it is read under. It need not conform.
pub struct BoundGraph<'a> {
    pub(crate) graph: AnyGraph<'a>,
    pub(crate) schema: &'a Schema,
    /// The graph's number for each of the schema's terms.
    ids: Vec<Id>,
    /// Each path of the schema, resolved for this graph.
    steps: Vec<Step>,
    /// The name and triples of the shapes graph, if a SPARQL constraint reads it.
    pub(crate) shapes_graph: Option<(Id, Indexes)>,
}

#[derive(Clone, Copy)]
enum Step {
    Forward(Id),
    Backward(Id),
    Longer,
}

impl<'a> BoundGraph<'a> {
    pub(crate) fn new(schema: &'a Schema, data: Data<'a>) -> Self {
        let (graph, ids) = data.under(schema);
        Self::over(schema, graph, ids)
    }

    /// The same triples, those of the first schema's ontology too, read under another schema.
    #[cfg(feature = "cli")]
    pub(crate) fn under(self, schema: &'a Schema) -> Self {
        if std::ptr::eq(schema, self.schema) {
            return self;
        }
        let ids = schema.logic.terms().map(|term| self.graph.intern(term.as_ref())).collect();
        Self::over(schema, self.graph, ids)
    }

    /// `ids` are the graph's numbers for the schema's terms.
    pub(crate) fn over(schema: &'a Schema, graph: AnyGraph<'a>, ids: Vec<Id>) -> Self {
        let shapes_graph = (!schema.shapes_graph.is_empty()).then(|| {
            (graph.intern(SHAPES_GRAPH.into()), Indexes::new(&numbered(&schema.shapes_graph, &ids)))
        });
        let predicate = |path: &Path| {
            if let Path::Predicate(term) = path { Some(ids[term.0 as usize]) } else { None }
        };
        let step = |path: &Path| match path {
            Path::Inverse(inner) => {
                predicate(&schema.logic[*inner]).map_or(Step::Longer, Step::Backward)
            }
            _ => predicate(path).map_or(Step::Longer, Step::Forward),
        };
        let steps = schema.logic.paths().map(step).collect();
        Self { graph, schema, ids, steps, shapes_graph }
    }

    #[inline]
    pub(crate) fn id(&self, term: TermId) -> Id {
        self.ids[term.0 as usize]
    }

    /// The values of a path at a node.
    #[inline]
    pub(crate) fn values(&self, node: Id, path: PathId) -> Result<Ids<'_>> {
        self.indexed_values(node, path)
            .map_or_else(|| self.follow(node, path, false), |values| Ok(values.into()))
    }

    /// The values of a path, where an index holds them as they are.
    #[inline]
    pub(crate) fn indexed_values(&self, node: Id, path: PathId) -> Option<&[Id]> {
        let AnyGraph::Snapshot(snapshot) = &self.graph else { return None };
        match self.steps[path.0 as usize] {
            Step::Forward(predicate) => Some(snapshot.indexes.objects(node, predicate)),
            Step::Backward(predicate) => Some(snapshot.indexes.subjects(predicate, node)),
            Step::Longer => None,
        }
    }

    /// Whether a path has at least so many values at a node. A store is not asked for them all.
    #[inline]
    pub(crate) fn has_values(&self, node: Id, path: PathId, count: u64) -> Result<bool> {
        let pattern = match (&self.graph, self.steps[path.0 as usize]) {
            (AnyGraph::Other(_), Step::Forward(predicate)) => [Some(node), Some(predicate), None],
            (AnyGraph::Other(_), Step::Backward(predicate)) => [None, Some(predicate), Some(node)],
            _ => return Ok(self.values(node, path)?.len() as u64 >= count),
        };
        self.graph.has_at_least(count.try_into().unwrap_or(usize::MAX), pattern)
    }

    pub(crate) fn follow(&self, node: Id, path: PathId, reversed: bool) -> Result<Ids<'_>> {
        match self.schema.logic[path] {
            Path::Predicate(predicate) if reversed => self.graph.subjects(self.id(predicate), node),
            Path::Predicate(predicate) => self.graph.objects(node, self.id(predicate)),
            Path::Inverse(inner) => self.follow(node, inner, !reversed),
            _ => Ok(self.image(&[node], path, reversed)?.into()),
        }
    }
}
