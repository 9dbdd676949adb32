//! Queries as text for a server.
//!
//! The server gets what the user wrote, because printing the algebra loses parentheses. A parameter
//! is replaced by its term in N-Triples, once parsing has shown that this means the same.

use super::algebra::{Part, pattern_of, walk};
use super::prepare::{placeholder, placeholder_position, prepare};
use super::tokens::tokens;
use super::{Query, is_ordered, with_stack};

use oxrdf::TermRef;
use spargebra::SparqlParser;
use spargebra::algebra::{Expression, Function, GraphPattern};
use std::fmt::Display;
use std::ops::Range;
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

/// A place in the text, and the position of the parameter there.
type Hole = (Range<usize>, usize);

/// A query as it was written.
#[derive(Clone, Debug, Default)]
pub(super) struct Source {
    text: String,
    parameters: Vec<String>,
    /// Where each parameter stands, unless terms cannot take those places.
    holes: OnceLock<Option<Vec<Hole>>>,
}

impl Query {
    /// `None` if a server cannot be given these arguments.
    pub(crate) fn request(&self, arguments: &[TermRef<'_>]) -> Option<Request> {
        let algebra = self.algebra.as_ref().ok()?;
        let holes = self.source.holes.get_or_init(|| self.source.find_holes(algebra)).as_ref()?;
        let text = self.source.fill(holes, |position| arguments[position]);
        let can_stand = |term: &TermRef<'_>| {
            // A literal is no predicate.
            term.is_named_node()
                || term.is_literal() && SparqlParser::new().parse_query(&text).is_ok()
        };
        arguments.iter().all(can_stand).then_some(())?;
        let is_ordered =
            matches!(algebra, spargebra::Query::Select { pattern, .. } if is_ordered(pattern));
        let is_ask = matches!(algebra, spargebra::Query::Ask { .. });
        let is_random = with_stack(self.length, || is_random(algebra.clone()));
        let limit = match algebra {
            spargebra::Query::Select { pattern: GraphPattern::Slice { length, .. }, .. } => *length,
            _ => None,
        };
        Some(Request { text, is_ask, is_ordered, is_random, limit })
    }
}

impl Request {
    pub fn select(text: String) -> Self {
        Self { text, is_ask: false, is_ordered: false, is_random: false, limit: None }
    }

    /// A query whose one value is the number of this one's solutions.
    pub fn counting(&self, variable: &str) -> String {
        // Each declaration ends with an IRI, and a prefix may be called `select`.
        let (mut words, mut end) = (tokens(&self.text), 0);
        while words.next().is_some_and(|(_, word)| !word.to_uppercase().starts_with("SELECT")) {
            end = words.find(|(_, it)| it.starts_with('<')).map_or(end, |(at, iri)| at + iri.len());
        }
        let (prologue, select) = self.text.split_at(end);
        format!("{prologue} SELECT (COUNT(*) AS ?{variable}) WHERE {{ {{ {select}\n}} }}")
    }
}

impl Source {
    pub fn new(text: &str, parameters: &[&str]) -> Self {
        let parameters = parameters.iter().map(|&name| name.into()).collect();
        Self { text: text.into(), parameters, holes: OnceLock::new() }
    }

    fn find_holes(&self, prepared: &spargebra::Query) -> Option<Vec<Hole>> {
        let hole = |(at, token): (usize, &str)| {
            let name = token.strip_prefix(['?', '$'])?;
            Some((at..at + token.len(), self.parameters.iter().position(|it| it == name)?))
        };
        let holes: Vec<_> = tokens(&self.text).filter_map(hole).collect();
        let mut filled = SparqlParser::new().parse_query(&self.fill(&holes, placeholder)).ok()?;
        prepare(pattern_of(&mut filled), &[]);
        walk(pattern_of(&mut filled), &mut |part| {
            if let Part::Expression(expression) = part
                && let Expression::NamedNode(iri) = expression
                && placeholder_position(iri).is_some()
            {
                *expression = Expression::FunctionCall(Function::Custom(iri.clone()), Vec::new());
            }
        });
        (filled == *prepared).then_some(holes)
    }

    fn fill<T: Display>(&self, holes: &[Hole], term: impl Fn(usize) -> T) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (range, position) in holes {
            text += &format!("{} {} ", &self.text[copied..range.start], term(*position));
            copied = range.end;
        }
        text + &self.text[copied..]
    }
}

fn is_random(mut query: spargebra::Query) -> bool {
    let mut found = false;
    walk(pattern_of(&mut query), &mut |part| {
        if let Part::Expression(Expression::FunctionCall(function, _)) = part {
            found |= matches!(function, Function::Rand | Function::Uuid | Function::StrUuid);
        }
    });
    found
}
