use lshc::{Builder, Error};

fn main() -> Result<(), Error> {
    lshc::compile("inputs/library.ttl")?;
    lshc::compile("inputs/lending.lsh")?;
    Builder::new("renamed")
        .program("inputs/text.lsh")
        .shapes("inputs/shelves.jsonld")
        .ontology("inputs/ontology.ttl")
        .context("https://example.org/context", "inputs/context.json")
        .rename("http://example.org/ShelfShape", "Rack")
        .strict(true)
        .compile()?;

    let rejected: Error = lshc::compile("inputs/missing.lsh").unwrap_err();
    let rejected: Box<dyn std::error::Error + Send + Sync> = rejected.into();
    assert!(rejected.to_string().contains("E0301"));
    Ok(())
}
