//! Seeded values that favour the edges of each encoding.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use jiff::{SignedDuration, Timestamp, civil::Date, tz::Offset};
use polywire::types::Decimal;
use uuid::Uuid;

use crate::model::*;

pub trait Random: Sized {
    fn random(rng: &mut Rng) -> Self;
}

pub fn any<T: Random>(rng: &mut Rng) -> T {
    T::random(rng)
}

/// Integers of every length, half of them next to a power of two.
macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Random for $integer {
            fn random(rng: &mut Rng) -> Self {
                let shift = rng.u32(..Self::BITS);
                let bits = match rng.bool() {
                    true => rng.u64(..) >> (63 - shift),
                    false => (1 << shift) - rng.u64(..2),
                };
                (if rng.bool() { bits } else { !bits }) as Self
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 u8 u16 u32 u64);

/// Fills every field with [`any`].
macro_rules! structs {
    ($($name:ty: $($field:ident)*;)*) => {$(
        impl Random for $name {
            fn random(rng: &mut Rng) -> Self {
                Self { $($field: any(rng)),* }
            }
        }
    )*};
}
structs! {
    Scalars: flag tiny small medium large octet port count total ratio mean text blob
        maybe_flag maybe_medium maybe_mean maybe_text;
    Encodings: label fixed_int fixed_long tagged_long fixed_count fixed_total tagged_total note;
    Collections: numbers words sparse grid labels scores notes series;
    PackedArraysOfAllPrimitives: flags shorts ints longs floats doubles;
    Line: sku quantity price;
    Address: street floor;
    Order: ship_to id status lines bill_to previous history by_sku gaps;
    Payment: method amount;
    Event: id at day took logged cost;
    Versioned<Line>: version value;
    Versioned<String>: version value;
    Batch: lines notes;
    Profile: id archive home name score;
}

impl Random for bool {
    fn random(rng: &mut Rng) -> Self {
        rng.bool()
    }
}

/// Floats are finite, since JSON has no others.
impl Random for f32 {
    fn random(rng: &mut Rng) -> Self {
        let number = Self::from_bits(rng.u32(..));
        if number.is_finite() { number } else { 0.0 }
    }
}

impl Random for f64 {
    fn random(rng: &mut Rng) -> Self {
        let number = Self::from_bits(rng.u64(..));
        if number.is_finite() { number } else { 0.0 }
    }
}

/// The highest character decides whether a peer writes Latin-1, UTF-16 or UTF-8.
impl Random for String {
    fn random(rng: &mut Rng) -> Self {
        let highest = ['~', '~', 'ÿ', '\u{d7ff}', char::MAX][rng.usize(..5)];
        let longest = if rng.bool() { 8 } else { 40 };
        (0..rng.usize(..longest))
            .map(|_| rng.char('\0'..=highest))
            .collect()
    }
}

impl<T: Random> Random for Option<T> {
    fn random(rng: &mut Rng) -> Self {
        (rng.u8(..3) > 0).then(|| any(rng))
    }
}

/// Mostly short, and now and then longer than one chunk of a map.
fn collection<T: Random, C: FromIterator<T>>(rng: &mut Rng) -> C {
    let len = if rng.u8(..50) == 0 {
        300
    } else {
        rng.usize(..5)
    };
    (0..len).map(|_| any(rng)).collect()
}

impl<T: Random> Random for Vec<T> {
    fn random(rng: &mut Rng) -> Self {
        collection(rng)
    }
}

impl<T: Random + Ord> Random for BTreeSet<T> {
    fn random(rng: &mut Rng) -> Self {
        collection(rng)
    }
}

impl<K: Random + Ord, V: Random> Random for BTreeMap<K, V> {
    fn random(rng: &mut Rng) -> Self {
        collection(rng)
    }
}

impl<K: Random, V: Random> Random for (K, V) {
    fn random(rng: &mut Rng) -> Self {
        (any(rng), any(rng))
    }
}

impl Random for Status {
    fn random(rng: &mut Rng) -> Self {
        [Self::Open, Self::Paid, Self::Shipped][rng.usize(..3)]
    }
}

impl Random for Method {
    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..3) {
            0 => Self::Voucher(any(rng)),
            1 => Self::Points(any(rng)),
            _ => Self::Invoice(any(rng)),
        }
    }
}

impl Random for Tree {
    fn random(rng: &mut Rng) -> Self {
        fn grow(rng: &mut Rng, levels: usize) -> Tree {
            let branches = (0..rng.usize(..=levels))
                .map(|_| grow(rng, levels - 1))
                .collect();
            let weight = any(rng);
            Tree { weight, branches }
        }
        grow(rng, 4)
    }
}

impl Random for Uuid {
    fn random(rng: &mut Rng) -> Self {
        Self::from_u128(rng.u128(..))
    }
}

/// Whole microseconds, which is all that Python holds, up to a century either way.
impl Random for SignedDuration {
    fn random(rng: &mut Rng) -> Self {
        Self::from_micros(any::<i64>(rng) % (100 * 365 * 86_400 * 1_000_000))
    }
}

/// Whole 64ths of a second: pyfory writes a timestamp through a float, and cuts any other short.
impl Random for Timestamp {
    fn random(rng: &mut Rng) -> Self {
        let micros = any::<SignedDuration>(rng).as_micros() as i64;
        Self::UNIX_EPOCH + SignedDuration::from_micros(micros - micros % (1_000_000 / 64))
    }
}

impl Random for Date {
    fn random(rng: &mut Rng) -> Self {
        Offset::UTC.to_datetime(any(rng)).date()
    }
}

/// Both of the format's layouts: up to 62 bits, and a magnitude of any length.
impl Random for Decimal {
    fn random(rng: &mut Rng) -> Self {
        let factor = if rng.bool() { 1 } else { any::<i64>(rng) };
        let unscaled = i128::from(any::<i64>(rng)) * i128::from(factor);
        Self::new(unscaled, rng.i32(-5..20))
    }
}
