//! Bytes that one version of a type wrote, read as another by the first one's shape.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use fastrand::Rng;
use polywire::bincode::Config;
use polywire::shape::Shape;
use polywire::types::{Date, F16};
use polywire::{ErrorKind, Limit, Result};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::everything::{Everything, everything, variations};

fn reread<New: DeserializeOwned, Old: Serialize + DeserializeOwned>(old: Old) -> Result<New> {
    let config = Config::new().varint();
    config.deserialize_written_as(&config.serialize(&old)?, &Shape::of::<Old>()?)
}

#[track_caller]
fn assert_fails<T: Debug>(result: Result<T>, kind: ErrorKind, text: &str) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (kind, text));
}

#[derive(Serialize, Deserialize)]
struct OldAccount {
    id: u32,
    avatar: Vec<u8>,
    name: String,
    email: Option<String>,
    events: Vec<OldEvent>,
    scores: BTreeMap<u8, Vec<u16>>,
}

#[derive(Serialize, Deserialize)]
enum OldEvent {
    Opened,
    Paid {
        cents: i32,
        note: String,
    },
    #[serde(alias = "Abandoned")]
    Moved(u8, u8),
    Gone(String),
}

#[derive(Debug, PartialEq, Deserialize)]
struct Account {
    events: Vec<Event>,
    #[serde(alias = "name")]
    title: Option<String>,
    #[serde(default = "seven")]
    level: u8,
    phone: Option<String>,
    email: String,
    scores: BTreeMap<i64, BTreeSet<u8>>,
    id: Id,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Id(u64);

fn seven() -> u8 {
    7
}

#[derive(Debug, PartialEq, Deserialize)]
enum Event {
    Added,
    Moved(u16, f32),
    Paid {
        currency: Option<String>,
        cents: i64,
    },
    Opened {
        by: Option<u8>,
    },
}

fn account() -> OldAccount {
    let note = "tea".into();
    OldAccount {
        id: 300,
        avatar: vec![1, 2, 3],
        name: "Ada".into(),
        email: Some("a@b".into()),
        events: vec![
            OldEvent::Paid { cents: -5, note },
            OldEvent::Opened,
            OldEvent::Moved(1, 2),
        ],
        scores: [(1, vec![9, 255])].into(),
    }
}

#[test]
fn fields_and_variants_may_be_added_removed_moved_renamed_and_widened() {
    let (currency, by) = (None, None);
    let expected = Account {
        events: vec![
            Event::Paid {
                currency,
                cents: -5,
            },
            Event::Opened { by },
            Event::Moved(1, 2.0),
        ],
        title: Some("Ada".into()),
        level: 7,
        phone: None,
        email: "a@b".into(),
        scores: [(1, [9, 255].into())].into(),
        id: Id(300),
    };
    assert_eq!(reread::<Account, _>(account()).unwrap(), expected);
}

#[test]
fn what_no_longer_fits_is_an_error_with_its_path() {
    let changed = |change: fn(&mut OldAccount)| {
        let mut old = account();
        change(&mut old);
        reread::<Account, _>(old)
    };
    assert_fails(
        changed(|old| old.scores = [(1, vec![9, 256])].into()),
        ErrorKind::OutOfRange,
        "scores[0][1]: 256 does not fit in u8 at byte 31",
    );
    assert_fails(
        changed(|old| old.email = None),
        ErrorKind::TypeMismatch,
        "email: `None` was stored, but the type is no `Option` now at byte 12",
    );
    let error = changed(|old| old.events[1] = OldEvent::Gone("x".into())).unwrap_err();
    assert_eq!(error.path(), "events[1]");
    assert!(error.to_string().contains("unknown variant `Gone`"));

    #[derive(Debug, Deserialize)]
    struct Stricter {
        #[allow(dead_code)]
        age: u8,
    }
    let error = reread::<Stricter, _>(account()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MissingField);
}

#[test]
fn no_value_is_read_as_another() {
    fn kind<T: Debug>(result: Result<T>) -> ErrorKind {
        result.unwrap_err().kind()
    }
    assert_eq!(reread::<f32, _>(0.5f64).unwrap(), 0.5);
    assert_eq!(kind(reread::<f32, _>(0.1f64)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<f32, _>(16_777_217u32)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<u32, _>(-1i8)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<u32, _>(true)), ErrorKind::TypeMismatch);
    assert_eq!(
        kind(reread::<u32, _>("1".to_owned())),
        ErrorKind::TypeMismatch
    );
    assert_eq!(
        kind(reread::<f32, _>(F16::from_bits(0x3c00))),
        ErrorKind::TypeMismatch
    );
    assert_eq!(
        kind(reread::<Date, _>((2024i32, 1u8, 1u8))),
        ErrorKind::TypeMismatch
    );
    assert_eq!(
        kind(reread::<[u8; 2], _>([1u8; 3])),
        ErrorKind::TypeMismatch
    );
    assert_eq!(
        kind(reread::<[u8; 2], _>(vec![1u8; 3])),
        ErrorKind::TypeMismatch
    );
    assert_eq!(
        kind(reread::<Vec<[u8; 2]>, _>(vec![[-1i8; 2]])),
        ErrorKind::OutOfRange
    );
    assert_eq!(reread::<Vec<u32>, _>([1u8, 255]).unwrap(), [1, 255]);
    assert_eq!(reread::<Vec<u32>, _>(vec![1i32, 300]).unwrap(), [1, 300]);
    let day: Date = "2024-02-29".parse().unwrap();
    assert_eq!(reread::<Option<Date>, _>(day).unwrap(), Some(day));
}

#[test]
fn a_variant_loses_its_content_only_to_the_one_for_all_others() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Kind {
        Moved,
        #[serde(other)]
        Other,
    }
    let shape = Shape::of::<Vec<Kind>>().unwrap();
    for count in [1, 40] {
        let false_indexes = [vec![count], vec![9; count.into()]].concat();
        let config = Config::new().varint();
        let read = config.deserialize_written_as::<Vec<Kind>>(&false_indexes, &shape);
        assert_eq!(read.unwrap_err().kind(), ErrorKind::OutOfRange);
    }
    let old = (OldEvent::Gone("x".into()), 5u8);
    assert_eq!(reread::<(Kind, u8), _>(old).unwrap(), (Kind::Other, 5));
    assert_fails(
        reread::<Kind, _>(OldEvent::Moved(1, 2)),
        ErrorKind::TypeMismatch,
        "Moved: expected unit, but a tuple was stored at byte 1",
    );
}

#[test]
#[cfg(exhaustive)]
fn an_unchanged_type_is_read_and_skipped_as_a_plain_read_would() {
    let (shape, mut rng) = (Shape::of::<Everything>().unwrap(), Rng::with_seed(5));
    for config in [Config::new(), Config::new().varint().big_endian()] {
        for _ in 0..10 {
            let bytes = config.serialize(&everything(&mut rng)).unwrap();
            (config.deserialize_written_as::<IgnoredAny>(&bytes, &shape)).unwrap();
            for input in variations(&bytes, &mut rng) {
                let plain = config.deserialize::<Everything>(&input).ok();
                let shaped = config.deserialize_written_as::<Everything>(&input, &shape);
                assert_eq!(format!("{:?}", shaped.ok()), format!("{plain:?}"));
            }
        }
    }
}

#[test]
fn the_limits_hold_while_skipping() {
    let skip = |bytes: &[u8], shape: Result<Shape>| {
        let skipped = Config::new().deserialize_written_as::<IgnoredAny>(bytes, &shape.unwrap());
        skipped.unwrap_err().kind()
    };
    let deep = skip(&[1; 100_000], Shape::of::<crate::deep_list::Node>());
    assert_eq!(deep, ErrorKind::Limit(Limit::Depth));
    let endless = skip(&[0xff; 8], Shape::of::<Vec<()>>());
    assert_eq!(endless, ErrorKind::Limit(Limit::Expansion));
    let cut = skip(&[0xff; 8], Shape::of::<Vec<u64>>());
    assert_eq!(cut, ErrorKind::UnexpectedEnd);
}

#[test]
fn a_long_list_is_read_plainly_only_if_its_type_is_unchanged() {
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    struct Point<N> {
        x: N,
        y: N,
    }
    #[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
    struct Flipped {
        y: u8,
        x: u8,
    }
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    enum Step<P> {
        Stay,
        Back,
        To { point: Option<P> },
    }
    #[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
    enum Reordered {
        Back,
        Stay,
        To { point: Option<Point<u8>> },
    }
    fn steps<P: Copy>(point: P) -> Vec<Step<P>> {
        let point = Some(point);
        [Step::Stay, Step::To { point }].repeat(20)
    }

    let point = Point { x: 1u8, y: 2 };
    let old = || steps(point);
    assert_eq!(reread::<Vec<Step<Point<u8>>>, _>(old()).unwrap(), old());
    let shape = Shape::of::<Vec<Step<Point<u8>>>>().unwrap();
    for count in [1, 40] {
        let no_step = [count, 9];
        let read = (Config::new().varint())
            .deserialize_written_as::<Vec<Step<Point<u8>>>>(&no_step, &shape);
        assert_eq!(read.unwrap_err().kind(), ErrorKind::OutOfRange);
    }
    let flipped = reread::<Vec<Step<Flipped>>, _>(old()).unwrap();
    assert_eq!(flipped, steps(Flipped { x: 1, y: 2 }));
    let signed = reread::<Vec<Step<Point<i16>>>, _>(old()).unwrap();
    assert_eq!(signed, steps(Point { x: 1, y: 2 }));
    let reordered = reread::<Vec<Reordered>, _>(old()).unwrap();
    let point = Some(point);
    assert_eq!(
        reordered,
        [Reordered::Stay, Reordered::To { point }].repeat(20)
    );
}
