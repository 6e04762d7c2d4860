#![no_main]

use polywire_fuzz::{exercise, formats::OrientDb};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<OrientDb>(input));
