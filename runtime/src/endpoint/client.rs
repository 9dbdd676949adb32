//! The SPARQL 1.1 Protocol.

use super::credentials::{Credentials, invalid};
use super::results::{Document, Solutions, Value};
use crate::sparql::Request;
use crate::{Error, Result};
use oxrdf::Term;
use std::io::{BufReader, Read};
use std::net::IpAddr;
use std::time::Duration;
use std::{env, thread};
use ureq::Agent;
use ureq::http::header::{ACCEPT, AUTHORIZATION, LOCATION, RETRY_AFTER};
use ureq::http::{Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};

pub(super) struct Client {
    agent: Agent,
    url: Uri,
    /// The URL without its query, which may hold a key.
    name: String,
    credentials: Credentials,
}

/// What came of a request that the server took.
pub(super) enum Answer<T> {
    Whole(T),
    Cut(Error),
}

/// Why an attempt failed, and how long to wait if another is worth the while.
struct Setback(String, Option<Duration>);

const ATTEMPTS: u32 = 3;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const TIMEOUT: Duration = Duration::from_secs(60);
const QUOTED_CHARACTERS: usize = 400;

impl<T> Answer<T> {
    pub fn whole(self) -> Result<T> {
        match self {
            Self::Whole(value) => Ok(value),
            Self::Cut(error) => Err(error),
        }
    }
}

impl Client {
    pub fn new(url: &str) -> Result<Self> {
        let not_a_url =
            || invalid("the endpoint must be a URL that starts with http:// or https://");
        let url: Uri = url.parse().map_err(|_| not_a_url())?;
        let (Some(scheme @ ("http" | "https")), Some(authority)) =
            (url.scheme_str(), url.authority())
        else {
            return Err(not_a_url());
        };
        if authority.as_str().contains('@') {
            return Err(invalid(
                "keep credentials out of the endpoint's URL: set LSHC_ENDPOINT_USER and \
                 LSHC_ENDPOINT_PASSWORD",
            ));
        }
        let (name, credentials) =
            (format!("{scheme}://{authority}{}", url.path()), Credentials::from_environment()?);
        let is_local = is_loopback(authority.host());
        if credentials.authorization.is_some() && scheme == "http" && !is_local {
            return Err(invalid(&format!(
                "credentials would reach {name} unencrypted: use https://"
            )));
        }
        #[allow(deprecated, reason = "the post-quantum provider would slow every first build")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into());
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
            .timeout_global(Some(timeout()?))
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(concat!("lshc/", env!("CARGO_PKG_VERSION")));
        Ok(Self { agent: config.build().into(), url, name, credentials })
    }

    /// Servers cut answers short without a word, so each is compared with a count.
    pub fn select(&self, request: &Request, variables: &[&str]) -> Result<Answer<Solutions>> {
        const COUNT: &str = "lshc_count";
        let mut counts = (0, 0);
        // The data may change between the two requests.
        for _ in 0..2 {
            let rows = self.send(&request.text, variables, request.is_ask)?;
            if request.is_ask {
                return Ok(Answer::Whole(rows));
            }
            let count = match self.send(&request.counting(COUNT), &[COUNT], false)?.concat().pop() {
                Some(Some(Value { term: Term::Literal(count), .. })) => count.value().parse().ok(),
                _ => None,
            };
            counts = (rows.len(), count.ok_or_else(|| self.error("gave no count of its answers"))?);
            if counts.0 >= counts.1 {
                return Ok(Answer::Whole(rows));
            }
        }
        let (given, count) = counts;
        Ok(Answer::Cut(self.error(&format!(
            "truncates results: it gave {given} rows of {count}; raise its limit, or ask for less"
        ))))
    }

    pub fn error(&self, problem: &str) -> Error {
        invalid(&self.credentials.redact(&format!("the endpoint {} {problem}", self.name)))
    }

    fn send(&self, query: &str, variables: &[&str], is_ask: bool) -> Result<Solutions> {
        let mut attempt = 1;
        let document = loop {
            match self.attempt(query) {
                Ok(document) => break document,
                Err(Setback(_, Some(pause))) if attempt < ATTEMPTS => {
                    thread::sleep((pause.max(FIRST_PAUSE * attempt.pow(2))).min(LONGEST_PAUSE));
                    attempt += 1;
                }
                Err(Setback(problem, _)) if attempt == 1 => return Err(self.error(&problem)),
                Err(Setback(problem, _)) => {
                    return Err(self.error(&format!("{problem} (after {attempt} attempts)")));
                }
            }
        };
        let solutions = document.solutions(variables, is_ask);
        solutions.map_err(|cause| self.error(&format!("gave invalid SPARQL results: {cause}")))
    }

    fn attempt(&self, query: &str) -> Result<Document, Setback> {
        let passing = |problem| Setback(problem, Some(Duration::ZERO));
        let mut request =
            self.agent.post(&self.url).header(ACCEPT, "application/sparql-results+json");
        if let Some(authorization) = &self.credentials.authorization {
            request = request.header(AUTHORIZATION, authorization);
        }
        let mut response = request.send_form([("query", query)]).map_err(|error| match error {
            ureq::Error::Timeout(_) => {
                passing("did not answer in time: see LSHC_ENDPOINT_TIMEOUT".into())
            }
            error => passing(format!("cannot be reached: {error}")),
        })?;
        if !response.status().is_success() {
            return Err(self.refusal(response));
        }
        // Virtuoso answers with what it has when its time is up.
        if response.headers().get("X-SQL-State").is_some_and(|state| state == "S1TAT") {
            return Err(Setback("ran out of time, and gave part of an answer".into(), None));
        }
        serde_json::from_reader(BufReader::new(response.body_mut().as_reader())).map_err(|error| {
            if error.is_io() || error.is_eof() {
                passing(format!("stopped in the middle of an answer: {error}"))
            } else {
                Setback(format!("did not answer with SPARQL results in JSON: {error}"), None)
            }
        })
    }

    fn refusal(&self, mut response: Response<ureq::Body>) -> Setback {
        let header = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
        let (status, asked_pause) =
            (response.status(), header(RETRY_AFTER).and_then(|it| it.parse().ok()));
        let detail = match (status.as_u16(), header(LOCATION)) {
            (401 | 403, _) => {
                "check LSHC_ENDPOINT_TOKEN, or LSHC_ENDPOINT_USER and LSHC_ENDPOINT_PASSWORD".into()
            }
            (300..=399, Some(location)) => {
                format!("to follow it, give {}", location.split('?').next().unwrap_or_default())
            }
            _ => {
                let mut body = Vec::new();
                // Whatever has arrived is all that there is to quote.
                let _ = response.body_mut().as_reader().take(1 << 16).read_to_end(&mut body);
                let text = self.credentials.redact(String::from_utf8_lossy(&body).trim());
                text.chars().take(QUOTED_CHARACTERS).collect()
            }
        };
        let is_passing = matches!(status.as_u16(), 408 | 429 | 502..=504);
        let pause = is_passing.then(|| Duration::from_secs(asked_pause.unwrap_or(0)));
        Setback(format!("answered {status}: {detail}"), pause)
    }
}

fn is_loopback(host: &str) -> bool {
    host == "localhost"
        || host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

fn timeout() -> Result<Duration> {
    let Ok(text) = env::var("LSHC_ENDPOINT_TIMEOUT") else { return Ok(TIMEOUT) };
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    let invalid = || invalid("LSHC_ENDPOINT_TIMEOUT must be a number of seconds, up to a million");
    seconds.map(Duration::from_secs_f64).ok_or_else(invalid)
}
