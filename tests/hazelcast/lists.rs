//! A list has the same bytes, values and errors whether it comes whole or one item at a time.

use std::collections::VecDeque;

use fastrand::Rng;
use polywire::ErrorKind;
use polywire::hazelcast::Config;
use polywire::shape::Shape;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::script::Script;
use crate::{Data, One, round_trip};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Point {
    #[serde(alias = "old")]
    y: f32,
    x: i16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id(u64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Body {
    id: Id,
    seen: bool,
    at: Point,
    widths: (u8, i8, u16, i32, u32, i64, f64),
    hash: [u8; 3],
    flags: [bool; 9],
    grid: [[u16; 2]; 2],
    a_name_longer_than_two_words: bool,
}

fn point(rng: &mut Rng) -> Point {
    Point {
        y: rng.f32(),
        x: rng.i16(..),
    }
}

fn body(rng: &mut Rng) -> Body {
    Body {
        id: Id(rng.u64(..) >> 1),
        seen: rng.bool(),
        at: point(rng),
        widths: (
            rng.u8(..),
            rng.i8(..),
            rng.u16(..),
            rng.i32(..),
            rng.u32(..),
            rng.i64(..),
            rng.f64(),
        ),
        hash: [(); 3].map(|()| rng.u8(..)),
        flags: [(); 9].map(|()| rng.bool()),
        grid: [(); 2].map(|()| [rng.u16(..), rng.u16(..)]),
        a_name_longer_than_two_words: rng.bool(),
    }
}

fn configs() -> [Config; 2] {
    [Config::new(), Config::new().little_endian()].map(|config| config.max_expansion(0))
}

/// Writes a list without `collect_seq`.
struct Singly<'a, T>(&'a [T]);

impl<T: Serialize> Serialize for Singly<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(None)?;
        (self.0.iter()).try_for_each(|item| seq.serialize_element(item))?;
        seq.end()
    }
}

/// A `Vec` is filled by a loop of our own, and a `VecDeque` by serde's.
#[track_caller]
fn assert_read_alike<T: Data>(config: &Config, bytes: &[u8]) {
    fn outcome<L: Data>(config: &Config, bytes: &[u8]) -> String {
        format!("{:?}", config.deserialize::<One<L>>(bytes))
    }
    assert_eq!(
        outcome::<Vec<T>>(config, bytes),
        outcome::<VecDeque<T>>(config, bytes)
    );
}

fn check_lengths<T: Data>(lengths: &[usize], mut make: impl FnMut(&mut Rng) -> T) {
    let (mut rng, shape) = (Rng::with_seed(1), Shape::of::<One<Vec<T>>>().unwrap());
    for config in configs() {
        for &len in lengths {
            let list = One {
                v: (0..len).map(|_| make(&mut rng)).collect::<Vec<_>>(),
            };
            let singly = config.serialize_with_shape(&One { v: Singly(&list.v) }, &shape);
            let bytes = round_trip(&config, &list);
            assert!(bytes == singly.unwrap(), "{len}");

            let mut exact = Vec::with_capacity(bytes.len());
            config.append_to(&mut exact, &list).unwrap();
            assert_eq!(exact.capacity(), bytes.len());
        }
    }
}

#[test]
fn every_length_has_the_same_bytes() {
    let lengths = [0, 1, 3, 4, 5, 18, 19, 32, 33, 34, 65, 66];
    check_lengths(&lengths, point);
    check_lengths(&lengths, body);
    check_lengths(&lengths, |rng| [rng.i32(..), rng.i32(..)]);
    check_lengths(&lengths, |rng| (rng.bool(),));
    check_lengths(&lengths, |rng| rng.bool().then(|| point(rng)));
    // Each width of table, inside the items and around them.
    check_lengths(&[400], body);
    check_lengths(&[40], |rng| One {
        v: [(); 20].map(|()| point(rng)),
    });
    check_lengths(&[40], |rng| ([[rng.f64(); 30]; 3], [rng.f64(); 25]));
    check_lengths(&[40], |rng| ([[rng.f64(); 30]; 3], [rng.f64(); 26]));
}

#[test]
fn a_changed_byte_gives_the_same_value_or_error() {
    let mut rng = Rng::with_seed(2);
    for config in configs() {
        let v = vec![body(&mut rng), body(&mut rng)];
        let intact = config.serialize(&One { v }).unwrap();
        for at in 0..intact.len() {
            for bits in [1, 0x80] {
                let mut bytes = intact.clone();
                bytes[at] ^= bits;
                assert_read_alike::<Body>(&config, &bytes);
            }
        }
    }
}

#[test]
fn items_may_lie_in_any_order_or_be_shared() {
    let mut rng = Rng::with_seed(3);
    let v: Vec<_> = (0..8).map(|_| point(&mut rng)).collect();
    let intact = Config::new().serialize(&One { v }).unwrap();
    for config in [Config::new(), Config::new().max_expansion(0)] {
        for _ in 0..50 {
            let mut bytes = intact.clone();
            let table = &mut bytes[intact.len() - 9..][..8];
            table[rng.usize(..8)] = table[rng.usize(..8)];
            table.swap(rng.usize(..8), rng.usize(..8));
            assert_read_alike::<Point>(&config, &bytes);
        }
    }
}

#[test]
fn a_type_that_checks_or_forgives_its_input_sees_the_same() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Careful {
        count: std::num::NonZeroU8,
        #[serde(deserialize_with = "or_default")]
        at: (u8, std::num::NonZeroU8),
        last: u8,
    }
    fn or_default<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<(u8, std::num::NonZeroU8), D::Error> {
        match Deserialize::deserialize(from) {
            // The tracer leaves by an error, which has to get out.
            Err(_) if READING.get() => Ok((9, std::num::NonZeroU8::MAX)),
            outcome => outcome,
        }
    }
    thread_local!(static READING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(rename = "Careful")]
    struct Raw {
        count: u8,
        at: (u8, u8),
        last: u8,
    }

    let config = Config::new();
    let raw = |count, second| Raw {
        count,
        at: (2, second),
        last: 4,
    };
    for odd in [raw(1, 3), raw(0, 3), raw(1, 0)] {
        let mut v = vec![raw(1, 3); 40];
        v[35] = odd;
        let bytes = config.serialize(&One { v }).unwrap();
        assert_read_alike::<Careful>(&config, &bytes);
        READING.set(true);
    }
}

#[derive(Deserialize)]
#[allow(dead_code)]
struct Scripted {
    a: Point,
    big: u64,
    on: bool,
    bytes: [u8; 2],
    pair: (i16, f32),
}

fn scripted(rng: &mut Rng) -> Script {
    let (y, x) = (Script::F32(rng.f32()), Script::I16(rng.i16(..)));
    Script::Struct(vec![
        (
            "a",
            Script::Struct(vec![("y", y.clone()), ("x", x.clone())]),
        ),
        ("big", Script::U64(rng.u64(..) >> 1)),
        ("on", Script::Bool(rng.bool())),
        (
            "bytes",
            Script::Seq(vec![Script::U8(rng.u8(..)), Script::U8(1)]),
        ),
        ("pair", Script::Seq(vec![x, y])),
    ])
}

#[test]
fn an_item_that_differs_from_the_others_runs_once_to_the_same_end() {
    let (mut rng, shape) = (Rng::with_seed(4), Shape::of::<Vec<Scripted>>().unwrap());
    let brief = |outcome: polywire::Result<Vec<u8>>| outcome.map_err(|e| (e.kind(), e.path()));
    for config in configs() {
        for _ in 0..400 {
            let mut items: Vec<_> = (0..36).map(|_| scripted(&mut rng)).collect();
            let odd = rng.choice([0, 1, 2, 32, 33, 35]).unwrap();
            items[odd].spoil(&mut rng);
            let singly = config.serialize_with_shape(&Singly(&items), &shape);
            let once = |item: &Script| Script::Once(item.clone().into(), false.into());
            let whole =
                config.serialize_with_shape(&Vec::from_iter(items.iter().map(once)), &shape);
            match format!("{:?}", items[odd]).contains("Heedless") {
                // Which of its faults comes first is open.
                true => assert_eq!(whole.ok(), singly.ok(), "{:?}", items[odd]),
                false => assert_eq!(brief(whole), brief(singly), "{:?}", items[odd]),
            }
        }
    }
}

#[test]
fn an_item_without_end_is_an_error() {
    let mut items = vec![scripted(&mut Rng::with_seed(5)); 8];
    items[5] = Script::Endless;
    let shape = Shape::of::<Vec<Scripted>>().unwrap();
    let error = (Config::new().serialize_with_shape(&items, &shape)).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::UnknownField, "[5].a.a")
    );
}

#[test]
fn a_false_size_hint_changes_nothing() {
    struct Hinted<'a>(std::slice::Iter<'a, Point>, usize);

    impl<'a> Iterator for Hinted<'a> {
        type Item = &'a Point;

        fn next(&mut self) -> Option<&'a Point> {
            self.0.next()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.1, Some(self.1))
        }
    }

    impl Serialize for Hinted<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(Self(self.0.clone(), self.1))
        }
    }

    let (config, shape) = (Config::new(), Shape::of::<Vec<Point>>().unwrap());
    for len in [0, 1, 2, 40] {
        let points = vec![Point::default(); len];
        for hint in [0, 4, 39, 41, usize::MAX] {
            let bytes = config.serialize_with_shape(&Hinted(points.iter(), hint), &shape);
            assert_eq!(bytes.unwrap(), config.serialize(&points).unwrap());
        }
    }
}
