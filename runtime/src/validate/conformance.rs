//! Whether a node satisfies a constraint.

use super::fixpoint::Fixpoint;
use crate::Result;
use crate::dataset::Dataset;
use crate::graph::{Graph, Id};
use crate::schema::{Atom, Constraint, ConstraintId, DefinitionId, Logic, PathId};
use crate::value::deeper;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Conformance<'a> {
    pub(super) dataset: &'a Dataset<'a>,
    pub(super) graph: &'a dyn Graph,
    pub(super) logic: &'a Logic,
    pub(super) memo: &'a mut Memo,
    /// The recursive definitions being solved.
    pub(super) fixpoint: Option<Fixpoint>,
}

/// Settled answers about one graph.
#[derive(Default)]
pub(crate) struct Memo {
    pub(super) answers: FxHashMap<(DefinitionId, Id), bool>,
    subclasses: FxHashMap<Id, FxHashSet<Id>>,
    rdf_type: Option<Id>,
}

impl<'a> Conformance<'a> {
    pub fn new(dataset: &'a Dataset<'a>, memo: &'a mut Memo) -> Self {
        Self { dataset, graph: &*dataset.graph, logic: &dataset.schema.logic, memo, fixpoint: None }
    }

    pub fn holds(&mut self, node: Id, constraint: ConstraintId) -> Result<bool> {
        Ok(match &self.logic[constraint] {
            Constraint::Is(atom) => self.atom_holds(node, atom)?,
            Constraint::IsNot(atom) => !self.atom_holds(node, atom)?,
            Constraint::And(members) => !self.any_is(false, node, members)?,
            Constraint::Or(members) => self.any_is(true, node, members)?,
            &Constraint::AtLeast(count, path, of) => self.has(count, node, path, of)?,
            &Constraint::AtMost(count, path, of) => !self.has(count + 1, node, path, of)?,
        })
    }

    pub fn satisfies(&mut self, node: Id, name: DefinitionId) -> Result<bool> {
        if let Some(&answer) = self.memo.answers.get(&(name, node)) {
            return Ok(answer);
        }
        let definition = self.logic[name];
        match (definition.cycle, &mut self.fixpoint) {
            (Some(cycle), Some(fixpoint)) if fixpoint.cycle == cycle => {
                Ok(fixpoint.assumption((name, node)))
            }
            (Some(cycle), _) => deeper(|| self.solve(cycle, (name, node))),
            (None, _) => {
                let answer = deeper(|| self.holds(node, definition.body))?;
                self.memo.answers.insert((name, node), answer);
                Ok(answer)
            }
        }
    }

    /// The class and all below it.
    pub(super) fn subclasses(&mut self, class: Id) -> Result<&FxHashSet<Id>> {
        if !self.memo.subclasses.contains_key(&class) {
            let subclass_of = self.graph.intern(rdfs::SUB_CLASS_OF.into());
            let (mut found, mut pending) = (FxHashSet::from_iter([class]), vec![class]);
            while let Some(class) = pending.pop() {
                let below = self.graph.subjects(subclass_of, class)?;
                pending.extend(below.iter().filter(|&&subclass| found.insert(subclass)));
            }
            self.memo.subclasses.insert(class, found);
        }
        Ok(&self.memo.subclasses[&class])
    }

    pub(super) fn rdf_type(&mut self) -> Id {
        *self.memo.rdf_type.get_or_insert_with(|| self.graph.intern(rdf::TYPE.into()))
    }

    fn atom_holds(&mut self, node: Id, atom: &Atom) -> Result<bool> {
        match atom {
            Atom::Defined(name) => self.satisfies(node, *name),
            Atom::Value(term) => Ok(node == self.dataset.id(*term)),
            Atom::Class(class) => {
                let types = self.graph.objects(node, self.rdf_type())?;
                let subclasses = self.subclasses(self.dataset.id(*class))?;
                Ok(types.iter().any(|class| subclasses.contains(class)))
            }
            Atom::Test(test) => test.accepts(self.graph.term(node), self.graph.rewrites_literals()),
            Atom::Closed(_) | Atom::UniqueLang(_) | Atom::Pair(..) | Atom::Sparql(_) => {
                Ok(self.offenders(node, atom)?.is_some_and(|offenders| offenders.is_empty()))
            }
        }
    }

    fn any_is(&mut self, wanted: bool, node: Id, members: &[ConstraintId]) -> Result<bool> {
        for &member in members {
            if self.holds(node, member)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether at least `count` values of the path satisfy `of`.
    fn has(&mut self, count: u64, node: Id, path: PathId, of: ConstraintId) -> Result<bool> {
        let values = self.dataset.values(node, path)?;
        if of == ConstraintId::TOP {
            return Ok(values.len() as u64 >= count);
        }
        // Stopping early within a fixed point would find a node's failing values one at a time,
        // and go through them all again after each.
        let may_stop = self.fixpoint.is_none();
        let mut found = 0;
        for &value in values.iter() {
            found += u64::from(self.holds(value, of)?);
            if may_stop && found >= count {
                break;
            }
        }
        Ok(found >= count)
    }
}
