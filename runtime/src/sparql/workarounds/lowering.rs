//! Rewrites a query so that the engine runs only its algebra and its logic. Whatever looks at a
//! value becomes a call of ours.

use super::wrapping::{is_plain_boolean, wrap};
use super::{exists, paths};
use crate::sparql::algebra::{pattern_of, variables_of};
use crate::sparql::{hidden, is_hidden, placeholder_position};
use crate::xsd::{Aggregate, Bound, Operation, Operator};
use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::GroundTerm;
use std::mem;

/// A query for the engine, and what it calls.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub query: Query,
    calls: IndexSet<Call>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    Operation(Operation),
    Aggregate(Aggregate),
    /// Gives a string to sort by. The engine's own order is not total, and its sort then panics.
    SortKey,
    /// Gives its argument, or for a placeholder its term. The optimizer cannot see through it.
    Identity,
}

#[derive(Default)]
struct Lowering {
    calls: IndexSet<Call>,
    variables: usize,
    /// The variables of the patterns that enclose an EXISTS.
    outer: Vec<Variable>,
}

/// What an expression is evaluated on.
struct Solution<'a> {
    patterns: &'a [&'a GraphPattern],
    /// Set when `BNODE(text)` needs a variable with a blank node for the solution.
    identity: Option<Variable>,
    can_have_identity: bool,
}

impl Lowered {
    /// The query has been prepared.
    pub fn new(mut query: Query) -> Self {
        let mut lowering = Lowering::default();
        lowering.pattern(pattern_of(&mut query));
        Self { query, calls: lowering.calls }
    }

    /// Each call, with the name that the query has for it.
    pub fn calls(&self) -> impl Iterator<Item = (NamedNode, &Call)> {
        self.calls.iter().enumerate().map(|(position, call)| (name_of_call(position), call))
    }
}

impl<'a> Solution<'a> {
    fn of(patterns: &'a [&'a GraphPattern]) -> Self {
        Self { patterns, identity: None, can_have_identity: false }
    }
}

impl Lowering {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        use GraphPattern::*;
        match pattern {
            Bgp { .. } | Service { .. } => {}
            Path { subject, path, object } => {
                let outer = self.outer.clone();
                *pattern = paths::expand(subject, path, object, &outer, &mut || self.fresh());
            }
            Values { bindings, .. } => {
                for term in bindings.iter_mut().flatten().flatten() {
                    if let GroundTerm::Literal(literal) = term {
                        *term = wrap(literal.as_ref()).into();
                    }
                }
            }
            Join { left, right }
            | Union { left, right }
            | Minus { left, right }
            | Lateral { left, right } => {
                self.pattern(left);
                self.pattern(right);
            }
            LeftJoin { left, right, expression } => {
                self.pattern(left);
                self.pattern(right);
                if let Some(condition) = expression {
                    self.condition(condition, &mut Solution::of(&[left, right]));
                }
            }
            Filter { inner, expr } => {
                self.pattern(inner);
                self.condition(expr, &mut Solution::of(&[inner]));
            }
            Extend { .. } => *pattern = self.assignments(mem::take(pattern), false),
            OrderBy { inner, expression: keys } => {
                self.pattern(inner);
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in keys {
                    self.expression(key, &mut Solution::of(&[inner]));
                    let operand = mem::replace(key, Literal::from(false).into());
                    // Otherwise the optimizer names a variable at random.
                    *key = self.bind(inner, Call::SortKey, operand).into();
                }
            }
            Group { inner, aggregates, .. } => {
                let visible = variables_of(inner);
                **inner = self.assignments(mem::take(inner), true);
                self.aggregates(inner, aggregates, visible);
            }
            Graph { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. } => self.pattern(inner),
        }
    }

    /// Lowers a pattern under any number of BINDs, which all extend the same solution.
    fn assignments(&mut self, mut pattern: GraphPattern, are_keys: bool) -> GraphPattern {
        let mut assignments = Vec::new();
        while let GraphPattern::Extend { inner, variable, expression } = pattern {
            assignments.push((variable, expression));
            pattern = *inner;
        }
        self.pattern(&mut pattern);
        let mut identity = None;
        for (variable, mut expression) in assignments.into_iter().rev() {
            let had_identity = identity.is_some();
            let mut solution =
                Solution { patterns: &[&pattern], identity, can_have_identity: true };
            self.expression(&mut expression, &mut solution);
            identity = solution.identity;
            if let Some(identity) = identity.clone().filter(|_| !had_identity) {
                let node = self.operation(Operation::Function(Function::BNode), Vec::new());
                extend(&mut pattern, identity, node);
            }
            // The optimizer must not learn that a variable is a literal: see `wrapping`.
            if !matches!(
                expression,
                Expression::NamedNode(_) | Expression::Variable(_) | Expression::FunctionCall(..)
            ) {
                expression = self.call(Call::Identity, vec![expression]);
            }
            if are_keys && variables_of(&pattern).contains(&variable) {
                expression = self.make_room(&mut pattern, &variable, expression).into();
            }
            extend(&mut pattern, variable, expression);
        }
        pattern
    }

    /// A key may take the name of a variable. The engine would keep the old value where the new one
    /// is an error. This drops the old one, and gives the variable that has the new.
    fn make_room(
        &mut self,
        pattern: &mut GraphPattern,
        name: &Variable,
        key: Expression,
    ) -> Variable {
        let value = self.bind(pattern, Call::Identity, key);
        let mut variables = variables_of(pattern);
        variables.retain(|other| other != name);
        *pattern = GraphPattern::Project { inner: mem::take(pattern).into(), variables };
        value
    }

    fn aggregates(
        &mut self,
        members: &mut GraphPattern,
        aggregates: &mut [(Variable, AggregateExpression)],
        mut visible: Vec<Variable>,
    ) {
        // `COUNT(DISTINCT *)` would tell solutions apart by the insides of paths, and blank nodes.
        let counts_solutions = AggregateExpression::CountSolutions { distinct: true };
        if aggregates.iter().any(|(_, aggregate)| *aggregate == counts_solutions) {
            visible.retain(|variable| !is_hidden(variable));
            *members =
                GraphPattern::Project { inner: mem::take(members).into(), variables: visible };
        }
        for (_, aggregate) in aggregates {
            let AggregateExpression::FunctionCall { name, expr, .. } = aggregate else { continue };
            self.expression(expr, &mut Solution::of(&[members]));
            let ours = match name {
                // COUNT passes over errors, where the engine would give up on the whole count.
                AggregateFunction::Count if !matches!(expr, Expression::Variable(_)) => {
                    let counted = mem::replace(expr, Literal::from(false).into());
                    *expr = self.bind(members, Call::Identity, counted).into();
                    continue;
                }
                AggregateFunction::Count
                | AggregateFunction::Sample
                | AggregateFunction::Custom(_) => continue,
                AggregateFunction::Sum => Aggregate::Sum,
                AggregateFunction::Avg => Aggregate::Average,
                AggregateFunction::Min => Aggregate::Min,
                AggregateFunction::Max => Aggregate::Max,
                AggregateFunction::GroupConcat { separator } => {
                    Aggregate::Concatenation(separator.take().unwrap_or_else(|| " ".into()))
                }
            };
            *name = AggregateFunction::Custom(self.name(Call::Aggregate(ours)));
        }
    }

    /// Lowers an expression to one that gives `true`, `false` or an error.
    fn condition(&mut self, condition: &mut Expression, solution: &mut Solution<'_>) {
        use Expression::*;
        let is_boolean = matches!(
            condition,
            Or(..) | And(..) | Not(_) | Exists(_) | Bound(_) | SameTerm(..) | In(..) | Equal(..)
        ) || matches!(
            condition,
            Less(..) | LessOrEqual(..) | Greater(..) | GreaterOrEqual(..)
        );
        self.expression(condition, solution);
        if !is_boolean {
            let value = mem::replace(condition, Coalesce(Vec::new()));
            *condition = self.operation(Operation::Truth, vec![value]);
        }
    }

    fn expression(&mut self, expression: &mut Expression, solution: &mut Solution<'_>) {
        use Expression::*;
        if let Some(number) = signed_number(expression) {
            *expression = number.into();
        }
        let take = |operand: &mut Expression| mem::replace(operand, Coalesce(Vec::new()));
        let binary = |operation, left, right| (operation, vec![take(left), take(right)]);
        let (operation, mut arguments) = match expression {
            NamedNode(iri) if placeholder_position(iri).is_some() => {
                return *expression = self.call(Call::Identity, vec![take(expression)]);
            }
            Literal(literal) if !is_plain_boolean(literal.as_ref()) => {
                return *expression = wrap(literal.as_ref()).into();
            }
            NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => return,
            Exists(pattern) => return self.exists(pattern, solution),
            Not(operand) => return self.condition(operand, solution),
            Or(left, right) | And(left, right) => {
                self.condition(left, solution);
                return self.condition(right, solution);
            }
            If(condition, then, otherwise) => {
                self.condition(condition, solution);
                self.expression(then, solution);
                return self.expression(otherwise, solution);
            }
            SameTerm(left, right) => {
                self.expression(left, solution);
                return self.expression(right, solution);
            }
            Coalesce(options) => {
                return options.iter_mut().for_each(|option| self.expression(option, solution));
            }
            // The engine's `IN ()` is an error for most terms.
            In(value, options) if options.is_empty() || !options.iter().all(is_constant) => {
                *expression = any_equal(value, options);
                return self.expression(expression, solution);
            }
            In(value, options) => (Operation::In, [vec![take(value)], mem::take(options)].concat()),
            Equal(left, right) => binary(Operation::Equal, left, right),
            Less(left, right) => binary(Operation::Compare(self::Bound::MaxExclusive), left, right),
            LessOrEqual(left, right) => {
                binary(Operation::Compare(self::Bound::MaxInclusive), left, right)
            }
            Greater(left, right) => {
                binary(Operation::Compare(self::Bound::MinExclusive), left, right)
            }
            GreaterOrEqual(left, right) => {
                binary(Operation::Compare(self::Bound::MinInclusive), left, right)
            }
            Add(left, right) => binary(Operation::Arithmetic(Operator::Add), left, right),
            Subtract(left, right) => binary(Operation::Arithmetic(Operator::Subtract), left, right),
            Multiply(left, right) => binary(Operation::Arithmetic(Operator::Multiply), left, right),
            Divide(left, right) => binary(Operation::Arithmetic(Operator::Divide), left, right),
            UnaryPlus(operand) => (Operation::Plus, vec![take(operand)]),
            UnaryMinus(operand) => (Operation::Minus, vec![take(operand)]),
            FunctionCall(function, arguments) => {
                let operation = Operation::Function(function.clone());
                // The engine refuses the query, and names the function.
                if !operation.is_defined(arguments.len()) {
                    return;
                }
                (operation, mem::take(arguments))
            }
        };
        arguments.iter_mut().for_each(|argument| self.expression(argument, solution));
        if operation == Operation::Function(Function::BNode) && !arguments.is_empty() {
            arguments.push(self.identity(solution));
        }
        *expression = self.operation(operation, arguments);
    }

    fn exists(&mut self, pattern: &mut GraphPattern, solution: &Solution<'_>) {
        let enclosing = self.outer.len();
        self.outer.extend(solution.patterns.iter().copied().flat_map(variables_of));
        self.pattern(pattern);
        exists::order_joins(pattern, &self.outer);
        self.outer.truncate(enclosing);
    }

    /// A blank node that stands for the solution. Only within BINDs can two calls be told to agree.
    fn identity(&mut self, solution: &mut Solution<'_>) -> Expression {
        if solution.can_have_identity {
            solution.identity.get_or_insert_with(|| self.fresh()).clone().into()
        } else {
            self.operation(Operation::Function(Function::BNode), Vec::new())
        }
    }

    /// Extends a pattern with a new variable for the result of a call.
    fn bind(&mut self, pattern: &mut GraphPattern, call: Call, argument: Expression) -> Variable {
        let variable = self.fresh();
        extend(pattern, variable.clone(), self.call(call, vec![argument]));
        variable
    }

    fn operation(&mut self, operation: Operation, arguments: Vec<Expression>) -> Expression {
        self.call(Call::Operation(operation), arguments)
    }

    fn call(&mut self, call: Call, arguments: Vec<Expression>) -> Expression {
        Expression::FunctionCall(Function::Custom(self.name(call)), arguments)
    }

    fn name(&mut self, call: Call) -> NamedNode {
        name_of_call(self.calls.insert_full(call).0)
    }

    fn fresh(&mut self) -> Variable {
        self.variables += 1;
        hidden("lowered", self.variables)
    }
}

/// No real IRI has a space.
fn name_of_call(position: usize) -> NamedNode {
    NamedNode::new_unchecked(format!("call {position}"))
}

fn extend(pattern: &mut GraphPattern, variable: Variable, expression: Expression) {
    *pattern = GraphPattern::Extend { inner: mem::take(pattern).into(), variable, expression };
}

fn is_constant(expression: &Expression) -> bool {
    matches!(expression, Expression::NamedNode(_) | Expression::Literal(_))
}

/// `IN` as the standard defines it.
fn any_equal(value: &Expression, options: &[Expression]) -> Expression {
    match options {
        [] => Literal::from(false).into(),
        [option] => Expression::Equal(value.clone().into(), option.clone().into()),
        _ => {
            let (left, right) = options.split_at(options.len() / 2);
            Expression::Or(any_equal(value, left).into(), any_equal(value, right).into())
        }
    }
}

/// The parser reads the literal `-1.50` as an operator and its operand, which would respell it.
fn signed_number(expression: &Expression) -> Option<Literal> {
    let (sign, operand) = match expression {
        Expression::UnaryPlus(operand) => ('+', operand),
        Expression::UnaryMinus(operand) => ('-', operand),
        _ => return None,
    };
    let Expression::Literal(number) = &**operand else { return None };
    let is_numeral = matches!(number.datatype(), xsd::INTEGER | xsd::DECIMAL | xsd::DOUBLE)
        && !number.value().starts_with(['+', '-'])
        && number.value() != "NaN"
        && crate::xsd::is_well_formed(number.value(), number.datatype());
    is_numeral
        .then(|| Literal::new_typed_literal(format!("{sign}{}", number.value()), number.datatype()))
}
