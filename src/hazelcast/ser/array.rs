//! The layout of an array: its count, and its offset table.

use std::slice;

use serde::Serialize;

use super::writer::{NULL, Writer, Written, length};
use crate::error::{Error, Result};
use crate::hazelcast::encoding::{Encoding, offset_width};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::Node;
use crate::hazelcast::unlikely;
use crate::wire::convert;
use crate::wire::number::Number;
use crate::wire::output::Output;

/// An array that is being written. Its offsets are the top of the offset stack.
#[derive(Clone, Copy)]
pub(super) struct Items<'p> {
    pub item: &'p Node,
    pub count: usize,
    has_table: bool,
    /// Just after the count, which offsets count from.
    base: usize,
    /// Where the first item lies. In the draft, room for the table comes before it.
    pub first: usize,
}

impl<'p> Writer<'p> {
    /// Leaves room for the header. `expected` only saves the draft from moving the items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_array(&mut self, item: &'p Node, expected: Option<usize>) -> Items<'p> {
        const LARGEST_TRUSTED: usize = 1 << 20;
        let (has_table, is_draft) = (!item.place.is_fixed, self.encoding.is_draft());
        let header = if has_table && !is_draft { 8 } else { 4 };
        self.out.put_prefix([0; 8], header);
        let base = self.len();
        if has_table && is_draft {
            let entries = expected.filter(|&count| count <= LARGEST_TRUSTED);
            self.out.put_zeros(4 * entries.unwrap_or(0));
        }
        Items {
            item,
            count: 0,
            has_table,
            base,
            first: self.len(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn item<T>(&mut self, items: &mut Items<'p>, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let (start, index) = (self.len(), items.count);
        let written = self.value(items.item, value);
        self.note_item(
            items,
            start,
            written.map_err(|error| error.in_element(index))?,
        )
    }

    /// Counts an item, which began at `start`, and enters it in its array's table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_item(
        &mut self,
        items: &mut Items<'_>,
        start: usize,
        written: Written,
    ) -> Result<()> {
        if written == Written::NULL {
            unlikely();
            if self.encoding.is_draft() {
                return Err(null_item(items.count));
            }
            self.push_offset(NULL);
        } else if items.has_table {
            self.push_offset((start - items.first) as u32);
        }
        items.count += 1;
        Ok(())
    }

    pub(super) fn close_array(&mut self, items: &Items<'_>) -> Result<Written> {
        let (encoding, base, len) = (self.encoding, items.base, self.len() - items.first);
        encoding.patch(length(items.count)?, &mut self.out, base - 4);
        if items.item.place.kind == FieldKind::Boolean {
            pack_in_place(&mut self.out, base);
        } else if items.has_table {
            let (out, scratch) = self.out_and_scratch();
            let own = scratch.offsets.len() - items.count;
            let offsets = &scratch.offsets[own..];
            if encoding.is_draft() {
                put_leading_table(items, offsets, encoding, out)?;
            } else {
                encoding.patch(length(len)?, out, base - 8);
                put_table(offsets, offset_width(len), encoding, out);
            }
            scratch.offsets.truncate(own);
        }
        Ok(Written::APPENDED)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn put_table(offsets: &[u32], width: usize, encoding: Encoding, out: &mut Vec<u8>) {
    let offsets = offsets.iter();
    match width {
        1 if offsets.len() <= 8 => {
            let count = offsets.len();
            let table = offsets.rfold(0, |table, &at| table << 8 | u64::from(at as u8));
            out.put_prefix(table.to_le_bytes(), count);
        }
        1 => out.extend(offsets.map(|&at| at as u8)),
        2 => put_entries::<u16>(offsets, encoding, out),
        _ => put_entries::<u32>(offsets, encoding, out),
    }
}

#[inline(never)]
fn put_entries<N: Number>(offsets: slice::Iter<'_, u32>, encoding: Encoding, out: &mut Vec<u8>) {
    let entry = move |&offset: &u32| encoding.reorder(N::from_bits64(offset.into()));
    convert::append(offsets.map(entry), out);
}

/// The draft's table, which lies before the items and is counted in their offsets.
#[inline(never)]
fn put_leading_table(
    items: &Items<'_>,
    offsets: &[u32],
    encoding: Encoding,
    out: &mut Vec<u8>,
) -> Result<()> {
    let table_len = 4 * items.count;
    if items.base + table_len != items.first {
        out.splice(items.base..items.first, std::iter::repeat_n(0, table_len));
    }
    length(out.len() - items.base)?;
    for (index, offset) in offsets.iter().enumerate() {
        let offset = offset.wrapping_add(table_len as u32);
        encoding.patch(offset, out, items.base + 4 * index);
    }
    Ok(())
}

#[cold]
fn null_item(index: usize) -> Error {
    Error::unsupported("the draft's arrays cannot hold null; put the `Option` in a struct")
        .in_element(index)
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
