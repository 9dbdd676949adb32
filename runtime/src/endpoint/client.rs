//! The SPARQL 1.1 Protocol.

use super::address::{Address, Placement};
use super::connection::Connection;
use super::credentials::Credentials;
use super::embargo::Embargo;
use super::results::{Document, Solutions};
use crate::Error;
use std::io::{self, BufReader, Read};
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;
use ureq::http::Response;
use ureq::http::header::{ACCEPT, AUTHORIZATION, LOCATION};

pub(super) struct Client {
    address: Address,
    connection: Connection,
    credentials: Credentials,
    embargo: Embargo,
    /// The one that the server has taken.
    placement: OnceLock<Placement>,
}

/// Why a request has no answer.
pub(super) enum Failure {
    /// A smaller batch may have one.
    TooMuch(Error),
    Final(Error),
}

/// Why an attempt failed.
struct Setback {
    problem: String,
    remedy: Remedy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Remedy {
    Repeat,
    /// A server may hang up on a request that is too large, before its refusal can be read.
    RepeatThenShrink,
    Shrink,
    MoveParameters,
    None,
}

const ATTEMPTS: u32 = 3;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const QUOTED_CHARACTERS: usize = 400;

impl Client {
    pub fn new(url: &str) -> Result<Self, Error> {
        let address = Address::parse(url)?;
        let credentials = Credentials::from_environment()?;
        let is_private = address.is_encrypted() || address.is_loopback();
        if credentials.authorization.is_some() && !is_private {
            return Err(Error::endpoint(format!(
                "credentials would reach {} unencrypted: use https://",
                address.url
            )));
        }
        Ok(Self {
            connection: Connection::to(&address)?,
            address,
            credentials,
            embargo: Embargo::default(),
            placement: OnceLock::new(),
        })
    }

    /// What the server answers, which may not be all that there is.
    pub fn send(
        &self,
        query: &str,
        variables: &[&str],
        is_ask: bool,
    ) -> Result<Solutions, Failure> {
        let solutions = self.document(query)?.solutions(variables, is_ask);
        Ok(solutions
            .map_err(|cause| self.error(&format!("gave invalid SPARQL results: {cause}")))?)
    }

    pub fn error(&self, problem: &str) -> Error {
        let message = format!("the endpoint {} {problem}", self.address.url);
        Error::endpoint(self.credentials.redact(&message))
    }

    fn document(&self, query: &str) -> Result<Document, Failure> {
        let mut attempts = 1;
        loop {
            let Setback { mut problem, remedy } = match self.attempt(query) {
                Ok(document) => return Ok(document),
                Err(setback) => setback,
            };
            if matches!(remedy, Remedy::Repeat | Remedy::RepeatThenShrink) && attempts < ATTEMPTS {
                thread::sleep(FIRST_PAUSE * attempts.pow(2));
                attempts += 1;
                continue;
            }
            if attempts > 1 {
                problem += &format!(" (after {attempts} attempts)");
            }
            return Err(match remedy {
                Remedy::Shrink | Remedy::RepeatThenShrink => Failure::TooMuch(self.error(&problem)),
                Remedy::Repeat | Remedy::MoveParameters | Remedy::None => {
                    Failure::Final(self.error(&problem))
                }
            });
        }
    }

    fn attempt(&self, query: &str) -> Result<Document, Setback> {
        if let Some(&placement) = self.placement.get() {
            return self.post(query, placement);
        }
        match self.post(query, Placement::InForm) {
            Err(first)
                if first.remedy == Remedy::MoveParameters
                    && self.address.has_other_parameters() =>
            {
                self.post(query, Placement::InUrl).map_err(|mut second| {
                    if second.problem != first.problem {
                        second.problem = format!(
                            "{}; with the parameters left in the URL, it {}",
                            first.problem, second.problem
                        );
                    }
                    second
                })
            }
            outcome => outcome,
        }
    }

    fn post(&self, query: &str, placement: Placement) -> Result<Document, Setback> {
        self.embargo.wait().map_err(|problem| Remedy::None.after(problem))?;
        let (url, form) = self.address.request(query, placement);
        let mut request = (self.connection.agent.post(url))
            .header(ACCEPT, "application/sparql-results+json")
            .content_type("application/x-www-form-urlencoded");
        if let Some(authorization) = &self.credentials.authorization {
            request = request.header(AUTHORIZATION, authorization);
        }
        let mut response = request.send(form).map_err(|error| self.unreached(&error))?;
        if !response.status().is_success() {
            self.embargo.note(response.headers());
            let status = response.status();
            return Err(match self.embargo.time_left() {
                Ok(_) => self.refusal(response),
                Err(problem) => Remedy::None.after(format!("answered {status}, and {problem}")),
            });
        }
        // Virtuoso answers with what it has when its time is up.
        if response.headers().get("X-SQL-State").is_some_and(|state| state == "S1TAT") {
            return Err(Remedy::None.after("ran out of time, and gave part of an answer".into()));
        }
        let body = BufReader::new(response.body_mut().as_reader());
        let document = serde_json::from_reader(body).map_err(|error| {
            if error.is_io() || error.is_eof() {
                Remedy::Repeat.after(format!("stopped in the middle of an answer: {error}"))
            } else {
                let problem = format!("did not answer with SPARQL results in JSON: {error}");
                Remedy::MoveParameters.after(problem)
            }
        })?;
        self.placement.get_or_init(|| placement);
        Ok(document)
    }

    fn unreached(&self, error: &ureq::Error) -> Setback {
        let route = match self.connection.proxy_variable {
            Some(variable) => format!(" through the proxy in {variable}"),
            None => String::new(),
        };
        if let ureq::Error::Timeout(_) = error {
            let problem = format!("did not answer in time{route}: see LSHC_ENDPOINT_TIMEOUT");
            return Remedy::Repeat.after(problem);
        }
        let has_hung_up = matches!(error, ureq::Error::Io(cause) if matches!(
            cause.kind(),
            io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset
        ));
        let remedy = if has_hung_up { Remedy::RepeatThenShrink } else { Remedy::Repeat };
        remedy.after(format!("cannot be reached{route}: {error}"))
    }

    fn refusal(&self, mut response: Response<ureq::Body>) -> Setback {
        const SIGN_IN: &str =
            "check LSHC_ENDPOINT_TOKEN, or LSHC_ENDPOINT_USER and LSHC_ENDPOINT_PASSWORD";
        let status = response.status();
        let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
        let detail = match (status.as_u16(), location) {
            (401, _) => SIGN_IN.into(),
            (403, _) => {
                format!("{SIGN_IN}; some servers want your address in LSHC_ENDPOINT_USER_AGENT")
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
        let remedy = match status.as_u16() {
            408 | 429 | 502..=504 => Remedy::Repeat,
            413 => Remedy::Shrink,
            300..=499 => Remedy::MoveParameters,
            _ => Remedy::None,
        };
        remedy.after(format!("answered {status}: {detail}"))
    }
}

impl Remedy {
    fn after(self, problem: String) -> Setback {
        Setback { problem, remedy: self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

impl From<Failure> for Error {
    fn from((Failure::TooMuch(error) | Failure::Final(error)): Failure) -> Self {
        error
    }
}
