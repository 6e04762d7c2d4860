#![no_main]

use polywire_fuzz::{exercise, formats::Bincode};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<Bincode>(input));
