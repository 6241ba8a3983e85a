//! Encodings and the recognition of formats, and behind them tables of vertices and lists of edges.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(None, body));
