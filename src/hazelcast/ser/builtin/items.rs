//! Writes the items of an array, a list or a set, and the entries of a map.

use byteorder::{BigEndian, LittleEndian};
use serde::ser::{self, Serialize};

use super::object::{ObjectWriter, Outcome, Position, Wrapper};
use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::hazelcast::builtin::{Class, Layout};
use crate::hazelcast::encoding::length;
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::ser::writer::went_on;
use crate::wire::bulk::{self, NumberSink, NumberSlice};
use crate::wire::number::{Number, put_fixed};

const TYPE_ID_LEN: usize = size_of::<i32>();
const COUNT_LEN: usize = size_of::<i32>();

/// An open collection, whose count is filled in at its end.
pub(super) struct ItemsWriter<'a> {
    of: ObjectWriter<'a>,
    class: Class,
    /// Where the first item starts.
    start: usize,
    /// How many objects have been written. Each entry of a map is two.
    written: usize,
    /// A `Serialize` impl may go on after an error, but the bytes are then beyond repair.
    has_failed: bool,
}

/// The array for items of the type `item`.
fn array_of(item: &Node) -> Class {
    let class = match (item.ty, item.place.kind) {
        (Type::Char, FieldKind::Int16) => Class::Character,
        (_, FieldKind::Boolean) => Class::Boolean,
        (_, FieldKind::Int8) => Class::Byte,
        (_, FieldKind::Int16) => Class::Short,
        (_, FieldKind::Int32) => Class::Integer,
        (_, FieldKind::Int64) => Class::Long,
        (_, FieldKind::Float32) => Class::Float,
        (_, FieldKind::Float64) => Class::Double,
        (_, FieldKind::String) => Class::String,
        _ => return Class::Objects,
    };
    class.packed_array().unwrap_or(Class::Objects)
}

impl<'a> ItemsWriter<'a> {
    pub fn sequence(mut of: ObjectWriter<'a>, holds_bytes: bool) -> Result<Self> {
        let class = match of.wrapper {
            Wrapper::Set => Class::HashSet,
            Wrapper::Uuid => {
                // The bytes are gathered in a `byte[]`, whose place the UUID takes at the end.
                of.wrapper = Wrapper::None;
                let mut items = Self::open(of, Class::Bytes)?;
                items.of.wrapper = Wrapper::Uuid;
                return Ok(items);
            }
            _ if holds_bytes => Class::Bytes,
            Wrapper::Array => array_of(of.node.item(0)),
            _ => Class::ArrayList,
        };
        Self::open(of, class)
    }

    pub fn open(mut of: ObjectWriter<'a>, class: Class) -> Result<Self> {
        of.depth.enter()?;
        of.begin(class)?;
        of.out.extend_from_slice(&[0; COUNT_LEN]);
        Ok(Self {
            start: of.out.len(),
            of,
            class,
            written: 0,
            has_failed: false,
        })
    }

    /// Writes the next object. `part` is 1 for the value of an entry, and 0 for all else.
    fn push<T: Serialize + ?Sized>(&mut self, part: usize, value: &T) -> Result<()> {
        let outcome = self.item_writer(part).write(value);
        self.note(part, outcome)
    }

    #[inline]
    fn item_writer(&mut self, part: usize) -> ObjectWriter<'_> {
        ObjectWriter {
            out: self.of.out,
            node: self.of.node.item(part),
            position: match self.class.layout() {
                Layout::Packed(item) => Position::Packed(item),
                _ => Position::Item,
            },
            wrapper: Wrapper::None,
            ..self.of
        }
    }

    #[inline]
    fn note(&mut self, part: usize, outcome: Outcome) -> Result<()> {
        let per_item = self.class.objects_per_item();
        self.has_failed |= outcome.is_err() || self.written % per_item != part;
        let class = outcome.map_err(|error| error.in_element(self.written / per_item))?;
        if self.written == 0 && self.class == Class::Objects && self.of.node.ty == Type::Unknown {
            self.pack(class.and_then(Class::packed_array));
        }
        self.written += 1;
        Ok(())
    }

    /// With no plan, the first item of an array shows its class. That item loses its type id.
    fn pack(&mut self, array: Option<Class>) {
        let Some(array) = array else { return };
        let type_id = self.of.type_id_bytes(array as i32);
        self.of.out[self.start - COUNT_LEN - TYPE_ID_LEN..][..TYPE_ID_LEN]
            .copy_from_slice(&type_id);
        self.of.out.drain(self.start..self.start + TYPE_ID_LEN);
        self.class = array;
    }

    fn close(self) -> Outcome {
        let Self {
            of,
            class,
            start,
            written,
            ..
        } = self;
        if self.has_failed || written % class.objects_per_item() != 0 {
            return Err(went_on());
        }
        if of.wrapper == Wrapper::Uuid {
            let bytes = of.out.split_off(start);
            of.out.truncate(start - COUNT_LEN - TYPE_ID_LEN);
            return of.put_uuid_bytes(&bytes);
        }
        let count = length(written / class.objects_per_item())?;
        of.encoding.patch(count, of.out, start - COUNT_LEN);
        Ok(Some(class))
    }

    /// Shortcut: a slice of the very numbers that an array holds is written in one pass.
    #[inline]
    pub fn try_put_numbers<I>(&mut self, items: &I) -> bool {
        SHORTCUTS && bulk::numbers_in(items).is_some_and(|numbers| self.try_put_slice(numbers))
    }

    #[inline(never)]
    fn try_put_slice(&mut self, numbers: NumberSlice<'_>) -> bool {
        numbers.put(self).is_some()
    }
}

impl NumberSink for ItemsWriter<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        (self.class.layout() == Layout::Packed(Class::packing(N::KIND)?)).then_some(())?;
        match self.of.encoding.little_endian {
            true => put_fixed::<LittleEndian, N>(numbers, self.of.out),
            false => put_fixed::<BigEndian, N>(numbers, self.of.out),
        }
        self.written = numbers.len();
        Some(Ok(()))
    }
}

macro_rules! members {
    ($($access:ident { $($method:ident $part:literal)* })*) => {$(
        impl ser::$access for ItemsWriter<'_> {
            type Ok = Option<Class>;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push($part, value)
            })*

            fn end(self) -> Outcome {
                self.close()
            }
        }
    )*};
}

members! {
    SerializeSeq { serialize_element 0 }
    SerializeTuple { serialize_element 0 }
    SerializeMap { serialize_key 0 serialize_value 1 }
}
