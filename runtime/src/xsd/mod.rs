//! XML Schema datatypes: which literals are well formed, and how their values compare.

mod compare;
mod lexical;

pub use compare::{compare, instant};
pub use lexical::{INTEGER_TYPES, is_well_formed};

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef, Term, TermRef};

/// The datatype into which a store rewrites literals of this one.
pub fn family(datatype: NamedNodeRef<'_>) -> NamedNodeRef<'_> {
    if INTEGER_TYPES.iter().any(|(integer, ..)| *integer == datatype) {
        xsd::INTEGER
    } else if datatype == xsd::DATE_TIME_STAMP {
        xsd::DATE_TIME
    } else {
        datatype
    }
}

/// Whether a well-formed number has a value of the Rust type for its datatype.
pub fn is_representable(literal: LiteralRef<'_>) -> bool {
    let (text, datatype) = (literal.value(), literal.datatype());
    let fits = match family(datatype) {
        xsd::INTEGER => datatype == xsd::UNSIGNED_LONG || text.parse::<i64>().is_ok(),
        xsd::DECIMAL => text.parse::<crate::Decimal>().is_ok(),
        _ => true,
    };
    fits || !is_well_formed(text, datatype)
}

/// The term that a store would hold in place of this one.
pub fn stored_form(term: TermRef<'_>) -> Term {
    crate::graph::stored_form(term)
}
