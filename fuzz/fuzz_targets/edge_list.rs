//! Lists of edges: plain, under a header, as PACE and as networkx write them.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| chromasched::fuzzing::read(Some("edge-list"), body));
