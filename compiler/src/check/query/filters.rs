//! What a FILTER guarantees of the solutions that it lets through.

use super::patterns::{Inference, Solutions};
use lshc_runtime::internal::algebra::{Part, walk};
use lshc_runtime::internal::{ConstraintId, Kinds, Test};
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::Variable;

impl Inference<'_> {
    pub fn filtered(&mut self, mut solutions: Solutions, condition: &Expression) -> Solutions {
        let mut learn = |inference: &mut Self, variable: &Variable, fact| {
            // Within EXISTS, a variable may have its value from outside, and so none of the facts here.
            let is_outer = inference.outer.iter().any(|name| name == variable.as_str());
            if let Some(binding) = solutions
                .variables
                .get_mut(variable.as_str())
                .filter(|it| it.is_certain || !is_outer)
            {
                binding.is_certain = true;
                binding.shape = inference.logic().and([binding.shape, fact]);
            }
        };
        // An error counts as false, so whatever the condition reads is bound.
        needed(condition).into_iter().for_each(|variable| learn(self, variable, ConstraintId::TOP));
        if let Some((variable, fact)) = self.test(condition) {
            learn(self, variable, fact);
        }
        match condition {
            Expression::And(left, right) => [left, right]
                .into_iter()
                .fold(solutions, |so_far, side| self.filtered(so_far, side)),
            Expression::Or(left, right) => {
                let [left, right] =
                    [left, right].map(|side| self.filtered(solutions.clone(), side));
                solutions.variables = self.union(left, &right).variables;
                solutions
            }
            Expression::Exists(pattern) => self.exists(solutions, pattern),
            _ => solutions,
        }
    }

    /// What a condition says of one variable.
    fn test<'e>(&mut self, condition: &'e Expression) -> Option<(&'e Variable, ConstraintId)> {
        use Expression::{Bound, Equal, FunctionCall, In, NamedNode, Not, SameTerm};
        let (variable, iris) = match condition {
            Bound(variable) => return Some((variable, ConstraintId::TOP)),
            FunctionCall(..) => {
                return kinds_tested(condition)
                    .map(|(variable, kinds)| (variable, self.logic().test(Test::Kind(kinds))));
            }
            Not(inner) => {
                return kinds_tested(inner).map(|(variable, kinds)| {
                    (variable, self.logic().test(Test::Kind(kinds.complement())))
                });
            }
            Equal(left, right) | SameTerm(left, right) if matches!(**left, NamedNode(_)) => {
                (right, std::slice::from_ref(&**left))
            }
            Equal(left, right) | SameTerm(left, right) => (left, std::slice::from_ref(&**right)),
            In(left, options) => (left, &options[..]),
            _ => return None,
        };
        // Different literals can be equal, but different IRIs cannot.
        let values = iris.iter().map(|it| {
            if let NamedNode(iri) = it { Some(self.logic().value(iri.clone())) } else { None }
        });
        let values = values.collect::<Option<Vec<_>>>()?;
        let Expression::Variable(variable) = &**variable else { return None };
        Some((variable, self.logic().or(values)))
    }

    fn exists(&mut self, mut solutions: Solutions, pattern: &GraphPattern) -> Solutions {
        let enclosing = self.outer.len();
        self.outer.extend(solutions.variables.keys().cloned());
        let inner = self.pattern(pattern);
        self.outer.truncate(enclosing);
        // Engines differ on an assignment to a variable that is bound outside.
        let mut assigns = false;
        walk(&mut pattern.clone(), &mut |part| {
            assigns |= matches!(
                part,
                Part::Pattern(GraphPattern::Extend { .. } | GraphPattern::Group { .. })
            )
        });
        let shared: Vec<_> = solutions
            .variables
            .iter()
            .filter(|(name, it)| it.is_certain && !assigns && inner.variables.contains_key(*name))
            .map(|(name, _)| name.clone())
            .collect();
        let mut outer = solutions.clone();
        outer.variables.retain(|_, binding| binding.is_certain);
        let joined = self.join(outer, inner);
        let joined = self.closed(&joined);
        shared
            .iter()
            .for_each(|name| solutions.variables[name].shape = joined.variables[name].shape);
        solutions
    }
}

fn kinds_tested(condition: &Expression) -> Option<(&Variable, Kinds)> {
    let Expression::FunctionCall(function, arguments) = condition else { return None };
    let [Expression::Variable(variable)] = &arguments[..] else { return None };
    match function {
        Function::IsIri => Some((variable, Kinds::IRI)),
        Function::IsBlank => Some((variable, Kinds::BLANK)),
        Function::IsLiteral => Some((variable, Kinds::LITERAL)),
        _ => None,
    }
}

/// The variables without which an expression is an error.
fn needed(expression: &Expression) -> Vec<&Variable> {
    use Expression::*;
    match expression {
        Variable(variable) => vec![variable],
        UnaryPlus(a) | UnaryMinus(a) | Not(a) | If(a, ..) => needed(a),
        Equal(a, b)
        | SameTerm(a, b)
        | Greater(a, b)
        | GreaterOrEqual(a, b)
        | Less(a, b)
        | LessOrEqual(a, b)
        | Add(a, b)
        | Subtract(a, b)
        | Multiply(a, b)
        | Divide(a, b) => [needed(a), needed(b)].concat(),
        In(a, options) if !options.is_empty() => needed(a),
        // Some functions look at later arguments only if they must.
        FunctionCall(_, arguments) => arguments.first().map(needed).unwrap_or_default(),
        NamedNode(_) | Literal(_) | Bound(_) | Exists(_) | Or(..) | And(..) | In(..)
        | Coalesce(_) => Vec::new(),
    }
}
