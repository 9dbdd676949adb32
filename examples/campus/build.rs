fn main() -> Result<(), lshc::Error> {
    lshc::compile("src/campus.lsh")
}
