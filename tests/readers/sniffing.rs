use super::{read, refused};
use crate::support::Sandbox;

const QUAD: &str = "<a:s> <a:p> <a:o> <a:g> .\n";

/// More than the reader looks at to choose a syntax.
fn plain_lines() -> String {
    (0..5000).map(|number| format!("_:b <a:p> <a:o{number}> .\n")).collect()
}

#[test]
fn a_forgotten_comma_is_no_graph_name_in_silence() {
    for name in ["a.ttl", "a.trig", "a.nt", "a.TTL.gz"] {
        for before in [String::new(), plain_lines()] {
            assert!(read(name, before + QUAD).unwrap().contains("add the missing comma"), "{name}");
        }
    }
    let error = refused("a.ttl", format!("{QUAD}<a:s> a <a:C> ."), "invalid Turtle");
    assert_eq!(error.syntax_place().unwrap().line(), Some(1));
    refused("a", format!("PREFIX : <a:>\n{QUAD}"), "a:2:19: invalid TriG");
}

#[test]
fn plain_triples_may_turn_out_to_be_any_syntax_of_their_family() {
    let sandbox = Sandbox::new();
    let program = "let main = length (query { SELECT DISTINCT ?s { ?s <a:p> ?o } })";
    sandbox.write("app.lsh", program);
    for (name, end) in [
        ("a", "_:b <a:p> <a:o> <a:g> ."),
        ("a.nquads", "_:b <a:p> <a:o> <a:g> ."),
        ("a", "PREFIX : <a:> :g { _:b :p 1, 2 }"),
        ("a.ttl", "_:b <a:p> 1, 2 ."),
    ] {
        let text = plain_lines() + end;
        let count = read(name, &text).unwrap().lines().count();
        assert_eq!(count, 5001 + end.matches(',').count(), "{name}");
        let outcome = sandbox.write(name, text).lshc_with(&["eval", "app.lsh", "--data", name]);
        assert_eq!(outcome.succeeds(), "1\n");
    }
}

#[test]
fn a_late_error_has_its_line() {
    for (name, end) in [("a.nt", "?"), ("a.ttl", "?"), ("a", "<a:s> <a:p> <a:o> <a:g> . ?")] {
        let error = refused(name, plain_lines() + end, ":5001:");
        assert!(!error.to_string().contains("line "), "{error}");
    }
}

#[test]
fn a_web_page_is_named() {
    for page in [
        &b"<!DOCTYPE html><html><body>Not found</body></html>"[..],
        b"\n<!doctype HTML>\n<title>Non trouv\xE9</title>",
        b"<html>\r\n<head><title>404</title></head>",
        b"<?xml version='1.0'?><!-- a --><html xmlns='http://www.w3.org/1999/xhtml'></html>",
    ] {
        refused("a.ttl", page, "it is an HTML page");
    }
    assert_eq!(read("a.ttl", "<html> <a:p> <a:o> .").unwrap(), "<http://b/html> <a:p> <a:o>");
}

#[test]
fn rdf_star_is_named() {
    for (name, text) in [
        ("a.ttl", "<a:s> <a:p> <a:o> {| <a:q> 1 |} ."),
        ("a.trig", "<a:s> <a:p> <a:o> {| <a:q> 1 |} ."),
        ("a.ttl", "<< <a:s> <a:p> <a:o> >> <a:q> 1 ."),
        ("a.trig", "PREFIX : <a:> :s :p <<:s :p :o>> ."),
        ("a.nt", "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>> ."),
        ("a.nq", "<<<a:s> <a:p> <a:o>>> <a:p> <a:o> <a:g> ."),
        ("a.ttl", "<a:s> <a:p> <a:o> ~ <a:r> ."),
        ("a.ttl", "<a:s> <a:p> 'x'@ar--rtl ."),
        ("a.ttl", "VERSION \"1.2\""),
    ] {
        refused(name, text, "RDF 1.2");
        refused(name, plain_lines() + text, "RDF 1.2");
    }
    assert!(!refused("a.ttl", "<a:s> <a:p> '<<' 1 .", "Turtle").to_string().contains("RDF-star"));
}
