//! The writer's shortcuts. Each does what the plain path would, or declines and changes nothing.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::writer::{NULL, Writer, Written};
use crate::error::Result;
use crate::hazelcast::encoding::{length, stored_size, unlikely};
use crate::hazelcast::plan::{Field, Node, Record, TEXT_TAG, Type, number_tag};
use crate::wire::bulk::{self, NumberSink, NumberSlice};
use crate::wire::number::{Number, NumberKind, put_fixed, put_widened, write_low};
use crate::wire::output::Output;

impl Writer<'_> {
    /// Shortcut: a number that is the next field, and has the planned type, goes straight to its
    /// place in the fixed area at `base`. One comparison checks its name, its type and the byte order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_put_number(
        &mut self,
        base: usize,
        next: &Field,
        name: &str,
        (kind, bits): (NumberKind, u64),
    ) -> bool {
        // The mask changes nothing, but shows that the sum cannot overflow.
        let at = (base & isize::MAX as usize) + next.node.place.at as usize;
        let difference = next.key.difference(name, number_tag(kind, false));
        match self.out.get_mut(at..at + stored_size(kind)) {
            _ if kind == NumberKind::U64 && bits > i64::MAX as u64 => return false,
            Some(place) if difference == 0 => write_low::<BigEndian>(bits, place),
            Some(place) if difference == 1 => {
                unlikely();
                write_low::<LittleEndian>(bits, place);
            }
            _ => return false,
        }
        true
    }

    /// Shortcut: a short string that is the next field, and is planned as one, is entered in the
    /// table and appended without asking its `Serialize`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_put_text(&mut self, next: &Field, name: &str, text: &str) -> bool {
        let offset = self.len().wrapping_sub(self.open.base);
        let is_put = next.key.difference(name, TEXT_TAG) == 0
            && offset < self.open.record.short
            && self.try_put_short_text(text);
        if is_put {
            self.enter_short(next.node.place.at, offset);
        }
        is_put
    }

    /// This makes no call, so it saves no registers.
    #[inline(never)]
    fn try_put_short_text(&mut self, text: &str) -> bool {
        let len = self.encoding.reorder(text.len() as u32);
        self.out.try_put_headed(len.to_ne_bytes(), text.as_bytes())
    }

    /// Shortcut: a short head is stored as one block.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_put_short_head(&mut self, record: &Record) -> bool {
        let (len, mut head) = (record.schema.layout.head, [0; 64]);
        if len > head.len() || self.out.capacity() - self.len() < head.len() || self.encoding.embeds
        {
            return false;
        }
        head[..8].copy_from_slice(&record.stored_id);
        self.out.put_prefix(head, len);
        true
    }

    /// Shortcut: the table of a short record is kept in one word, and not on the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_enter_short(&mut self, index: u32, start: usize) -> bool {
        let offset = start.wrapping_sub(self.open.base);
        let is_short = offset < self.open.record.short;
        if is_short {
            self.enter_short(index, offset);
        }
        is_short
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_short(&mut self, index: u32, offset: usize) {
        self.open.short_table ^= (offset as u64 ^ 0xff) << (8 * index % 64);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_close_short(&mut self) -> bool {
        let (open, len) = (&self.open, self.out.len() - self.open.base);
        let is_short = len < open.record.short && open.stacked == 0;
        if is_short {
            self.out[open.base - if self.encoding.little_endian { 4 } else { 1 }] = len as u8;
            (self.out).put_prefix(
                open.short_table.to_le_bytes(),
                open.record.schema.layout.variable,
            );
        }
        is_short
    }

    /// Shortcut: the table of an enum's short record is two known bytes. Its data starts at `data`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_close_short_variant(
        &mut self,
        base: usize,
        data: usize,
        written: Written,
    ) -> bool {
        let len = self.len() - base;
        let is_short = len < 0xff && !self.encoding.is_draft();
        if is_short {
            let offset = match written {
                Written::NULL => NULL as u8,
                _ => (data - base) as u8,
            };
            self.out[base - if self.encoding.little_endian { 4 } else { 1 }] = len as u8;
            // In name order, the data comes before the name.
            self.out.extend_from_slice(&[offset, 0]);
        }
        is_short
    }

    /// Shortcut: the output grows once for a long sequence of `count` items, by a forecast from the
    /// `done` that were written from `first` on. Gives how many more to wait for, if it is too soon.
    #[inline(never)]
    pub(super) fn forecast(&mut self, first: usize, done: usize, count: usize) -> usize {
        /// Past this size a vector doubles cheaply, and a wrong forecast would waste much.
        const LARGEST: usize = 64 << 20;
        // A caller's vector that has sufficed so far may have just enough room.
        if self.out.capacity() == self.first_capacity {
            return done;
        }
        let each = (self.len() - first).div_ceil(done);
        let len = each.saturating_mul(count.saturating_sub(done));
        if self.out.capacity() - self.len() < len {
            // Falling just short would cost a doubling.
            self.out.reserve(len.min(LARGEST) / 8 * 9);
        }
        0
    }

    /// Shortcut: a slice of numbers of the planned type is written as one block.
    #[inline]
    pub(super) fn try_put_numbers<I>(&mut self, node: &Node, items: &I) -> bool {
        bulk::numbers_in(items).is_some_and(|numbers| self.try_put_slice(node, numbers))
    }

    #[inline(never)]
    fn try_put_slice(&mut self, node: &Node, numbers: NumberSlice<'_>) -> bool {
        numbers.put(&mut NumberArray(self, node)).is_some()
    }
}

struct NumberArray<'a, 'p>(&'a mut Writer<'p>, &'a Node);

impl NumberSink for NumberArray<'_, '_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let Self(writer, node) = self;
        let item = node.item(0);
        let is_packed =
            node.ty == Type::Seq && item.ty.number() == Some(N::KIND) && item.place.is_fixed;
        let all_bits = || numbers.iter().fold(0, |bits, n| bits | n.to_bits64());
        // What is declined here takes the plain path, which names the fault.
        if !is_packed
            || node.len.is_some_and(|len| len != numbers.len())
            || (N::KIND == NumberKind::U64 && all_bits() > i64::MAX as u64)
            || (node.len.is_none() && !{ writer.depth }.try_enter())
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
