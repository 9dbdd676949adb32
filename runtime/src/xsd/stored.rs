//! How an `oxigraph::Store` rewrites literals.

use oxigraph::store::Store;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{GraphNameRef, QuadRef, Term, TermRef};

/// What a store makes of a term: `"05"^^xsd:int`, for one, becomes `"5"^^xsd:integer`.
pub fn stored_form(term: TermRef<'_>) -> Term {
    // Asking a store is the one way to be sure of agreeing with it.
    let round_trip = || {
        let store = Store::new().ok()?;
        store.insert(QuadRef::new(rdf::NIL, rdf::VALUE, term, GraphNameRef::DefaultGraph)).ok()?;
        Some(store.iter().next()?.ok()?.object)
    };
    may_be_rewritten(term).then(round_trip).flatten().unwrap_or_else(|| term.into_owned())
}

pub(crate) fn may_be_rewritten(term: TermRef<'_>) -> bool {
    let TermRef::Literal(literal) = term else { return false };
    let text = literal.value();
    match literal.datatype() {
        xsd::STRING => false,
        xsd::INTEGER => !text.parse::<i64>().is_ok_and(|number| number.to_string() == text),
        other => other.as_str().starts_with("http://www.w3.org/2001/XMLSchema#"),
    }
}
