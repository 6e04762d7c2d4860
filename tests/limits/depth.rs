//! Nesting up to the limit fits a 2 MiB stack, and nesting past it is an error.

use std::collections::BTreeMap;

use polywire::value::Value;
use polywire::{ErrorKind, Limit, Result};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::formats::{Format, each, each_that};
use crate::samples::Root;

/// A type that spends one level of the limit on each step.
pub trait Nested: Default + PartialEq + Send + Sync + Serialize + DeserializeOwned {
    fn around(self) -> Self;

    fn nested(steps: usize) -> Self {
        (0..steps).fold(Self::default(), |inner, _| inner.around())
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct List {
    label: String,
    next: Option<Box<List>>,
}

impl Nested for List {
    fn around(self) -> Self {
        Self {
            label: "a".into(),
            next: Some(self.into()),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Tree {
    kids: Vec<Tree>,
}

impl Nested for Tree {
    fn around(self) -> Self {
        Self { kids: vec![self] }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Folder {
    entries: BTreeMap<String, Folder>,
}

impl Nested for Folder {
    fn around(self) -> Self {
        Self {
            entries: [("a".into(), self)].into(),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub enum Term {
    #[default]
    Zero,
    Next(Box<Term>),
}

impl Nested for Term {
    fn around(self) -> Self {
        Self::Next(self.into())
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Bare(Vec<Bare>);

impl Nested for Bare {
    fn around(self) -> Self {
        Self(vec![self])
    }
}

/// Fory stores the number first, so its reader has to find the members before it gives them out.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Pair(Option<Box<Pair>>, i32);

impl Nested for Pair {
    fn around(self) -> Self {
        Self(Some(self.into()), 1)
    }
}

/// An older version, which has to skip the nested value.
#[derive(Deserialize)]
#[serde(rename = "Root")]
struct Shallow {
    #[allow(dead_code)]
    id: i32,
}

/// The thread has the format's name, which is all that a stack overflow prints.
fn on_stack<T: Send>(mebibytes: usize, format: &Format, work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new()
        .stack_size(mebibytes << 20)
        .name(format.name.into());
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

#[track_caller]
fn assert_too_deep<T>(result: Result<T>) {
    let error = result.map(drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth), "{error}");
    assert!(error.to_string().contains("max_depth"));
}

fn check<T: Nested>(format: Format) {
    let older = format
        .clone()
        .knowing::<Shallow>()
        .with_schemas_of::<Root<T>>();
    let format = format.describing::<Root<T>>();
    let root = |steps| Root {
        id: 1,
        value: T::nested(steps),
    };
    let unlimited = format.clone().max_depth(usize::MAX);
    let [past, far_past] = on_stack(256, &format, || {
        [300, 3_000].map(|steps| unlimited.write(&root(steps)).unwrap())
    });

    on_stack(2, &format, || {
        let value = root(250);
        let bytes = format.write(&value).unwrap();
        assert!(format.read::<Root<T>>(&bytes).unwrap() == value);
        assert!(format.read_from::<Root<T>>(&mut &bytes[..]).unwrap() == value);
        assert_too_deep(format.write(&root(300)));

        for bytes in [&past, &far_past] {
            assert_too_deep(format.read::<Root<T>>(bytes));
            assert_too_deep(format.read_from::<Root<T>>(&mut &bytes[..]));
            if format.describes_itself() {
                assert_too_deep(format.read::<Value>(bytes));
            }
            // These may find the end without going down. They only have to return.
            let _ = format.read::<IgnoredAny>(bytes);
            let _ = older.read::<Shallow>(bytes);
        }
    });

    // Whatever the limit lets a writer write, it lets a reader read.
    let tight = format.max_depth(8);
    let written = (0..12).map_while(|steps| tight.write(&root(steps)).ok());
    let reads = written.map(|bytes| {
        tight.read::<Root<T>>(&bytes).map(drop).unwrap();
        tight
            .read_from::<Root<T>>(&mut &bytes[..])
            .map(drop)
            .unwrap();
    });
    let count = reads.count();
    assert!((7..=9).contains(&count), "{count} depths were written");
}

#[test]
fn through_options() {
    each(check::<List>);
}

#[test]
fn through_sequences() {
    each(check::<Tree>);
}

#[test]
fn through_maps() {
    each(check::<Folder>);
}

#[test]
fn through_enums() {
    each_that(Format::has_rich_types, check::<Term>);
}

#[test]
#[cfg(exhaustive)]
fn through_sequences_with_no_struct_between() {
    each_that(|format| format.column() != "hazelcast-draft", check::<Bare>);
}

#[test]
#[cfg(exhaustive)]
fn through_tuple_structs() {
    // Unless it is registered, Fory stores it as a list, which takes a level of its own.
    each(|format| check::<Pair>(format.registering::<Pair>()));
}

#[test]
fn a_limit_beyond_the_stack_gives_an_error_and_no_overflow() {
    each(|format| {
        let format = format.knowing::<Root<List>>().max_depth(10_000);
        on_stack(256, &format, || {
            let value = Root {
                id: 1,
                value: List::nested(9_000),
            };
            let bytes = format.write(&value).unwrap();
            on_stack(1, &format, || {
                let error = format.read::<Root<List>>(&bytes).map(drop).unwrap_err();
                assert!(error.to_string().contains("stack"), "{error}");
                assert!(error.to_string().len() < 300, "{error}");
                assert_too_deep(Err::<(), _>(error));
                // Optimized, some writers need so little stack that the list fits.
                if let Err(error) = format.write(&value) {
                    assert_too_deep(Err::<(), _>(error));
                }
            });
        });
    });
}

#[test]
#[cfg(exhaustive)]
fn width_is_not_depth() {
    each(|format| {
        let format = format.knowing::<Root<Vec<List>>>().max_depth(8);
        let value = Root {
            id: 1,
            value: Vec::from_iter((0..100).map(|_| List::nested(3))),
        };
        let bytes = format.write(&value).unwrap();
        assert!(format.read::<Root<Vec<List>>>(&bytes).unwrap() == value);
    });
}
