//! Reads enums and unions.

use std::borrow::Cow;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, U32Deserializer};
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IntoDeserializer, MapAccess, VariantAccess,
    Visitor,
};

use super::maps::value_before_key;
use super::scalars::unexpected;
use super::structs::by_name;
use super::{ReadDialect, Reader, Slot, Source, Value, Which};
use crate::error::{Error, Result};
use crate::xlang::body::read_u32;
use crate::xlang::kind::Kind;
use crate::xlang::number::mismatch;
use crate::xlang::plan::{Def, Variant};
use crate::xlang::ty::ANY;

/// The variant that the message gives.
pub struct Chosen<'a> {
    id: u32,
    def: Option<&'a Def>,
    known: Option<&'a Variant>,
}

impl<'a> Chosen<'a> {
    /// Its name, or else its id as text.
    pub fn name(&self) -> Cow<'static, str> {
        match self.known {
            Some(variant) => variant.name.into(),
            None => self.id.to_string().into(),
        }
    }

    fn content(&self) -> Slot<'a> {
        let payload = self.known.and_then(|variant| variant.payload.as_ref());
        Slot::tagged(payload.map_or(&ANY, |payload| &payload.ty))
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    #[inline]
    pub(super) fn take_variant(&mut self, slot: &Slot<'a>) -> Result<Chosen<'a>> {
        let def = self
            .layout(slot)?
            .and_then(|layout| self.plan.def(layout.def));
        let id = read_u32(&mut self.input)?;
        let known = def.and_then(|def| def.variant_numbered(id));
        Ok(Chosen { id, def, known })
    }

    /// Takes an enum's variant if it is one byte, and that is its position, as most are.
    #[inline(always)]
    pub(super) fn take_plain_variant(&mut self, slot: &Slot<'a>) -> Option<&'static str> {
        let is_plain = slot.is_bare(Kind::Enum) && slot.which == Which::Unsaid;
        let def = self.plan.def(slot.local.def).filter(|_| is_plain)?;
        let id = *self.input.in_hand().first().filter(|&&byte| byte < 0x80)?;
        let variant = (def.variants.get(usize::from(id))).filter(|v| v.id == u32::from(id))?;
        self.input.advance(1);
        Some(variant.name)
    }

    /// For `deserialize_enum`.
    #[inline]
    pub(super) fn visit_enum<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        if !matches!(slot.kind, Kind::Enum | Kind::Union) {
            return self.visit_untyped_enum(slot, visitor);
        }
        let chosen = self.take_variant(&slot)?;
        visitor.visit_enum(Case {
            reader: self,
            chosen,
            is_union: slot.kind == Kind::Union,
        })
    }

    /// A variant as its name, or as a map from its name to its content.
    #[inline(never)]
    fn visit_untyped_enum<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        match slot.kind {
            Kind::String => visitor.visit_enum(self.text(slot)?.into_deserializer()),
            Kind::Map => self.with_entries(slot, |map| {
                visitor.visit_enum(MapAccessDeserializer::new(map))
            }),
            other => Err(unexpected(Kind::Enum, other)),
        }
    }

    /// For `deserialize_any`: a variant's name, or its id if that is all that is known.
    pub(super) fn visit_enum_as_any<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let chosen = self.take_variant(&slot)?;
        match chosen.known {
            Some(variant) => visitor.visit_borrowed_str(variant.name),
            None => visitor.visit_u32(chosen.id),
        }
    }

    /// For `deserialize_any`: a map from the case's name or id to its content.
    pub(super) fn visit_union_as_map<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let chosen = self.take_variant(&slot)?;
        let payload = chosen.known.and_then(|variant| variant.payload.as_ref());
        let field = payload
            .map(|payload| payload.name)
            .filter(|name| !name.is_empty());
        self.visit_entry(chosen.name(), field, chosen.content(), visitor)
    }

    /// Gives `visitor` a map of one entry. With `inner_key`, its value is another such map.
    fn visit_entry<V: Visitor<'de>>(
        &mut self,
        key: Cow<'static, str>,
        inner_key: Option<&'static str>,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.enter()?;
        let mut entry = Entry {
            reader: self,
            key,
            inner_key,
            slot: Some(slot),
            is_key_taken: false,
        };
        let value = visitor.visit_map(&mut entry)?;
        if entry.slot.is_some() {
            self.skip(slot)?;
        }
        self.depth.leave();
        Ok(value)
    }
}

struct Case<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    chosen: Chosen<'a>,
    is_union: bool,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Case<'_, 'a, 'de, I, D> {
    #[inline]
    fn content<T>(self, read: impl FnOnce(Value<'_, 'a, 'de, I, D>) -> Result<T>) -> Result<T> {
        let value = match self.is_union {
            true => self.reader.enter().and_then(|()| {
                let value = read(self.reader.value(self.chosen.content()));
                self.reader.depth.leave();
                value
            }),
            false => Err(mismatch(Kind::Union, Kind::Enum)),
        };
        value.map_err(|error| self.reader.locate(error).in_field(self.chosen.name()))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> EnumAccess<'de> for Case<'_, '_, 'de, I, D> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let variant = match (self.chosen.known, self.chosen.def) {
            (Some(known), _) => seed.deserialize(BorrowedStrDeserializer::new(known.name)),
            (None, Some(_)) => by_name(&self.chosen.name(), seed),
            (None, None) => seed.deserialize(U32Deserializer::new(self.chosen.id)),
        };
        Ok((variant?, self))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> VariantAccess<'de> for Case<'_, '_, 'de, I, D> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        match (self.is_union, self.chosen.known) {
            (false, _) => Ok(()),
            // A case with no content nests nothing, so it is no level.
            (true, Some(known)) => {
                de::Deserialize::deserialize(self.reader.value(self.chosen.content()))
                    .map_err(|error| self.reader.locate(error).in_field(known.name))
            }
            // `#[serde(other)]` stands for cases with any content.
            (true, None) => self.content(|value| value.reader.skip(value.slot)),
        }
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content(|value| seed.deserialize(value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.content(|value| value.deserialize_tuple(len, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let payload = self
            .chosen
            .known
            .and_then(|variant| variant.payload.as_ref());
        let only = match (payload, fields) {
            (Some(payload), _) => Some(payload.name),
            (None, [only]) => Some(*only),
            _ => None,
        };
        self.content(|value| match only {
            Some(only) => value.reader.visit_field(only, value.slot, visitor),
            None => value.deserialize_struct("", fields, visitor),
        })
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// The one field of a struct variant, which is no level beyond the variant's own.
    fn visit_field<V: Visitor<'de>>(
        &mut self,
        name: &'static str,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.depth.leave();
        let value = self.visit_entry(name.into(), None, slot, visitor)?;
        self.enter().map(|()| value)
    }
}

struct Entry<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    key: Cow<'static, str>,
    inner_key: Option<&'static str>,
    slot: Option<Slot<'a>>,
    is_key_taken: bool,
}

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for Entry<'_, '_, 'de, I, D> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match std::mem::replace(&mut self.is_key_taken, true) {
            true => Ok(None),
            false => by_name(&self.key, seed).map(Some),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let slot = self.slot.take().ok_or_else(value_before_key)?;
        match self.inner_key {
            None => seed.deserialize(self.reader.value(slot)),
            Some(key) => seed.deserialize(MapAccessDeserializer::new(Entry {
                reader: self.reader,
                key: key.into(),
                inner_key: None,
                slot: Some(slot),
                is_key_taken: false,
            })),
        }
        .map_err(|error| self.reader.locate(error).in_field(self.key.clone()))
    }
}
