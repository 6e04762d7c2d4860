#![no_main]

use polywire_fuzz::{exercise, formats::Fury};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<Fury>(input));
