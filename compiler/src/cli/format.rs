//! `lshc fmt`.

use super::Console;
use crate::driver::{Failure, Outcome, Session, rewrite};
use crate::syntax::format;
use clap::Args;
use lshc_runtime::internal::{Source, Status, fail, print, print_error};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(super) struct Format {
    /// Programs, or folders to search for them; `-` formats standard input
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and fail if anything would change
    #[arg(long)]
    check: bool,
}

impl Format {
    pub fn run(self, console: &mut Console) -> Outcome<Status> {
        let mut files = Vec::new();
        let mut status = Status::Success;
        self.paths.iter().try_for_each(|path| find_programs(path, &mut files))?;
        for source in files.into_iter().map(Source::from) {
            let text = match Session::read_program(&source) {
                Ok(text) => text,
                Err(error) => {
                    status = fail(&error);
                    continue;
                }
            };
            let formatted = console.read(|session| {
                session.parse(source.to_string(), &text);
                Ok(format(&text).filter(|_| session.diagnostics.is_empty()))
            })?;
            let outcome = match (formatted, &source) {
                (None, _) => Status::Rejected,
                (Some(new), _) if self.check && new != text => {
                    print_error(Status::Rejected, format!("{source} is not formatted"))
                }
                (Some(new), Source::StandardInput) if !self.check => {
                    print(|out| out.write_all(new.as_bytes()))
                }
                (Some(new), Source::File(file)) if new != text => {
                    rewrite(file, &new).map(|()| Status::Success)?
                }
                (Some(_), _) => Status::Success,
            };
            status = if outcome == Status::Success { status } else { outcome };
        }
        Ok(status)
    }
}

/// Passes over links, hidden folders and cargo's `target`.
fn find_programs(path: &Path, found: &mut Vec<PathBuf>) -> Outcome<()> {
    if !path.is_dir() {
        found.push(path.into());
        return Ok(());
    }
    let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries: Vec<_> =
        entries.map_err(Failure::io("read", path))?.iter().map(|it| it.path()).collect();
    entries.sort();
    for entry in entries.iter().filter(|entry| !entry.is_symlink()) {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_wanted = if entry.is_dir() {
            !name.starts_with('.') && name != "target"
        } else {
            name.ends_with(".lsh")
        };
        if is_wanted {
            find_programs(entry, found)?;
        }
    }
    Ok(())
}
