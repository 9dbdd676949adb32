//! Any text, through the parser and the formatter.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| lshc::fuzz::lower(text));
