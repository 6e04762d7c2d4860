//! The visitors of sequences, tuples and maps.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Level, Part};
use crate::shape::Node;
use crate::value::Value;
use crate::value::de::room_for;

pub(super) struct Elements<'a>(pub Part<'a>);

impl<'de> Visitor<'de> for Elements<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Value, A::Error> {
        collect(self.0, seq).map(Value::Seq)
    }
}

fn collect<'de, S, A>(element: S, mut seq: A) -> Result<Vec<S::Value>, A::Error>
where
    S: DeserializeSeed<'de> + Copy,
    A: SeqAccess<'de>,
{
    let mut elements = room_for(seq.size_hint());
    while let Some(element) = seq.next_element_seed(element)? {
        elements.push(element);
    }
    Ok(elements)
}

/// Reads `len` members, whose types are `nodes` over and over.
pub(super) struct Members<'a> {
    level: Level<'a>,
    nodes: &'a [Node],
    len: usize,
}

impl<'a> Members<'a> {
    pub fn of(level: Level<'a>, nodes: &'a [Node]) -> Self {
        let len = nodes.len();
        Self { level, nodes, len }
    }

    pub fn repeating(level: Level<'a>, node: &'a Node, len: usize) -> Self {
        let nodes = std::slice::from_ref(node);
        Self { level, nodes, len }
    }
}

impl<'de> Visitor<'de> for Members<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} members", self.len)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let mut members = room_for(Some(self.len));
        for node in self.nodes.iter().cycle().take(self.len) {
            match seq.next_element_seed(self.level.part(node))? {
                Some(member) => members.push(member),
                None => return Err(de::Error::invalid_length(members.len(), &self)),
            }
        }
        Ok(Value::Tuple(members))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    pub level: Level<'a>,
    pub key: &'a Node,
    pub value: &'a Node,
}

impl Entries<'_> {
    pub fn read<'de, D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        // In text a map may be a sequence of pairs.
        if self.level.context.is_text {
            deserializer.deserialize_any(self)
        } else {
            deserializer.deserialize_map(self)
        }
    }
}

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (key, value) = (self.level.part(self.key), self.level.part(self.value));
        let mut entries = room_for(map.size_hint());
        while let Some(entry) = map.next_entry_seed(key, value)? {
            entries.push(entry);
        }
        Ok(Value::Map(entries))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Value, A::Error> {
        collect(Pair(self), seq).map(Value::Map)
    }
}

#[derive(Clone, Copy)]
struct Pair<'a>(Entries<'a>);

impl<'de> DeserializeSeed<'de> for Pair<'_> {
    type Value = (Value, Value);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_tuple(2, self)
    }
}

impl<'de> Visitor<'de> for Pair<'_> {
    type Value = (Value, Value);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key and a value")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let mut member = |index, node| {
            let member = seq.next_element_seed(self.0.level.part(node))?;
            member.ok_or_else(|| de::Error::invalid_length(index, &self))
        };
        Ok((member(0, self.0.key)?, member(1, self.0.value)?))
    }
}
