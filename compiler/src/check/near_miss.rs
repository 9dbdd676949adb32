//! The place in the shapes or the ontology that comes closest to requiring a property.

use super::Checker;
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::ontology::owl;
use crate::shapes::Statement;
use lshc_runtime::internal::{ConstraintId, Path, PathId, local_name, sh};
use oxigraph::model::{NamedNode, Term};

/// From the most telling to the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Miss {
    Tolerated,
    Deactivated,
    OpenWorld,
    NoMinimum,
    OtherShape(Option<String>),
}

const OWL_MINIMUMS: [&str; 5] = [
    "minCardinality",
    "cardinality",
    "minQualifiedCardinality",
    "qualifiedCardinality",
    "someValuesFrom",
];

impl<'a> Checker<'a> {
    pub(super) fn with_near_miss(
        &mut self,
        error: Diagnostic,
        shape: ConstraintId,
        path: PathId,
    ) -> Diagnostic {
        let Path::Predicate(predicate) = self.schema().logic[path] else { return error };
        let property = self.schema().logic[predicate].clone();
        let mut misses: Vec<_> = self
            .path_statements(&property)
            .into_iter()
            .filter_map(|it| self.miss(shape, it))
            .collect();
        misses.extend(self.owl_minimum(&property).map(|span| (Miss::OpenWorld, span)));
        let Some((miss, span)) = misses.into_iter().min() else {
            return self.with_likely_property(error, &property);
        };
        let label = match miss {
            Miss::Tolerated => {
                "this count is only a warning or a note, so data may lack the value".into()
            }
            Miss::Deactivated => "the shape that asks for it is deactivated".into(),
            Miss::OpenWorld => {
                "OWL says that a value exists, and not that the graph holds it".into()
            }
            Miss::NoMinimum => "this property shape has no `sh:minCount`".into(),
            Miss::OtherShape(Some(name)) => {
                format!("this is required of a {name}, which the node is not known to be")
            }
            Miss::OtherShape(None) => {
                "this is required only of other nodes, or only in some cases".into()
            }
        };
        error.related(span, label)
    }

    /// The property shapes on a property, each with its `sh:path`.
    pub(super) fn path_statements(&self, property: &Term) -> Vec<(&'a Term, &'a Statement)> {
        let graph = &self.graphs.shapes;
        let paths = graph
            .referrers(property)
            .flat_map(|it| graph.parameters(it, "path").into_iter().map(move |path| (it, path)));
        paths.filter(|(_, path)| path.object == *property).collect()
    }

    fn miss(
        &mut self,
        shape: ConstraintId,
        (property, path): (&'a Term, &Statement),
    ) -> Option<(Miss, Span)> {
        let graph = &self.graphs.shapes;
        let has = |subject, name, test: &dyn Fn(&Term) -> bool| {
            graph.parameters(subject, name).into_iter().find(|it| test(&it.object))
        };
        let is = |text: &'static str| move |term: &Term| matches!(term, Term::Literal(it) if it.value() == text);
        let parents: Vec<_> = graph.referrers(property).collect();
        let Some(minimum) = has(property, "minCount", &|count| !is("0")(count)) else {
            let known = self.prover.known_shapes(shape);
            let applies = known.into_iter().any(|id| parents.contains(&&self.schema()[id].term));
            return applies.then(|| (Miss::NoMinimum, path.span(self.sources)));
        };
        let deactivation =
            parents.iter().chain([&property]).find_map(|it| has(it, "deactivated", &is("true")));
        let (miss, statement) = if let Some(deactivation) = deactivation {
            (Miss::Deactivated, deactivation)
        } else if has(property, "severity", &|it| {
            [sh("Warning").into(), sh("Info").into()].contains(it)
        })
        .is_some()
        {
            (Miss::Tolerated, minimum)
        } else {
            let parent = parents.into_iter().find(|parent| parent.is_named_node());
            (
                Miss::OtherShape(parent.map(|it| format!("`{}`", self.schema().prefixes.term(it)))),
                minimum,
            )
        };
        Some((miss, statement.span(self.sources)))
    }

    fn owl_minimum(&self, property: &Term) -> Option<Span> {
        let restrictions =
            [&self.graphs.ontology, &self.graphs.shapes].into_iter().flat_map(|graph| {
                let restricts = move |it: &&Term| {
                    graph.statements(it, &owl("onProperty")).iter().any(|on| on.object == *property)
                };
                graph
                    .referrers(property)
                    .filter(restricts)
                    .map(move |restriction| (graph, restriction))
            });
        let mut minimums = restrictions
            .flat_map(|(graph, it)| OWL_MINIMUMS.map(|name| graph.statements(it, &owl(name))))
            .flatten();
        let (minimum, Term::NamedNode(iri)) = (minimums.next()?, property) else { return None };
        let keyword =
            if minimum.predicate.as_str().ends_with("From") { "SomeValues" } else { "Cardinality" };
        Some(if minimum.has_line() {
            minimum.span(self.sources)
        } else {
            self.sources.find(minimum.file, &[local_name(iri.as_str()), keyword])
        })
    }

    /// Points at a property that shapes mention, of which this one looks like a misspelling.
    fn with_likely_property(&self, error: Diagnostic, property: &Term) -> Diagnostic {
        let Term::NamedNode(written) = property else { return error };
        let Some(likely) = similar(written, self.names.imported_properties.iter()) else {
            return error;
        };
        let label = format!("did you mean `{}`?", self.names.prefixes.term(likely));
        match self.path_statements(&likely.clone().into()).first() {
            Some((_, path)) => error.related(path.span(self.sources), label),
            None => error.note(label),
        }
    }
}

/// The known IRI that an unknown one is a typo or a namespace away from.
pub(super) fn similar<'k>(
    written: &NamedNode,
    known: impl Iterator<Item = &'k NamedNode> + Clone,
) -> Option<&'k NamedNode> {
    if known.clone().any(|known| known == written) {
        return None;
    }
    let (local, locals) =
        (local_name(written.as_str()), known.clone().map(|it| local_name(it.as_str())));
    let likely = locals.clone().find(|&it| it == local).or_else(|| closest(local, locals))?;
    known.into_iter().find(|it| local_name(it.as_str()) == likely)
}
