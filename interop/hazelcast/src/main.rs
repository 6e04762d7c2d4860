//! Interop.

fn main() {}
