//! OWL in and out: the syntaxes that are not RDF, and shapes as an ontology.

mod data_ranges;
mod export;
mod syntaxes;

pub use export::{OwlFormat, export};
pub use syntaxes::to_ntriples;

pub fn owl(local: &str) -> String {
    format!("http://www.w3.org/2002/07/owl#{local}")
}
