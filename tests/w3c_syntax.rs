//! The W3C's tests of Turtle, TriG, N-Triples, N-Quads and RDF/XML, through lshc's own reader.

use crate::support::external;
use crate::support::manifest::{self, Described};
use lshc_runtime::internal::{Reader, Source};
use lshc_runtime::{Data, Result};
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::graph::CanonicalizationAlgorithm;
use oxigraph::model::{Graph, Triple};
use std::fs;
use std::path::Path;

/// Ill formed in the syntax of their extension, and read as what they are: another of the five.
const OF_ANOTHER_SYNTAX: [&str; 7] = [
    // TriG.
    "turtle-syntax-bad-struct-01.ttl",
    // N-Quads, with a warning.
    "turtle-syntax-bad-struct-03.ttl",
    "trig-syntax-bad-struct-03.trig",
    // Turtle.
    "nt-syntax-bad-prefix-01.nt",
    "nt-syntax-bad-base-01.nt",
    "nt-syntax-bad-prefix-01.nq",
    "nt-syntax-bad-base-01.nq",
];

fn read(file: &Path, base: &str) -> Result<Graph> {
    let source = Source::File(file.into());
    let mut graph = Graph::new();
    let text = source.text(1)?;
    Reader::for_data(Some(base)).read_text(&source, &text, |triple, _| {
        graph.insert(&triple);
    })?;
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    Ok(graph)
}

/// Named graphs count as their union.
fn expected(file: &Path) -> Graph {
    let quads = RdfParser::from_format(RdfFormat::NQuads).for_reader(fs::File::open(file).unwrap());
    let mut graph: Graph = quads.map(|quad| Triple::from(quad.unwrap())).collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

fn failure(test: &Described, folder: &Path, base: &str) -> Option<String> {
    let file = test.get("action").unwrap().file();
    let name = file.strip_prefix(folder).unwrap().to_str().unwrap();
    let outcome = read(&file, &format!("{base}{name}"));
    // Data takes other ways through the reader than a text does.
    if Data::read([&file]).is_ok() != outcome.is_ok() {
        return Some(format!("{name} is read in one way, and refused in the other"));
    }
    let is_valid = !test.class().contains("Negative") || OF_ANOTHER_SYNTAX.contains(&name);
    match outcome {
        Err(error) => is_valid.then(|| error.to_string()),
        Ok(_) if !is_valid => Some(format!("{name} is accepted")),
        Ok(graph) => {
            let expected = expected(&test.get("result")?.file());
            (graph != expected).then(|| format!("{name} gives\n{graph}and not\n{expected}"))
        }
    }
}

#[test]
#[ignore = "needs LSHC_W3C_RDF"]
fn valid_files_give_their_triples_and_others_are_refused() {
    let root = external("LSHC_W3C_RDF").join("rdf/rdf11").canonicalize().unwrap();
    let mut failures = Vec::new();
    for suite in ["rdf-turtle", "rdf-trig", "rdf-n-triples", "rdf-n-quads", "rdf-xml"] {
        let folder = root.join(suite);
        let base = format!("https://w3c.github.io/rdf-tests/rdf/rdf11/{suite}/");
        let tests = manifest::entries(&folder.join("manifest.ttl"));
        assert!(tests.len() > 60, "{suite} has only {} tests", tests.len());
        let negative = tests.iter().filter(|test| test.class().contains("Negative")).count();
        println!("{suite}: {} valid files, and {negative} others", tests.len() - negative);
        failures.extend(tests.iter().filter_map(|test| failure(test, &folder, &base)));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
