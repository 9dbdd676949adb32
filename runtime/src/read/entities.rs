//! The limit on XML entities, which can make a small file stand for any amount of text.

use rustc_hash::FxHashMap;
use std::io::{self, BufRead, Cursor, Read};

/// Passes XML on a tag at a time, each once its entities have been weighed.
pub(super) struct EntityGuard<R> {
    input: R,
    piece: Cursor<Vec<u8>>,
    sizes: FxHashMap<Vec<u8>, u64>,
    allowance: u64,
}

const FREE_MEGABYTES: u64 = 16;
/// What entities may add for each byte of the file, beyond that.
const GROWTH: u64 = 20;

impl<R: BufRead> EntityGuard<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            piece: Cursor::default(),
            sizes: FxHashMap::default(),
            allowance: FREE_MEGABYTES << 20,
        }
    }

    fn next_piece(&mut self) -> io::Result<()> {
        self.piece.set_position(0);
        let piece = self.piece.get_mut();
        piece.clear();
        let length = self.input.read_until(b'<', piece)? as u64;
        let references = piece.split(|&byte| byte == b'&').skip(1);
        let names = references.filter_map(|rest| rest.split(|&byte| byte == b';').next());
        let added = names
            .filter_map(|name| self.sizes.get(name))
            .fold(0, |sum: u64, size| sum.saturating_add(*size));
        self.allowance = (self.allowance + GROWTH * length).checked_sub(added).ok_or_else(|| {
            io::Error::other(format!(
                "its XML entities add more than the limit of {FREE_MEGABYTES} MB and {GROWTH} times its size"
            ))
        })?;
        if let Some(declaration) = piece.strip_prefix(b"!ENTITY") {
            let text = String::from_utf8_lossy(declaration);
            let name = text.trim_start().trim_start_matches('%').split_whitespace().next();
            self.sizes.extend(name.map(|name| (name.into(), length + added)));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for EntityGuard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            self.next_piece()?;
        }
        self.piece.read(buffer)
    }
}
