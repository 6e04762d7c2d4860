#![cfg_attr(fuzzing, no_main)]

polywire_fuzz::compare_builds!("../formats/bincode.rs");
