//! `lshc diff`.

use super::{Console, print_verdict};
use crate::diff::{Breakage, Change, Place, diff};
use crate::driver::{Outcome, ShapeFiles};
use clap::{Args, ValueEnum};
use lshc_runtime::internal::{Prefixes, Status};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Diff {
    /// The shapes that programs and data were made for
    old: PathBuf,
    /// The shapes that are to replace them
    new: PathBuf,
    /// An OWL ontology that goes with both; may be repeated
    #[arg(long, value_name = "FILE")]
    ontology: Vec<PathBuf>,
    /// Succeed even if the change can break these
    #[arg(long, value_enum, value_name = "WHAT")]
    allow: Vec<Victim>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Victim {
    Programs,
    Data,
}

impl Diff {
    pub fn run(self, console: &mut Console) -> Outcome<Status> {
        // Relative IRIs must mean the same in both files.
        let base = lshc_runtime::internal::file_iri(&self.new).ok();
        let files = |file| ShapeFiles {
            shapes: vec![file],
            ontologies: self.ontology.clone(),
            base: base.clone(),
        };
        let old = console.read(|it| it.shapes(&files(self.old)))?.schema;
        let new = console.read(|it| it.shapes(&files(self.new)))?.schema;
        let changes = diff(&old, &new);
        let is_acceptable = |change: &Change| {
            (change.breaks_programs.is_none() || self.allow.contains(&Victim::Programs))
                && (change.breaks_data.is_none() || self.allow.contains(&Victim::Data))
        };
        let mut prefixes = new.prefixes;
        prefixes.extend(old.prefixes.iter());
        Ok(print_verdict(changes.values().all(is_acceptable), |out| {
            if changes.is_empty() {
                writeln!(out, "The shapes require the same.")?;
            }
            changes.iter().try_for_each(|(place, change)| describe(place, change, &prefixes, out))
        }))
    }
}

fn describe(
    Place(shape, path): &Place,
    change: &Change,
    prefixes: &Prefixes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let verdict = match (&change.breaks_programs, &change.breaks_data) {
        (Some(_), Some(_)) => "can break both programs and data",
        (Some(_), None) => "can break programs",
        (None, Some(_)) => "can break data",
        (None, None) => "breaks neither",
    };
    let shape = if shape.starts_with('[') { shape.clone() } else { prefixes.iri(shape) };
    writeln!(
        out,
        "{shape}{}: {verdict}",
        path.as_ref().map(|path| format!(" {path}")).unwrap_or_default()
    )?;
    let sides = [
        (&change.breaks_programs, "programs may rely on", "new"),
        (&change.breaks_data, "data now needs", "old"),
    ];
    for (breakage, need, version) in sides {
        match breakage {
            None => {}
            Some(Breakage::Removed) => writeln!(out, "  the shape is gone")?,
            Some(Breakage::NoLongerList) => {
                writeln!(out, "  a projection gave a list, and now gives one value or an option")?
            }
            Some(Breakage::Possible(constraint)) => {
                writeln!(
                    out,
                    "  {need} `{constraint}`, which is neither proven nor refuted under the {version} shapes"
                )?;
            }
            Some(Breakage::Shown(constraint, graph)) => {
                let focus = prefixes.term(&graph.focus);
                let lines = graph.lines(prefixes);
                let graph = if lines.is_empty() { "the empty graph" } else { "this graph" };
                writeln!(
                    out,
                    "  {need} `{constraint}`; {graph} conforms to the {version} shapes, and {focus} lacks it"
                )?;
                lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
            }
        }
    }
    Ok(())
}
