//! Arrays, which have no count, and slices, which have one.

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::enc::encode_each;
use crate::enc::numbers::length;
use crate::enc::write::Writer;
use crate::width::Width;

encodable! {
    [T: Encode] [T] => |items, encoder| {
        length::<E::C>(encoder.writer(), items.len())?;
        T::__encode_slice(items, encoder)
    };
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        T::__encode_slice(self, encoder)
    }

    const __WIDTH: Width = T::__WIDTH.times(N);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __encode_whole(&self, out: &mut &mut [u8], big_endian: bool) {
        let front;
        (front, *out) = core::mem::take(out).split_at_mut(const { Self::__WIDTH.bytes() });
        T::__encode_wholes(self, front, big_endian);
    }

    #[inline]
    fn __encode_slice<E: Encoder>(arrays: &[Self], encoder: &mut E) -> Result<(), EncodeError> {
        // Shortcut: only a failure could show where one array ends, so all can be one run.
        if size_of::<T>() > 0 && never_fails(encoder.writer()) {
            return T::__encode_slice(arrays.as_flattened(), encoder);
        }
        encode_each(arrays, encoder)
    }
}

#[inline]
fn never_fails(writer: &mut impl Writer) -> bool {
    #[cfg(feature = "alloc")]
    if writer.__vec().is_some() {
        return true;
    }
    writer.__counter().is_some()
}

macro_rules! decode_array {
    ($Decode:path, $decode:ident, $Decoder:path $(, $de:lifetime)?;) => {
        impl<$($de,)? Context, T: $Decode, const N: usize> $Decode for [T; N] {
            #[inline(always)]
            fn $decode<D: $Decoder>(decoder: &mut D) -> Result<Self, DecodeError> {
                T::__decode_array(decoder)
            }

            const __WIDTH: Width = T::__WIDTH.times(N);

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __decode_whole(bytes: &mut &[u8], big_endian: bool) -> Self {
                let front;
                (front, *bytes) = bytes.split_at(const { T::__WIDTH.times(N).bytes() });
                T::__decode_wholes(front, big_endian)
            }
        }
    };
}
for_both_traits!(decode_array);
