use std::cell::RefCell;
use std::io::{self, Read};

const KEPT_BYTES: usize = 64 * 1024;

/// The last bytes that a parser was given, in which to look at the place of its error.
#[derive(Default)]
pub(super) struct Recent {
    bytes: Vec<u8>,
    /// How many came before them.
    dropped: u64,
}

impl Recent {
    /// The bytes, and where an offset in the whole input falls among them.
    pub fn around(&self, offset: u64) -> Option<(&[u8], usize)> {
        Some((&self.bytes, offset.checked_sub(self.dropped)?.try_into().ok()?))
    }
}

pub(super) struct Recorded<'a, R> {
    pub input: R,
    pub recent: &'a RefCell<Recent>,
}

impl<R: Read> Read for Recorded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let mut recent = self.recent.borrow_mut();
        if recent.bytes.len() > 4 * KEPT_BYTES {
            let excess = recent.bytes.len() - KEPT_BYTES;
            recent.bytes.drain(..excess);
            recent.dropped += excess as u64;
        }
        recent.bytes.extend(&buffer[..count]);
        Ok(count)
    }
}
