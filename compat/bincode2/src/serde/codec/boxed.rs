//! The error that travels through a message's visitors, and its way back to bincode's own.

use alloc::boxed::Box;
use core::fmt::{self, Debug, Display};

use serde::de::{self, Deserializer, Expected, Unexpected, Visitor};

use crate::error::DecodeError;

/// A [`DecodeError`] in one word. Each level of nesting keeps several results on the stack, and
/// with the error's four words they would be the larger part of its frame.
pub struct Boxed(Box<DecodeError>);

impl Boxed {
    #[cold]
    pub fn into_inner(self) -> DecodeError {
        *self.0
    }
}

impl From<DecodeError> for Boxed {
    #[cold]
    #[inline(never)]
    fn from(error: DecodeError) -> Self {
        Self(Box::new(error))
    }
}

impl de::Error for Boxed {
    #[cold]
    #[inline(never)]
    fn custom<T: Display>(message: T) -> Self {
        DecodeError::custom(message).into()
    }

    // In line, the arguments of serde's text would lie in each frame of a recursive enum.
    #[cold]
    #[inline(never)]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        DecodeError::invalid_value(found, expected).into()
    }
}

impl Debug for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.0, f)
    }
}

impl Display for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, f)
    }
}

impl core::error::Error for Boxed {}

/// The deserializer of a message's root, which fails with bincode's own error.
pub struct Unboxing<D>(pub D);

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, DecodeError> {
            self.0.$method($($argument,)* visitor).map_err(Boxed::into_inner)
        }
    )*};
}

impl<'de, D: Deserializer<'de, Error = Boxed>> Deserializer<'de> for Unboxing<D> {
    type Error = DecodeError;

    forward! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
