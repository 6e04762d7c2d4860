//! Whole slices of numbers.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::writer::{Writer, length};
use crate::error::Result;
use crate::hazelcast::plan::{Node, Type};
use crate::wire::bulk::{self, NumberSink};
use crate::wire::number::{Number, NumberKind, put_fixed, put_widened};

pub(super) struct Numbers<'a, 'p>(pub &'a mut Writer<'p>, pub &'p Node);

impl Numbers<'_, '_> {
    /// Writes the items, if they are numbers in a slice. As a function of its own, its large
    /// frame in a debug build is gone before the recursion goes on.
    #[inline]
    pub fn write<I>(mut self, items: &I) -> Option<Result<()>> {
        bulk::write_seq(items, &mut self)
    }
}

impl NumberSink for Numbers<'_, '_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let Self(writer, node) = self;
        let ty = match N::KIND {
            NumberKind::U8 => Type::Byte,
            NumberKind::U16 => Type::U16,
            NumberKind::U32 => Type::U32,
            NumberKind::U64 => Type::U64,
            NumberKind::I8 => Type::I8,
            NumberKind::I16 => Type::I16,
            NumberKind::I32 => Type::I32,
            NumberKind::I64 => Type::I64,
            NumberKind::F32 => Type::F32,
            NumberKind::F64 => Type::F64,
        };
        let item = node.item(0);
        let is_packed = node.ty == Type::Seq && item.ty == ty && item.place.is_fixed;
        let all_bits = || numbers.iter().fold(0, |bits, n| bits | n.to_bits64());
        // What is declined here takes the slow way, which names the fault.
        if !is_packed
            || node.len.is_some_and(|len| len != numbers.len())
            || (ty == Type::U64 && all_bits() > i64::MAX as u64)
            || (node.len.is_none() && { writer.depth }.enter().is_err())
        {
            return None;
        }
        let (encoding, out) = (writer.encoding, &mut writer.buffers.out);
        encoding.put(length(numbers.len()).ok()?, out);
        match encoding.little_endian {
            true => put_stored::<LittleEndian, N>(numbers, out),
            false => put_stored::<BigEndian, N>(numbers, out),
        }
        Some(Ok(()))
    }
}

fn put_stored<B: ByteOrder, N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    match N::KIND {
        NumberKind::U16 => put_widened::<B, N, i32>(numbers, out),
        NumberKind::U32 => put_widened::<B, N, i64>(numbers, out),
        _ => put_fixed::<B, N>(numbers, out),
    }
}
