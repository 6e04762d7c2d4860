//! `polywire-bincode2` under bincode's own name, for `[patch]`.

#![no_std]

// As in bincode, the module `serde` comes only with its feature. Otherwise `use bincode::*` would
// bring a name that clashes with the serde crate, so the other names are listed.
#[cfg(feature = "alloc")]
pub use polywire_bincode2::encode_to_vec;
#[cfg(feature = "serde")]
pub use polywire_bincode2::serde;
pub use polywire_bincode2::{
    BorrowDecode, Decode, Encode, borrow_decode_from_slice, borrow_decode_from_slice_with_context,
    config, de, decode_from_reader, decode_from_slice, decode_from_slice_with_context, enc,
    encode_into_slice, encode_into_writer, error, impl_borrow_decode,
    impl_borrow_decode_with_context,
};
#[cfg(feature = "std")]
pub use polywire_bincode2::{
    decode_from_std_read, decode_from_std_read_with_context, encode_into_std_write,
};
