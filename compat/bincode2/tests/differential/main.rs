//! Everything observable is as in the real bincode 2.0.1, except where that crashes.

#![cfg(all(feature = "std", feature = "derive"))]

/// Evaluates `$body` with `bincode` as the real crate and as ours, and compares the `Debug` forms.
macro_rules! same {
    ($body:expr) => {{
        let theirs = {
            use ::bincode;
            format!("{:?}", $body)
        };
        let ours = {
            use polywire_bincode2 as bincode;
            format!("{:?}", $body)
        };
        if !crate::twins::is_cut_short_by_bincode(&ours) {
            assert_eq!(ours, theirs);
        }
    }};
}

#[path = "../../../../tests/support/deep_list.rs"]
mod deep_list;
#[path = "../../../../tests/support/everything.rs"]
mod everything;
#[path = "../../../../tests/support/nesting.rs"]
mod nesting;

mod derives;
mod hardening;
mod native;
mod serde_module;
mod twins;
