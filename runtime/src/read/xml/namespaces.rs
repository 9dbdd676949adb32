use super::{Name, Outcome};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// What each prefix means within the open elements. The default namespace has the empty prefix.
#[derive(Default)]
pub(super) struct Namespaces {
    /// The innermost comes last.
    meanings: FxHashMap<String, Vec<String>>,
    /// The prefixes that each open element declares.
    declared: Vec<Vec<String>>,
}

/// The prefix that an attribute of this name declares.
pub(super) fn declared_prefix(attribute: &str) -> Option<&str> {
    match attribute.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

impl Namespaces {
    pub fn open(&mut self, attributes: &[(&str, Cow<'_, str>)]) {
        self.declared.push(Vec::new());
        for (name, value) in attributes {
            if let Some(prefix) = declared_prefix(name) {
                self.declare(prefix, value);
            }
        }
    }

    /// Holds until the innermost element closes.
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        if let Some(declared) = self.declared.last_mut() {
            declared.push(prefix.into());
            self.meanings.entry(prefix.into()).or_default().push(namespace.into());
        }
    }

    pub fn close(&mut self) {
        for prefix in self.declared.pop().unwrap_or_default() {
            self.meanings.get_mut(&prefix).and_then(Vec::pop);
        }
    }

    pub fn depth(&self) -> usize {
        self.declared.len()
    }

    /// Empty if the prefix has no meaning.
    pub fn get(&self, prefix: &str) -> &str {
        if prefix == "xml" {
            return XML;
        }
        self.meanings.get(prefix).and_then(|meanings| meanings.last()).map_or("", String::as_str)
    }

    pub fn element<'a>(&'a self, written: &'a str) -> Outcome<Name<'a>> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let namespace = self.get(prefix);
        if namespace.is_empty() && !prefix.is_empty() {
            return Err(format!("the prefix `{prefix}:` is not declared").into());
        }
        Ok(Name { written, prefix, local, namespace })
    }

    /// The default namespace does not apply to attributes.
    pub fn attribute<'a>(&'a self, written: &'a str) -> Outcome<Name<'a>> {
        if written.contains(':') {
            return self.element(written);
        }
        Ok(Name { written, prefix: "", local: written, namespace: "" })
    }
}
