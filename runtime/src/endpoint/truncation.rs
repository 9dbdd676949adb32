//! Servers cut answers short without a word, so each is tested by a second request.

use super::client::{Client, Failure};
use super::results::{Solutions, Value};
use crate::sparql::Request;
use oxrdf::Term;

const ADVICE: &str = "raise its limit, or ask for less";

impl Client {
    /// The whole answer.
    pub fn select(&self, request: &Request, variables: &[&str]) -> Result<Solutions, Failure> {
        if request.is_ask {
            self.send(&request.text, variables, true)
        } else if request.is_random {
            self.sampled(request, variables)
        } else {
            self.counted(request, variables)
        }
    }

    /// The answer, if it has as many rows as the server counts.
    fn counted(&self, request: &Request, variables: &[&str]) -> Result<Solutions, Failure> {
        let mut is_last_try = false;
        loop {
            let rows = self.send(&request.text, variables, false)?;
            let count = self.count(request)?;
            if rows.len() >= count {
                return Ok(rows);
            }
            if is_last_try {
                let given = rows.len();
                return Err(self.cut(&format!("it gave {given} rows of {count}")));
            }
            // The data may have changed between the two requests.
            is_last_try = true;
        }
    }

    /// A count would be of another sample. The answer is whole if it has all the rows that were asked
    /// for, or if the server can give more.
    fn sampled(&self, request: &Request, variables: &[&str]) -> Result<Solutions, Failure> {
        let rows = self.send(&request.text, variables, false)?;
        let given = rows.len();
        if request.limit == Some(given) {
            return Ok(rows);
        }
        if self.send(&with_rows(given + 1), &[], false)?.len() <= given {
            return Err(self.cut(&format!("it gives no more than {given} rows")));
        }
        Ok(rows)
    }

    fn count(&self, request: &Request) -> Result<usize, Failure> {
        let (counting, variable) = request.counting();
        let count = match self.send(&counting, &[&variable], false)?.concat().pop() {
            Some(Some(Value { term: Term::Literal(count), .. })) => count.value().parse().ok(),
            _ => None,
        };
        Ok(count.ok_or_else(|| self.error("gave no count of its answers"))?)
    }

    fn cut(&self, detail: &str) -> Failure {
        Failure::TooMuch(self.error(&format!("truncates results: {detail}; {ADVICE}")))
    }
}

/// A query that has so many solutions on any graph.
fn with_rows(count: usize) -> String {
    let digit = |place| format!("VALUES ?d{place} {{ 0 1 2 3 4 5 6 7 8 9 }} ");
    let digits: String = (0..=count.ilog10()).map(digit).collect();
    format!("SELECT ?d0 WHERE {{ {digits}}} LIMIT {count}")
}
