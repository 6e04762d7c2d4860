//! A serde deserializer that reads from a `Decoder`.

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use crate::de::members::Members;
use crate::de::{BorrowDecode, BorrowDecoder, Decode, Decoder, check_stack, numbers};
use crate::error::DecodeError;
use crate::error::serde::DecodeError as Unreadable;

type Read<T> = Result<T, DecodeError>;

/// A decoder, and the way in which it gives strings and bytes to a visitor that need not own them.
pub struct FromDecoder<'a, D, W>(pub &'a mut D, pub W);

pub trait Way<'de, D>: Copy {
    /// The error for an owned string or buffer, where there is no allocator.
    #[cfg(not(any(feature = "alloc", panic = "unwind")))]
    const CANNOT_OWN: Unreadable;

    fn visit_str<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value>;

    fn visit_bytes<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value>;
}

/// Lends from the input.
#[derive(Clone, Copy)]
pub struct Lending;

impl<'de, D: BorrowDecoder<'de>> Way<'de, D> for Lending {
    #[cfg(not(any(feature = "alloc", panic = "unwind")))]
    const CANNOT_OWN: Unreadable = Unreadable::CannotBorrowOwnedData;

    fn visit_str<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value> {
        visitor.visit_borrowed_str(BorrowDecode::borrow_decode(decoder)?)
    }

    fn visit_bytes<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value> {
        visitor.visit_borrowed_bytes(BorrowDecode::borrow_decode(decoder)?)
    }
}

/// Copies from the input.
#[derive(Clone, Copy)]
pub struct Copying;

#[cfg(any(feature = "alloc", panic = "unwind"))]
impl<'de, D: Decoder> Way<'de, D> for Copying {
    fn visit_str<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value> {
        let text = crate::de::text::string(decoder)?;
        #[cfg(feature = "alloc")]
        return visitor.visit_string(text);
        #[cfg(not(feature = "alloc"))]
        visitor.visit_str(&text)
    }

    fn visit_bytes<V: Visitor<'de>>(decoder: &mut D, visitor: V) -> Read<V::Value> {
        let bytes = crate::de::runs::fixed_vec(decoder)?;
        #[cfg(feature = "alloc")]
        return visitor.visit_byte_buf(bytes);
        #[cfg(not(feature = "alloc"))]
        visitor.visit_bytes(&bytes)
    }
}

#[cfg(not(any(feature = "alloc", panic = "unwind")))]
impl<'de, D: Decoder> Way<'de, D> for Copying {
    const CANNOT_OWN: Unreadable = Unreadable::CannotAllocate;

    fn visit_str<V: Visitor<'de>>(_: &mut D, _: V) -> Read<V::Value> {
        Err(Unreadable::CannotBorrowOwnedData.into())
    }

    fn visit_bytes<V: Visitor<'de>>(_: &mut D, _: V) -> Read<V::Value> {
        Err(Unreadable::CannotBorrowOwnedData.into())
    }
}

macro_rules! deserialize_scalars {
    ($($method:ident => $visit:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(Decode::decode(self.0)?)
        }
    )*};
}

macro_rules! deserialize_owned {
    ($($method:ident => $visit:ident)*) => {$(
        #[cfg(any(feature = "alloc", panic = "unwind"))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            Copying::$visit(self.0, visitor)
        }

        #[cfg(not(any(feature = "alloc", panic = "unwind")))]
        fn $method<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
            Err(W::CANNOT_OWN.into())
        }
    )*};
}

impl<'de, D: Decoder, W: Way<'de, D>> de::Deserializer<'de> for FromDecoder<'_, D, W> {
    type Error = DecodeError;

    deserialize_scalars! {
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16 deserialize_u32 => visit_u32
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16 deserialize_i32 => visit_i32
        deserialize_u64 => visit_u64 deserialize_u128 => visit_u128
        deserialize_i64 => visit_i64 deserialize_i128 => visit_i128
        deserialize_f32 => visit_f32 deserialize_f64 => visit_f64
        deserialize_bool => visit_bool deserialize_char => visit_char
    }

    deserialize_owned!(deserialize_string => visit_str deserialize_byte_buf => visit_bytes);

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        W::visit_str(self.0, visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        W::visit_bytes(self.0, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match is_some(self.0, size_of::<V::Value>()) {
            Ok(true) => visitor.visit_some(self),
            Ok(false) => visitor.visit_none(),
            Err(error) => Err(error),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        Counted::open(self).and_then(|elements| visitor.visit_seq(elements))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        Counted::open(self).and_then(|entries| visitor.visit_map(entries))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, left: usize, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Fields { from: self, left })
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        left: usize,
        visitor: V,
    ) -> Read<V::Value> {
        visitor.visit_seq(Fields { from: self, left })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &[&str],
        visitor: V,
    ) -> Read<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        visitor.visit_enum(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(Unreadable::AnyNotSupported.into())
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(Unreadable::IdentifierNotSupported.into())
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(Unreadable::IgnoredAnyNotSupported.into())
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Reads the tag of an `Option` of `size` bytes, through which a type may hold itself.
#[inline]
fn is_some(decoder: &mut impl Decoder, size: usize) -> Read<bool> {
    check_stack(decoder, size)?;
    numbers::is_some(decoder, "Option<T>")
}

impl<'de, D: Decoder, W: Way<'de, D>> de::EnumAccess<'de> for FromDecoder<'_, D, W> {
    type Error = DecodeError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<(S::Value, Self)> {
        check_stack(self.0, 0)?;
        let index = u32::decode(self.0)?.into_deserializer();
        seed.deserialize(index).map(|variant| (variant, self))
    }
}

impl<'de, D: Decoder, W: Way<'de, D>> de::VariantAccess<'de> for FromDecoder<'_, D, W> {
    type Error = DecodeError;

    fn unit_variant(self) -> Read<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, left: usize, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Fields { from: self, left })
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &[&str], visitor: V) -> Read<V::Value> {
        self.tuple_variant(fields.len(), visitor)
    }
}

/// The members of a struct or tuple, whose count comes from the type.
struct Fields<'a, D, W> {
    from: FromDecoder<'a, D, W>,
    left: usize,
}

impl<'de, D: Decoder, W: Way<'de, D>> de::SeqAccess<'de> for Fields<'_, D, W> {
    type Error = DecodeError;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        self.left -= 1;
        (seed.deserialize(FromDecoder(&mut *self.from.0, self.from.1))).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

/// The members of a sequence or map, whose count comes from the input.
struct Counted<'a, D, W> {
    from: FromDecoder<'a, D, W>,
    members: Members,
    /// Whether a slice is too short for the count, unless the members take no bytes.
    is_doubtful: bool,
}

impl<'a, D: Decoder, W> Counted<'a, D, W> {
    fn open(from: FromDecoder<'a, D, W>) -> Read<Self> {
        let count = usize::decode(from.0)?;
        let (members, _) = Members::open(from.0, count, 0)?;
        let is_doubtful = from.0.__unread().is_some_and(|unread| unread < count);
        Ok(Self {
            from,
            members,
            is_doubtful,
        })
    }
}

impl<'de, D: Decoder, W: Way<'de, D>> de::SeqAccess<'de> for Counted<'_, D, W> {
    type Error = DecodeError;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        match self.members.next(self.from.0, size_of::<S::Value>()) {
            Ok(true) => (seed.deserialize(FromDecoder(&mut *self.from.0, self.from.1))).map(Some),
            Ok(false) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        (!self.is_doubtful).then_some(self.members.left())
    }
}

impl<'de, D: Decoder, W: Way<'de, D>> de::MapAccess<'de> for Counted<'_, D, W> {
    type Error = DecodeError;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        seed.deserialize(FromDecoder(&mut *self.from.0, self.from.1))
    }

    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}
