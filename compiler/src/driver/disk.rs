//! The files of this computer.

use crate::load::FileSystem;
use lshc_runtime::Result;
use lshc_runtime::internal::Source;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Disk {
    /// Texts that stand in for files, by [`identity`]: what an editor has not saved yet.
    pub unsaved: FxHashMap<PathBuf, String>,
}

impl FileSystem for Disk {
    fn text(&self, path: &Path, megabytes: u64) -> Result<String> {
        match self.unsaved.get(&identity(path)) {
            Some(text) => Ok(text.clone()),
            None => Source::File(path.into()).text(megabytes),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }

    fn is_special(&self, path: &Path) -> bool {
        path.exists() && !path.is_file()
    }
}

/// One path for all the ways to name a file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
