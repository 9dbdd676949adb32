//! Each `let` with a type pins that type.

mod program;
mod records;
mod runtime;
mod views;

const ANN: &str = "http://example.org/ann";
const LOGIC: &str = "http://example.org/logic";
const FIRST: &str = "http://example.org/first";

const BOOKS: &str = "inputs/books.ttl";
const FAULTY: &str = "inputs/faulty.ttl";
