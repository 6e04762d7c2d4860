//! Chooses the Java class for each type of serde's data model.

use std::any::type_name;

use serde::ser::{self, Impossible, Serialize, SerializeSeq};

use super::items::ItemsWriter;
use super::object::{ObjectWriter, Outcome, Position, Wrapper};
use crate::adapter::refuse_serialize;
use crate::collection::{is_byte_item, is_set, is_uuid, public_name};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::builtin::{Class, uuid};
use crate::hazelcast::plan::Type;
use crate::hazelcast::scalar::with_scalar;
use crate::hazelcast::wrappers::{JSON, MESSAGE, UUID};
use crate::shape::refuse_any;
use crate::types::bridge::{Marker, capture};
use crate::types::exact::{Exact, Zone};

type Name = &'static str;
type Never = Impossible<Option<Class>, Error>;

/// Each row is a method, its type, and the class and the number that it is stored as.
macro_rules! numbers {
    ($($method:ident($type:ty) $class:ident $stored:ty;)*) => {$(
        fn $method(self, value: $type) -> Outcome {
            self.put_number(Class::$class, <$stored>::from(value))
        }
    )*};
}

impl<'a> ser::Serializer for ObjectWriter<'a> {
    type Ok = Option<Class>;
    type Error = Error;
    type SerializeSeq = ItemsWriter<'a>;
    type SerializeTuple = ItemsWriter<'a>;
    type SerializeMap = ItemsWriter<'a>;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeStruct = Never;
    type SerializeStructVariant = Never;

    numbers! {
        serialize_bool(bool) Boolean u8;
        serialize_i8(i8) Byte i8;
        serialize_i16(i16) Short i16;
        serialize_i32(i32) Integer i32;
        serialize_i64(i64) Long i64;
        serialize_u16(u16) Integer i32;
        serialize_u32(u32) Long i64;
        serialize_f32(f32) Float f32;
        serialize_f64(f64) Double f64;
    }

    // These are records, and come here only from a part of the type that has no schema.
    refuse_serialize! { refuse_any() =>
        newtype_variant tuple_struct tuple_variant struct struct_variant
    }

    fn serialize_u8(self, value: u8) -> Outcome {
        match self.position {
            Position::Packed(Class::Byte) => self.put_number(Class::Byte, value),
            _ => self.serialize_i16(value.into()),
        }
    }

    fn serialize_u64(self, value: u64) -> Outcome {
        match i64::try_from(value) {
            Ok(value) => self.serialize_i64(value),
            Err(_) => Err(too_large(&value, Class::Long)),
        }
    }

    fn serialize_i128(self, value: i128) -> Outcome {
        self.put_big_integer(&value.into())
    }

    fn serialize_u128(self, value: u128) -> Outcome {
        match self.wrapper {
            Wrapper::Uuid => self.put_uuid(value),
            _ => self.put_big_integer(&value.into()),
        }
    }

    fn serialize_char(self, value: char) -> Outcome {
        match u16::try_from(value) {
            Ok(unit) => self.put_number(Class::Character, unit),
            Err(_) => Err(too_large(&value, Class::Character)),
        }
    }

    fn serialize_str(self, text: &str) -> Outcome {
        match self.wrapper {
            Wrapper::Uuid => self.put_uuid(uuid::parse(text)?),
            Wrapper::Json => self.put_counted(Class::Json, text.as_bytes()),
            // The commonest type is spared the search below, and a `String[]` holds only text.
            _ if self.type_name.ends_with("String")
                || self.position == Position::Packed(Class::String) =>
            {
                self.put_counted(Class::String, text.as_bytes())
            }
            // chrono, jiff and rust_decimal write themselves as text, so their names must tell.
            _ => match Exact::Text(text).for_type(pointee(self.type_name), Zone::Unknown)? {
                Exact::Date(date) => self.put_stored(Class::LocalDate, &date),
                Exact::Time(time) => self.put_stored(Class::LocalTime, &time),
                Exact::DateTime(local) => self.put_stored(Class::LocalDateTime, &local),
                Exact::OffsetDateTime(moment) => self.put_stored(Class::OffsetDateTime, &moment),
                Exact::Decimal(decimal) => self.put_stored(Class::BigDecimal, &decimal),
                _ => self.put_counted(Class::String, text.as_bytes()),
            },
        }
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        match self.wrapper {
            Wrapper::Message => self.put_message(bytes),
            Wrapper::Uuid => self.put_uuid_bytes(bytes),
            _ if is_uuid(pointee(self.type_name)) => self.put_uuid_bytes(bytes),
            _ => self.put_counted(Class::Bytes, bytes),
        }
    }

    fn serialize_none(self) -> Outcome {
        self.put_null()
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Outcome {
        self.depth.enter()?;
        match self.write(value)? {
            Some(Class::Null) => Err(Error::unsupported(
                "Java has one null, so `Some(None)` would be read as `None`; put it in a struct",
            )),
            class => Ok(class),
        }
    }

    /// A `()` that the plan knows is a record. This is the null of a type such as JSON's `Value`.
    fn serialize_unit(self) -> Outcome {
        self.put_null()
    }

    fn serialize_unit_struct(self, _: Name) -> Outcome {
        self.put_null()
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Outcome {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(mut self, name: Name, value: &T) -> Outcome {
        let marker = Marker::from_name(name);
        let class = match marker {
            Some(Marker::Timestamp) => return self.put_date(capture(value)?),
            Some(Marker::BigInt) => return self.put_big_integer(&capture(value)?),
            Some(Marker::Date) => Class::LocalDate,
            Some(Marker::Time) => Class::LocalTime,
            Some(Marker::DateTime) => Class::LocalDateTime,
            Some(Marker::OffsetDateTime) => Class::OffsetDateTime,
            Some(Marker::F16 | Marker::Bf16) => Class::Float,
            _ => Class::BigDecimal,
        };
        with_scalar!(marker, S => self.put_stored(class, &capture::<S>(value)?), _ => {
            self.wrapper = wrapper_named(name).unwrap_or(self.wrapper);
            self.write(value)
        })
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ItemsWriter<'a>> {
        let holds_bytes = self.node.item(0).ty == Type::Byte;
        ItemsWriter::sequence(self, holds_bytes)
    }

    fn serialize_tuple(self, len: usize) -> Result<ItemsWriter<'a>> {
        self.serialize_seq(Some(len))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<ItemsWriter<'a>> {
        ItemsWriter::open(self, Class::HashMap)
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, items: I) -> Outcome {
        if self.wrapper == Wrapper::None && is_set(type_name::<I>()) {
            self.wrapper = Wrapper::Set;
        }
        let holds_bytes = match self.node.ty {
            Type::Unknown => is_byte_item::<I::Item>(),
            _ => self.node.item(0).ty == Type::Byte,
        };
        let (mut writer, mut items) =
            (ItemsWriter::sequence(self, holds_bytes)?, items.into_iter());
        if !writer.try_put_numbers(&items) {
            items.try_for_each(|item| writer.serialize_element(&item))?;
        }
        writer.end()
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The name of the type behind references and smart pointers, which serde sees through.
fn pointee(type_name: &str) -> &str {
    let name = type_name.trim_start_matches('&');
    match name.strip_suffix('>').and_then(|name| name.split_once('<')) {
        Some((outer, inner)) if matches!(public_name(outer), ("alloc", "Box" | "Rc" | "Arc")) => {
            pointee(inner)
        }
        _ => name,
    }
}

fn wrapper_named(name: &str) -> Option<Wrapper> {
    match (Marker::from_name(name), name) {
        (Some(Marker::Array), _) => Some(Wrapper::Array),
        (Some(Marker::Set), _) => Some(Wrapper::Set),
        (_, UUID) => Some(Wrapper::Uuid),
        (_, JSON) => Some(Wrapper::Json),
        (_, MESSAGE) => Some(Wrapper::Message),
        _ => None,
    }
}

#[cold]
fn too_large(value: &dyn std::fmt::Display, class: Class) -> Error {
    Error::new(
        ErrorKind::OutOfRange,
        format!("{value} does not fit in {class}"),
    )
}
