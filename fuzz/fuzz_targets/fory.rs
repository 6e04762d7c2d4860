#![no_main]

use polywire_fuzz::{exercise, formats::Fory};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<Fory>(input));
