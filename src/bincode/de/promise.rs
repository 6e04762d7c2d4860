//! Shortcut: tells a stream how many bytes a long collection is sure to have left, so that it can
//! read them in blocks and still take no byte past the message.
//!
//! serde's own collections read every member, and all as one type. The first thing that a type
//! reads cannot depend on the input. So once a member has taken bytes, each later one takes one too.

use serde::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::Read;
use super::access::CollectionAccess;
use crate::bincode::dialect::Dialect;
use crate::bincode::source::Source;
use crate::collection::is_serdes_visitor;
use crate::wire::collect::Elements;

/// A shorter collection promises too little to be worth a block.
const LONG: usize = 64;

/// The members of a collection, with a promise before each.
pub(super) struct Promising<'a, 'b, S, D: Dialect> {
    members: &'a mut CollectionAccess<'b, S, D>,
    /// The offset of the first member, or `usize::MAX` if nothing may be promised.
    start: usize,
    /// What the collections around this one have promised.
    outer: usize,
}

impl<'a, 'b, 'de, S: Source<'de, D::ReadError>, D: Dialect> Promising<'a, 'b, S, D> {
    /// Runs `visit`, which shows the `members` to a visitor of type `V`.
    #[inline]
    pub fn visit<V, T>(
        members: &'a mut CollectionAccess<'b, S, D>,
        visit: impl FnOnce(Promising<'_, 'b, S, D>) -> Read<T, D>,
    ) -> Read<T, D> {
        let source = &members.deserializer.source;
        let outer = source.promised();
        let start = match members.left >= LONG && is_serdes_visitor::<V>() {
            true => source.offset(),
            false => usize::MAX,
        };
        let visited = visit(Promising {
            members,
            start,
            outer,
        });
        members.deserializer.source.promise(outer);
        visited
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn promise(&mut self) {
        let source = &mut self.members.deserializer.source;
        if source.offset() > self.start {
            source.promise(
                self.outer
                    .saturating_add(self.members.left.saturating_sub(1)),
            );
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> SeqAccess<'de> for Promising<'_, '_, S, D> {
    type Error = D::ReadError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>, D> {
        self.promise();
        self.members.next_element_seed(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        SeqAccess::size_hint(&self.members)
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Elements<'de> for Promising<'_, '_, S, D> {}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> MapAccess<'de> for Promising<'_, '_, S, D> {
    type Error = D::ReadError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>, D> {
        self.next_element_seed(seed)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Read<V::Value, D> {
        self.members.next_value_seed(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        SeqAccess::size_hint(self)
    }
}
