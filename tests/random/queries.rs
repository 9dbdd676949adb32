//! The rows of random queries are oxigraph's, and have all that the checker says of them.
//!
//! The checker is asked about each field through many small claims. The evaluator fails if an
//! accepted one is false, or if a field that is no option is unbound.

use super::constraint::PREDICATES;
use super::schema::{PREFIXES, Schema};
use super::soundness::accepted;
use super::sparql::Queries;
use super::trials;
use super::world::World;
use crate::support::{Sandbox, Server};
use oxigraph::io::RdfFormat;
use oxigraph::model::Term;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use serde_json::Value;
use std::collections::BTreeMap;

const QUERIES: usize = 12;
const HELPERS: &str = "let node = :n0 let number = 5
let present (value: 'a option) = toList value
let s0 (x: S0) = x is S0 let s1 (x: S1) = x is S1 let s2 (x: S2) = x is S2\n";

type Row = BTreeMap<String, String>;

#[test]
fn answers_are_oxigraphs_and_have_their_inferred_shapes() {
    let counts = trials(12, |seed, rng| {
        let (schema, sandbox) = (Schema::practical(rng), Sandbox::new());
        let graph = World::conforming(rng, &schema).turtle();
        sandbox.write("shapes.ttl", schema.turtle()).write("data.ttl", &graph);
        let (mut definitions, mut texts) = (Vec::new(), Vec::new());
        for number in 0..QUERIES {
            let mut queries = Queries::new(rng, &["$node", "$number"]);
            let text = queries.select(2);
            definitions.push((format!("q{number}"), format!("query {{ {text} }}")));
            let fields = ["x", "y", "z"]
                .map(String::from)
                .into_iter()
                .chain((0..queries.assigned).map(|it| format!("v{it}")));
            for (field, (position, claim)) in
                fields.flat_map(|field| claims().enumerate().map(move |it| (field.clone(), it)))
            {
                let term = format!(
                    "q{number} |> flatMap (fun row -> present row?.{field}) |> map (fun it -> {claim})"
                );
                definitions.push((
                    format!(
                        "{}{number}_{field}_{position}",
                        if claim.starts_with('s') { "shape" } else { "claim" }
                    ),
                    term,
                ));
            }
            texts.push(text);
        }
        sandbox.write("app.lsh", accepted(HELPERS, definitions, &sandbox));
        let context = format!("seed {seed}\n{}{graph}{}", schema.turtle(), texts.join("\n"));
        let outcome =
            sandbox.lshc("eval app.lsh --format json --data data.ttl --message-format short");
        assert_eq!(outcome.status, 0, "{context}\n{}", outcome.stderr);

        // A server gives the same rows, in an order of its own.
        let server = Server::new(&graph);
        let remote = sandbox.lshc(&format!("eval app.lsh --format json --endpoint {}", server.url));
        assert_eq!(remote.status, 0, "{context}\n{}", remote.stderr);
        let remote = remote.json();

        let store = Store::new().unwrap();
        store.load_from_slice(RdfFormat::Turtle, &graph).unwrap();
        let mut tested = 0;
        for (name, result) in outcome.json().as_object().unwrap() {
            let rows = result.as_array().unwrap();
            if let Some(number) = name.strip_prefix('q') {
                let text = &texts[number.parse::<usize>().unwrap()];
                let remote_rows = sorted(remote[name].as_array().unwrap().iter().map(our_row));
                assert_eq!(remote_rows, their_rows(&store, text), "{context}\n{name}: {text}");
                assert_eq!(
                    sorted(rows.iter().map(our_row)),
                    their_rows(&store, text),
                    "{context}\n{name}: {text}"
                );
            } else {
                assert!(
                    !name.starts_with("shape") || rows.iter().all(|it| it == true),
                    "{context}\n{name}"
                );
                tested += usize::from(!rows.is_empty());
            }
        }
        tested
    });
    println!("{} accepted claims met data", counts.iter().sum::<usize>());
    assert!(counts.iter().sum::<usize>() >= 5 * counts.len());
}

fn claims() -> impl Iterator<Item = String> {
    let conversions =
        ["s0 it", "s1 it", "s2 it", "it % 2", "\"\" ++ it", "not it"].map(String::from);
    PREDICATES.into_iter().map(|predicate| format!("it.{predicate}")).chain(conversions)
}

fn sorted(rows: impl Iterator<Item = Row>) -> Vec<Row> {
    let mut rows: Vec<_> = rows.collect();
    rows.sort();
    rows
}

/// A number may be a node on one side and a primitive on the other.
fn normal(text: &str) -> String {
    text.parse::<f64>().map_or(text.into(), |number| format!("{number:e}"))
}

fn our_row(row: &Value) -> Row {
    let text = |value: &Value| match value.get("@id").or(value.get("@value")).unwrap_or(value) {
        Value::String(text) => normal(text),
        other => normal(&other.to_string()),
    };
    row.as_object()
        .unwrap()
        .iter()
        .filter(|(_, value)| !value.is_null())
        .map(|(name, value)| (name.clone(), text(value)))
        .collect()
}

fn their_rows(store: &Store, query: &str) -> Vec<Row> {
    let query = PREFIXES.to_owned() + &query.replace("$node", ":n0").replace("$number", "5");
    let results =
        SparqlEvaluator::new().parse_query(&query).unwrap().on_store(store).execute().unwrap();
    let QueryResults::Solutions(solutions) = results else { panic!("{query} is no SELECT") };
    let text = |term: &Term| match term {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        Term::Literal(literal) => normal(literal.value()),
        Term::BlankNode(node) => node.to_string(),
    };
    sorted(solutions.map(|solution| {
        solution.unwrap().iter().map(|(name, term)| (name.as_str().into(), text(term))).collect()
    }))
}
