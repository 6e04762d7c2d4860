//! Writes lists and sets.

use serde::ser::{self, Serialize};

use super::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::layout::{INLINE_NULL, put_len, put_sized};
use crate::orientdb::{Type, Version};
use crate::wire::bulk::NumberSink;
use crate::wire::number::{self, Number, NumberKind};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Leb128, zigzag};

enum Count {
    /// It is written already.
    Promised(usize),
    /// It goes in this gap.
    Missing(usize),
}

/// An open list or set.
pub struct Items<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    container: Type,
    count: Count,
    written: usize,
    took_level: bool,
}

impl<'w, 'a> Items<'w, 'a> {
    #[inline]
    pub(super) fn new(writer: &'w mut Writer<'a>, len: Option<usize>, took_level: bool) -> Self {
        let container = match writer.wanted {
            wanted @ (Type::EmbeddedSet | Type::LinkList | Type::LinkSet) => wanted,
            _ => Type::EmbeddedList,
        };
        let count = match len {
            Some(len) => Count::Promised(len),
            None => Count::Missing(writer.scratch.get().open_gap(writer.out.len())),
        };
        put_len(writer.out, len.unwrap_or(0));
        let items = Self {
            writer,
            container,
            count,
            written: 0,
            took_level,
        };
        if !items.holds_links() && items.writer.version != Version::V37 {
            items.writer.out.push(Type::Any as u8);
        }
        items
    }

    #[inline]
    fn holds_links(&self) -> bool {
        matches!(self.container, Type::LinkList | Type::LinkSet)
    }

    /// Gives the offset of the item's type byte, or of the link.
    #[inline]
    fn begin_item(&mut self) -> usize {
        let start = self.writer.out.len();
        if self.holds_links() {
            self.writer.wanted = Type::Link;
        } else {
            self.writer.wanted = Type::Any;
            self.writer.out.push(0);
        }
        start
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_item(&mut self, start: usize) -> Result<()> {
        if self.holds_links() {
            self.writer.end_link_or_null(start)?;
        } else {
            self.writer.out[start] = match self.writer.written {
                Type::NULL if self.writer.version == Version::V37 => INLINE_NULL,
                written => written as u8,
            };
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
        }
        if self.took_level {
            writer.depth.leave();
        }
        writer.wrote(self.container)
    }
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

/// The type byte and the value of a number in a list, and how many of these bytes count.
#[inline]
fn item<N: Number>(number: N) -> ([u8; 16], usize) {
    let bits = number.to_bits64();
    let varint = |own: Type| {
        let (block, len) = Leb128::to_block(zigzag(bits as i64));
        (own, u128::from_le_bytes(block), len)
    };
    let (own, value, len) = match N::KIND {
        NumberKind::I8 => (Type::Byte, bits.into(), 1),
        NumberKind::F32 => (Type::Float, (bits as u32).swap_bytes().into(), 4),
        NumberKind::F64 => (Type::Double, bits.swap_bytes().into(), 8),
        NumberKind::U8 => {
            let is_long = bits >> 6 != 0;
            let bytes = ((bits << 1) & 0x7f) | (u64::from(is_long) << 7) | ((bits >> 6) << 8);
            (Type::Short, bytes.into(), 1 + usize::from(is_long))
        }
        NumberKind::I16 => varint(Type::Short),
        NumberKind::I32 | NumberKind::U16 => varint(Type::Integer),
        NumberKind::I64 | NumberKind::U32 | NumberKind::U64 => varint(Type::Long),
    };
    ((value << 8 | own as u128).to_le_bytes(), len + 1)
}

impl NumberSink for Writer<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        if N::KIND == NumberKind::U8 && self.wanted == Type::Binary {
            put_sized(self.out, number::as_bytes(numbers));
            return Some(self.wrote(Type::Binary));
        }
        let beyond_long = |number: &N| N::KIND == NumberKind::U64 && number.to_bits64() >> 63 != 0;
        if matches!(self.wanted, Type::LinkList | Type::LinkSet) || numbers.iter().any(beyond_long)
        {
            return None;
        }
        Some(self.depth.enter().and_then(|()| {
            let mut items = Items::new(self, Some(numbers.len()), true);
            for number in numbers {
                let (block, len) = item(*number);
                items.writer.out.put_prefix(block, len);
            }
            items.written = numbers.len();
            items.close()
        }))
    }
}
