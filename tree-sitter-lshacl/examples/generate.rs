//! Writes `src/` from `grammar.js`, with no need for Node or the tree-sitter command.

use std::path::Path;
use tree_sitter_generate::{GenerateError, OptLevel, generate_parser_in_directory};

#[cfg_attr(test, allow(dead_code, reason = "the freshness test calls only `generate`"))]
fn main() -> Result<(), Box<GenerateError>> {
    generate(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
}

/// Writes the parser and its descriptions into `folder`.
pub fn generate(folder: &Path) -> Result<(), Box<GenerateError>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    Ok(generate_parser_in_directory(
        root,
        Some(folder),
        Some(root.join("grammar.js")),
        tree_sitter::LANGUAGE_VERSION,
        None,
        Some("native"),
        true,
        OptLevel::default(),
        &mut Vec::new(),
    )?)
}
