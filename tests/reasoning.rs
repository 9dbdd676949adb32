//! `lshc subtype` and `owl`, and ontologies.

use crate::support::Sandbox;

pub const PREFIXES: &str = "PREFIX : <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n";

#[test]
fn a_counterexample_conforms_and_has_its_fault() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.lshc("subtype --shapes campus-shapes.ttl StudentShape ex:PersonShape").succeeds(),
        "yes\n"
    );
    let refuted = sandbox.lshc("subtype --shapes campus-shapes.ttl UniversityShape CourseShape");
    assert_eq!(refuted.status, 1);
    sandbox.write("found.ttl", refuted.stdout.strip_prefix("no\n").unwrap());
    sandbox.lshc("validate --shapes campus-shapes.ttl --data found.ttl").succeeds();
    assert!(refuted.stdout.contains("ex:studiesAt ex:n1"), "{}", refuted.stdout);
    sandbox
        .lshc("subtype --shapes campus-shapes.ttl StudentShap PersonShape")
        .fails(2, "did you mean `StudentShape`");
}

#[test]
fn subtype_reads_names_as_programs_do() {
    let sandbox = Sandbox::new();
    let model = "
        :Item a owl:Class, sh:NodeShape ; sh:property [ sh:path :code ; sh:minCount 1 ] .
        :Crate a owl:Class, sh:NodeShape ; rdfs:subClassOf :Item .
        :Coded sh:property [ sh:path :code ; sh:minCount 1 ] .
        <http://example.org/other/Crate> sh:closed false .";
    sandbox.write("m.ttl", format!("{PREFIXES}{model}"));
    let subtype = |names| sandbox.lshc(&format!("subtype --shapes m.ttl --ontology m.ttl {names}"));
    assert_eq!(subtype("Crate Item").succeeds(), "yes\n");
    assert_eq!(subtype("Crate Coded").succeeds(), "yes\n");
    let refuted = subtype("Coded Item");
    assert_eq!(refuted.status, 1);
    assert!(refuted.stdout.contains("only its instances count"), "{}", refuted.stdout);
}

#[test]
fn literals_are_found_for_patterns_ranges_and_lengths() {
    let sandbox = Sandbox::new();
    for constraint in [
        r#"sh:pattern "^[A-Z]{2}-\\d+(x|y)$""#,
        "sh:datatype xsd:decimal ; sh:minExclusive 1000.25 ; sh:maxExclusive 1000.5",
        r#"sh:minExclusive "2100-01-01"^^xsd:date"#,
        r#"sh:minLength 70 ; sh:languageIn ("pt-BR" "ja") ; sh:uniqueLang true"#,
    ] {
        let shapes = format!(
            ":A sh:property [ sh:path :p ; sh:minCount 2 ; {constraint} ] . :B sh:class :C ."
        );
        let outcome = sandbox
            .write("s.ttl", PREFIXES.to_owned() + &shapes)
            .lshc("subtype --shapes s.ttl A B");
        assert!(outcome.stdout.starts_with("no\n"), "{constraint}: {outcome:?}");
    }
}

/// Every node has a new successor and the first has no predecessor, as only an endless graph allows.
#[test]
fn a_question_that_no_finite_graph_settles_is_unknown() {
    let sandbox = Sandbox::new();
    let program = "prefix : <http://example.org/>
        shape Link = >=1 :next of Link and <=1 (^:next)
        shape First = Link and <=0 (^:next)
        let f (x: First) = x.name";
    sandbox.write("app.lsh", program).lshc("check app.lsh").fails(1, "the checker gave up");
}

#[test]
fn odd_owl_is_read_or_refused() {
    let sandbox = Sandbox::new();
    let validate = |ontology: &str| {
        sandbox
            .write("o.owl", ontology)
            .lshc("validate --shapes campus-shapes.ttl --ontology o.owl")
    };
    let xml = r#"<!DOCTYPE Ontology [ <!ENTITY ex "http://example.org/"> ]><Ontology xmlns="http://www.w3.org/2002/07/owl#">
        <AnnotationAssertion><AnnotationProperty IRI="&ex;p"/><IRI>&ex;a</IRI><Literal/></AnnotationAssertion></Ontology>"#;
    validate(xml).succeeds();
    validate(&xml[..xml.find("<Literal").unwrap() + 8]).fails(2, "tag not closed");
    let huge = validate("Ontology(SubClassOf(<a:c> ObjectMinCardinality(99999999999 <a:p>)))");
    assert!(huge.status == 2 && !huge.stderr.contains("panicked"), "{huge:?}");
}

#[test]
fn ontologies_are_read_in_four_syntaxes() {
    let turtle = format!(
        "{PREFIXES} :Lecturer rdfs:subClassOf :Employee . :Person owl:equivalentClass :Employee ."
    );
    let rdf_xml = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
        <rdfs:Class rdf:about="http://example.org/Lecturer"><rdfs:subClassOf rdf:resource="http://example.org/Person"/></rdfs:Class></rdf:RDF>"#;
    let owl_xml = r#"<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="http://example.org/o">
        <SubClassOf><Class IRI="http://example.org/Lecturer"/><Class IRI="http://example.org/Person"/></SubClassOf></Ontology>"#;
    let sandbox = Sandbox::new();
    sandbox.write("unnamed.ttl", format!("{PREFIXES} :eve a :Lecturer ."));
    sandbox.write("app.lsh", "prefix : <http://example.org/> import shapes \"campus-shapes.ttl\" import ontology \"o.owl\"
        let main = map (fun r -> r.x.name) (query { SELECT ?x WHERE { ?x a :Lecturer } })");
    for ontology in [&turtle, rdf_xml, owl_xml, &sandbox.read("staff.ofn")] {
        assert_eq!(
            sandbox.write("o.owl", ontology).lshc("eval app.lsh --data staff.ttl").succeeds(),
            "Eve\n"
        );
        assert_eq!(
            sandbox
                .lshc("validate --shapes campus-shapes.ttl --ontology o.owl --data unnamed.ttl")
                .status,
            1
        );
    }
    sandbox
        .write("o.owl", "Ontology(\n SubClassOf(")
        .lshc("check app.lsh")
        .fails(2, "o.owl:2: invalid OWL");
}

#[test]
fn shapes_become_axioms_that_can_be_read_again() {
    let sandbox = Sandbox::new();
    let written = sandbox.lshc("owl --shapes campus-shapes.ttl");
    assert!(
        written.stderr.contains("OWL cannot express `uniqueLang ex:title`"),
        "{}",
        written.stderr
    );
    assert!(
        written
            .stdout
            .contains("SubClassOf(<http://example.org/Student> <http://example.org/StudentShape>)")
    );
    assert!(
        written
            .stdout
            .contains("ObjectSomeValuesFrom(ObjectInverseOf(<http://example.org/studiesAt>)")
    );
    sandbox
        .write("s.ttl", format!("{PREFIXES} :A sh:class :Student . :B sh:class :StudentShape ."));
    for format in ["functional", "xml", "turtle"] {
        sandbox.write(
            "o.owl",
            sandbox.lshc(&format!("owl --shapes campus-shapes.ttl --format {format}")).succeeds(),
        );
        sandbox.lshc("subtype --shapes s.ttl --ontology o.owl A B").succeeds();
    }
}
