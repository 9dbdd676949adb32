use super::{PREFIXES, assert_has, sandbox, validate};

fn pretty(shapes: &str, data: &str) -> String {
    let outcome = validate(shapes, data, "--format pretty");
    assert_eq!(outcome.status, 1, "{outcome:?}");
    outcome.stdout
}

#[test]
fn violations_come_first_and_by_constraint() {
    let shapes = "
        :S sh:targetClass :Dataset ;
          sh:property [ sh:path :note ; sh:minCount 1 ; sh:severity sh:Warning ] ;
          sh:property [ sh:path :title ; sh:minCount 1 ] .
        :Unused sh:targetClass :Other ; sh:nodeKind sh:IRI .";
    let data: String = (1..=5).map(|number| format!("\n:d{number} a :Dataset .")).collect();
    let report = pretty(shapes, &data);
    let expected = "\
violation: a :Dataset must have a :title (5 nodes)
  ┌─ data.ttl:2:1
  │
2 │ :d1 a :Dataset .
  │ ^^^ :d1 has no :title
  │
  = required by :S (shapes.ttl:4), with sh:minCount
  = also :d2 has no :title (data.ttl:3)
  = also :d3 has no :title (data.ttl:4)
  = and 2 more

warning: a :Dataset must have a :note (5 nodes)";
    assert!(report.starts_with(expected), "{report}");
    let summary = "5 violations of 1 constraint. 5 warnings from 1 constraint. \
                   Checked 5 nodes against 1 of 2 shapes.\n";
    assert!(report.ends_with(summary), "{report}");
}

#[test]
fn each_component_has_its_sentence() {
    let cases = [
        ("sh:class :C", ":x . :x a :D", "be a :C", ":x, which is a :D, not a :C"),
        ("sh:datatype xsd:date", "'x'^^xsd:date", "be an xsd:date", "is not a valid xsd:date"),
        ("sh:nodeKind sh:IRI", "1", "be an IRI", "1, which is a literal, not an IRI"),
        ("sh:minCount 2", "1", "have at least 2 values for", "has 1 value for"),
        ("sh:maxCount 1", "1, 2", "have at most one", "has 2 values for"),
        ("sh:minExclusive 1", "1", "be greater than 1", "is not greater than 1"),
        ("sh:maxInclusive 1", "'1'", "be at most 1", "is an xsd:string, and cannot be compared"),
        ("sh:maxLength 1", "'éé'", "have a length of at most 1", "has 2 characters, more than 1"),
        ("sh:pattern '^a'", "'b'", "match \"^a\"", "does not match \"^a\""),
        (
            "sh:languageIn ('en')",
            "'b'@de",
            "be in the language \"en\"",
            "\"b\"@de, which is not in",
        ),
        ("sh:uniqueLang true", "'a'@en, 'b'@en", "in each language", "in one language"),
        ("sh:in (1 2)", "3", "be 1 or 2", "3, which is not 1 or 2"),
        ("sh:hasValue 1", "2", "have the :p 1", ":a lacks the :p 1"),
        ("sh:equals :q", "1", "be the same as its :q", "has 1 for only one of :p and :q"),
        ("sh:lessThan :q", "1 ; :q 1", "be less than its :q", "is not less than its :q"),
        ("sh:not [ sh:hasValue 1 ]", "1", "must not be 1", "1, which must not be 1"),
        ("sh:or ([sh:class :C] [sh:class :D])", "1", "be a :C or a :D", "which is an xsd:integer"),
        (
            "sh:xone ([sh:in (1)] [sh:in (1)])",
            "1",
            "only one",
            "fits alternative 1 and alternative 2",
        ),
        (
            "sh:qualifiedMinCount 1 ; sh:qualifiedValueShape [ sh:class :C ]",
            "1",
            "have at least 1 :p that is a :C",
            "has no :p that is a :C",
        ),
    ];
    for (constraint, values, demand, fault) in cases {
        let shapes = format!(":S sh:targetNode :a ; sh:property [ sh:path :p ; {constraint} ] .");
        let report = pretty(&shapes, &format!(":a :p {values} ."));
        let (title, rest) = report.split_once('\n').unwrap();
        assert!(title.contains(demand) && rest.contains(fault), "{constraint}: {report}");
    }
}

#[test]
fn the_innermost_causes_are_given() {
    let shapes = "
        :S sh:targetNode :b ; sh:property [ sh:path :p ; sh:node :Located ] .
        :Located sh:property [ sh:path :at ; sh:node :Place ] .
        :Place sh:xone ( :Address [ sh:path :latitude ; sh:minCount 1 ] ) .
        :Address sh:property [ sh:path :zip ; sh:pattern '^[0-9]+$' ; sh:message 'digits only' ] .";
    let report = pretty(shapes, "\n:b :p :x .\n:x :at :y .\n:y :zip 'n/a' .");
    let causes = r#"
  = because :y fits none of the alternatives (data.ttl:4, shapes.ttl:4)
  =   as :Address: :y has :zip "n/a", which does not match "^[0-9]+$": digits only (data.ttl:4, shapes.ttl:5)
  =   as alternative 2: :y has no :latitude (data.ttl:4, shapes.ttl:4)
"#;
    assert_has(&report, &[causes]);
}

#[test]
fn causes_end_in_a_cycle_and_on_a_long_chain() {
    let shapes = ":S sh:targetNode :n0 ; sh:node :Link .
        :Link sh:property [ sh:path :next ; sh:node :Link ], [ sh:path :bad ; sh:maxCount 0 ] .";
    assert_has(
        &pretty(shapes, ":n0 :next :n1 . :n1 :next :n0 ; :bad 1 ."),
        &[":n1 has 1 value for :bad"],
    );
    let chain: String = (0..500).map(|at| format!(":n{at} :next :n{} .\n", at + 1)).collect();
    assert_has(&pretty(shapes, &format!("{chain} :n500 :bad 1 .")), &["does not conform to :Link"]);
}

#[test]
fn a_blank_node_is_named_by_how_it_is_reached() {
    let shapes =
        ":S sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:datatype xsd:string ] .";
    for (data, name) in [
        (":a :has [ :p 'x' ] . :owner :has [ :p 1 ] .", "the :has of :owner has"),
        (":a :q [ :r [], [ :p 1 ] ] .", "a :r of the :q of :a has"),
        (":a :q ( 1 [ :p 1 ] ) .", "item 2 of the :q of :a has"),
        ("[ a :Pump ; :p 1 ] .", "an unnamed :Pump has"),
        ("_:own :p 1 ; :q _:own .", "_:own has"),
    ] {
        assert_has(&pretty(shapes, data), &[name]);
    }
}

#[test]
fn names_have_the_prefixes_of_the_data() {
    let sandbox =
        sandbox(":S sh:targetClass :C ; sh:property [ sh:path :C.p ; sh:minCount 1 ] .", "");
    let xml = r#"<my:C xmlns:my="http://example.org/" rdf:about="http://example.org/a"
        xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>"#;
    for (file, text) in [
        ("d.ttl", "PREFIX my: <http://example.org/> my:a a my:C ."),
        (
            "d.jsonld",
            r#"{"@context": {"my": "http://example.org/"}, "@id": "my:a", "@type": "my:C"}"#,
        ),
        ("d.rdf", xml),
    ] {
        let options = format!("--data {file} --format pretty --focus my:a --shape my:S");
        let report =
            sandbox.write(file, text).lshc(&format!("validate --shapes shapes.ttl {options}"));
        assert_has(&report.stdout, &["my:a has no my:C.p"]);
    }
}

#[test]
fn a_missing_class_hierarchy_is_pointed_out() {
    let shapes = ":S sh:targetObjectsOf :p ; sh:class :Animal .";
    let data = ":a :p :rex . :rex a :Dog .";
    assert_has(&pretty(shapes, data), &["a value of :p must be an :Animal", "`--ontology`"]);
    assert!(!pretty(shapes, &format!("{data} :Dog rdfs:subClassOf :Pet .")).contains("--ontology"));
}

#[test]
fn variables_in_messages_are_filled_in_once() {
    let shapes = r#":S sh:targetNode :b ; sh:property [ sh:path :p ; sh:maxInclusive 3 ; sh:in (7 8) ;
        sh:message "{$value} is over {$maxInclusive} at {?this} {$path}, of {$in}; {$other} {" ] ."#;
    assert_has(
        &validate(shapes, ":b :p 7 .", "").stdout,
        &["7 is over 3 at :b :p, of 7, 8; {$other} {\n"],
    );
    assert_has(&validate(shapes, ":b :p '{$this}' .", "").stdout, &[": {$this} is over 3 at :b"]);

    let declared = r#":Small a sh:ConstraintComponent ; sh:parameter [ sh:path :below ] ;
            sh:validator [ sh:ask "ASK { FILTER ($value < $below) }" ] .
        :S sh:targetNode 5 ; :below 2 ; sh:message "{$value} is not below {$below}" ."#;
    assert_has(&pretty(declared, ""), &["violation: 5 is not below 2 (1 node)"]);
}

#[test]
fn no_control_character_of_a_file_is_printed() {
    let shapes = ":S sh:targetNode :a ; sh:property [ sh:path :p ; sh:in (1) ; sh:message '\\u001b[1m{$value}' ] .";
    let sandbox = sandbox(shapes, "");
    let file = "d\u{1b}.ttl";
    sandbox
        .write(file, format!("{PREFIXES}\n:a :p '\u{1b}[2J\u{9b}\u{7}\u{202e}\\r' . # \u{1b}]0;x"));
    for format in ["pretty", "sarif", "html"] {
        let report = sandbox
            .lshc(&format!("validate --shapes shapes.ttl --data {file} --format {format}"))
            .stdout;
        assert!(report.contains("[2J"), "{report}");
        assert!(
            !report.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
            "{report:?}"
        );
    }
}
