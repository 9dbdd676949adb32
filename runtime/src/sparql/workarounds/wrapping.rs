//! Literals, dressed as IRIs while they are in the engine's expressions.
//!
//! The engine respells each literal whose datatype it knows, and cannot hold long numbers. Its
//! optimizer also takes the start of a path never to be a literal. Neither touches an IRI.

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNode, NamedNodeRef, Term, TermRef};

/// No real IRI has this, nor does a language tag.
const SEPARATOR: char = '>';

/// `>datatype>text` or `>@language>text`.
pub(crate) fn wrap(literal: LiteralRef<'_>) -> NamedNode {
    let (mark, qualifier) = match literal.language() {
        Some(language) => ("@", language),
        None => ("", literal.datatype().as_str()),
    };
    NamedNode::new_unchecked([">", mark, qualifier, ">", literal.value()].concat())
}

/// A term as an operand. `true` and `false` stay as they are, for the engine's logic.
pub(crate) fn operand(term: TermRef<'_>) -> Term {
    match term {
        TermRef::Literal(literal) if !is_plain_boolean(literal) => wrap(literal).into(),
        _ => term.into_owned(),
    }
}

/// The inverse of [`wrap`] and [`operand`]. Any other term stays as it is.
pub(crate) fn unwrap(term: &Term) -> TermRef<'_> {
    let literal = || {
        let Term::NamedNode(iri) = term else { return None };
        let (qualifier, text) = iri.as_str().strip_prefix(SEPARATOR)?.split_once(SEPARATOR)?;
        Some(match qualifier.strip_prefix('@') {
            Some(language) => LiteralRef::new_language_tagged_literal_unchecked(text, language),
            None => LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(qualifier)),
        })
    };
    literal().map_or(term.as_ref(), Into::into)
}

pub(super) fn is_plain_boolean(literal: LiteralRef<'_>) -> bool {
    literal.datatype() == xsd::BOOLEAN && matches!(literal.value(), "true" | "false")
}
