//! Maps serde's data model to OrientDB's types.

use std::fmt::Display;

use serde::ser::{self, Serialize, SerializeSeq, SerializeStruct};

use super::container::{Container, Entry, Name};
use super::declared::{DeclaredEntry, Origin};
use super::entries::Entries;
use super::items::Items;
use super::writer::{Writer, mismatch};
use crate::collection::{is_byte_slice, is_well_known_set};
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::names;
use crate::orientdb::property::Type;
use crate::types::bridge::{Marker, capture, with_text};
use crate::types::{
    Bf16, BigInt, Date, DateTime, Decimal, Duration, F16, OffsetDateTime, Time, Timestamp,
};
use crate::wire::bulk;

impl<'a> Writer<'a> {
    /// Writes any value. serde reads a `&[u8]` only as bytes, so that has to become BINARY.
    #[inline]
    pub(super) fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if is_byte_slice::<T>() && self.wanted == Type::Any {
            self.wanted = Type::Binary;
        }
        value.serialize(self)
    }

    /// Writes `value` as a `suggested` if no other type is wanted, and fails if it is not one.
    #[inline]
    fn typed<T: Serialize + ?Sized>(&mut self, suggested: Type, value: &T) -> Result<()> {
        if self.wanted == Type::Any {
            self.wanted = suggested;
        }
        let wanted = self.wanted;
        self.value(value)?;
        self.check_written(wanted)
    }

    /// Fits what an adopted field wants to a `Value` of the type `tag`.
    #[inline]
    fn prepare_for_tag(&mut self, tag: Type) -> Result<()> {
        match tag {
            // These have been asked for their text, which must not pass for a STRING.
            Type::Binary | Type::Float | Type::Double if self.wants_text() => {
                return Err(mismatch(tag, self.wanted));
            }
            // OrientDB stores the days in a map of DATE as DATETIME, and those must stay as they are.
            Type::EmbeddedMap => self.field = self.field.filter(|map| map.item_type != Type::Date),
            _ => {}
        }
        Ok(())
    }

    /// Whether the next value should give its text, as a UUID does for a field that is declared so.
    #[inline]
    fn wants_text(&self) -> bool {
        matches!(self.wanted, Type::String | Type::Custom) && self.config.schema.is_adopted
    }

    /// Writes a value of ours that OrientDB has no type for.
    fn as_text(&mut self, value: impl Display) -> Result<()> {
        with_text(&value, |text| self.text(text))
    }

    #[inline]
    fn marked<T: Serialize + ?Sized>(&mut self, marker: Marker, value: &T) -> Result<()> {
        match marker {
            Marker::Date => self.exact(capture::<Date>(value)?.into(), Type::Date),
            Marker::Timestamp => self.exact(capture::<Timestamp>(value)?.into(), Type::DateTime),
            Marker::Decimal => self.exact(capture::<Decimal>(value)?.into(), Type::Decimal),
            Marker::BigInt => self.exact(capture::<BigInt>(value)?.into(), Type::Decimal),
            Marker::F16 => self.float(capture::<F16>(value)?.to_f32()),
            Marker::Bf16 => self.float(capture::<Bf16>(value)?.to_f32()),
            Marker::Time => self.as_text(capture::<Time>(value)?),
            Marker::Duration => self.as_text(capture::<Duration>(value)?),
            Marker::DateTime => self.as_text(capture::<DateTime>(value)?),
            Marker::OffsetDateTime => self.offset_date_time(capture(value)?),
            Marker::Set | Marker::Array | Marker::Bytes => value.serialize(self),
        }
    }

    fn offset_date_time(&mut self, value: OffsetDateTime) -> Result<()> {
        match self.wanted == Type::DateTime && value.offset_seconds() != 0 {
            true => Err(Error::unsupported(
                "a DATETIME would lose the offset; use a `Timestamp`",
            )),
            false => self.as_text(value),
        }
    }

    /// Opens the map of one entry that holds a variant, and that entry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_variant(&mut self, name: &'static str) -> Result<OpenVariant<'a>> {
        self.depth.enter()?;
        let mut map = Container::new(self, Type::EmbeddedMap, true);
        let entry = match map.may_be_declared() {
            true => {
                VariantEntry::Declared(map.begin_declared(self, Name::Given(name), Origin::Rust)?)
            }
            false => VariantEntry::Free(map.begin(self, Name::Given(name))),
        };
        Ok(OpenVariant { map, entry, name })
    }
}

enum VariantEntry<'a> {
    Free(Entry<'a>),
    Declared(DeclaredEntry<'a>),
}

struct OpenVariant<'a> {
    map: Container<'a>,
    entry: VariantEntry<'a>,
    name: &'static str,
}

impl<'a> OpenVariant<'a> {
    fn close(&mut self, writer: &mut Writer<'a>, content: Result<()>) -> Result<()> {
        let ended = content.and_then(|()| match &self.entry {
            VariantEntry::Free(entry) => self.map.end(writer, entry),
            VariantEntry::Declared(entry) => self.map.end_declared(writer, entry),
        });
        ended.map_err(|error| error.in_field(self.name))?;
        if let Some(class) = self.map.class {
            self.map.add_mandatory_fields(writer, class)?;
        }
        self.map.close(writer)
    }
}

/// The content of a tuple or struct variant.
pub struct Variant<'a, C> {
    variant: OpenVariant<'a>,
    content: C,
}

impl<'a> ser::SerializeTupleVariant for Variant<'a, Items<'_, 'a>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        (self.content.serialize_element(value)).map_err(|error| error.in_field(self.variant.name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        let content = self.content.close();
        self.variant.close(self.content.writer, content)
    }
}

impl<'a> ser::SerializeStructVariant for Variant<'a, Entries<'_, 'a>> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        (self.content.serialize_field(name, value))
            .map_err(|error| error.in_field(self.variant.name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        let content = self.content.close();
        self.variant.close(self.content.writer, content)
    }
}

macro_rules! integers {
    ($($method:ident($integer:ty) as $own:ident)*) => {$(
        #[inline]
        fn $method(self, value: $integer) -> Result<()> {
            self.integer(value.into(), Type::$own)
        }
    )*};
}

impl<'w, 'a> ser::Serializer for &'w mut Writer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Items<'w, 'a>;
    type SerializeTuple = Items<'w, 'a>;
    type SerializeTupleStruct = Items<'w, 'a>;
    type SerializeTupleVariant = Variant<'a, Items<'w, 'a>>;
    type SerializeMap = Entries<'w, 'a>;
    type SerializeStruct = Entries<'w, 'a>;
    type SerializeStructVariant = Variant<'a, Entries<'w, 'a>>;

    integers! {
        serialize_i8(i8) as Byte
        serialize_i16(i16) as Short
        serialize_i32(i32) as Integer
        serialize_i64(i64) as Long
        serialize_u8(u8) as Short
        serialize_u16(u16) as Integer
        serialize_u32(u32) as Long
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        match i64::try_from(value) {
            Ok(value) => self.integer(value, Type::Long),
            Err(_) if self.wanted == Type::Decimal => self.exact(value.into(), Type::Decimal),
            Err(_) => Err(Error::new(
                ErrorKind::OutOfRange,
                format_args!("{value} does not fit in LONG; a `u128` is stored as a DECIMAL"),
            )),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.exact(value.into(), Type::Decimal)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.exact(value.into(), Type::Decimal)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.out.push(value.into());
        self.wrote(Type::Boolean)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.float(value)
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.double(value)
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.text(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.bytes(value)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.wrote(Type::NULL)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.depth.enter()?;
        self.value(value)?;
        self.depth.leave();
        match self.written {
            Type::NULL => Err(Error::unsupported(
                "`Some` of a null would be read back as `None`; use an enum or a struct inside it",
            )),
            _ => Ok(()),
        }
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.wrote(Type::NULL)
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.wrote(Type::NULL)
    }

    #[inline]
    fn serialize_unit_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<()> {
        match name {
            names::VALUE => self.wrote(Type::NULL),
            _ => self.text(variant),
        }
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let suggested = match (Marker::from_name(name), name) {
            (Some(Marker::Set), _) => Type::EmbeddedSet,
            (Some(marker), _) => return self.marked(marker, value),
            (_, names::LINK) => return capture(value).and_then(|link| self.link(link)),
            (_, names::LINK_LIST) => Type::LinkList,
            (_, names::LINK_SET) => Type::LinkSet,
            (_, names::LINK_MAP) => Type::LinkMap,
            (_, names::DOCUMENT) => Type::Embedded,
            // Their compact forms must not pass for BINARY, whatever is wanted.
            (_, names::BAG | names::CUSTOM) => {
                self.wanted = Type::Any;
                if name == names::BAG {
                    Type::LinkBag
                } else {
                    Type::Custom
                }
            }
            _ => return self.value(value),
        };
        self.typed(suggested, value)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == names::VALUE {
            let tag = u8::try_from(index).ok().and_then(Type::from_id);
            let tag = tag.unwrap_or(Type::Any);
            return self
                .prepare_for_tag(tag)
                .and_then(|()| self.typed(tag, value));
        }
        let mut variant = self.open_variant(variant)?;
        let content = self.value(value);
        variant.close(self, content)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Items<'w, 'a>> {
        Items::new(self, len, false)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        if is_well_known_set::<I>() && self.wanted == Type::Any {
            self.wanted = Type::EmbeddedSet;
        }
        let items = items.into_iter();
        // Shortcut: a slice of numbers is written by one loop, or as BINARY by one copy.
        if crate::SHORTCUTS {
            if let Some(written) =
                bulk::numbers_in(&items).and_then(|numbers| self.numbers(numbers))
            {
                return written;
            }
        }
        let (least, most) = items.size_hint();
        let mut list = self.serialize_seq(most.filter(|most| *most == least))?;
        for item in items {
            list.serialize_element(&item)?;
        }
        list.close()
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Items<'w, 'a>> {
        Items::new(self, Some(len), true)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Items<'w, 'a>> {
        self.serialize_tuple(len)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        let variant = self.open_variant(variant)?;
        Ok(Variant {
            variant,
            content: self.serialize_tuple(len)?,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'w, 'a>> {
        self.depth.enter()?;
        Ok(Entries::new(self, Type::EmbeddedMap, true))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Entries<'w, 'a>> {
        Ok(Entries::new(self, Type::Embedded, false))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        let variant = self.open_variant(variant)?;
        Ok(Variant {
            variant,
            content: self.serialize_struct(name, len)?,
        })
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.wants_text()
    }
}
