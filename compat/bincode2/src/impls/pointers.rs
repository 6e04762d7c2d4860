//! Boxes, shared pointers and `Cow`.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::rc::Rc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::stack::apart_if_over;
use crate::{de, enc};

/// Larger content is read in a frame of its own, so that an enum's other variants do not pay.
const SMALL_CONTENT: usize = 32;

/// A type can hold itself through a pointer, so these check the stack.
macro_rules! pointer {
    ($Pointer:ident) => {
        encodable! {
            [T: Encode + ?Sized] $Pointer<T> => |pointer, encoder| match enc::check_stack(encoder) {
                Ok(()) => T::encode(pointer, encoder),
                too_deep => too_deep,
            };
        }
        decodable! {
            [T] $Pointer<T> => |decoder, read| match de::check_stack(decoder, size_of::<T>()) {
                Ok(()) => apart_if_over::<T, SMALL_CONTENT, _>(|| read(decoder).map(Self::new)),
                Err(too_deep) => Err(too_deep),
            };
            [T] $Pointer<[T]> => |decoder, read| read::<Vec<T>, D>(decoder).map(Self::from);
            [] $Pointer<str> => |decoder| de::text::string(decoder).map(Self::from);
        }
    };
}
pointer!(Box);
pointer!(Rc);
#[cfg(target_has_atomic = "ptr")]
pointer!(Arc);

impl<T: ToOwned + ?Sized> Encode for Cow<'_, T>
where
    for<'a> &'a T: Encode,
{
    #[inline]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        <&T>::encode(&&**self, encoder)
    }
}

impl<Context, T: ToOwned<Owned: Decode<Context>> + ?Sized> Decode<Context> for Cow<'_, T> {
    #[inline]
    fn decode<D: Decoder<Context = Context>>(decoder: &mut D) -> Result<Self, DecodeError> {
        T::Owned::decode(decoder).map(Cow::Owned)
    }
}

impl<'de, Context, T: ToOwned + ?Sized> BorrowDecode<'de, Context> for Cow<'de, T>
where
    &'de T: BorrowDecode<'de, Context>,
{
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        <&T>::borrow_decode(decoder).map(Cow::Borrowed)
    }
}
