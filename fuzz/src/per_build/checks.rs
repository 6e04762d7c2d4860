//! The checks that suit every format.

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::IS_FAST;
use super::format::{Format, pick};
use super::library::value::Value;
use super::library::{Error, ErrorKind, Limit, Result};
use crate::model::Order;
use crate::{Check, Seed, Trace, entropy, fingerprint};

pub trait Data: Serialize + DeserializeOwned + Debug + 'static {}
impl<T: Serialize + DeserializeOwned + Debug + 'static> Data for T {}

pub trait Model: Data + for<'a> Arbitrary<'a> {}
impl<T: Data + for<'a> Arbitrary<'a>> Model for T {}

/// Notes a written message, or the error.
pub fn note_bytes(trace: &mut Trace, written: Result<Vec<u8>>) -> Option<Vec<u8>> {
    match &written {
        Ok(bytes) => trace.bytes("write", bytes),
        Err(error) => trace.error("write", &error.kind(), error),
    }
    written.ok()
}

/// Notes a value that was read, or the error. Gives the value and its fingerprint, unless it is huge.
pub fn note_value<T: Serialize>(trace: &mut Trace, read: Result<T>) -> Option<(T, Vec<u8>)> {
    let value = read.map_err(|error| note_error(trace, &error)).ok()?;
    let print = fingerprint(&value)?;
    trace.bytes("read", &print);
    Some((value, print))
}

pub fn note_error(trace: &mut Trace, error: &Error) {
    trace.error("read", &error.kind(), error);
}

/// Reads a message that we wrote, in the usual build only. Writing has no `max_expansion`, so that
/// limit alone may refuse one.
#[track_caller]
pub fn read_back<T>(read: impl FnOnce() -> Result<T>, written: &dyn Debug) -> Option<T> {
    match IS_FAST.then(read)? {
        Err(error) if error.kind() == ErrorKind::Limit(Limit::Expansion) => None,
        Err(error) => panic!("what was written cannot be read: {error}\n{written:?}"),
        Ok(value) => Some(value),
    }
}

/// Reads any bytes. An error has an offset, and what a stream gives, a slice gives too.
pub fn read<F: Format, T: Data>(
    format: &F,
    bytes: &[u8],
    trace: &mut Trace,
) -> Option<(T, Vec<u8>)> {
    let read = format.read::<T>(bytes);
    let used = match &read {
        Ok((_, used)) => *used,
        Err(error) => error
            .offset()
            .unwrap_or_else(|| panic!("no offset: {error}")),
    };
    if read.is_ok() {
        trace.bytes("length", &used.to_le_bytes());
    }
    let read = note_value(trace, read.map(|(value, _)| value));
    if !IS_FAST {
        return read;
    }
    let mut reader = bytes;
    if let Ok(streamed) = format.read_stream::<T>(&mut reader) {
        let is_same = fingerprint(&streamed).as_ref() == read.as_ref().map(|(_, print)| print)
            && bytes.len() - reader.len() == used;
        assert!(
            is_same,
            "a stream gives {streamed:?}\nand a slice {:?}",
            format.read::<T>(bytes)
        );
    }
    read
}

/// Tells whether a value that has come back with another fingerprint is the same all the same.
type Lenience<T> = fn(&T, &T) -> bool;

/// A value is refused, or it comes back the same. Gives its message.
fn round_trip<F: Format, T: Data>(
    format: &F,
    (value, print): &(T, Vec<u8>),
    is_same: Lenience<T>,
    trace: &mut Trace,
) -> Option<Vec<u8>> {
    let bytes = note_bytes(trace, format.write(value))?;
    if let Some((again, used)) = read_back(|| format.read::<T>(&bytes), value) {
        let is_same = fingerprint(&again).as_ref() == Some(print) || is_same(value, &again);
        assert!(is_same, "{value:?}\ncame back as\n{again:?}");
        assert_eq!(used, bytes.len());
    }
    Some(bytes)
}

fn read_and_rewrite<F: Format, T: Data>(
    format: &F,
    bytes: &[u8],
    is_same: Lenience<T>,
    trace: &mut Trace,
) -> bool {
    let read = read::<F, T>(format, bytes, trace);
    read.map(|read| round_trip(format, &read, is_same, trace))
        .is_some()
}

/// Writes the value that `entropy` makes. It must come back from a stream too, and from no shorter
/// input.
fn write<F: Format, T: Model>(
    format: &F,
    entropy: &[u8],
    is_same: Lenience<T>,
    trace: &mut Trace,
) -> Option<()> {
    let value: T = Unstructured::new(entropy).arbitrary().ok()?;
    let print = if IS_FAST { fingerprint(&value) } else { None };
    let value = (value, print.unwrap_or_default());
    let bytes = round_trip(format, &value, is_same, trace)?;
    if IS_FAST {
        // One of the two is enough for an input, which makes more inputs a second.
        if entropy.len() % 2 == 0 {
            assert!(format.read::<T>(&bytes[..bytes.len() - 1]).is_err());
        } else if let Some(again) = read_back(|| format.read_stream::<T>(&mut &bytes[..]), &value.0)
        {
            assert!(fingerprint(&again) == Some(value.1) || is_same(&value.0, &again));
        }
    }
    Some(())
}

/// A few values that each format writes, each as its setting, its entropy and its message.
pub fn samples<F: Format, T: Model>(formats: &[F]) -> Vec<(usize, Vec<u8>, Vec<u8>)> {
    let (mut rng, mut samples) = (Rng::with_seed(1), Vec::new());
    let each = 24_usize.div_ceil(formats.len());
    for (setting, format) in formats.iter().enumerate() {
        let written = (0..20 * each).filter_map(|_| {
            let entropy = entropy::bytes(&mut rng);
            let value: T = Unstructured::new(&entropy).arbitrary().ok()?;
            Some((setting, entropy, format.write(&value).ok()?))
        });
        samples.extend(written.take(each));
    }
    samples
}

/// The messages of [`samples`], as seeds.
pub fn messages<F: Format, T: Model>(formats: &[F]) -> Vec<Seed> {
    let samples = samples::<F, T>(formats).into_iter();
    samples
        .map(|(setting, _, message)| (setting, message))
        .collect()
}

/// The vectors that are a `T`, each with the first format that reads it.
pub fn readable<F: Format, T: Data>(formats: &[F], vectors: &[Vec<u8>]) -> Vec<Seed> {
    let setting = |vector| {
        formats
            .iter()
            .position(|format| format.read::<T>(vector).is_ok())
    };
    (vectors
        .iter()
        .filter_map(|vector| Some((setting(vector)?, vector.clone()))))
    .collect()
}

/// Any bytes into a `T`, which then has to survive being written and read again.
pub fn reading<F: Format, T: Data>(
    formats: &'static [F],
    seeds: impl Fn() -> Vec<Seed> + Send + Sync + 'static,
) -> Check {
    let run = move |setting, bytes: &[u8], trace: &mut Trace| {
        read_and_rewrite::<F, T>(pick(formats, setting), bytes, |_, _| false, trace)
    };
    Check::new(run, seeds)
}

/// [`reading`], and the writing of arbitrary values.
pub fn both_ways<F: Format, T: Model>(
    formats: &'static [F],
    vectors: &'static [Vec<u8>],
) -> [Check; 2] {
    let run = move |setting, entropy: &[u8], trace: &mut Trace| {
        write::<F, T>(pick(formats, setting), entropy, |_, _| false, trace).is_some()
    };
    let entropies = move || {
        let samples = samples::<F, T>(formats);
        // A dialect that refused every value would pass without being tested.
        for (setting, format) in formats.iter().enumerate() {
            let refusal = || format.write(&Unstructured::new(&[]).arbitrary::<T>().unwrap());
            assert!(
                samples.iter().any(|sample| sample.0 == setting),
                "{setting}: {:?}",
                refusal()
            );
        }
        samples
            .into_iter()
            .map(|(setting, entropy, _)| (setting, entropy))
            .collect()
    };
    let messages = move || {
        [
            messages::<F, T>(formats),
            readable::<F, T>(formats, vectors),
        ]
        .concat()
    };
    [
        reading::<F, T>(formats, messages),
        Check::new(run, entropies),
    ]
}

/// Reads an [`Order`] under a declaration that was adopted, and writes it back.
///
/// A conversion keeps a number and not its spelling, so this compares as `PartialEq` does.
pub fn read_order<F: Format>(format: &F, bytes: &[u8], trace: &mut Trace) -> bool {
    read_and_rewrite(format, bytes, Order::eq, trace)
}

/// As [`both_ways`] for an [`Order`], under declarations of which many cannot hold it.
pub fn adopted<F: Format>(formats: &'static [F]) -> [Check; 2] {
    let reading = move |setting, bytes: &[u8], trace: &mut Trace| {
        read_order(pick(formats, setting), bytes, trace)
    };
    let writing = move |setting, entropy: &[u8], trace: &mut Trace| {
        write(pick(formats, setting), entropy, Order::eq, trace).is_some()
    };
    [
        Check::new(reading, move || messages::<F, Order>(formats)),
        Check::new(writing, move || {
            (0..formats.len())
                .map(|setting| (setting, vec![1; 99]))
                .collect()
        }),
    ]
}

/// Any bytes with no Rust type. What is read is refused on writing, or can be read again.
pub fn dynamic<F: Format>(
    formats: &'static [F],
    seeds: impl Fn() -> Vec<Seed> + Send + Sync + 'static,
) -> Check {
    let run = move |setting, bytes: &[u8], trace: &mut Trace| {
        let format = pick(formats, setting);
        match format.read::<IgnoredAny>(bytes) {
            Ok((_, used)) => trace.bytes("skip", &used.to_le_bytes()),
            Err(error) => note_error(trace, &error),
        }
        let Some((value, _)) = read::<F, Value>(format, bytes, trace) else {
            return false;
        };
        if let Some(written) = note_bytes(trace, format.write(&value)) {
            read_back(|| format.read::<Value>(&written), &value);
        }
        // The formats tell this type from others, and give it some values in another form.
        if IS_FAST {
            let _ = format.read::<serde_json::Value>(bytes);
        }
        true
    };
    Check::new(run, seeds)
}
