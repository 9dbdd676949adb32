//! The compressed forms in which dumps are published, each as one stream or several in a row.

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

/// What any file may expand to, however small it is.
const FREE_MEGABYTES: u64 = 64;
/// What a decoder may hold of the text that it has given.
const WINDOW_MEGABYTES: u32 = 256;

pub(super) const EXTENSIONS: [&str; 6] = ["gz", "gzip", "bz2", "xz", "zst", "zstd"];

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn detect(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // A block, or the end of an empty stream, follows the block size.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // Parallel compressors start with a frame that is to be skipped.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    pub fn decoder<'a>(self, input: impl Read + 'a) -> impl Read + 'a {
        let bytes_in = Rc::new(Cell::new(0));
        let input = BufReader::new(Counted { input, bytes: bytes_in.clone() });
        let decoder: Box<dyn Read + 'a> = match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(input)),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(input)),
            Self::Xz => {
                Box::new(XzReader::new_mem_limit(input, true, (WINDOW_MEGABYTES + 1) << 10))
            }
            Self::Zstd => Box::new(ZstdFrames::new(input)),
        };
        Limited { compression: self, decoder, bytes_in, bytes_out: 0 }
    }

    /// What each byte may expand to, beyond the free megabytes. Even a bomb in gzip stays near 1,000.
    fn growth(self) -> u64 {
        match self {
            Self::Gzip => 200,
            Self::Bzip2 | Self::Xz | Self::Zstd => 1000,
        }
    }
}

struct Counted<R> {
    input: R,
    bytes: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes.set(self.bytes.get() + count as u64);
        Ok(count)
    }
}

struct Limited<'a> {
    compression: Compression,
    decoder: Box<dyn Read + 'a>,
    bytes_in: Rc<Cell<u64>>,
    bytes_out: u64,
}

impl Read for Limited<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.compression.name();
        let count = self.decoder.read(buffer).map_err(|error| {
            let message = if error.kind() == io::ErrorKind::OutOfMemory {
                format!("its {name} window is over the limit of {WINDOW_MEGABYTES} MB")
            } else {
                format!("its {name} stream is damaged or cut short: {error}")
            };
            io::Error::new(error.kind(), message)
        })?;
        self.bytes_out += count as u64;
        let growth = self.compression.growth();
        if self.bytes_out > (FREE_MEGABYTES << 20) + growth * self.bytes_in.get() {
            return Err(io::Error::other(format!(
                "it expands past the limit for {name}, of {FREE_MEGABYTES} MB and {growth} times \
                 its size: if you trust it, decompress it first"
            )));
        }
        Ok(count)
    }
}

/// ruzstd's own reader stops after one frame, and compares no checksum.
struct ZstdFrames<R> {
    input: R,
    frame: FrameDecoder,
    is_within_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn new(input: R) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(u64::from(WINDOW_MEGABYTES) << 20);
        Self { input, frame, is_within_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Ok(()) => self.is_within_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.input.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_within_frame = false;
        let stated = self.frame.get_checksum_from_data();
        if stated.is_some() && stated != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("a checksum differs"));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_within_frame {
                if self.input.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.input, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
