use crate::graph::{AnyGraph, Data, Id, Ids, Indexes, numbered};
use crate::schema::{ConstraintId, Path, PathId, SHAPES_GRAPH, Schema, TermId};
use crate::validate::{self, Conformance, Memo};
use crate::{Error, List, Node, Report, Result};
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};

use std::sync::{Mutex, PoisonError};

/// A graph together with the schema that it is read under.
pub struct Dataset<'a> {
    pub(crate) graph: AnyGraph<'a>,
    pub(crate) schema: &'a Schema,
    /// The graph's number for each of the schema's terms.
    ids: Vec<Id>,
    /// Each path of the schema, resolved for this graph.
    steps: Vec<Step>,
    /// The name and triples of the shapes graph, if a SPARQL constraint reads it.
    pub(crate) shapes_graph: Option<(Id, Indexes)>,
    /// The values of each of `main`'s parameters.
    pub(crate) arguments: Vec<Vec<Id>>,
    /// Whether the graph is known to conform.
    pub(crate) is_validated: bool,
    /// What shape tests have learnt so far.
    memo: Mutex<Memo>,
}

#[derive(Clone, Copy)]
enum Step {
    Forward(Id),
    Backward(Id),
    Longer,
}

impl<'a> Dataset<'a> {
    /// The gate: refuses data that has any result but a warning or a note, and returns those.
    pub fn admit(schema: &'a Schema, data: Data<'a>) -> Result<(Self, Report)> {
        let dataset = Self::known_valid(schema, data);
        let report = validate::report(&dataset)?;
        if report.admits() { Ok((dataset, report)) } else { Err(Error::refused(report)) }
    }

    /// Skips the gate.
    pub fn assume_valid(schema: &'a Schema, data: Data<'a>) -> Self {
        let (graph, ids) = data.under(schema);
        Self::over(schema, graph, ids)
    }

    /// For data that has passed the gate before.
    pub(crate) fn known_valid(schema: &'a Schema, data: Data<'a>) -> Self {
        Self { is_validated: true, ..Self::assume_valid(schema, data) }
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
        Self {
            graph,
            schema,
            ids,
            steps,
            shapes_graph,
            arguments: Vec::new(),
            is_validated: false,
            memo: Mutex::default(),
        }
    }

    /// A node that the program names.
    pub fn constant(&self, term: TermId) -> Node<'_> {
        Node::new(self, self.id(term))
    }

    /// The values that the command line gave to a parameter.
    pub fn argument(&self, position: usize) -> List<Node<'_>> {
        self.arguments[position].iter().map(|&id| Node::new(self, id)).collect()
    }

    /// A primitive as a node.
    pub fn literal(&self, lexical: &str, datatype: &str) -> Node<'_> {
        let literal = LiteralRef::new_typed_literal(lexical, NamedNodeRef::new_unchecked(datatype));
        Node::new(self, self.graph.intern(literal.into()))
    }

    /// Whether a term satisfies a constraint of the schema's logic.
    pub fn holds(&self, term: TermRef<'_>, constraint: ConstraintId) -> Result<bool> {
        self.judge(|judge| judge.holds(self.graph.intern(term), constraint))
    }

    /// Tests nodes, remembering the answers for later tests.
    pub(crate) fn judge<T>(&self, test: impl FnOnce(&mut Conformance<'_>) -> T) -> T {
        let mut memo = self.memo.lock().unwrap_or_else(PoisonError::into_inner);
        test(&mut Conformance::new(self, &mut memo))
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

    /// The same, where an index holds them as they are.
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
