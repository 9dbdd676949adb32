//! The compiler from λ_SHACL, where SHACL shapes are types, to typed Rust.

mod check;
mod cli;
mod core;
mod diagnostic;
mod diff;
mod driver;
mod emit;
mod eval;
mod ontology;
mod prove;
mod shapes;
mod syntax;

#[doc(hidden)]
pub use cli::main;
