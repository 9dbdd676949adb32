//! Programs on SPARQL servers.

use crate::support::{Outcome, Reply, Sandbox, Server, run};
use lshc_runtime::Data;
use serde_json::json;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::channel;
use std::thread;
use std::time::{Duration, Instant};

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
        (":ann a :Person .", ":ann has no value for :name, which breaks `sh:minCount 1`"),
        (
            ":ann a :Person ; :name 'Ann', 'Anne' .",
            "2 values for :name, which breaks `sh:maxCount 1`",
        ),
        (
            ":ann a :Person ; :name 5 .",
            ":ann has 5 for :name, which breaks `sh:datatype xsd:string`",
        ),
        (":ann a :Person ; :name :Ann .", ":ann has :Ann for :name, which breaks `sh:datatype"),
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
    let server = Server::replying(&people(1), guarded);
    let echo = Server::replying("", |_, head| Reply::Status(500, head.into()));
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

/// A server that gives this status to every request that fails the test.
fn demanding(triples: &str, status: u16, test: impl Fn(&str) -> bool + Send + 'static) -> Server {
    Server::replying(triples, move |_, request| {
        if test(request) { Reply::Rows(usize::MAX) } else { Reply::Status(status, "no".into()) }
    })
}

#[test]
fn the_parameters_of_a_url_go_into_the_form() {
    const PARAMETERS: &str = "default-graph-uri=http://e/g&default-graph-uri=a%3Ab%23c&timeout=5";
    let server = demanding(&people(1), 400, |request| {
        request.starts_with("POST /sparql HTTP") && request.ends_with(&format!("&{PARAMETERS}"))
    });
    let url = format!("{}?{PARAMETERS}&#fragment", server.url);
    assert_eq!(evaluate(NAMES, &url, &[]).json(), json!(["P0"]));
    assert_eq!(server.queries().len(), 4);
    evaluate(NAMES, &format!("{}?query=ASK%7B%7D", server.url), &[]).fails(2, "take `query=` out");
}

#[test]
fn a_key_stays_in_the_url_for_a_gateway_that_looks_only_there() {
    let server = demanding(&people(1), 401, |request| {
        request.starts_with("POST /sparql?key=sesame HTTP")
            && request.ends_with("&default-graph-uri=a:g")
    });
    let url = format!("{}?default-graph-uri=a:g&key=sesame", server.url);
    assert_eq!(evaluate(NAMES, &url, &[]).json(), json!(["P0"]));
    assert_eq!(server.queries().len(), 5);
    let refused = evaluate(NAMES, &format!("{url}2"), &[]);
    refused.fails(2, "401");
    assert!(!refused.stderr.contains("sesame"));
}

#[test]
fn retry_after_is_waited_out_or_given_up_on() {
    let (arrivals, times) = channel();
    let server = Server::replying(&people(1), move |number, _| {
        arrivals.send(Instant::now()).unwrap();
        if number == 0 { Reply::Later("2") } else { Reply::Rows(usize::MAX) }
    });
    assert_eq!(evaluate(NAMES, &server.url, &[]).json(), json!(["P0"]));
    let times: Vec<_> = times.try_iter().collect();
    assert!(times[1] - times[0] >= Duration::from_secs(2));

    for when in ["3600", "99999999999999999999999", "Fri, 31 Dec 9999 23:59:59 GMT"] {
        let server = Server::replying("", move |_, _| Reply::Later(when));
        evaluate(NAMES, &server.url, &[]).fails(2, "seconds, which is over the limit of 60");
        assert_eq!(server.queries().len(), 1);
    }
}

#[test]
fn a_batch_that_is_refused_for_its_size_is_split() {
    let server = demanding(&people(300), 413, |request| request.len() < 2000);
    assert_eq!(evaluate(NAMES, &server.url, &[]).json().as_array().unwrap().len(), 300);

    let server = demanding(&people(5), 413, |request| !request.contains("name"));
    evaluate(NAMES, &server.url, &[]).fails(2, "answered 413");
}

#[test]
fn the_user_agent_can_be_set() {
    let server = Server::replying("", |_, request| Reply::Status(500, request.into()));
    let as_agent = |name| evaluate(NAMES, &server.url, &[("LSHC_ENDPOINT_USER_AGENT", name)]);
    as_agent("").fails(2, "user-agent: lshc/");
    as_agent("census/2 (ann@example.org)").fails(2, "user-agent: census/2 (ann@example.org)");
    as_agent("two\r\nlines: 2").fails(2, "LSHC_ENDPOINT_USER_AGENT must be one line");
}

#[test]
fn a_random_sample_is_taken_for_cut_only_if_it_may_be() {
    let sample = |server: &Server, test: &str, limit: &str| {
        let query = format!("SELECT ?s WHERE {{ ?s a :Person FILTER ({test}) }} {limit}");
        evaluate(&format!("let main = length (query {{ {query} }})"), &server.url, &[])
    };
    let whole = Server::new(&people(200));
    let capped = Server::replying(&people(200), |_, _| Reply::Rows(10));
    for test in ["RAND() < 0.5", "STRUUID() < '8'", "STR(UUID()) < 'urn:uuid:8'"] {
        assert!(sample(&whole, test, "").json().as_u64().unwrap() > 10);
        sample(&capped, test, "").fails(2, "truncates results: it gives no more than 10 rows");
        assert_eq!(sample(&capped, test, "LIMIT 10").json(), 10);
    }
    assert_eq!(sample(&capped, "RAND() < 0", "").json(), 0);
    assert!(whole.queries().iter().all(|query| !query.contains("COUNT")));
}

/// The server's URL in a spelling that lshc does not know for loopback, which needs no proxy.
fn as_if_remote(server: &Server) -> String {
    server.url.replace("127.0.0.1", "127.1")
}

fn through(proxy: &str, no_proxy: &str, server: &Server) -> Outcome {
    evaluate(NAMES, &as_if_remote(server), &[("ALL_PROXY", proxy), ("NO_PROXY", no_proxy)])
}

/// A SOCKS 5 proxy that passes each connection on to the server, or else hangs up. Gives its address.
fn socks_proxy(server: Option<&Server>) -> String {
    let target = server.map(|server| server.url.split('/').nth(2).unwrap().to_owned());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    thread::spawn(move || {
        for mut client in listener.incoming().map(Result::unwrap) {
            let Some(target) = &target else { continue };
            // The greeting and then the request, each with the reply that accepts it.
            for reply in [&[5, 0][..], &[5, 0, 0, 1, 0, 0, 0, 0, 0, 0]] {
                assert!(client.read(&mut [0; 512]).unwrap() > 0);
                client.write_all(reply).unwrap();
            }
            let server = TcpStream::connect(target).unwrap();
            thread::scope(|scope| {
                scope.spawn(|| io::copy(&mut &client, &mut &server));
                io::copy(&mut &server, &mut &client).unwrap();
                let _ = client.shutdown(Shutdown::Both);
            });
        }
    });
    address
}

#[test]
fn a_proxy_is_used_or_the_run_fails() {
    let direct = Server::new(&people(1));
    let behind = Server::new(&people(2));
    let working = format!("socks5h://{}", socks_proxy(Some(&behind)));
    assert_eq!(through(&working, "other", &direct).json(), json!(["P0", "P1"]));

    let broken = socks_proxy(None);
    for (scheme, message) in [
        ("socks5", "cannot be reached through the proxy in ALL_PROXY"),
        ("socks4a", "cannot be reached through the proxy in ALL_PROXY"),
        ("http", "cannot be reached through the proxy in ALL_PROXY"),
        ("socks6", "ALL_PROXY must be the URL of a proxy"),
    ] {
        let outcome = through(&format!("{scheme}://ann:sesame@{broken}"), "other", &direct);
        outcome.fails(2, message);
        assert!(!outcome.stderr.contains("sesame"));
    }
    assert!(direct.queries().is_empty());
    assert_eq!(through(&working, "127.1", &direct).json(), json!(["P0"]));
}

#[test]
fn a_caller_can_tell_an_error_of_the_endpoint() {
    let error = Data::from_endpoint("ftp://127.0.0.1/").unwrap_err();
    assert!(error.is_endpoint() && !error.is_storage(), "{error}");
}
