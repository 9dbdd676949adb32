//! What a term stands for.

use super::duration::{DURATION_TYPES, Duration};
use super::moment::{Fields, Moment};
use super::number::Number;
use super::{STRING_TYPES, family, is_well_formed};
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};

#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    /// An IRI or a blank node.
    Resource,
    /// With its language, if it has one.
    Text(&'a str, Option<&'a str>),
    Boolean(bool),
    Number(Number),
    Moment(Moment),
    Duration(Duration),
    /// A literal that is ill formed, or whose datatype has no operators.
    Opaque,
}

impl<'a> Value<'a> {
    pub fn of(term: TermRef<'a>) -> Self {
        match term {
            TermRef::Literal(literal) => Self::of_literal(literal).unwrap_or(Self::Opaque),
            TermRef::NamedNode(_) | TermRef::BlankNode(_) => Self::Resource,
        }
    }

    fn of_literal(literal: LiteralRef<'a>) -> Option<Self> {
        let text = literal.value();
        // STR can make a string of any characters, so none is too ill formed to work with.
        if literal.language().is_some() || literal.datatype() == xsd::STRING {
            return Some(Self::Text(text, literal.language()));
        }
        if !is_well_formed(text, literal.datatype()) {
            return None;
        }
        let family = family(literal.datatype());
        if let Some(number) = Number::parse(literal, family) {
            Some(Self::Number(number))
        } else if let Some(fields) = Fields::of(family) {
            Moment::parse(text, fields).map(Self::Moment)
        } else if let Some(&datatype) = DURATION_TYPES.iter().find(|&&it| it == family) {
            Duration::parse(text, datatype).map(Self::Duration)
        } else if family == xsd::BOOLEAN {
            Some(Self::Boolean(matches!(text, "true" | "1")))
        } else {
            is_derived_from_string(family).then_some(Self::Text(text, None))
        }
    }
}

pub(super) fn is_derived_from_string(datatype: NamedNodeRef<'_>) -> bool {
    datatype != xsd::ANY_URI && STRING_TYPES.contains(&datatype)
}
