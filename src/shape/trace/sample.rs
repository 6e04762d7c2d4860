//! Made-up values, for the few places that cannot be reached without building what comes before.

use std::rc::Rc;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::probe::Stop;

/// Text and bytes are `'static` so that a type may borrow them for any lifetime.
#[derive(Clone, Debug)]
pub(super) enum Sample {
    Unit,
    Bool(bool),
    Signed(i64),
    Unsigned(u64),
    Float(f64),
    Char(char),
    Str(&'static str),
    Bytes(&'static [u8]),
    None,
    Some(Rc<Sample>),
    Newtype(Rc<Sample>),
    Seq(Rc<[Sample]>),
    Map(Rc<[(Sample, Sample)]>),
    /// The variant's name or index, and its content.
    Variant(Rc<(Sample, Sample)>),
}

impl IntoDeserializer<'_, Stop> for &Sample {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for &Sample {
    type Error = Stop;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        fn entries<'de>(
            entries: &[(Sample, Sample)],
        ) -> MapDeserializer<'de, impl Iterator<Item = (&Sample, &Sample)>, Stop> {
            MapDeserializer::new(entries.iter().map(|(key, value)| (key, value)))
        }

        match self {
            Sample::Unit => visitor.visit_unit(),
            Sample::Bool(value) => visitor.visit_bool(*value),
            Sample::Signed(value) => visitor.visit_i64(*value),
            Sample::Unsigned(value) => visitor.visit_u64(*value),
            Sample::Float(value) => visitor.visit_f64(*value),
            Sample::Char(value) => visitor.visit_char(*value),
            Sample::Str(value) => visitor.visit_borrowed_str(value),
            Sample::Bytes(value) => visitor.visit_borrowed_bytes(value),
            Sample::None => visitor.visit_none(),
            Sample::Some(inner) => visitor.visit_some(&**inner),
            Sample::Newtype(inner) => visitor.visit_newtype_struct(&**inner),
            Sample::Seq(items) => visitor.visit_seq(SeqDeserializer::new(items.iter())),
            Sample::Map(pairs) => visitor.visit_map(entries(pairs)),
            Sample::Variant(pair) => visitor.visit_enum(MapAccessDeserializer::new(entries(
                std::slice::from_ref(pair),
            ))),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
