//! A query is given the shape of a target only if its answers are among the target's.

use super::soundness::accepted;
use super::{pick, reference, trials};
use crate::support::Sandbox;
use crate::support::queries::{PREFIXES, triples};
use fastrand::Rng;
use std::collections::BTreeSet;

const TRIPLES: [&str; 4] = ["?x :p ?y", "?y :q ?z", "?x :q ?z", "?y :p ?x"];
const QUERIES: usize = 16;

#[test]
fn subqueries_in_targets_hide_their_variables() {
    let counts = trials(12, |seed, rng| {
        let parts = [pick(rng, &TRIPLES), pick(rng, &TRIPLES)];
        let target = select(rng, parts);
        let definition = |number| {
            let term =
                format!("query {{ {} }} |> map (fun row -> str row.x.:r)", select(rng, parts));
            (format!("d{number}"), term)
        };
        let definitions = (0..QUERIES).map(definition).collect();
        let declaration = format!("shape T for query {{ {target} }} = =1 :r\n");
        let sandbox = Sandbox::new();
        sandbox.write("shapes.ttl", "");
        let program = accepted(&declaration, definitions, &sandbox);
        let graph = conforming(rng, &target);
        let outcome = sandbox
            .write("app.lsh", &program)
            .write("data.ttl", format!("{PREFIXES}{graph}"))
            .lshc("eval app.lsh --format json --data data.ttl");
        assert_eq!(outcome.status, 0, "seed {seed}\n{program}\n{graph}\n{}", outcome.stderr);
        let results = outcome.json();
        results.as_object().unwrap().values().filter(|rows| rows.get(0).is_some()).count()
    });
    println!("{} accepted queries met data", counts.iter().sum::<usize>());
    assert!(counts.iter().sum::<usize>() >= counts.len());
}

/// Some of the triples are in subqueries, which pass on only some of their variables.
fn select(rng: &mut Rng, parts: [&str; 2]) -> String {
    let [first, second] = parts.map(|triple| match rng.u8(..3) {
        0 => format!("{{ SELECT {} {{ {triple} }} }}", pick(rng, &["?x", "?y", "?x ?y", "?y ?z"])),
        _ => format!("{triple} ."),
    });
    format!("SELECT ?x {{ {first} {second} }}")
}

/// A graph in which the target's answers, and no other nodes, have a value of `:r`.
fn conforming(rng: &mut Rng, target: &str) -> String {
    let triple =
        |_| format!(":n{} {} :n{} .\n", rng.u8(..6), pick(rng, &[":p", ":q"]), rng.u8(..6));
    let graph: String = (0..9).map(triple).collect::<BTreeSet<_>>().into_iter().collect();
    let (_, rows) = reference::answer(target, &triples(&graph)).unwrap();
    let values = rows.iter().flatten().flatten().map(|node| format!("{node} :r \"name\" .\n"));
    graph + &values.collect::<String>()
}
