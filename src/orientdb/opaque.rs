//! The serde form of bags and CUSTOM values: their text, or the bytes that they have in V0.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};

use super::layout::{RecordInput, Version};
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::types::bridge::RawBytes;
use crate::wire::SliceInput;
use crate::wire::input::Input;

pub(super) trait Opaque: Display + FromStr<Err = Error> {
    /// The newtype struct's name.
    const NAME: &'static str;
    const EXPECTING: &'static str;

    fn put(&self, out: &mut Vec<u8>, version: Version) -> Result<()>;

    fn take<'de>(input: &mut impl RecordInput<'de>, version: Version) -> Result<Self>;

    fn to_compact(&self) -> Result<Vec<u8>> {
        crate::entry::to_vec(|out| self.put(out, Version::V0))
    }

    fn from_compact(bytes: &[u8]) -> Result<Self> {
        let mut input = SliceInput::new(bytes);
        let value = Self::take(&mut input, Version::V0)?;
        expect_end(input.offset(), bytes.len()).map(|()| value)
    }

    /// For a type that `deserialize_any` shows as a sequence.
    fn from_seq<'de, A: SeqAccess<'de>>(_: A) -> Result<Self, A::Error> {
        Err(de::Error::invalid_type(
            de::Unexpected::Seq,
            &Self::EXPECTING,
        ))
    }
}

struct Content<'a, T>(&'a T);

impl<T: Opaque> Serialize for Content<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self.0);
        }
        RawBytes(&self.0.to_compact().map_err(ser::Error::custom)?[..]).serialize(serializer)
    }
}

pub(super) fn serialize<T: Opaque, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_newtype_struct(T::NAME, &Content(value))
}

pub(super) fn deserialize<'de, T: Opaque, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    from.deserialize_newtype_struct(T::NAME, EitherForm(PhantomData))
}

struct EitherForm<T>(PhantomData<T>);

impl<'de, T: Opaque> Visitor<'de> for EitherForm<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTING)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<T, D::Error> {
        match content.is_human_readable() {
            true => content.deserialize_any(self),
            false => content.deserialize_byte_buf(self),
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        T::from_compact(bytes).map_err(|error| E::custom(error.message()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        T::from_seq(seq)
    }
}

/// Prints bytes as hexadecimal digits.
pub(super) struct Hex<'a>(pub &'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

pub(super) fn from_hex(digits: &str) -> Option<Vec<u8>> {
    let digit = |pair: &[u8], at| Some(char::from(*pair.get(at)?).to_digit(16)? as u8);
    let byte = |pair| Some(digit(pair, 0)? << 4 | digit(pair, 1)?);
    digits.as_bytes().chunks(2).map(byte).collect()
}
