//! Finds the shortfalls hidden in fields that the reader does not know.
//!
//! A message's size is short by the shortfalls of all the messages nested in it. Those in known
//! fields are counted as they are read. Unknown fields have no type to go by, so this module tries
//! the types that their bytes could have, and keeps the readings in which ids ascend and every
//! size is met exactly. Bytes that hold no short size at all, as most do, need none of that.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::mysql::header::{Extent, FIRST_SHORT_SIZE};
use crate::wire::varint::{Codec, Prefix};

/// More fields than this left out in a row are taken for a wrong reading. That makes wrong readings
/// die out faster than they branch.
const MOST_LEFT_OUT: u64 = 8;

/// The deepest nesting that is looked into.
const DEEPEST: usize = 16;

/// The values that may be tried for each byte, which keeps the search linear.
const TRIES_PER_BYTE: usize = 32;

/// The readings that may wait their turn in one message, which bounds the search's memory.
const MOST_OPEN: usize = 1024;

/// The least and most bytes by which unknown fields are longer than their message's size says.
///
/// `bytes` runs from the value of the first unknown field, whose id is given with its length, to
/// where the size says that the message ends. If no reading fits, the size is taken at its word.
pub(super) fn hidden_shortfall(id: u64, id_len: usize, bytes: &[u8]) -> RangeInclusive<usize> {
    if !may_hold_short_size(bytes) {
        return 0..=0;
    }
    let mut search = Search {
        bytes,
        tries: bytes.len().saturating_mul(TRIES_PER_BYTE),
    };
    let first = Field {
        id,
        id_len,
        value: Cursor::default(),
    };
    let end = search
        .fields(first, bytes.len(), 0, 0)
        .filter(|_| search.tries > 0);
    end.map_or(0..=0, |end| end.least..=end.shortfall)
}

/// Short sizes lie just above a power of 128, where a varint has just gained a byte.
fn may_hold_short_size(bytes: &[u8]) -> bool {
    let last_start = bytes.len().saturating_sub(FIRST_SHORT_SIZE as usize - 9);
    (0..last_start).any(|at| match Prefix::peek(&bytes[at..]) {
        Some((size, len @ 2..)) => (size.checked_sub(1 << (7 * (len - 1))))
            .is_some_and(|above| above < 8 && size <= (bytes.len() - at + 9) as u64),
        _ => false,
    })
}

/// A point in one reading of the bytes.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The bytes passed, as sizes count them.
    position: usize,
    /// The further bytes passed, that no size counts.
    shortfall: usize,
    /// The least that `shortfall` would be by other readings of the messages passed.
    least: usize,
}

impl Cursor {
    fn skip(self, len: usize) -> Option<Self> {
        let position = self.position.checked_add(len)?;
        Some(Self { position, ..self })
    }
}

#[derive(Clone, Copy)]
struct Field {
    id: u64,
    id_len: usize,
    value: Cursor,
}

/// The forms that a field or an element can have.
#[derive(Clone, Copy)]
enum Item {
    Varint,
    String,
    Raw(usize),
    /// The size counts this many bytes of id.
    Message(usize),
}

const KEYS: [Item; 2] = [Item::Varint, Item::String];
const ELEMENTS: [Item; 5] = [
    Item::Varint,
    Item::String,
    Item::Raw(4),
    Item::Raw(8),
    Item::Message(0),
];

struct Search<'a> {
    bytes: &'a [u8],
    tries: usize,
}

impl Search<'_> {
    /// Reads from `first` to `end` in every way. Gives the end of the reading with the largest
    /// shortfall, with the least of any.
    fn fields(
        &mut self,
        first: Field,
        end: usize,
        non_ignorable: u64,
        depth: usize,
    ) -> Option<Cursor> {
        let mut open = vec![first];
        let mut found: Option<Cursor> = None;
        while let Some(field) = open.pop() {
            if open.len() > MOST_OPEN {
                self.tries = 0;
                return None;
            }
            for after in self.values(field, end, depth) {
                let is_past_bytes = after.shortfall > 0 && self.varint(after).is_none();
                if after.position == end && non_ignorable <= field.id.saturating_add(1)
                    || is_past_bytes && after.position < end
                {
                    let best = found.get_or_insert(Cursor {
                        position: end,
                        ..after
                    });
                    best.shortfall = best.shortfall.max(after.shortfall);
                    best.least = best.least.min(after.least);
                } else if after.position < end {
                    open.extend(self.field(after, field.id.saturating_add(1)));
                }
            }
        }
        found
    }

    /// The field at `at`, if its id can follow those below `least_id`.
    fn field(&self, at: Cursor, least_id: u64) -> Option<Field> {
        let (id, value) = self.varint(at)?;
        let id_len = value.position - at.position;
        (id.checked_sub(least_id)? <= MOST_LEFT_OUT).then_some(Field { id, id_len, value })
    }

    /// Every point up to `end` at which the value of `field` could stop.
    fn values(&mut self, field: Field, end: usize, depth: usize) -> Vec<Cursor> {
        let mut stops = Vec::new();
        let mut repeat = |search: &mut Self, items: &[Item], count: u64, from: Cursor| {
            let mut all = (0..count).flat_map(|_| items);
            stops.extend(all.try_fold(from, |at, &item| search.item(item, at, end, depth)));
        };
        for item in ELEMENTS.into_iter().chain([Item::Message(field.id_len)]) {
            repeat(self, &[item], 1, field.value);
        }
        let count = self.varint(field.value);
        let fits =
            |&(count, first): &(u64, Cursor)| count <= end.saturating_sub(first.position) as u64;
        if let Some((count @ 1.., first)) = count.filter(fits) {
            for element in ELEMENTS {
                repeat(self, &[element], count, first);
                for key in KEYS {
                    repeat(self, &[key, element], count, first);
                }
            }
        }
        stops.sort_unstable_by_key(|stop| (stop.position, stop.shortfall, stop.least));
        stops.dedup_by_key(|stop| (stop.position, stop.shortfall));
        stops
    }

    fn item(&mut self, item: Item, at: Cursor, end: usize, depth: usize) -> Option<Cursor> {
        self.tries = self.tries.checked_sub(1)?;
        let after = match (item, self.varint(at)) {
            (Item::Raw(len), _) => at.skip(len)?,
            // The last bytes of a reading with a shortfall are not in hand yet.
            (_, None) if at.shortfall > 0 => at.skip(1)?,
            (_, None) => return None,
            (Item::Varint, Some((_, after))) => after,
            (Item::String, Some((len, after))) => after.skip(len.try_into().ok()?)?,
            (Item::Message(counted), _) => self.message(at, counted, end, depth)?,
        };
        (after.position <= end).then_some(after)
    }

    fn message(&mut self, at: Cursor, counted: usize, end: usize, depth: usize) -> Option<Cursor> {
        let (size, middle) = self.varint(at)?;
        let (non_ignorable, body) = self.varint(middle)?;
        let others = counted + body.position - middle.position;
        let Extent { payload, shortfall } =
            Extent::of(size, middle.position - at.position, others)?;
        let body = Cursor {
            position: body.position - shortfall,
            shortfall: body.shortfall + shortfall,
            least: body.least + shortfall,
        };
        let after = body
            .skip(payload.try_into().ok()?)
            .filter(|after| after.position <= end)?;
        if payload == 0 {
            return (non_ignorable == 0).then_some(after);
        }
        let first = self.field(body, 0)?;
        if size < FIRST_SHORT_SIZE || depth == DEEPEST {
            return Some(after);
        }
        // Only a message whose fields make sense is believed to be short.
        (self.fields(first, after.position, non_ignorable, depth + 1))
            .or((shortfall == 0).then_some(after))
    }

    fn varint(&self, at: Cursor) -> Option<(u64, Cursor)> {
        let (value, len) = Prefix::peek(self.bytes.get(at.position + at.shortfall..)?)?;
        Some((value, at.skip(len)?))
    }
}
