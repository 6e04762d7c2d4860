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

/// Whether `ours` is the error for a `usize` that does not fit in 32 bits. bincode drops the high
/// bits of some of those and reads on, and we differ from it on purpose.
pub fn is_cut_short_by_bincode(ours: &str) -> bool {
    usize::BITS < 64 && ours.contains("OutsideUsizeRange")
}

/// Asserts that both crates gave the same lines, apart from the modules in the names of types.
pub fn assert_twins(ours: &[String], real: &[String]) {
    if ours.iter().any(|line| is_cut_short_by_bincode(line)) {
        return;
    }
    for (ours, real) in ours.iter().zip(real) {
        assert_eq!(ours.replace("::ours::", "::real::"), *real);
    }
    assert_eq!(ours.len(), real.len());
}
