//! Turtle that people can read: nested, and on one line where that is short.

use lshc_runtime::internal::{Prefixes, SH};
use oxigraph::model::{Term, TermRef};
use std::collections::BTreeSet;

const SHORT_LINE: usize = 90;

/// Predicates, each with an object, as Turtle spells them.
pub(super) type Properties = Vec<(String, String)>;

pub(super) struct Document {
    prefixes: Prefixes,
    used_prefixes: BTreeSet<String>,
    statements: Vec<String>,
}

impl Document {
    /// `sh:` is SHACL's namespace, whatever the program makes of it.
    pub fn new(known: &Prefixes) -> Self {
        let is_plain = |prefix: &str| {
            prefix.chars().next().is_none_or(|first| first.is_ascii_alphabetic())
                && prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
        };
        let is_iri = |namespace: &str| oxigraph::model::NamedNode::new(namespace).is_ok();
        let mut prefixes = Prefixes::default();
        prefixes.suggest("sh", SH);
        prefixes.extend(known.iter().filter(|&(name, iri)| is_plain(name) && is_iri(iri)));
        Self { prefixes, used_prefixes: BTreeSet::from(["sh".into()]), statements: Vec::new() }
    }

    pub fn term<'a>(&mut self, term: impl Into<TermRef<'a>>) -> String {
        let term = term.into();
        let text = self.prefixes.term(term);
        let name = match term.into_owned() {
            Term::NamedNode(_) => Some(text.as_str()),
            Term::Literal(_) => text.rsplit_once("\"^^").map(|(_, datatype)| datatype),
            Term::BlankNode(_) => None,
        };
        if let Some((prefix, _)) = name.and_then(|name| name.split_once(':')) {
            self.used_prefixes.insert(prefix.into());
        }
        text
    }

    pub fn add(&mut self, subject: &str, properties: &Properties) {
        let lines = spelt(properties).join(" ;\n");
        self.statements.push(format!("{subject} {} .\n", indented(&lines)));
    }

    pub fn finish(self, comment: &str) -> String {
        let mut text = format!("# {comment}\n");
        for (prefix, namespace) in self.prefixes.iter() {
            if self.used_prefixes.contains(prefix) {
                text += &format!("@prefix {prefix}: <{namespace}> .\n");
            }
        }
        for statement in self.statements {
            text += &format!("\n{statement}");
        }
        text
    }
}

/// A blank node.
pub(super) fn anonymous(properties: &Properties) -> String {
    enclosed(['[', ']'], &spelt(properties), " ;")
}

pub(super) fn list(members: &[String]) -> String {
    enclosed(['(', ')'], members, "")
}

fn spelt(properties: &Properties) -> Vec<String> {
    properties.iter().map(|(predicate, object)| format!("{predicate} {object}")).collect()
}

fn enclosed([open, close]: [char; 2], items: &[String], separator: &str) -> String {
    let line = items.join(&format!("{separator} "));
    if line.len() <= SHORT_LINE && !line.contains('\n') {
        return format!("{open} {line} {close}");
    }
    let lines = items.join(&format!("{separator}\n"));
    format!("{open}\n  {}\n{close}", indented(&lines))
}

/// A literal has its line breaks escaped, so none is changed by this.
fn indented(text: &str) -> String {
    text.replace('\n', "\n  ")
}
