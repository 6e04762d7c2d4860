#![no_main]

use polywire_fuzz::{exercise, formats::SerialisePp};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<SerialisePp>(input));
