//! Paths as the standard has them. The engine drops the repeats of an alternative, and matches a
//! path of length zero only at the nodes of the graph.

use crate::sparql::reads::may_be_empty;
use oxrdf::{NamedNodeRef, Variable};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// A predicate that relates to itself a term that no triple mentions. No real IRI has a space.
pub(crate) const ITSELF_IF_ABSENT: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("itself if absent");

/// Leaves only closures to the engine. `outer` has the variables that an EXISTS makes constants.
pub(super) fn expand(
    subject: &TermPattern,
    path: &Path,
    object: &TermPattern,
    outer: &[Variable],
    fresh: &mut impl FnMut() -> Variable,
) -> GraphPattern {
    let triple = |predicate: NamedNodePattern| GraphPattern::Bgp {
        patterns: vec![TriplePattern {
            subject: subject.clone(),
            predicate,
            object: object.clone(),
        }],
    };
    match path {
        Path::NamedNode(predicate) => triple(predicate.clone().into()),
        Path::Reverse(inner) => expand(object, inner, subject, outer, fresh),
        Path::Alternative(first, second) => GraphPattern::Union {
            left: expand(subject, first, object, outer, fresh).into(),
            right: expand(subject, second, object, outer, fresh).into(),
        },
        Path::Sequence(first, second) => {
            let middle = fresh().into();
            GraphPattern::Join {
                left: expand(subject, first, &middle, outer, fresh).into(),
                right: expand(&middle, second, object, outer, fresh).into(),
            }
        }
        Path::NegatedPropertySet(excluded) => {
            let predicate = fresh();
            let mut pattern = triple(predicate.clone().into());
            for iri in excluded {
                let is_excluded = Expression::SameTerm(
                    Box::new(predicate.clone().into()),
                    Box::new(iri.clone().into()),
                );
                let expr = Expression::Not(is_excluded.into());
                pattern = GraphPattern::Filter { expr, inner: pattern.into() };
            }
            pattern
        }
        Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => {
            let closure = GraphPattern::Path {
                subject: subject.clone(),
                path: path.clone(),
                object: object.clone(),
            };
            let is_constant = |end: &TermPattern| match end {
                TermPattern::Variable(variable) => outer.contains(variable),
                _ => true,
            };
            if may_be_empty(path) && (is_constant(subject) || is_constant(object)) {
                let absent = triple(ITSELF_IF_ABSENT.into_owned().into());
                GraphPattern::Union { left: closure.into(), right: absent.into() }
            } else {
                closure
            }
        }
    }
}
