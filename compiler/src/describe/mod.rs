//! `lshc describe`: the shapes as a program meets them.

mod catalog;
mod page;
mod properties;
mod text;

use crate::check::Guide;
use crate::diagnostic::Sources;
use crate::glossary::Glossary;
use crate::stages::Prepared;
use lshc_runtime::internal::{Prefixes, escape_controls};

struct Describer<'a> {
    guide: Guide,
    glossary: &'a Glossary,
    sources: &'a Sources,
    /// The prefixes that the program can use already.
    declared: Prefixes,
}

/// The page of a shape or a class, or without a name a list of them all. No control character of
/// the shapes is in it.
pub fn describe(
    Prepared { units, declared, glossary }: Prepared,
    has_program: bool,
    name: Option<&str>,
    sources: &Sources,
) -> Result<String, String> {
    // A default prefix would change what the bare names of a program mean.
    let mut of_shapes = Prefixes::default();
    let all = declared.shapes.schema.prefixes.iter();
    of_shapes.extend(all.filter(|(prefix, _)| !(has_program && prefix.is_empty())));
    let mut describer = Describer {
        declared: declared.root_prefixes(),
        guide: Guide::new(declared, &units, &of_shapes),
        glossary: &glossary,
        sources,
    };
    let lines = match name {
        Some(name) => describer.page(&describer.find(name)?),
        None => describer.listing(),
    };
    Ok(lines.iter().map(|line| escape_controls(line.trim_end()) + "\n").collect())
}
