//! Sequences and tuples, and the layout of an array: its count, and its offset table.

use serde::ser::{self, Serialize};

use super::record::Enclosing;
use super::writer::{NULL, Parent, Writer, Written, mismatch};
use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::hazelcast::encoding::{Encoding, length, offset_width};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type};
use crate::wire::convert;
use crate::wire::number::Number;
use crate::wire::output::Output;

/// An array that is being written. Its offsets are the top of the offset stack.
#[derive(Clone, Copy)]
pub(super) struct OpenArray<'p> {
    item: &'p Node,
    count: usize,
    has_table: bool,
    /// The position just after the count, which offsets count from.
    base: usize,
    /// Where the first item lies. In the draft, room for the table comes before it.
    first: usize,
}

/// What the elements of a sequence or a tuple go into.
enum Target<'p> {
    Array(OpenArray<'p>),
    /// A tuple is a record. The number is the position of its next member.
    Tuple(Enclosing<'p>, usize),
}

impl<'p> Writer<'p> {
    /// Leaves room for the header. `expected` only saves the draft from moving the items.
    pub(super) fn open_array(&mut self, item: &'p Node, expected: Option<usize>) -> OpenArray<'p> {
        const LARGEST_TRUSTED: usize = 1 << 20;
        let (has_table, is_draft) = (!item.place.is_fixed, self.encoding.is_draft());
        let header = if has_table && !is_draft { 8 } else { 4 };
        self.out.put_prefix([0; 8], header);
        let base = self.len();
        if has_table && is_draft {
            let entries = expected.filter(|&count| count <= LARGEST_TRUSTED);
            self.out.put_zeros(4 * entries.unwrap_or(0));
        }
        OpenArray {
            item,
            count: 0,
            has_table,
            base,
            first: self.len(),
        }
    }

    #[inline]
    pub(super) fn item<T>(&mut self, array: &mut OpenArray<'p>, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let start = self.len();
        let outcome = self.value(array.item, value);
        self.note_item(array, start, outcome)
    }

    /// Counts an item, which began at `start`, and enters it in its array's table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_item(
        &mut self,
        array: &mut OpenArray<'_>,
        start: usize,
        outcome: Result<Written>,
    ) -> Result<()> {
        let offset = match outcome {
            Err(error) => return Err(self.fail(error.in_element(array.count))),
            Ok(Written::NULL) if self.encoding.is_draft() => {
                return Err(self.fail(null_item().in_element(array.count)));
            }
            Ok(Written::NULL) => NULL,
            Ok(_) => (start - array.first) as u32,
        };
        if array.has_table {
            self.scratch().offsets.push(offset);
        }
        array.count += 1;
        Ok(())
    }

    pub(super) fn close_array(&mut self, array: &OpenArray<'_>) -> Result<Written> {
        let (encoding, base, len) = (self.encoding, array.base, self.len() - array.first);
        encoding.patch(length(array.count)?, &mut self.out, base - 4);
        if array.item.place.kind == FieldKind::Boolean {
            pack_in_place(&mut self.out, base);
        } else if array.has_table {
            let (out, scratch) = self.out_and_scratch();
            let own = scratch.offsets.len() - array.count;
            let offsets = &scratch.offsets[own..];
            if encoding.is_draft() {
                put_leading_table(array, offsets, encoding, out)?;
            } else {
                encoding.patch(length(len)?, out, base - 8);
                match offset_width(len) {
                    1 => out.extend(offsets.iter().map(|&offset| offset as u8)),
                    2 => put_table::<u16>(offsets, encoding, out),
                    _ => put_table::<u32>(offsets, encoding, out),
                }
            }
            scratch.offsets.truncate(own);
        }
        Ok(Written::APPENDED)
    }

    fn open_elements(&mut self, node: &'p Node, len: Option<usize>) -> Result<Target<'p>> {
        match node.ty {
            Type::Seq => {
                if node.len.is_none() {
                    self.depth.enter()?;
                }
                Ok(Target::Array(self.open_array(node.item(0), len)))
            }
            Type::Tuple => Ok(Target::Tuple(self.open_record(node.record), 0)),
            _ => Err(mismatch(&"a sequence or tuple", node)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T>(&mut self, node: &Node, target: &mut Target<'p>, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let (element, start) = match target {
            Target::Array(array) => (array.item, self.len()),
            Target::Tuple(_, position) => (self.member(node, *position)?, self.len()),
        };
        let outcome = match (&target, element.ty) {
            (Target::Array(_), Type::Wrapped) => self.wrapped(element, value),
            _ => self.bare(element, value),
        };
        match target {
            Target::Array(array) => self.note_item(array, start, outcome),
            Target::Tuple(_, position) => self.note_member(element, position, start, outcome),
        }
    }

    fn member(&mut self, tuple: &Node, position: usize) -> Result<&'p Node> {
        match self.records[tuple.record].fields.get(position) {
            Some(field) => Ok(&field.node),
            None => Err(self.fail(mismatch(&"a longer tuple", tuple))),
        }
    }

    fn note_member(
        &mut self,
        member: &Node,
        position: &mut usize,
        start: usize,
        outcome: Result<Written>,
    ) -> Result<()> {
        let written = outcome.map_err(|error| self.fail(error.in_element(*position)))?;
        self.note(member, start, written);
        *position += 1;
        Ok(())
    }

    fn close_elements(&mut self, node: &Node, target: &Target<'p>) -> Result<Written> {
        match target {
            Target::Array(array) => {
                match node.len {
                    None => self.depth.leave(),
                    Some(len) if len == array.count => {}
                    Some(_) => return Err(mismatch(&"an array of another length", node)),
                }
                self.close_array(array)
            }
            Target::Tuple(enclosing, count) => self.close_fields(enclosing, *count),
        }
    }

    /// Writes a whole sequence.
    #[inline(never)]
    pub(super) fn elements(
        &mut self,
        node: &'p Node,
        values: impl Iterator<Item: Serialize>,
    ) -> Result<Written> {
        /// A long sequence's size is forecast from this share of its items.
        const SAMPLE_SHARE: usize = 16;
        let (count, most) = values.size_hint();
        let mut target = self.open_elements(node, most)?;
        let is_long = SHORTCUTS && count >= 4 * SAMPLE_SHARE;
        let mut until_forecast = if is_long { count / SAMPLE_SHARE } else { 0 };
        for value in values {
            self.element(node, &mut target, &value)?;
            until_forecast = until_forecast.wrapping_sub(1);
            if let (0, Target::Array(array)) = (until_forecast, &target) {
                until_forecast = self.forecast(array.first, array.count, count);
            }
        }
        self.close_elements(node, &target)
    }
}

fn put_table<N: Number>(offsets: &[u32], encoding: Encoding, out: &mut Vec<u8>) {
    let entry = move |&offset: &u32| encoding.reorder(N::from_bits64(offset.into()));
    convert::append(offsets.iter().map(entry), out);
}

/// The draft's table lies before the items, and is counted in their offsets.
#[inline(never)]
fn put_leading_table(
    array: &OpenArray<'_>,
    offsets: &[u32],
    encoding: Encoding,
    out: &mut Vec<u8>,
) -> Result<()> {
    let table_len = 4 * array.count;
    if array.base + table_len != array.first {
        out.splice(array.base..array.first, std::iter::repeat_n(0, table_len));
    }
    length(out.len() - array.base)?;
    for (index, offset) in offsets.iter().enumerate() {
        let offset = offset.wrapping_add(table_len as u32);
        encoding.patch(offset, out, array.base + 4 * index);
    }
    Ok(())
}

#[cold]
fn null_item() -> Error {
    Error::unsupported("the draft's arrays cannot hold null; put the `Option` in a struct")
}

/// Turns the booleans from `start` on, which take a byte each, into bits.
fn pack_in_place(out: &mut Vec<u8>, start: usize) {
    let bools = &mut out[start..];
    let packed_len = bools.len().div_ceil(8);
    for at in 0..packed_len {
        let eight = bools[8 * at..].iter().take(8).rev();
        bools[at] = eight.fold(0, |byte, bit| byte << 1 | bit);
    }
    out.truncate(start + packed_len);
}

/// Takes the elements of a sequence or a tuple, one at a time.
pub struct SeqWriter<'p, P> {
    parent: P,
    node: &'p Node,
    target: Target<'p>,
}

impl<'p, P: Parent<'p>> SeqWriter<'p, P> {
    #[inline]
    pub(super) fn open(mut parent: P, node: &'p Node, len: Option<usize>) -> Result<Self> {
        let target = parent.writer().open_elements(node, len)?;
        Ok(Self {
            parent,
            node,
            target,
        })
    }
}

macro_rules! element_traits {
    ($($access:ident::$method:ident)*) => {$(
        impl<'p, P: Parent<'p>> ser::$access for SeqWriter<'p, P> {
            type Ok = P::Ok;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                let outcome = self.parent.writer().element(self.node, &mut self.target, value);
                outcome.map_err(|error| self.parent.blame(error))
            }

            fn end(mut self) -> Result<P::Ok> {
                let outcome = self.parent.writer().close_elements(self.node, &self.target);
                let written = outcome.map_err(|error| self.parent.blame(error))?;
                self.parent.finish(written)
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
