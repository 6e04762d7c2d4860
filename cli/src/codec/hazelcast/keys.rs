//! Keeps, or reports, what makes two Hazelcast messages of one value different keys.
//!
//! A cluster compares keys as bytes, and looks for each in the partition of its hash. No message
//! says whether it is a key, so any may be one.

use std::fmt;
use std::marker::PhantomData;

use polywire::hazelcast::FieldKind;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::{HASH_LEN, is_builtin, type_id};
use crate::codec::Codec;
use crate::dialect::{Choice, Format, list};
use crate::span::Span;

fn hash_of(message: &[u8]) -> i32 {
    message
        .first_chunk()
        .map_or(0, |hash| i32::from_be_bytes(*hash))
}

pub fn set_hash(message: &mut [u8], hash: i32) {
    message[..HASH_LEN].copy_from_slice(&hash.to_be_bytes());
}

/// If `encode` would write another partition hash: the message with that one, and a note.
pub fn with_encoded_hash(codec: &Codec<'_>, message: &[u8]) -> Option<(Vec<u8>, String)> {
    let (hash, encoded) = (hash_of(message), codec.partition_hash().unwrap_or(0));
    (codec.format() == Format::Hazelcast && hash != encoded).then(|| {
        let mut message = message.to_vec();
        set_hash(&mut message, encoded);
        let note = format!(
            "JSON does not hold the partition hash, without which the key is not found; encode \
             with --partition-hash={hash}"
        );
        (message, note)
    })
}

/// The `output` of a conversion, with as much of the key in `message` as its dialect can keep.
pub fn keep((from, message): (&Codec<'_>, &[u8]), to: &Codec<'_>, mut output: Vec<u8>) -> Vec<u8> {
    let is_same = |choice| from.dialect.has(choice) == to.dialect.has(choice);
    // The hash is that of the bytes of another key, which differ in the other byte order.
    if [from.format(), to.format()] != [Format::Hazelcast; 2] || !is_same(Choice::LittleEndian) {
        return output;
    }
    let is_same_form = match is_builtin(message) {
        true => is_same(Choice::Draft) && !to.dialect.has(Choice::EmbedSchemas),
        false => type_id(message) == type_id(&output),
    };
    if is_same_form && to.setup.shape.is_none() && to.setup.settings.type_name.is_none() {
        output = message.to_vec();
    }
    set_hash(&mut output, to.partition_hash().unwrap_or(hash_of(message)));
    output
}

/// What a conversion changed of a key, where it kept every value.
pub fn in_conversion(
    (from, message): (&Codec<'_>, &[u8]),
    (to, output): (&Codec<'_>, &[u8]),
) -> Option<String> {
    if from.format() != Format::Hazelcast {
        return None;
    }
    let hash = hash_of(message);
    let is_hash_lost = hash != 0 && (to.format() != Format::Hazelcast || hash_of(output) == 0);
    let lost_hash = is_hash_lost.then(|| format!("the partition hash {hash} is lost"));
    let mut changes = Vec::from_iter(lost_hash);
    if to.format() == Format::Hazelcast {
        changes.extend(reordering((from, message), (to, output)));
        if is_builtin(output) && !is_builtin(message) && !to.dialect.has(Choice::BuiltinTypes) {
            changes.push("the record around the root is lost; --shape keeps it".into());
        }
    }
    (!changes.is_empty()).then(|| changes.join(", and "))
}

/// How two messages of one dialect differ as keys, if they hold the same values.
pub fn between(codec: &Codec<'_>, message: &[u8], rewritten: &[u8]) -> Option<String> {
    if codec.format() != Format::Hazelcast {
        return None;
    }
    let is_comparable = is_builtin(message)
        || (type_id(message) == type_id(rewritten) && may_be_key(codec, message));
    let mut pairs = message.iter().zip(rewritten).enumerate().skip(HASH_LEN);
    let other_bytes = pairs.find(|(_, (old, new))| old != new).map(|(at, _)| {
        format!("another Java class or another order of fields makes another key, from byte {at}")
    });
    reordering((codec, message), (codec, rewritten)).or(other_bytes.filter(|_| is_comparable))
}

/// A record that holds a map or a list of records is taken for a value, whose order is free.
fn may_be_key(codec: &Codec<'_>, message: &[u8]) -> bool {
    let is_of_value =
        |(name, kind): (&str, _)| kind == FieldKind::ArrayOfCompact || name.ends_with("!keys");
    (codec.schema_of(message)).is_none_or(|schema| !schema.fields().any(is_of_value))
}

fn reordering(
    (from, message): (&Codec<'_>, &[u8]),
    (to, output): (&Codec<'_>, &[u8]),
) -> Option<String> {
    if is_builtin(message) || !may_be_key(from, message) {
        return None;
    }
    let order = |codec: &Codec<'_>, bytes| codec.read_hazelcast(bytes, StoredOrder);
    let (before, after) = (order(from, message)?, order(to, output)?);
    // Other fields or kinds are more than a change of order, and have a note of their own.
    (before != after && from.schema_of(message) == to.schema_of(output)).then(|| {
        format!(
            "its fields are reordered, which makes another key; in --schemas or --shape, list them \
             in the order {}",
            list(&before)
        )
    })
}

/// Reads the names of a record's fields, in the order of their values' bytes.
struct StoredOrder;

impl<'de> DeserializeSeed<'de> for StoredOrder {
    type Value = Vec<String>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<String>, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for StoredOrder {
    type Value = Vec<String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut record: A) -> Result<Vec<String>, A::Error> {
        let mut fields = Vec::new();
        while let Some((name, start)) = record.next_entry_seed(PhantomData, Start)? {
            fields.push((start, name));
        }
        fields.sort();
        Ok(fields.into_iter().map(|(_, name)| name).collect())
    }
}

/// Reads where a value starts.
struct Start;

impl<'de> DeserializeSeed<'de> for Start {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let mut span = Span::default();
        span.read(PhantomData::<IgnoredAny>, deserializer)?;
        Ok(span.range.map(|range| range.start))
    }
}
