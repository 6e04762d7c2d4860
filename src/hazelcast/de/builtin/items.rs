//! The items of an array, a list or a set, and the entries of a map.

use byteorder::{BigEndian, LittleEndian};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::object::{Builtin, Content, Object};
use super::value::{BuiltinReader, Position};
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::builtin::{Class, Layout};
use crate::wire::bulk::{self, Element, NumberSource, NumberVec};
use crate::wire::number::{Number, fixed_to_vec};

/// An open collection. A UUID is one too, of its 16 bytes.
struct Items<'a, 'de, 'p> {
    of: BuiltinReader<'a, 'de, 'p>,
    count: usize,
    /// How many objects have been read. Each entry of a map is two.
    taken: usize,
    position: Position,
    /// An error leaves this set, which ends the collection: the place of the next item is unknown.
    is_inside_item: bool,
}

impl<'a, 'de, 'p> BuiltinReader<'a, 'de, 'p> {
    pub(super) fn items<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (count, position) = match (&self.value.content, self.value.class.layout()) {
            (Content::Uuid(_), _) => (size_of::<u128>(), Position::Packed),
            (&Content::Items { count, .. }, Layout::Packed(_)) => (count, Position::Packed),
            (&Content::Items { count, .. }, Layout::List | Layout::Set | Layout::Pair) => {
                (count, Position::Object)
            }
            _ => return Err(self.mismatch(&"a sequence")),
        };
        let mut items = self.open(count, position)?;
        let value = visitor.visit_seq(&mut items);
        items.close(value.is_ok()).and(value)
    }

    pub(super) fn entries<V: Visitor<'de>>(self, keys: Position, visitor: V) -> Result<V::Value> {
        let (&Content::Items { count, .. }, Layout::Map) =
            (&self.value.content, self.value.class.layout())
        else {
            return Err(self.mismatch(&"a map"));
        };
        let mut entries = self.open(count, keys)?;
        let value = visitor.visit_map(&mut entries);
        entries.close(value.is_ok()).and(value)
    }

    fn open(self, count: usize, position: Position) -> Result<Items<'a, 'de, 'p>> {
        self.objects.records.depth.enter()?;
        Ok(Items {
            of: self,
            count,
            taken: 0,
            position,
            is_inside_item: false,
        })
    }

    /// Shortcut: a `Vec` of the very numbers that an array holds is filled in one pass.
    #[inline]
    pub(super) fn try_take_numbers<V: Visitor<'de>>(&self) -> Option<Result<V::Value>> {
        SHORTCUTS.then(|| bulk::read_vec::<V, Error>(|element| self.take_numbers(element)))?
    }

    #[inline(never)]
    fn take_numbers(&self, element: Element) -> Option<Result<NumberVec>> {
        let class = Class::packing(element.kind())?;
        let Content::Items { count, rest } = self.value.content else {
            return None;
        };
        let has_room = { self.objects.records.depth }.try_enter();
        (has_room && self.value.class.layout() == Layout::Packed(class)).then_some(())?;
        element.take(&mut PackedNumbers {
            bytes: &rest[..count * element.width()],
            is_little_endian: self.objects.cursor.encoding.little_endian,
        })
    }
}

struct PackedNumbers<'de> {
    bytes: &'de [u8],
    is_little_endian: bool,
}

impl NumberSource for PackedNumbers<'_> {
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        Some(Ok(match self.is_little_endian {
            true => fixed_to_vec::<LittleEndian, N>(self.bytes),
            false => fixed_to_vec::<BigEndian, N>(self.bytes),
        }))
    }
}

impl<'de> Items<'_, 'de, '_> {
    /// The index of the item or entry that comes next.
    #[inline]
    fn index(&self) -> usize {
        self.taken / self.of.value.class.objects_per_item()
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - self.index()
    }

    /// Fails if a visitor that succeeded has left items.
    fn close(self, has_succeeded: bool) -> Result<()> {
        self.of.objects.records.depth.leave();
        if has_succeeded && self.left() > 0 {
            let message = format!("expected {} items, found {}", self.index(), self.count);
            return Err(Error::new(ErrorKind::TypeMismatch, message));
        }
        if has_succeeded {
            self.of.objects.finished = self.of.value.at;
        }
        Ok(())
    }

    #[inline]
    fn open_next(&mut self) -> Result<Object<'de>> {
        let Content::Uuid(bits) = self.of.value.content else {
            return self.of.objects.open_item(self.of.value.class);
        };
        Ok(Object::Builtin(Builtin {
            class: Class::Byte,
            content: Content::Scalar((bits.to_be_bytes()[self.taken] as i8).into()),
            at: self.of.value.at + self.taken,
        }))
    }

    /// Reads the next object. `part` is 1 for the value of an entry, and 0 for all else.
    fn next<S: DeserializeSeed<'de>>(
        &mut self,
        part: usize,
        position: Position,
        seed: S,
    ) -> Result<S::Value> {
        let (index, node) = (self.index(), self.of.node.item(part));
        self.begin(part)?;
        let value = (self.open_next())
            .and_then(|object| self.of.objects.read(&object, node, position, seed))
            .map_err(|error| error.in_element(index))?;
        (self.taken, self.is_inside_item) = (self.taken + 1, false);
        Ok(value)
    }

    #[inline]
    fn begin(&mut self, part: usize) -> Result<()> {
        let is_in_turn = self.taken % self.of.value.class.objects_per_item() == part;
        match std::mem::replace(&mut self.is_inside_item, true) {
            false if is_in_turn => Ok(()),
            _ => Err(Error::unsupported(
                "a visitor took keys and values out of turn",
            )),
        }
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.left() == 0 || self.is_inside_item {
            true => Ok(None),
            false => self.next(0, self.position, seed).map(Some),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left())
    }
}

impl<'de> MapAccess<'de> for Items<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.next(1, Position::Object, seed)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left())
    }
}
