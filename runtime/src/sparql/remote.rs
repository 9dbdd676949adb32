//! Queries as text for a server.
//!
//! The server gets what the user wrote, because printing the algebra loses parentheses. A parameter
//! is replaced by its term in N-Triples, once parsing has shown that this means the same.

use super::algebra::{pattern_of, walk};
use super::parser::{Parser, declarations};
use super::prepare::prepare;
use super::tokens::{replaced, tokens, unused_stem};
use super::{Query, with_stack};
use oxrdf::{BlankNode, NamedNode, TermRef};
use spargebra::algebra::GraphPattern;
use std::fmt::Display;
use std::sync::OnceLock;

/// What a server is asked.
pub(crate) struct Request {
    pub text: String,
    pub is_ask: bool,
    pub is_ordered: bool,
    /// Whether it may have other solutions each time, on the same data.
    pub is_random: bool,
    /// Its outermost LIMIT.
    pub limit: Option<usize>,
}

/// A query as it was written.
#[derive(Clone, Debug, Default)]
pub(super) struct Source {
    text: String,
    parameters: Vec<String>,
    /// Whether the query means the same with terms written in place of its parameters.
    takes_terms: OnceLock<bool>,
}

impl Query {
    /// `None` if a server cannot be given these arguments.
    pub(crate) fn request(&self, arguments: &[TermRef<'_>]) -> Option<Request> {
        let algebra = self.algebra.as_ref().ok()?;
        if !self.source.takes_terms.get_or_init(|| self.source.can_be_filled()) {
            return None;
        }
        let text = self.source.fill(|position| arguments[position]);
        let can_stand = |term: &TermRef<'_>| {
            // A literal is no predicate.
            term.is_named_node() || term.is_literal() && Parser::default().query(&text).is_ok()
        };
        arguments.iter().all(can_stand).then_some(())?;
        let is_ask = matches!(algebra, spargebra::Query::Ask { .. });
        let is_random = with_stack(self.length, || is_random(algebra.clone()));
        let limit = match algebra {
            spargebra::Query::Select { pattern: GraphPattern::Slice { length, .. }, .. } => *length,
            _ => None,
        };
        Some(Request { text, is_ask, is_ordered: self.is_ordered(), is_random, limit })
    }
}

impl Request {
    pub fn select(text: String) -> Self {
        Self { text, is_ask: false, is_ordered: false, is_random: false, limit: None }
    }

    /// A query whose one value is the number of this one's solutions, and the variable for that.
    pub fn counting(&self) -> (String, String) {
        let tokens = tokens(&self.text);
        let variable = unused_stem(&tokens, "lshc_count");
        let end = declarations(&tokens).last().map_or(0, |last| last.range().end);
        let (prologue, select) = self.text.split_at(end);
        let text =
            format!("{prologue} SELECT (COUNT(*) AS ?{variable}) WHERE {{ {{ {select}\n}} }}");
        (text, variable)
    }
}

impl Source {
    pub fn new(text: &str, parameters: &[&str]) -> Self {
        let parameters = parameters.iter().map(|&name| name.into()).collect();
        Self { text: text.into(), parameters, takes_terms: OnceLock::new() }
    }

    fn can_be_filled(&self) -> bool {
        // These IRIs are random, so the query has none of them.
        let secret = BlankNode::default();
        let iri = |position| NamedNode::new_unchecked(format!("x:{}:{position}", secret.as_str()));
        let prepared = |text: &str, pre_bound: &[&str]| {
            let mut algebra = Parser { pre_bound, ..Parser::default() }.query(text).ok()?.algebra;
            prepare(pattern_of(&mut algebra), pre_bound, &iri);
            Some(algebra)
        };
        let parameters: Vec<_> = self.parameters.iter().map(String::as_str).collect();
        prepared(&self.fill(iri), &[]) == prepared(&self.text, &parameters)
    }

    fn fill<T: Display>(&self, term: impl Fn(usize) -> T) -> String {
        let tokens = tokens(&self.text);
        let terms = tokens.iter().filter_map(|token| {
            let name = token.variable()?;
            let position = self.parameters.iter().position(|it| it == name)?;
            Some((token, format!(" {} ", term(position))))
        });
        replaced(&self.text, terms)
    }
}

fn is_random(mut query: spargebra::Query) -> bool {
    let mut found = false;
    walk(pattern_of(&mut query), &mut |part| found |= part.is_random_call());
    found
}
