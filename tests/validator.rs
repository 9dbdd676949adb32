//! What the validator makes of literals, patterns and SPARQL constraints, and what it reports.

use crate::support::{Outcome, Sandbox};
use lshc_runtime::Data;
use lshc_runtime::internal::{self, Schema};

const PREFIXES: &str = "@prefix : <http://example.org/> .
    @prefix sh: <http://www.w3.org/ns/shacl#> .
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

fn validate(shapes: &str, data: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    sandbox.write("data.ttl", format!("{PREFIXES}{data}"));
    sandbox.lshc("validate --shapes shapes.ttl --data data.ttl")
}

#[test]
fn a_line_of_the_report_names_the_parameter_or_the_declared_component() {
    let shapes = r#"
        :Small a sh:ConstraintComponent ; sh:parameter [ sh:path :below ] ;
            sh:validator [ sh:ask "ASK { FILTER ($value < $below) }" ] .
        :S sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this {}" ] ;
            sh:property [ sh:path :p ; sh:lessThanOrEquals :q ; :below 2 ] ."#;
    let report = validate(shapes, ":a :p 2 ; :q 1 .").stdout;
    for component in ["(sh:sparql in :S)", "(sh:lessThanOrEquals in :S)", "(:Small in :S)"] {
        assert!(report.contains(component), "{component}: {report}");
    }
}

#[test]
fn a_finding_gives_its_shape_component_and_messages() {
    let shapes = r#":S sh:targetNode :a ; sh:property :Named .
        :Named sh:path :name ; sh:minCount 1 ; sh:message "no name"@en, "kein Name"@de ."#;
    let sandbox = Sandbox::new();
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    sandbox.lshc("sdk --name named --shapes shapes.ttl").succeeds();
    let schema = Schema::from_json(&sandbox.read("named/src/schema.json"));

    let report = internal::validate(&schema, Data::from_triples([])).unwrap();
    let [finding] = report.findings() else { panic!("{report}") };
    assert_eq!(finding.shape().to_string(), "<http://example.org/Named>");
    assert_eq!(*finding.component(), internal::sh("MinCountConstraintComponent"));
    let messages: Vec<_> = finding.messages().iter().map(ToString::to_string).collect();
    assert_eq!(messages, [r#""no name"@en"#, r#""kein Name"@de"#]);
}
