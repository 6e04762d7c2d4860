//! Tells a tool where a value lies in the message.
//!
//! The tool asks for a newtype struct named [`NAME`] in place of the value, and is given a
//! sequence of three: the offset of the value's first byte, the value, and the offset after its
//! last. The name is a constant wherever a derived type gives it, so the check folds away.

use serde::de::value::UsizeDeserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

pub(crate) const NAME: &str = "$polywire::Span";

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
            _ => return Ok(None),
        };
        seed.deserialize(UsizeDeserializer::new(offset)).map(Some)
    }
}
