use super::{assert_has, validate};

const SHAPES: &str = "
    :Named sh:targetClass :C ; sh:property [ sh:path :name ; sh:minCount 1 ] .
    :Noted sh:targetClass :C ; sh:property [ sh:path :note ; sh:minCount 1 ; sh:severity sh:Warning ] .
    :Housed sh:targetClass :House ; sh:property [ sh:path :at ; sh:node :Address ] .
    :Address sh:or ( [ sh:path :zip ; sh:minCount 1 ] [ sh:path :box ; sh:minCount 1 ] ) .
    :Off sh:deactivated true ; sh:targetClass :C ; sh:class :D .";
const DATA: &str = ":a a :C . :b a :C ; :name 1 ; :note 1 . :c a :C ; :name 1 . :d :name 1 .";

#[test]
fn focus_and_shape_choose_what_is_checked() {
    for (options, status, ending) in [
        ("", 1, "3 results.\n"),
        ("--focus :b", 0, "The data conforms.\n"),
        ("--focus http://example.org/a --focus :c", 1, "3 results.\n"),
        ("--shape Named --shape :Named", 1, "1 result.\n"),
        ("--shape Address --focus :d", 1, "1 result.\n"),
        ("--shape Named --focus :d --strict --format pretty", 0, "1 node against 1 of 1 shape.\n"),
    ] {
        let outcome = validate(SHAPES, DATA, options);
        assert!(
            outcome.status == status && outcome.stdout.ends_with(ending),
            "{options}: {outcome:?}"
        );
    }
}

#[test]
fn a_name_that_matches_nothing_never_passes_quietly() {
    for (options, status, message) in [
        ("--focus :b --focus :z", 2, "the data has no node `:z`"),
        ("--focus :b --focus :d", 2, "no shape targets `:d`"),
        ("--shape Namd", 2, "did you mean `Named`?"),
        ("--shape Address", 2, "has no target"),
        ("--shape Off --focus :a", 2, "is deactivated"),
        ("--shape Housed", 0, "no node was checked against `:Housed`"),
        ("--shape Housed --strict", 2, "error[W0401]"),
    ] {
        validate(SHAPES, DATA, options).fails(status, message);
    }
}

#[test]
fn a_severity_hides_results_and_keeps_the_verdict() {
    let options = "--focus :c --severity violation";
    let outcome = validate(SHAPES, DATA, options);
    assert_eq!(outcome.status, 1);
    assert_eq!(outcome.stdout, "The data does not conform: 1 result, 1 not shown.\n");
    let report =
        validate(SHAPES, DATA, &format!("{options} --allow-warnings --format json")).json();
    assert_eq!(report, serde_json::json!({ "conforms": false, "results": [] }));
    let pretty = validate(SHAPES, DATA, "--severity violation --format pretty").stdout;
    assert_has(&pretty, &["1 violation of 1 constraint. 2 milder results not shown."]);
}

#[test]
fn details_are_nested_on_request() {
    let report = |options| validate(SHAPES, ":h a :House ; :at :x .", options).stdout;
    assert!(!report("--format ntriples").contains("#detail>"));
    assert_eq!(report("--details --format ntriples").matches("#detail>").count(), 3);
    assert_has(
        &report("--details"),
        &["\n  violation: node :x: ", "\n    violation: node :x, path :box", "1 result."],
    );
    let json: serde_json::Value = serde_json::from_str(&report("--details --format json")).unwrap();
    assert_eq!(json["results"][0]["detail"][0]["detail"][0]["resultPath"], ":zip");
}
