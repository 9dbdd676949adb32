//! Validates an edit of an admitted graph, from the edited triples outwards.
//!
//! A turn that may have happened at a node is tested there. If it has not, nothing further depends
//! on it. Only the edited graph is read: the first edited triple along a path that has come or gone
//! is reached by triples that are there both before and after.

use super::results::findings_at;
use super::watchlist::{Trigger, Turn, Watchlist};
use super::{Conformance, Memo};
use crate::bound::BoundGraph;
use crate::graph::{Id, into_set};
use crate::schema::{ConstraintId, ShapeId, TermId};
use crate::{Report, Result};
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

/// A triple that may have come or gone.
#[derive(Clone, Copy)]
pub(crate) struct Edit {
    pub triple: [Id; 3],
    pub is_added: bool,
}

/// `None` if the edited graph is admitted. Otherwise the results at the nodes where that first
/// shows. `assuming` is that graph under the watchlist's schema, and `plain` gives it under its own.
pub(crate) fn recheck<'a>(
    list: &Watchlist,
    edits: &[Edit],
    assuming: &BoundGraph<'_>,
    plain: impl FnOnce() -> BoundGraph<'a>,
) -> Result<Option<Report>> {
    let mut search = Search {
        list,
        bound: assuming,
        memo: Memo::default(),
        seen: FxHashSet::default(),
        pending: Vec::new(),
        broken: BTreeMap::new(),
    };
    search.follow_triggers(edits)?;
    search.follow_classes(edits)?;
    search.spread()?;
    search.check_whole_shapes(edits)?;
    if search.broken.is_empty() {
        return Ok(None);
    }
    let (plain, mut memo, mut findings) = (plain(), Memo::default(), Vec::new());
    for (shape, nodes) in search.broken {
        findings.extend(findings_at(&plain, &mut memo, &plain.schema[shape], &into_set(nodes))?);
    }
    Ok(Some(Report { findings, prefixes: plain.schema.prefixes.clone() }))
}

struct Search<'a> {
    list: &'a Watchlist,
    bound: &'a BoundGraph<'a>,
    memo: Memo,
    seen: FxHashSet<(Turn, Id)>,
    pending: Vec<(Turn, Id)>,
    broken: BTreeMap<ShapeId, Vec<Id>>,
}

impl Search<'_> {
    fn follow_triggers(&mut self, edits: &[Edit]) -> Result<()> {
        let (list, mut predicates) = (self.list, FxHashMap::default());
        for &Edit { triple: [subject, predicate, object], is_added } in edits {
            let own = *predicates.entry(predicate).or_insert_with(|| self.in_schema(predicate));
            let keys = own.map(Some).into_iter().chain([None]);
            for Trigger { before, is_inverse, value, turn } in
                keys.filter_map(|key| list.triggers.get(&(key, is_added))).flatten()
            {
                let (start, end) = if *is_inverse { (object, subject) } else { (subject, object) };
                if matches!(self.holds(end, *value), Ok(false)) {
                    continue;
                }
                let mut nodes = vec![start];
                for &path in before.iter().rev() {
                    nodes = self.bound.image(&nodes, path, true)?;
                }
                self.suspect(*turn, &nodes);
            }
        }
        Ok(())
    }

    fn follow_classes(&mut self, edits: &[Edit]) -> Result<()> {
        let (list, graph) = (self.list, &*self.bound.graph);
        let [typed, subclass] = [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| graph.intern(it.into()));
        // A node may have left a class by way of superclasses that are gone as well.
        let mut severed = FxHashMap::<_, Vec<_>>::default();
        for edit in edits.iter().filter(|it| it.triple[1] == subclass && !it.is_added) {
            severed.entry(edit.triple[0]).or_default().push(edit.triple[2]);
        }
        let mut watched_above = FxHashMap::<Id, Vec<TermId>>::default();
        for &Edit { triple: [subject, predicate, class], is_added } in edits {
            if list.classes.is_empty() || ![typed, subclass].contains(&predicate) {
                continue;
            }
            if let Entry::Vacant(entry) = watched_above.entry(class) {
                let (mut above, mut pending) = (FxHashSet::from_iter([class]), vec![class]);
                while let Some(class) = pending.pop() {
                    let parents = graph.objects(class, subclass)?;
                    let parents = parents.iter().chain(severed.get(&class).into_iter().flatten());
                    pending.extend(parents.filter(|&&parent| above.insert(parent)));
                }
                entry.insert(above.iter().filter_map(|&it| self.in_schema(it)).collect());
            }
            let turns =
                watched_above[&class].iter().filter_map(|&it| list.classes.get(&(it, is_added)));
            let turns: Vec<_> = turns.flatten().collect();
            let nodes = if predicate == typed || turns.is_empty() {
                vec![subject]
            } else {
                Conformance::new(self.bound, &mut self.memo).instances(subject)?
            };
            turns.into_iter().for_each(|&turn| self.suspect(turn, &nodes));
        }
        Ok(())
    }

    fn spread(&mut self) -> Result<()> {
        let list = self.list;
        while let Some((turn, node)) = self.pending.pop() {
            let verdict = self.holds(node, turn.constraint);
            if verdict.as_ref().is_ok_and(|&truth| truth != turn.to) {
                continue;
            }
            // A test that cannot be made is an error only where a target needs it.
            if let Some(shapes) = list.obligations.get(&turn.constraint).filter(|_| !turn.to) {
                verdict?;
                shapes.iter().for_each(|&shape| self.broken.entry(shape).or_default().push(node));
            }
            for &(path, dependent) in list.dependents.get(&turn).into_iter().flatten() {
                match path {
                    Some(path) => self.suspect(dependent, &self.bound.image(&[node], path, true)?),
                    None => self.suspect(dependent, &[node]),
                }
            }
        }
        Ok(())
    }

    /// Checks every focus node of the shapes for which there is no telling which ones matter.
    fn check_whole_shapes(&mut self, edits: &[Edit]) -> Result<()> {
        let (list, graph) = (self.list, &*self.bound.graph);
        let is_edited = |predicate: &Option<oxrdf::Term>| {
            let predicate = predicate.as_ref().map(|it| graph.intern(it.as_ref()));
            edits.iter().any(|edit| predicate.is_none_or(|it| it == edit.triple[1]))
        };
        let opaque = list.opaque.iter().filter(|(predicates, _)| predicates.iter().any(is_edited));
        let mut pending: Vec<_> = opaque.map(|&(_, turn)| turn).collect();
        let (mut seen, mut shapes) = (FxHashSet::default(), BTreeSet::from_iter(&list.unwatched));
        while let Some(turn) = pending.pop() {
            shapes.extend(list.obligations.get(&turn.constraint).into_iter().flatten());
            let dependents = list.dependents.get(&turn).into_iter().flatten().map(|it| it.1);
            pending.extend(dependents.filter(|&dependent| seen.insert(dependent)));
        }
        for &shape in shapes {
            let mut judge = Conformance::new(self.bound, &mut self.memo);
            for node in judge.focus_nodes(&self.bound.schema[shape])? {
                if !judge.holds(node, list.bodies[&shape])? {
                    self.broken.entry(shape).or_default().push(node);
                }
            }
        }
        Ok(())
    }

    fn suspect(&mut self, turn: Turn, nodes: &[Id]) {
        let claims = nodes.iter().map(|&node| (turn, node));
        self.pending.extend(claims.filter(|&claim| self.seen.insert(claim)));
    }

    fn holds(&mut self, node: Id, constraint: ConstraintId) -> Result<bool> {
        Conformance::new(self.bound, &mut self.memo).holds(node, constraint)
    }

    fn in_schema(&self, id: Id) -> Option<TermId> {
        self.bound.schema.logic.find_term(&self.bound.graph.term(id).into_owned())
    }
}
