//! Reads enums and unions.

use std::borrow::Cow;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, U32Deserializer};
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, VariantAccess, Visitor,
};

use super::fields::{FieldAccess, amend, give_name};
use super::maps::{EntryCursor, value_before_key};
use super::references::Closing;
use super::scalars::unexpected;
use super::{ReadDialect, Reader, Source, ValueInfo, ValueReader};
use crate::error::{Error, Result};
use crate::xlang::body::read_u32;
use crate::xlang::kind::Kind;
use crate::xlang::number::mismatch;
use crate::xlang::plan::Variant;
use crate::xlang::ty::{ANY, Form};

/// The variant that the message gives by its id.
#[derive(Clone, Copy)]
pub struct ChosenVariant<'a> {
    pub id: u32,
    /// The plan has the enum, so an id that it does not know is no position.
    has_def: bool,
    known: Option<&'a Variant>,
}

impl<'a> ChosenVariant<'a> {
    /// Its name, or else its id as text.
    pub fn name(&self) -> Cow<'static, str> {
        match self.known {
            Some(variant) => variant.name.into(),
            None => self.id.to_string().into(),
        }
    }

    fn content(&self) -> ValueInfo<'a> {
        let payload = self.known.and_then(|variant| variant.payload.as_ref());
        ValueInfo::tagged(payload.map_or(&ANY, |payload| &payload.ty))
    }

    /// The name of a struct variant's one field, which is all of the case's value.
    fn only_field(&self) -> Option<&'static str> {
        let payload = self.known?.payload.as_ref()?;
        Some(payload.name).filter(|name| !name.is_empty())
    }
}

/// An enum whose visitor is at work.
struct OpenEnum<'a, 'de> {
    closing: Closing,
    name: Cow<'de, str>,
    /// There is none where the message has the variant's name.
    chosen: Option<ChosenVariant<'a>>,
    content: Option<ValueInfo<'a>>,
    /// The visitor has asked for the content, so an error is about that.
    is_entered: bool,
    is_level: bool,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    #[inline]
    pub(super) fn take_variant(&mut self, info: &ValueInfo<'a>) -> Result<ChosenVariant<'a>> {
        let def = (self.layout(info)?).and_then(|layout| self.plan.def(layout.def));
        let id = read_u32(&mut self.input)?;
        Ok(ChosenVariant {
            id,
            has_def: def.is_some(),
            known: def.and_then(|def| def.variant_numbered(id)),
        })
    }

    /// Gives `visitor` the enum that serde calls `name`.
    ///
    /// This is compiled for each of the user's enums, so it leaves the work to other functions.
    #[inline(never)]
    pub(super) fn visit_enum<V: Visitor<'de>>(
        &mut self,
        info: ValueInfo<'a>,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        let mut open = self.open_enum(info, name)?;
        let mut value = visitor.visit_enum(CaseAccess {
            reader: self,
            open: &mut open,
        });
        self.close_enum(open, value.as_mut().err());
        value
    }

    /// Reads up to the variant's content. Besides its id, a variant may be given as it is in JSON:
    /// by its name, or by a map from its name to its content. It may also be its bare content.
    #[inline(never)]
    fn open_enum(&mut self, mut info: ValueInfo<'a>, name: &str) -> Result<OpenEnum<'a, 'de>> {
        self.recognize(&mut info, name);
        let closing = self.open(&mut info)?;
        let by_type = self.variant_by_type(&mut info)?;
        let (name, chosen, content) = match info.kind {
            _ if by_type.is_some() => {
                let chosen = ChosenVariant {
                    id: 0,
                    has_def: true,
                    known: by_type,
                };
                (chosen.name(), Some(chosen), Some(info))
            }
            Kind::Enum | Kind::Union => {
                let chosen = self.take_variant(&info)?;
                let content = (info.kind == Kind::Union).then(|| chosen.content());
                (chosen.name(), Some(chosen), content)
            }
            Kind::String => (self.text(info)?, None, None),
            Kind::Map => {
                let mut map = self.open_map(info)?;
                let name = self.next_name(&mut map)?;
                let name = name.ok_or_else(|| mismatch(Kind::Enum, "an empty map"))?;
                let content = *map.take_value()?;
                self.close_map(&map, true)?;
                (name, None, Some(content))
            }
            other => return Err(unexpected(Kind::Enum, other)),
        };
        Ok(OpenEnum {
            closing,
            name,
            chosen,
            content,
            is_entered: false,
            is_level: false,
        })
    }

    #[inline(never)]
    fn close_enum(&mut self, open: OpenEnum<'a, 'de>, error: Option<&mut Error>) {
        if let Some(error) = error.filter(|_| open.is_entered) {
            amend(error, |error| {
                self.locate(error).in_field(open.name.into_owned())
            });
        }
        if open.is_level {
            self.depth.leave();
        }
        self.close(open.closing);
    }

    /// For `deserialize_any`: a variant's name, or its id if that is all that is known.
    pub(super) fn visit_enum_as_any<V: Visitor<'de>>(
        &mut self,
        info: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let chosen = self.take_variant(&info)?;
        match chosen.known {
            Some(variant) => visitor.visit_borrowed_str(variant.name),
            // serde's buffer takes a variant's position only as the key of a map.
            None if info.local.form == Form::Indexed => visitor.visit_map(MapDeserializer::new(
                [(u64::from(chosen.id), ())].into_iter(),
            )),
            None => visitor.visit_u32(chosen.id),
        }
    }

    /// For `deserialize_any`: a map from the case's name or id to its content.
    pub(super) fn visit_union_as_map<V: Visitor<'de>>(
        &mut self,
        info: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let chosen = self.take_variant(&info)?;
        self.visit_case(
            chosen.name(),
            chosen.only_field(),
            chosen.content(),
            visitor,
        )
    }

    /// For `deserialize_any`: a map from the variant that holds the value's type to the value.
    pub(super) fn visit_polymorphic_as_map<V: Visitor<'de>>(
        &mut self,
        mut info: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let variant = self.variant_by_type(&mut info)?;
        let variant = variant.ok_or_else(|| unexpected(Kind::Union, info.kind))?;
        self.visit_case(variant.name.into(), None, info, visitor)
    }

    fn visit_case<V: Visitor<'de>>(
        &mut self,
        key: Cow<'static, str>,
        inner_key: Option<&'static str>,
        content: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.enter()?;
        let mut entry = CaseEntry {
            reader: self,
            key,
            inner_key,
            info: Some(content),
            is_key_taken: false,
        };
        let value = visitor.visit_map(&mut entry)?;
        if let Some(unread) = entry.info {
            self.skip(unread)?;
        }
        self.depth.leave();
        Ok(value)
    }
}

struct CaseAccess<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    open: &'r mut OpenEnum<'a, 'de>,
}

impl<'r, 'a, 'de, I: Source<'de>, D: ReadDialect> CaseAccess<'r, 'a, 'de, I, D> {
    #[inline(never)]
    fn content(self) -> Result<ValueReader<'r, 'a, 'de, I, D>> {
        self.open.is_entered = true;
        let info = (self.open.content).ok_or_else(|| mismatch(Kind::Union, Kind::Enum))?;
        self.reader.enter()?;
        self.open.is_level = true;
        Ok(self.reader.value(info))
    }

    /// The name of the one field that the content is, if a struct variant of these `fields` has
    /// been written so.
    fn only_field(&self, fields: &[&'static str]) -> Option<&'static str> {
        match (self.open.chosen?, fields) {
            (chosen, _) if chosen.known.is_some() => chosen.only_field(),
            (_, [only]) => Some(only),
            _ => None,
        }
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> EnumAccess<'de> for CaseAccess<'_, '_, 'de, I, D> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let variant = match self.open.chosen {
            Some(chosen) if !chosen.has_def => seed.deserialize(U32Deserializer::new(chosen.id)),
            _ => give_name(&self.open.name, seed),
        };
        Ok((variant?, self))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> VariantAccess<'de> for CaseAccess<'_, '_, 'de, I, D> {
    type Error = Error;

    #[inline(never)]
    fn unit_variant(self) -> Result<()> {
        match (self.open.content, self.open.chosen) {
            (None, _) => Ok(()),
            // `#[serde(other)]` stands for cases with any content.
            (_, Some(ChosenVariant { known: None, .. })) => {
                (self.content()).and_then(|value| value.reader.skip(value.info).map(drop))
            }
            // A case with no content nests nothing, so it is no level.
            (Some(info), _) => {
                self.open.is_entered = true;
                Deserialize::deserialize(self.reader.value(info))
            }
        }
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.content()?.deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (only, value) = (self.only_field(fields), self.content()?);
        let Some(only) = only else {
            return value.deserialize_struct("", fields, visitor);
        };
        let mut entry = EntryCursor::of_one(only, value.info);
        let value = visitor.visit_map(FieldAccess::of_entries(value.reader, &mut entry))?;
        entry.check_end().map(|()| value)
    }
}

/// A map of one entry. With an `inner_key`, its value is another such map.
struct CaseEntry<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    key: Cow<'static, str>,
    inner_key: Option<&'static str>,
    info: Option<ValueInfo<'a>>,
    is_key_taken: bool,
}

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for CaseEntry<'_, '_, 'de, I, D> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match std::mem::replace(&mut self.is_key_taken, true) {
            true => Ok(None),
            false => give_name(&self.key, seed).map(Some),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let info = self.info.take().ok_or_else(value_before_key)?;
        match self.inner_key {
            None => seed.deserialize(self.reader.value(info)),
            Some(key) => seed.deserialize(MapAccessDeserializer::new(FieldAccess::of_entries(
                self.reader,
                &mut EntryCursor::of_one(key, info),
            ))),
        }
        .map_err(|error| self.reader.locate(error).in_field(self.key.clone()))
    }
}
