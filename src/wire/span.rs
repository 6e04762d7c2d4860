//! Tells a tool where a value lies in the message.
//!
//! The tool asks for a newtype struct named [`NAME`] in place of the value, and is given a
//! sequence: the offset of the value's first byte, the value, the offset after its last, and its
//! [marker](Located::marker) if it has one. The name is a constant wherever a derived type gives
//! it, so the check folds away.

use serde::de::value::{StrDeserializer, UsizeDeserializer};
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

pub(crate) const NAME: &str = "$polywire::Span";

/// The marker of a struct, which `deserialize_any` shows as a map.
pub(crate) const STRUCT: &str = "$polywire::Struct";

/// The deserializer of one value, which knows where it is.
pub(crate) trait Located<'de> {
    type Error: serde::de::Error;

    /// The offset of the value's first byte, from the start of the message.
    fn start(&self) -> usize;

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Self::Error>;

    /// The offset after the value, once it is read. A format that reads in order is there now.
    fn finish(&self) -> usize {
        self.start()
    }

    /// The stored type, where `deserialize_any` hides it: [`STRUCT`], or the serde name of a date,
    /// decimal, set or other type of `types`.
    fn marker(&self) -> Option<&'static str> {
        None
    }
}

#[cold]
#[inline(never)]
pub(crate) fn visit<'de, L, V>(value: L, visitor: V) -> Result<V::Value, L::Error>
where
    L: Located<'de>,
    V: Visitor<'de>,
{
    visitor.visit_seq(Parts { value, given: 0 })
}

struct Parts<L> {
    value: L,
    given: u8,
}

impl<'de, L: Located<'de>> SeqAccess<'de> for Parts<L> {
    type Error = L::Error;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, L::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.given = self.given.saturating_add(1);
        let offset = match self.given {
            1 => self.value.start(),
            2 => return self.value.read(seed).map(Some),
            3 => self.value.finish(),
            4 => {
                let marker = self.value.marker().map(StrDeserializer::new);
                return marker.map(|name| seed.deserialize(name)).transpose();
            }
            _ => return Ok(None),
        };
        seed.deserialize(UsizeDeserializer::new(offset)).map(Some)
    }
}
