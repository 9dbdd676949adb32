use super::{read, refused};
use crate::support::{Sandbox, run};
use flate2::write::GzEncoder;
use std::io::Write;

const TRIPLE: &str = "<a:s> <a:p> \"x\"";

/// The line of [`TRIPLE`], as each format's own tool compresses it.
const STREAMS: [(&str, &str); 4] = [
    ("gzip", "1f8b0800000000000003b349b42ab653b049b42ab05350aa5052d0e30200278e6e3712000000"),
    (
        "bzip2",
        "425a68393141592653596139d981000005598000105001001520004840200021a0064201a69a2729d58e0f852081f1772453850906139d9810",
    ),
    (
        "xz",
        "fd377a585a000004e6d6b4460200210116000000742fe5a30100113c613a733e203c613a703e20227822202e0a00000044de740b9972069300012a124b0854bc1fb6f37d010000000004595a",
    ),
    ("zstd", "28b52ffd04589100003c613a733e203c613a703e20227822202e0a103da0a9"),
];

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_stream_of_a_file_is_read() {
    for (name, hex) in STREAMS {
        assert_eq!(read("dump", bytes(hex)).unwrap(), TRIPLE, "{name}");
        assert_eq!(read("dump", bytes(hex).repeat(3)).unwrap(), [TRIPLE; 3].join("\n"), "{name}");
    }
    let with_skipped_frame = bytes(&format!("502a4d1802000000ffff{}", STREAMS[3].1));
    assert_eq!(read("dump", with_skipped_frame.repeat(2)).unwrap(), [TRIPLE; 2].join("\n"));
}

#[test]
fn a_stream_that_is_cut_or_damaged_is_refused() {
    for (name, hex) in STREAMS {
        let whole = bytes(hex);
        let message = format!("its {name} stream is damaged or cut short");
        for length in 1..whole.len() {
            refused("dump", [&whole, &whole[..length]].concat(), &message);
        }
        let mut damaged = whole.clone();
        damaged[whole.len() / 2] ^= 1;
        refused("dump", damaged, &message);
    }
}

#[test]
fn a_bomb_is_refused_within_a_cap_on_memory() {
    let in_gzip = [gzip(b"[{"), gzip(&[b' '; 1 << 20]).repeat(4000)].concat();
    // A frame with a raw block of `[{`, and then blocks that each repeat a space 131,072 times.
    let in_zstd = bytes(&format!("28b52ffd00581000005b7b{}", "02001020".repeat(40_000)));
    let sandbox = Sandbox::new();
    for (bomb, message) in [
        (in_gzip, "limit for gzip, of 64 MB and 200 times its size"),
        (in_zstd, "limit for zstd, of 64 MB and 1000 times its size"),
        (bytes("28b52ffd00a81000005b7b"), "its zstd window is over the limit of 256 MB"),
    ] {
        let script =
            "ulimit -v 2000000; exec \"$0\" validate --shapes campus-shapes.ttl --data bomb";
        let mut shell = sandbox.write("bomb", bomb).command("sh");
        run(shell.args(["-c", script, env!("CARGO_BIN_EXE_lshc")])).fails(2, message);
    }
}

#[test]
fn other_archives_are_named() {
    let tar = [&b"data.nt"[..], &[0; 250], b"ustar\x0000"].concat();
    refused("dump", gzip(&tar), "it is a tar archive");
    refused("dump", b"PK\x03\x04\x14\0\0\0", "it is a zip archive");
    refused("dump", b"7z\xBC\xAF\x27\x1C\0\x04", "it is a 7z archive");
    refused("dump", gzip(&bytes(STREAMS[2].1)), "compressed twice, xz within gzip");
}
