//! What a report calls terms and paths. It has the data's own prefixes, and names a blank node by
//! how it is reached.

use super::files::{Files, suggest_prefixes};
use super::text::{shortened, with_article};
use lshc_runtime::Result;
use lshc_runtime::internal::report::Inspection;
use lshc_runtime::internal::{Logic, Path, PathId, Prefixes, Source};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{BlankNode, Literal, NamedNode, NamedNodeRef, Term};
use std::cell::OnceCell;

pub struct Names<'a> {
    inspection: &'a Inspection<'a>,
    of_schema: &'a Prefixes,
    files: &'a Files<'a>,
    /// Found at the first use, since that reads files.
    prefixes: OnceCell<Prefixes>,
}

const LITERAL_CHARACTERS: usize = 80;
/// How many steps lead back from a blank node before the rest is left out.
const STEPS: usize = 5;
/// How far back the start of a list is looked for.
const LIST_CELLS: usize = 200;
/// How many of a node's types or referrers are looked at.
const NEIGHBOURS: usize = 16;

impl<'a> Names<'a> {
    pub fn new(
        inspection: &'a Inspection<'a>,
        of_schema: &'a Prefixes,
        files: &'a Files<'a>,
    ) -> Self {
        Self { inspection, of_schema, files, prefixes: OnceCell::new() }
    }

    /// The data's, and then the shapes'.
    pub fn prefixes(&self) -> &Prefixes {
        self.prefixes.get_or_init(|| {
            let mut prefixes = self.files.data_prefixes.clone();
            let contexts = self.files.contexts.iter().map(|it| Source::File(it.file.clone()));
            let of_data = self.files.data.iter().cloned().chain(contexts);
            of_data.for_each(|source| suggest_prefixes(&source, &mut prefixes));
            prefixes.extend(self.of_schema.iter());
            self.files.shapes.iter().for_each(|source| suggest_prefixes(source, &mut prefixes));
            prefixes
        })
    }

    /// The node of the data that a user means, who may write it as a report does.
    pub fn find(&self, name: &str) -> Result<Option<Term>> {
        let mut candidates: Vec<Term> = Vec::new();
        candidates
            .extend(name.strip_prefix("_:").and_then(|it| BlankNode::new(it).ok()).map(Into::into));
        let expanded = self.prefixes().expand(name);
        let relative = self.files.bases.iter().map(|base| format!("{base}{expanded}"));
        let iris = [expanded.clone()].into_iter().chain(relative);
        candidates.extend(iris.filter_map(|iri| NamedNode::new(iri).ok()).map(Into::into));
        for candidate in candidates {
            if self.inspection.mentions(&candidate)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// A term much as Turtle has it.
    pub fn term(&self, term: &Term) -> String {
        match term {
            Term::NamedNode(iri) => self.iri(iri.as_ref()),
            Term::Literal(literal) => self.literal(literal),
            Term::BlankNode(node) if is_label_written(node) => node.to_string(),
            Term::BlankNode(_) => "[…]".into(),
        }
    }

    /// A shape as the shapes call it, even where the data gives that prefix another meaning.
    pub fn shape(&self, shape: &Term) -> String {
        let Term::NamedNode(iri) = shape else { return self.term(shape) };
        prefixed(iri.as_str(), self.of_schema).unwrap_or_else(|| self.term(shape))
    }

    pub(super) fn iri(&self, iri: NamedNodeRef<'_>) -> String {
        let iri = iri.as_str();
        prefixed(iri, self.prefixes()).unwrap_or_else(|| {
            let mut relative = self.files.bases.iter().filter_map(|base| iri.strip_prefix(base));
            format!("<{}>", relative.find(|rest| rest.starts_with('#')).unwrap_or(iri))
        })
    }

    /// A node of the data, as the subject of a sentence.
    pub(super) fn node(&self, node: &Term) -> String {
        let mut words = String::new();
        let mut current = node.clone();
        for _ in 0..STEPS {
            let Term::BlankNode(blank) = &current else { return words + &self.term(&current) };
            match self.step_back(&current) {
                Some((step, holder)) if holder != *node => {
                    words += &step;
                    current = holder;
                }
                _ if is_label_written(blank) => return words + &blank.to_string(),
                _ => {
                    let kind = self.types(&current).first().map(|class| self.term(class));
                    return words + "an unnamed " + kind.as_deref().unwrap_or("node");
                }
            }
        }
        words + &self.term(&current)
    }

    /// A path in SPARQL's notation.
    pub(super) fn path(&self, logic: &Logic, path: PathId) -> String {
        let operand = |id: PathId| match logic[id] {
            Path::Sequence(_) | Path::Alternative(_) => format!("({})", self.path(logic, id)),
            Path::Predicate(_)
            | Path::Inverse(_)
            | Path::ZeroOrMore(_)
            | Path::OneOrMore(_)
            | Path::ZeroOrOne(_) => self.path(logic, id),
        };
        let all = |parts: &[PathId]| parts.iter().map(|&part| operand(part)).collect::<Vec<_>>();
        match &logic[path] {
            Path::Predicate(term) => self.term(&logic[*term]),
            Path::Inverse(inner) => format!("^{}", operand(*inner)),
            Path::Sequence(steps) => all(steps).join("/"),
            Path::Alternative(options) => all(options).join("|"),
            Path::ZeroOrMore(inner) => format!("{}*", operand(*inner)),
            Path::OneOrMore(inner) => format!("{}+", operand(*inner)),
            Path::ZeroOrOne(inner) => format!("{}?", operand(*inner)),
        }
    }

    /// The named classes that a node has directly.
    pub(super) fn types(&self, node: &Term) -> Vec<Term> {
        let triples = self.neighbours(Some(node), Some(rdf::TYPE), None).into_iter();
        triples.map(|[.., class]| class).filter(Term::is_named_node).collect()
    }

    fn literal(&self, literal: &Literal) -> String {
        let text = shortened(literal.value(), LITERAL_CHARACTERS);
        let quoted = Literal::new_simple_literal(&text);
        let is_bare = match literal.datatype() {
            xsd::INTEGER => text.parse::<i128>().is_ok(),
            xsd::DECIMAL => {
                text.contains('.') && !text.contains(['e', 'E']) && text.parse::<f64>().is_ok()
            }
            xsd::BOOLEAN => text == "true" || text == "false",
            _ => false,
        };
        match literal.language() {
            Some(language) => format!("{quoted}@{language}"),
            None if is_bare => text,
            None if literal.datatype() == xsd::STRING => quoted.to_string(),
            None => format!("{quoted}^^{}", self.iri(literal.datatype())),
        }
    }

    /// Words such as `the :address of `, and the node that follows them.
    fn step_back(&self, node: &Term) -> Option<(String, Term)> {
        let referrers = self.neighbours(None, None, Some(node));
        let [holder, predicate, _] =
            referrers.into_iter().min_by_key(|it| it[0].is_blank_node())?;
        let Term::NamedNode(predicate) = predicate else { return None };
        if predicate == rdf::FIRST {
            return Some(self.place_in_list(holder));
        }
        let name = self.iri(predicate.as_ref());
        let step = match self.neighbours(Some(&holder), Some(predicate.as_ref()), None).len() {
            1 => format!("the {name} of "),
            _ => format!("{} of ", with_article(&name)),
        };
        Some((step, holder))
    }

    fn place_in_list(&self, mut cell: Term) -> (String, Term) {
        for position in 1..=LIST_CELLS {
            match self.neighbours(None, Some(rdf::REST), Some(&cell)).pop() {
                Some([previous, ..]) => cell = previous,
                None => return (format!("item {position} of "), cell),
            }
        }
        ("an item of ".into(), cell)
    }

    /// A server cannot be asked about every node. That costs a name some words, and no result.
    fn neighbours(
        &self,
        subject: Option<&Term>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<&Term>,
    ) -> Vec<[Term; 3]> {
        let pattern =
            [subject.map(Term::as_ref), predicate.map(Into::into), object.map(Term::as_ref)];
        self.inspection.triples(pattern, NEIGHBOURS).unwrap_or_default()
    }
}

/// Unlike the text report, this allows dots and any letter in a local name, or none at all.
fn prefixed(iri: &str, prefixes: &Prefixes) -> Option<String> {
    let is_local = |local: &str| {
        local.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
            && !local.starts_with(['-', '.'])
            && !local.ends_with('.')
    };
    let splits = prefixes
        .iter()
        .filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
    let (prefix, local) =
        splits.filter(|(_, local)| is_local(local)).min_by_key(|(_, local)| local.len())?;
    Some(format!("{prefix}:{local}"))
}

/// The reader labels anonymous nodes `n1`, `n2` and so on, and a store gives them long numbers.
fn is_label_written(node: &BlankNode) -> bool {
    let label = node.as_str();
    let is_counted = label.strip_prefix('n').is_some_and(|it| it.parse::<usize>().is_ok());
    let is_random = node.as_ref().unique_id().is_some_and(|id| id > u64::MAX.into());
    !is_counted && !is_random && !label.starts_with("shape-")
}
