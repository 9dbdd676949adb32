use std::cell::Cell;
use std::io::{self, BufRead, Read};

/// Gives a parser no more than a line at a time, and so knows which line the parser has reached.
pub(super) struct LineByLine<'a, R> {
    input: R,
    next_line: usize,
    current_line: &'a Cell<Option<usize>>,
}

impl<'a, R> LineByLine<'a, R> {
    pub fn new(input: R, current_line: &'a Cell<Option<usize>>) -> Self {
        Self { input, next_line: 1, current_line }
    }
}

impl<R: BufRead> Read for LineByLine<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let available = self.input.fill_buf()?;
        let available = &available[..available.len().min(buffer.len())];
        let line_end = available.iter().position(|&byte| byte == b'\n');
        let length = line_end.map_or(available.len(), |end| end + 1);
        buffer[..length].copy_from_slice(&available[..length]);
        if length > 0 {
            self.current_line.set(Some(self.next_line));
        }
        self.next_line += usize::from(line_end.is_some());
        self.input.consume(length);
        Ok(length)
    }
}
