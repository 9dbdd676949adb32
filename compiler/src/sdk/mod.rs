//! Asks the prover what an SDK can promise of each shape.

mod anonymous;
mod properties;
mod representable;
mod values;

use crate::core::sdk::{Sdk, View};
use crate::core::{Program, ShapeType};
use crate::naming::{Case, Namespace, RESERVED_TYPES, Vocabulary, bare};
use crate::prove::Prover;
use indexmap::{IndexMap, IndexSet};
use lshc_runtime::internal::{
    Atom, Check, Constraint, ConstraintId, Logic, Shape, ShapeId, Target, TermId,
};
use oxigraph::model::Term;
use oxigraph::model::vocab::{rdf, rdfs};
use rustc_hash::FxHashMap;

/// Gives the program a view for each named node shape.
pub fn add_sdk(
    program: &mut Program,
    prover: &mut Prover,
    vocabulary: Vocabulary<'_>,
    names: &FxHashMap<ShapeId, String>,
) {
    let schema = &program.schema;
    let mut shapes = schema.named_shapes();
    shapes.retain(|&id| {
        schema[id].declared_name().is_some()
            || !vocabulary.graphs.shapes.about(&schema[id].term).is_empty()
    });
    shapes.sort_by_key(|id| &names[id]);
    let mut type_names = Namespace::reserving(&RESERVED_TYPES);
    names.values().for_each(|name| type_names.insert(&crate::naming::identifier(name)));
    let mut shapes: Vec<_> = shapes.into_iter().map(|id| (id, names[&id].clone())).collect();
    shapes.extend(anonymous::views(schema, vocabulary, &mut type_names));
    let mut analysis = Analysis {
        written_constraints: schema.logic.constraints().count(),
        shapes_by_term: schema
            .shapes
            .iter()
            .enumerate()
            .map(|(at, shape)| (shape.term.clone(), ShapeId(at)))
            .collect(),
        program,
        prover,
        vocabulary,
        type_names,
        views: IndexMap::new(),
        subtypes: IndexSet::new(),
        sdk: Sdk::default(),
    };
    shapes.iter().for_each(|(id, name)| analysis.declare(*id, name));
    analysis.relate();
    for position in 0..shapes.len() {
        let View { constraint, shape, .. } = analysis.sdk.views[position];
        analysis.sdk.views[position].classes = analysis.classes(shape, constraint);
        analysis.sdk.views[position].properties = analysis.properties(constraint);
    }
    let sdk = analysis.sdk;
    representable::require(&sdk, &mut program.schema);
    program.sdk = Some(sdk);
}

struct Analysis<'a> {
    program: &'a mut Program,
    prover: &'a mut Prover,
    vocabulary: Vocabulary<'a>,
    /// The constraints below this number are the same in the program's logic and the prover's.
    written_constraints: usize,
    shapes_by_term: FxHashMap<Term, ShapeId>,
    type_names: Namespace,
    views: IndexMap<ShapeId, ConstraintId>,
    subtypes: IndexSet<(ConstraintId, ConstraintId)>,
    sdk: Sdk,
}

impl Analysis<'_> {
    /// A view means its shape. But if being in the shape's targets brings further shapes, as with a
    /// subclass, it means that, and so has their properties too.
    fn declare(&mut self, id: ShapeId, name: &str) {
        let shape = self.program.schema[id].clone();
        let (mut constraint, mut test) =
            (self.prover.logic().defined(shape.as_type), shape.as_type);
        let mut meaning = "conforms to";
        if let Some(targeted) = targeted(&shape, self.prover.logic()) {
            let own = self.prover.implied_shapes(constraint);
            if self
                .prover
                .implied_shapes(targeted)
                .iter()
                .any(|it| !own.contains(it) && !self.program.schema[*it].rules.is_empty())
            {
                if let Some(plain) = self.program.shapes.get_mut(&constraint) {
                    plain.name =
                        bare(&self.type_names.claim(&format!("{name} shape"), Case::Camel));
                }
                (constraint, test) =
                    (define(self.prover.logic(), &shape), self.program.schema.logic.declare());
                let logic = &mut self.program.schema.logic;
                logic[test].body = self::targeted(&shape, logic).unwrap_or(ConstraintId::BOTTOM);
                self.program.schema.shapes[id.0].as_view = test;
                meaning = "is a focus node of";
            }
        }
        let schema = &self.program.schema;
        let classes = shape.targets.iter().filter_map(|it| {
            if let Target::Class(class) = it { Some(&schema.logic[*class]) } else { None }
        });
        let mut docs =
            self.vocabulary.documentation(&classes.chain([&shape.term]).collect::<Vec<_>>());
        docs.push(format!("A node that {meaning} `{}`.", schema.definition_name(shape.whole)));
        self.program.shapes.insert(
            constraint,
            ShapeType { name: name.into(), description: docs.join("\n\n"), test: Some(test) },
        );
        self.views.insert(id, constraint);
        self.sdk.views.push(View {
            constraint,
            shape: id,
            test,
            classes: Vec::new(),
            properties: Vec::new(),
        });
    }

    fn relate(&mut self) {
        // A disjunction is implied by its members without being among their consequences.
        let is_disjunction = |shape: &Shape| {
            let schema = &self.program.schema;
            let is_of_shapes = |members: &[ConstraintId]| {
                members.iter().any(|&it| {
                    matches!(schema.logic[it], Constraint::Is(Atom::Defined(_) | Atom::Class(_)))
                })
            };
            let [only] = &shape.rules[..] else { return false };
            let Check::Values(values) = only.check else { return false };
            matches!(&schema.logic[values], Constraint::Or(members) if is_of_shapes(members))
        };
        let disjunctions: Vec<_> = self
            .views
            .iter()
            .filter(|(id, _)| is_disjunction(&self.program.schema[**id]))
            .map(|(_, &it)| it)
            .collect();
        // One that holds of everything would only add a conversion to every view.
        let disjunctions: Vec<_> = disjunctions
            .into_iter()
            .filter(|&it| !self.prover.entails(ConstraintId::TOP, it))
            .collect();
        let mut subtypes: IndexSet<_> = self.program.subtypes.drain(..).collect();
        for narrower in self.program.shapes.keys().copied().collect::<Vec<_>>() {
            let mut wider = self.implied_views(narrower);
            wider.extend(disjunctions.iter().filter(|&&it| self.prover.entails(narrower, it)));
            // The program may name a shape whose view means more.
            let plain = self
                .prover
                .known_shapes(narrower)
                .into_iter()
                .map(|id| self.program.schema[id].as_type)
                .collect::<Vec<_>>();
            for definition in plain {
                let plain = self.prover.logic().defined(definition);
                wider.extend(
                    (self.program.shapes.contains_key(&plain)
                        && self.prover.entails(narrower, plain))
                    .then_some(plain),
                );
            }
            wider.sort_by_key(|it| &self.program.shapes[it].name);
            subtypes
                .extend(wider.into_iter().filter(|&it| it != narrower).map(|it| (narrower, it)));
        }
        self.program.subtypes = subtypes.iter().copied().collect();
        self.subtypes = subtypes;
    }

    fn implied_views(&mut self, constraint: ConstraintId) -> Vec<ConstraintId> {
        let mut views = Vec::new();
        // An anonymous shape is inlined where it is used, so only its constraints show.
        let (facts, schema) = (self.prover.facts(constraint), &self.program.schema);
        let inlined = self.views.keys().copied().filter(|&id| {
            !schema[id].is_named() && facts.contains(&schema.logic[schema[id].whole].body)
        });
        let shapes: IndexSet<_> = inlined.chain(self.prover.implied_shapes(constraint)).collect();
        for id in shapes {
            if let Some(&view) = self.views.get(&id)
                && (facts.contains(&view) || self.prover.entails(constraint, view))
            {
                views.push(view);
            }
        }
        views
    }

    /// The shape's first target class, and those that it requires and no ontology gives it.
    fn classes(&mut self, shape: ShapeId, constraint: ConstraintId) -> Vec<String> {
        let schema = &self.program.schema;
        let targets = schema[shape]
            .targets
            .iter()
            .filter_map(|it| if let Target::Class(class) = *it { Some(class) } else { None });
        let own = targets.min_by_key(|&class| schema.logic[class].to_string());
        let logic = self.prover.logic();
        let typed = own.map_or(ConstraintId::TOP, |class| logic.is(Atom::Class(class)));
        let typed = logic.and([constraint, typed]);

        let (facts, rdf_type) =
            (self.prover.facts(typed), self.prover.logic().predicate(rdf::TYPE));
        let logic = &self.prover.schema.logic;
        let class_of = |fact: ConstraintId| match logic[fact] {
            Constraint::Is(Atom::Class(class)) => Some(class),
            Constraint::AtLeast(_, path, of) if path == rdf_type => {
                if let Constraint::Is(Atom::Value(class)) = logic[of] { Some(class) } else { None }
            }
            _ => None,
        };
        let classes: IndexSet<TermId> = facts.into_iter().filter_map(class_of).collect();
        let schema = &self.prover.schema;
        let subclass_of = schema.logic.find_term(&rdfs::SUB_CLASS_OF.into());
        let inclusions: Vec<_> = schema
            .ontology
            .iter()
            .filter(|it| Some(it[1]) == subclass_of && classes.contains(&it[0]))
            .collect();
        let is_below = |below, above| inclusions.iter().any(|it| it[0] == below && it[2] == above);
        let is_inferred = |class| {
            classes.iter().any(|&other| {
                is_below(other, class) && (Some(other) == own || !is_below(class, other))
            })
        };
        let stated = classes.iter().filter(|&&class| Some(class) == own || !is_inferred(class));
        let mut iris: Vec<_> = stated
            .filter_map(|&it| {
                if let Term::NamedNode(iri) = &schema.logic[it] {
                    Some(iri.as_str().to_owned())
                } else {
                    None
                }
            })
            .collect();
        iris.sort();
        iris
    }
}

/// What the focus nodes have, unless there are none or a query selects them.
fn targeted(shape: &Shape, logic: &mut Logic) -> Option<ConstraintId> {
    let targets: Vec<_> =
        shape.targets.iter().map(|target| target.constraint(logic)).collect::<Option<_>>()?;
    (!targets.is_empty()).then(|| logic.or(targets))
}

/// The same under a name, so that two shapes with one target remain two types.
fn define(logic: &mut Logic, shape: &Shape) -> ConstraintId {
    let name = logic.declare();
    logic[name].body = targeted(shape, logic).unwrap_or(ConstraintId::BOTTOM);
    logic.defined(name)
}
