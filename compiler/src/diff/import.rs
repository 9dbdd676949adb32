//! The constraints of one version of a schema, in the logic of the other.

use lshc_runtime::internal::{
    Atom, Constraint, ConstraintId, DefinitionId, Logic, Schema, Shape, SparqlConstraint, TermId,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What to make of a reference to a shape that both versions have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum References {
    /// The other version's shape: good for seeing what was rewritten.
    Same,
    /// The same, except under a negation. Each shape is compared under its own name, and if none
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
    copies: FxHashMap<DefinitionId, DefinitionId>,
    cycles: FxHashMap<DefinitionId, DefinitionId>,
    done: FxHashMap<(ConstraintId, References, bool), ConstraintId>,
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
        let (unchanged, entered, copies, cycles, done) = Default::default();
        Self {
            schema,
            counterparts: pairs.collect(),
            unchanged,
            referred_to,
            entered,
            copies,
            cycles,
            done,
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

    pub fn targets(&mut self, shape: &Shape, logic: &mut Logic) -> ConstraintId {
        use lshc_runtime::internal::Target::{Class, Having, Node, Query};
        let imported = shape.targets.iter().filter_map(|target| {
            let target = match *target {
                Node(term) => Node(self.term(term, logic)),
                Class(class) => Class(self.term(class, logic)),
                Having(path) => Having(logic.import_path(&self.schema.logic, path)),
                Query { .. } => return None,
            };
            target.constraint(logic)
        });
        let imported: Vec<_> = imported.collect();
        logic.or(imported)
    }

    pub fn import(
        &mut self,
        constraint: ConstraintId,
        references: References,
        logic: &mut Logic,
    ) -> ConstraintId {
        self.constraint(constraint, references, true, logic)
    }

    fn constraint(
        &mut self,
        id: ConstraintId,
        references: References,
        is_positive: bool,
        logic: &mut Logic,
    ) -> ConstraintId {
        if let Some(&known) = self.done.get(&(id, references, is_positive)) {
            return known;
        }
        let source = &self.schema.logic;
        let imported = match &source[id] {
            Constraint::Is(atom) => self.atom(atom, references, is_positive, logic),
            Constraint::IsNot(atom) => {
                let negated = self.atom(atom, references, !is_positive, logic);
                logic.not(negated)
            }
            junction @ (Constraint::And(members) | Constraint::Or(members)) => {
                let members: Vec<_> = members
                    .iter()
                    .map(|&it| self.constraint(it, references, is_positive, logic))
                    .collect();
                if matches!(junction, Constraint::And(_)) {
                    logic.and(members)
                } else {
                    logic.or(members)
                }
            }
            &Constraint::AtLeast(count, path, of) => {
                let (path, of) = (
                    logic.import_path(source, path),
                    self.constraint(of, references, is_positive, logic),
                );
                logic.at_least(count, path, of)
            }
            &Constraint::AtMost(count, path, of) => {
                let (path, of) = (
                    logic.import_path(source, path),
                    self.constraint(of, references, !is_positive, logic),
                );
                logic.at_most(count, path, of)
            }
        };
        self.done.insert((id, references, is_positive), imported);
        imported
    }

    fn atom(
        &mut self,
        atom: &Atom,
        references: References,
        is_positive: bool,
        logic: &mut Logic,
    ) -> ConstraintId {
        let source = &self.schema.logic;
        let atom = match *atom {
            Atom::Defined(definition) => {
                return self.reference(definition, references, is_positive, logic);
            }
            Atom::Value(term) => Atom::Value(self.term(term, logic)),
            Atom::Class(class) => Atom::Class(self.term(class, logic)),
            Atom::Test(_) => atom.clone(),
            Atom::Closed(ref allowed) => {
                let mut allowed: Vec<_> =
                    allowed.iter().map(|&term| self.term(term, logic)).collect();
                allowed.sort_unstable();
                Atom::Closed(allowed)
            }
            Atom::Sparql(ref sparql) => {
                let path = sparql.path.map(|path| logic.import_path(source, path));
                let own = SparqlConstraint { path, ..(**sparql).clone() };
                // What only names or describes a constraint does not make it another.
                let known = logic.constraints().filter_map(|it| {
                    if let Constraint::Is(Atom::Sparql(known)) = it { Some(&**known) } else { None }
                });
                let same = known.filter(|it| {
                    (&it.text, it.path, &it.bindings) == (&own.text, own.path, &own.bindings)
                });
                Atom::Sparql(
                    same.min_by_key(|it| (it.messages != own.messages, it.source != own.source))
                        .unwrap_or(&own)
                        .clone()
                        .into(),
                )
            }
            Atom::UniqueLang(path) => Atom::UniqueLang(logic.import_path(source, path)),
            Atom::Pair(comparison, path, other) => Atom::Pair(
                comparison,
                path.map(|path| logic.import_path(source, path)),
                self.term(other, logic),
            ),
        };
        logic.is(atom)
    }

    fn reference(
        &mut self,
        own: DefinitionId,
        references: References,
        is_positive: bool,
        logic: &mut Logic,
    ) -> ConstraintId {
        let (definition, counterpart) =
            (self.schema.logic[own], self.counterparts.get(&own).copied());
        let is_assumed = references == References::Same
            || references == References::AssumedHarmless && is_positive;
        if let Some(counterpart) =
            counterpart.filter(|_| is_assumed || self.unchanged.contains(&own))
        {
            return logic.defined(counterpart);
        }
        let references = if counterpart.is_some() { References::Exact } else { references };
        // Inlining makes the names of property shapes irrelevant.
        let Some(cycle) = definition
            .cycle
            .filter(|_| references == References::Exact || self.entered.contains(&own))
        else {
            self.entered.push(own);
            let body = self.constraint(definition.body, references, is_positive, logic);
            self.entered.pop();
            return body;
        };
        if let Some(&copy) = self.copies.get(&own) {
            return logic.defined(copy);
        }
        let copy = logic.declare();
        self.copies.insert(own, copy);
        logic[copy].cycle = Some(*self.cycles.entry(cycle).or_insert(copy));
        logic[copy].body = self.constraint(definition.body, References::Exact, true, logic);
        logic.defined(copy)
    }

    fn term(&self, term: TermId, logic: &mut Logic) -> TermId {
        logic.term(self.schema.logic[term].clone())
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
