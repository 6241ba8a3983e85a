//! JSON requests, with their decimals and plans.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(Some("json"), body));
