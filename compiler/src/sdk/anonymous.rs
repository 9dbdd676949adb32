//! A shape without a name gets a view too, if it has properties and something to be called after.

use crate::naming::{Case, Namespace, Proposal, Vocabulary, settle};
use lshc_runtime::internal::{Check, Schema, Shape, ShapeId, Target};

/// Each with its name: that of its target class, or of the property whose `sh:node` it is.
pub(super) fn views(
    schema: &Schema,
    vocabulary: Vocabulary<'_>,
    names: &mut Namespace,
) -> Vec<(ShapeId, String)> {
    let graph = &vocabulary.graphs.shapes;
    let proposal = |shape: &Shape| {
        let classes = shape.targets.iter().filter_map(|it| {
            if let Target::Class(class) = it {
                Some(vocabulary.term(schema, &schema.logic[*class]))
            } else {
                None
            }
        });
        let holders = graph
            .referrers(&shape.term)
            .filter(|it| graph.parameters(it, "node").iter().any(|it| it.object == shape.term));
        let paths =
            holders.filter_map(|holder| schema.shapes.iter().find(|it| it.term == *holder)?.path);
        let mut proposal = classes
            .chain(paths.map(|path| vocabulary.property(schema, path, &[])))
            .min_by_key(|it| it.key.clone())?;
        let properties = shape.rules.iter().filter_map(|rule| {
            if let Check::Property(id) = rule.check { schema[id].path } else { None }
        });
        let mut properties: Vec<_> = properties.map(|path| schema.show_path(path)).collect();
        properties.sort();
        proposal.key += &properties.concat();
        (!properties.is_empty()).then_some(proposal)
    };
    let anonymous = schema
        .shapes
        .iter()
        .enumerate()
        .filter(|(_, shape)| shape.path.is_none() && !shape.is_named());
    let (ids, proposals): (Vec<_>, Vec<Proposal>) =
        anonymous.filter_map(|(at, shape)| Some((ShapeId(at), proposal(shape)?))).unzip();
    let mut views: Vec<_> = ids.into_iter().zip(settle(&proposals, Case::Camel, names)).collect();
    views.sort_by(|left, right| left.1.cmp(&right.1));
    views
}
