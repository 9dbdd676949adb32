//! The labels that can follow a node, for an editor.

use super::context::TypeContext;
use super::typed::Type;
use crate::core::Cardinality;
use lshc_runtime::internal::ConstraintId;

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    pub detail: String,
    pub needs_safe_dot: bool,
}

pub(super) fn completions_of(shape: ConstraintId, types: &mut TypeContext) -> Vec<Completion> {
    let paths = types.own_paths(shape);
    let completion = |path| {
        let cardinality = types.prover.cardinality(shape, path);
        let value = Type::Shape(types.reached(shape, path));
        Completion {
            label: types.spell_path(shape, path),
            detail: format!("{}, {}", types.show(&value), in_words(cardinality)),
            needs_safe_dot: matches!(cardinality, Cardinality::AtMostOne | Cardinality::Any),
        }
    };
    paths.into_iter().map(completion).collect()
}

pub(super) fn in_words(cardinality: Cardinality) -> &'static str {
    match cardinality {
        Cardinality::One => "exactly one value",
        Cardinality::AtMostOne => "at most one value",
        Cardinality::AtLeastOne => "at least one value",
        Cardinality::Any => "any number of values",
    }
}
