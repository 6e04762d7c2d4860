//! The same types and calls, on the real crate and on ours. The fuzz target uses them too.

#![allow(dead_code, clippy::duplicate_mod)]

#[path = "."]
pub mod real {
    use ::bincode as library;
    pub mod calls;
    pub mod types;
}

#[path = "."]
pub mod ours {
    use polywire_bincode2 as library;
    pub mod calls;
    pub mod types;
}

/// Asserts that both crates gave the same lines, apart from the modules in the names of types.
pub fn assert_twins(ours: &[String], real: &[String]) {
    for (ours, real) in ours.iter().zip(real) {
        assert_eq!(ours.replace("::ours::", "::real::"), *real);
    }
    assert_eq!(ours.len(), real.len());
}
