//! Keeps other tools from writing to a store while it is read, which oxigraph calls undefined.
//!
//! A writer holds RocksDB's file `LOCK`, and RocksDB's readers take no notice of it. Ours share it.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One reader's share.
pub(super) struct ReadLock(PathBuf);

/// A lock of this kind belongs to the process, and ends as soon as any of its handles to the file
/// is closed. So all the readers of a store have one handle between them.
static HELD: Mutex<BTreeMap<PathBuf, Held>> = Mutex::new(BTreeMap::new());

struct Held {
    _file: Option<File>,
    readers: usize,
}

impl ReadLock {
    /// Fails with `WouldBlock` if a writer has the store open.
    pub fn take(folder: &Path) -> io::Result<Self> {
        let path = folder.canonicalize()?.join("LOCK");
        match held().entry(path.clone()) {
            Entry::Occupied(entry) => entry.into_mut().readers += 1,
            Entry::Vacant(entry) => {
                entry.insert(Held { _file: open_shared(&path)?, readers: 1 });
            }
        }
        Ok(Self(path))
    }
}

impl Drop for ReadLock {
    fn drop(&mut self) {
        let mut all = held();
        let Some(held) = all.get_mut(&self.0) else { return };
        held.readers -= 1;
        if held.readers == 0 {
            all.remove(&self.0);
        }
    }
}

fn held() -> MutexGuard<'static, BTreeMap<PathBuf, Held>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `None` for a copy of a store that lacks the file, in a folder that cannot be written to.
fn open_shared(path: &Path) -> io::Result<Option<File>> {
    // On Windows a writer opens the file for itself alone, so to have it open is to hold the lock.
    const SHARING_VIOLATION: i32 = 32;
    let created = File::options().read(true).append(true).create(true).open(path);
    let file = match created.or_else(|_| File::open(path)) {
        Ok(file) => file,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) if cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION) => {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        Err(error) => return Err(error),
    };
    // RocksDB locks with `fcntl`, which does not see the `flock` that the standard library uses.
    #[cfg(all(unix, feature = "rocksdb"))]
    match rustix::fs::fcntl_lock(&file, rustix::fs::FlockOperation::NonBlockingLockShared) {
        Err(rustix::io::Errno::ACCESS) => return Err(io::ErrorKind::WouldBlock.into()),
        outcome => outcome?,
    }
    Ok(Some(file))
}
