#![no_main]

use polywire_fuzz::{exercise, formats::HazelcastDraft};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<HazelcastDraft>(input));
