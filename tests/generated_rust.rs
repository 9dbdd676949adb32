//! What Rust code can and cannot do with a generated crate.

use crate::support::{Batch, Sandbox, run};

const LIBRARY: &str = r#"
prefix : <http://example.org/>
import shapes "campus-shapes.ttl"
pub let students : StudentShape list = query { SELECT ?s WHERE { ?s a :Student } } |> map (fun r -> r.s)
pub let name (p: PersonShape) : string = p.name
pub let place (s: StudentShape) : string = s.studiesAt.name
"#;

fn library(name: &'static str) -> (Sandbox, Batch) {
    let (sandbox, mut batch) = (Sandbox::new(), Batch::new(name));
    sandbox.write("campus.lsh", LIBRARY);
    batch.add_program("campus", &sandbox, "campus.lsh");
    batch.add_program("other", &sandbox, "campus.lsh");
    (sandbox, batch)
}

#[test]
fn safe_rust_cannot_claim_a_shape() {
    let (_sandbox, batch) = library("forgeries");
    for (forgery, code) in [
        ("fn f(n: Node) -> Student { Student(n) }", "E0423"),
        ("fn f(n: Node) -> Student { Student { 0: n } }", "E0451"),
        ("fn f<'g>(mut s: Student<'g>, n: Node<'g>) { s.0 = n; }", "E0616"),
        ("fn f(n: Node) -> Student { n.into() }", "E0277"),
        ("fn f(p: Person) -> Student { p.into() }", "E0277"),
        ("fn f(g: &Graph, p: Person) { place(g, p); }", "E0308"),
        ("fn f(g: &lshc_runtime::Data) { students(g); }", "E0308"),
        ("fn f(g: &other::Graph) { students(g); }", "E0308"),
        ("fn f(g: Graph) -> Student<'static> { students(&g).unwrap().head().unwrap() }", "E0515"),
    ] {
        let outcome = batch
            .check(&format!("use {{campus::*, lshc_runtime::Node}}; fn main() {{}}\n{forgery}"));
        let is_refusal = |line: &str| line.starts_with("src/main.rs:2:") && line.contains(code);
        assert!(outcome.stderr.lines().any(is_refusal), "{forgery}\n{}", outcome.stderr);
    }
}

#[test]
fn functions_run_on_files_and_on_stores() {
    let (sandbox, batch) = library("library");
    let binary = batch.build(include_str!("programs/library.rs"));
    let expected = "Ann at Koblenz\nBen at Koblenz\nCy at Southampton\n\
                    :dee does not conform to :StudentShape\n\
                    :ann is from a graph that was validated against other shapes than :StudentShape\n";
    assert_eq!(
        run(&mut sandbox.command(binary)).succeeds(),
        expected.repeat(2) + "DoesNotConform\n"
    );
}
