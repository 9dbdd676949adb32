//! What programs compiled by lshc link against: RDF graphs, the SHACL validator that guards them,
//! and the values that programs compute with.
//!
//! A generated crate names [`Validated`] as its `Graph`. Read files or borrow an
//! [`oxigraph::store::Store`] as [`Data`], validate it, and pass it to the program's functions.

mod cli;
mod dataset;
mod error;
mod graph;
mod output;
mod query;
mod read;
mod schema;
mod validate;
mod validated;
mod value;
mod xsd;

pub use error::{Error, ErrorKind, Result};
pub use graph::Data;
pub use oxigraph;
pub use oxsdatatypes::{Date, DateTime, Decimal};
pub use validate::{Finding, Report};
pub use validated::Validated;
pub use value::{Func, List, Never, Node, Text};

/// For lshc and the code that it generates, which always use the same version of this crate.
/// Nothing here is stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::{
        DataOptions, RunOptions, Status, execute, fail, main, print, print_error,
    };
    pub use crate::dataset::Dataset;
    pub use crate::error::At;
    pub use crate::output::{Output, Print, escape_controls};
    pub use crate::query::{Query, Row};
    pub use crate::read::{Reader, Source, file_iri};
    pub use crate::schema::*;
    pub use crate::validate::{ReportFormat, validate};
    pub use crate::validated::{Shapes, dataset};
    pub use crate::value::builtins::*;
    pub use crate::value::{Arithmetic, AsNode, Nodes, Order, ToText, deeper, drop_deep};
    pub use crate::{
        Date, DateTime, Decimal, Error, ErrorKind, Func, List, Never, Node, Result, Text, Validated,
    };

    /// The path and text of each file of this crate.
    #[cfg(feature = "source")]
    pub const SOURCE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/source.rs"));

    /// Datatypes, and the values of literals.
    pub mod xsd {
        pub use crate::xsd::*;
    }
}
