//! Writes lists and sets.

use serde::ser::{self, Serialize};

use super::buffers::find_repeat;
use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::bag::LinkBag;
use crate::orientdb::class::Field;
use crate::orientdb::layout::{INLINE_NULL, RecordInput, put_len, put_sized};
use crate::orientdb::link::Link;
use crate::orientdb::opaque::Opaque;
use crate::orientdb::property::Type;
use crate::wire::SliceInput;
use crate::wire::input::Input;

enum Count {
    /// The count is written already.
    Promised(usize),
    /// The count goes in this gap.
    Missing(usize),
    /// The items start at this offset, and are stored anew when they are all there.
    Drafted(usize),
}

/// An open list or set, or a sequence that becomes BINARY or a bag.
pub struct Items<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    container: Type,
    /// It is an embedded list or set whose items may be of any type, as most are.
    is_free: bool,
    /// The adopted field that holds the sequence.
    holder: Option<&'a Field>,
    /// Where its items start in `Buffers::names`, if it is a set that an adopted field holds.
    first_item: Option<usize>,
    count: Count,
    pub(super) written: usize,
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
            wanted @ (Type::EmbeddedSet
            | Type::LinkList
            | Type::LinkSet
            | Type::LinkBag
            | Type::Binary) => wanted,
            _ => Type::EmbeddedList,
        };
        let took_level = !is_tuple && container != Type::Binary;
        if took_level {
            writer.depth.enter()?;
        }
        let count = match len {
            _ if matches!(container, Type::Binary | Type::LinkBag) => {
                Count::Drafted(writer.out.len())
            }
            Some(len) => Count::Promised(len),
            None => Count::Missing(writer.scratch.get().open_gap(writer.out.len())),
        };
        if !matches!(count, Count::Drafted(_)) {
            put_len(writer.out, len.unwrap_or(0));
        }
        let has_type_bytes = matches!(container, Type::EmbeddedList | Type::EmbeddedSet);
        if has_type_bytes && !writer.version.is_inline() {
            writer.out.push(Type::Any as u8);
        }
        let holder = writer.field.take();
        let is_declared_set =
            holder.is_some() && matches!(container, Type::EmbeddedSet | Type::LinkSet);
        Ok(Self {
            holder,
            first_item: is_declared_set.then(|| writer.buffers().names.len()),
            writer,
            container,
            is_free: has_type_bytes && holder.is_none(),
            count,
            written: 0,
            took_level,
        })
    }

    /// Gives the offset at which the item starts.
    #[inline]
    fn begin_item(&mut self) -> usize {
        let start = self.writer.out.len();
        if self.is_free {
            self.writer.wanted = Type::Any;
            self.writer.out.push(0);
        } else {
            self.begin_typed_item();
        }
        start
    }

    #[inline]
    fn begin_typed_item(&mut self) {
        match self.container {
            Type::Binary => self.writer.wanted = Type::Short,
            Type::LinkList | Type::LinkSet | Type::LinkBag => self.writer.wanted = Type::Link,
            _ => {
                self.writer.want_item_of(self.holder);
                self.writer.out.push(0);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_item(&mut self, start: usize) -> Result<()> {
        match self.is_free {
            true => put_type_byte(self.writer, start),
            false => self.end_typed_item(start)?,
        }
        self.written += 1;
        Ok(())
    }

    #[inline]
    fn end_typed_item(&mut self, start: usize) -> Result<()> {
        let writer = &mut *self.writer;
        match (self.container, writer.written) {
            (Type::Binary, _) => return narrow_to_byte(writer, start),
            (Type::LinkBag, Type::NULL) => {
                return Err(Error::unsupported("a LINKBAG cannot hold a null"));
            }
            (Type::LinkList | Type::LinkSet | Type::LinkBag, _) => {
                writer.end_link_or_null(start)?
            }
            _ => put_type_byte(writer, start),
        }
        self.holder
            .map_or(Ok(()), |holder| self.check_item(holder, start))
    }

    #[inline(never)]
    fn check_item(&mut self, holder: &Field, start: usize) -> Result<()> {
        let writer = &mut *self.writer;
        writer.check_written(holder.item_type)?;
        // The header of a container is not in the output yet, so such items cannot be compared.
        let is_whole = !matches!(
            writer.written,
            Type::Embedded
                | Type::EmbeddedList
                | Type::EmbeddedSet
                | Type::EmbeddedMap
                | Type::LinkList
                | Type::LinkSet
                | Type::LinkMap
        );
        if self.first_item.is_some() && is_whole {
            writer.scratch.get().names.push(start..writer.out.len());
        }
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
            Count::Drafted(start) => store_draft(writer, start, self.container)?,
        }
        if let Some(first) = self.first_item {
            let items = &mut writer.scratch.get().names;
            if find_repeat(&mut items[first..], writer.out).is_some() {
                return Err(Error::unsupported(
                    "a set is declared, which would lose the items that repeat",
                ));
            }
            items.truncate(first);
        }
        if self.took_level {
            writer.depth.leave();
        }
        writer.wrote(self.container)
    }
}

#[inline]
fn put_type_byte(writer: &mut Writer<'_>, at: usize) {
    writer.out[at] = match writer.written {
        Type::NULL if writer.version.is_inline() => INLINE_NULL,
        written => written as u8,
    };
}

/// Replaces the bytes or links from `start` on by the BINARY or the bag that holds them.
#[inline(never)]
fn store_draft(writer: &mut Writer<'_>, start: usize, container: Type) -> Result<()> {
    let draft = writer.out.split_off(start);
    if container == Type::Binary {
        put_sized(writer.out, &draft);
        return Ok(());
    }
    let (mut input, mut links) = (SliceInput::new(&draft), Vec::new());
    while input.offset() < draft.len() {
        links.push(Link::take(&mut input, false)?);
    }
    LinkBag::from(links).put(writer.out, writer.version)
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
