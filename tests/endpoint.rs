//! Programs on SPARQL servers.

use crate::support::{Outcome, Reply, Sandbox, Server, run};
use serde_json::json;

const HEADER: &str = "prefix : <http://example.org/>\nimport shapes \"campus-shapes.ttl\"\n";
const NAMES: &str =
    "let main = query { SELECT ?s WHERE { ?s a :Person } } |> map (fun row -> row.s.name) |> sort";

fn turtle(triples: &str) -> String {
    format!("PREFIX : <http://example.org/> {triples}")
}

fn people(count: usize) -> String {
    turtle(&(0..count).map(|n| format!(":p{n} a :Person ; :name 'P{n}' .\n")).collect::<String>())
}

fn evaluate(program: &str, url: &str, environment: &[(&str, &str)]) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", format!("{HEADER}{program}"));
    let arguments = ["eval", "app.lsh", "--format=json", "--endpoint", url];
    run(sandbox.lshc_command().args(arguments).envs(environment.iter().copied()))
}

#[test]
fn projections_are_fetched_in_batches() {
    let server = Server::new(&people(10_000));
    assert_eq!(evaluate(NAMES, &server.url, &[]).json().as_array().unwrap().len(), 10_000);
    assert_eq!(server.queries().len(), 22);
}

#[test]
fn what_a_program_relies_on_is_checked() {
    let greeting = NAMES.replace("row.s.name", "\"Dear \" ++ row.s.name");
    for (triples, message) in [
        (":ann a :Person .", ":ann breaks `=1 :name`"),
        (":ann a :Person ; :name 'Ann', 'Anne' .", ":ann breaks `=1 :name`"),
        (":ann a :Person ; :name 5 .", "5 breaks `datatype xsd:string`"),
        (":ann a :Person ; :name :Ann .", ":Ann breaks `datatype xsd:string`"),
    ] {
        evaluate(&greeting, &Server::new(&turtle(triples)).url, &[]).fails(1, message);
    }
}

#[test]
fn truncation_is_noticed_and_batches_shrink_to_avoid_it() {
    let server = Server::replying(&people(30), |_, _| Reply::Rows(29));
    evaluate(NAMES, &server.url, &[]).fails(2, "truncates results: it gave 29 rows of 30");

    let friends: String = (0..30).map(|n| format!(":p{n} :knows :p0, :p1, :p2 .")).collect();
    let server = Server::replying(&(people(30) + &friends), |_, _| Reply::Rows(30));
    let program = "let main = query { SELECT ?s WHERE { ?s a :Person } } |> flatMap (fun row -> row.s?.knows) |> length";
    assert_eq!(evaluate(program, &server.url, &[]).json(), 90);
}

#[test]
fn failures_are_retried_a_few_times_and_never_give_a_short_answer() {
    let flaky = |number, _: &str| match number {
        0 => Reply::Status(503, String::new()),
        1 | 4 => Reply::Broken,
        _ => Reply::Rows(usize::MAX),
    };
    assert_eq!(
        evaluate(NAMES, &Server::replying(&people(2), flaky).url, &[]).json(),
        json!(["P0", "P1"])
    );

    let stopping =
        |number, _: &str| if number < 2 { Reply::Rows(usize::MAX) } else { Reply::Broken };
    let server = Server::replying(&people(2), stopping);
    let outcome = evaluate(NAMES, &server.url, &[]);
    outcome.fails(2, "stopped in the middle of an answer");
    assert_eq!((outcome.stdout.as_str(), server.queries().len()), ("", 5));

    let server = Server::replying("", |_, _| Reply::Status(400, "no such thing".into()));
    evaluate(NAMES, &server.url, &[]).fails(2, "400 Bad Request: no such thing");
    assert_eq!(server.queries().len(), 1);
    let server = Server::replying("", |_, _| Reply::Status(200, "<html>".into()));
    evaluate(NAMES, &server.url, &[]).fails(2, "did not answer with SPARQL results");
    let server = Server::replying("", |_, _| Reply::Silence);
    evaluate(NAMES, &server.url, &[("LSHC_ENDPOINT_TIMEOUT", "0.1")])
        .fails(2, "did not answer in time");
}

#[test]
fn credentials_are_sent_and_never_shown() {
    let guarded = |_, head: &str| {
        let is_known =
            ["Bearer sesame", "Basic YW5uOnNlc2FtZQ=="].iter().any(|it| head.contains(it));
        if is_known { Reply::Rows(usize::MAX) } else { Reply::Status(401, String::new()) }
    };
    let token = [("LSHC_ENDPOINT_TOKEN", "sesame")];
    let password = [("LSHC_ENDPOINT_USER", "ann"), ("LSHC_ENDPOINT_PASSWORD", "sesame")];
    let (server, echo) = (
        Server::replying(&people(1), guarded),
        Server::replying("", |_, head| Reply::Status(500, head.into())),
    );
    evaluate(NAMES, &server.url, &[]).fails(2, "401 Unauthorized: check LSHC_ENDPOINT_TOKEN");
    for credentials in [&token[..], &password] {
        assert_eq!(evaluate(NAMES, &server.url, credentials).json(), json!(["P0"]));
        let outcome = evaluate(NAMES, &echo.url, credentials);
        outcome.fails(2, "[hidden]");
        assert!(!outcome.stderr.contains("sesame") && !outcome.stderr.contains("YW5u"));
    }
    let outcome = evaluate(NAMES, &server.url.replace("//", "//ann:sesame@"), &[]);
    outcome.fails(2, "keep credentials out of the endpoint's URL");
    assert!(!outcome.stderr.contains("sesame"));
}

#[test]
fn blank_nodes_keep_their_identity() {
    let server = Server::new(&turtle(
        ":ann a :Person ; :name 'Ann' ; :knows _:x, :ben . :ben a :Person ; :name 'Ben' ; :knows _:x .
         _:x a :Person ; :name 'X' ; :knows [ a :Person ; :name 'Y' ] .",
    ));
    let program =
        "let people = query { SELECT ?s WHERE { ?s a :Person } } |> map (fun row -> row.s)
let known (x: any) = length (query { SELECT ?y WHERE { ?y :knows $x } })
let main = {
  names = people |> map (fun it -> it.name ++ str (known it)) |> sort,
  everyone = length (distinct (people ++ flatMap (fun it -> it?.knows) people)),
}";
    assert_eq!(
        evaluate(program, &server.url, &[]).json(),
        json!({ "names": ["Ann0", "Ben1", "X2", "Y1"], "everyone": 4 })
    );
}

#[test]
fn parameters_reach_the_server_as_terms() {
    let name = r#"" } UNION { ?s ?p ?o } # $name \u0022"#;
    let server = Server::new(&turtle(&format!(":ann :name {name:?} . :ben :name 'Ben' .")));
    let program = format!(
        "let find (name: string) = query {{ SELECT ?s ((1 + 2) * 3 AS ?n) WHERE {{ ?s :name $name FILTER ($name != \"$name\") }} }}\nlet main = find {name:?}"
    );
    assert_eq!(
        evaluate(&program, &server.url, &[]).json(),
        json!([{ "s": { "@id": "http://example.org/ann" }, "n": 9 }])
    );
    assert!(server.queries().iter().all(|query| query.contains("(1 + 2) * 3")));
}

#[test]
fn queries_see_the_ontology_and_validation_sees_the_server() {
    let sandbox = Sandbox::new();
    sandbox.write("ontology.ttl", turtle(":dee a :Person ; :name 'Dee' ."));
    sandbox.write("app.lsh", format!("{HEADER}import ontology \"ontology.ttl\"\n{NAMES}"));
    let server = Server::new(&people(1));
    let names =
        sandbox.lshc(&format!("run app.lsh --format json --endpoint {}", server.url)).json();
    assert_eq!(names, json!(["Dee", "P0"]));

    let server = Server::new(&sandbox.read("campus.ttl").replace(":name \"Ben\" ;", ""));
    let outcome =
        sandbox.lshc(&format!("validate --shapes campus-shapes.ttl --endpoint {}", server.url));
    assert!(outcome.status == 1 && outcome.stdout.contains("ex:ben, path ex:name"), "{outcome:?}");
}

#[test]
fn literals_are_matched_by_value() {
    let server = Server::new(&turtle(
        ":ann a :Person ; :name 'Ann' ; :price 1.50 . [] a :Person ; :name 'X' ; :price 1.50 .",
    ));
    let program = NAMES.replace("a :Person", "a :Person ; :price 1.50");
    assert_eq!(evaluate(&program, &server.url, &[]).json(), json!(["Ann", "X"]));
}
