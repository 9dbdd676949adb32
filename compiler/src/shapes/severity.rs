//! Programs run on graphs that have warnings, so a warning is no fact.

use super::meaning;
use lshc_runtime::internal::{Check, Schema, Shape, is_tolerated};

/// Gives each shape that can have a tolerated result a `required` definition without those rules.
pub(super) fn separate_required(Schema { logic, shapes, .. }: &mut Schema) {
    let mut parents = vec![Vec::new(); shapes.len()];
    for (parent, shape) in shapes.iter().enumerate() {
        for rule in &shape.rules {
            if let Check::Property(child) = rule.check {
                parents[child.0].push(parent);
            }
        }
    }
    let is_separate = |shape: &Shape| shape.required != shape.whole;
    let mut pending: Vec<_> =
        (0..shapes.len()).filter(|&at| is_tolerated(&shapes[at].severity)).collect();
    while let Some(at) = pending.pop() {
        if !is_separate(&shapes[at]) {
            shapes[at].required = logic.declare();
            pending.extend(&parents[at]);
        }
    }

    for shape in shapes.iter().filter(|shape| is_separate(shape)) {
        // A property shape reports with its own severity, whatever its parent's is.
        let checks = shape.rules.iter().map(|rule| rule.check);
        let kept = checks
            .filter(|check| matches!(check, Check::Property(_)) || !is_tolerated(&shape.severity));
        let kept = kept.map(|check| {
            meaning(logic, shape.path, check, |logic, id| logic.defined(shapes[id.0].required))
        });
        let kept: Vec<_> = kept.collect();
        logic[shape.required].body = logic.and(kept);
    }
}
