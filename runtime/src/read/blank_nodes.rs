use oxrdf::{BlankNode, BlankNodeRef, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

/// Starts the labels of a shapes graph's blank nodes, and no others.
pub(crate) const RESERVED_LABEL: &str = "shape-";

/// Labels blank nodes the same way on every run, and differently in different files. A label that
/// the user wrote is kept where it can be, so that messages name something that can be found.
pub(super) struct BlankLabels {
    prefix: &'static str,
    in_file: FxHashMap<BlankNode, BlankNode>,
    taken: FxHashSet<String>,
    invented: usize,
}

impl BlankLabels {
    pub fn new(prefix: &'static str) -> Self {
        Self { prefix, in_file: FxHashMap::default(), taken: FxHashSet::default(), invented: 0 }
    }

    pub fn start_file(&mut self) {
        self.in_file.clear();
    }

    pub fn relabel(&mut self, mut triple: Triple) -> Triple {
        if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
            *node = self.label(node);
        }
        if let Term::BlankNode(node) = &mut triple.object {
            *node = self.label(node);
        }
        triple
    }

    pub fn label(&mut self, node: &BlankNode) -> BlankNode {
        if let Some(known) = self.in_file.get(node) {
            return known.clone();
        }
        // Parsers label anonymous nodes with a random 128-bit number.
        let is_random = node.as_ref().unique_id().is_some_and(|id| id > u64::MAX.into());
        let mut label = node.as_str().to_owned();
        // JSON-LD and RDF/XML allow labels that could not be written as Turtle.
        let mut is_usable =
            !is_random && BlankNodeRef::new(&label).is_ok() && !label.starts_with(RESERVED_LABEL);
        while !(is_usable && self.taken.insert(label.clone())) {
            self.invented += 1;
            label = format!("n{}", self.invented);
            is_usable = true;
        }
        let renamed = BlankNode::new_unchecked(format!("{}{label}", self.prefix));
        self.in_file.insert(node.clone(), renamed.clone());
        renamed
    }
}
