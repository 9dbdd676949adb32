//! Tests of lshc as its users meet it: through the command line and the Rust that it generates.

mod cases;
mod commands;
mod corpus;
mod diagnostics;
mod endpoint;
mod examples;
mod generated_rust;
mod large;
mod random;
mod reasoning;
mod sdk;
mod store;
mod support;
mod w3c;
