//! The serializers of a container's elements and of a message's fields.

use core::mem;
use core::ops::Range;

use serde::ser::{self, Serialize};

use super::output::Gap;
use super::sink::Sink;
use super::value::Value;
use super::{Name, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::header::VERSION;
use crate::mysql::place::{Place, Position};
use crate::wire::varint::{Codec, Prefix, Varint};

/// A long collection stops this many times to plan for the rest of its elements.
const STOPS: usize = 16;

/// The fewest elements between two stops.
const SHORTEST_STAGE: usize = 32;

/// Writes the elements of a sequence, tuple or map.
pub struct Elements<'s, S> {
    ser: &'s mut Writer<S>,
    count: Count,
    written: usize,
    /// The count of elements at which to stop and plan, or 0.
    next_stop: usize,
    /// Where the elements began.
    start: usize,
    awaits_map_value: bool,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

enum Count {
    Promised(usize),
    Unknown(Gap),
}

impl<'s, S: Sink> Elements<'s, S> {
    #[inline]
    fn new(ser: &'s mut Writer<S>, count: Count, variant: Name) -> Self {
        Self {
            start: ser.out.sink.len(),
            ser,
            count,
            written: 0,
            next_stop: 0,
            awaits_map_value: false,
            variant,
        }
    }

    /// Elements with no count in front.
    #[inline]
    pub(super) fn array(ser: &'s mut Writer<S>, len: usize) -> Self {
        Self::new(ser, Count::Promised(len), "")
    }

    #[inline]
    pub(super) fn of_variant(ser: &'s mut Writer<S>, variant: Name, len: usize) -> Result<Self> {
        ser.depth.enter()?;
        Ok(Self::new(ser, Count::Promised(len), variant))
    }

    /// Elements that follow their count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn counted(mut value: Value<'s, S>, len: Option<usize>) -> Result<Self> {
        value.ser.depth.enter()?;
        let count = match len {
            Some(len) => {
                value.begin_count(len);
                Count::Promised(len)
            }
            None => {
                value.begin(1);
                Count::Unknown(value.ser.out.open_count())
            }
        };
        Ok(Self {
            next_stop: stage(len.unwrap_or(0)),
            ..Self::new(value.ser, count, "")
        })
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
        if self.written == self.next_stop {
            if let Count::Promised(len) = self.count {
                let out = &mut self.ser.out;
                out.sink
                    .forecast(forecast(self.start..out.sink.len(), self.written, len));
                out.widen();
                self.next_stop += stage(len);
            }
        }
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

/// The elements between two stops, of `len` in all.
#[inline]
fn stage(len: usize) -> usize {
    (len / STOPS).max(SHORTEST_STAGE)
}

/// Where `len` elements are likely to end, if the first `written` took up `span`.
#[cold]
#[inline(never)]
fn forecast(span: Range<usize>, written: usize, len: usize) -> usize {
    let each = span.len().div_ceil(written);
    // A little over, since falling just short would cost a doubling.
    (span.start).saturating_add((each + each / 4).saturating_mul(len))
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

impl<S: Sink> ser::SerializeTupleVariant for Elements<'_, S> {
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

impl<S: Sink> ser::SerializeMap for Elements<'_, S> {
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
pub struct Fields<'s, S> {
    ser: &'s mut Writer<S>,
    header: Gap,
    place: Place,
    next_id: usize,
    /// The writer's count of non-ignorable fields for the message around this one.
    outer_non_ignorable: usize,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

impl<'s, S: Sink> Fields<'s, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut value: Value<'s, S>, len: usize) -> Self {
        let place = value.place;
        if place.position() == Position::Root {
            // The root is a compound field whose id is the version.
            value.place = Place::field(VERSION.into(), 1);
        }
        // One check here stands in for those of all leading fields that are numbers.
        value.begin(len.saturating_add(1).saturating_mul(1 + Prefix::MAX_LEN));
        Self {
            header: value.ser.out.open_header(),
            outer_non_ignorable: mem::take(&mut value.ser.non_ignorable),
            ser: value.ser,
            place,
            next_id: 0,
            variant: "",
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of_variant(ser: &'s mut Writer<S>, variant: Name, len: usize) -> Result<Self> {
        ser.depth.enter()?;
        let fields = Self::open(ser.at(Place::ELEMENT), len);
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
        let non_ignorable = mem::replace(&mut self.ser.non_ignorable, self.outer_non_ignorable);
        (self.ser.out).close_header(self.header, self.place, non_ignorable);
    }
}

impl<S: Sink> ser::SerializeStruct for Fields<'_, S> {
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

impl<S: Sink> ser::SerializeStructVariant for Fields<'_, S> {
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
