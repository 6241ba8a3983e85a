//! GraphML.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(Some("graphml"), body));
