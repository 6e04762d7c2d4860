//! Quicker ways to write the bytes of the plain path.

use super::container::{Container, inline_type, v0_entry_end};
use super::writer::Writer;
use crate::orientdb::layout::{Layout, put_len, put_sized};
use crate::orientdb::names::{CLASS_FIELD, METADATA_FIELD};
use crate::orientdb::property::Type;
use crate::wire::bulk::{self, NumberSlice};
use crate::wire::output::Output;

impl<'a> Container<'a> {
    /// Whether the field `name` is stored as that name and a type byte, as most are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn takes_constant(&self, name: &'static str) -> bool {
        self.is_document()
            && self.class.is_none()
            && !matches!(name, "" | CLASS_FIELD | METADATA_FIELD)
    }

    /// Does what [`begin`](Self::begin) does, for such a field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_constant(&mut self, writer: &mut Writer<'a>, name: &'static str) -> usize {
        writer.wanted = Type::Any;
        if self.has_ids() {
            return writer.position();
        }
        put_constant_name(writer.out, name, [0]);
        writer.out.len() - 1
    }

    /// Does what [`end`](Self::end) does, after `begin_constant` gave `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end_constant(&mut self, writer: &mut Writer<'a>, name: &'static str, start: usize) {
        self.count += 1;
        match self.layout {
            Layout::V0Document => {
                let (written, buffers) = (writer.written, writer.buffers());
                let after = v0_entry_end(written);
                put_constant_name(&mut buffers.open, name, after);
                self.point_at(buffers, start, written, after.len());
            }
            Layout::V1Document => {
                let (len, written) = (writer.position() - start, writer.written as u8);
                let open = &mut writer.buffers().open;
                match len {
                    ..64 => put_constant_name(open, name, [len as u8 * 2, written]),
                    _ => put_long_v1_entry(open, name, len, written),
                }
            }
            _ => writer.out[start] = inline_type(writer.written),
        }
    }

    /// Writes the header in place, if it lies in line and is only a count of one byte.
    #[inline]
    pub fn put_small_count(&self, writer: &mut Writer<'a>) -> bool {
        let has_class = !self.class_name.is_empty()
            || self.class.is_some()
            || (self.is_root && !writer.config.class.is_empty());
        let is_small =
            matches!(self.layout, Layout::Inline { .. }) && !has_class && self.count < 64;
        if is_small {
            let at = writer.buffers().drop_gap(self.gap);
            writer.out[at + usize::from(self.may_have_class)] = self.count as u8 * 2;
        }
        is_small
    }
}

#[inline(never)]
fn put_long_v1_entry(open: &mut Vec<u8>, name: &str, len: usize, written: u8) {
    put_sized(open, name.as_bytes());
    put_len(open, len);
    open.push(written);
}

/// Writes a field's name and then `after`: in a few stores, if the name is a short constant.
#[cfg_attr(not(debug_assertions), inline(always))]
fn put_constant_name<const N: usize>(out: &mut Vec<u8>, name: &str, after: [u8; N]) {
    let len = 1 + name.len() + N;
    if len > size_of::<u128>() {
        put_sized(out, name.as_bytes());
        return out.extend_from_slice(&after);
    }
    // Words are made in registers. A block would go through the stack, and stall there.
    let mut entry = name.len() as u128 * 2;
    for (at, &byte) in name.as_bytes().iter().enumerate() {
        entry |= u128::from(byte) << (8 * (1 + at));
    }
    for (at, &byte) in after.iter().enumerate() {
        entry |= u128::from(byte) << (8 * (len - N + at));
    }
    out.put_prefix((entry as u64).to_le_bytes(), len);
    if len > 8 {
        out.put_prefix(((entry >> 64) as u64).to_le_bytes(), len - 8);
    }
}

impl Writer<'_> {
    /// Writes BINARY in one copy, if that is wanted and `items` walks a slice of bytes.
    #[inline]
    pub(super) fn copy_bytes<I>(&mut self, items: &I) -> bool {
        let (Some(NumberSlice::U8(bytes)), Type::Binary) = (bulk::numbers_in(items), self.wanted)
        else {
            return false;
        };
        put_sized(self.out, bytes);
        true
    }
}
