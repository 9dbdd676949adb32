//! Readies a parsed query for any number of runs.
//!
//! A parameter becomes a placeholder IRI. In a pattern the engine asks us to number it, and in an
//! expression it calls it as a function. So any term can be given, a blank node too, and the
//! optimizer treats it as the constant that it is.

use super::algebra::{Part, walk};
use indexmap::IndexSet;
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern,
};
use spargebra::term::{NamedNodePattern, TermPattern};
use std::mem;

const PLACEHOLDER: &str = "urn:lshc:parameter:";

pub(crate) fn placeholder(position: usize) -> NamedNode {
    NamedNode::new_unchecked(format!("{PLACEHOLDER}{position}"))
}

/// The position of the parameter that an IRI stands for.
pub(crate) fn placeholder_position(iri: &NamedNode) -> Option<usize> {
    iri.as_str().strip_prefix(PLACEHOLDER)?.parse().ok()
}

pub(super) fn prepare(pattern: &mut GraphPattern, parameters: &[&str]) {
    let mut preparation = Preparation { parameters, invented: IndexSet::new() };
    walk(pattern, &mut |part| match part {
        Part::Pattern(pattern) => preparation.pattern(pattern),
        Part::Expression(expression) => preparation.expression(expression),
    });
}

struct Preparation<'a> {
    parameters: &'a [&'a str],
    /// The parser names these at random, and the optimizer's plan depends on the names.
    invented: IndexSet<String>,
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
                [subject, object].into_iter().for_each(|it| self.term(it))
            }
            GraphPattern::Graph { name, .. } => self.name(name),
            GraphPattern::Extend { variable, .. } => self.rename(variable),
            GraphPattern::Project { variables, .. } => {
                variables.retain(|it| self.parameter(it).is_none())
            }
            GraphPattern::Group { inner, variables, aggregates } => {
                // Grouping by a constant differs from not grouping when there are no solutions.
                for variable in variables.iter().filter(|it| self.parameter(it).is_some()).cloned()
                {
                    let expression = Literal::from(true).into();
                    **inner =
                        GraphPattern::Extend { inner: mem::take(inner), variable, expression };
                }
                // COUNT passes over errors, where the engine would give up on the whole count.
                for (result, aggregate) in aggregates.iter_mut() {
                    if let AggregateExpression::FunctionCall {
                        name: AggregateFunction::Count,
                        expr,
                        ..
                    } = aggregate
                        && !matches!(expr, Expression::Variable(_))
                    {
                        let variable = self.stable_name(format!("counted for {result}"));
                        let expression = mem::replace(expr, variable.clone().into());
                        **inner =
                            GraphPattern::Extend { inner: mem::take(inner), variable, expression };
                    }
                }
                variables
                    .iter_mut()
                    .chain(aggregates.iter_mut().map(|it| &mut it.0))
                    .for_each(|it| self.rename(it));
            }
            _ => {}
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        match expression {
            Expression::Bound(variable) if self.parameter(variable).is_some() => {
                *expression = Literal::from(true).into()
            }
            Expression::Variable(variable) => match self.parameter(variable) {
                Some(iri) => {
                    *expression = Expression::FunctionCall(Function::Custom(iri), Vec::new())
                }
                None => self.rename(variable),
            },
            _ => {}
        }
    }

    fn term(&mut self, term: &mut TermPattern) {
        match term {
            TermPattern::Variable(variable) => {
                *term = self.parameter(variable).map_or_else(|| variable.clone().into(), Into::into)
            }
            TermPattern::BlankNode(node) => *term = self.stable_name(node.to_string()).into(),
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
        self.parameters.iter().position(|&name| name == variable.as_str()).map(placeholder)
    }

    fn rename(&mut self, variable: &mut Variable) {
        if is_invented(variable) {
            *variable = self.stable_name(variable.to_string());
        }
    }

    fn stable_name(&mut self, random: String) -> Variable {
        Variable::new_unchecked(format!("lshc_hidden_{}", self.invented.insert_full(random).0))
    }
}

/// Whether the name is a random 128-bit number, as those are that the parser makes up.
pub fn is_invented(variable: &Variable) -> bool {
    u128::from_str_radix(variable.as_str(), 16).is_ok_and(|number| number > u64::MAX.into())
}
