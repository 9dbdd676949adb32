//! Oxigraph's SPARQL engine, on any [`Graph`].

use super::{Graph, Id};
use crate::{Error, Result};
use oxrdf::{Term, Variable};
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::Query;

/// The solutions of a query, as the values of `variables`. An ASK has one solution or none.
pub(crate) fn select(
    graph: &dyn Graph,
    query: &Query,
    variables: &[Variable],
) -> Result<Vec<Vec<Option<Id>>>> {
    let failed = |error| Error::input("cannot evaluate a query", error);
    let evaluator = QueryEvaluator::new();
    match evaluator.prepare(query).execute(DefaultGraph(graph)).map_err(failed)? {
        QueryResults::Solutions(solutions) => solutions
            .map(|solution| {
                let solution = solution.map_err(failed)?;
                let value = |variable| Some(graph.intern(solution.get(variable)?.as_ref()));
                Ok(variables.iter().map(value).collect())
            })
            .collect(),
        QueryResults::Boolean(true) => Ok(vec![Vec::new()]),
        QueryResults::Boolean(false) | QueryResults::Graph(_) => Ok(Vec::new()),
    }
}

/// A dataset with no named graphs.
struct DefaultGraph<'a>(&'a dyn Graph);

impl<'a> QueryableDataset<'a> for DefaultGraph<'a> {
    type InternalTerm = u32;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&u32>,
        predicate: Option<&u32>,
        object: Option<&u32>,
        graph_name: Option<Option<&u32>>,
    ) -> impl Iterator<Item = Result<InternalQuad<u32>>> + use<'a> {
        let pattern = [subject, predicate, object].map(|id| id.copied().map(Id));
        let triples = (graph_name == Some(None)).then(|| self.0.triples(pattern));
        triples.into_iter().flatten().map(|triple| {
            let [Id(subject), Id(predicate), Id(object)] = triple?;
            Ok(InternalQuad { subject, predicate, object, graph_name: None })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<u32> {
        Ok(self.0.intern(term.as_ref()).0)
    }

    fn externalize_term(&self, term: u32) -> Result<Term> {
        Ok(self.0.term(Id(term)).into_owned())
    }
}
