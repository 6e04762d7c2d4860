//! The fields of a struct, in declaration order or in any other.

use std::mem;

use byteorder::{BigEndian, LittleEndian};
use serde::ser::{self, Serialize};

use super::record::Frame;
use super::value::Host;
use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::stored_size;
use crate::hazelcast::lanes::{self, Lane, Lanes};
use crate::hazelcast::name::Key;
use crate::hazelcast::plan::{Field, Record};
use crate::hazelcast::unlikely;
use crate::wire::bulk;
use crate::wire::number::{NumberKind, write_low};

/// In place of the index of the next field, once fields come out of order and are marked singly.
pub(super) const UNORDERED: usize = usize::MAX;

impl<'p> Writer<'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn member<T>(
        &mut self,
        frame: &mut Frame<'p>,
        field: &'p Field,
        value: &T,
    ) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let start = self.len();
        self.base = frame.base;
        let written = self.field(&field.node, value);
        let written = written.map_err(|error| field.blame(error))?;
        self.note(frame, &field.node, start, written);
        Ok(())
    }

    /// Finds a field that is not the one at `next`, or not known to be.
    #[cold]
    #[inline(never)]
    pub(super) fn find_field(
        &mut self,
        record: &'p Record,
        next: usize,
        name: &str,
    ) -> Result<&'p Field> {
        let fields = &record.fields;
        let index = fields.iter().position(|field| field.answers_to(name));
        let index = index.ok_or_else(|| unknown_field(name))?;
        match self.mark(record, (next != UNORDERED).then_some(next), index) {
            true => Err(fields[index].blame(Error::unsupported("the field is written twice"))),
            false => Ok(&fields[index]),
        }
    }

    /// Checks that the fields that never came can stay null.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_the_rest(&mut self, record: &Record, next: usize) -> Result<()> {
        let mut known = (next != UNORDERED).then_some(next);
        for (index, field) in record.fields.iter().enumerate() {
            if !self.mark(record, known.take(), index) {
                check_skipped(field)?;
            }
        }
        self.forget_marks(record);
        Ok(())
    }
}

#[cold]
pub(super) fn unknown_field(name: &str) -> Error {
    let message = "the shape has no such field, so it could not be read back; \
                   skip it in both directions or in neither, and use no `tag` on a struct";
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

#[inline]
fn check_skipped(field: &Field) -> Result<()> {
    #[cold]
    fn needed(field: &Field) -> Error {
        field.blame(match field.position {
            Some(_) => Error::unsupported("a tuple cannot skip a member"),
            None => Error::unsupported(format_args!(
                "a field of kind {} cannot be skipped; write it always, or make it an `Option`",
                field.node.place.kind
            )),
        })
    }
    match field.node.place.is_fixed || field.position.is_some() {
        true => Err(needed(field)),
        false => Ok(()),
    }
}

/// How far a struct has come.
#[derive(Clone, Copy)]
struct Progress<'p> {
    frame: Frame<'p>,
    /// The record's fields and their lanes; none once declaration order is broken.
    ordered: &'p [Field],
    lanes: &'p Lanes,
}

impl<'p> Progress<'p> {
    /// Leaves declaration order, and gives the index of the field that it would have brought.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn break_order(&mut self, index: usize) -> usize {
        self.lanes = &lanes::CLOSED;
        match mem::take(&mut self.ordered) {
            [] => UNORDERED,
            _ => index,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&mut self, writer: &mut Writer<'p>, index: usize, name: &str) -> Result<&'p Field> {
        match self.ordered.get(index) {
            Some(field) if field.key == Key::of(name) => Ok(field),
            _ => {
                let next = self.break_order(index);
                writer.find_field(self.frame.record, next, name)
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put<T>(&mut self, writer: &mut Writer<'p>, index: usize, name: &str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let field = match self.ordered.get(index) {
            Some(field) if field.key == Key::of(name) => field,
            _ => {
                let next = self.break_order(index);
                writer.find_field(self.frame.record, next, name)?
            }
        };
        writer.member(&mut self.frame, field, value)
    }

    #[cold]
    #[inline(never)]
    fn put_aside<T>(
        &mut self,
        writer: &mut Writer<'p>,
        index: usize,
        name: &str,
        value: &T,
    ) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        self.put(writer, index, name, value)
    }
}

/// Writes `number` into the fixed area at `base`, if `lane` is open to it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn put_by_lane(
    out: &mut [u8],
    base: usize,
    lane: Lane,
    name: &str,
    (kind, bits): (NumberKind, u64),
) -> bool {
    let (name, at) = (Key::of(name), base + lane.at as usize);
    match out.get_mut(at..at + stored_size(kind)) {
        _ if kind == NumberKind::U64 && bits > i64::MAX as u64 => return false,
        Some(place) if lane.key == Lane::key(name, kind, false) => {
            write_low::<BigEndian>(bits, place)
        }
        Some(place) if lane.key == Lane::key(name, kind, true) => {
            unlikely();
            write_low::<LittleEndian>(bits, place);
        }
        _ => return false,
    }
    true
}

/// The fields of a struct. Nothing that is not inlined gets its address, so it stays in registers.
pub struct Fields<'p, H> {
    host: H,
    progress: Progress<'p>,
    /// How many have come. In a derived impl, this is a constant at each field.
    count: usize,
}

impl<'p, H: Host<'p>> Fields<'p, H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(host: H, frame: Frame<'p>) -> Self {
        let progress = Progress {
            frame,
            ordered: &frame.record.fields,
            lanes: &frame.record.lanes,
        };
        Self {
            host,
            progress,
            count: 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let (writer, index) = (self.host.writer(), self.count);
        self.count += 1;
        let (frame, lane) = (&mut self.progress.frame, self.progress.lanes.get(index));
        let outcome = match (bulk::number_in(value), bulk::text_in(value), lane) {
            (None, None, _) => self.progress.put(writer, index, name, value),
            (Some(number), _, Some(&lane))
                if put_by_lane(&mut writer.out, frame.base, lane, name, number) =>
            {
                Ok(())
            }
            (_, Some(text), Some(lane)) if lane.key == Lane::text_key(Key::of(name)) => {
                writer.enter(frame, lane.at, writer.len());
                (writer.put_short_str(text)).map_err(|error| error.in_field(name))
            }
            _ => {
                let mut copy = self.progress;
                let outcome = copy.put_aside(writer, index, name, value);
                (self.progress.ordered, self.progress.lanes) = (copy.ordered, copy.lanes);
                self.progress.frame.catch_up(copy.frame);
                outcome
            }
        };
        outcome.map_err(|error| self.host.fail(error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip(&mut self, name: &str) -> Result<()> {
        let field = self.progress.find(self.host.writer(), self.count, name);
        self.count += 1;
        (field.and_then(check_skipped)).map_err(|error| self.host.fail(error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(mut self) -> Result<H::Ok> {
        let frame = self.progress.frame;
        if self.count != self.progress.ordered.len() {
            let next = self.progress.break_order(self.count);
            let outcome = self.host.writer().skip_the_rest(frame.record, next);
            outcome.map_err(|error| self.host.fail(error))?;
        }
        let written = self.host.writer().close_record(frame)?;
        self.host.finish(written)
    }
}

macro_rules! struct_traits {
    ($($access:ident)*) => {$(
        impl<'p, H: Host<'p>> ser::$access for Fields<'p, H> {
            type Ok = H::Ok;
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                self.put(name, value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.skip(name)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<H::Ok> {
                self.close()
            }
        }
    )*};
}
struct_traits!(SerializeStruct SerializeStructVariant);
