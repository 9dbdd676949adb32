//! `xsd:integer` has values that `i64` lacks. An accessor cannot fail, so validation refuses them.
//! Published data has decimals that no `Decimal` is near, and of those it only warns.

use super::Plan;
use crate::core::sdk::ValueType;
use indexmap::IndexSet;
use lshc_runtime::internal::xsd::{INTEGER_TYPES, UNBOUNDED_CALENDAR_TYPES, family};
use lshc_runtime::internal::{
    Check, ConstraintId, Logic, Path, PathId, Rule, Schema, Shape, Standard, Target, Test, sh,
};
use oxigraph::model::vocab::{rdf, xsd};

/// Adds a shape for each predicate whose values an accessor reads as such a number.
pub(super) fn require(plan: &Plan, schema: &mut Schema) {
    let first = schema.logic.predicate(rdf::FIRST);
    let mut tests = IndexSet::new();
    for property in plan.views.iter().flat_map(|view| &view.properties) {
        add_paths(plan, &property.value, [property.path, first], &mut |path, test| {
            let mut predicates = IndexSet::new();
            add_last_steps(&schema.logic, path, &mut predicates);
            tests.extend(predicates.into_iter().map(|predicate| (predicate, test.clone())));
        });
    }
    for (path, test) in tests {
        let is_warning = test == Test::NearDecimal;
        let test = schema.logic.test(test);
        let mut shape = Shape::new(Shape::part_term(schema.shapes.len()), schema.logic.declare());
        shape.targets = vec![Target::Having(path)];
        shape.path = Some(path);
        shape.rules = vec![Rule::new(Standard::Datatype, Check::Values(test))];
        schema.logic[shape.whole].body = schema.logic.all(path, test);
        if is_warning {
            shape.severity = sh("Warning");
            shape.required = schema.logic.declare();
            schema.logic[shape.required].body = ConstraintId::TOP;
        }
        schema.shapes.push(shape);
    }
}

fn add_paths(
    plan: &Plan,
    value: &ValueType,
    [path, first]: [PathId; 2],
    add: &mut impl FnMut(PathId, Test),
) {
    match value {
        ValueType::Literal(datatype) if *datatype == xsd::DECIMAL => add(path, Test::NearDecimal),
        ValueType::Literal(datatype) => {
            let is_bounded = INTEGER_TYPES
                .iter()
                .any(|&(it, least, most)| it == *datatype && least > i128::MIN && most < i128::MAX);
            let is_integer = family(datatype.as_ref()) == xsd::INTEGER;
            if is_integer && !is_bounded || UNBOUNDED_CALENDAR_TYPES.contains(&datatype.as_ref()) {
                add(path, Test::Representable);
            }
        }
        ValueType::Union(union) => plan.unions[*union]
            .cases
            .iter()
            .for_each(|case| add_paths(plan, &case.value, [path, first], add)),
        ValueType::List(member) => add_paths(plan, member, [first, first], add),
        ValueType::Text
        | ValueType::AnyLiteral
        | ValueType::View(..)
        | ValueType::Resource
        | ValueType::Any
        | ValueType::Choice(_) => {}
    }
}

/// A literal is only ever reached as an object.
fn add_last_steps(logic: &Logic, path: PathId, predicates: &mut IndexSet<PathId>) {
    match &logic[path] {
        Path::Predicate(_) => predicates.extend([path]),
        Path::Inverse(_) => {}
        Path::Sequence(steps) => {
            let last = steps.iter().rposition(|&step| !logic.is_reflexive(step)).unwrap_or(0);
            steps[last..].iter().for_each(|&step| add_last_steps(logic, step, predicates));
        }
        Path::Alternative(options) => {
            options.iter().for_each(|&option| add_last_steps(logic, option, predicates))
        }
        Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            add_last_steps(logic, *inner, predicates)
        }
    }
}
