//! A dynamic value like `serde_json::Value`, for tools that have no Rust type for a message.
//!
//! | to | use |
//! |---|---|
//! | read any format by a [`Shape`](crate::shape::Shape) | [`Seed`] |
//! | read a format that describes itself | [`Value`]'s `Deserialize` |
//! | write any format by a shape | [`Shaped`] |
//! | write a format that describes itself | [`Value`]'s `Serialize` |
//!
//! ```
//! use polywire::shape::Shape;
//! use polywire::value::{Seed, Shaped, Value};
//! use serde::de::DeserializeSeed;
//!
//! let shape: Shape = serde_json::from_str(r#"{
//!     "root": "Reading",
//!     "types": { "Reading": { "struct": ["sensor: u16", "level: Option<f32>"] } }
//! }"#)?;
//!
//! let mut json = serde_json::Deserializer::from_str(r#"{"level": "NaN", "sensor": 7}"#);
//! let value = Seed::new(&shape).deserialize(&mut json)?;
//! assert_eq!(value.get("sensor"), Some(&Value::U16(7)));
//!
//! let bytes = bincode1::serialize(&Shaped::new(value, &shape)?)?;
//! assert_eq!(bytes, [7, 0, 1, 0, 0, 0xc0, 0x7f]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # In JSON
//!
//! In a human-readable format, a value is written as its Rust type would be. The exceptions below
//! avoid losing something, and reading with a [`Seed`] gives each of them back.
//!
//! | value | written as |
//! |---|---|
//! | a float that is not finite | `"Infinity"`, `"-Infinity"`, `"NaN"`; any other NaN with its bits, as `"NaN:ffc00001"` |
//! | a map with keys that are not text, integers or booleans | `[[key, value], …]` |
//! | `Some` of what is written as `null` | `{"$some": null}` |
//! | a variant that holds `()` | its name, as a unit variant is |
//! | a 128-bit integer inside nested options | a string |
//!
//! A shape describes a type's binary form. Types of other crates that have a second form for text,
//! such as `Uuid` and `IpAddr`, keep their binary one here. Those of [`types`] are
//! written as text.

/// Calls `$callback!` with the names of the scalar types of `types`, which are also those of their
/// markers and of their variants of `Value`.
macro_rules! with_scalars {
    ($callback:ident) => {
        $callback! { Date Time DateTime OffsetDateTime Timestamp Duration BigInt Decimal F16 Bf16 }
    };
}

mod capture;
mod conform;
mod de;
mod layout;
mod number;
mod replay;
mod seed;
mod ser;
mod shaped;

pub(crate) use capture::{Capture, Captured};
pub(crate) use replay::Replay;
pub use seed::Seed;
pub use shaped::Shaped;

use crate::types;

/// The key that wraps a `Some` which would otherwise read as `None`.
const SOME: &str = "$some";

/// Any value of serde's data model, or of [`types`].
///
/// A newtype struct is its content. A unit struct is [`Unit`](Self::Unit).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `()`, or JSON's `null`.
    Unit,
    /// A `bool`.
    Bool(bool),
    /// An `i8`.
    I8(i8),
    /// An `i16`.
    I16(i16),
    /// An `i32`.
    I32(i32),
    /// An `i64`.
    I64(i64),
    /// An `i128`.
    I128(i128),
    /// A `u8`.
    U8(u8),
    /// A `u16`.
    U16(u16),
    /// A `u32`.
    U32(u32),
    /// A `u64`.
    U64(u64),
    /// A `u128`.
    U128(u128),
    /// An `f32`.
    F32(f32),
    /// An `f64`.
    F64(f64),
    /// A `char`.
    Char(char),
    /// A string.
    String(String),
    /// A byte string.
    Bytes(Vec<u8>),
    /// An `Option`.
    Option(Option<Box<Value>>),
    /// A sequence.
    Seq(Vec<Value>),
    /// A tuple, an array or a tuple struct.
    Tuple(Vec<Value>),
    /// A map's entries, in the order that they came in. A struct read without a shape is this.
    Map(Vec<(Value, Value)>),
    /// A struct's fields, in the order of its shape.
    Struct(Vec<(&'static str, Value)>),
    /// A variant's name and content.
    Variant(&'static str, Box<Value>),
    /// The serde name and content of a wrapper of this crate that has no variant of its own.
    Marked(&'static str, Box<Value>),
    /// A date.
    Date(types::Date),
    /// A time of day.
    Time(types::Time),
    /// A date and time with no offset.
    DateTime(types::DateTime),
    /// A date and time with an offset.
    OffsetDateTime(types::OffsetDateTime),
    /// An instant.
    Timestamp(types::Timestamp),
    /// A span of time.
    Duration(types::Duration),
    /// An integer of any size.
    BigInt(types::BigInt),
    /// A decimal of any size.
    Decimal(types::Decimal),
    /// A half-precision float.
    F16(types::F16),
    /// A brain float.
    Bf16(types::Bf16),
}

impl Value {
    /// A struct's field, or a map's first value under a string key.
    pub fn get(&self, name: &str) -> Option<&Value> {
        match self {
            Self::Struct(fields) => fields
                .iter()
                .find(|(key, _)| *key == name)
                .map(|(_, value)| value),
            Self::Map(entries) => entries
                .iter()
                .find(|(key, _)| key.is_text(name))
                .map(|(_, value)| value),
            Self::Marked(_, inner) => inner.get(name),
            _ => None,
        }
    }

    fn is_text(&self, text: &str) -> bool {
        matches!(self, Self::String(own) if own == text)
    }

    fn some(self) -> Self {
        Self::Option(Some(Box::new(self)))
    }
}
