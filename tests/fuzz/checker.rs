//! Any text as a program on the campus shapes, through to its Rust.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| lshc::fuzz::compile(
    text,
    include_str!("../fixtures/campus-shapes.ttl"),
    false
));
