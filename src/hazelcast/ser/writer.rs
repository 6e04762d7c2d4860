//! The state of one message being written, and the serializer's type.

use std::cell::Cell;
use std::fmt::Display;
use std::mem;

use serde::Serialize;

use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{Encoding, length};
use crate::hazelcast::plan::{Field, Node, Record, Type};
use crate::limits::Depth;
use crate::spare::Spare;
use crate::wire::output::Output;

/// The offset of a null. Its low bytes are the marker in each narrower table.
pub(super) const NULL: u32 = u32::MAX;

/// What writing one value did. It is one word, so that a `Result` of it stays in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Written(usize);

impl Written {
    /// The value went into the fixed area of its record.
    pub(super) const IN_PLACE: Self = Self(0);
    pub(super) const NULL: Self = Self(1);
    pub(super) const APPENDED: Self = Self(2);

    /// A map's two arrays were appended. The first has at least its 4-byte count.
    #[inline]
    pub(super) fn pair(keys_len: usize) -> Self {
        Self(keys_len)
    }

    #[inline]
    pub(super) fn keys_len(self) -> Option<usize> {
        (self.0 > Self::APPENDED.0).then_some(self.0)
    }
}

/// A record whose fields are being written.
#[derive(Clone, Copy)]
pub(super) struct OpenRecord<'p> {
    pub record: &'p Record,
    /// The record's fields while they come in declaration order, and none afterwards.
    pub ordered: &'p [Field],
    /// Where the fixed area starts, which offsets count from.
    pub base: usize,
    /// How many entries of its table are on the offset stack, each as its index and its offset.
    pub stacked: usize,
    /// Shortcut: the first eight entries, a byte each, while the record is short.
    pub short_table: u64,
}

impl<'p> OpenRecord<'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(record: &'p Record, base: usize) -> Self {
        Self {
            record,
            ordered: &record.fields,
            base,
            stacked: 0,
            short_table: u64::MAX,
        }
    }
}

/// An output and an offset stack for the keys of a map, which are stored apart from its values.
#[derive(Default)]
pub(super) struct KeyBuffer {
    pub out: Vec<u8>,
    offsets: Vec<u32>,
}

/// The memory that some messages need besides their output.
#[derive(Default)]
pub(super) struct Scratch {
    /// The stack of the offsets of the open arrays and records.
    pub offsets: Vec<u32>,
    /// The stack of the fields that have come, of the open records whose fields are out of order.
    pub marks: Vec<bool>,
    key_buffers: Vec<KeyBuffer>,
}

thread_local! {
    static SCRATCH: Spare<Box<Scratch>> = const { Spare::new() };
    static IS_WARM: Cell<bool> = const { Cell::new(false) };
}

impl Scratch {
    /// A thread's first message may need no scratch, but a longer one of its type must not allocate.
    #[cold]
    fn warm_up() {
        let mut scratch = Self::take();
        scratch.offsets.reserve(1024);
        scratch.keep();
        IS_WARM.set(true);
    }

    #[cold]
    fn take() -> Box<Self> {
        Spare::take(&SCRATCH).unwrap_or_default()
    }

    #[inline(never)]
    fn keep(mut self: Box<Self>) {
        self.offsets.clear();
        self.marks.clear();
        let key_buffers = self.key_buffers.iter();
        let keys = key_buffers.map(|keys| keys.out.capacity() + 4 * keys.offsets.capacity());
        let bytes = keys.sum::<usize>() + 4 * self.offsets.capacity() + self.marks.capacity();
        Spare::keep(&SCRATCH, self, bytes);
    }
}

/// One message. It holds the caller's vector until it is dropped, and then gives it back with the
/// whole message or with none of it.
pub struct Writer<'p> {
    pub(super) out: Vec<u8>,
    /// The innermost record that is being written.
    pub(super) open: OpenRecord<'p>,
    pub(super) encoding: Encoding,
    pub(super) depth: Depth,
    pub(super) records: &'p [Record],
    pub(super) open_maps: usize,
    /// A `Serialize` impl may go on after an error, but the bytes are then beyond repair.
    pub(super) failed: bool,
    /// The capacity that the caller's vector came with.
    pub(super) first_capacity: usize,
    scratch: Option<Box<Scratch>>,
    home: &'p mut Vec<u8>,
    kept_len: usize,
}

impl Drop for Writer<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.out.truncate(self.kept_len);
        mem::swap(self.home, &mut self.out);
        if let Some(scratch) = self.scratch.take() {
            scratch.keep();
        }
    }
}

impl<'p> Writer<'p> {
    /// Starts with `prefix`, such as an envelope, at the end of `home`. `records` is not empty.
    #[inline]
    pub(super) fn new<const N: usize>(
        encoding: Encoding,
        depth: Depth,
        records: &'p [Record],
        prefix: [u8; N],
        home: &'p mut Vec<u8>,
    ) -> Self {
        if !IS_WARM.get() {
            Scratch::warm_up();
        }
        home.extend_from_slice(&prefix);
        let out = mem::take(home);
        Self {
            open: OpenRecord::new(&records[0], 0),
            encoding,
            depth,
            records,
            open_maps: 0,
            failed: false,
            first_capacity: out.capacity(),
            scratch: None,
            home,
            kept_len: out.len() - N,
            out,
        }
    }

    /// Keeps the message.
    #[inline]
    pub(super) fn commit(&mut self) -> Result<()> {
        if self.failed {
            return Err(went_on());
        }
        self.kept_len = self.len();
        Ok(())
    }

    /// Notes that a member of a value has failed.
    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.out.len()
    }

    #[inline]
    pub(super) fn scratch(&mut self) -> &mut Scratch {
        self.out_and_scratch().1
    }

    #[inline]
    pub(super) fn out_and_scratch(&mut self) -> (&mut Vec<u8>, &mut Scratch) {
        let scratch = self.scratch.get_or_insert_with(Scratch::take);
        (&mut self.out, scratch)
    }

    pub(super) fn take_key_buffer(&mut self) -> KeyBuffer {
        self.scratch().key_buffers.pop().unwrap_or_default()
    }

    pub(super) fn keep_key_buffer(&mut self, mut keys: KeyBuffer) {
        keys.out.clear();
        keys.offsets.clear();
        self.scratch().key_buffers.push(keys);
    }

    fn swap(&mut self, keys: &mut KeyBuffer) {
        mem::swap(&mut self.scratch().offsets, &mut keys.offsets);
        mem::swap(&mut self.out, &mut keys.out);
    }

    /// Runs `write` with `keys` as the output.
    #[inline]
    pub(super) fn aside<R>(
        &mut self,
        keys: &mut KeyBuffer,
        write: impl FnOnce(&mut Self) -> R,
    ) -> R {
        /// This guard gives the caller its own vector back after a panic too.
        struct Swapped<'a, 'p>(&'a mut Writer<'p>, &'a mut KeyBuffer);

        impl Drop for Swapped<'_, '_> {
            #[inline]
            fn drop(&mut self) {
                self.0.swap(self.1);
            }
        }

        self.swap(keys);
        let swapped = Swapped(self, keys);
        write(swapped.0)
    }

    /// Appends a STRING.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_str(&mut self, text: &str) -> Result<()> {
        let len = self.encoding.reorder(length(text.len())?);
        self.out.put_headed(len.to_ne_bytes(), text.as_bytes());
        Ok(())
    }

    /// Writes a value that needs no record around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bare<T>(&mut self, node: &'p Node, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        value.serialize(ValueWriter { parent: self, node })
    }
}

/// The serializer of one value. It is two words, so that a call passes it in registers.
pub struct ValueWriter<'p, P> {
    pub(super) parent: P,
    pub(super) node: &'p Node,
}

/// What a value is written into, and what has to happen once the value is whole.
pub trait Parent<'p> {
    type Ok;

    fn writer(&mut self) -> &mut Writer<'p>;

    fn finish(self, written: Written) -> Result<Self::Ok>;

    /// Adds the parent's own step, if it has one, to the path of `error`.
    #[inline]
    fn blame(&self, error: Error) -> Error {
        error
    }
}

impl<'p> Parent<'p> for &mut Writer<'p> {
    type Ok = Written;

    #[inline]
    fn writer(&mut self) -> &mut Writer<'p> {
        self
    }

    #[inline]
    fn finish(self, written: Written) -> Result<Written> {
        Ok(written)
    }
}

#[cold]
pub(super) fn went_on() -> Error {
    let message = "a `Serialize` impl went on after an error";
    Error::new(ErrorKind::Custom, message)
}

#[cold]
pub(super) fn mismatch(found: &dyn Display, node: &Node) -> Error {
    if node.converts {
        let kind = node.place.kind;
        let way_out = match node.ty {
            Type::Enum => "; name the enum in `polymorphic`, or adopt its own schema too",
            // A Java `char` is an INT16.
            Type::Unknown | Type::I16 if node.is_inherited => {
                "; `flatten` hides the type of a `char`, an enum with data and a struct with \
                 `flatten`, so declare such a field in the subclass's own struct"
            }
            _ => "",
        };
        let message = format!("the value is {found}, but the adopted schema has {kind}{way_out}");
        return Error::new(ErrorKind::TypeMismatch, message);
    }
    let message = format!(
        "the value is {found}, which does not match its shape (stored as {}); `Serialize` and \
         `Deserialize` must agree, or the supplied shape must be corrected",
        node.place.kind
    );
    Error::new(ErrorKind::TypeMismatch, message)
}
