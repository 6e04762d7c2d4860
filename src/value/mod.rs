//! A value of no Rust type.
