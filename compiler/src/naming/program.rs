//! Names for the shapes of a program and its SDK.

use super::sdk::{SdkNames, property_names};
use super::{Proposal, RESERVED_TYPES, Vocabulary, settle};
use crate::check::Checked;
use crate::check::typed::ShapeType;
use crate::identifiers::{Case, Namespace, bare, identifier, spell};
use crate::sdk::{Order, Plan, Viewed};
use lshc_runtime::internal::{ConstraintId, PathId, Schema, ShapeId};
use rustc_hash::FxHashMap;

/// The names of shapes depend on no proof, so they can give an SDK its order.
pub struct ShapeNames<'a> {
    vocabulary: Vocabulary<'a>,
    names: FxHashMap<ShapeId, String>,
    /// The types at the root of a generated crate.
    types: Namespace,
}

pub struct Names {
    /// For each shape that a type mentions, and each view. That of an inferred shape is not final.
    pub shapes: FxHashMap<ConstraintId, String>,
    /// Empty without an SDK.
    pub sdk: SdkNames,
}

impl<'a> ShapeNames<'a> {
    /// Names the named node shapes.
    pub fn new(schema: &Schema, vocabulary: Vocabulary<'a>) -> Self {
        let names = vocabulary.shape_names(schema);
        let mut types = Namespace::reserving(&RESERVED_TYPES);
        names.values().for_each(|name| types.insert(&identifier(name)));
        Self { vocabulary, names, types }
    }

    /// Names the other shapes that get a view.
    pub fn add_anonymous(&mut self, schema: &Schema, viewed: &[Viewed]) {
        let anonymous: Vec<_> = viewed.iter().filter(|it| !schema[it.shape].is_named()).collect();
        let proposals: Vec<_> = anonymous.iter().map(|it| self.anonymous(schema, it)).collect();
        let names = settle(&proposals, Case::Camel, &mut self.types);
        self.names.extend(anonymous.iter().map(|it| it.shape).zip(names));
    }

    /// Names all else that has been checked and planned.
    pub fn finish(mut self, checked: &Checked, plan: Option<&Plan>) -> Names {
        let schema = &checked.prover.schema;
        let name = |shape: &ShapeType| match shape {
            // A property shape can be a type too.
            ShapeType::Named(id) => {
                self.names.get(id).cloned().unwrap_or_else(|| format!("Property{}", id.0))
            }
            ShapeType::Inferred { words, .. } => words.clone(),
        };
        let mut shapes: FxHashMap<_, _> =
            checked.shapes.iter().map(|(&constraint, shape)| (constraint, name(shape))).collect();
        let Some(plan) = plan else { return Names { shapes, sdk: SdkNames::default() } };

        let mut as_types = FxHashMap::default();
        for (&constraint, shape) in &checked.shapes {
            if let ShapeType::Named(id) = shape {
                as_types.insert(*id, constraint);
            }
        }
        let mut views = Vec::new();
        for view in &plan.views {
            let name = &self.names[&view.shape];
            // The view has the shape's name, even if the program means less by it.
            if view.means_targets
                && let Some(&plain) = as_types.get(&view.shape)
            {
                shapes
                    .insert(plain, bare(&self.types.claim(&format!("{name} shape"), Case::Camel)));
            }
            shapes.insert(view.constraint, name.clone());
            views.push(name.as_str());
        }
        Names { shapes, sdk: SdkNames::new(plan, &views, schema, self.vocabulary, &mut self.types) }
    }

    /// The name of its target class, or of the property whose `sh:node` it is.
    fn anonymous(&self, schema: &Schema, viewed: &Viewed) -> Proposal {
        let shape = &schema[viewed.shape];
        let classes =
            shape.target_classes().map(|it| self.vocabulary.term(schema, &schema.logic[it]));
        let holders =
            viewed.held_by.iter().map(|&path| self.vocabulary.property(schema, path, &[]));
        let mut proposal =
            classes.chain(holders).min_by_key(|it| it.key.clone()).unwrap_or_default();
        let paths = shape.properties().filter_map(|id| schema[id].path);
        let mut paths: Vec<_> = paths.map(|path| schema.show_path(path)).collect();
        paths.sort();
        proposal.key += &paths.concat();
        proposal
    }

    fn is_named_after_class(&self, schema: &Schema, shape: ShapeId) -> bool {
        schema[shape].target_classes().any(|class| {
            let words = self.vocabulary.term(schema, &schema.logic[class]).words;
            spell(&words, Case::Camel) == self.names[&shape]
        })
    }
}

impl Order for ShapeNames<'_> {
    fn sort_views(&self, schema: &Schema, shapes: &mut [ShapeId]) {
        shapes.sort_by_key(|id| (!schema[*id].is_named(), &self.names[id]));
    }

    fn sort_properties(&self, schema: &Schema, properties: &mut Vec<(PathId, Vec<ShapeId>)>) {
        let unnamed = properties.iter().map(|(path, shapes)| (*path, &shapes[..]));
        let names = property_names(unnamed, schema, self.vocabulary);
        let mut named: Vec<_> = names.into_iter().zip(properties.drain(..)).collect();
        named.sort_by(|left, right| left.0.cmp(&right.0));
        properties.extend(named.into_iter().map(|(_, property)| property));
    }

    /// Of several shapes on one class, the one that is named after it.
    fn preferred_view(&self, schema: &Schema, shapes: &[ShapeId]) -> Option<ShapeId> {
        shapes
            .iter()
            .copied()
            .min_by_key(|&id| (!self.is_named_after_class(schema, id), &self.names[&id]))
    }
}
