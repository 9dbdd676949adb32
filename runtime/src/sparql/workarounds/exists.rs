//! The optimizer does not look into EXISTS, where each join is then a product of its two sides. This
//! makes those joins nested loops, which start from the variables that are bound outside.

use crate::sparql::algebra::{Part, variables_of, walk};
use oxrdf::Variable;
use oxrdf::vocab::rdf;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern};
use std::mem;

pub(super) fn order_joins(pattern: &mut GraphPattern, outer: &[Variable]) {
    walk(pattern, &mut |part| {
        let Part::Pattern(pattern) = part else { return };
        let is_join = match &*pattern {
            GraphPattern::Join { .. } => has_lookup(pattern),
            GraphPattern::Bgp { patterns } => patterns.len() > 1,
            _ => false,
        };
        if is_join {
            *pattern = loops(mem::take(pattern), outer.into());
        }
    });
}

fn loops(join: GraphPattern, mut known: Vec<Variable>) -> GraphPattern {
    let mut parts = Vec::new();
    add_parts(join, &mut parts);
    let (mut lookups, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_lookup);
    let mut result = others
        .into_iter()
        .reduce(|left, right| GraphPattern::Join { left: left.into(), right: right.into() });
    known.extend(result.iter().flat_map(variables_of));
    while let Some(best) = (0..lookups.len()).rev().max_by_key(|&at| rank(&lookups[at], &known)) {
        let next = match lookups.remove(best) {
            GraphPattern::Union { left, right } => GraphPattern::Union {
                left: loops(*left, known.clone()).into(),
                right: loops(*right, known.clone()).into(),
            },
            single => single,
        };
        known.extend(variables_of(&next));
        result = Some(match result {
            Some(left) => GraphPattern::Lateral { left: left.into(), right: next.into() },
            None => next,
        });
    }
    result.unwrap_or_default()
}

fn add_parts(pattern: GraphPattern, parts: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            add_parts(*left, parts);
            add_parts(*right, parts);
        }
        GraphPattern::Bgp { patterns } => {
            parts.extend(patterns.into_iter().map(|it| GraphPattern::Bgp { patterns: vec![it] }));
        }
        other => parts.push(other),
    }
}

/// Whether binding its variables beforehand only leaves out solutions that would not have joined.
fn is_lookup(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { .. } | GraphPattern::Path { .. } => true,
        GraphPattern::Union { left, right } | GraphPattern::Join { left, right } => {
            is_lookup(left) && is_lookup(right)
        }
        _ => false,
    }
}

fn has_lookup(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Join { left, right } => has_lookup(left) || has_lookup(right),
        other => is_lookup(other),
    }
}

/// The higher it is, the fewer solutions a lookup is likely to have.
fn rank(lookup: &GraphPattern, known: &[Variable]) -> u8 {
    let (subject, object, is_typing) = match lookup {
        GraphPattern::Union { left, right } => return rank(left, known).min(rank(right, known)),
        GraphPattern::Join { left, right } => return rank(left, known).max(rank(right, known)),
        GraphPattern::Path { subject, object, .. } => (subject, object, false),
        GraphPattern::Bgp { patterns } if !patterns.is_empty() => {
            let triple = &patterns[0];
            let is_typing = triple.predicate == NamedNodePattern::from(rdf::TYPE.into_owned());
            (&triple.subject, &triple.object, is_typing)
        }
        _ => return 0,
    };
    let is_known = |end: &TermPattern| match end {
        TermPattern::Variable(variable) => known.contains(variable),
        _ => true,
    };
    match (is_known(subject), is_known(object)) {
        (true, true) => 5,
        (true, false) => 4,
        // A class has many members, so it makes a poor start.
        (false, true) if is_typing => 1,
        (false, true) if matches!(object, TermPattern::Variable(_)) => 3,
        (false, true) => 2,
        (false, false) => 0,
    }
}
