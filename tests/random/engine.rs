//! Random queries on awkward graphs have the answers of the reference evaluator.

use super::constraint::{CLASSES, PREDICATES};
use super::sparql::{Queries, unambiguous};
use super::{literals, pick, reference, trials};
use crate::support::queries::{PREFIXES, triples};
use fastrand::Rng;
use lshc_runtime::Data;
use lshc_runtime::generated::Query;
use lshc_runtime::internal::{Dataset, Schema};
use oxigraph::model::Term;
use std::collections::BTreeSet;

const QUERIES: usize = 20;
const PARAMETERS: [&str; 2] = ["node", "number"];

#[test]
fn answers_are_those_of_the_standard() {
    let outcomes = trials(100, |seed, rng| {
        let literals = literals::any(rng);
        let graph = graph(rng, &literals);
        let triples = triples(&graph);
        let schema = Schema::default();
        let dataset = Dataset::assume_valid(&schema, Data::from_triples(triples.clone()));
        let mut trial = || {
            let number = unambiguous(pick(rng, &literals));
            let arguments = [pick(rng, &[":n0", ":absent"]), &number];
            let parameters = ["$node", "$number"];
            let query = match rng.u8(..10) {
                0 => Queries::new(rng, &parameters).select(2),
                _ => Queries::awkward(rng, &parameters, &literals).select(2),
            };
            let filled = query.replace("$node", arguments[0]).replace("$number", arguments[1]);
            let (columns, expected) = reference::answer(&filled, &triples)?;
            let found = rows(&dataset, &query, &columns, arguments);
            let is_ordered = query.rsplit('}').next().unwrap().contains("ORDER BY");
            let [found, expected] = [found, expected].map(|rows| shown(&rows, is_ordered));
            assert_eq!(found, expected, "seed {seed}\n{graph}{query}\n{arguments:?}\n{columns:?}");
            Some(!found.is_empty())
        };
        (0..QUERIES).map(|_| trial()).collect::<Vec<_>>()
    })
    .concat();
    let judged = outcomes.iter().flatten().count();
    let with_rows = outcomes.iter().filter(|it| **it == Some(true)).count();
    println!("of {} queries, {judged} were judged and {with_rows} had rows", outcomes.len());
    assert!(judged * 5 > outcomes.len() * 4 && with_rows * 3 > judged);
}

fn graph(rng: &mut Rng, literals: &[&str]) -> String {
    let nodes = [":n0", ":n1", ":n2", ":a", "_:b"];
    let triple = |_| {
        let (predicate, object) = match rng.u8(..8) {
            0..2 => ("a", pick(rng, &CLASSES)),
            2..5 => (pick(rng, &PREDICATES), pick(rng, &nodes)),
            _ => (pick(rng, &PREDICATES), pick(rng, literals)),
        };
        format!("{} {predicate} {object} .\n", pick(rng, &nodes))
    };
    (0..24).map(triple).collect::<BTreeSet<_>>().into_iter().collect()
}

fn rows(
    dataset: &Dataset<'_>,
    query: &str,
    columns: &[String],
    [node, number]: [&str; 2],
) -> Vec<Vec<Option<Term>>> {
    let terms =
        format!("{PREFIXES} SELECT ?it {{ VALUES (?at ?it) {{ (0 {node}) (1 {number}) }} }}");
    let arguments = Query::new(&(terms + " ORDER BY ?at"), &["it"], &[]);
    let arguments: Vec<_> =
        arguments.select(dataset, &[], |row| row.node(0)).unwrap().iter().collect();
    let columns: Vec<_> = columns.iter().map(String::as_str).collect();
    let prepared = Query::new(&format!("{PREFIXES}{query}"), &columns, &PARAMETERS);
    let rows = prepared.select(dataset, &arguments, |row| {
        let cells = (0..columns.len()).map(|at| Some(row.optional(at)?.term().into_owned()));
        Ok(cells.collect::<Vec<_>>())
    });
    rows.unwrap_or_else(|error| panic!("{query}: {error}")).iter().collect()
}

/// The graph has one blank node, whose label does not matter.
fn shown(rows: &[Vec<Option<Term>>], is_ordered: bool) -> Vec<String> {
    let cell = |term: &Option<Term>| match term {
        None => "-".into(),
        Some(Term::BlankNode(_)) => "_:b".into(),
        Some(term) => super::world::short(term.clone()),
    };
    let mut rows: Vec<_> =
        rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" ")).collect();
    if !is_ordered {
        rows.sort();
    }
    rows
}
