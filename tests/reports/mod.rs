//! The reports of `lshc validate`, and its warnings that less was checked than was meant.

mod doubts;
mod page;
mod places;
mod pretty;
mod sarif;
mod selection;

use crate::support::{Outcome, Sandbox};

/// On one line, so that the lines of a test's text count from 1.
const PREFIXES: &str = "@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ";

fn sandbox(shapes: &str, data: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    sandbox.write("data.ttl", format!("{PREFIXES}{data}"));
    sandbox
}

fn validate(shapes: &str, data: &str, options: &str) -> Outcome {
    sandbox(shapes, data).lshc(&format!("validate --shapes shapes.ttl --data data.ttl {options}"))
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
