//! `Serialize` and `Deserialize` impls that lie, panic or call back in get an error or right bytes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use serde::de::{DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::ser::{Error as _, SerializeMap, SerializeSeq, SerializeStruct, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::{Format, each, each_that};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Holder<T> {
    before: String,
    value: T,
    after: String,
}

fn held<T>(value: T) -> Holder<T> {
    Holder {
        before: "b".into(),
        value,
        after: "a".into(),
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
    name: String,
}

/// The calls that an impl makes.
#[derive(Clone, Debug)]
enum Script {
    Number(i32),
    Text(&'static str),
    Seq(usize, Vec<Script>),
    Tuple(usize, Vec<Script>),
    /// Keys and values, told apart by whether they are text.
    Map(usize, Vec<Script>),
    Struct(usize, Vec<(&'static str, Script)>),
    Fail,
    Panic,
}

use Script::{Fail, Map, Number, Panic, Seq, Struct, Text, Tuple};

impl Serialize for Script {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Number(number) => serializer.serialize_i32(*number),
            Text(text) => serializer.serialize_str(text),
            Seq(len, items) => {
                let mut seq = serializer.serialize_seq(Some(*len))?;
                items
                    .iter()
                    .try_for_each(|item| seq.serialize_element(item))?;
                seq.end()
            }
            Tuple(len, items) => {
                let mut tuple = serializer.serialize_tuple(*len)?;
                items
                    .iter()
                    .try_for_each(|item| tuple.serialize_element(item))?;
                tuple.end()
            }
            Map(len, items) => {
                let mut map = serializer.serialize_map(Some(*len))?;
                items.iter().try_for_each(|item| match item {
                    Text(_) => map.serialize_key(item),
                    _ => map.serialize_value(item),
                })?;
                map.end()
            }
            Struct(len, fields) => {
                let mut record = serializer.serialize_struct("Point", *len)?;
                fields
                    .iter()
                    .try_for_each(|(name, value)| record.serialize_field(name, value))?;
                record.end()
            }
            Fail => Err(S::Error::custom("refused")),
            // This leaves the panic hook out, and so the noise.
            Panic => resume_unwind(Box::new(())),
        }
    }
}

/// Writes by a script, and has the shape of a `T`.
#[derive(Serialize)]
#[serde(transparent)]
struct Posing<T>(Script, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Posing<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|_| Self(Fail, PhantomData))
    }
}

/// Writes `script` as a `T`. It must fail and leave no trace, or read back as `meant`.
#[track_caller]
fn check<T: Debug + PartialEq + Serialize + DeserializeOwned>(
    format: &Format,
    script: Script,
    meant: Option<T>,
) {
    let writer = format.clone().knowing::<Holder<Posing<T>>>();
    let mut out = vec![1, 2, 3];
    let value = held(Posing::<T>(script.clone(), PhantomData));
    match catch_unwind(AssertUnwindSafe(|| writer.append(&mut out, &value))) {
        Ok(Ok(())) => {
            let read = format
                .clone()
                .knowing::<Holder<T>>()
                .read::<Holder<T>>(&out[3..]);
            let is_right =
                meant.is_some_and(|meant| read.as_ref().is_ok_and(|read| *read == held(meant)));
            assert!(is_right, "{script:?} was written, and reads as {read:?}");
        }
        Ok(Err(_)) => assert_eq!(out, [1, 2, 3], "{script:?}"),
        Err(payload) => assert!(
            payload.is::<()>() && out == [1, 2, 3],
            "{script:?} panicked"
        ),
    }
}

/// More items than memory holds, yet too few for their size to overflow: 2⁴⁰ on 64 bits.
const BEYOND_MEMORY: usize = 1 << if usize::BITS < 64 { 29 } else { 40 };

#[test]
fn a_false_length() {
    each(|format| {
        for claimed in [0, 1, 3, 300, BEYOND_MEMORY, usize::MAX / 2, usize::MAX] {
            check(
                &format,
                Seq(claimed, vec![Number(1), Number(2)]),
                Some(vec![1, 2]),
            );
            check(
                &format,
                Seq(claimed, vec![Text("a"), Text("b")]),
                Some(vec!["a".to_owned(), "b".into()]),
            );
            check(
                &format,
                Tuple(claimed, vec![Number(1), Number(2)]),
                Some((1, 2)),
            );
            let map = BTreeMap::from([("a".to_owned(), 1), ("b".into(), 2)]);
            check(
                &format,
                Map(claimed, vec![Text("a"), Number(1), Text("b"), Number(2)]),
                Some(map),
            );
            let fields = vec![("x", Number(1)), ("y", Number(2)), ("name", Text("n"))];
            check(
                &format,
                Struct(claimed, fields),
                Some(Point {
                    x: 1,
                    y: 2,
                    name: "n".into(),
                }),
            );
        }
        // bincode stores no tuple's length, and some crates declare a false one on purpose.
        if format.column() != "bincode" {
            check::<(i32, i32)>(&format, Tuple(2, vec![Number(1)]), None);
            check::<(i32, i32)>(&format, Tuple(2, vec![Number(1); 3]), None);
        }
    });
}

#[test]
fn keys_and_values_out_of_turn() {
    each(|format| {
        let (key, value) = (|| Text("a"), || Number(1));
        for items in [
            vec![key()],
            vec![value()],
            vec![key(), key(), value()],
            vec![key(), value(), value()],
            vec![value(), key()],
        ] {
            check::<BTreeMap<String, i32>>(&format, Map(1, items), None);
        }
    });
}

/// bincode and MySQL have nothing to hold a struct's calls against, and OrientDB stores what it gets.
fn has_shapes(format: &Format) -> bool {
    dispatch!(&format.config, _config => plain: false, shaped: true)
}

#[test]
fn calls_that_the_shape_does_not_have() {
    each_that(has_shapes, |format| {
        let point = || {
            Some(Point {
                x: 1,
                y: 2,
                name: "n".into(),
            })
        };
        let (x, y, name) = (
            || ("x", Number(1)),
            || ("y", Number(2)),
            || ("name", Text("n")),
        );
        // Serialise++ goes by position, and checks only types and counts.
        if format.describes_itself() {
            check(&format, Struct(3, vec![y(), x(), name()]), point());
            check::<Point>(&format, Struct(3, vec![x(), x(), name()]), None);
        }
        check(&format, Struct(3, vec![name(), y(), x()]), point());
        check::<Point>(&format, Struct(2, vec![x(), name()]), None);
        check(&format, Struct(4, vec![x(), y(), name(), name()]), point());
        check(
            &format,
            Struct(4, vec![x(), y(), name(), ("z", Number(3))]),
            point(),
        );
        check::<Point>(
            &format,
            Struct(3, vec![x(), ("y", Text("2")), name()]),
            None,
        );
        check::<Point>(&format, Number(1), None);
        check::<Vec<i32>>(&format, Seq(2, vec![Number(1), Text("a")]), None);
        check::<Vec<String>>(&format, Seq(1, vec![Number(1)]), None);
        check::<i8>(&format, Number(300), None);
        // Fury stores unsigned integers as wider signed ones, and leaves their range to the reader.
        if format.column() != "fury" {
            check::<u32>(&format, Number(-1), None);
        }
        check::<[i32; 2]>(&format, Seq(3, vec![Number(1); 3]), None);
        check::<(i32, String)>(&format, Tuple(1, vec![Number(1)]), None);
    });
}

#[test]
fn a_failure_or_panic_midway_spoils_no_later_message() {
    each(|format| {
        let point = |last| Struct(3, vec![("x", Number(1)), ("y", Number(2)), ("name", last)]);
        let writer = format.clone().knowing::<Holder<Posing<Vec<Point>>>>();
        let write = |last| {
            writer.write(&held(Posing::<Vec<Point>>(
                Seq(2, vec![point(Text("n")), point(last)]),
                PhantomData,
            )))
        };
        let bytes = write(Text("m")).unwrap();
        for bad in [Fail, Panic] {
            check::<Vec<Point>>(
                &format,
                Seq(2, vec![point(Text("n")), point(bad.clone())]),
                None,
            );
            assert!(!matches!(
                catch_unwind(AssertUnwindSafe(|| write(bad))),
                Ok(Ok(_))
            ));
            assert_eq!(write(Text("m")).unwrap(), bytes);
        }
    });
}

/// Gives its items once, with a size hint of its choosing.
#[derive(Deserialize)]
#[serde(from = "Vec<String>")]
struct Draining(RefCell<std::vec::IntoIter<String>>, Cell<usize>);

impl From<Vec<String>> for Draining {
    fn from(items: Vec<String>) -> Self {
        Self(items.into_iter().into(), 0.into())
    }
}

impl Iterator for &Draining {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.0.borrow_mut().next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.1.get(), Some(self.1.get()))
    }
}

impl Serialize for Draining {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

#[test]
fn an_iterator_that_drains_and_misstates_its_size() {
    each(|format| {
        let items = vec!["x".to_owned(); 40];
        let reader = format.clone().knowing::<Holder<Vec<String>>>();
        let writer = format.knowing::<Holder<Draining>>();
        for hint in [40, 0, 39, 41, BEYOND_MEMORY, usize::MAX] {
            let value = held(Draining(items.clone().into_iter().into(), hint.into()));
            match writer.write(&value) {
                Ok(bytes) => assert_eq!(
                    reader.read::<Holder<Vec<String>>>(&bytes).unwrap().value,
                    items
                ),
                Err(error) => assert_ne!(hint, 40, "{error}"),
            }
        }
    });
}

thread_local! {
    static INNER: RefCell<Option<Format>> = const { RefCell::new(None) };
}

/// Stores a point as a message of its own, in the format at work.
#[derive(Debug, PartialEq)]
struct Sealed(Point);

impl Serialize for Sealed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::new();
        INNER.with_borrow(|format| {
            dispatch!(&format.as_ref().unwrap().config, config => config.serialize_into(&mut bytes, &self.0)).unwrap();
        });
        serializer.serialize_bytes(&bytes)
    }
}

impl<'de> Deserialize<'de> for Sealed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = serde_bytes::ByteBuf::deserialize(deserializer)?;
        let point = INNER.with_borrow(|format| format.as_ref().unwrap().read(&bytes));
        point.map(Self).map_err(serde::de::Error::custom)
    }
}

#[test]
fn an_impl_that_calls_the_format_again() {
    each(|format| {
        let format = format.knowing::<Holder<Sealed>>().knowing::<Point>();
        INNER.set(Some(format.clone()));
        let (value, mut bytes) = (
            held(Sealed(Point {
                x: 1,
                y: 2,
                name: "n".into(),
            })),
            Vec::new(),
        );
        dispatch!(&format.config, config => config.serialize_into(&mut bytes, &value)).unwrap();
        assert_eq!(format.read::<Holder<Sealed>>(&bytes).unwrap(), value);
    });
}

/// Takes the first element or entry and leaves the others.
#[derive(Debug, PartialEq)]
struct First<const IS_MAP: bool>(Option<String>);

impl<'de, const IS_MAP: bool> Deserialize<'de> for First<IS_MAP> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match IS_MAP {
            true => deserializer.deserialize_map(Self(None)),
            false => deserializer.deserialize_seq(Self(None)),
        }
    }
}

impl<'de, const IS_MAP: bool> Visitor<'de> for First<IS_MAP> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a collection")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
        seq.next_element().map(Self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        Ok(Self(
            map.next_entry::<String, String>()?.map(|(key, _)| key),
        ))
    }
}

#[test]
fn a_visitor_that_stops_early_shifts_nothing() {
    fn check<const IS_MAP: bool>(format: &Format, value: impl Serialize + DeserializeOwned) {
        fn write<T: Serialize + DeserializeOwned>(format: &Format, value: T) -> Vec<u8> {
            format.clone().knowing::<T>().write(&value).unwrap()
        }
        let bytes = write(format, held(value));
        let reader = format.clone().knowing::<Holder<First<IS_MAP>>>();
        if let Ok((read, rest)) = reader.read_prefix::<Holder<First<IS_MAP>>>(&bytes) {
            assert_eq!((read, rest), (held(First(Some("x".into()))), &[][..]));
        }
    }

    each(|format| {
        check::<false>(&format, ["x", "y"].map(String::from).to_vec());
        check::<true>(
            &format,
            BTreeMap::from(["x", "y"].map(|key| (key.to_owned(), key.to_owned()))),
        );
    });
}
