//! `--validate needed` and `lshc needs`, on shapes of every form.

use crate::support::{Sandbox, required, run};

const PREFIXES: &str = "PREFIX : <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
";

const PREAMBLE: &str = "prefix : <http://example.org/>
import shapes \"shapes.ttl\"
let xs = query { SELECT ?x WHERE { ?x a :A } } |> map (fun row -> row.x)
";

const NUMBER: &str = "[ sh:path :n ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:integer ]";

struct Example {
    title: &'static str,
    /// `NUMBER` stands for a property shape that asks for one integer `:n`.
    shapes: &'static str,
    program: &'static str,
    /// Graphs that only the whole shapes refuse.
    admitted: &'static [&'static str],
    refused: &'static [&'static str],
    /// Part of what `lshc needs` says on standard error, which is otherwise empty.
    caveat: &'static str,
}

const EXAMPLES: &[Example] = &[
    Example {
        title: "within sh:node and sh:and",
        shapes: ":S sh:targetClass :A ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:node :T ] .
            :T sh:and ( [ sh:property NUMBER ; sh:nodeKind sh:IRI ] [ sh:class :B ] ) .",
        program: "let main = xs |> flatMap (fun x -> x?.p) |> map (fun y -> y.n) |> sum",
        admitted: &[":a a :A .", ":a a :A ; :p [ :n 1 ] ."],
        refused: &[":a a :A ; :p [ :n 'one' ] .", ":a a :A ; :p :b ."],
        caveat: "",
    },
    Example {
        title: "within sh:or, and a qualified minimum",
        shapes: ":S sh:targetClass :A ;
            sh:or ( [ sh:property NUMBER ; sh:class :B ] [ sh:property NUMBER ; sh:class :C ] ) ;
            sh:property [ sh:path :p ; sh:qualifiedMinCount 1 ; sh:qualifiedValueShape [ sh:class :B ] ] .",
        program: "let main = map (fun x -> x.n + length x.p) xs",
        admitted: &[":a a :A ; :n 1 ; :p 2 ."],
        refused: &[":a a :A ; :n 1 .", ":a a :A, :B ; :p :a ."],
        caveat: "",
    },
    Example {
        title: "a negated shape stays whole, beside its weaker self",
        shapes: ":T sh:targetClass :B ; sh:property NUMBER, [ sh:path :q ; sh:pattern 'x' ; sh:flags 'i' ] .
            :U sh:property [ sh:path :p ; sh:minCount 1 ] .
            :S sh:targetClass :A ; sh:xone ( :T :U ) .",
        program: "let bs = query { SELECT ?x WHERE { ?x a :B } } |> map (fun row -> row.x.n)
            let main = { a = map (fun x -> if x is T then 0 else length x.p) xs, b = bs }",
        admitted: &[":b a :B ; :n 1 ; :q 'y' .", ":a a :A ; :n 1 ; :q 'X' . :b a :B ; :n 'one' ."],
        refused: &[":a a :A ; :n 1 ; :q 'y' .", ":a a :A ; :n 1 ; :p 1 ."],
        caveat: "",
    },
    Example {
        title: "what a failed test shows",
        shapes: ":S sh:targetClass :A ; sh:nodeKind sh:IRI ; sh:or ( :T [ sh:property NUMBER ] ) .
            :T sh:closed true ; sh:ignoredProperties ( <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ) ;
              sh:property [ sh:path :p ; sh:in ( 1 2 ) ], [ sh:path :q ; sh:languageIn ( 'en' ) ] .",
        program: "let main = map (fun x -> if x is T then 0 else x.n) xs",
        admitted: &["[] a :A ; :p 1 ; :q 'a'@en .", "[] a :A ; :p 3 ; :n 1 ."],
        refused: &[":a a :A ; :p 3 .", ":a a :A ; :r 1 .", ":a a :A ; :q 'a'@de ."],
        caveat: "",
    },
    Example {
        title: "a passed test leads to another shape's target",
        shapes: ":T sh:class :B . :U sh:targetClass :B ; sh:nodeKind sh:IRI ; sh:property NUMBER .",
        program: "let main = map (fun x -> if x is T then x.n else 0) xs",
        admitted: &["[] a :A, :B ; :n 1 ."],
        refused: &[":a a :A, :B ."],
        caveat: "",
    },
    Example {
        title: "a shape that is a class, and other targets",
        shapes: ":A a rdfs:Class, sh:NodeShape ; sh:nodeKind sh:IRI ; sh:property NUMBER .
            :S sh:targetObjectsOf :p ; sh:targetNode :z ; sh:class :A .",
        program: "let number (x: A) : int = x.n
            let main = query { SELECT ?y WHERE { ?x :p ?y } } |> map (fun row -> number row.y)",
        admitted: &[":a :p [ a :A ; :n 1 ] ."],
        refused: &[":a :p [ a :A ] .", ":a :p [ :n 1 ] ."],
        caveat: "",
    },
    Example {
        title: "shapes that the program declares",
        shapes: "",
        program: "shape Counted = =1 :n and all :n of datatype xsd:integer and >=1 :q
            shape Linked for query { SELECT ?x WHERE { ?x a :A ; :r ?y } } = all :p of Counted and >=1 :p
            let main = query { SELECT ?z WHERE { ?x a :A ; :r ?y ; :p ?z } } |> map (fun row -> row.z.n + 1)",
        admitted: &[":a a :A ; :r 1 .", ":a a :A ; :r 1 ; :p [ :n 1 ] . :b a :A ; :p 1 ."],
        refused: &[":a a :A ; :r 1 ; :p [ :n 1, 2 ] ."],
        caveat: "",
    },
    Example {
        title: "subclasses from an ontology",
        shapes: ":S sh:targetClass :A ; sh:nodeKind sh:IRI ; sh:property [ sh:path :p ; sh:class :B ] .
            :T sh:targetClass :B ; sh:property NUMBER .",
        program: "import ontology \"ontology.ttl\"
            let main = xs |> flatMap (fun x -> x?.p) |> map (fun y -> y.n)",
        admitted: &["[] a :A ; :p [ a :C ; :n 1 ] ."],
        refused: &[":a a :A ; :p [ a :C ] .", ":a a :A ; :p [ :n 1 ] ."],
        caveat: "give the validator the ontology",
    },
    Example {
        title: "a recursive shape in an annotation",
        shapes: ":S sh:targetClass :A ; sh:nodeKind sh:IRI ;
            sh:property NUMBER, [ sh:path :p ; sh:maxCount 1 ; sh:node :S ] .",
        program: "letrec last (x: S) : int = match x?.p with | none -> x.n | some y -> last y
            let main = map last xs",
        admitted: &[":a a :A ; :n 1 ; :p [ :n 2 ] ."],
        refused: &[":a a :A ; :n 1 ; :p [ :n 2 ; :p :b ] ."],
        caveat: "recursive",
    },
    Example {
        title: "queries within a shape that is tested",
        shapes: ":S sh:targetClass :A ; sh:nodeKind sh:IRI ; sh:or ( :T [ sh:property NUMBER ] ) .
            :T sh:sparql [ sh:select 'SELECT $this WHERE { $this <http://example.org/q> 1 }' ] ;
              sh:property [ sh:path :p ; :above 5 ] .
            :Above a sh:ConstraintComponent ; sh:parameter [ sh:path :above ] ;
              sh:validator [ sh:ask 'ASK { FILTER ($value > $above) }' ] .",
        program: "let main = map (fun x -> if x is T then 0 else x.n) xs",
        admitted: &["[] a :A ; :p 6 ; :q 2 ."],
        refused: &[":a a :A ; :p 5 .", ":a a :A ; :q 1 ."],
        caveat: "SHACL-SPARQL",
    },
];

/// Its target is no tree, so only SHACL's advanced features can express it.
const MUTUAL: Example = Example {
    title: "a query as a target",
    shapes: "",
    program:
        "shape Mutual for query { SELECT ?x WHERE { ?x :p ?this . ?this :q ?x } } = =1 :n and >=1 :r
        let main = query { SELECT ?a WHERE { ?a :p ?b . ?b :q ?a } } |> map (fun row -> row.a.n)",
    admitted: &[":a :p :b ; :n 1 . :b :q :a ."],
    refused: &[":a :p :b . :b :q :a ; :n 1 ."],
    caveat: "cannot express the target of `Mutual`",
};

impl Example {
    /// Has `judge` say whether each graph, in data.ttl, conforms to the contract in needs.ttl.
    fn judge(&self, judge: impl Fn(&Sandbox) -> bool) {
        let sandbox = Sandbox::new();
        sandbox
            .write("shapes.ttl", PREFIXES.to_owned() + &self.shapes.replace("NUMBER", NUMBER))
            .write("ontology.ttl", format!("{PREFIXES}:C rdfs:subClassOf :B ."))
            .write("app.lsh", format!("{PREAMBLE}{}", self.program));
        let needs = sandbox.lshc("needs app.lsh");
        assert!(needs.stderr.contains(self.caveat), "{}: {needs:#?}", self.title);
        assert_eq!(needs.stderr.is_empty(), self.caveat.is_empty(), "{}: {needs:#?}", self.title);
        let contract = needs.succeeds();
        sandbox.write("needs.ttl", &contract);
        for (graphs, verdict) in [(self.admitted, true), (self.refused, false)] {
            for graph in graphs {
                sandbox.write("data.ttl", format!("{PREFIXES}{graph}"));
                assert_eq!(judge(&sandbox), verdict, "{}: {graph}\n{contract}", self.title);
            }
        }
    }
}

#[test]
fn the_gate_asks_for_what_is_needed_and_no_more() {
    for example in EXAMPLES.iter().chain([&MUTUAL]) {
        example.judge(|sandbox| {
            let refusal = sandbox.lshc("eval app.lsh --data data.ttl");
            refusal.fails(1, "on this program: `--validate needed");
            let outcome = sandbox.lshc("eval app.lsh --data data.ttl --validate needed");
            if outcome.status != 0 {
                outcome.fails(1, "error: the data does not conform to the shapes");
            }
            assert_eq!(refusal.stderr.contains("--skip-invalid"), outcome.status != 0);
            outcome.status == 0
        });
    }
}

#[test]
fn the_contract_gives_the_same_verdicts() {
    for example in EXAMPLES {
        example.judge(|sandbox| {
            let outcome = sandbox.lshc("validate --shapes needs.ttl --data data.ttl");
            assert!(outcome.status < 2, "{}", outcome.stderr);
            outcome.status == 0
        });
    }
}

#[test]
#[ignore = "needs LSHC_PYSHACL"]
fn pyshacl_gives_the_same_verdicts() {
    for example in EXAMPLES.iter().chain([&MUTUAL]) {
        example.judge(|sandbox| {
            let mut pyshacl = sandbox.command(required("LSHC_PYSHACL"));
            let outcome = run(pyshacl.args(["--advanced", "-s", "needs.ttl", "data.ttl"]));
            assert!(outcome.stdout.contains("Conforms: "), "{outcome:#?}");
            outcome.status == 0
        });
    }
}

#[test]
fn the_contract_keeps_names_and_messages() {
    let sandbox = Sandbox::new();
    let shapes = ":S sh:targetClass :A ; sh:property :Name .
        :Name sh:path ( :p [ sh:inversePath :q ] ) ; sh:minCount 1 ; sh:minLength 2 ;
          sh:message 'Say \"who\".'@en .";
    sandbox
        .write("shapes.ttl", format!("{PREFIXES}{shapes}"))
        .write("app.lsh", format!("{PREAMBLE}let main = map (fun x -> x.(:p/^:q)) xs"));
    let contract = sandbox.lshc("needs app.lsh").succeeds();
    let expected = r#"
:Name a sh:PropertyShape ;
  sh:path ( :p [ sh:inversePath :q ] ) ;
  sh:minCount 1 ;
  sh:message "Say \"who\"."@en .
"#;
    assert!(contract.ends_with(expected), "{contract}");
}

#[test]
fn a_parameter_hides_an_option() {
    let sandbox = Sandbox::new();
    let evaluate = |ty: &str, arguments: &str| {
        sandbox.write("app.lsh", format!("let main (validate: {ty}) = validate"));
        sandbox.lshc(&format!("eval {arguments} --format json")).json().to_string()
    };
    assert_eq!(evaluate("bool", "app.lsh --validate"), "true");
    assert_eq!(evaluate("bool", "app.lsh"), "false");
    assert_eq!(evaluate("string", "--validate needed app.lsh --assume-valid"), "\"needed\"");
    assert_eq!(evaluate("int list", "app.lsh --validate 2 --validate=1"), "[2,1]");

    let program = "import shapes \"campus-shapes.ttl\"\nlet main (validate: bool) = 1";
    sandbox
        .write("app.lsh", program)
        .lshc("eval app.lsh --data campus-flawed.ttl")
        .fails(1, "`--lshc:validate needed` runs it");
}

#[test]
fn the_option_is_not_taken_where_nothing_is_validated() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "let main = 1");
    sandbox.lshc("eval app.lsh --validate needed --assume-valid").fails(2, "cannot be used with");
    sandbox.lshc("eval app.lsh --validate some").fails(2, "invalid value 'some'");
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_store_that_has_only_what_is_needed_is_not_sealed() {
    let sandbox = Sandbox::new();
    let program = "prefix : <http://example.org/>\nimport shapes \"campus-shapes.ttl\"
let main = query { SELECT ?s WHERE { ?s a :Student } } |> map (fun row -> row.s.name) |> sort";
    sandbox.write("none.ttl", "").write("app.lsh", program);
    sandbox.lshc("store load --store db --shapes none.ttl --data campus-flawed.ttl").succeeds();
    let names = sandbox.lshc("eval app.lsh --store db --validate needed").succeeds();
    assert_eq!(names, "Eve\nFay\nGus\n");
    sandbox.lshc("eval app.lsh --store db").fails(1, "none of the 5 faults");
}
