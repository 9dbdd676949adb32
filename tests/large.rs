//! Graphs that are large enough to be read and validated in parallel, or to overflow a stack.

use crate::support::Sandbox;

const PREFIXES: &str = "PREFIX : <a:> PREFIX sh: <http://www.w3.org/ns/shacl#>\n";
const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

#[test]
fn parts_of_a_file_give_what_the_whole_gives() {
    let sandbox = Sandbox::new();
    let node = |number: usize| {
        if number.is_multiple_of(3) { format!("_:b{number}") } else { format!("<a:n{number}>") }
    };
    let lines = (0..9000).map(|it| {
        let class = if it % 1000 == 7 { "D" } else { "C" };
        format!(
            "{0} {TYPE} <a:{class}> .\n{0} <a:p> {1} .\n{0}\t<a:q> \"\\u00e9{it}\"@EN . # note\r\n",
            node(it),
            node(it * 7 % 9000)
        )
    });
    let data: String = lines.collect();
    let shapes = ":S sh:targetClass :C ; sh:property [ sh:path :p ; sh:class :C ], [ sh:path :q ; sh:pattern \"[^9]..$\" ; sh:languageIn (\"en\") ] .";
    sandbox
        .write("shapes.ttl", PREFIXES.to_owned() + shapes)
        .write("data.nt", &data)
        .write("data.ttl", &data);
    let [in_parts, whole] = ["nt", "ttl"]
        .map(|it| sandbox.lshc(&format!("validate --shapes shapes.ttl --data data.{it}")).stdout);
    assert_eq!(in_parts, whole);
    assert_eq!(in_parts.matches("sh:class").count(), 9);

    sandbox.write("data.nt", data + "<a:s> <a:p> <no iri> .\n");
    sandbox.lshc("validate --shapes shapes.ttl --data data.nt").fails(2, "data.nt:27001:");
}

#[test]
fn recursion_follows_a_long_chain_and_a_long_cycle() {
    let sandbox = Sandbox::new();
    let shapes =
        ":Link sh:targetNode :n0 ; sh:property [ sh:path :next ; sh:minCount 1 ; sh:node :Link ] .";
    let chain: String =
        (0..50_000).map(|it| format!("<a:n{it}> <a:next> <a:n{}> .\n", it + 1)).collect();
    sandbox
        .write("shapes.ttl", PREFIXES.to_owned() + shapes)
        .write("chain.nt", chain)
        .write("back.nt", "<a:n50000> <a:next> <a:n0> .");
    assert!(
        sandbox
            .lshc("validate --shapes shapes.ttl --data chain.nt")
            .stdout
            .ends_with("1 result.\n")
    );
    sandbox.lshc("validate --shapes shapes.ttl --data chain.nt --data back.nt").succeeds();
}
