//! The variables in an `sh:message`.

use crate::schema::Prefixes;
use oxrdf::{Literal, TermRef};

/// Puts its value in the place of each `{$name}` or `{?name}` that has one. What is put in is not
/// looked at again.
pub fn fill(template: &Literal, variable: &dyn Fn(&str) -> Option<String>) -> Literal {
    let filled = |part: &str| {
        let (name, rest) = part.strip_prefix(['?', '$'])?.split_once('}')?;
        Some(variable(name)? + rest)
    };
    let mut parts = template.value().split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text += &filled(part).unwrap_or_else(|| format!("{{{part}"));
    }
    match template.language() {
        Some(language) => Literal::new_language_tagged_literal_unchecked(text, language),
        None => Literal::new_typed_literal(text, template.datatype()),
    }
}

/// A term as it stands in a message: a literal's bare text, or a node's name.
pub fn as_words(term: TermRef<'_>, prefixes: &Prefixes) -> String {
    match term {
        TermRef::Literal(literal) => literal.value().into(),
        node => prefixes.term(node),
    }
}
