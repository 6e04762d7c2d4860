//! Seeded values of the types that the checks use.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use polywire::hazelcast::Boxed;
use polywire::types::{BigInt, Date, DateTime, Decimal, OffsetDateTime, Time};

pub trait Random {
    fn random(rng: &mut Rng) -> Self;
}

pub fn random<T: Random>(rng: &mut Rng) -> T {
    T::random(rng)
}

/// Mostly short, and at times long enough for the wider offsets.
fn many<T: Random, C: FromIterator<T>>(rng: &mut Rng) -> C {
    let most = if rng.u8(..20) == 0 { 90 } else { 4 };
    (0..rng.usize(..=most)).map(|_| random::<T>(rng)).collect()
}

fn finite<T: Into<f64> + Copy>(mut make: impl FnMut() -> T) -> T {
    let mut floats = std::iter::repeat_with(&mut make);
    floats.find(|&float| float.into().is_finite()).unwrap()
}

macro_rules! random {
    ($rng:ident; $($type:ty $(where $($parameter:ident $(: $bound:ident)?),*)? => $make:expr;)*) => {$(
        impl $(<$($parameter: Random $(+ $bound)?),*>)? Random for $type {
            fn random($rng: &mut Rng) -> Self {
                $make
            }
        }
    )*};
}

random! {
    rng;
    bool => rng.bool();
    i8 => rng.i8(..);
    i16 => rng.i16(..);
    i32 => rng.i32(..);
    i64 => rng.i64(..);
    i128 => rng.i128(..) >> rng.u32(..128);
    u8 => rng.u8(..);
    u32 => rng.u32(..);
    f32 => finite(|| f32::from_bits(rng.u32(..)));
    f64 => finite(|| f64::from_bits(rng.u64(..)));
    char => match rng.u8(..4) {
        0 => rng.char(..='\u{ffff}'),
        _ => rng.alphanumeric(),
    };
    String => match rng.u16(..600) {
        0 => "x".repeat(rng.usize(65_000..66_000)),
        1..60 => (0..4).map(|_| rng.char(..)).collect(),
        _ => many::<char, _>(rng),
    };
    Decimal => {
        let digits: Vec<u8> = (0..rng.usize(1..24)).map(|_| [0, 255, rng.u8(..)][rng.usize(..3)]).collect();
        Decimal::new(BigInt::from_signed_bytes_be(&digits), rng.i32(-40..40))
    };
    Date => {
        let years = if rng.bool() { 1900..=2100 } else { -999_999_999..=999_999_999 };
        Date::new(rng.i32(years), rng.u8(1..=12), rng.u8(1..=28)).unwrap()
    };
    Time => Time::new(rng.u8(..24), rng.u8(..60), rng.u8(..60), rng.u32(..1_000_000_000)).unwrap();
    DateTime => DateTime::new(random(rng), random(rng));
    OffsetDateTime => OffsetDateTime::new(random(rng), rng.i32(-64_800..=64_800)).unwrap();
    Option<T> where T => (rng.u8(..3) == 0).then(|| random(rng));
    Box<T> where T => Box::new(random(rng));
    Boxed<T> where T => Boxed(random(rng));
    (A, B) where A, B => (random(rng), random(rng));
    Vec<T> where T => many::<T, _>(rng);
    BTreeSet<T> where T: Ord => many::<T, _>(rng);
    BTreeMap<K, V> where K: Ord, V => many::<(K, V), _>(rng);
}

/// Declares a struct whose fields are all random.
macro_rules! random_struct {
    ($(#[$attribute:meta])* struct $name:ident { $($field:ident: $type:ty,)* }) => {
        #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        struct $name {
            $($field: $type,)*
        }

        impl $crate::random::Random for $name {
            fn random(rng: &mut fastrand::Rng) -> Self {
                Self { $($field: $crate::random::random(rng),)* }
            }
        }
    };
}
pub(crate) use random_struct;
