//! Past a limit, lshc refuses in words, within a cap on memory and on processor time.

use crate::support::{Outcome, Sandbox, run};

const PREFIXES: &str = "PREFIX : <a:> PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n";

fn capped(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let script = format!("ulimit -v 2000000; ulimit -t 60; exec \"$0\" {arguments}");
    run(sandbox.command("sh").args(["-c", &script, env!("CARGO_BIN_EXE_lshc")]))
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

/// `step` is given the name of each definition, and that of the one before.
fn chain(first: &str, step: impl Fn(&str, &str) -> String, length: usize) -> String {
    (1..=length)
        .fold(first.into(), |text, n| text + "\n" + &step(&format!("d{n}"), &format!("d{}", n - 1)))
}

fn query(pattern: &str) -> String {
    format!("let main = query {{ SELECT * WHERE {{ ?s <a:p> ?o . {pattern} }} }}")
}

/// Terms whose results outgrow their operands, each with what its refusal names.
const GROWING: [(&str, &str); 8] = [
    ("length (range 0 100000001)", "100000000 items"),
    ("length (range (0 - 9223372036854775807) 9223372036854775807)", "100000000 items"),
    ("textLength (doubled 40 \"a\")", "`++`"),
    ("length (fold (fun (xs: int list) _ -> xs ++ xs) [1] (range 0 40))", "`++`"),
    ("textLength (replace \"a\" long long)", "`replace`"),
    ("textLength (join long (split \"\" long))", "`join`"),
    ("length (split \"\" (doubled 25 \"a\"))", "`split`"),
    ("length (tail (flatMap (fun _ -> dates) dates))", "a list"),
];

/// A program that evaluates the term at the position `--case`.
fn growing_program() -> String {
    let branch = |(position, (term, _))| format!("if case == {position} then {term} else\n");
    let branches: String = GROWING.into_iter().enumerate().map(branch).collect();
    format!(
        "let doubled (times: int) (text: string) = fold (fun (s: string) _ -> s ++ s) text (range 0 times)
let long = doubled 16 \"a\"
let dates = map (fun _ -> date \"2024-02-29\") (range 0 20000)
let main (case: int) = {branches} 0"
    )
}

fn assert_growth_is_refused(sandbox: &Sandbox, command: &str) {
    for (position, (_, operation)) in GROWING.iter().enumerate() {
        let outcome = capped(sandbox, &format!("{command} growing.lsh --case {position}"));
        outcome.fails(3, operation);
        outcome.fails(3, "over the limit of");
    }
}

#[test]
fn lists_and_strings_in_the_evaluator() {
    let sandbox = Sandbox::new();
    assert_growth_is_refused(sandbox.write("growing.lsh", growing_program()), "eval");

    let evaluate =
        |term: &str| capped(sandbox.write("app.lsh", format!("let main = {term}")), "eval app.lsh");
    assert_eq!(evaluate("length (range 0 20000000)").succeeds(), "20000000\n");
    evaluate("length (range 0 100000000)").fails(3, "`range` would be over the limit of 1 GiB");
    evaluate("length [range 0 20000000, range 0 20000000]").fails(3, "this process's memory");
}

#[test]
fn lists_and_strings_in_a_native_binary() {
    let sandbox = Sandbox::new();
    // The build is not capped, and `run` then finds its binary in the cache.
    sandbox.write("growing.lsh", growing_program()).lshc("build growing.lsh").succeeds();
    assert_growth_is_refused(&sandbox, "run");
}

#[test]
fn programs() {
    let sandbox = Sandbox::new();
    for (program, status, message) in [
        (" ".repeat(5 << 20), 2, "over the limit of 4 MB"),
        (format!("let main = {}", nested("(", "1", ")", 50_000)), 1, "more than 500 levels"),
        (format!("let main = 1{}", " + 1".repeat(50_000)), 1, "more than 500 levels"),
        (format!("type T = int{}", " list".repeat(50_000)), 1, "more than 500 levels"),
        (format!("shape S = {}any", "not ".repeat(50_000)), 1, "more than 500 levels"),
        (format!("let main = {}", "[".repeat(50_000)), 1, "E0101"),
        (
            chain("let d0 = 1", |it, last| format!("let {it} = {{ a = {last}, b = {last} }}"), 80),
            1,
            "10000 parts",
        ),
        (
            chain("type d0 = int", |it, last| format!("type {it} = {last} -> {last}"), 80),
            1,
            "10000 parts",
        ),
        (
            chain(
                "let d0 (x: 'a) = 1",
                |it, last| format!("let {it} (x: 'a) = {last} [x] + {last} (some x)"),
                40,
            ) + "\nlet main = d40 1",
            1,
            "10000 copies",
        ),
        (query(&"?s <a:q> ?o . ".repeat(10_000)), 1, "more than 20000 tokens"),
        (query(&format!("FILTER {}", nested("(", "?o", ")", 5000))), 1, "levels"),
        (query(&format!("FILTER ({})", nested("!(", "?o", ")", 60))), 1, "too many levels"),
        (
            query(&format!("BIND ({} AS ?t)", nested("SUBSTR(", "?o", ", 1)", 60))),
            1,
            "too many levels",
        ),
        (query(&format!("FILTER (1<{}&&2>1)", nested("!(", "?o", ")", 60))), 1, "too many levels"),
        (query(&nested("{", "", "}", 5000)), 1, "levels"),
    ] {
        capped(sandbox.write("app.lsh", program), "eval app.lsh").fails(status, message);
    }
}

#[test]
fn shapes() {
    let sandbox = Sandbox::new();
    sandbox.write("data.ttl", format!("<a:s> <a:p> \"{}!\" .", "a".repeat(60)));
    for (shape, message) in [
        (nested("sh:not [ ", "sh:class :C", " ]", 20_000), "200"),
        (
            format!("sh:property [ sh:path {} ]", nested("[ sh:inversePath ", ":p", " ]", 20_000)),
            "at most 500 parts",
        ),
        ("sh:property [ sh:path _:p ] . _:p sh:zeroOrMorePath _:p".into(), "no cycle"),
        ("sh:in _:list . _:list rdf:first 1 ; rdf:rest _:list".into(), "list"),
        ("sh:property [ sh:path :p ; sh:pattern '^(a+)+\\\\1$' ]".into(), "steps"),
        ("sh:property [ sh:path :p ; sh:pattern '((a{1000}){1000}){1000}' ]".into(), "pattern"),
        (
            format!(
                "sh:sparql [ sh:select 'SELECT $this {{ FILTER {} }}' ]",
                nested("(", "1", ")", 200_000)
            ),
            "levels",
        ),
    ] {
        sandbox.write("shapes.ttl", format!("{PREFIXES}:S sh:targetNode :s ; {shape} ."));
        capped(&sandbox, "validate --shapes shapes.ttl --data data.ttl").fails(2, message);
    }
}

#[test]
fn files() {
    let sandbox = Sandbox::new();
    let xml = |entities: String, root: &str, text: &str| {
        format!(
            "<?xml version=\"1.0\"?><!DOCTYPE a [{entities}]><{root} xmlns=\"a:\"><p>{text}</p></{root}>"
        )
    };
    let laughs = chain(
        "<!ENTITY d0 \"ha\">",
        |it, last| format!("<!ENTITY {it} \"{}\">", format!("&{last};").repeat(10)),
        12,
    );
    let long = format!("<!ENTITY d0 \"{}\">", "ha".repeat(100_000));
    for (text, message) in [
        (xml(laughs.clone(), "C", "&d12;"), "XML entities"),
        (xml(laughs.replace('d', "d\u{a0}"), "C", ""), "XML entities"),
        (xml(laughs, "Ontology", "&d12;"), "XML entities"),
        (xml(long, "C", &"&d0;".repeat(100_000)), "XML entities"),
        (nested("{\"a:p\":", "1", "}", 100_000), "200 levels"),
    ] {
        sandbox.write("file", text);
        for option in ["--data", "--shapes", "--ontology"] {
            capped(&sandbox, &format!("validate --shapes campus-shapes.ttl {option} file"))
                .fails(2, message);
        }
    }
    sandbox.write("file", xml("<!ENTITY d0 \"ha\"><!ENTITY d1 \"&d0;&d0;\">".into(), "C", "&d1;"));
    capped(&sandbox, "validate --shapes campus-shapes.ttl --data file").succeeds();
}

#[test]
fn nested_paths_and_property_shapes_take_no_exponential_time() {
    let sandbox = Sandbox::new();
    sandbox.write("data.ttl", "<a:s> <a:p> <a:s>, <a:t> . <a:t> <a:p> <a:s>, <a:t> .");
    for shape in [
        format!(
            "sh:property [ sh:minCount 2 ; sh:maxCount 2 ; sh:path {} ]",
            nested("[ sh:oneOrMorePath ", ":p", " ]", 100)
        ),
        nested("sh:property [ sh:path :p ; ", "sh:nodeKind sh:IRI", " ]", 100),
    ] {
        sandbox.write("shapes.ttl", format!("{PREFIXES}:S sh:targetNode :s ; {shape} ."));
        capped(&sandbox, "validate --shapes shapes.ttl --data data.ttl").succeeds();
    }
    sandbox.write("app.lsh", format!("let main = {}", nested("(\n", "1", ")", 50_000)));
    capped(&sandbox, "fmt --check app.lsh").fails(1, "more than 500 levels");
}
