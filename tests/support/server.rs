//! A SPARQL server on loopback that misbehaves to order.

use oxigraph::io::RdfFormat;
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub struct Server {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
}

pub enum Reply {
    /// The answer, with at most so many rows.
    Rows(usize),
    /// Half of the answer.
    Broken,
    Status(u16, String),
    /// Status 429, with this `Retry-After`.
    Later(&'static str),
    Silence,
}

impl Server {
    pub fn new(turtle: &str) -> Self {
        Self::replying(turtle, |_, _| Reply::Rows(usize::MAX))
    }

    /// `reply` is given the number of earlier requests, and this one as it was sent.
    pub fn replying(turtle: &str, reply: impl Fn(usize, &str) -> Reply + Send + 'static) -> Self {
        let store = Store::new().unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        store.load_from_slice(RdfFormat::Turtle, turtle).unwrap();
        let url = format!("http://{}/sparql", listener.local_addr().unwrap());
        let server = Self { url, requests: Arc::default() };
        let requests = Arc::downgrade(&server.requests);
        thread::spawn(move || {
            let mut waiting = Vec::new();
            for mut stream in listener.incoming().map(Result::unwrap) {
                let Some(requests) = requests.upgrade() else { return };
                let (request, query) = read_request(&stream);
                let reply = reply(requests.lock().unwrap().len(), &request);
                requests.lock().unwrap().push(query.clone());
                let (status, body) = match &reply {
                    Reply::Rows(most) => (200, answer(&store, &query, *most)),
                    Reply::Broken => (200, answer(&store, &query, usize::MAX)),
                    Reply::Status(status, body) => (*status, body.clone().into()),
                    Reply::Later(_) => (429, Vec::new()),
                    Reply::Silence => {
                        waiting.push(stream);
                        continue;
                    }
                };
                let sent = if matches!(reply, Reply::Broken) { body.len() / 2 } else { body.len() };
                let mut head = format!("HTTP/1.1 {status} -\r\nConnection: close\r\n");
                if let Reply::Later(when) = reply {
                    head += &format!("Retry-After: {when}\r\n");
                }
                let _ = stream.write_all(&[head.as_bytes(), b"\r\n", &body[..sent]].concat());
            }
        });
        server
    }

    pub fn queries(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn read_request(stream: &TcpStream) -> (String, String) {
    let mut input = BufReader::new(stream);
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") && input.read_line(&mut head).unwrap() > 0 {}
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
    let mut body = vec![0; length.unwrap().parse().unwrap()];
    input.read_exact(&mut body).unwrap();
    let (_, query) = form_urlencoded::parse(&body).find(|(name, _)| name == "query").unwrap();
    (head + str::from_utf8(&body).unwrap(), query.into())
}

/// As on real servers, a blank node's label holds only within one answer.
fn answer(store: &Store, query: &str, most: usize) -> Vec<u8> {
    let serializer = QueryResultsSerializer::from_format(QueryResultsFormat::Json);
    let results = SparqlEvaluator::new().parse_query(query).unwrap().on_store(store).execute();
    let solutions = match results.unwrap() {
        QueryResults::Solutions(solutions) => solutions,
        QueryResults::Boolean(truth) => {
            return serializer.serialize_boolean_to_writer(Vec::new(), truth).unwrap();
        }
        QueryResults::Graph(_) => panic!("{query} gives a graph"),
    };
    let mut writer =
        serializer.serialize_solutions_to_writer(Vec::new(), solutions.variables().into()).unwrap();
    solutions.take(most).for_each(|solution| writer.serialize(&solution.unwrap()).unwrap());
    let blank = r#""type":"bnode","value":""#;
    let json = String::from_utf8(writer.finish().unwrap()).unwrap();
    json.replace(blank, &format!("{blank}nodeID://{}", fastrand::u32(..))).into()
}
