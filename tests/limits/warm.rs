//! Once warm, writing into a buffer with room and reading a type that only borrows allocate nothing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::allocator::measure;
use crate::formats::{Format, each, each_that};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct View<'a> {
    id: i64,
    name: &'a str,
    #[serde(with = "serde_bytes")]
    payload: &'a [u8],
    note: Option<&'a str>,
    #[serde(borrow)]
    place: Place<'a>,
    level: Level,
    hash: [u8; 8],
    pair: (i32, f64),
}

/// What not every format has.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Extras<'a> {
    #[serde(borrow)]
    action: Action<'a>,
    day: polywire::types::Date,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Place<'a> {
    city: &'a str,
    floor: u8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Level {
    Low,
    High,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Action<'a> {
    Wait,
    Say(&'a str),
}

#[derive(Serialize, Deserialize)]
struct Batch<'a> {
    #[serde(borrow)]
    views: Vec<View<'a>>,
    numbers: Vec<i32>,
    counts: BTreeMap<&'a str, i64>,
}

fn view() -> View<'static> {
    View {
        id: 1,
        name: "né€",
        payload: &[0xff; 300],
        note: Some("a"),
        place: Place {
            city: "Oslo",
            floor: 2,
        },
        level: Level::High,
        hash: [7; 8],
        pair: (3, 0.5),
    }
}

#[track_caller]
fn assert_no_allocation(mut work: impl FnMut()) {
    work();
    let ((), usage) = measure(work);
    assert_eq!(usage.calls, 0, "{usage:?}");
}

#[test]
fn writing_into_a_buffer_with_room() {
    each(|format| {
        let format = format.knowing::<Batch>();
        let batch = Batch {
            views: (0..40).map(|_| view()).collect(),
            numbers: (0..500).collect(),
            counts: [("a", 1), ("b", 2)].into(),
        };
        let mut out = Vec::with_capacity(1 << 20);
        assert_no_allocation(|| format.append(&mut out, &batch.views[0]).unwrap());
        assert_no_allocation(|| format.append(&mut out, &batch).unwrap());
        assert_no_allocation(|| {
            dispatch!(&format.config, config => config.serialize_into(&mut out, &batch.views[0]))
                .unwrap();
        });
    });
}

#[test]
fn writing_into_a_buffer_with_just_enough_room() {
    each(|format| {
        let format = format.knowing::<Batch>();
        let batch = Batch {
            views: vec![view(), view()],
            numbers: (0..500).collect(),
            counts: [("a", 1)].into(),
        };
        let len = format.write(&batch).unwrap().len();
        let mut out = Vec::with_capacity(len);
        let (written, usage) = measure(|| format.append(&mut out, &batch));
        written.unwrap();
        assert_eq!(usage.calls, 0, "{usage:?} for {len} bytes");
    });
}

#[test]
fn writing_a_subclass_that_has_adopted_a_class_of_fory() {
    use polywire::fory::Config;
    use polywire::types::{Decimal, Timestamp};

    #[derive(Serialize, Deserialize, Default)]
    struct Class {
        id: i64,
        counts: Vec<i32>,
        seen_at: Timestamp,
        total: Decimal,
        key: String,
    }
    #[derive(Serialize, Deserialize)]
    struct Base {
        id: u64,
        seen_at: chrono::DateTime<chrono::Utc>,
    }
    #[derive(Serialize, Deserialize)]
    struct Subclass {
        #[serde(flatten)]
        base: Base,
        counts: Vec<u32>,
        total: rust_decimal::Decimal,
        key: uuid::Uuid,
    }
    let class = Class {
        counts: vec![1, 2],
        key: uuid::Uuid::max().to_string(),
        ..Class::default()
    };
    let bytes = (Config::new()
        .register::<Class>(1)
        .unwrap()
        .serialize(&class))
    .unwrap();
    let config = Config::new().adopt(&bytes).unwrap();
    let config = config.register::<Subclass>(1).unwrap();
    let (subclass, mut out) = (
        config.deserialize::<Subclass>(&bytes).unwrap(),
        Vec::with_capacity(1_000),
    );
    assert_no_allocation(|| config.append_to(&mut out, &subclass).unwrap());
    assert_eq!(out, bytes.repeat(2));
}

#[test]
fn reading_a_type_that_only_borrows() {
    each_that(Format::stores_utf8, |format| {
        let (view, format) = (view(), format.knowing::<View>());
        let bytes = format.write(&view).unwrap();
        assert_no_allocation(|| assert_eq!(format.read::<View>(&bytes).unwrap(), view));
    });
}

#[test]
fn writing_and_reading_variants_and_dates() {
    each_that(Format::has_rich_types, |format| {
        let format = format.knowing::<Extras>();
        let extras = Extras {
            action: Action::Say("b"),
            day: "2024-02-29".parse().unwrap(),
        };
        let (bytes, mut out) = (format.write(&extras).unwrap(), Vec::with_capacity(1_000));
        assert_no_allocation(|| format.append(&mut out, &extras).unwrap());
        assert_no_allocation(|| assert_eq!(format.read::<Extras>(&bytes).unwrap(), extras));
    });
}

#[allow(dead_code)]
#[path = "../hazelcast/ordinary/classes.rs"]
mod classes;

#[test]
fn writing_by_adopted_hazelcast_schemas() {
    let config = polywire::hazelcast::Config::new().adopt(classes::schemas());
    let config = config.unwrap().polymorphic::<classes::Pet>().unwrap();
    let value = (classes::order(), classes::vip(), classes::owner());
    let mut out = Vec::with_capacity(1 << 16);
    assert_no_allocation(|| config.append_to(&mut out, &value).unwrap());
}
