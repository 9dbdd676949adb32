//! XML literals, in the exclusive canonical form with comments.

use super::namespaces::Namespaces;
use super::{Attribute, Name};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Canonical {
    pub text: String,
    open: Vec<String>,
    /// Those that the text declares. An element declares only what it uses itself.
    namespaces: Namespaces,
}

impl Canonical {
    pub fn start(&mut self, name: &Name<'_>, attributes: &[Attribute<'_>]) {
        self.text.extend(["<", name.written]);
        self.open.push(name.written.into());
        self.namespaces.open(&[]);

        let prefixed = attributes.iter().map(|it| &it.name).filter(|it| !it.prefix.is_empty());
        let used: BTreeMap<_, _> =
            prefixed.chain([name]).map(|it| (it.prefix, it.namespace)).collect();
        for (prefix, namespace) in used {
            if self.namespaces.get(prefix) != namespace {
                self.namespaces.declare(prefix, namespace);
                let colon = if prefix.is_empty() { "" } else { ":" };
                self.attribute(&format!("xmlns{colon}{prefix}"), namespace);
            }
        }

        let mut sorted: Vec<_> = attributes.iter().collect();
        sorted.sort_by_key(|it| (it.name.namespace, it.name.local));
        for attribute in sorted {
            self.attribute(attribute.name.written, attribute.value);
        }
        self.text.push('>');
    }

    pub fn is_within_element(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn end(&mut self) {
        if let Some(name) = self.open.pop() {
            self.text.extend(["</", &name, ">"]);
            self.namespaces.close();
        }
    }

    pub fn characters(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '\r' => self.text.push_str("&#xD;"),
                _ => self.text.push(character),
            }
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        for character in value.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '"' => self.text.push_str("&quot;"),
                '\t' => self.text.push_str("&#x9;"),
                '\n' => self.text.push_str("&#xA;"),
                '\r' => self.text.push_str("&#xD;"),
                _ => self.text.push(character),
            }
        }
        self.text.push('"');
    }
}
