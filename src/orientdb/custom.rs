//! Values of Java classes that serialize themselves.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::layout::{RecordInput, Version, put_sized};
use super::names;
use super::opaque::{self, Hex, Opaque, from_hex};
use crate::error::{Error, Result};
use crate::types::bridge::unparsable;

/// A CUSTOM value, which is never interpreted. Its text is `class:payload`, in hexadecimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Custom {
    /// The Java class that reads the payload.
    pub class: String,
    /// What that class wrote.
    pub payload: Vec<u8>,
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
        parsed.ok_or_else(|| unparsable(text, Self::EXPECTING))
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
