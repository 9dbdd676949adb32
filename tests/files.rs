//! Files as people save them.

use crate::support::{Sandbox, run};
use flate2::write::GzEncoder;
use serde_json::json;
use std::io::Write;
use std::process::Stdio;

const SHAPES: &str =
    "@prefix : <http://example.org/> .\n@prefix sh: <http://www.w3.org/ns/shacl#> .
:Named sh:targetClass :Person ; sh:property [ sh:path :name ; sh:minCount 1 ; sh:maxCount 1 ] .\n";
const ONTOLOGY: &str =
    "Prefix(:=<http://example.org/>)\nOntology(\nSubClassOf(:Étudiant :Person)\n)\n";
const PROGRAM: &str = "prefix : <http://example.org/>\nimport shapes \"mes données/shapes.SHACL\"
import ontology \"mes données/onto.owl\"\n// Tout le monde.
let main = query { SELECT ?s # chacun\n WHERE { ?s a :Étudiant } } |> map (λrow → row.s.name)\n";
const NTRIPLES: &str =
    "<a:z> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Étudiant> .
<a:z> <http://example.org/name> \"Zoë 🦉\" .\n";
const TURTLE: &str = "@prefix : <http://example.org/> .\n<z> a :Étudiant ;\n  :name \"Zoë 🦉\" .\n";
const JSON_LD: &str = "{\"@context\": {\"@vocab\": \"http://example.org/\"},\n\"@type\": \"Étudiant\", \"name\": \"Zoë 🦉\"}\n";
const XML: &str = "<?xml version=\"1.0\" encoding=\"UTF-16\"?>
<Étudiant xmlns=\"http://example.org/\">\n<name>Zo&#235; &#x1F989;</name></Étudiant>\n";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().filter_map(|character| u8::try_from(character).ok()).collect()
}

fn sandbox(save: fn(&str) -> Vec<u8>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", save(PROGRAM)).write("mes données/shapes.SHACL", save(SHAPES));
    sandbox.write("mes données/onto.owl", save(ONTOLOGY));
    sandbox
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let ways: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.trim_end().replace('\n', "\r\n").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| gzip(text.as_bytes()),
        |text| gzip(&utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ];
    let files = [
        ("a.NT", NTRIPLES),
        ("a.nt.gz", NTRIPLES),
        ("b é.owl", TURTLE),
        ("c.nt", TURTLE),
        ("d.json", JSON_LD),
        ("e.xml", XML),
        ("f.ttl", XML),
    ];
    for (way, save) in ways.into_iter().enumerate() {
        let sandbox = sandbox(save);
        for (name, text) in files {
            let outcome =
                sandbox.write(name, save(text)).lshc_with(&["eval", "app.lsh", "--data", name]);
            assert_eq!(outcome.stdout, "Zoë 🦉\n", "way {way}, {name}: {outcome:?}");
        }
    }
}

#[test]
fn an_encoding_that_is_not_marked_is_named() {
    let sandbox = sandbox(|text| text.into());
    let read = |bytes: Vec<u8>| sandbox.write("data", bytes).lshc("eval app.lsh --data data");
    read(latin1(TURTLE)).fails(2, "data: line 2 is not UTF-8, and looks like windows-1252");
    read(TURTLE.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()).fails(2, "UTF-32");
    read(utf16(TURTLE, u16::to_le_bytes)[..141].into()).fails(2, "line 3 is not UTF-16LE");
    read(gzip(TURTLE.as_bytes())[..60].into()).fails(2, "cannot read data");
    assert_eq!(read(latin1(&XML.replace("UTF-16", "ISO-8859-1"))).succeeds(), "Zoë 🦉\n");
    sandbox
        .write("app.lsh", latin1("\nlet main = \"déjà vu\""))
        .lshc("check app.lsh")
        .fails(2, "line 2 is not UTF-8");
}

#[test]
fn a_remote_context_is_mapped_to_a_file() {
    let sandbox = sandbox(|text| text.into());
    let remote =
        |body: &str| format!("{{\"@context\": \"https://example.org/context?v=1\", {body}}}");
    sandbox.write(
        "context.json",
        r#"{"@context": {"@vocab": "http://example.org/", "sh": "http://www.w3.org/ns/shacl#"}}"#,
    );
    sandbox.write("data.json", remote(r#""@type": "Étudiant", "name": "Zoë""#));
    sandbox.write("shapes.json", remote(r#""sh:targetClass": {"@id": "http://example.org/Étudiant"}, "sh:nodeKind": {"@id": "sh:IRI"}"#));
    let option = "--context https://example.org/context?v=1=";
    sandbox.lshc("eval app.lsh --data data.json").fails(2, &format!("{option}FILE"));
    for command in ["eval", "run"] {
        assert_eq!(
            sandbox
                .lshc(&format!("{command} app.lsh --data data.json {option}context.json"))
                .succeeds(),
            "Zoë\n"
        );
    }
    let validated = sandbox
        .lshc(&format!("validate --shapes shapes.json --data data.json {option}context.json"));
    assert!(validated.stdout.ends_with("1 result.\n"), "{validated:?}");
    sandbox.lshc(&format!("owl --shapes shapes.json {option}context.json")).succeeds();
}

#[test]
fn a_library_and_its_sdk_are_read_with_the_same_context() {
    let sandbox = Sandbox::new();
    sandbox.write("context.json", r#"{"@context": {"sh": "http://www.w3.org/ns/shacl#"}}"#);
    sandbox.write(
        "shapes.json",
        r#"{"@context": "https://example.org/context", "@id": "a:b/Cat", "@type": "sh:NodeShape"}"#,
    );
    sandbox.write("cats.lsh", "import shapes \"shapes.json\"\npub let lives = 9");
    sandbox
        .lshc("build cats.lsh --emit rust --context https://example.org/context=context.json")
        .succeeds();
    assert!(sandbox.read("cats/src/owned.rs").contains("pub struct Cat "));
}

#[test]
fn no_triple_is_dropped_silently() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "let main = query { SELECT ?s ?o WHERE { ?s ?p ?o } }");
    let read = |json: &str| {
        sandbox
            .write("data.json", json)
            .lshc("eval app.lsh --format json --data data.json --base http://example.org/")
    };
    let outcome = read(r#"{"@id": "ann", "a:p": 1, "nickname": "A"}"#);
    outcome.fails(0, "the context defines no IRI for `nickname`");
    assert_eq!(outcome.json(), json!([{ "s": { "@id": "http://example.org/ann" }, "o": 1 }]));
    read(r#"{"@id": "ann smith", "a:p": 1}"#).fails(2, "ann smith` is not an IRI");
    read(r#"{"a:p": {"@value": "x", "@language": "en_GB"}}"#).fails(2, "is not a language tag");

    read(r#"{"a:p": {"@id": "@bob"}, "@grpah": [], "a:q": "@ann"}"#)
        .fails(0, "no IRI for `@bob`, `@grpah`, so");
    let start = "<C xmlns='a:' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\r\n";
    read(&format!("{start}<p>cut")).fails(2, ":2: invalid RDF/XML: the file ends within");
    read(&format!("{start}<p rdf:parseType='resource'><q>1</q></p></C>"))
        .fails(2, "`rdf:parseType` is `resource`");
    assert_eq!(read(&format!("{start}<p>a\r\nb</p></C>")).json()[1]["o"], "a\nb");

    sandbox.write("one.nt", "_:x <a:p> \"1\" .").write("other.ttl", "_:x <a:p> \"1\" .");
    let rows = sandbox.lshc("eval app.lsh --format json --data one.nt --data other.ttl").json();
    assert_eq!(rows.as_array().unwrap().len(), 2);
}

#[test]
fn source_text_cannot_drive_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("a\u{1b}[2J.lsh", "let main = \"\u{1b}[2J\u{9b}\" + 1 // \u{7}\r\n");
    for format in ["human", "short", "json"] {
        let outcome = sandbox.lshc_with(&["check", "a\u{1b}[2J.lsh", "--message-format", format]);
        outcome.fails(1, "E0306");
        assert!(!outcome.stderr.contains(|it: char| it.is_control() && it != '\n'), "{outcome:?}");
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "let main = range 0 100000");
    for arguments in [
        "eval app.lsh",
        "eval app.lsh --format csv",
        "owl --shapes campus-shapes.ttl",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome =
            run(sandbox.lshc_command().args(arguments.split(' ')).stdout(Stdio::from(writer)));
        assert!(
            outcome.status == 0 && outcome.stderr.lines().all(|it| it.starts_with("note")),
            "{outcome:?}"
        );
    }
}

#[test]
fn an_sdk_that_was_checked_out_with_other_line_ends_is_still_ours() {
    let sandbox = Sandbox::new();
    let generate =
        |shapes: &str| sandbox.lshc(&format!("sdk --shapes {shapes} --name demo -o sdk"));
    generate("campus-shapes.ttl").succeeds();
    for file in ["sdk/Cargo.toml", "sdk/src/readers.rs", "sdk/.lshc-files"] {
        sandbox.write(file, sandbox.read(file).replace('\n', "\r\n"));
    }
    generate("campus-shapes.ttl").succeeds();
    assert!(sandbox.read("sdk/src/readers.rs").contains("\r\n"));
    generate("paper-shapes.ttl").succeeds();
    assert!(!sandbox.read("sdk/src/readers.rs").contains("\r\n"));
    sandbox.write("sdk/src/readers.rs", "// Mine.\r\n");
    generate("campus-shapes.ttl").fails(2, "is not a file as lshc wrote it");
}
