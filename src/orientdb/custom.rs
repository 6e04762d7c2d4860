//! Values of Java classes that serialize themselves.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::layout::{RecordInput, Version, put_sized};
use super::names;
use super::opaque::{self, Hex, Opaque, from_hex};
use crate::error::{Error, Result};
use crate::types::bridge::unparsable;
use crate::uuid_text;

/// The class in which OrientDB wraps any Java object that is only `Serializable`.
const WRAPPER: &str =
    "com.orientechnologies.orient.core.serialization.serializer.record.binary.OSerializableWrapper";

/// Java's object stream for a `java.util.UUID`, up to its low and then its high eight bytes.
const UUID_STREAM: &[u8] =
    b"\xac\xed\x00\x05sr\x00\x0ejava.util.UUID\xbc\x99\x03\xf7\x98\x6d\x85\x2f\
    \x02\x00\x02J\x00\x0cleastSigBitsJ\x00\x0bmostSigBitsxp";

/// A CUSTOM value as it is stored. Its text is `class:payload`, in hexadecimal.
///
/// The text of a UUID parses too, as the value that OrientDB stores for a `java.util.UUID`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Custom {
    /// The Java class that reads the payload.
    pub class: String,
    /// What that class wrote.
    pub payload: Vec<u8>,
}

impl Custom {
    /// The bytes of the `java.util.UUID` that this is, if it is one.
    pub(super) fn uuid(&self) -> Option<[u8; 16]> {
        let halves = (self.payload.strip_prefix(UUID_STREAM)).filter(|_| self.class == WRAPPER)?;
        let mut uuid: [u8; 16] = halves.try_into().ok()?;
        uuid.rotate_left(8);
        Some(uuid)
    }

    /// The text that a string is given for it.
    pub(super) fn plain_text(&self) -> String {
        self.uuid().map_or_else(
            || self.to_string(),
            |uuid| uuid_text::with_text(&uuid, str::to_owned),
        )
    }

    fn from_uuid_text(text: &str) -> Option<Self> {
        let uuid = uuid_text::parse(text)?.to_be_bytes();
        Some(Self {
            class: WRAPPER.into(),
            payload: [UUID_STREAM, &uuid[8..], &uuid[..8]].concat(),
        })
    }
}

impl Opaque for Custom {
    const NAME: &'static str = names::CUSTOM;
    const EXPECTING: &'static str = "a CUSTOM value like com.example.Money:00ff";

    fn put(&self, out: &mut Vec<u8>, _: Version) -> Result<()> {
        put_sized(out, self.class.as_bytes());
        put_sized(out, &self.payload);
        Ok(())
    }

    fn take<'de>(input: &mut impl RecordInput<'de>, _: Version) -> Result<Self> {
        let (class, len) = (input.string()?, input.len()?);
        Ok(Self {
            class,
            payload: input.take_vec(len)?,
        })
    }
}

impl fmt::Display for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.class, Hex(&self.payload))
    }
}

impl FromStr for Custom {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text.rsplit_once(':').and_then(|(class, payload)| {
            Some(Self {
                class: class.to_owned(),
                payload: from_hex(payload)?,
            })
        });
        parsed
            .or_else(|| Self::from_uuid_text(text))
            .ok_or_else(|| unparsable(text, Self::EXPECTING))
    }
}

impl Serialize for Custom {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        opaque::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Custom {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        opaque::deserialize(deserializer)
    }
}
