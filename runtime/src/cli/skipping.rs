//! The options that skip what does not conform, and the word of what was skipped.

use super::print_message;
use crate::{Error, ErrorKind, Result, Skipped};
use clap::Args;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Starts a list of skipped triples, and so marks a file that may be replaced.
const HEADING: &str = "# The triples that lshc skipped.\n";

#[derive(Args, Debug)]
pub(super) struct SkipOptions {
    /// Leave out wrong values and nodes until the rest of the files conforms
    #[arg(long, conflicts_with = "assume_valid")]
    pub skip_invalid: bool,
    /// Write every triple that is skipped, with the reason, as N-Triples
    #[arg(long, value_name = "FILE", requires = "skip_invalid")]
    write_skipped: Option<PathBuf>,
}

impl SkipOptions {
    /// Writes the whole list, if that is asked for.
    pub fn write(&self, skipped: &Skipped) -> Result<()> {
        let Some(file) = &self.write_skipped else { return Ok(()) };
        let unwritable = |error| Error::input(format!("cannot write {}", file.display()), error);
        if !may_replace(file).map_err(unwritable)? {
            let message = format!(
                "{} is not a list of skipped triples, so it is not replaced: name another file",
                file.display()
            );
            return Err(Error::new(ErrorKind::Input, message));
        }
        let mut out = BufWriter::new(File::create(file).map_err(unwritable)?);
        out.write_all(HEADING.as_bytes()).and_then(|()| skipped.write(out)).map_err(unwritable)
    }

    /// `spelling` gives an option as it is written for this program.
    pub fn announce(&self, skipped: &Skipped, spelling: &dyn Fn(&str) -> String) {
        if skipped.is_empty() {
            return;
        }
        print_message("warning", skipped);
        if self.write_skipped.is_none() && skipped.triples().count() > skipped.omissions().len() {
            print_message("note", format!("`{} FILE` lists them all", spelling("write-skipped")));
        }
    }
}

fn may_replace(file: &Path) -> io::Result<bool> {
    if !file.is_file() {
        return Ok(true);
    }
    let mut start = Vec::new();
    File::open(file)?.take(HEADING.len() as u64).read_to_end(&mut start)?;
    Ok(start.is_empty() || start == HEADING.as_bytes())
}
