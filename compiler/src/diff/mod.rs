//! What a change of shapes can break. Programs rely on the old shapes and meet data that has only
//! the new ones, and old data meets the new shapes, so it is one question asked in two directions.

mod import;

use crate::prove::{Answer, Counterexample, Prover};
use import::{Importer, References};
use indexmap::IndexMap;
use lshc_runtime::internal::{
    Check, Constraint, ConstraintId, DefinitionId, Logic, PathId, Schema, Shape, Target,
    is_tolerated,
};
use std::collections::BTreeMap;

/// A shape's name, and the path of one of its properties.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(pub String, pub Option<String>);

#[derive(Default)]
pub struct Change {
    pub breaks_programs: Option<Breakage>,
    pub breaks_data: Option<Breakage>,
}

pub enum Breakage {
    /// A node of this graph lacks the constraint.
    Shown(String, Counterexample),
    /// Neither proven harmless nor shown to break.
    Possible(String),
    Removed,
    /// A projection gave a list, and now gives one value or an option.
    NoLongerList,
}

/// Every place that differs.
pub fn diff(old: &Schema, new: &Schema) -> BTreeMap<Place, Change> {
    let mut changes = BTreeMap::<_, Change>::new();
    for (place, breakage) in Comparison::new(new, old, true).run() {
        let known = &mut changes.entry(place).or_default().breaks_programs;
        *known = known.take().or(breakage);
    }
    for (place, breakage) in Comparison::new(old, new, false).run() {
        let known = &mut changes.entry(place).or_default().breaks_data;
        *known = known.take().or(breakage);
    }
    changes
}

/// Asks whether graphs that conform to `given` have what `wanted` asks for.
struct Comparison<'a> {
    given: &'a Schema,
    wanted: &'a Schema,
    is_for_programs: bool,
    /// Reasons about `given`.
    prover: Prover,
    /// Reasons about `wanted`, once that is needed.
    other_prover: Option<Prover>,
    from_given: Importer<'a>,
    from_wanted: Importer<'a>,
}

impl<'a> Comparison<'a> {
    fn new(given: &'a Schema, wanted: &'a Schema, is_for_programs: bool) -> Self {
        let mut prover = Prover::new(given.clone());
        let mut from_given = Importer::new(given, given);
        let mut from_wanted = Importer::new(wanted, given);
        from_wanted.find_unchanged(&mut from_given, prover.logic());
        Self { given, wanted, is_for_programs, prover, other_prover: None, from_given, from_wanted }
    }

    fn run(mut self) -> Vec<(Place, Option<Breakage>)> {
        let wanted = self.wanted;
        let mut findings = Vec::new();
        let is_reported = |shape: &&Shape| {
            !shape.targets.is_empty() || shape.path.is_none() && shape.term.is_named_node()
        };
        for shape in wanted.shapes.iter().filter(is_reported) {
            let name = name(wanted, shape);
            let counterpart = self.counterpart(shape, &name);
            if counterpart.is_none() && self.is_for_programs && shape.term.is_named_node() {
                findings.push((Place(name, None), Some(Breakage::Removed)));
                continue;
            }
            let mut found = self.compare(shape, counterpart, Meaning::Required);
            if let Some(counterpart) = counterpart.filter(|_| shape.term.is_named_node()) {
                let has_advice = [shape, counterpart].iter().any(|it| it.required != it.whole);
                if has_advice && self.from_wanted.is_referred_to(shape) {
                    found.extend(self.compare(shape, Some(counterpart), Meaning::Whole));
                }
                if self.is_for_programs && !self.from_wanted.is_unchanged(shape) {
                    found.extend(
                        self.lists_lost(shape, counterpart)
                            .into_iter()
                            .map(|path| (Some(path), Some(Breakage::NoLongerList))),
                    );
                }
            }
            findings.extend(found.into_iter().map(|(path, breakage)| {
                (Place(name.clone(), path.map(|path| self.show(path))), breakage)
            }));
        }
        findings
    }

    /// Of several anonymous shapes on one target, one that is written the same comes first.
    fn counterpart(&mut self, shape: &Shape, name: &str) -> Option<&'a Shape> {
        let given = self.given;
        let logic = self.prover.logic();
        let namesakes = given.shapes.iter().filter(|it| {
            (it.term.is_named_node() || !it.targets.is_empty()) && self::name(given, it) == name
        });
        let own =
            properties(&mut self.from_wanted, shape, Meaning::Required, References::Same, logic);
        namesakes.min_by_key(|it| {
            properties(&mut self.from_given, it, Meaning::Required, References::Same, logic) != own
        })
    }

    /// With the new prefixes in both directions, so that the places match.
    fn show(&self, path: PathId) -> String {
        let prefixes = if self.is_for_programs { self.given } else { self.wanted }.prefixes.clone();
        let mut display = Schema { prefixes, ..Schema::default() };
        let path = display.logic.import_path(&self.prover.schema.logic, path);
        display.show_path(path)
    }

    fn compare(
        &mut self,
        shape: &Shape,
        counterpart: Option<&Shape>,
        meaning: Meaning,
    ) -> Vec<(Option<PathId>, Option<Breakage>)> {
        let logic = self.prover.logic();
        let targets = self.from_wanted.targets(shape, logic);
        let has_same_targets =
            counterpart.is_some_and(|it| self.from_given.targets(it, logic) == targets);
        let before = counterpart
            .map(|it| properties(&mut self.from_given, it, meaning, References::Same, logic))
            .unwrap_or_default();
        let [written, assumed, exact] =
            [References::Same, References::AssumedHarmless, References::Exact].map(|references| {
                properties(&mut self.from_wanted, shape, meaning, references, logic)
            });
        // Any named shape can be a program's type, while data meets only those that something enforces.
        let is_used = shape.term.is_named_node()
            && (self.is_for_programs || self.from_wanted.is_referred_to(shape));
        let members = counterpart.filter(|_| is_used).map(|it| logic.defined(meaning.of(it)));
        let targeted = if meaning == Meaning::Required { targets } else { ConstraintId::BOTTOM };
        let premise = logic.or([members.unwrap_or(ConstraintId::BOTTOM), targeted]);

        let mut findings = Vec::new();
        for (&path, constraints) in &written {
            let is_same = has_same_targets && before.get(&path) == Some(constraints);
            let mut pairs = assumed[&path].iter().zip(&exact[&path]);
            let breakage =
                pairs.find_map(|(&assumed, &exact)| self.breakage(premise, assumed, exact));
            if !is_same || breakage.is_some() {
                findings.push((path, breakage));
            }
        }
        findings
    }

    fn breakage(
        &mut self,
        premise: ConstraintId,
        assumed: ConstraintId,
        exact: ConstraintId,
    ) -> Option<Breakage> {
        if self.prover.entails(premise, assumed) {
            return None;
        }
        let constraint = self.prover.schema.show(assumed);
        match self.prover.decide(premise, exact) {
            Answer::Yes => None,
            Answer::No(graph) => Some(Breakage::Shown(constraint, graph)),
            Answer::Unknown => Some(Breakage::Possible(constraint)),
        }
    }

    /// The paths of either version that have at most one value only in the new.
    fn lists_lost(&mut self, old: &Shape, new: &Shape) -> Vec<PathId> {
        let is_single = |prover: &mut Prover, shape: &Shape, path| {
            let shape = prover.logic().defined(shape.as_type);
            let single = prover.logic().at_most(1, path, ConstraintId::TOP);
            prover.entails(shape, single)
        };
        let sides = [(&mut self.from_wanted, old), (&mut self.from_given, new)];
        let sides = sides.map(|(importer, shape)| {
            properties(importer, shape, Meaning::Required, References::Same, self.prover.logic())
        });
        let mut paths: Vec<_> =
            sides.iter().flat_map(|side| side.keys().flatten().copied()).collect();
        paths.retain(|&path| {
            is_single(&mut self.prover, new, path) && {
                let before =
                    self.other_prover.get_or_insert_with(|| Prover::new(self.wanted.clone()));
                let path = before.logic().import_path(&self.prover.schema.logic, path);
                !is_single(before, old, path)
            }
        });
        paths
    }
}

/// A target asks for less than a reference does, as it lets warnings pass.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Required,
    Whole,
}

impl Meaning {
    fn of(self, shape: &Shape) -> DefinitionId {
        if self == Self::Whole { shape.whole } else { shape.required }
    }
}

/// What a shape requires, by the path that it is about.
fn properties(
    importer: &mut Importer<'_>,
    shape: &Shape,
    meaning: Meaning,
    references: References,
    logic: &mut Logic,
) -> IndexMap<Option<PathId>, Vec<ConstraintId>> {
    let schema = importer.schema;
    let mut properties = IndexMap::<_, Vec<_>>::new();
    let mut add = |path: Option<PathId>, constraint, logic: &mut Logic| {
        let path = path
            .map(|path| logic.import_path(&schema.logic, path))
            .map(|path| logic.normal_path(path));
        let written = importer.import(constraint, References::Same, logic);
        properties
            .entry(path)
            .or_default()
            .push((written, importer.import(constraint, references, logic)));
    };
    let conjuncts = |shape: &Shape| match &schema.logic[schema.logic[meaning.of(shape)].body] {
        Constraint::And(members) => members.clone(),
        _ => vec![schema.logic[meaning.of(shape)].body],
    };
    if shape.path.is_some() {
        conjuncts(shape).into_iter().for_each(|constraint| add(shape.path, constraint, logic));
    }
    for rule in shape.rules.iter().filter(|_| shape.path.is_none()) {
        match rule.check {
            Check::Property(id) => {
                conjuncts(&schema[id]).into_iter().for_each(|it| add(schema[id].path, it, logic))
            }
            Check::Focus(constraint) | Check::Values(constraint)
                if meaning == Meaning::Whole || !is_tolerated(&shape.severity) =>
            {
                add(None, constraint, logic)
            }
            Check::Focus(_) | Check::Values(_) => {}
        }
    }
    let in_order = |mut constraints: Vec<(ConstraintId, ConstraintId)>| {
        constraints.sort_unstable();
        constraints.into_iter().map(|(_, constraint)| constraint).collect()
    };
    properties.into_iter().map(|(path, constraints)| (path, in_order(constraints))).collect()
}

/// A shape's IRI. An anonymous shape goes by its first target.
fn name(schema: &Schema, shape: &Shape) -> String {
    let target = match (&shape.term, shape.targets.first()) {
        (oxigraph::model::Term::NamedNode(iri), _) => return iri.as_str().into(),
        (_, Some(Target::Node(term) | Target::Class(term))) => schema.show_term(*term),
        (_, Some(Target::Having(path))) => schema.show_path(*path),
        (_, Some(Target::Query { .. }) | None) => String::new(),
    };
    format!("[the shape for {target}]")
}
