fn main() -> Result<(), lshc::Error> {
    lshc::compile("bank.ttl")?;
    lshc::Builder::new("university").shapes("../bench/shapes.ttl").compile()
}
