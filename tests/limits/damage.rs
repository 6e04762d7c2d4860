//! Cut and changed messages, and huge lengths, give no panic and no outsized allocation.

use std::collections::BTreeMap;
use std::fmt::Debug;

use polywire::types::{Date, Decimal, Timestamp};
use polywire::value::Value;
use polywire::{ErrorKind, Result};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::allocator::measure;
use crate::formats::{Format, each, each_that};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Rich {
    id: i64,
    flag: bool,
    letter: char,
    name: String,
    bytes: Vec<u8>,
    longs: Vec<i64>,
    floats: Vec<f64>,
    names: Vec<String>,
    map: BTreeMap<String, Part>,
    pair: (i16, String),
    at: Timestamp,
    next: Option<Part>,
}

/// What not every format has.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Rich")]
struct Extras {
    id: i64,
    choices: Vec<Choice>,
    price: Decimal,
    day: Date,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Part {
    size: u32,
    parts: Vec<Part>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Choice {
    Nothing,
    Text(String),
    Part(Part),
}

/// An older version, which has to skip most of a message.
#[derive(Deserialize)]
#[serde(rename = "Rich")]
struct Poor {
    #[allow(dead_code)]
    id: i64,
}

fn rich() -> Rich {
    let part = |parts| Part {
        size: 70_000,
        parts,
    };
    Rich {
        id: -5,
        flag: true,
        letter: 'é',
        name: "né€".into(),
        bytes: vec![1, 0xff],
        longs: vec![1, i64::MIN],
        floats: vec![0.5],
        names: vec!["a".into(), String::new()],
        map: [("k".into(), part(vec![]))].into(),
        pair: (3, "b".into()),
        at: "2024-02-29T07:35:09.250Z".parse().unwrap(),
        next: Some(part(vec![part(vec![])])),
    }
}

fn extras() -> Extras {
    let part = Part {
        size: 1,
        parts: vec![],
    };
    Extras {
        id: 3,
        choices: vec![
            Choice::Nothing,
            Choice::Text("c".into()),
            Choice::Part(part),
        ],
        price: "-19.90".parse().unwrap(),
        day: "2024-02-29".parse().unwrap(),
    }
}

/// Far below the 1 MiB that serde would allocate on the word of a `size_hint`.
const MOST_MEMORY: usize = 128 << 10;

type Way = Box<dyn Fn(&[u8]) -> Result<()>>;

/// A message, and the ways to read it.
pub struct Readers {
    message: Vec<u8>,
    ways: Vec<(&'static str, Way)>,
}

pub fn with_each_message(test: impl Fn(Readers)) {
    each(|format| test(Readers::new(format, rich())));
    each_that(Format::has_rich_types, |format| {
        test(Readers::new(format, extras()))
    });
}

impl Readers {
    fn new<T: Debug + PartialEq + Serialize + DeserializeOwned>(format: Format, value: T) -> Self {
        // What may be spent on shared offsets is the subject of other tests.
        let format = format.max_expansion(16 << 10);
        let older = format.clone().knowing::<Poor>().with_schemas_of::<T>();
        let format = format.describing::<T>();
        let message = format.write(&value).unwrap();
        assert_eq!(format.read::<T>(&message).unwrap(), value);

        let way = |format: &Format, read: fn(&Format, &[u8]) -> Result<()>| -> Way {
            let format = format.clone();
            Box::new(move |bytes| read(&format, bytes))
        };
        let mut ways = vec![
            (
                "slice",
                way(&format, |format, bytes| format.read::<T>(bytes).map(drop)),
            ),
            (
                "reader",
                way(&format, |format, mut bytes| {
                    format.read_from::<T>(&mut bytes).map(drop)
                }),
            ),
        ];
        if format.names_its_fields() || format.column() == "mysql" {
            ways.push((
                "older",
                way(&older, |format, bytes| format.read::<Poor>(bytes).map(drop)),
            ));
        }
        if format.describes_itself() {
            ways.push((
                "dynamic",
                way(&format, |format, bytes| {
                    format.read::<Value>(bytes).map(drop)
                }),
            ));
            ways.push((
                "ignored",
                way(&format, |format, bytes| {
                    format.read::<IgnoredAny>(bytes).map(drop)
                }),
            ));
        }
        let readers = Self { message, ways };
        assert!(readers.read(&readers.message).iter().all(Option::is_none));
        readers
    }

    /// Reads `bytes` in every way, and gives the kind of each way's error.
    fn read(&self, bytes: &[u8]) -> Vec<Option<ErrorKind>> {
        let read = |(name, read): &(&str, Way)| {
            let (result, usage) = measure(|| read(bytes));
            assert!(
                usage.peak <= MOST_MEMORY,
                "{name}: {usage:?} for {}",
                hex::encode(bytes)
            );
            let error = result.err()?;
            assert!(
                error.offset().is_some(),
                "{name}: {error:?} for {}",
                hex::encode(bytes)
            );
            Some(error.kind())
        };
        self.ways.iter().map(read).collect()
    }

    pub fn change_each_byte<I: IntoIterator<Item = u8>>(&self, changes: impl Fn(u8) -> I) {
        let mut changed = self.message.clone();
        for (at, &byte) in self.message.iter().enumerate() {
            for new in changes(byte) {
                changed[at] = new;
                self.read(&changed);
            }
            changed[at] = byte;
        }
    }
}

#[test]
fn every_truncation_is_an_error() {
    with_each_message(|readers| {
        for len in 0..readers.message.len() {
            let errors = readers.read(&readers.message[..len]);
            assert!(
                errors.iter().all(Option::is_some),
                "cut at {len}: {errors:?}"
            );
        }
    });
}

#[test]
#[cfg(exhaustive)]
fn each_byte_may_change_a_little() {
    with_each_message(|readers| readers.change_each_byte(|byte| [byte ^ 1, byte ^ 0x80]));
}

/// Large counts in each integer encoding: some that overflow, and some that memory could hold.
const HUGE: [&[u8]; 12] = [
    &[0xff; 9],
    &[0xff, 0xff, 0xff, 0x7f],
    &[0x7f, 0xff, 0xff, 0xff],
    &[0x00, 0x00, 0x00, 0x01, 0, 0, 0, 0],
    &[0x01, 0x00, 0x00, 0x00],
    &[0xfc, 0x01, 0x00, 0x00, 0x01],
    &[0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff],
    &[0x80, 0x80, 0x80, 0x08],
    &[0xfe, 0xff, 0xff, 0xff, 0x07],
    &[0xff, 0xff, 0xff, 0xff, 0x0f],
    &[0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01],
    &[0x07, 0x00, 0x00, 0x10],
];

/// Gives `read` the message with a huge count at each `step`th place, over what was there or in
/// place of one byte.
pub fn with_huge_counts(message: &[u8], step: usize, mut read: impl FnMut(&[u8])) {
    for (turn, count) in HUGE.into_iter().enumerate() {
        for at in (turn % step..message.len()).step_by(step) {
            for replaced in [1, count.len()] {
                let rest = message.get(at + replaced..).unwrap_or_default();
                read(&[&message[..at], count, rest].concat());
            }
        }
    }
}

pub fn read_huge_counts(step: usize) {
    with_each_message(|readers| {
        with_huge_counts(&readers.message, step, |bytes| drop(readers.read(bytes)))
    });
}

#[test]
fn a_huge_count_allocates_little() {
    read_huge_counts(if cfg!(exhaustive) { 12 } else { 36 });
}
