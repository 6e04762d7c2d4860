//! Writes the members of sequences, tuples, maps and messages.

use core::mem;

use serde::ser::{self, Serialize};

use super::long_headers::Gap;
use super::output::Writer;
use super::shortcuts;
use super::sink::Sink;
use crate::error::{Error, ErrorKind, Result};
use crate::flatten::{self, FlattenDetector};
use crate::mysql::context::{Context, Position};
use crate::mysql::header::VERSION;
use crate::wire::varint::{Codec, Prefix, Varint};

pub(super) type Name = &'static str;

#[inline]
pub(super) fn in_variant(written: Result<()>, variant: Name) -> Result<()> {
    written.map_err(|error| error.in_field(variant))
}

/// Writes the elements of a sequence or tuple.
pub struct Elements<'w, S> {
    writer: &'w mut Writer<S>,
    count: Count,
    written: usize,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

pub(super) enum Count {
    Promised(usize),
    Unknown(Gap),
}

impl<'w, S: Sink> Elements<'w, S> {
    #[inline]
    pub(super) fn new(writer: &'w mut Writer<S>, count: Count, variant: Name) -> Self {
        Self {
            writer,
            count,
            written: 0,
            variant,
        }
    }

    /// The bytes of a `&[u8]`, which serde gives one at a time although they make a string.
    #[inline]
    pub(super) fn of_string(
        writer: &'w mut Writer<S>,
        context: Context,
        len: usize,
    ) -> Result<Self> {
        context.check_bound(len)?;
        writer.put_count(context, len);
        Ok(Self::new(writer, Count::Promised(len), ""))
    }

    /// Writes an element, a key or a map's value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write<T: Serialize + ?Sized>(&mut self, context: Context, value: &T) -> Result<()> {
        match self.writer.write(context, value) {
            Ok(()) => Ok(()),
            Err(error) => Err(error.in_element(self.written)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write_element<T: Serialize + ?Sized>(
        &mut self,
        context: Context,
        value: &T,
    ) -> Result<()> {
        self.write(context, value)?;
        self.written += 1;
        if let Count::Promised(_) = self.count {
            shortcuts::widen_header(self.writer, self.written);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn finish(self) -> Result<()> {
        match self.count {
            Count::Promised(len) if len != self.written => {
                return Err(wrong_count(len, self.written));
            }
            Count::Promised(_) => {}
            Count::Unknown(gap) => self.writer.close_count(gap, self.written),
        }
        Ok(())
    }

    /// Finishes elements that count as a level of nesting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn finish_level(self) -> Result<()> {
        self.writer.depth.leave();
        self.finish()
    }
}

#[cold]
fn wrong_count(promised: usize, written: usize) -> Error {
    let message = alloc::format!("`Serialize` gave a length of {promised} but {written} elements");
    Error::new(ErrorKind::Custom, message)
}

macro_rules! elements {
    ($($trait:ident::$method:ident, $finish:ident;)*) => {$(
        impl<S: Sink> ser::$trait for Elements<'_, S> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.write_element(Context::ELEMENT, value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.$finish()
            }
        }
    )*};
}

elements! {
    SerializeSeq::serialize_element, finish_level;
    SerializeTuple::serialize_element, finish;
    SerializeTupleStruct::serialize_field, finish;
}

impl<S: Sink> ser::SerializeTupleVariant for Elements<'_, S> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        in_variant(self.write_element(Context::ELEMENT, value), self.variant)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.finish_level()
    }
}

/// Writes the entries of a map.
pub struct Entries<'w, S> {
    elements: Elements<'w, S>,
    awaits_value: bool,
    flatten: FlattenDetector,
}

impl<'w, S> Entries<'w, S> {
    #[inline]
    #[track_caller]
    pub(super) fn new(elements: Elements<'w, S>) -> Self {
        Self {
            elements,
            awaits_value: false,
            flatten: FlattenDetector::open(),
        }
    }

    /// Checks that keys and values take turns.
    #[inline]
    fn take_turn(&mut self, is_value: bool) -> Result<()> {
        match mem::replace(&mut self.awaits_value, !is_value) == is_value {
            true => Ok(()),
            false => Err(Error::new(
                ErrorKind::Custom,
                "a map's keys and values are not in pairs",
            )),
        }
    }
}

impl<S: Sink> ser::SerializeMap for Entries<'_, S> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.take_turn(false)?;
        self.elements.write(Context::ELEMENT, key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.take_turn(true)?;
        self.elements.write_element(Context::ELEMENT, value)
    }

    #[inline]
    #[track_caller]
    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        self.flatten.note_entry::<K>();
        self.serialize_key(key)?;
        self.serialize_value(value)
    }

    #[inline]
    #[track_caller]
    fn end(mut self) -> Result<()> {
        if matches!(self.elements.count, Count::Unknown(_)) && self.flatten.is_struct() {
            return Err(flatten::refusal());
        }
        self.take_turn(false)?;
        self.elements.finish_level()
    }
}

impl<S: Sink> Writer<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write<T: Serialize + ?Sized>(&mut self, context: Context, value: &T) -> Result<()> {
        value.serialize(self.value(context.holding::<T>()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_field<T: Serialize + ?Sized>(
        &mut self,
        id: usize,
        name: Name,
        value: &T,
    ) -> Result<()> {
        let id_len = match Prefix::to_single_byte(id as u64) {
            Some(_) => 1,
            None => long_id_len(id)?,
        };
        match self.write(Context::field(id, id_len), value) {
            Ok(()) => Ok(()),
            Err(error) => Err(error.in_field(name)),
        }
    }
}

#[cold]
fn long_id_len(id: usize) -> Result<usize> {
    match id < Context::MOST_FIELDS {
        true => Ok(Prefix::encoded_len(id as u64)),
        false => Err(Error::unsupported("the struct has too many fields")),
    }
}

/// Writes the fields of a message, and then its header.
pub struct Fields<'w, S> {
    writer: &'w mut Writer<S>,
    header: Gap,
    context: Context,
    next_id: usize,
    /// The writer's count of non-ignorable fields for the message around this one.
    outer_non_ignorable: usize,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

impl<'w, S: Sink> Fields<'w, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(
        writer: &'w mut Writer<S>,
        context: Context,
        len: usize,
        variant: Name,
    ) -> Self {
        let id = match context.position() {
            // The root is a compound field whose id is the version.
            Position::Root => Context::field(VERSION.into(), 1),
            _ => context,
        };
        // One check for room here stands in for those of all leading fields that are numbers.
        writer.put_id(
            id,
            len.saturating_add(1).saturating_mul(1 + Prefix::MAX_LEN),
        );
        Self {
            header: writer.open_header(),
            outer_non_ignorable: mem::take(&mut writer.non_ignorable),
            writer,
            context,
            next_id: 0,
            variant,
        }
    }
}

impl<S: Sink> ser::SerializeStruct for Fields<'_, S> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        let id = self.next_id;
        self.next_id += 1;
        self.writer.write_field(id, name, value)
    }

    #[inline]
    fn skip_field(&mut self, _: Name) -> Result<()> {
        self.next_id += 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        let non_ignorable = mem::replace(&mut self.writer.non_ignorable, self.outer_non_ignorable);
        (self.writer).close_header(self.header, self.context, non_ignorable);
        Ok(())
    }
}

impl<S: Sink> ser::SerializeStructVariant for Fields<'_, S> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        let written = ser::SerializeStruct::serialize_field(self, name, value);
        in_variant(written, self.variant)
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Result<()> {
        ser::SerializeStruct::skip_field(self, name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.writer.depth.leave();
        ser::SerializeStruct::end(self)
    }
}
