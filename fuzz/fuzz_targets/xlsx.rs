//! Workbooks of all three kinds.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(Some("xlsx"), body));
