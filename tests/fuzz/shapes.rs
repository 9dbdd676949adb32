//! Any text as a shapes graph, through to its SDK.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| lshc::fuzz::compile(
    "import shapes \"shapes.ttl\"",
    text,
    true
));
