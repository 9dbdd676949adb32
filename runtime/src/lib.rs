//! What programs compiled by lshc link against: RDF graphs, the SHACL validator that guards them,
//! and the values that programs compute with.
//!
//! A generated crate names [`Validated`] as its `Graph`. Read files or borrow an
//! [`oxigraph::store::Store`] as [`Data`], validate it, and pass it to the program's functions. A
//! [`Database`] keeps a graph that changes.
//!
//! The feature `endpoint` adds SPARQL servers, and `rocksdb` adds databases on disk.

mod bound;
#[cfg(feature = "cli")]
mod cli;
mod data;
mod database;
mod dataset;
#[cfg(feature = "endpoint")]
mod endpoint;
mod error;
mod graph;
mod output;
mod parallel;
mod parameter;
mod query;
mod read;
mod report;
mod schema;
mod sdk;
mod sparql;
mod stack;
mod status;
mod validate;
mod validated;
mod value;
mod xsd;

pub use data::Data;
pub use database::Receipt;
pub use error::{Error, ErrorKind, Place, Result};
pub use oxigraph;
pub use oxsdatatypes::{self, Date, DateTime, Decimal};
pub use report::{Finding, Report};
pub use sdk::{
    Change, Database, Document, LangStr, LangString, NonEmpty, Record, Resource, Values,
};
pub use validated::Validated;
pub use value::{Func, List, Never, Node, Text};

/// Includes what a build script generated under this name, which is by default its file's stem.
///
/// ```text
/// mod university {
///     lshc_runtime::include_generated!("university");
/// }
/// ```
#[macro_export]
macro_rules! include_generated {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/lshc/", $name, "/mod.rs"));
    };
}

/// For lshc and the code that it generates, which always use the same version of this crate.
/// Nothing here is stable.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::{
        DataOptions, FileOptions, Interface, RunOptions, execute, fail, main, print, print_error,
        print_message,
    };
    pub use crate::database::{DumpFormat, Guard, Steps, dump};
    pub use crate::dataset::Dataset;
    pub use crate::error::At;
    pub use crate::output::{Inert, Output, escape_controls};
    pub use crate::parameter::{Occurrence, Parameter, ParameterValue, RESERVED_OPTIONS};
    pub use crate::read::{Context, Reader, Source, file_iri};
    pub use crate::report::ReportFormat;
    pub use crate::schema::*;
    pub use crate::sdk::internal::*;
    pub use crate::sparql::algebra;
    pub use crate::stack::{deeper, drop_deep};
    pub use crate::status::Status;
    pub use crate::validate::validate;
    pub use crate::validated::{Shapes, dataset};
    pub use crate::value::{Arithmetic, AsNode, Nodes, Order, Print, Query, Row, ToText};
    pub use crate::value::{builtins::*, library};
    pub use crate::xsd::Pattern;
    pub use crate::{
        Change, Database, Date, DateTime, Decimal, Error, ErrorKind, Func, List, Never, Node,
        Result, Text, Validated,
    };
    pub use oxrdf::NamedNode;

    /// This crate's manifest and its `src`.
    #[cfg(feature = "source")]
    pub static SOURCE: (&str, include_dir::Dir<'_>) =
        (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

    /// The one reader of SPARQL.
    pub mod sparql {
        pub use crate::sparql::{
            Fault, Parsed, Parser, SyntaxError, Token, TokenKind, replaced, tokens,
        };
    }

    /// Datatypes, and the values of literals.
    pub mod xsd {
        pub use crate::xsd::*;
    }
}
