//! Oxigraph's SPARQL engine, on any graph.

use crate::bound::BoundGraph;
use crate::graph::{Id, Rows, Triples};
use crate::sparql::{placeholder, placeholder_position};
use crate::{Error, Result};
use oxrdf::{Term, Variable};
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::Query;

/// The solutions of a query, as the values of `variables`. An ASK has one solution or none.
pub(super) fn solve(
    bound: &BoundGraph<'_>,
    query: &Query,
    variables: &[Variable],
    arguments: &[Id],
) -> Result<Rows> {
    let failed = |error| Error::input("cannot evaluate a query", error);
    let evaluator =
        arguments.iter().enumerate().fold(QueryEvaluator::new(), |evaluator, (position, &id)| {
            let term = bound.graph.term(id).into_owned();
            evaluator.with_custom_function(placeholder(position), move |_| Some(term.clone()))
        });
    let mut rows = Rows::new(variables.len());
    match evaluator.prepare(query).execute(Queryable { bound, arguments }).map_err(failed)? {
        QueryResults::Solutions(solutions) => {
            for solution in solutions {
                let solution = solution.map_err(failed)?;
                rows.push(
                    variables.iter().map(|it| Some(bound.graph.intern(solution.get(it)?.as_ref()))),
                );
            }
        }
        QueryResults::Boolean(true) => rows.push(variables.iter().map(|_| None)),
        QueryResults::Boolean(false) | QueryResults::Graph(_) => {}
    }
    Ok(rows)
}

/// The data as the default graph. The only named graph is that of the shapes.
struct Queryable<'a> {
    bound: &'a BoundGraph<'a>,
    arguments: &'a [Id],
}

impl<'a> QueryableDataset<'a> for Queryable<'a> {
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
        let (triples, graph_name): (Option<Triples<'a>>, _) =
            match (graph_name, &self.bound.shapes_graph) {
                (Some(None), _) => (Some(self.bound.graph.triples(pattern)), None),
                (wanted, Some((Id(name), shapes))) if wanted.is_none_or(|it| it == Some(name)) => {
                    (Some(shapes.triples(pattern)), Some(*name))
                }
                _ => (None, None),
            };
        triples.into_iter().flatten().map(move |triple| {
            let [Id(subject), Id(predicate), Id(object)] = triple?;
            Ok(InternalQuad { subject, predicate, object, graph_name })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<u32> {
        let position =
            if let Term::NamedNode(iri) = &term { placeholder_position(iri) } else { None };
        let argument = position.and_then(|position| self.arguments.get(position).copied());
        Ok(argument.unwrap_or_else(|| self.bound.graph.intern(term.as_ref())).0)
    }

    fn externalize_term(&self, term: u32) -> Result<Term> {
        Ok(self.bound.graph.term(Id(term)).into_owned())
    }
}
