//! `--lenient`: slightly ill-formed IRIs and language tags.

use crate::support::{Outcome, Sandbox};

const PROGRAM: &str = "let main = query {
  SELECT ?text WHERE { ?s ?p ?o
    BIND(CONCAT(STR(?s), ' ', STR(?p), ' ', STR(?o), ' ', COALESCE(LANG(?o), ''), ' ', COALESCE(STR(DATATYPE(?o)), '')) AS ?text)
  } ORDER BY ?text
}";

fn read(name: &str, text: &str, options: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", PROGRAM).write(name, text);
    sandbox.lshc(&format!("eval app.lsh --format json --base http://e/ --data {name} {options}"))
}

#[test]
fn every_syntax_gives_the_same_spelling() {
    let lines = |graph: &str| {
        format!(
            "<http://e/a b> <http://e/{{n}}/p> <http://e/?t[]=100%> {graph}.
             <http://e/a\\u0020b> <http://e/{{n}}/p> \"x\"@en_US {graph}.
             <http://e/a b> <http://e/{{n}}/p> \"y\"@en-GB {graph}.
             <http://e/a b> <http://e/{{n}}/p> \"1\"^^<http://e/\\u003Et> {graph}."
        )
    };
    let turtle =
        "@prefix n: <{n}/> . <a b> n:p <?t[]=100%>, 'x'@en_US, 'y'@en-GB, '1'^^<\\u003Et> .";
    let xml = r#"<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:n="http://e/{n}/">
      <r:Description r:about="a b"><n:p r:resource="?t[]=100%"/><n:p xml:lang="en_US">x</n:p>
      <n:p xml:lang="en-GB">y</n:p><n:p r:datatype="&gt;t">1</n:p></r:Description></r:RDF>"#;
    let json = r#"{"@id": "a b", "http://e/{n}/p": [{"@id": "?t[]=100%"},
      {"@value": "x", "@language": "en_US"}, {"@value": "y", "@language": "en-GB"},
      {"@value": "1", "@type": "http://e/>t"}]}"#;
    let clean = "<a%20b> <%7Bn%7D/p> <?t%5B%5D=100%25>, 'x'@en-US, 'y'@en-GB, '1'^^<%3Et> .";
    let expected = read("clean.ttl", clean, "").succeeds();
    for (name, text) in [
        ("data.nt", lines("")),
        ("data.nq", lines("<http://e/g h> ")),
        ("data.ttl", turtle.into()),
        ("data.trig", format!("<g h> {{ {} }}", lines(""))),
        ("data.rdf", xml.into()),
        ("data.jsonld", json.into()),
    ] {
        read(name, &text, "").fails(2, "`--lenient` reads such terms");
        let outcome = read(name, &text, "--lenient");
        outcome.fails(0, "respelt 4 ill-formed IRIs");
        outcome.fails(0, "1 ill-formed language tag: `en_us` as `en-us`");
        assert_eq!(outcome.succeeds(), expected, "{name}");
    }
}

#[test]
fn distinct_terms_stay_distinct_in_any_order() {
    let mut objects = [
        "<a b>",
        "<a%20b>",
        "<a\u{2065}20b>",
        "'x'@en_US",
        "'x'@en-US",
        "'x'@en-US-",
        "'x'@x-lshcraw-65",
    ];
    let clean = "<s> <p> <a%2520b>, <a%20b>, <a\u{2065}20b>, 'x'@en-us-x-3, 'x'@en-us, 'x'@en-us-x-2, 'x'@x-lshcraw-65 .";
    let expected = read("clean.ttl", clean, "").succeeds();
    for _ in 0..2 {
        objects.reverse();
        let text = format!("<s> <p> {} .", objects.join(", "));
        assert_eq!(read("data.ttl", &text, "--lenient").succeeds(), expected);
    }
}

#[test]
fn strings_and_comments_are_left_alone() {
    let text = r#"@prefix : <x/> . # it's <a b>
        :a\'b :p "<a b> \" <c d>", '''it's
        <e f> "g"@en_US ''', "" ; :q <#h> .
        @base <y/> ."#;
    let outcome = read("data.ttl", text, "--lenient");
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.succeeds(), read("data.ttl", text, "").succeeds());
}

#[test]
fn other_faults_stay_errors_that_do_not_name_the_option() {
    for (name, text) in [
        ("data.ttl", "<s> <p <o> , <q> ."),
        ("data.ttl", "<s> <p> <o\n> ."),
        ("data.ttl", "<s> <p> 'line\nbreak' ."),
        ("data.ttl", "<s> <p> 'x'@en--ltr ."),
        ("data.ttl", "<s> <p> < http://e/o> ."),
        ("data.nt", "<http://e/s> <http://e/p> <o> ."),
        ("data.jsonld", r#"{"@context": {"@base": null}, "@id": "parameter 1", "http://e/p": 1}"#),
    ] {
        read(name, text, "--lenient").fails(2, "invalid");
        let strict = read(name, text, "");
        assert!(strict.status == 2 && !strict.stderr.contains("lenient"), "{text}: {strict:?}");
    }
    read("data.nt", "<parameter 1> <http://e/p> <http://e/o> .", "--lenient").fails(2, "invalid");
}

#[test]
fn a_report_can_be_read_back() {
    let sandbox = Sandbox::new();
    let shapes = "PREFIX sh: <http://www.w3.org/ns/shacl#>
        [] sh:targetSubjectsOf <a:p> ; sh:property [ sh:path <a:p> ; sh:nodeKind sh:BlankNode ] .";
    sandbox
        .write("shapes.ttl", shapes)
        .write("data.ttl", "<a:\\u003E \"\u{1b}[2J\\u000A> <a:p> 'x'@en_US, 'y'^^<a:\\u003E .> .");
    for format in ["turtle", "ntriples"] {
        let command =
            format!("validate --shapes shapes.ttl --data data.ttl --lenient --format {format}");
        let outcome = sandbox.lshc(&command);
        outcome.fails(1, "respelt");
        assert!(outcome.stdout.contains("<a:%3E%20%22%1B%5B2J%0A>"), "{}", outcome.stdout);
        assert!(!outcome.stderr.contains('\u{1b}'));
        sandbox.write("report.ttl", outcome.stdout);
        sandbox.lshc("validate --shapes shapes.ttl --data report.ttl").succeeds();
    }
}
