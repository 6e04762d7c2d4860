//! Records: their head, their fields in declaration order or in any other, and their offset table.

use std::mem;

use serde::ser::{self, Serialize};

use super::writer::{NULL, OpenRecord, Parent, Writer, Written, went_on};
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::embedded;
use crate::hazelcast::encoding::{Encoding, length, offset_width, unlikely};
use crate::hazelcast::plan::{Field, Node, Record, Type};
use crate::wire::bulk;
use crate::wire::number::Number;
use crate::wire::output::Output;

/// What closing a record needs: the record around it, and where its own fixed area starts.
#[derive(Clone, Copy)]
pub(super) struct Enclosing<'p>(OpenRecord<'p>, usize);

impl<'p> Writer<'p> {
    /// Starts the record with this index in the plan. It is the open one until it is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_record(&mut self, record: usize) -> Enclosing<'p> {
        let record = &self.records[record];
        let base = self.put_head(record);
        let outer = mem::replace(&mut self.open, OpenRecord::new(record, base));
        Enclosing(outer, base)
    }

    /// Writes the schema id, and zeros for the length and the fixed area. Gives that area's start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_head(&mut self, record: &Record) -> usize {
        if SHORTCUTS && self.try_put_short_head(record) {
            return self.len() - record.schema.layout.fixed;
        }
        unlikely();
        self.put_any_head(record)
    }

    #[inline(never)]
    fn put_any_head(&mut self, Record { schema, .. }: &Record) -> usize {
        self.encoding.put(schema.id(), &mut self.out);
        if self.encoding.embeds {
            embedded::write(schema, self.encoding, &mut self.out);
        }
        self.out.put_zeros(schema.layout.head - size_of::<i64>());
        self.len() - schema.layout.fixed
    }

    /// Writes a value that is not a field, and so may need a record around it.
    #[inline]
    pub(super) fn value<T>(&mut self, node: &'p Node, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        match node.ty {
            Type::Wrapped => self.wrapped(node, value),
            _ => self.bare(node, value),
        }
    }

    #[inline(never)]
    pub(super) fn wrapped<T: Serialize + ?Sized>(
        &mut self,
        node: &'p Node,
        value: &T,
    ) -> Result<Written> {
        let enclosing = self.open_record(node.record);
        let (content, start) = (&self.open.record.fields[0].node, self.len());
        let written = self.bare(content, value)?;
        self.note(content, start, written);
        self.close_record(&enclosing)
    }

    /// Writes the field `name` of the open record, after `index` others. `is_next` says that it is
    /// known to be the next in declaration order.
    #[cold]
    #[inline(never)]
    fn named_field<T>(&mut self, index: usize, is_next: bool, name: &str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let field = match self.open.ordered.get(index) {
            Some(field) if is_next => field,
            _ => {
                unlikely();
                self.find_field(index, name)?
            }
        };
        self.field(field, value)
    }

    /// Writes a field of the open record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T>(&mut self, field: &'p Field, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let start = self.len();
        let written = self.bare(&field.node, value);
        let written = written.map_err(|error| self.fail(field.blame(error)))?;
        self.note(&field.node, start, written);
        Ok(())
    }

    /// Finds the field `name` of the open record, which comes after `index` others.
    #[inline(never)]
    pub(super) fn find_field(&mut self, index: usize, name: &str) -> Result<&'p Field> {
        let position = self.position_of(index, name.as_bytes());
        self.take_field(index, position)
    }

    /// The position in the open record of the field `name`, which is likeliest to be `index`.
    pub(super) fn position_of(&self, index: usize, name: &[u8]) -> Result<usize> {
        let (fields, is_name) = (&self.open.record.fields, |own: &&str| {
            own.as_bytes() == name
        });
        let position = match fields.get(index) {
            Some(field) if is_name(&field.name) => Some(index),
            _ => (fields.iter().position(|field| is_name(&field.name))).or_else(|| {
                fields
                    .iter()
                    .position(|field| field.aliases.iter().any(is_name))
            }),
        };
        position.ok_or_else(|| unknown_field(self.open.record, &String::from_utf8_lossy(name)))
    }

    /// Notes that the field at `position` comes after `index` others.
    pub(super) fn take_field(
        &mut self,
        index: usize,
        position: Result<usize>,
    ) -> Result<&'p Field> {
        let position = position.map_err(|error| self.fail(error))?;
        let field = &self.open.record.fields[position];
        let is_next = position == index && index < self.open.ordered.len();
        if is_next || !self.mark(index, position) {
            return Ok(field);
        }
        Err(self.fail(field.blame(Error::unsupported("the field is written twice"))))
    }

    /// Leaves declaration order after `count` fields, if the open record has not left it yet.
    /// Then marks that the field at `position` has come, and says whether it had come already.
    fn mark(&mut self, count: usize, position: usize) -> bool {
        let len = self.open.record.fields.len();
        let was_ordered = !mem::take(&mut self.open.ordered).is_empty();
        let marks = &mut self.scratch().marks;
        if was_ordered {
            marks.extend((0..len).map(|earlier| earlier < count));
        }
        // The marks are missing only if the impl has gone on after an error.
        let own = marks.len().checked_sub(len);
        own.is_some_and(|own| mem::replace(&mut marks[own + position], true))
    }

    #[inline(never)]
    fn skip_field(&mut self, index: usize, name: &str) -> Result<()> {
        let field = self.find_field(index, name)?;
        check_skipped(self.open.record, field).map_err(|error| self.fail(error))
    }

    /// Closes the open record after `count` fields. Those that never came stay null if they can.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_fields(
        &mut self,
        enclosing: &Enclosing<'p>,
        count: usize,
    ) -> Result<Written> {
        if count != self.open.ordered.len() {
            self.skip_the_rest(count)?;
        }
        self.close_record(enclosing)
    }

    #[cold]
    fn skip_the_rest(&mut self, count: usize) -> Result<()> {
        let fields = &self.open.record.fields;
        // No field comes twice, so if the count is full then none is missing.
        for (position, field) in fields.iter().enumerate().filter(|_| count != fields.len()) {
            if !self.mark(count, position) {
                check_skipped(self.open.record, field).map_err(|error| self.fail(error))?;
            }
        }
        let marks = &mut self.scratch().marks;
        marks.truncate(marks.len().saturating_sub(fields.len()));
        Ok(())
    }

    /// Enters a field's value, which began at `start`, in the table of the open record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note(&mut self, node: &Node, start: usize, written: Written) {
        if written == Written::APPENDED {
            self.enter(node.place.at, start);
        } else if let Some(keys_len) = written.keys_len() {
            unlikely();
            self.stack(node.place.at, start);
            self.stack(node.second.at, start + keys_len);
        }
    }

    /// Points entry `index` of the open record's table at `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(&mut self, index: u32, start: usize) {
        if !(SHORTCUTS && self.try_enter_short(index, start)) {
            unlikely();
            self.stack(index, start);
        }
    }

    #[inline(never)]
    fn stack(&mut self, index: u32, start: usize) {
        // An offset that does not fit makes the record too long, which closing it reports.
        let offset = start.wrapping_sub(self.open.base) as u32;
        self.scratch().offsets.extend([index, offset]);
        self.open.stacked += 1;
    }

    /// Fills in the open record's length, appends its table, and returns to the record around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_record(&mut self, enclosing: &Enclosing<'p>) -> Result<Written> {
        // A field that failed or panicked may have left a record of its own open.
        if self.open.base != enclosing.1 || self.failed {
            return Err(went_on());
        }
        if self.open.record.schema.layout.has_length && !(SHORTCUTS && self.try_close_short()) {
            unlikely();
            self.put_length_and_table()?;
        }
        self.open = enclosing.0;
        Ok(Written::APPENDED)
    }

    #[inline(never)]
    pub(super) fn put_length_and_table(&mut self) -> Result<()> {
        let (encoding, open) = (self.encoding, self.open);
        let (out, scratch) = self.out_and_scratch();
        let own = scratch.offsets.len() - 2 * open.stacked;
        let (stacked, mut len) = (&scratch.offsets[own..], out.len() - open.base);
        // The draft's table counts in the length.
        if encoding.is_draft() {
            len += 4 * open.record.schema.layout.variable;
        }
        encoding.patch(length(len)?, out, open.base - 4);
        match offset_width(len) {
            1 if !encoding.is_draft() => put_table::<u8>(&open, stacked, encoding, out),
            2 if !encoding.is_draft() => put_table::<u16>(&open, stacked, encoding, out),
            _ => put_table::<u32>(&open, stacked, encoding, out),
        }
        scratch.offsets.truncate(own);
        Ok(())
    }
}

/// Appends the offset table of `open`, with entries of type `N`.
fn put_table<N: Number>(
    open: &OpenRecord<'_>,
    stacked: &[u32],
    encoding: Encoding,
    out: &mut Vec<u8>,
) {
    let (start, count) = (out.len(), open.record.schema.layout.variable);
    out.resize(start + size_of::<N>() * count, NULL as u8);
    let mut put = |index: usize, offset: u32| {
        // Only a field that panicked can leave an entry of another record behind.
        if index < count {
            let index = if encoding.is_draft() {
                count - 1 - index
            } else {
                index
            };
            encoding.patch(
                N::from_bits64(offset.into()),
                out,
                start + size_of::<N>() * index,
            );
        }
    };
    for (index, offset) in (0..count).zip(open.short_table.to_le_bytes()) {
        if offset != NULL as u8 {
            put(index, offset.into());
        }
    }
    for entry in stacked.chunks_exact(2) {
        put(entry[0] as usize, entry[1]);
    }
}

#[cold]
fn unknown_field(record: &Record, name: &str) -> Error {
    let message = match record.is_adopted {
        true => format!(
            "the adopted schema of `{}` has no such field; rename the field or skip it",
            record.schema.type_name()
        ),
        false => "the shape has no such field, so it could not be read back; \
                  skip it in both directions or in neither, and use no `tag` on a struct"
            .into(),
    };
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

fn check_skipped(record: &Record, field: &Field) -> Result<()> {
    Err(field.blame(match field.position {
        Some(_) => Error::unsupported("a tuple cannot skip a member"),
        None if field.node.place.is_fixed && record.is_adopted => Error::new(
            ErrorKind::MissingField,
            format_args!(
                "the adopted schema of `{}` has this field as {}, which cannot be null; give the \
                 struct the field, and write it always",
                record.schema.type_name(),
                field.node.place.kind
            ),
        ),
        None if field.node.place.is_fixed => Error::unsupported(format_args!(
            "a field of kind {} cannot be skipped; write it always, or make it an `Option`",
            field.node.place.kind
        )),
        None => return Ok(()),
    }))
}

/// Takes the fields of a struct.
pub struct StructWriter<'p, P> {
    parent: P,
    enclosing: Enclosing<'p>,
    /// How many fields have come. In a derived impl, this is a constant at each field.
    count: usize,
    /// Shortcut: a copy of [`OpenRecord::ordered`], which can stay in registers.
    ordered: &'p [Field],
}

impl<'p, P: Parent<'p>> StructWriter<'p, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut parent: P, record: usize) -> Self {
        Self {
            enclosing: parent.writer().open_record(record),
            ordered: parent.writer().open.ordered,
            parent,
            count: 0,
        }
    }
}

macro_rules! struct_traits {
    ($($access:ident)*) => {$(
        impl<'p, P: Parent<'p>> ser::$access for StructWriter<'p, P> {
            type Ok = P::Ok;
            type Error = Error;

            // Only beside its literal does a name become a constant.
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                let (writer, index) = (self.parent.writer(), self.count);
                self.count += 1;
                let next = self.ordered.get(index).filter(|_| SHORTCUTS);
                let outcome = match (next, bulk::number_in(value), bulk::text_in(value)) {
                    (Some(next), Some(number), _) if writer.try_put_number(self.enclosing.1, next, name, number) => {
                        return Ok(());
                    }
                    (Some(next), _, Some(text)) if writer.try_put_text(next, name, text) => return Ok(()),
                    // Shortcut: a derived field's name is a constant, which one comparison checks.
                    (Some(next), None, None) if next.key.is(name) => writer.field(next, value),
                    _ => {
                        let is_next = matches!(next, Some(next) if next.key.is(name));
                        writer.named_field(index, is_next, name, value)
                    }
                };
                self.ordered = writer.open.ordered;
                outcome.map_err(|error| self.parent.blame(error))
            }

            #[inline]
            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.count += 1;
                let outcome = self.parent.writer().skip_field(self.count - 1, name);
                self.ordered = self.parent.writer().open.ordered;
                outcome.map_err(|error| self.parent.blame(error))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(mut self) -> Result<P::Ok> {
                let outcome = self.parent.writer().close_fields(&self.enclosing, self.count);
                let written = outcome.map_err(|error| self.parent.blame(error))?;
                self.parent.finish(written)
            }
        }
    )*};
}
struct_traits!(SerializeStruct SerializeStructVariant);
