use std::io::{self, Write};

/// Passes UTF-8 on with `�` for each control character but tab and line feed, so that no text can
/// drive a terminal.
#[derive(Debug)]
pub struct Inert<W> {
    /// What is written here directly is not looked at.
    pub inner: W,
    /// Whether the last byte was the one with which the C1 controls start.
    is_holding: bool,
}

const C1_START: u8 = 0xC2;

impl<W> Inert<W> {
    /// Wraps a writer.
    pub fn new(inner: W) -> Self {
        Self { inner, is_holding: false }
    }
}

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut safe = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (std::mem::replace(&mut self.is_holding, byte == C1_START), byte) {
                (_, C1_START) => {}
                (_, b'\n' | b'\t') => safe.push(byte),
                (true, 0x80..0xA0) | (_, ..0x20 | 0x7F) => safe.extend("\u{fffd}".bytes()),
                (true, _) => safe.extend([C1_START, byte]),
                (false, _) => safe.push(byte),
            }
        }
        self.inner.write_all(&safe).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_replaced_however_the_bytes_are_split() {
        let mut out = Inert::new(Vec::new());
        "a\u{1b}[2J\u{9b}\r£é\n".bytes().for_each(|byte| out.write_all(&[byte]).unwrap());
        assert_eq!(String::from_utf8(out.inner).unwrap(), "a�[2J��£é\n");
    }
}
