//! Graphs that can be compared, whatever their blank nodes are labelled and however they are
//! ordered. Only blank nodes that form trees are relabelled, so equal graphs may seem to differ,
//! but different ones never seem equal.

use lshc_runtime::internal::{Logic, TermId};
use oxigraph::model::{BlankNode, Term};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

pub(super) struct Triples {
    /// How often each is there. Blank nodes that nothing tells apart have one label.
    counts: FxHashMap<[Term; 3], usize>,
    labels: FxHashMap<Term, Term>,
}

struct Forest<'a> {
    logic: &'a Logic,
    properties: FxHashMap<TermId, Vec<(TermId, TermId)>>,
    /// How many triples have each term as their object.
    mentions: FxHashMap<TermId, usize>,
    contents: FxHashMap<TermId, u64>,
}

impl Triples {
    pub fn new(logic: &Logic, triples: &[[TermId; 3]]) -> Self {
        let mut forest = Forest {
            logic,
            properties: FxHashMap::default(),
            mentions: FxHashMap::default(),
            contents: FxHashMap::default(),
        };
        for &[subject, predicate, object] in triples {
            forest.properties.entry(subject).or_default().push((predicate, object));
            *forest.mentions.entry(object).or_default() += 1;
        }
        let mut graph = Self { counts: FxHashMap::default(), labels: forest.labels() };
        for triple in triples {
            let triple = triple.map(|term| graph.label(&logic[term]));
            *graph.counts.entry(triple).or_default() += 1;
        }
        graph
    }

    /// What a term is called in these triples.
    pub fn label(&self, term: &Term) -> Term {
        self.labels.get(term).unwrap_or(term).clone()
    }

    /// The triples that one graph has and the other lacks.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a [Term; 3]> {
        let surplus = |one: &'a Self, another: &'a Self| {
            let counts = one.counts.iter();
            counts.filter(|&(it, count)| another.counts.get(it) < Some(count)).map(|it| it.0)
        };
        surplus(self, other).chain(surplus(other, self))
    }
}

impl Forest<'_> {
    /// A blank node of a tree is named after what it holds and what holds it.
    fn labels(&mut self) -> FxHashMap<Term, Term> {
        let roots: Vec<_> =
            self.properties.keys().copied().filter(|&it| !self.is_branch(it)).collect();
        let mut labels = FxHashMap::default();
        let mut pending = Vec::new();
        for root in roots {
            if self.logic[root].is_blank_node() && !self.mentions.contains_key(&root) {
                pending.push((root, self.content(root), true));
            } else {
                pending.push((root, hash(&self.logic[root]), false));
            }
        }
        while let Some((node, label, is_relabelled)) = pending.pop() {
            if is_relabelled {
                let blank = BlankNode::new_from_unique_id(label.into());
                labels.insert(self.logic[node].clone(), blank.into());
            }
            for (predicate, object) in self.properties.get(&node).cloned().unwrap_or_default() {
                if self.is_branch(object) {
                    let content = self.content(object);
                    pending.push((object, hash(&(label, &self.logic[predicate], content)), true));
                }
            }
        }
        labels
    }

    fn is_branch(&self, term: TermId) -> bool {
        self.logic[term].is_blank_node() && self.mentions.get(&term) == Some(&1)
    }

    /// The node must be reached from a root, which keeps it off any cycle of branches.
    fn content(&mut self, node: TermId) -> u64 {
        if let Some(&known) = self.contents.get(&node) {
            return known;
        }
        let mut parts = Vec::new();
        for (predicate, object) in self.properties.get(&node).cloned().unwrap_or_default() {
            let object = if self.is_branch(object) {
                self.content(object)
            } else {
                hash(&self.logic[object])
            };
            parts.push(hash(&(&self.logic[predicate], object)));
        }
        parts.sort_unstable();
        let content = hash(&parts);
        self.contents.insert(node, content);
        content
    }
}

fn hash(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
