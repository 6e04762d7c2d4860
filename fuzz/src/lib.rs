//! What the fuzz targets of all formats check.
//!
//! An input's first byte picks the dialect, its second the check, and the rest is the subject.

pub mod formats;
pub mod model;

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use polywire::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::model::{Older, Rich};

/// A format, as the configs of its dialects.
pub trait Format: Sized + 'static {
    /// The types that only this format, or not every format, can hold.
    type Extra: Model;

    fn dialects() -> &'static [Self];
    fn write<T: Model>(&self, value: &T) -> Result<Vec<u8>>;
    fn read_prefix<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<(T, usize)>;
    fn read_stream<T: DeserializeOwned>(&self, reader: &mut &[u8]) -> Result<T>;

    /// Reads with no Rust type, in each way that the format offers.
    fn read_dynamically(&self, bytes: &[u8]);
}

pub trait Model: Serialize + DeserializeOwned + Debug + for<'a> Arbitrary<'a> {}
impl<T: Serialize + DeserializeOwned + Debug + for<'a> Arbitrary<'a>> Model for T {}

/// The second byte of an input.
#[derive(Clone, Copy)]
pub enum Check {
    Typed,
    Older,
    Dynamic,
    RoundTrip,
}

pub const CHECKS: [Check; 4] = [Check::Typed, Check::Older, Check::Dynamic, Check::RoundTrip];

pub fn exercise<F: Format>(input: &[u8]) {
    let [dialect, check, subject @ ..] = input else {
        return;
    };
    let format = &F::dialects()[usize::from(*dialect) % F::dialects().len()];
    match CHECKS[usize::from(*check) % CHECKS.len()] {
        Check::Typed => {
            if let Some(value) = read_both_ways::<F, Rich<F::Extra>>(format, subject) {
                round_trip(format, &value);
            }
        }
        Check::Older => drop(read_both_ways::<F, Older>(format, subject)),
        Check::Dynamic => format.read_dynamically(subject),
        Check::RoundTrip => {
            if let Ok(value) = Unstructured::new(subject).arbitrary::<Rich<F::Extra>>() {
                round_trip(format, &value);
            }
        }
    }
}

/// Compares by the `Debug` form, in which a NaN equals itself and -0.0 differs from 0.0.
#[track_caller]
pub fn assert_same(left: &impl Debug, right: &impl Debug) {
    assert_eq!(format!("{left:?}"), format!("{right:?}"));
}

/// What a stream gives, a slice gives too, and from the same bytes.
fn read_both_ways<F: Format, T: DeserializeOwned + Debug>(format: &F, bytes: &[u8]) -> Option<T> {
    let from_slice = format.read_prefix::<T>(bytes);
    if let Err(error) = &from_slice {
        assert!(error.offset().is_some(), "no offset: {error}");
    }
    let mut reader = bytes;
    if let Ok(value) = format.read_stream::<T>(&mut reader) {
        assert_same(
            &from_slice,
            &Result::<_>::Ok((value, bytes.len() - reader.len())),
        );
    }
    from_slice.ok().map(|(value, _)| value)
}

/// A value is refused, or it comes back the same, and from no shorter input.
fn round_trip<F: Format, T: Model>(format: &F, value: &T) {
    let Ok(bytes) = format.write(value) else {
        return;
    };
    assert_same(
        &format.read_prefix::<T>(&bytes).unwrap(),
        &(value, bytes.len()),
    );
    assert_same(&format.read_stream::<T>(&mut &bytes[..]).unwrap(), value);
    assert!(format.read_prefix::<T>(&bytes[..bytes.len() - 1]).is_err());
}
