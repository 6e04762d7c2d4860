//! Hands a date or a decimal to a type that reads itself from text.
//!
//! chrono, jiff and rust_decimal each take one spelling, and some drop or round what they cannot
//! hold. A visitor cannot be asked twice, so the value is first converted for the type by its name.

use std::any::type_name;
use std::fmt::{self, Display};

use serde::de::Visitor;

use super::numbers::Significant;
use super::{Exact, FromExact, Refusal, Zone};
use crate::collection::{is_rust_decimal, public_name};
use crate::error::Result;
use crate::types::short_text::with_text;
use crate::types::{Date, DateTime, Decimal, OffsetDateTime, Time};

/// rust_decimal holds 96 bits of digits, of which at most this many follow the point.
const RUST_DECIMAL_PLACES: i32 = 28;
const RUST_DECIMAL_BYTES: usize = 12;

impl Exact<'_> {
    /// Gives the value to `visitor` as text, converted exactly if its type holds another kind.
    pub fn visit_text<'de, V: Visitor<'de>>(&self, zone: Zone, visitor: V) -> Result<V::Value> {
        let value = self.for_type(type_name::<V::Value>(), zone)?;
        with_text(&value, |text| visitor.visit_str(text))
    }

    /// Gives an `F32` or an `F64` to a visitor that takes any value.
    #[inline]
    pub fn visit_float<'de, V: Visitor<'de>>(&self, visitor: V) -> Result<V::Value> {
        match *self {
            _ if is_rust_decimal(type_name::<V::Value>()) => {
                visitor.visit_str(&self.digits_for_rust_decimal()?)
            }
            Self::F32(float) => visitor.visit_f32(float),
            _ => visitor.visit_f64(self.to()?),
        }
    }

    /// rust_decimal would take only the digits that a float prints, and round those. It gets all
    /// the digits if it can hold them, and otherwise the printed ones if it can hold those.
    #[inline(never)]
    fn digits_for_rust_decimal(&self) -> Result<String> {
        let printed = |_| Exact::Text(&self.to::<f64>()?.to_string()).to::<Unrounded>();
        Ok(self.to::<Unrounded>().or_else(printed)?.0.to_string())
    }

    /// The value as the kind that the type with this name holds, if that is of one of those crates.
    #[inline(never)]
    pub fn for_type(&self, type_name: &str, zone: Zone) -> Result<Self> {
        if !["chrono", "jiff", "rust_decimal"]
            .iter()
            .any(|home| type_name.starts_with(home))
        {
            return Ok(self.clone());
        }
        let (home, name) = public_name(type_name);
        let wanted = &ForeignType { home, name };
        Ok(match (home, name) {
            ("chrono", "NaiveDate") | ("jiff", "Date") => {
                self.to_declared::<Date>(zone, wanted)?.into()
            }
            ("chrono", "NaiveTime") | ("jiff", "Time") => {
                self.to_declared::<Time>(zone, wanted)?.into()
            }
            ("chrono", "NaiveDateTime") | ("jiff", "DateTime") => {
                self.to_declared::<DateTime>(zone, wanted)?.into()
            }
            ("chrono", "DateTime") | ("jiff", "Timestamp") => {
                self.to_declared::<OffsetDateTime>(zone, wanted)?.into()
            }
            ("rust_decimal", "Decimal") => self.to_declared::<Unrounded>(zone, wanted)?.0.into(),
            _ => self.clone(),
        })
    }
}

/// Names another crate's type in an error.
struct ForeignType<'a> {
    home: &'a str,
    name: &'a str,
}

impl Display for ForeignType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}'s `{}`", self.home, self.name)
    }
}

/// A decimal that rust_decimal reads without rounding.
struct Unrounded(Decimal);

impl Unrounded {
    fn new(decimal: Decimal) -> Option<Self> {
        let fits = (0..=RUST_DECIMAL_PLACES).contains(&decimal.scale())
            && decimal.unscaled().magnitude_len() <= RUST_DECIMAL_BYTES;
        fits.then_some(Self(decimal))
    }

    /// The same number with no zeros at the end of its fraction, and with no exponent.
    fn trimmed(decimal: &Decimal) -> Option<Self> {
        let mut digits = Significant::of(decimal)?;
        let scale = (-digits.exponent).max(0);
        digits.exponent += scale;
        Self::new(Decimal::new(digits.to_integer()?, scale.try_into().ok()?))
    }
}

impl FromExact for Unrounded {
    const NAME: &'static str = "rust_decimal's `Decimal`";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        let decimal = Decimal::from_exact(value, zone)?;
        (Self::new(decimal.clone()).or_else(|| Self::trimmed(&decimal))).ok_or(Refusal::Inexact)
    }
}
