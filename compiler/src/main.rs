//! The `lshc` command.

fn main() -> std::process::ExitCode {
    lshc::main()
}
