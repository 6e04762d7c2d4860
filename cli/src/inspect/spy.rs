//! Stands between a format and whatever reads from it, and notes all that passes in an outline.

use std::fmt;

use polywire::value::Value;
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::members::{Holder, Names, Outcome};
use super::outline::{Content, Spot, Step};
use crate::span::{Span, with_leaves};

/// A seed that asks where its value is before it reads it.
pub struct Located<'a, S>(pub S, pub Spot<'a>);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Located<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        let Self(seed, spot) = self;
        let mut span = Span::default();
        let result = span.read(Spy::new(seed, Holder::new(spot)), deserializer);
        spot.close(span, result.is_ok());
        result
    }
}

/// Wraps each of serde's seeds, deserializers, visitors and accesses as the same kind of thing.
struct Spy<'a, T> {
    inner: T,
    holder: Holder<'a>,
}

impl<'a, T> Spy<'a, T> {
    fn new(inner: T, holder: Holder<'a>) -> Self {
        Self { inner, holder }
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Spy<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(Spy::new(deserializer, self.holder))
    }
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*) $(naming $names:ident)?,)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.inner.$method($($argument,)* Spy::new(visitor, Holder { $(names: Some($names),)? ..self.holder }))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Spy<'_, D> {
    type Error = D::Error;

    forward! {
        deserialize_any(), deserialize_ignored_any(), deserialize_identifier(), deserialize_bool(),
        deserialize_i8(), deserialize_i16(), deserialize_i32(), deserialize_i64(),
        deserialize_u8(), deserialize_u16(), deserialize_u32(), deserialize_u64(),
        deserialize_i128(), deserialize_u128(), deserialize_f32(), deserialize_f64(),
        deserialize_char(), deserialize_str(), deserialize_bytes(), deserialize_option(),
        deserialize_unit(), deserialize_seq(), deserialize_map(), deserialize_tuple(len: usize),
        deserialize_unit_struct(name: &'static str),
        deserialize_tuple_struct(name: &'static str, len: usize),
        deserialize_struct(name: &'static str, fields: Names) naming fields,
        deserialize_enum(name: &'static str, variants: Names) naming variants,
    }

    // Only what is lent shows where it lies.
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.holder.spot.part().marker = Some(name.into());
        (self.inner).deserialize_newtype_struct(name, Spy::new(visitor, self.holder))
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }
}

macro_rules! note {
    ($($method:ident($type:ty) $variant:ident),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<V::Value, E> {
            self.holder.spot.holds(Content::Leaf(Value::$variant(value.into())));
            self.inner.$method(value)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Spy<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    with_leaves!(note);

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<V::Value, E> {
        self.holder.spot.lends(text.as_bytes());
        self.visit_str(text)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<V::Value, E> {
        self.holder.spot.lends(bytes);
        self.visit_bytes(bytes)
    }

    fn visit_unit<E: de::Error>(self) -> Result<V::Value, E> {
        self.holder.spot.holds(Content::Leaf(Value::Unit));
        self.inner.visit_unit()
    }

    fn visit_none<E: de::Error>(self) -> Result<V::Value, E> {
        self.holder.spot.holds(Content::Leaf(Value::Unit));
        self.inner.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        self.holder.spot.holds(Content::Some);
        Located(Present(self.inner), self.holder.spot.child(Step::Same)).deserialize(content)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        self.inner
            .visit_newtype_struct(Spy::new(content, Holder::new(self.holder.spot)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<V::Value, A::Error> {
        self.holder.begin_elements();
        self.inner.visit_seq(Spy::new(seq, self.holder))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.holder.begin_entries();
        self.inner.visit_map(Entries {
            map,
            holder: self.holder,
            step: Step::Same,
        })
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.inner.visit_enum(Spy::new(access, self.holder))
    }
}

/// The seed of an option's content.
struct Present<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Present<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(content)
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Spy<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        let element = self.holder.open_element();
        let read = self.inner.next_element_seed(Located(seed, element));
        self.holder.close_element(element, Outcome::of(&read));
        read
    }
}

struct Entries<'a, A> {
    map: A,
    holder: Holder<'a>,
    /// The way to the value of the last key.
    step: Step,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Entries<'_, A> {
    type Error = A::Error;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        let key = self.holder.open_key();
        let read = self.map.next_key_seed(Located(seed, key));
        self.step = self.holder.close_key(key, Outcome::of(&read));
        read
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        let value = (self.holder.spot).child(std::mem::replace(&mut self.step, Step::Same));
        self.map.next_value_seed(Located(seed, value))
    }
}

impl<'a, 'de, A: EnumAccess<'de>> EnumAccess<'de> for Spy<'a, A> {
    type Error = A::Error;
    type Variant = Spy<'a, A::Variant>;

    fn variant_seed<S>(self, seed: S) -> Result<(S::Value, Self::Variant), A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        let tag = self.holder.spot.child(Step::Same);
        let read = self.inner.variant_seed(Spy::new(seed, Holder::new(tag)));
        let name = self.holder.close_tag(tag);
        let (value, variant) = read?;
        Ok((
            value,
            Spy::new(variant, Holder::new(self.holder.open_variant(name))),
        ))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Spy<'_, A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.holder.spot.discard();
        self.inner.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.inner
            .newtype_variant_seed(Located(seed, self.holder.spot))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, A::Error> {
        self.inner
            .tuple_variant(len, Spy::new(visitor, self.holder))
    }

    fn struct_variant<V>(self, fields: Names, visitor: V) -> Result<V::Value, A::Error>
    where
        V: Visitor<'de>,
    {
        (self.inner).struct_variant(
            fields,
            Spy::new(
                visitor,
                Holder {
                    names: Some(fields),
                    ..self.holder
                },
            ),
        )
    }
}
