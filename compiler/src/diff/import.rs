//! The constraints of one version of a schema, in the logic of the other.

use crate::logic::{Copier, DefinitionCopies};
use lshc_runtime::internal::{
    Atom, Constraint, ConstraintId, DefinitionId, Logic, Schema, Shape, SparqlConstraint,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What to make of a reference to a shape that both versions have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum References {
    /// The other version's shape: good for seeing what was rewritten.
    Same,
    /// The other version's shape, except under a negation. Each shape is compared under its own name, and if none
    /// breaks, then by coinduction none breaks through a reference either.
    AssumedHarmless,
    /// This version's own shape.
    Exact,
}

pub(super) struct Importer<'a> {
    pub schema: &'a Schema,
    /// The other version's definition for each of a named node shape.
    counterparts: FxHashMap<DefinitionId, DefinitionId>,
    /// Those that mean the same as their counterparts.
    unchanged: FxHashSet<DefinitionId>,
    referred_to: FxHashSet<DefinitionId>,
    /// The definitions being inlined.
    entered: Vec<DefinitionId>,
    copies: DefinitionCopies,
    done: FxHashMap<(ConstraintId, Position), ConstraintId>,
}

/// Where a constraint stands in the one being imported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    references: References,
    is_positive: bool,
}

impl<'a> Importer<'a> {
    pub fn new(schema: &'a Schema, other: &Schema) -> Self {
        let others: FxHashMap<_, _> =
            other.named_shapes().into_iter().map(|id| (&other[id].term, &other[id])).collect();
        let pairs = schema
            .named_shapes()
            .into_iter()
            .filter_map(|id| Some((schema[id].whole, others.get(&schema[id].term)?.whole)));
        let mut referred_to = FxHashSet::default();
        for shape in schema.shapes.iter().filter(|shape| !shape.targets.is_empty()) {
            add_references(
                &schema.logic,
                schema.logic[shape.required].body,
                &mut referred_to,
                &mut FxHashSet::default(),
            );
        }
        Self {
            schema,
            counterparts: pairs.collect(),
            unchanged: FxHashSet::default(),
            referred_to,
            entered: Vec::new(),
            copies: DefinitionCopies::default(),
            done: FxHashMap::default(),
        }
    }

    /// Whether a target leads to the shape through a reference.
    pub fn is_referred_to(&self, shape: &Shape) -> bool {
        self.referred_to.contains(&shape.whole)
    }

    pub fn is_unchanged(&self, shape: &Shape) -> bool {
        self.unchanged.contains(&shape.whole)
    }

    /// A shape is unchanged if it is written the same, and so is every shape that it refers to.
    pub fn find_unchanged(&mut self, other: &mut Importer<'_>, logic: &mut Logic) {
        let mut rewritten = FxHashSet::default();
        for (own, counterpart) in self.counterparts.clone() {
            let body = self.import(self.schema.logic[own].body, References::Same, logic);
            if body != other.import(other.schema.logic[counterpart].body, References::Same, logic) {
                rewritten.insert(own);
            }
        }
        let is_unchanged = |&own: &DefinitionId| {
            let mut reached = FxHashSet::from_iter([own]);
            add_references(
                &self.schema.logic,
                self.schema.logic[own].body,
                &mut reached,
                &mut FxHashSet::default(),
            );
            reached.is_disjoint(&rewritten)
        };
        self.unchanged = self.counterparts.keys().copied().filter(is_unchanged).collect();
    }

    pub fn targets(&self, shape: &Shape, logic: &mut Logic) -> ConstraintId {
        let imported =
            shape.targets.iter().filter_map(|it| self.target(it, logic).constraint(logic));
        let imported: Vec<_> = imported.collect();
        logic.or(imported)
    }

    pub fn import(
        &mut self,
        constraint: ConstraintId,
        references: References,
        logic: &mut Logic,
    ) -> ConstraintId {
        self.copy(constraint, Position { references, is_positive: true }, logic)
    }
}

impl<'a> Copier<'a> for Importer<'a> {
    type Context = Position;

    fn source(&self) -> &'a Logic {
        &self.schema.logic
    }

    fn negated(position: Position) -> Position {
        Position { is_positive: !position.is_positive, ..position }
    }

    fn copy(&mut self, id: ConstraintId, position: Position, logic: &mut Logic) -> ConstraintId {
        if let Some(&known) = self.done.get(&(id, position)) {
            return known;
        }
        let imported = self.rebuild(id, position, logic);
        self.done.insert((id, position), imported);
        imported
    }

    fn reference(
        &mut self,
        own: DefinitionId,
        position: Position,
        logic: &mut Logic,
    ) -> ConstraintId {
        let definition = self.schema.logic[own];
        let is_assumed = match position.references {
            References::Same => true,
            References::AssumedHarmless => position.is_positive,
            References::Exact => false,
        };
        let references = match self.counterparts.get(&own) {
            Some(&counterpart) if is_assumed || self.unchanged.contains(&own) => {
                return logic.defined(counterpart);
            }
            Some(_) => References::Exact,
            None => position.references,
        };
        let needs_name = definition.cycle.is_some()
            && (references == References::Exact || self.entered.contains(&own));
        if !needs_name {
            // Inlining makes the names of property shapes irrelevant.
            self.entered.push(own);
            let body = self.copy(definition.body, Position { references, ..position }, logic);
            self.entered.pop();
            return body;
        }
        if let Some(copy) = self.copies.get(own) {
            return logic.defined(copy);
        }
        let copy = self.copies.declare(own, &self.schema.logic, logic);
        logic[copy].body = self.import(definition.body, References::Exact, logic);
        logic.defined(copy)
    }

    /// What only names or describes a constraint does not make it another.
    fn sparql(&self, own: SparqlConstraint, logic: &Logic) -> SparqlConstraint {
        let known = logic.constraints().filter_map(|it| {
            if let Constraint::Is(Atom::Sparql(known)) = it { Some(&**known) } else { None }
        });
        let same = known
            .filter(|it| it.text == own.text && it.path == own.path && it.bindings == own.bindings);
        let closest = same.min_by_key(|it| (it.messages != own.messages, it.source != own.source));
        closest.cloned().unwrap_or(own)
    }
}

fn add_references(
    logic: &Logic,
    id: ConstraintId,
    found: &mut FxHashSet<DefinitionId>,
    seen: &mut FxHashSet<ConstraintId>,
) {
    if !seen.insert(id) {
        return;
    }
    match &logic[id] {
        Constraint::Is(Atom::Defined(name)) | Constraint::IsNot(Atom::Defined(name)) => {
            if found.insert(*name) {
                add_references(logic, logic[*name].body, found, seen);
            }
        }
        Constraint::Is(_) | Constraint::IsNot(_) => {}
        Constraint::And(members) | Constraint::Or(members) => {
            members.iter().for_each(|&it| add_references(logic, it, found, seen))
        }
        Constraint::AtLeast(_, _, of) | Constraint::AtMost(_, _, of) => {
            add_references(logic, *of, found, seen)
        }
    }
}
