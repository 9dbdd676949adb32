//! Tests of lshc as its users meet it: through the command line and the Rust that it generates.

mod cache;
mod cases;
mod commands;
mod corpus;
mod diagnostics;
mod editor;
mod endpoint;
mod errors;
mod examples;
mod files;
mod formatter;
mod generated_rust;
mod golden;
mod large;
mod layers;
mod limits;
mod manual;
mod random;
mod reasoning;
mod released;
mod sdk;
mod store;
mod support;
mod validator;
mod w3c;
