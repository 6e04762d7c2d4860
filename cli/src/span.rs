//! Asks a format where a value lies, and what it is stored as.

use std::fmt;
use std::ops::Range;

use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, SeqAccess, Visitor};

/// Asked for a newtype struct of this name, a format gives the value's start, the value, its end
/// and perhaps a marker.
const NAME: &str = "$polywire::Span";

/// The marker of a struct, which a format otherwise shows as a map.
pub const STRUCT: &str = "$polywire::Struct";

/// As much as the format has told, which after an error is only the start.
#[derive(Default)]
pub struct Span {
    pub range: Option<Range<usize>>,
    pub marker: Option<String>,
}

impl Span {
    pub fn read<'de, S, D>(&mut self, seed: S, deserializer: D) -> Result<S::Value, D::Error>
    where
        S: DeserializeSeed<'de>,
        D: Deserializer<'de>,
    {
        deserializer.deserialize_newtype_struct(NAME, Answer { span: self, seed })
    }

    fn read_start<'de, A: SeqAccess<'de>>(&mut self, parts: &mut A) -> Result<(), A::Error> {
        let start = parts.next_element()?.ok_or_else(no_place)?;
        self.range = Some(start..start);
        Ok(())
    }

    fn read_end<'de, A: SeqAccess<'de>>(&mut self, parts: &mut A) -> Result<(), A::Error> {
        let end: usize = parts.next_element()?.ok_or_else(no_place)?;
        if let Some(range) = &mut self.range {
            range.end = end.max(range.start);
        }
        self.marker = parts.next_element()?;
        Ok(())
    }
}

fn no_place<E: de::Error>() -> E {
    E::custom("the format gave no place for a value")
}

/// Calls `$callback!` with each visitor method for a plain value, its type, and its `Value`.
macro_rules! with_leaves {
    ($callback:ident) => {
        $callback! {
            visit_bool(bool) Bool, visit_char(char) Char, visit_f32(f32) F32, visit_f64(f64) F64,
            visit_i8(i8) I8, visit_i16(i16) I16, visit_i32(i32) I32, visit_i64(i64) I64,
            visit_u8(u8) U8, visit_u16(u16) U16, visit_u32(u32) U32, visit_u64(u64) U64,
            visit_i128(i128) I128, visit_u128(u128) U128, visit_str(&str) String,
            visit_bytes(&[u8]) Bytes
        }
    };
}
pub(crate) use with_leaves;

struct Answer<'a, S> {
    span: &'a mut Span,
    seed: S,
}

/// Names and the parts of a date come from deserializers that take no notice of what is asked.
macro_rules! pass_on {
    ($($method:ident($type:ty) $variant:ident),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<S::Value, E> {
            self.seed.deserialize(value.into_deserializer())
        }
    )*};
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Answer<'_, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value and its place")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<S::Value, A::Error> {
        self.span.read_start(&mut parts)?;
        let Some(value) = parts.next_element_seed(self.seed)? else {
            return Err(no_place());
        };
        self.span.read_end(&mut parts)?;
        Ok(value)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, value: D) -> Result<S::Value, D::Error> {
        self.seed.deserialize(value)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<S::Value, A::Error> {
        (self.seed).deserialize(de::value::MapAccessDeserializer::new(map))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<S::Value, E> {
        (self.seed).deserialize(de::value::BorrowedStrDeserializer::new(text))
    }

    fn visit_unit<E: de::Error>(self) -> Result<S::Value, E> {
        self.seed.deserialize(().into_deserializer())
    }

    with_leaves!(pass_on);
}
