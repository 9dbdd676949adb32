//! Which properties a view has, and how many values each has.

use super::Analysis;

use crate::core::sdk::Property;
use crate::naming::{Case, Namespace, settle};
use indexmap::{IndexMap, IndexSet};
use lshc_runtime::internal::{Check, ConstraintId, Path, PathId, ShapeId};
use oxigraph::model::Term;
use oxigraph::model::vocab::rdf;

/// The other methods and fields of views, records and builders.
const RESERVED: [&str; 14] = [
    "all",
    "build",
    "clone",
    "from",
    "get",
    "id",
    "into",
    "node",
    "to_record",
    "try_all",
    "try_from",
    "try_get",
    "try_into",
    "types",
];

impl Analysis<'_> {
    pub(super) fn properties(&mut self, view: ConstraintId) -> Vec<Property> {
        let (mut paths, mut lists) = (IndexMap::<_, Vec<_>>::new(), IndexSet::new());
        for id in self.property_shapes(view) {
            let Some(path) = self.program.schema[id].path else { continue };
            let path = self.prover.logic().normal_path(path);
            // `p/rdf:rest*/rdf:first` says that the values of `p` are lists.
            let listing = self.list_holder(path);
            lists.extend(listing);
            if listing.is_some() || path != self.members_path() {
                paths.entry(listing.unwrap_or(path)).or_default().push(id);
            }
        }
        paths.retain(|&path, _| {
            !(self.has_at_most(view, 1, path) && self.has_at_most(view, 0, path))
        });

        let (schema, vocabulary) = (&self.prover.schema, self.vocabulary);
        let terms = |ids: &[ShapeId]| ids.iter().map(|&id| &schema[id].term).collect::<Vec<_>>();
        let proposals: Vec<_> = paths
            .iter()
            .map(|(&path, ids)| vocabulary.property(schema, path, &terms(ids)))
            .collect();
        let names = settle(&proposals, Case::Snake, &mut Namespace::reserving(&RESERVED));
        let describe = |(&path, ids): (&PathId, &Vec<ShapeId>)| {
            let predicate = if let Path::Predicate(predicate) = schema.logic[path] {
                Some(&schema.logic[predicate])
            } else {
                None
            };
            let mut docs =
                vocabulary.documentation(&[&terms(ids)[..], predicate.as_slice()].concat());
            docs.push(format!("The path is `{}`.", schema.show_path(path)));
            let predicate = match predicate {
                Some(Term::NamedNode(iri)) if *iri != rdf::TYPE => Some(iri.as_str().to_owned()),
                _ => None,
            };
            (path, docs.join("\n\n"), predicate)
        };
        let mut described: Vec<_> = names.into_iter().zip(paths.iter().map(describe)).collect();
        described.sort_by(|left, right| left.0.cmp(&right.0));

        let property = |(name, (path, docs, predicate)): (String, _)| {
            let logic = self.prover.logic();
            let back = logic.inverse(path);
            let values = logic.at_least(1, back, view);
            let cardinality = self.prover.cardinality(view, path);
            let names = [name.clone(), format!("{} {name}", self.program.shapes[&view].name)];
            let value = if lists.contains(&path) {
                self.list_type(values, &names)
            } else {
                self.value_type(values, &names)
            };
            let path = self.program.schema.logic.import_path(&self.prover.schema.logic, path);
            Property { name, docs, path, cardinality, value, predicate }
        };
        described.into_iter().map(property).collect()
    }

    /// Those of every shape that the view implies, and of the shapes that those combine.
    pub(super) fn property_shapes(&mut self, view: ConstraintId) -> IndexSet<ShapeId> {
        let (graph, schema) = (&self.vocabulary.graphs.shapes, &self.program.schema);
        let mut shapes: IndexSet<_> = self.prover.implied_shapes(view).into_iter().collect();
        let mut position = 0;
        while let Some(&id) = shapes.get_index(position) {
            position += 1;
            if schema[id].path.is_some() || schema[id].rules.is_empty() {
                continue;
            }
            shapes.extend(schema[id].rules.iter().filter_map(|rule| {
                if let Check::Property(id) = rule.check { Some(id) } else { None }
            }));
            for statement in graph.about(&schema[id].term) {
                let parts = match statement.parameter() {
                    Some("node") => vec![&statement.object],
                    Some("and" | "or" | "xone") => {
                        graph.list(&statement.object).unwrap_or_default()
                    }
                    _ => continue,
                };
                // A named alternative has a view of its own.
                let is_own = |part: &&Term| {
                    !self.shapes_by_term.get(*part).is_some_and(|&id| schema[id].is_named())
                        || matches!(statement.parameter(), Some("node" | "and"))
                };
                shapes.extend(
                    parts
                        .into_iter()
                        .filter(is_own)
                        .filter_map(|part| self.shapes_by_term.get(part)),
                );
            }
        }
        shapes
    }

    pub(super) fn members_path(&mut self) -> PathId {
        let logic = self.prover.logic();
        let (rest, first) = (logic.predicate(rdf::REST), logic.predicate(rdf::FIRST));
        let cells = logic.path(Path::ZeroOrMore(rest));
        logic.path(Path::Sequence(vec![cells, first]))
    }

    /// The path to a list, if this one leads on to its members.
    fn list_holder(&mut self, path: PathId) -> Option<PathId> {
        let members = self.members_path();
        let logic = self.prover.logic();
        let (Path::Sequence(steps), Path::Sequence(ending)) = (&logic[path], &logic[members])
        else {
            return None;
        };
        let holder = steps.strip_suffix(&ending[..]).filter(|holder| !holder.is_empty())?.to_vec();
        let holder = logic.path(Path::Sequence(holder));
        Some(logic.normal_path(holder))
    }

    fn has_at_most(&mut self, view: ConstraintId, count: u64, path: PathId) -> bool {
        let limit = self.prover.logic().at_most(count, path, ConstraintId::TOP);
        self.prover.entails(view, limit)
    }
}
