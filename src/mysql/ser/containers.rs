//! The serializers of a container's elements and of a message's fields.

use core::mem;

use serde::ser::{self, Serialize};

use super::output::{Gap, SHORT_COUNT, SHORT_HEADER};
use super::value::Value;
use super::{NOWHERE, Name, Serializer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::header::VERSION;
use crate::mysql::place::{Place, Position};
use crate::wire::varint::{Codec, Prefix, Varint};

/// Writes the elements of a sequence, tuple or map.
pub struct Elements<'s, 'o> {
    ser: &'s mut Serializer<'o>,
    count: Count,
    written: usize,
    awaits_map_value: bool,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

enum Count {
    Promised(usize),
    Unknown(Gap),
}

impl<'s, 'o> Elements<'s, 'o> {
    #[inline]
    fn new(ser: &'s mut Serializer<'o>, count: Count, variant: Name) -> Self {
        Self {
            ser,
            count,
            written: 0,
            awaits_map_value: false,
            variant,
        }
    }

    /// Elements with no count in front.
    #[inline]
    pub(super) fn array(ser: &'s mut Serializer<'o>, len: usize) -> Self {
        Self::new(ser, Count::Promised(len), "")
    }

    #[inline]
    pub(super) fn of_variant(
        ser: &'s mut Serializer<'o>,
        variant: Name,
        len: usize,
    ) -> Result<Self> {
        ser.depth.enter()?;
        Ok(Self::new(ser, Count::Promised(len), variant))
    }

    /// Elements that follow their count.
    #[inline]
    pub(super) fn counted(mut value: Value<'s, 'o>, len: Option<usize>) -> Result<Self> {
        value.ser.depth.enter()?;
        let count = match len {
            Some(len) => {
                value.begin_count(len);
                Count::Promised(len)
            }
            None => Count::Unknown(value.begin_gap(SHORT_COUNT)),
        };
        Ok(Self::new(value.ser, count, ""))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.written;
        (self.ser.at(Place::ELEMENT).write(value)).map_err(|error| error.in_element(index))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.write(value)?;
        self.written += 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(self) -> Result<()> {
        match self.count {
            Count::Promised(len) if len != self.written => {
                return Err(wrong_count(len, self.written));
            }
            Count::Promised(_) => {}
            Count::Unknown(gap) => self.ser.out.close_count(gap, self.written),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish_level(self) -> Result<()> {
        self.ser.depth.leave();
        self.finish()
    }

    /// Checks that a map's keys and values take turns.
    #[inline]
    fn take_turn(&mut self, is_value: bool) -> Result<()> {
        match mem::replace(&mut self.awaits_map_value, !is_value) == is_value {
            true => Ok(()),
            false => Err(Error::new(
                ErrorKind::Custom,
                "a map's keys and values are not in pairs",
            )),
        }
    }
}

#[cold]
fn wrong_count(promised: usize, written: usize) -> Error {
    let message = alloc::format!("`Serialize` gave a length of {promised} but {written} elements");
    Error::new(ErrorKind::Custom, message)
}

macro_rules! elements {
    ($($trait:ident::$method:ident, $finish:ident;)*) => {$(
        impl ser::$trait for Elements<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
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

impl ser::SerializeTupleVariant for Elements<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        (self.element(value)).map_err(|error| error.in_field(self.variant))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.finish_level()
    }
}

impl ser::SerializeMap for Elements<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.take_turn(false)?;
        self.write(key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.take_turn(true)?;
        self.element(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.take_turn(false)?;
        self.finish_level()
    }
}

/// Writes the fields of a message, and then its header.
pub struct Fields<'s, 'o> {
    ser: &'s mut Serializer<'o>,
    header: Gap,
    /// The bytes in front of the header that the size counts: the version, or a compound's id.
    counted: usize,
    next_id: usize,
    /// The serializer's count of non-ignorable fields for the message around this one.
    outer_non_ignorable: usize,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

impl<'s, 'o> Fields<'s, 'o> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut value: Value<'s, 'o>) -> Self {
        let mut counted = value.place.counted_id_len();
        if value.place.position() == Position::Root {
            // The root is a compound field whose id is the version.
            (value.place, counted) = (Place::field(VERSION.into(), 1), 1);
        }
        Self {
            header: value.begin_gap(SHORT_HEADER),
            outer_non_ignorable: mem::take(&mut value.ser.non_ignorable),
            ser: value.ser,
            counted,
            next_id: 0,
            variant: "",
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of_variant(ser: &'s mut Serializer<'o>, variant: Name) -> Result<Self> {
        ser.depth.enter()?;
        let fields = Self::open(ser.at(Place::ELEMENT));
        Ok(Self { variant, ..fields })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        let id = self.next_id;
        self.next_id += 1;
        let id_len = match Prefix::to_single_byte(id as u64) {
            Some(_) => 1,
            None if id < Place::MOST_FIELDS => Prefix::encoded_len(id as u64),
            None => return Err(Error::unsupported("the struct has too many fields")),
        };
        (self.ser.at(Place::field(id, id_len)).write(value)).map_err(|error| error.in_field(name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(self) {
        let Serializer {
            out,
            hollow_end,
            non_ignorable,
            ..
        } = self.ser;
        // MySQL takes a compound for empty if its last field is such a compound, whatever is
        // before that. It matters to whether a non-ignorable compound counts as written.
        let is_hollow =
            self.counted > 0 && (out.since(self.header) == 0 || *hollow_end == out.position());
        out.close_header(
            self.header,
            self.counted,
            mem::replace(non_ignorable, self.outer_non_ignorable),
        );
        *hollow_end = if is_hollow { out.position() } else { NOWHERE };
    }
}

impl ser::SerializeStruct for Fields<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.field(name, value)
    }

    #[inline]
    fn skip_field(&mut self, _: Name) -> Result<()> {
        self.next_id += 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.close();
        Ok(())
    }
}

impl ser::SerializeStructVariant for Fields<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        (self.field(name, value)).map_err(|error| error.in_field(self.variant))
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Result<()> {
        ser::SerializeStruct::skip_field(self, name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.ser.depth.leave();
        ser::SerializeStruct::end(self)
    }
}
