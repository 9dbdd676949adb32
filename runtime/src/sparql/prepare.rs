//! Readies a parsed query for any number of runs.
//!
//! A parameter becomes a placeholder IRI, which a run takes for the term that it is given. So any
//! term can be given, a blank node too, and the optimizer treats it as the constant that it is.

use super::algebra::{Part, walk};
use indexmap::IndexSet;
use oxrdf::{BlankNode, Literal, NamedNode, Variable};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern};
use std::mem;

/// No real IRI has a space.
const PLACEHOLDER: &str = "parameter ";

pub(crate) fn placeholder(position: usize) -> NamedNode {
    NamedNode::new_unchecked(format!("{PLACEHOLDER}{position}"))
}

/// The position of the parameter that an IRI stands for.
pub(crate) fn placeholder_position(iri: &NamedNode) -> Option<usize> {
    iri.as_str().strip_prefix(PLACEHOLDER)?.parse().ok()
}

/// Puts the IRI for its position in place of each parameter, and variables in place of blank nodes.
pub(super) fn prepare(
    pattern: &mut GraphPattern,
    parameters: &[&str],
    iri: &dyn Fn(usize) -> NamedNode,
) {
    let mut preparation = Preparation { parameters, iri, blank_nodes: IndexSet::new() };
    walk(pattern, &mut |part| match part {
        Part::Pattern(pattern) => preparation.pattern(pattern),
        Part::Expression(expression) => preparation.expression(expression),
    });
}

struct Preparation<'a> {
    parameters: &'a [&'a str],
    iri: &'a dyn Fn(usize) -> NamedNode,
    /// The parser names these at random, and the optimizer's plan depends on the names.
    blank_nodes: IndexSet<BlankNode>,
}

impl Preparation<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    self.term(&mut triple.subject);
                    self.name(&mut triple.predicate);
                    self.term(&mut triple.object);
                }
            }
            GraphPattern::Path { subject, object, .. } => {
                self.term(subject);
                self.term(object);
            }
            GraphPattern::Graph { name, .. } => self.name(name),
            GraphPattern::Project { variables, .. } => {
                variables.retain(|it| self.parameter(it).is_none())
            }
            GraphPattern::Group { inner, variables, .. } => {
                // Grouping by a constant differs from not grouping when there are no solutions.
                for variable in variables.iter().filter(|it| self.parameter(it).is_some()).cloned()
                {
                    let expression = Literal::from(true).into();
                    **inner =
                        GraphPattern::Extend { inner: mem::take(inner), variable, expression };
                }
            }
            _ => {}
        }
    }

    fn expression(&self, expression: &mut Expression) {
        match expression {
            Expression::Bound(variable) if self.parameter(variable).is_some() => {
                *expression = Literal::from(true).into()
            }
            Expression::Variable(variable) => {
                if let Some(iri) = self.parameter(variable) {
                    *expression = iri.into();
                }
            }
            _ => {}
        }
    }

    fn term(&mut self, term: &mut TermPattern) {
        match term {
            TermPattern::Variable(variable) => {
                if let Some(iri) = self.parameter(variable) {
                    *term = iri.into();
                }
            }
            TermPattern::BlankNode(node) => {
                *term = super::hidden("blank", self.blank_nodes.insert_full(node.clone()).0).into();
            }
            TermPattern::NamedNode(_) | TermPattern::Literal(_) => {}
        }
    }

    fn name(&self, name: &mut NamedNodePattern) {
        if let NamedNodePattern::Variable(variable) = name
            && let Some(iri) = self.parameter(variable)
        {
            *name = iri.into();
        }
    }

    fn parameter(&self, variable: &Variable) -> Option<NamedNode> {
        self.parameters.iter().position(|&name| name == variable.as_str()).map(self.iri)
    }
}
