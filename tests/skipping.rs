//! `--skip-invalid`: what goes for each kind of fault, and what the user is told.

use crate::support::{Outcome, Sandbox};

const PREFIXES: &str = "PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
";

/// It prints every triple that it sees.
const PROGRAM: &str = "prefix : <http://example.org/>
import shapes \"shapes.ttl\"
let main = query { SELECT ?s ?p ?o WHERE { ?s ?p ?o } }
";

fn sandbox(shapes: &str, data: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("shapes.ttl", format!("{PREFIXES}{shapes}"))
        .write("data.ttl", format!("{PREFIXES}{data}"))
        .write("app.lsh", PROGRAM);
    sandbox
}

fn skip(sandbox: &Sandbox, options: &str) -> Outcome {
    sandbox.lshc(&format!("eval app.lsh --data data.ttl --format csv --skip-invalid {options}"))
}

fn sorted_lines(outcome: Outcome) -> Vec<String> {
    let mut lines: Vec<_> = outcome.succeeds().lines().map(String::from).collect();
    lines.sort();
    lines
}

/// `:S` targets the class `:T`, and says `constraints`. Of the data, `kept` is left and `lost` not.
#[track_caller]
fn assert_keeps(constraints: &str, kept: &str, lost: &str) {
    let shapes = format!(":S sh:targetClass :T ; {constraints} .");
    let sandbox = sandbox(&shapes, &format!("{lost} {kept}"));
    sandbox.write("kept.ttl", format!("{PREFIXES}{kept}"));
    let expected = sorted_lines(sandbox.lshc("eval app.lsh --data kept.ttl --format csv"));
    assert_eq!(sorted_lines(skip(&sandbox, "")), expected);
}

#[test]
fn a_wrong_value_loses_its_triple() {
    let class = "sh:property [ sh:path :p ; sh:class :C ]";
    assert_keeps(class, ":x a :T ; :p :c . :c a :C . :d :q 1 .", ":x :p :d, 1 .");
    let inverse = "sh:property [ sh:path [ sh:inversePath :p ] ; sh:class :C ]";
    assert_keeps(inverse, ":x a :T . :d :p :y .", ":d :p :x .");
    let longer = "sh:property [ sh:path (:p :q) ; sh:datatype xsd:integer ]";
    assert_keeps(longer, ":x a :T ; :p :m . :m :q 1 . :n :q 'a' .", ":m :q 'a' .");
    let closed = "sh:closed true ; sh:ignoredProperties (rdf:type :p)";
    assert_keeps(closed, ":x a :T ; :p 1 .", ":x :q 1 .");
    let pair = "sh:property [ sh:path :start ; sh:lessThan :end ]";
    assert_keeps(pair, ":x a :T ; :start 1 ; :end 2 .", ":x :start 3 .");
    let query =
        "sh:sparql [ sh:select 'SELECT $this ?value { $this ?p ?value FILTER(?value = 0) }' ]";
    assert_keeps(query, ":x a :T ; :p 1 .", ":x :p 0 .");
    let objects = "sh:name 'S' . :R sh:targetObjectsOf :p ; sh:datatype xsd:string";
    assert_keeps(objects, ":x :p 'a' ; :q 1 .", ":x :p 1 .");
}

#[test]
fn values_that_clash_all_go() {
    let single = "sh:property [ sh:path :p ; sh:maxCount 1 ; sh:datatype xsd:integer ]";
    assert_keeps(single, ":x a :T . :y a :T ; :p 1 .", ":x :p 1, 2 . :y :p 'one' .");
    let languages = "sh:property [ sh:path :p ; sh:uniqueLang true ]";
    assert_keeps(languages, ":x a :T ; :p 'a'@de, 'b', 'c' .", ":x :p 'a'@en, 'b'@en .");
    let qualified = "sh:property [ sh:path :p ; sh:qualifiedMaxCount 1 ;
                                   sh:qualifiedValueShape [ sh:nodeKind sh:IRI ] ]";
    assert_keeps(qualified, ":x a :T ; :p 1, 2 .", ":x :p :a, :b .");
}

#[test]
fn any_other_fault_takes_the_node() {
    let kept = ":y a :T ; :p 1 .";
    assert_keeps("sh:property [ sh:path :p ; sh:minCount 1 ]", kept, ":x a :T . :y :q :x .");
    assert_keeps("sh:not [ sh:path :q ; sh:minCount 1 ]", kept, ":x a :T ; :q 1 .");
    let query = "sh:sparql [ sh:select 'SELECT $this { $this ?p 0 }' ]";
    assert_keeps(query, kept, ":x a :T ; :p 0 .");
}

#[test]
fn the_innermost_cause_is_mended() {
    let inner = "sh:property [ sh:path :zip ; sh:datatype xsd:integer ; sh:maxCount 1 ]";
    let kept = ":x a :T ; :p :m . :m :zip 1 .";
    for nesting in [
        format!("sh:node [ {inner} ] ]"),
        format!("sh:node :N ] . :N {inner}"),
        format!("sh:and ( [ sh:nodeKind sh:IRI ] [ {inner} ] ) ]"),
        format!("{inner} ]"),
        format!("sh:or ( :N [ sh:class :C ] ) ] . :N sh:targetSubjectsOf :zip ; {inner}"),
    ] {
        assert_keeps(&format!("sh:property [ sh:path :p ; {nesting}"), kept, ":m :zip 'a' .");
    }
    let recursive = format!("sh:property [ sh:path :p ; sh:node :S ] ; {inner}");
    assert_keeps(&recursive, ":x a :T ; :p :m . :m :p :n . :n :p :x .", ":n :zip 'a' .");
}

#[test]
fn a_link_to_the_wrong_node_does_not_take_that_node_apart() {
    let shapes = "sh:property [ sh:path :p ; sh:node :N ] .
                  :N sh:closed true ; sh:property [ sh:path :zip ; sh:minCount 1 ]";
    assert_keeps(shapes, ":x a :T . :ann :name 'Ann' .", ":x :p :ann .");
}

#[test]
fn a_removed_type_or_superclass_cascades() {
    let holder = "sh:property [ sh:path :p ; sh:class :C ; sh:minCount 1 ]";
    let one_type = ":U sh:targetClass :C ; sh:property [ sh:path rdf:type ; sh:maxCount 1 ]";
    assert_keeps(&format!("{holder} . {one_type}"), ":c :q 1 .", ":x a :T ; :p :c . :c a :C, :D .");
    let labelled =
        ":U sh:targetSubjectsOf rdfs:subClassOf ; sh:property [ sh:path :q ; sh:minCount 1 ]";
    let lost = ":x a :T ; :p :c . :c a :D . :D rdfs:subClassOf :C .";
    assert_keeps(&format!("{holder} . {labelled}"), ":c :q 1 .", lost);
}

#[test]
fn warnings_remove_nothing() {
    let advice = "sh:property [ sh:path :q ; sh:datatype xsd:integer ; sh:severity sh:Warning ]";
    assert_keeps(advice, ":x a :T ; :q 'a' .", "");
    // By the standard, any result within `sh:node` makes the value a violation.
    let nested = format!("sh:property [ sh:path :p ; sh:node [ {advice} ] ]");
    assert_keeps(&nested, ":x a :T . :m :q 'a' .", ":x :p :m .");
}

#[test]
fn what_no_removal_mends_is_refused() {
    let named = "sh:property [ sh:path :name ; sh:minCount 1 ; sh:datatype xsd:string ] .";
    let outcome = skip(&sandbox(&format!(":S sh:targetNode :x ; {named}"), ":x :name 1 ."), "");
    outcome.fails(1, "skipping cannot mend");
    outcome.fails(1, "1 value of :name: expected datatype xsd:string");

    let sandbox = sandbox(&format!(":S sh:targetClass :T ; {named}"), ":x :name 1 .");
    sandbox.write("ontology.ttl", format!("{PREFIXES} :x a :T ; :name 1 .")).write(
        "app.lsh",
        PROGRAM.replace("let main", "import ontology \"ontology.ttl\"\nlet main"),
    );
    skip(&sandbox, "").fails(1, "violation: node :x, path :name, value 1");
}

#[test]
fn only_files_can_be_skipped_in() {
    let sandbox = sandbox("", "");
    for source in ["--store db", "--endpoint no-such-url"] {
        sandbox.lshc(&format!("eval app.lsh --skip-invalid {source}")).fails(2, "works on files");
    }
    skip(&sandbox, "--assume-valid").fails(2, "cannot be used with");
}

#[test]
fn what_was_skipped_is_told_and_can_be_written() {
    let shapes =
        ":S sh:targetClass :T ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:minLength 3 ] .";
    let sandbox = sandbox(shapes, ":x a :T ; :p 'a\\n' . :y a :T ; :p 'long' .");
    let summary = "warning: skipped 2 triples and 1 node
  1 value of :p: expected minLength 3 (sh:minLength in :S)
    :x :p \"a\\n\"
  1 node in 1 triple, after other skipping: expected >=1 :p (sh:minCount in :S)
    :x
note: with `--validate needed`, only the faults that bear on this program count
";
    assert_eq!(skip(&sandbox, "--write-skipped list.nt").stderr, summary);
    let [whole, rejoined] = ["--data data.ttl", "--data list.nt --data rest.ttl"].map(|data| {
        sandbox.write("rest.ttl", format!("{PREFIXES} :y a :T ; :p 'long' ."));
        sorted_lines(sandbox.lshc(&format!("eval app.lsh --format csv --assume-valid {data}")))
    });
    assert_eq!(rejoined, whole);

    skip(&sandbox, "--write-skipped ./data.ttl").fails(2, "is not replaced");
    let outcome =
        sandbox.lshc("eval app.lsh --data rest.ttl --skip-invalid --write-skipped list.nt");
    assert_eq!(outcome.stderr, "");
    assert_eq!(sandbox.read("list.nt"), "# The triples that lshc skipped.\n");
}

/// Each would take minutes if a round cost as much as the rest of the chain.
#[test]
fn long_chains_are_followed_link_by_link() {
    const LENGTH: usize = 6000;
    let link = |it: usize| format!(":n{it} a :T ; :next :n{} . :hub :has :n{it} .\n", it + 1);
    let data: String = (0..LENGTH).map(link).collect();
    let next = "sh:property [ sh:path :next ; sh:minCount 1 ; sh:node :S ]";
    let hub = ":H sh:targetClass :Hub ; sh:property [ sh:path :has ; sh:minCount 1 ; sh:class :T ]";
    let query = "SELECT $this { FILTER NOT EXISTS { $this <http://example.org/next> [ a [] ] } }";
    for (shapes, nodes) in [
        (format!(":S sh:targetClass :T ; {next} . {hub} ."), LENGTH + 1),
        (format!(":S {next} . :R sh:targetClass :First ; sh:node :S ."), 1),
        (format!(":S sh:targetClass :T ; sh:sparql [ sh:select '{query}' ] ."), LENGTH),
    ] {
        let sandbox = sandbox(&shapes, &format!("{data} :hub a :Hub . :n0 a :First ."));
        sandbox.write("app.lsh", "import shapes \"shapes.ttl\"\nlet main = 0");
        skip(&sandbox, "").fails(0, &format!(" and {nodes} node"));
    }
}
