//! `lshc.json`, which says what a store on disk is known to conform to.
//!
//! RocksDB lets one process at a time open a store for writing. Each time, it writes a file
//! `OPTIONS-n` with a higher number, and keeps the one before. A seal names the opening in which it
//! was written, so it is void once another tool has had the chance to write.

use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

#[derive(Serialize, Deserialize)]
pub(super) struct Seal {
    format: u32,
    /// The store's `IDENTITY`.
    store: String,
    opening: u64,
    /// Their digests.
    pub schemas: BTreeSet<String>,
}

const FILE: &str = "lshc.json";
const FORMAT: u32 = 1;

impl Seal {
    /// A seal that cannot be understood vouches for nothing.
    pub fn read(folder: &Path) -> Option<Self> {
        let seal: Self = serde_json::from_slice(&fs::read(folder.join(FILE)).ok()?).ok()?;
        (seal.format == FORMAT && identity(folder).ok()? == seal.store).then_some(seal)
    }

    pub fn vouches_for(&self, folder: &Path, digest: &str) -> bool {
        self.schemas.contains(digest)
            && openings(folder).is_ok_and(|openings| openings.last() == Some(&self.opening))
    }

    /// The seal for a store that we have just opened for writing.
    pub fn renewed(folder: &Path) -> io::Result<Self> {
        let mut openings = openings(folder)?;
        let opening = openings.pop_last().ok_or(io::Error::other("it has no OPTIONS file"))?;
        let unbroken = Self::read(folder).filter(|old| openings.last() == Some(&old.opening));
        let schemas = unbroken.map(|old| old.schemas).unwrap_or_default();
        Ok(Self { format: FORMAT, store: identity(folder)?, opening, schemas })
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let temporary = folder.join(FILE).with_added_extension("new");
        fs::write(&temporary, serde_json::to_string(self)? + "\n")?;
        fs::rename(temporary, folder.join(FILE))
    }
}

fn identity(folder: &Path) -> io::Result<String> {
    Ok(fs::read_to_string(folder.join("IDENTITY"))?.trim().into())
}

fn openings(folder: &Path) -> io::Result<BTreeSet<u64>> {
    let number =
        |file: fs::DirEntry| file.file_name().to_str()?.strip_prefix("OPTIONS-")?.parse().ok();
    folder.read_dir()?.filter_map(|file| file.map(number).transpose()).collect()
}
