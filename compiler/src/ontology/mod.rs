//! OWL ontologies. Their triples join the data, and those that say `rdfs:subClassOf` are facts.
//! Restrictions never are: OWL is open-world, so a value that it requires may not be in the graph.

mod data_ranges;
mod export;
mod syntaxes;

pub use export::{OwlFormat, export};
pub use syntaxes::to_ntriples;

use crate::shapes::{LocatedGraph, Statement};
use indexmap::IndexSet;
use lshc_runtime::internal::Schema;
use oxigraph::model::vocab::rdfs;
use oxigraph::model::{NamedNode, Term};

pub fn owl(local: &str) -> String {
    format!("http://www.w3.org/2002/07/owl#{local}")
}

/// Adds the triples, with a subclass triple for each one that an equivalence or intersection holds.
pub fn add_to_schema(ontology: &LocatedGraph, schema: &mut Schema) {
    let mut triples = IndexSet::new();
    let mut add = |terms: [Term; 3]| triples.insert(terms.map(|term| schema.logic.term(term)));
    let equivalent_class = owl("equivalentClass");
    for subject in ontology.subjects() {
        for Statement { predicate, object, .. } in ontology.about(subject) {
            add([subject.clone(), predicate.clone().into(), object.clone()]);
            let inclusions = match predicate.as_ref() {
                rdfs::SUB_CLASS_OF => vec![(subject, object)],
                other if other == *equivalent_class => vec![(subject, object), (object, subject)],
                _ => Vec::new(),
            };
            for (narrower, wider) in inclusions {
                for below in named_parts(ontology, narrower, "unionOf") {
                    for above in named_parts(ontology, wider, "intersectionOf") {
                        add([
                            below.clone().into(),
                            rdfs::SUB_CLASS_OF.into(),
                            above.clone().into(),
                        ]);
                    }
                }
            }
        }
    }
    schema.ontology = triples.into_iter().collect();
}

/// A class if it is named, and otherwise the named classes that the operator joins into it.
fn named_parts<'a>(
    ontology: &'a LocatedGraph,
    class: &'a Term,
    operator: &str,
) -> Vec<&'a NamedNode> {
    let (mut parts, mut position) = (IndexSet::from([class]), 0);
    while let Some(&part) = parts.get_index(position) {
        if part.is_blank_node() {
            let lists = ontology.statements(part, &owl(operator));
            parts
                .extend(lists.into_iter().filter_map(|list| ontology.list(&list.object)).flatten());
        }
        position += 1;
    }
    parts
        .into_iter()
        .filter_map(|part| if let Term::NamedNode(iri) = part { Some(iri) } else { None })
        .collect()
}
