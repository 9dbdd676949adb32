//! What an ontology adds to the shapes. Its triples join the data, and those that say
//! `rdfs:subClassOf` are facts. Restrictions never are: OWL is open-world, so a value that it
//! requires may not be in the graph.

use super::graph::{LocatedGraph, Statement};
use crate::ontology::owl;
use indexmap::IndexSet;
use lshc_runtime::internal::Schema;
use oxigraph::model::Term;
use oxigraph::model::vocab::rdfs;

/// Adds the triples, with subclass triples both ways for each equivalence of named classes.
pub(super) fn add_to_schema(ontology: &LocatedGraph, schema: &mut Schema) {
    let mut triples = IndexSet::new();
    let mut add = |terms: [Term; 3]| triples.insert(terms.map(|term| schema.logic.term(term)));
    let equivalent_class = owl("equivalentClass");
    for subject in ontology.subjects() {
        for Statement { predicate, object, .. } in ontology.about(subject) {
            add([subject.clone(), predicate.clone().into(), object.clone()]);
            if *predicate == *equivalent_class && subject.is_named_node() && object.is_named_node()
            {
                add([subject.clone(), rdfs::SUB_CLASS_OF.into(), object.clone()]);
                add([object.clone(), rdfs::SUB_CLASS_OF.into(), subject.clone()]);
            }
        }
    }
    schema.ontology = triples.into_iter().collect();
}
