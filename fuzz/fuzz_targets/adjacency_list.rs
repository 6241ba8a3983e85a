//! Lines of a vertex and its neighbours.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(Some("adjacency-list"), body));
