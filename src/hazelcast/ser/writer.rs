//! The state of one message being written.

use std::cell::Cell;
use std::mem;

use super::flat::Batch;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::config::Config;
use crate::hazelcast::encoding::{
    DRAFT_TYPE_ID, EMBEDDING_TYPE_ID, ENVELOPE_LEN, Encoding, SHIPPED_TYPE_ID,
};
use crate::hazelcast::plan::Record;
use crate::hazelcast::unlikely;
use crate::limits::Depth;
use crate::wire::output::Output;

/// The offset of a null. Its low bytes are the marker in each narrower table.
pub(super) const NULL: u32 = u32::MAX;

/// A length or count as the format holds it.
#[inline]
pub(in crate::hazelcast) fn length(len: usize) -> Result<i32> {
    #[cold]
    fn too_long() -> Error {
        let message = "a Compact value cannot be larger than 2 GiB; split it";
        Error::new(ErrorKind::OutOfRange, message)
    }
    i32::try_from(len).map_err(|_| too_long())
}

/// What writing one value did. It is one word, so that a `Result` of it stays in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Written(usize);

impl Written {
    pub(super) const IN_PLACE: Self = Self(0);
    pub(super) const NULL: Self = Self(1);
    pub(super) const APPENDED: Self = Self(2);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn appended(outcome: Result<()>) -> Result<Self> {
        if let Err(error) = outcome {
            unlikely();
            return Err(error);
        }
        Ok(Self::APPENDED)
    }

    /// A map's two arrays were appended. The first has at least its 4-byte count.
    pub(super) fn pair(keys_len: usize) -> Self {
        Self(keys_len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn keys_len(self) -> Option<usize> {
        (self.0 > Self::APPENDED.0).then_some(self.0)
    }
}

/// An output and an offset stack of its own, for the keys of a map.
#[derive(Default)]
pub(super) struct Side {
    pub out: Vec<u8>,
    offsets: Vec<u32>,
}

fn is_worth_keeping(bytes: usize) -> bool {
    bytes <= 16 << 20
}

/// The memory that some messages need besides their output.
#[derive(Default)]
pub(super) struct Scratch {
    /// The stack of offsets of the open arrays and long records.
    pub offsets: Vec<u32>,
    /// The stack of the fields that have come, of open records whose fields are out of order.
    pub marks: Vec<bool>,
    pub batch: Option<Box<Batch>>,
    sides: Vec<Side>,
}

thread_local! {
    /// That of the last message, so that the next allocates nothing.
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
    static IS_WARM: Cell<bool> = const { Cell::new(false) };
}

impl Scratch {
    /// The first message may need none, but a longer one of its type must not allocate.
    #[cold]
    #[inline(never)]
    fn warm_up() {
        let mut scratch = Self::take();
        scratch.offsets.reserve(1024);
        scratch.keep();
        IS_WARM.set(true);
    }

    #[cold]
    fn take() -> Box<Self> {
        (SCRATCH.try_with(Cell::take).ok().flatten()).unwrap_or_default()
    }

    #[inline(never)]
    fn keep(mut self: Box<Self>) {
        if is_worth_keeping(4 * self.offsets.capacity() + self.marks.capacity()) {
            self.offsets.clear();
            self.marks.clear();
            // While the thread shuts down there is nowhere to keep it, which is fine.
            let _ = SCRATCH.try_with(|cell| cell.set(Some(self)));
        }
    }
}

/// One message. It holds the caller's vector until it is dropped, and then gives it back with the
/// whole message or with none of it.
pub struct Writer<'p> {
    pub(super) out: Vec<u8>,
    /// Where the fixed area starts, of the record whose field is being written.
    pub(super) base: usize,
    pub(super) encoding: Encoding,
    pub(super) depth: Depth,
    pub(super) records: &'p [Record],
    pub(super) open_maps: usize,
    /// A `Serialize` impl may go on after an error, but the bytes are then beyond repair.
    pub(super) failed: bool,
    scratch: Option<Box<Scratch>>,
    home: &'p mut Vec<u8>,
    kept_len: usize,
    first_capacity: usize,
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
    /// The bytes that start a message: no partition hash, and the type id.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn envelope(config: &Config) -> Result<[u8; ENVELOPE_LEN]> {
        let type_id = match (config.encoding.is_draft(), config.encoding.embeds) {
            (false, false) => SHIPPED_TYPE_ID,
            (false, true) => EMBEDDING_TYPE_ID,
            (true, false) => DRAFT_TYPE_ID,
            (true, true) => {
                let message = "the draft cannot embed schemas; turn `embed_schemas` off";
                return Err(Error::new(ErrorKind::InvalidConfig, message));
            }
        };
        Ok(u64::from(type_id as u32).to_be_bytes())
    }

    /// Not a `Result`, out of which the writer would have to be copied.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        config: &Config,
        envelope: [u8; ENVELOPE_LEN],
        records: &'p [Record],
        home: &'p mut Vec<u8>,
    ) -> Self {
        if !IS_WARM.get() {
            Scratch::warm_up();
        }
        home.extend_from_slice(&envelope);
        // Using its parts here has them moved singly, as they were just stored.
        let out = mem::take(home);
        let (kept_len, first_capacity) = (out.len() - ENVELOPE_LEN, out.capacity());
        Self {
            out,
            base: 0,
            encoding: config.encoding,
            depth: config.limits.depth(),
            records,
            open_maps: 0,
            failed: false,
            scratch: None,
            home,
            kept_len,
            first_capacity,
        }
    }

    /// Whether the caller's vector has turned out too small, so that growing it breaks no promise.
    #[inline]
    pub(super) fn has_grown(&self) -> bool {
        self.out.capacity() > self.first_capacity
    }

    /// Grows in one step, if `len` more bytes are expected and do not fit.
    pub(super) fn forecast(&mut self, len: usize) {
        /// Past this size a vector doubles cheaply, and a wrong forecast would waste much.
        const LARGEST: usize = 64 << 20;
        if self.out.capacity() - self.len() < len {
            // A little over, since falling just short would cost a doubling.
            self.out.reserve(len.min(LARGEST) / 8 * 9);
        }
    }

    /// Keeps the message.
    #[inline]
    pub(super) fn commit(&mut self) -> Result<()> {
        if self.failed {
            let message = "a `Serialize` impl went on after an error";
            return Err(Error::new(ErrorKind::Custom, message));
        }
        self.kept_len = self.len();
        Ok(())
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_offset(&mut self, offset: u32) {
        #[cold]
        #[inline(never)]
        fn grow_and_push(writer: &mut Writer<'_>, offset: u32) {
            writer.scratch().offsets.push(offset);
        }
        match self.scratch.as_deref_mut() {
            Some(Scratch { offsets, .. }) if offsets.len() < offsets.capacity() => {
                offsets.push(offset)
            }
            _ => grow_and_push(self, offset),
        }
    }

    pub(super) fn take_side(&mut self) -> Side {
        self.scratch().sides.pop().unwrap_or_default()
    }

    pub(super) fn keep_side(&mut self, mut side: Side) {
        if is_worth_keeping(side.out.capacity() + 4 * side.offsets.capacity()) {
            side.out.clear();
            side.offsets.clear();
            self.scratch().sides.push(side);
        }
    }

    #[inline]
    fn swap(&mut self, side: &mut Side) {
        mem::swap(&mut self.scratch().offsets, &mut side.offsets);
        mem::swap(&mut self.out, &mut side.out);
    }

    /// Runs `write` with `side` as the output.
    #[inline]
    pub(super) fn aside<R>(&mut self, side: &mut Side, write: impl FnOnce(&mut Self) -> R) -> R {
        /// A guard, so that the caller gets its own vector back after a panic too.
        struct Swapped<'a, 'p>(&'a mut Writer<'p>, &'a mut Side);

        impl Drop for Swapped<'_, '_> {
            #[inline]
            fn drop(&mut self) {
                self.0.swap(self.1);
            }
        }

        self.swap(side);
        let swapped = Swapped(self, side);
        write(swapped.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_str(&mut self, text: &str) -> Result<Written> {
        Written::appended(self.put_short_str(text))
    }

    /// Its only call is the last thing that it does, so it saves no registers.
    #[inline(never)]
    pub(super) fn put_short_str(&mut self, text: &str) -> Result<()> {
        let len = self.encoding.reorder(text.len() as u32);
        match self.out.try_put_headed(len.to_ne_bytes(), text.as_bytes()) {
            true => Ok(()),
            false => self.put_any_str(text),
        }
    }

    #[inline(never)]
    fn put_any_str(&mut self, text: &str) -> Result<()> {
        self.encoding.put(length(text.len())?, &mut self.out);
        self.out.extend_from_slice(text.as_bytes());
        Ok(())
    }
}
