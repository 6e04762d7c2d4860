#![no_main]

use polywire_fuzz::{exercise, formats::Mysql};

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::<Mysql>(input));
