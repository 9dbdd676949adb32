//! `sh:entailment` asks for inference before validation. Without it, data could wrongly conform.

use super::Graphs;
use crate::diagnostic::{Code, Diagnostic, Sources};
use lshc_runtime::internal::{Prefixes, Sh};

/// The regime that infers nothing.
const SIMPLE: &str = "http://www.w3.org/ns/entailment/Simple";

pub(super) fn refuse(
    graphs: &Graphs,
    prefixes: &Prefixes,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let graph = &graphs.shapes;
    for request in graph.subjects().flat_map(|subject| graph.values(subject, Sh::Entailment)) {
        if request.iri().is_ok_and(|regime| *regime == SIMPLE) {
            continue;
        }
        let regime = prefixes.term(&request.object);
        let title = format!("`sh:entailment` asks for `{regime}`, and lshc does no inference");
        let error = Diagnostic::new(Code::Unsupported, request.span(sources), title)
            .help("add the inferred triples to the data with a reasoner, and remove this triple");
        diagnostics.push(error);
    }
}
