//! What a checker may count on, of each function.

use super::dates::FURTHEST_YEAR;
use super::{CASTS, Context, Operation};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, LiteralRef, NamedNodeRef, TermRef};
use spargebra::algebra::Function;

/// The type of a function.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// Lists of arguments with which there is always a result, short of a limit.
    pub total_on: &'static [&'static [Operand]],
    /// What the result is, if there is one.
    pub gives: Gives,
}

/// A set of terms.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    /// Every term.
    Any,
    /// IRIs and literals.
    NotBlank,
    /// Literals.
    Literal,
    /// Strings, with or without a language.
    Text,
    /// Strings without a language.
    String,
    /// Well-formed dates.
    Date,
    /// Well-formed dateTimes.
    DateTime,
}

/// What a function's result is.
#[derive(Clone, Copy, Debug)]
pub enum Gives {
    /// A well-formed literal of this datatype.
    Datatype(NamedNodeRef<'static>),
    /// An `xsd:integer` of at most this size.
    Integer(i64),
    /// A string, which has a language only if the first argument has.
    TextLikeFirst,
    /// A string, which has a language only if all the arguments have.
    TextLikeAll,
    /// A number of the first argument's type. An integer is no larger than that argument.
    NumberLikeFirst,
    /// An IRI.
    Iri,
    /// A blank node.
    BlankNode,
    /// Some literal.
    Literal,
}

impl Signature {
    /// The most rows in a group, and characters in a string, that the types allow for.
    pub const LARGEST_COUNT: i64 = i32::MAX as i64;
}

/// The type of a built-in function or of a cast.
pub fn signature(function: &Function) -> Signature {
    Signature { total_on: total_on(function), gives: gives(function) }
}

/// Whether a function has a result for any text as its first argument, given the other arguments.
pub fn takes_any_text(function: &Function, others: &[Literal]) -> bool {
    let empty = TermRef::from(LiteralRef::new_simple_literal(""));
    let arguments: Vec<_> = [empty].into_iter().chain(others.iter().map(TermRef::from)).collect();
    matches!(function, Function::SubStr | Function::Regex | Function::Replace)
        && Operation::Function(function.clone()).apply(&arguments, &Context::default()).is_ok()
}

fn total_on(function: &Function) -> &'static [&'static [Operand]] {
    use Function::*;
    match function {
        Rand | Now | Uuid | StrUuid | BNode => &[&[]],
        IsIri | IsBlank | IsLiteral | IsNumeric => &[&[Operand::Any]],
        Str => &[&[Operand::NotBlank]],
        Lang | Datatype => &[&[Operand::Literal]],
        StrLen | UCase | LCase | EncodeForUri => &[&[Operand::Text]],
        Md5 | Sha1 | Sha256 | Sha384 | Sha512 => &[&[Operand::String]],
        Contains | StrStarts | StrEnds | StrBefore | StrAfter => {
            &[&[Operand::Text, Operand::String]]
        }
        LangMatches => &[&[Operand::String, Operand::String]],
        Year | Month | Day | Tz => &[&[Operand::Date], &[Operand::DateTime]],
        Hours | Minutes | Seconds => &[&[Operand::DateTime]],
        Iri | Abs | Ceil | Floor | Round | Concat | SubStr | Replace | Regex | Timezone
        | Adjust | StrLang | StrDt | Custom(_) => &[],
    }
}

fn gives(function: &Function) -> Gives {
    use Function::*;
    match function {
        Str | Lang | EncodeForUri | Md5 | Sha1 | Sha256 | Sha384 | Sha512 | StrUuid | Tz => {
            Gives::Datatype(xsd::STRING)
        }
        IsIri | IsBlank | IsLiteral | IsNumeric | Contains | StrStarts | StrEnds | LangMatches
        | Regex => Gives::Datatype(xsd::BOOLEAN),
        UCase | LCase | SubStr | Replace | StrBefore | StrAfter => Gives::TextLikeFirst,
        Concat => Gives::TextLikeAll,
        StrLen | Month | Day | Hours | Minutes => Gives::Integer(Signature::LARGEST_COUNT),
        Year => Gives::Integer(FURTHEST_YEAR),
        Seconds => Gives::Datatype(xsd::DECIMAL),
        Abs | Ceil | Floor | Round => Gives::NumberLikeFirst,
        Rand => Gives::Datatype(xsd::DOUBLE),
        Now => Gives::Datatype(xsd::DATE_TIME),
        Datatype | Iri | Uuid => Gives::Iri,
        BNode => Gives::BlankNode,
        StrLang => Gives::Datatype(rdf::LANG_STRING),
        Custom(iri) => {
            let cast = CASTS.iter().find(|&&datatype| datatype == iri.as_ref());
            cast.map_or(Gives::Literal, |&datatype| Gives::Datatype(datatype))
        }
        Timezone | Adjust | StrDt => Gives::Literal,
    }
}
