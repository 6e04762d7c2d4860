//! Quicker ways to write the bytes of the plain path.

use super::container::{Container, inline_type, v0_entry_end};
use super::items::Items;
use super::writer::Writer;
use crate::error::Result;
use crate::orientdb::layout::{Layout, put_len, put_sized};
use crate::orientdb::names::{CLASS_FIELD, METADATA_FIELD};
use crate::orientdb::property::Type;
use crate::wire::bulk::{NumberSink, NumberSlice};
use crate::wire::number::{self, Number, NumberKind};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Leb128, zigzag};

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
    /// Writes a slice of numbers, or gives `None` if any of them needs converting or checking.
    #[inline(never)]
    pub(super) fn numbers(&mut self, numbers: NumberSlice<'_>) -> Option<Result<()>> {
        numbers.put(self)
    }
}

impl NumberSink for Writer<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        if N::KIND == NumberKind::U8 && self.wanted == Type::Binary {
            put_sized(self.out, number::as_bytes(numbers));
            return Some(self.wrote(Type::Binary));
        }
        let beyond_long = |number: &N| N::KIND == NumberKind::U64 && number.to_bits64() >> 63 != 0;
        if self.wanted != Type::Any || self.field.is_some() || numbers.iter().any(beyond_long) {
            return None;
        }
        let list = Items::new(self, Some(numbers.len()), false);
        Some(list.and_then(|mut list| {
            for number in numbers {
                let (block, len) = list_item(*number);
                list.writer.out.put_prefix(block, len);
            }
            list.written = numbers.len();
            list.close()
        }))
    }
}

/// The type byte and the value of a number in a list, and how many of these bytes count.
#[inline]
fn list_item<N: Number>(number: N) -> ([u8; 16], usize) {
    let bits = number.to_bits64();
    let varint = |own: Type| {
        let (block, len) = Leb128::to_block(zigzag(bits as i64));
        (own, u128::from_le_bytes(block), len)
    };
    let (own, value, len) = match N::KIND {
        NumberKind::I8 => (Type::Byte, bits.into(), 1),
        NumberKind::F32 => (Type::Float, (bits as u32).swap_bytes().into(), 4),
        NumberKind::F64 => (Type::Double, bits.swap_bytes().into(), 8),
        NumberKind::I16 | NumberKind::U8 => varint(Type::Short),
        NumberKind::I32 | NumberKind::U16 => varint(Type::Integer),
        NumberKind::I64 | NumberKind::U32 | NumberKind::U64 => varint(Type::Long),
    };
    ((value << 8 | own as u128).to_le_bytes(), len + 1)
}
