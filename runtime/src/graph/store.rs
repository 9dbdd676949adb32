use super::terms::Terms;
use super::{Graph, Id, Ids, Triples, column};
use crate::{Error, Result};
use oxigraph::store::{StorageError, Store, Transaction};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, Term, TermRef};
use rustc_hash::FxHashSet;
use std::iter;

/// The union of a store's graphs, as one transaction sees it.
pub(super) struct StoreGraph<'a> {
    transaction: Transaction<'a>,
    terms: Terms,
}

/// What a store makes of a term: `"05"^^xsd:int`, for one, becomes `"5"^^xsd:integer`.
pub(crate) fn stored_form(term: TermRef<'_>) -> Term {
    let TermRef::Literal(literal) = term else { return term.into_owned() };
    if [xsd::STRING, rdf::LANG_STRING].contains(&literal.datatype()) {
        return term.into_owned();
    }
    // Asking a store is the one way to be sure of agreeing with it.
    let round_trip = || {
        let store = Store::new().ok()?;
        store.insert(QuadRef::new(rdf::NIL, rdf::VALUE, term, GraphNameRef::DefaultGraph)).ok()?;
        Some(store.iter().next()?.ok()?.object)
    };
    round_trip().unwrap_or_else(|| term.into_owned())
}

impl<'a> StoreGraph<'a> {
    pub fn new(store: &'a Store) -> Result<Self> {
        let transaction = store.start_transaction().map_err(unreadable)?;
        Ok(Self { transaction, terms: Terms::default() })
    }
}

impl Graph for StoreGraph<'_> {
    fn intern(&self, term: TermRef<'_>) -> Id {
        self.terms.intern(stored_form(term).as_ref())
    }

    fn term(&self, id: Id) -> TermRef<'_> {
        self.terms.get(id)
    }

    fn objects(&self, subject: Id, predicate: Id) -> Result<Ids<'_>> {
        Ok(column(self, [Some(subject), Some(predicate), None], 2)?.into())
    }

    fn subjects(&self, predicate: Id, object: Id) -> Result<Ids<'_>> {
        Ok(column(self, [None, Some(predicate), Some(object)], 0)?.into())
    }

    fn triples(&self, pattern: [Option<Id>; 3]) -> Triples<'_> {
        let [subject, predicate, object] = pattern.map(|id| Some(self.term(id?)));
        let subject = match subject {
            None => None,
            Some(TermRef::NamedNode(node)) => Some(NamedOrBlankNodeRef::from(node)),
            Some(TermRef::BlankNode(node)) => Some(node.into()),
            Some(_) => return Box::new(iter::empty()),
        };
        let predicate = match predicate {
            None => None,
            Some(TermRef::NamedNode(node)) => Some(node),
            Some(_) => return Box::new(iter::empty()),
        };
        let triples = self.transaction.quads_for_pattern(subject, predicate, object, None);
        let triples = triples.map(|quad| {
            let quad = quad.map_err(unreadable)?;
            let quad = quad.as_ref();
            let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
            Ok(terms.map(|term| self.terms.intern(term)))
        });
        // A triple may stand in several named graphs.
        let mut seen = FxHashSet::default();
        Box::new(
            triples.filter(move |triple| triple.as_ref().map_or(true, |ids| seen.insert(*ids))),
        )
    }

    fn rewrites_literals(&self) -> bool {
        true
    }
}

fn unreadable(error: StorageError) -> Error {
    Error::input("cannot read the store", error)
}
