//! Numbers, singly and in whole slices.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::writer::{Writer, Written, length};
use crate::error::Result;
use crate::hazelcast::plan::{Node, Type};
use crate::wire::bulk::{self, NumberSink};
use crate::wire::number::{Number, NumberKind, put_fixed, put_widened};

/// A number of serde's data model, as a field or a nullable item holds it.
pub(super) trait Primitive: Copy {
    const TYPE: Type;
    type Stored: Number;

    /// `None` if it does not fit.
    fn stored(self) -> Option<Self::Stored>;

    /// Writes it for a shape that has another type.
    fn convert(self, writer: &mut Writer<'_>, node: &Node) -> Result<Written>;
}

macro_rules! primitives {
    ($($convert:ident: $($number:ty as $ty:ident in $stored:ty),*;)*) => {$($(
        impl Primitive for $number {
            const TYPE: Type = Type::$ty;
            type Stored = $stored;

            #[inline]
            fn stored(self) -> Option<$stored> {
                <$stored>::try_from(self).ok()
            }

            #[inline]
            fn convert(self, writer: &mut Writer<'_>, node: &Node) -> Result<Written> {
                writer.$convert(node, self.into())
            }
        }
    )*)*};
}

primitives! {
    convert_integer: i8 as I8 in i8, i16 as I16 in i16, i32 as I32 in i32, i64 as I64 in i64;
    convert_integer: u8 as U8 in i16, u16 as U16 in i32, u32 as U32 in i64, u64 as U64 in i64;
    convert_float: f32 as F32 in f32, f64 as F64 in f64;
}

impl Writer<'_> {
    /// Writes a number that has no place of its own type in the fixed area.
    #[inline]
    pub(super) fn append_number<T: Primitive>(&mut self, node: &Node, value: T) -> Result<Written> {
        match value.stored() {
            Some(stored) if node.ty == T::TYPE => self.encoding.put(stored, &mut self.out),
            Some(stored) if node.ty == Type::Byte && T::TYPE == Type::U8 => {
                self.out.push(stored.to_bits64() as u8);
            }
            _ => return value.convert(self, node),
        }
        Ok(Written::APPENDED)
    }
}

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
        let item = node.item(0);
        let is_packed =
            node.ty == Type::Seq && item.ty.number() == Some(N::KIND) && item.place.is_fixed;
        let all_bits = || numbers.iter().fold(0, |bits, n| bits | n.to_bits64());
        // What is declined here takes the slow way, which names the fault.
        if !is_packed
            || node.len.is_some_and(|len| len != numbers.len())
            || (N::KIND == NumberKind::U64 && all_bits() > i64::MAX as u64)
            || (node.len.is_none() && { writer.depth }.enter().is_err())
        {
            return None;
        }
        let (encoding, out) = (writer.encoding, &mut writer.out);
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
