use super::{PREFIXES, sandbox, validate};
use serde_json::{Value, json};

const SHAPES: &str = "
:S sh:targetClass :C ;
  sh:property [ sh:path :p ; sh:in (1) ; sh:severity sh:Info ] ;
  sh:property [ sh:path :q ; sh:minCount 1 ] .";

#[test]
fn results_have_rules_levels_and_locations() {
    let sandbox = sandbox(SHAPES, "");
    sandbox.write("a b#.ttl", format!("{PREFIXES}\n:a a :C ;\n  :p '{{0}} [x](y)' ."));
    let outcome = sandbox.lshc_with(&[
        "validate",
        "--shapes=shapes.ttl",
        "--data=a b#.ttl",
        "--format=sarif",
    ]);
    assert_eq!(outcome.status, 1);
    let log: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(log["version"], "2.1.0");
    let run = &log["runs"][0];
    let [missing, wrong] = &run["results"].as_array().unwrap()[..] else { panic!("{log}") };
    assert_eq!([&missing["level"], &wrong["level"]], ["error", "note"]);
    assert_eq!(missing["ruleId"], ":S :q sh:minCount");
    assert_eq!(run["tool"]["driver"]["rules"][1]["id"], wrong["ruleId"]);
    assert_eq!(wrong["ruleIndex"], 1);
    let place = json!({
        "artifactLocation": { "uri": "a%20b%23.ttl" },
        "region": { "startLine": 3, "startColumn": 6, "endColumn": 18 },
    });
    assert_eq!(wrong["locations"][0]["physicalLocation"], place);
    assert_eq!(wrong["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 3);
    assert!(wrong["message"]["text"].as_str().unwrap().contains(r"{{0}} \[x\](y)"), "{wrong}");
}

#[test]
fn a_log_without_results_says_if_nothing_was_checked() {
    let log = validate(SHAPES, ":a a :D .", "--format sarif").json();
    assert_eq!(log["runs"][0]["results"], json!([]));
    let first = &log["runs"][0]["invocations"][0]["toolExecutionNotifications"][0];
    assert!(first["message"]["text"].as_str().unwrap().starts_with("no node of the data"));
}
