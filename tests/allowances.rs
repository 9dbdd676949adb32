//! Warnings about shapes: where they point, how they are folded, and how they are allowed.

use crate::support::{Sandbox, run};
use std::env;

const PREFIXES: &str = "PREFIX : <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#> \
                        PREFIX owl: <http://www.w3.org/2002/07/owl#>\n";

/// Two files, each with a W0201 and a W0205.
fn untidy() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["a", "b"] {
        let triples = format!(":{name} owl:imports :absent .\n:S{name} sh:mincount 1 .");
        sandbox.write(&format!("{name}.ttl"), format!("{PREFIXES}{triples}"));
    }
    sandbox.write("app.lsh", "import shapes \"a.ttl\"\nimport shapes \"b.ttl\"\nlet main = 1");
    sandbox
}

/// The file, the line and the code of each.
fn warnings(sandbox: &Sandbox, command: &str) -> Vec<String> {
    let outcome = sandbox.lshc(&format!("--message-format json {command}"));
    assert_eq!(outcome.status, 0, "{outcome:?}");
    let summary = |line| {
        let it: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{}:{} {}", it["file"], it["line"], it["code"]).replace('"', "")
    };
    outcome.stderr.lines().map(summary).collect()
}

#[test]
fn the_command_line_allows_by_code_and_by_file() {
    let sandbox = untidy();
    let left = |options: &str| warnings(&sandbox, &format!("check app.lsh {options}"));
    assert_eq!(left("").len(), 4);
    assert_eq!(left("--allow w0201"), ["a.ttl:2 W0205", "b.ttl:2 W0205"]);
    assert_eq!(left("--allow ./a.ttl"), ["b.ttl:2 W0205", "b.ttl:3 W0201"]);
    assert_eq!(left("--allow b.ttl --allow=W0205"), ["a.ttl:3 W0201"]);
    assert!(left("--strict --allow W0201,W0205").is_empty());
    sandbox.lshc("check app.lsh --strict --allow W0201").fails(1, "error[W0205]");
    for command in [
        "eval app.lsh --allow all --strict",
        "--allow W0201 describe --shapes a.ttl --allow W0205 --strict",
        "--allow all diff a.ttl b.ttl --allow data --allow programs --strict",
    ] {
        assert!(warnings(&sandbox, command).is_empty(), "{command}");
    }
}

#[test]
fn only_known_warnings_can_be_allowed() {
    let sandbox = untidy();
    for command in ["check", "eval"] {
        let allow = |what: &str| sandbox.lshc(&format!("{command} app.lsh --allow {what}"));
        allow("W9999").fails(2, "there is no warning `W9999`");
        allow("E0301").fails(2, "E0301 is an error");
        allow("absent.ttl").fails(2, "neither a warning's code nor a file");
        allow("").fails(2, "--allow");
    }
    let check = |program: &str| sandbox.write("app.lsh", program).lshc("check app.lsh --allow all");
    check("import shapes \"a.ttl\" allow W0201, W9999")
        .fails(1, "E0213]: there is no warning `W9999`");
    check("allow W0201").fails(1, "at the end of the `import`");
    check("let main = absent").fails(1, "E0201");
}

#[test]
fn an_import_allows_warnings_in_its_own_file() {
    let sandbox = untidy();
    sandbox.write("lib.lsh", "import shapes \"a.ttl\" allow all\npub let allow = 1");
    sandbox.write(
        "app.lsh",
        "import \"lib.lsh\"\nimport shapes \"b.ttl\" allow W0205\nlet main = allow",
    );
    assert_eq!(warnings(&sandbox, "eval app.lsh"), ["b.ttl:3 W0201"]);
    sandbox
        .write("app.lsh", "import shapes \"a.ttl\" allow W0201, W0205\nimport ontology \"a.ttl\"");
    assert!(warnings(&sandbox, "check app.lsh --strict").is_empty());
}

#[test]
fn a_parameter_of_main_hides_the_option() {
    let sandbox = untidy();
    let eval = |main: &str, options: &str| {
        sandbox.write("app.lsh", format!("import shapes \"a.ttl\"\nlet main {main}"));
        sandbox.lshc(&format!("{options} --format json")).json().to_string()
    };
    assert_eq!(eval("(allow: int) = allow", "eval app.lsh --allow -5"), "-5");
    assert_eq!(eval("(allow: bool) = allow", "eval app.lsh --allow"), "true");
    assert_eq!(
        eval("(allow: string list) (n: int) = allow", "eval app.lsh --allow W9 --n 1 --allow all"),
        r#"["W9","all"]"#
    );
    assert_eq!(eval("(allow: int) = allow", "--strict --allow all eval app.lsh --allow 1"), "1");
    assert_eq!(
        eval("(allow: int) = allow", "--strict eval app.lsh --allow 1 --lshc:allow all"),
        "1"
    );
    assert_eq!(eval("(n: int) = n", "--strict eval app.lsh --n 1 --allow all"), "1");
}

/// A build script needs `OUT_DIR`, so the test starts itself again with that.
#[test]
fn a_build_script_allows_by_code_and_by_file() {
    const IS_CHILD: &str = "LSHC_TEST_IS_BUILD_SCRIPT";
    if env::var_os(IS_CHILD).is_none() {
        let sandbox = untidy();
        let mut child = sandbox.command(env::current_exe().unwrap());
        child.args(["--exact", "allowances::a_build_script_allows_by_code_and_by_file"]);
        let printed = run(child.env(IS_CHILD, "1").env("OUT_DIR", sandbox.path("out"))).succeeds();
        return assert!(printed.contains("1 passed"), "{printed}");
    }
    let strict = || lshc::Builder::new("untidy").shapes("a.ttl").shapes("b.ttl").strict(true);
    let refusal = |builder: lshc::Builder| builder.compile().unwrap_err().to_string();
    strict().allow("W0201").allow("W0205").compile().unwrap();
    let left = refusal(strict().allow_file("a.ttl").allow("W0201"));
    assert!(left.matches("error[").count() == 1 && left.contains("b.ttl:2"), "{left}");
    assert!(refusal(strict().allow("W9999")).contains("there is no warning `W9999`"));
}

#[test]
fn repeats_are_folded_for_people() {
    let sandbox = Sandbox::new();
    let repeats: String = (0..40).map(|n| format!(":S{n} sh:mincount 1 .\n")).collect();
    sandbox.write("a.ttl", format!("{PREFIXES}{repeats}:T sh:maxcount 1 ."));
    let shown = sandbox.lshc("describe --shapes a.ttl").stderr;
    assert_eq!(shown.matches("warning[").count(), 1, "{shown}");
    assert!(shown.contains("`sh:maxcount`, so it is ignored (a.ttl:42)"), "{shown}");
    assert!(shown.contains("W0201 occurs 41 times") && shown.contains("--allow W0201"), "{shown}");
    assert_eq!(warnings(&sandbox, "describe --shapes a.ttl").len(), 41);
}

#[test]
fn a_file_that_is_imported_both_ways_is_warned_of_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ttl", format!("{PREFIXES}:a owl:imports :b, :c ."));
    sandbox.write("app.lsh", "import shapes \"a.ttl\"\nimport ontology \"./a.ttl\"");
    assert_eq!(warnings(&sandbox, "check app.lsh"), ["a.ttl:2 W0205", "a.ttl:2 W0205"]);
}

#[test]
fn a_warning_points_at_the_predicate_wherever_the_object_ends() {
    let sandbox = Sandbox::new();
    for triples in [
        ":S sh:oops [ :a 1 ;\n :b 2 ;\n :c :oops ] .",
        ":S sh:oops\n\n [\n :a [ :b 1 ;\n :c 2 ] ] .",
        ":S sh:oops [ :a 1 ;\n :b ( 1\n 2 ) ] .",
        ":S sh:oops [ :a 1\n ] ,\n [ :b 2 ;\n :c 3 ] .",
        ":S sh:oops '''one\ntwo\nthree''' .",
        ":S sh:oops # sh:oops\n # sh:oops\n :value .",
        ":S sh:oops (\n [ :a 1 ]\n [ :b 2 ] ) .",
        ":S :oopsy :oops ; sh:oops 'text'\n .",
    ] {
        sandbox.write("a.ttl", format!("{PREFIXES}{triples}"));
        let shown = sandbox.lshc("describe --shapes a.ttl --message-format short").stderr;
        let place = format!("a.ttl:2:{}: warning[W0201]", triples.find("sh:oops").unwrap() + 1);
        assert!(shown.starts_with(&place) && shown.lines().count() == 1, "{triples}\n{shown}");
    }
}
