//! Warnings about what published shapes often have: parts that ask for less than they seem to.

use super::graph::{LocatedGraph, Statement};
use super::parameters::CONSTRAINING;
use super::{Graphs, Shapes};
use crate::diagnostic::{Code, Diagnostic, Sources};
use crate::ontology::owl;
use lshc_runtime::internal::local_name;
use oxigraph::model::Term;
use rustc_hash::FxHashSet;

/// SHACL's other properties, with those of its advanced features and of its next version.
const OTHER_PROPERTIES: &str = "\
    alternativePath annotationProperty annotationValue annotationVarName ask codeIdentifier \
    condition conforms construct declare deactivated defaultValue description detail entailment \
    filterShape flags focusNode group ignoredProperties intersection inversePath jsFunctionName \
    jsLibrary jsLibraryURL labelTemplate message name namespace nodes nodeValidator object \
    oneOrMorePath optional order parameter path predicate prefix prefixes propertyValidator \
    qualifiedMaxCount qualifiedMinCount qualifiedValueShapesDisjoint result resultAnnotation \
    resultMessage resultPath resultSeverity returnType select severity shapesGraph \
    shapesGraphWellFormed sourceConstraint sourceConstraintComponent sourceShape subject \
    suggestedShapesGraph targetClass targetNode targetObjectsOf targetSubjectsOf union update \
    validator value zeroOrMorePath zeroOrOnePath";

impl Shapes {
    pub(super) fn warn_of_untidiness(
        &self,
        graphs: &Graphs,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let (graph, prefixes) = (&graphs.shapes, &self.schema.prefixes);
        let known: FxHashSet<_> =
            CONSTRAINING.into_iter().chain(OTHER_PROPERTIES.split_whitespace()).collect();
        let warning = |code, statement: &Statement, title: String| {
            Diagnostic::new(code, statement.span(sources), title)
        };
        for subject in graph.subjects() {
            let mut has_pattern = false;
            for statement in graph.about(subject) {
                diagnostics.push(match statement.parameter() {
                    Some("pattern") if std::mem::replace(&mut has_pattern, true) => warning(
                        Code::UnclearShape,
                        statement,
                        "a shape should have one `sh:pattern`".into(),
                    )
                    .help("values must match all of them; `sh:and` says so by the standard"),
                    Some(name) if statement.is_quoted() => warning(
                        Code::UnclearShape,
                        statement,
                        format!("the value of `sh:{name}` is a string"),
                    )
                    .help("it is read as if it had no quotes"),
                    Some(name @ ("target" | "js" | "rule" | "expression")) => warning(
                        Code::IgnoredInShapes,
                        statement,
                        format!("`sh:{name}` is not in the SHACL standard, and is ignored"),
                    )
                    .help("data is not checked against it, and programs do not rely on it"),
                    Some(name) if !known.contains(name) => warning(
                        Code::IgnoredInShapes,
                        statement,
                        format!("SHACL has no property `sh:{name}`, so it is ignored"),
                    )
                    .help("data is not checked against it, and programs do not rely on it")
                    .suggest(name, known.iter().copied()),
                    _ => continue,
                });
            }
        }
        for (shape, span) in self.schema.shapes.iter().zip(&self.spans) {
            if let Term::NamedNode(iri) = &shape.term
                && graph.about(&shape.term).is_empty()
            {
                let defined =
                    self.schema.shapes.iter().filter(|it| !graph.about(&it.term).is_empty());
                let defined = defined.filter_map(|it| {
                    if let Term::NamedNode(iri) = &it.term {
                        Some(local_name(iri.as_str()))
                    } else {
                        None
                    }
                });
                let warning = Diagnostic::new(
                    Code::UndefinedShape,
                    *span,
                    format!("the shape `{}` is not defined", prefixes.term(iri)),
                );
                let warning = warning
                    .label("every node conforms to it")
                    .help("define it, or add the file that does");
                // Comparing with every name is slow, and only the first few warnings are shown in full.
                let is_early =
                    diagnostics.iter().filter(|it| it.code == Code::UndefinedShape).count()
                        < SUGGESTIONS;
                diagnostics.push(if is_early {
                    warning.suggest(local_name(iri.as_str()), defined)
                } else {
                    warning
                });
            }
        }
        let imports = owl("imports");
        for graph in [graph, &graphs.ontology] {
            for import in graph.subjects().flat_map(|subject| graph.statements(subject, &imports)) {
                if ![&graphs.shapes, &graphs.ontology].iter().any(|it| supplies(it, &import.object))
                {
                    let title = format!(
                        "`{}` is imported, and no file supplies it",
                        prefixes.term(&import.object)
                    );
                    let help = "nothing is fetched: add a copy as shapes or as an ontology, if its triples matter";
                    diagnostics.push(warning(Code::MissingImport, import, title).help(help));
                }
            }
        }
    }
}

const SUGGESTIONS: usize = 5;

fn supplies(graph: &LocatedGraph, ontology: &Term) -> bool {
    let is_version = |it: &Term| {
        graph.statements(it, &owl("versionIRI")).iter().any(|it| it.object == *ontology)
    };
    !graph.about(ontology).is_empty() || graph.referrers(ontology).any(is_version)
}
