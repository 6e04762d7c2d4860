#![no_main]

use polywire_fuzz::{exercise, formats::Hazelcast};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<Hazelcast>(input));
