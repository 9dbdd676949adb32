//! In this folder: `cargo run --example report`.

fn main() -> lshc_runtime::Result<()> {
    let graph = campus::campus::load("data.ttl")?;
    println!("{}\n\n{}", campus::report(&graph)?.join("\n"), campus::enrolment()?);
    Ok(())
}
