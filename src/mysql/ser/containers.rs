//! The serializers of a container's elements and of a message's fields.

use core::mem;

use serde::ser::{self, Serialize};

use super::output::Gap;
use super::{Name, Serializer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::header::VERSION;
use crate::mysql::place::{Place, Position};
use crate::wire::varint::{Prefix, Varint};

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
    pub(super) fn counted(ser: &'s mut Serializer<'o>, len: Option<usize>) -> Result<Self> {
        ser.depth.enter()?;
        let count = match len {
            Some(len) => {
                Prefix::encode(len as u64, ser.out.bytes);
                Count::Promised(len)
            }
            None => Count::Unknown(ser.out.open_count()),
        };
        Ok(Self::new(ser, count, ""))
    }

    #[inline]
    fn write<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.written;
        (value.serialize(self.ser.at(Place::ELEMENT))).map_err(|error| error.in_element(index))
    }

    #[inline]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.write(value)?;
        self.written += 1;
        Ok(())
    }

    #[inline]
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

    #[inline]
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

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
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

impl ser::SerializeTupleVariant for Elements<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        (self.element(value)).map_err(|error| error.in_field(self.variant))
    }

    #[inline]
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

    #[inline]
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
    /// One more than the id of the last non-ignorable field written, or 0.
    non_ignorable: usize,
    /// The name of the variant that this is the data of, for errors.
    variant: Name,
}

impl<'s, 'o> Fields<'s, 'o> {
    #[inline]
    pub(super) fn open(ser: &'s mut Serializer<'o>, place: Place) -> Self {
        let mut counted = place.counted_id_len();
        if place.position == Position::Root {
            Prefix::encode(VERSION.into(), ser.out.bytes);
            counted = 1;
        }
        Self {
            header: ser.out.open_header(),
            ser,
            counted,
            next_id: 0,
            non_ignorable: 0,
            variant: "",
        }
    }

    #[inline]
    pub(super) fn of_variant(ser: &'s mut Serializer<'o>, variant: Name) -> Result<Self> {
        ser.depth.enter()?;
        let fields = Self::open(ser, Place::ELEMENT);
        Ok(Self { variant, ..fields })
    }

    #[inline]
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        let id = self.next_id as u64;
        self.next_id += 1;
        Prefix::encode(id, self.ser.out.bytes);
        let id_len = if id < 0x80 {
            1
        } else {
            Prefix::encoded_len(id)
        };
        (value.serialize(self.ser.at(Place::field(id_len))))
            .map_err(|error| error.in_field(name))?;
        if self.ser.wrote_non_ignorable {
            self.ser.wrote_non_ignorable = false;
            self.non_ignorable = self.next_id;
        }
        Ok(())
    }

    #[inline]
    fn close(self) {
        let Serializer {
            out, hollow_end, ..
        } = self.ser;
        // MySQL takes a compound for empty if its last field is such a compound, whatever is
        // before that. It matters to whether a non-ignorable compound counts as written.
        let is_hollow = self.counted > 0
            && (out.since(self.header) == 0 || *hollow_end == Some(out.position()));
        out.close_header(self.header, self.counted, self.non_ignorable);
        *hollow_end = is_hollow.then(|| out.position());
    }
}

impl ser::SerializeStruct for Fields<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.field(name, value)
    }

    #[inline]
    fn skip_field(&mut self, _: Name) -> Result<()> {
        self.next_id += 1;
        Ok(())
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close();
        Ok(())
    }
}

impl ser::SerializeStructVariant for Fields<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        (self.field(name, value)).map_err(|error| error.in_field(self.variant))
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Result<()> {
        ser::SerializeStruct::skip_field(self, name)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.ser.depth.leave();
        ser::SerializeStruct::end(self)
    }
}
