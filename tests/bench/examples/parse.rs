//! Parses a Turtle file, keeps nothing, and prints the number of its triples.

use oxigraph::io::{RdfFormat, RdfParser};
use std::error::Error;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let text = fs::read(env::args().nth(1).ok_or("usage: parse FILE")?)?;
    let mut triples = RdfParser::from_format(RdfFormat::Turtle).for_slice(&text);
    println!("{}", triples.try_fold(0, |count, triple| triple.map(|_| count + 1))?);
    Ok(())
}
