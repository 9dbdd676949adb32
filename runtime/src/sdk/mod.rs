//! What generated SDKs are made of.

mod builder;
mod change;
mod database;
mod document;
mod native;
mod read;
mod strings;
mod values;
mod write;

pub use change::Change;
pub use database::Database;
pub use document::{Document, Record};
pub use strings::{LangStr, LangString, Resource};
pub use values::{NonEmpty, Values};

pub(crate) mod generated {
    pub use super::builder::*;
    pub use super::native::{Lexical, Native, read};
    pub use super::read::*;
    pub use super::write::*;
    pub use super::{Document, LangStr, LangString, NonEmpty, Record, Resource, Values};
    pub use oxrdf::{Literal, LiteralRef, Term, TermRef};
    pub use oxsdatatypes::{
        DayTimeDuration, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time,
        YearMonthDuration,
    };
    pub use serde;
    pub use serde_with::{As, DisplayFromStr};
}
