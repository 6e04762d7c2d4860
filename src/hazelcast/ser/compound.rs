//! The members of structs, tuples, sequences and variants.

use std::mem;

use serde::ser::{self, Serialize};

use super::value::{Host, mismatch};
use super::writer::{Frame, Items, Writer, Written};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::plan::{Field, Node, Type};

/// The record of an enum, once the variant's name is in it.
pub struct InVariant<H> {
    host: H,
    opened: OpenVariant,
    pub(super) name: &'static str,
}

/// An enum's record has no fixed area and the name comes first, so its table needs no stack.
#[derive(Clone, Copy)]
pub(super) struct OpenVariant {
    record: usize,
    base: usize,
    data: usize,
}

impl<'p, H: Host<'p>> InVariant<H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut host: H, node: &Node, name: &str) -> Result<Self> {
        let opened = host.writer().open_variant(node, name)?;
        Ok(Self {
            host,
            opened,
            name: "",
        })
    }
}

impl<'p, H: Host<'p>> Host<'p> for InVariant<H> {
    type Ok = H::Ok;

    #[inline]
    fn writer(&mut self) -> &mut Writer<'p> {
        self.host.writer()
    }

    #[inline]
    fn finish(mut self, written: Written) -> Result<H::Ok> {
        let written = (self.host.writer()).close_variant(self.opened, written)?;
        self.host.finish(written)
    }

    #[inline]
    fn fail(&mut self, error: Error) -> Error {
        self.host.fail(error.in_field(self.name))
    }
}

/// In place of the index of the next field, once fields come out of order and are marked singly.
pub(super) const UNORDERED: usize = usize::MAX;

impl<'p> Writer<'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_variant(&mut self, node: &Node, name: &str) -> Result<OpenVariant> {
        self.depth.enter()?;
        self.put_head(&self.records[node.record]);
        let base = self.len();
        self.put_str(name)?;
        Ok(OpenVariant {
            record: node.record,
            base,
            data: self.len(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_variant(&mut self, opened: OpenVariant, data: Written) -> Result<Written> {
        let OpenVariant {
            record,
            base,
            data: start,
        } = opened;
        self.depth.leave();
        let len = self.len() - base;
        if len >= 0xff || self.encoding.is_draft() {
            return self.close_any_variant(record, base, start, data);
        }
        // In name order, the data comes before the name.
        let offset = if data == Written::NULL {
            0xff
        } else {
            (start - base) as u8
        };
        self.encoding
            .patch(len as u32, &mut self.buffers.out, base - 4);
        self.buffers.out.extend_from_slice(&[offset, 0]);
        Ok(Written::APPENDED)
    }

    #[inline(never)]
    fn close_any_variant(
        &mut self,
        record: usize,
        base: usize,
        start: usize,
        data: Written,
    ) -> Result<Written> {
        let frame = self.frame(&self.records[record], base);
        self.note(frame, &frame.record.fields[0].node, base, Written::APPENDED);
        self.note(frame, &frame.record.fields[1].node, start, data);
        self.close_record(frame)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn member<T>(&mut self, frame: Frame<'p>, field: &'p Field, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let start = self.len();
        let written = self.field(&field.node, frame.base, value);
        let written = written.map_err(|error| field.blame(error))?;
        self.note(frame, &field.node, start, written);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn stray_member<T>(
        &mut self,
        frame: Frame<'p>,
        next: usize,
        name: &str,
        value: &T,
    ) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let field = self.find_field(frame, next, name)?;
        self.member(frame, field, value)
    }

    /// Finds a field that is not the one at `next`, or not known to be.
    #[cold]
    #[inline(never)]
    pub(super) fn find_field(
        &mut self,
        frame: Frame<'p>,
        next: usize,
        name: &str,
    ) -> Result<&'p Field> {
        let fields = &frame.record.fields;
        let Some(index) = fields.iter().position(|field| field.answers_to(name)) else {
            let message = "the shape has no such field, so it could not be read back; \
                           skip it in both directions or in neither, and use no `tag` on a struct";
            return Err(Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned()));
        };
        match self.mark(frame, (next != UNORDERED).then_some(next), index) {
            true => Err(fields[index].blame(Error::unsupported("the field is written twice"))),
            false => Ok(&fields[index]),
        }
    }

    fn skip(&mut self, frame: Frame<'_>, field: &Field) -> Result<()> {
        if field.node.place.is_fixed {
            return Err(field.blame(Error::unsupported(format_args!(
                "a field of kind {} cannot be skipped; write it always, or make it an `Option`",
                field.node.place.kind
            ))));
        }
        self.note(frame, &field.node, 0, Written::NULL);
        Ok(())
    }

    /// Writes as null the fields that never came.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_the_rest(&mut self, frame: Frame<'_>, next: usize) -> Result<()> {
        let mut known = (next != UNORDERED).then_some(next);
        for (index, field) in frame.record.fields.iter().enumerate() {
            if self.mark(frame, known.take(), index) {
                continue;
            }
            if field.position.is_some() {
                return Err(field.blame(Error::unsupported("a tuple cannot skip a member")));
            }
            self.skip(frame, field)?;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn item<T: Serialize + ?Sized>(
        &mut self,
        items: &mut Items<'p>,
        value: &T,
    ) -> Result<()> {
        let (start, index) = (self.len(), items.count);
        (self.value(items.item, value))
            .and_then(|written| self.note_item(items, start, written))
            .map_err(|error| error.in_element(index))
    }
}

/// The fields of a struct.
pub struct Fields<'p, H> {
    host: H,
    frame: Frame<'p>,
    /// The fields that declaration order has still to bring; none once that order is broken.
    left: std::slice::Iter<'p, Field>,
    is_ordered: bool,
}

impl<'p, H: Host<'p>> Fields<'p, H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut host: H, node: &Node) -> Self {
        let frame = host.writer().open_record(node.record);
        Self {
            host,
            frame,
            left: frame.record.fields.iter(),
            is_ordered: true,
        }
    }

    /// Leaves declaration order, and gives the index of the field that it would have brought.
    #[inline]
    fn break_order(&mut self) -> usize {
        let left = mem::take(&mut self.left).len();
        match mem::take(&mut self.is_ordered) {
            true => self.frame.record.fields.len() - left,
            false => UNORDERED,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_if_next(&mut self, name: &str) -> Option<&'p Field> {
        self.left
            .as_slice()
            .first()
            .filter(|field| field.name == name)?;
        self.left.next()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        let outcome = match self.take_if_next(name) {
            Some(field) => self.host.writer().member(self.frame, field, value),
            None => {
                let next = self.break_order();
                (self.host.writer()).stray_member(self.frame, next, name, value)
            }
        };
        outcome.map_err(|error| self.host.fail(error))
    }

    #[inline]
    fn skip(&mut self, name: &str) -> Result<()> {
        let field = self.take_if_next(name).map(Ok).unwrap_or_else(|| {
            let next = self.break_order();
            self.host.writer().find_field(self.frame, next, name)
        });
        (field.and_then(|field| self.host.writer().skip(self.frame, field)))
            .map_err(|error| self.host.fail(error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(mut self) -> Result<H::Ok> {
        if !self.left.as_slice().is_empty() || !self.is_ordered {
            let next = self.break_order();
            let outcome = self.host.writer().skip_the_rest(self.frame, next);
            outcome.map_err(|error| self.host.fail(error))?;
        }
        let written = self.host.writer().close_record(self.frame)?;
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

/// The elements of a sequence or a tuple.
pub struct Elements<'p, H> {
    host: H,
    node: &'p Node,
    target: Target<'p>,
}

enum Target<'p> {
    Array(Items<'p>),
    /// With the position of the next member.
    Record(Frame<'p>, usize),
}

impl<'p, H: Host<'p>> Elements<'p, H> {
    #[inline]
    pub(super) fn open(mut host: H, node: &'p Node, len: Option<usize>) -> Result<Self> {
        let writer = host.writer();
        let target = match node.ty {
            Type::Seq => {
                if node.len.is_none() {
                    writer.depth.enter()?;
                }
                Target::Array(writer.open_array(node.item(0), len))
            }
            Type::Tuple => Target::Record(writer.open_record(node.record), 0),
            _ => return Err(mismatch("a sequence or tuple", node)),
        };
        Ok(Self { host, node, target })
    }

    #[inline]
    fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let writer = self.host.writer();
        let outcome = match &mut self.target {
            Target::Array(items) => writer.item(items, value),
            Target::Record(frame, next) => writer.tuple_member(*frame, next, self.node, value),
        };
        outcome.map_err(|error| self.host.fail(error))
    }

    #[inline]
    fn close(mut self) -> Result<H::Ok> {
        let outcome = self.host.writer().close_elements(self.node, self.target);
        let written = outcome.map_err(|error| self.host.fail(error))?;
        self.host.finish(written)
    }
}

impl<'p> Writer<'p> {
    #[inline(never)]
    fn tuple_member<T: Serialize + ?Sized>(
        &mut self,
        frame: Frame<'p>,
        next: &mut usize,
        node: &Node,
        value: &T,
    ) -> Result<()> {
        let too_long = || mismatch("a longer tuple", node);
        let field = frame.record.fields.get(*next).ok_or_else(too_long)?;
        *next += 1;
        self.member(frame, field, value)
    }

    fn close_elements(&mut self, node: &Node, target: Target<'_>) -> Result<Written> {
        match target {
            Target::Array(items) => {
                match node.len {
                    None => self.depth.leave(),
                    Some(len) if len == items.count => {}
                    Some(_) => return Err(mismatch("an array of another length", node)),
                }
                self.close_array(items)
            }
            Target::Record(frame, next) => {
                if next != frame.record.fields.len() {
                    self.skip_the_rest(frame, next)?;
                }
                self.close_record(frame)
            }
        }
    }
}

macro_rules! element_traits {
    ($($access:ident::$method:ident)*) => {$(
        impl<'p, H: Host<'p>> ser::$access for Elements<'p, H> {
            type Ok = H::Ok;
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.put(value)
            }

            #[inline]
            fn end(self) -> Result<H::Ok> {
                self.close()
            }
        }
    )*};
}
element_traits! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}
