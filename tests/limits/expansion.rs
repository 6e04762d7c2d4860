//! A small message cannot stand for a huge value.

use std::collections::BTreeMap;
use std::fmt::Debug;

use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::value::Value;
use polywire::{ErrorKind, Limit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::allocator::measure;
use crate::damage::with_huge_counts;
use crate::formats::{Format, each, each_that};
use crate::samples::{Counted, Root, calls};

const BUDGET: usize = 64 << 10;

/// Memory may pass the budget by this factor, as a format cannot know what a value will take.
const SLACK: usize = 64;

#[derive(Clone, Serialize, Deserialize)]
struct Empty {}

/// Takes no bytes in most formats, and a lot of memory.
#[derive(Clone, Serialize, Deserialize)]
struct Heavy {
    #[serde(skip)]
    _ballast: [[u64; 32]; 4],
}

fn check_empty_elements<T: Serialize + DeserializeOwned>(format: &Format, value: T) {
    let format = format.clone().describing::<Root<T>>().max_expansion(1_000);
    let message = format.write(&Root { id: 1, value }).unwrap();
    with_huge_counts(&message, 1, |bytes| {
        let (work, usage) = measure(|| {
            calls(|| {
                let _ = format.read::<Root<T>>(bytes);
                let _ = format.read_from::<Root<T>>(&mut &*bytes);
                let _ = format.read::<Value>(bytes);
            })
        });
        let is_bounded = work <= 2 * (1_000 + 8 * bytes.len()) && usage.peak <= 256 << 10;
        assert!(
            is_bounded,
            "{work} elements and {usage:?} for {}",
            hex::encode(bytes)
        );
    });
}

#[test]
#[cfg(exhaustive)]
fn elements_of_no_bytes_are_paid_for() {
    each(|format| {
        check_empty_elements(&format, vec![Counted(())]);
        check_empty_elements(&format, vec![Counted(Empty {})]);
        check_empty_elements(
            &format,
            vec![Counted(Heavy {
                _ballast: Default::default(),
            })],
        );
        if !matches!(format.column(), "hazelcast-draft" | "orientdb") {
            check_empty_elements(&format, vec![vec![Counted(())], vec![Counted(())]]);
            check_empty_elements(&format, BTreeMap::from([((), Counted(()))]));
        }
    });
}

#[test]
fn one_budget_serves_the_whole_message() {
    #[derive(Serialize, Deserialize)]
    struct List {
        elements: Vec<Empty>,
    }

    type Lists = Root<Vec<List>>;
    each(|format| {
        let format = format.knowing::<Lists>();
        let lists = (0..20).map(|_| List {
            elements: vec![Empty {}; 500],
        });
        let bytes = format
            .write::<Lists>(&Root {
                id: 1,
                value: lists.collect(),
            })
            .unwrap();
        format.read::<Lists>(&bytes).map(drop).unwrap();
        // Where the elements do take bytes, there is nothing to pay.
        if bytes.len() < 20 * 500 {
            assert_refused::<Lists>(&format.max_expansion(1_000), &bytes);
        }
    });
}

/// Both a slice and a reader reach the limit, and have not taken much more memory by then.
#[track_caller]
fn assert_refused<T: DeserializeOwned>(format: &Format, bytes: &[u8]) {
    let (reads, usage) = measure(|| {
        [
            format.read::<T>(bytes).map(drop),
            format.read_from::<T>(&mut &*bytes).map(drop),
        ]
    });
    for error in reads.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion), "{error}");
        assert!(error.to_string().contains("max_expansion"));
    }
    assert!(usage.peak <= SLACK * (BUDGET + bytes.len()), "{usage:?}");
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Fork {
    a: Option<Box<Fork>>,
    b: Option<Box<Fork>>,
}

/// `forks` gives a message of some levels, in each of which both branches share the next.
fn check_forks<T: Debug + DeserializeOwned>(format: Format, forks: impl Fn(u8) -> Vec<u8>) {
    let format = format.max_expansion(BUDGET);
    let size = |levels| format!("{:?}", format.read::<T>(&forks(levels)).unwrap()).len();
    assert!(size(6) > 7 * size(3), "the branches are not shared");
    assert_refused::<T>(&format, &forks(60));
    if format.describes_itself() {
        assert_refused::<serde_json::Value>(&format, &forks(60));
    }
}

#[test]
fn serialisepp_offsets() {
    // An option holds one more than its content's offset, or zero.
    for (name, base) in [("serialisepp", 1), ("serialisepp+latest", 9)] {
        check_forks::<Fork>(Format::named(name), |levels| {
            let offsets = (0..levels.into())
                .map(|level: u32| base + 8 * level)
                .chain([0]);
            offsets
                .flat_map(|offset| offset.to_le_bytes().repeat(2))
                .collect()
        });
    }
}

#[test]
fn hazelcast_offsets() {
    let format = Format::named("hazelcast").describing::<Fork>();
    let leaf = format.write(&Fork::default()).unwrap();
    let (envelope, schema_id) = (&leaf[..8], &leaf[8..16]);
    check_forks::<Fork>(format, |levels| {
        let record = (0..levels).fold(leaf[8..].to_vec(), |inner, _| {
            let offsets = vec![0; if inner.len() < 255 { 2 } else { 4 }];
            [
                schema_id,
                &(inner.len() as u32).to_be_bytes(),
                &inner,
                &offsets,
            ]
            .concat()
        });
        [envelope, &record].concat()
    });
}

#[test]
fn orientdb_pointers() {
    const EMBEDDED: u8 = 9;
    const HEADER_LEN: u32 = 16;
    check_forks::<Fork>(Format::named("orientdb"), |levels| {
        let headers = (1..=levels.into()).flat_map(|level: u32| {
            let pointer = (1 + HEADER_LEN * level).to_be_bytes();
            let field = |name| [&[2, name][..], &pointer, &[EMBEDDED]].concat();
            [vec![0], field(b'a'), field(b'b'), vec![0]].concat()
        });
        [0].into_iter().chain(headers).chain([0, 0]).collect()
    });
}

#[test]
fn fory_references() {
    // A list of lists, each of which refers twice to the one before it.
    check_forks::<serde_json::Value>(Format::named("fory"), |levels| {
        let start = [0x01, 0xff, 0x16, levels + 1, 0x09, 0x16, 0x00, 0];
        let lists = (0..levels).flat_map(|id| [0x00, 2, 0x09, 0x16, 0xfe, id, 0xfe, id]);
        start.into_iter().chain(lists).collect()
    });
}

/// A field's name is stored once, and a dynamic value copies it for each record.
#[test]
#[cfg(exhaustive)]
fn names_that_a_message_defines_once_are_paid_for_at_each_use() {
    let name: &str = "n".repeat(3_000).leak();
    let record = Definition::new("Record", Body::Struct(vec![Field::new(name, Node::I8)]));
    let shape = Shape::new(Node::seq(Node::Named(0)), vec![record]).unwrap();
    let records = Value::Seq(vec![Value::Struct(vec![(name, Value::I8(1))]); 4_000]);
    each_that(
        |format| matches!(format.name, "fory" | "fory+named" | "fury+compatible"),
        |format| {
            let bytes = format
                .clone()
                .knowing_shape(&shape)
                .write_value(&records, &shape)
                .unwrap();
            assert_refused::<serde_json::Value>(&format.max_expansion(BUDGET), &bytes);
        },
    );
}
