//! `polywire-bincode1` under bincode's own name, for `[patch]`.

pub use polywire_bincode1::*;
