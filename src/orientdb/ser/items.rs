//! Writes lists and sets.

use serde::ser::{self, Serialize};

use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::layout::{INLINE_NULL, RecordInput, Version, put_len, put_sized};
use crate::orientdb::schema::Type;
use crate::wire::SliceInput;

enum Count {
    /// The count is written already.
    Promised(usize),
    /// The count goes in this gap.
    Missing(usize),
    /// The items start at this offset, and are stored anew when they are all there.
    Drafted(usize),
}

/// An open list or set, or a sequence that becomes BINARY.
pub struct Items<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    container: Type,
    /// The type of every item, or ANY if each has a type byte.
    item: Type,
    count: Count,
    written: usize,
    took_level: bool,
}

impl<'w, 'a> Items<'w, 'a> {
    /// Opens the wanted type of sequence, or else a list. A tuple takes no level of depth.
    #[inline]
    pub(super) fn new(
        writer: &'w mut Writer<'a>,
        len: Option<usize>,
        is_tuple: bool,
    ) -> Result<Self> {
        let container = match writer.wanted {
            wanted @ (Type::EmbeddedSet | Type::LinkList | Type::LinkSet | Type::Binary) => wanted,
            _ => Type::EmbeddedList,
        };
        let took_level = !is_tuple && container != Type::Binary;
        if took_level {
            writer.depth.enter()?;
        }
        let count = match len {
            _ if container == Type::Binary => Count::Drafted(writer.out.len()),
            Some(len) => Count::Promised(len),
            None => Count::Missing(writer.scratch.get().open_gap(writer.out.len())),
        };
        if !matches!(count, Count::Drafted(_)) {
            put_len(writer.out, len.unwrap_or(0));
        }
        let item = match container {
            Type::LinkList | Type::LinkSet => Type::Link,
            Type::Binary => Type::Short,
            _ => Type::Any,
        };
        if item == Type::Any && writer.version != Version::V37 {
            writer.out.push(Type::Any as u8);
        }
        Ok(Self {
            writer,
            container,
            item,
            count,
            written: 0,
            took_level,
        })
    }

    /// Gives the offset at which the item starts.
    #[inline]
    fn begin_item(&mut self) -> usize {
        let start = self.writer.out.len();
        self.writer.wanted = self.item;
        if self.item == Type::Any {
            self.writer.out.push(0);
        }
        start
    }

    #[inline]
    fn end_item(&mut self, start: usize) -> Result<()> {
        let writer = &mut *self.writer;
        match (self.item, writer.written) {
            (Type::Any, Type::NULL) if writer.version == Version::V37 => {
                writer.out[start] = INLINE_NULL
            }
            (Type::Any, written) => writer.out[start] = written as u8,
            (Type::Link, _) => writer.end_link_or_null(start)?,
            _ => narrow_to_byte(writer, start)?,
        }
        self.written += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn close(&mut self) -> Result<()> {
        let writer = &mut *self.writer;
        writer.check_intact()?;
        match self.count {
            Count::Promised(len) if len == self.written => {}
            Count::Promised(len) => return Err(wrong_length(len, self.written)),
            Count::Missing(gap) => {
                let buffers = writer.scratch.get();
                let start = buffers.closed.len();
                put_len(&mut buffers.closed, self.written);
                buffers.fill_gap(gap, start, 1, writer.out);
            }
            Count::Drafted(start) => {
                let bytes = writer.out.split_off(start);
                put_sized(writer.out, &bytes);
            }
        }
        if self.took_level {
            writer.depth.leave();
        }
        writer.wrote(self.container)
    }
}

/// Replaces the SHORT at `start`, to which any number converts, by a byte of BINARY.
#[inline(never)]
fn narrow_to_byte(writer: &mut Writer<'_>, start: usize) -> Result<()> {
    let byte = match writer.written {
        Type::Short => u8::try_from(SliceInput::new(&writer.out[start..]).varint::<i16>()?).ok(),
        _ => None,
    };
    let not_a_byte = || {
        Error::new(
            ErrorKind::OutOfRange,
            "BINARY holds only numbers from 0 to 255",
        )
    };
    writer.out.truncate(start);
    writer.out.push(byte.ok_or_else(not_a_byte)?);
    Ok(())
}

#[cold]
fn wrong_length(promised: usize, written: usize) -> Error {
    let message = format!("a sequence announced {promised} elements and gave {written}");
    Error::new(ErrorKind::Custom, message)
}

macro_rules! sequences {
    ($($sequence:ident::$method:ident)*) => {$(
        impl ser::$sequence for Items<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                let start = self.begin_item();
                (self.writer.value(value).and_then(|()| self.end_item(start)))
                    .map_err(|error| self.writer.fail(error.in_element(self.written)))
            }

            #[inline]
            fn end(mut self) -> Result<()> {
                self.close()
            }
        }
    )*};
}
sequences! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}
