//! Finds the shapes in a graph, with their targets and severities.

use super::graph::{LocatedGraph, Statement};
use super::parameters::{self, IllFormed, Read};
use super::sparql::Component;
use super::{Graphs, Shapes, meaning};
use crate::diagnostic::{Code, Diagnostic, Sources};
use lshc_runtime::internal::{ConstraintId, Logic, Prefixes, Shape, ShapeId, Target, sh};
use oxigraph::model::Term;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MAX_NESTING: usize = 200;

pub(super) struct Reader<'a> {
    pub graph: &'a LocatedGraph,
    pub file_prefixes: &'a Prefixes,
    pub components: Rc<[Component<'a>]>,
    pub reads_shapes_graph: bool,
    sources: &'a Sources,
    shapes: &'a mut Shapes,
    diagnostics: &'a mut Vec<Diagnostic>,
    ids: FxHashMap<&'a Term, ShapeId>,
    /// What a reference to each shape means.
    references: Vec<ConstraintId>,
    unread: Vec<(&'a Term, ShapeId)>,
    nesting: usize,
}

pub(super) fn read(
    graphs: &Graphs,
    sources: &Sources,
    shapes: &mut Shapes,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (graph, (ids, references, unread, components)) = (&graphs.shapes, Default::default());
    let mut reader = Reader {
        graph,
        file_prefixes: &graphs.prefixes,
        components,
        reads_shapes_graph: false,
        sources,
        shapes,
        diagnostics,
        ids,
        references,
        unread,
        nesting: 0,
    };
    reader.components = reader.find_components().into();
    for subject in graph.subjects() {
        if let Some(evidence) = reader.evidence_of_shape(subject) {
            reader.attempt(|reader| reader.shape(subject, evidence));
        }
        while let Some((term, id)) = reader.unread.pop() {
            reader.define(term, id);
        }
    }
    if reader.reads_shapes_graph {
        let triples = graph.subjects().flat_map(|subject| {
            graph
                .about(subject)
                .iter()
                .map(move |it| [subject.clone(), it.predicate.clone().into(), it.object.clone()])
        });
        shapes.schema.shapes_graph =
            triples.map(|triple| triple.map(|term| shapes.schema.logic.term(term))).collect();
    }
}

impl<'a> Reader<'a> {
    pub fn logic(&mut self) -> &mut Logic {
        &mut self.shapes.schema.logic
    }

    /// The shape that `mention` refers to. A named one is read later, so that chains of references
    /// do not nest.
    pub fn shape(&mut self, term: &'a Term, mention: &'a Statement) -> Read<'a, ShapeId> {
        if let Some(&id) = self.ids.get(term) {
            return Ok(id);
        }
        if term.is_literal() {
            return Err(IllFormed::new(mention, "a shape: an IRI or a blank node"));
        }
        if self.nesting == MAX_NESTING {
            return Err(IllFormed::new(
                mention,
                format!("shapes nested at most {MAX_NESTING} deep"),
            ));
        }
        let id = ShapeId(self.references.len());
        let whole = self.logic().declare();
        let reference = self.logic().defined(whole);
        self.references.push(reference);
        self.ids.insert(term, id);
        self.shapes
            .spans
            .push(self.graph.about(term).first().unwrap_or(mention).span(self.sources));
        self.shapes.schema.shapes.push(Shape::new(term.clone(), whole));
        if term.is_named_node() {
            self.unread.push((term, id));
        } else {
            self.nesting += 1;
            // Inlining lets two negations on either side of a blank node cancel out.
            self.references[id.0] = self.define(term, id);
            self.nesting -= 1;
        }
        Ok(id)
    }

    pub fn reference(&mut self, term: &'a Term, mention: &'a Statement) -> Read<'a, ConstraintId> {
        self.shape(term, mention).map(|id| self.references[id.0])
    }

    pub fn warn(&mut self, statement: &Statement, title: &str, help: &str) {
        self.diagnostics.push(
            Diagnostic::new(Code::IgnoredInShapes, statement.span(self.sources), title).help(help),
        );
    }

    /// Reports a failure to read, and goes on.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<'a, T>) -> Option<T> {
        let IllFormed { statement, expected } = match read(self) {
            Ok(value) => return Some(value),
            Err(problem) => problem,
        };
        let prefixes = &self.shapes.schema.prefixes;
        let predicate = prefixes.term(&statement.predicate);
        let found = match &statement.object {
            Term::BlankNode(_) => "this value".into(),
            Term::Literal(long) if long.value().len() > 60 => "this value".into(),
            object => format!("`{}`", prefixes.term(object)),
        };
        let title = format!("`{predicate}` cannot have {found}");
        let error = Diagnostic::new(Code::IllFormedShape, statement.span(self.sources), title);
        self.diagnostics.push(error.help(format!("`{predicate}` takes {expected}")));
        None
    }

    /// A statement that makes `subject` a shape worth reading for its own sake.
    fn evidence_of_shape(&self, subject: &Term) -> Option<&'a Statement> {
        let statements = self.graph.about(subject);
        let has = |wanted: fn(&str) -> bool| {
            statements.iter().filter_map(Statement::parameter).any(wanted)
        };
        let is_shape = has(|name| name.starts_with("target"))
            || subject.is_named_node()
                && (self.is_typed_as_shape(subject) || has(parameters::is_constraining));
        statements.first().filter(|_| is_shape)
    }

    fn is_typed_as_shape(&self, term: &Term) -> bool {
        self.graph.is_instance(term, &[sh("NodeShape").as_ref(), sh("PropertyShape").as_ref()])
    }

    /// Reads a shape's properties, and gives its meaning.
    fn define(&mut self, term: &'a Term, id: ShapeId) -> ConstraintId {
        let mut shape = self.shapes.schema[id].clone();
        if let Some(Some(())) = self.attempt(|reader| reader.header(term, &mut shape)) {
            shape.targets = self.targets(term);
            shape.rules = self.rules(term, shape.path);
            shape.rules.extend(self.sparql_rules(term, shape.path));
        }
        let logic = &mut self.shapes.schema.logic;
        let meanings = shape
            .rules
            .iter()
            .map(|rule| meaning(logic, shape.path, rule.check, |_, id| self.references[id.0]));
        let meanings: Vec<_> = meanings.collect();
        let body = logic.and(meanings);
        logic[shape.whole].body = body;
        self.shapes.schema.shapes[id.0] = shape;
        body
    }

    /// Reads what applies to all of a shape's rules. `None` if it is deactivated.
    fn header(&mut self, term: &'a Term, shape: &mut Shape) -> Read<'a, Option<()>> {
        if self.is_deactivated(term)? {
            return Ok(None);
        }
        if let Some(path) = self.single(term, "path")? {
            shape.path = Some(self.path(path)?);
        }
        if let Some(severity) = self.single(term, "severity")? {
            shape.severity = severity.iri()?.clone();
        }
        for message in self.graph.parameters(term, "message") {
            shape.messages.push(message.literal()?.clone());
        }
        Ok(Some(()))
    }

    fn targets(&mut self, term: &'a Term) -> Vec<Target> {
        let statements = self.graph.about(term).iter();
        let mut targets: Vec<_> =
            statements.filter_map(|it| self.attempt(|reader| reader.target(it))?).collect();
        if self.is_typed_as_shape(term) && self.graph.is_class(term) {
            targets.push(Target::Class(self.logic().term(term.clone())));
        }
        targets
    }

    fn target(&mut self, statement: &'a Statement) -> Read<'a, Option<Target>> {
        let logic = self.logic();
        Ok(Some(match statement.parameter() {
            Some("targetNode") => Target::Node(logic.term(statement.object.clone())),
            Some("targetClass") => Target::Class(logic.term(statement.iri()?.clone())),
            Some("targetSubjectsOf") => Target::Having(logic.predicate(statement.iri()?.clone())),
            Some("targetObjectsOf") => {
                let predicate = logic.predicate(statement.iri()?.clone());
                Target::Having(logic.inverse(predicate))
            }
            _ => return Ok(None),
        }))
    }

    pub fn is_deactivated(&self, term: &Term) -> Read<'a, bool> {
        Ok(self.single(term, "deactivated")?.map(Statement::boolean).transpose()? == Some(true))
    }
}
