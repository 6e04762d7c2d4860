//! Memory and work grow in step with size and depth, and large honest data passes on the defaults.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::allocator::{Usage, measure};
use crate::depth::{Folder, List, Nested, Root, Term, Tree};
use crate::formats::{Format, each};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    id: i64,
    name: String,
    readings: Vec<f32>,
}

pub fn row(id: usize) -> Row {
    Row {
        id: id as i64,
        name: format!("row {id:08}"),
        readings: vec![0.5; 4],
    }
}

/// The length of the message, and what writing it, reading a slice and reading a stream allocate.
fn costs<T: PartialEq + Serialize + DeserializeOwned>(
    format: &Format,
    value: T,
) -> (usize, [Usage; 3]) {
    let value = Root { id: 1, value };
    let (bytes, writing) = measure(|| format.write(&value).unwrap());
    let (read, reading) = measure(|| format.read::<Root<T>>(&bytes).unwrap());
    assert!(read == value);
    drop(read);
    let (read, streaming) = measure(|| format.read_from::<Root<T>>(&mut &bytes[..]).unwrap());
    assert!(read == value);
    (bytes.len(), [writing, reading, streaming])
}

/// Ten times the size may cost 25 times as much, since buffers double. A square would cost 100.
#[track_caller]
fn assert_in_step(small: Usage, large: Usage) {
    let is_linear = large.peak <= small.peak * 25 + 4096
        && large.total <= small.total * 25 + 4096
        && large.calls <= small.calls * 12 + 16;
    assert!(is_linear, "from {small:?} to {large:?}");
}

/// Runs `work` on what `make` gives for `size`, and for ten times that.
#[track_caller]
pub fn assert_work_is_linear<I>(size: usize, make: impl Fn(usize) -> I, work: impl Fn(&I) + Sync)
where
    I: Sync,
{
    // The first run fills the caches that are kept for good.
    let [_, small, large] = [size * 10, size, size * 10].map(|size| {
        let input = make(size);
        std::thread::scope(|scope| scope.spawn(|| measure(|| work(&input)).1).join().unwrap())
    });
    assert_in_step(small, large);
}

fn assert_linear<T>(format: &Format, size: usize, make: impl Fn(usize) -> T + Sync)
where
    T: PartialEq + Serialize + DeserializeOwned,
{
    let format = format.clone().knowing::<Root<T>>();
    // A new thread has no scratch buffers to hide behind.
    let cold = |size| {
        std::thread::scope(|scope| scope.spawn(|| costs(&format, make(size))).join().unwrap())
    };
    cold(1);
    let ((_, small), (_, large)) = (cold(size), cold(size * 10));
    for (small, large) in small.into_iter().zip(large) {
        assert_in_step(small, large);
    }
}

#[test]
fn memory_grows_linearly_with_size() {
    each(|format| {
        assert_linear(&format, 300, |len| Vec::from_iter((0..len).map(row)));
        assert_linear(&format, 300, |len| {
            BTreeMap::from_iter((0..len).map(|i| (row(i).name, i as i32)))
        });
        assert_linear(&format, 2_000, |len| vec![-7i64; len]);
    });
}

#[test]
fn memory_grows_linearly_with_depth() {
    each(|format| {
        assert_linear(&format, 20, List::nested);
        assert_linear(&format, 20, Tree::nested);
        assert_linear(&format, 20, Folder::nested);
        if format.has_rich_types() {
            assert_linear(&format, 20, Term::nested);
        }
    });
}

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Counts the calls of its impls.
pub struct Counted<T>(pub T);

/// How many times `work` ran an impl of [`Counted`].
pub fn calls(work: impl FnOnce()) -> usize {
    CALLS.set(0);
    work();
    CALLS.get()
}

impl<T: Serialize> Serialize for Counted<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        CALLS.set(CALLS.get() + 1);
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CALLS.set(CALLS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}

#[test]
fn each_impl_runs_once_however_deep_it_lies() {
    #[derive(Serialize, Deserialize)]
    struct Level {
        text: Counted<String>,
        steps: Vec<Counted<Level>>,
        map: BTreeMap<String, Counted<i32>>,
    }

    let level = |steps| Level {
        text: Counted("a".repeat(100)),
        steps,
        map: [("k".into(), Counted(1))].into(),
    };
    each(|format| {
        let format = format.knowing::<Level>();
        let value = (1..50).fold(level(vec![]), |inner, _| level(vec![Counted(inner)]));
        let bytes = format.write(&value).unwrap();
        format.read::<Level>(&bytes).unwrap();
        assert_eq!(calls(|| drop(format.write(&value).unwrap())), 149);
        assert_eq!(calls(|| drop(format.read::<Level>(&bytes).unwrap())), 149);
        assert_eq!(
            calls(|| drop(format.read_from::<Level>(&mut &bytes[..]).unwrap())),
            149
        );
    });
}

/// Passes on the defaults, and takes memory in step with the message and the value.
fn assert_passes<T: PartialEq + Serialize + DeserializeOwned>(
    format: &Format,
    make: impl FnOnce() -> T,
) -> usize {
    let (value, making) = measure(make);
    let (len, usages) = costs(&format.clone().knowing::<Root<T>>(), value);
    for usage in usages {
        assert!(
            usage.peak <= 32 * len + 8 * making.peak + (64 << 10),
            "{usage:?} for {len} bytes"
        );
        assert!(
            usage.kept.max(0) as usize <= 2 * (len + making.peak) + (64 << 20),
            "{usage:?} for {len} bytes"
        );
    }
    len
}

#[test]
#[ignore = "slow without optimization"]
fn a_message_of_100_megabytes_passes_on_the_defaults() {
    each(|format| {
        let blob = || polywire::types::Bytes(vec![0xa5; 100_000_000]);
        assert!(assert_passes(&format, blob) >= 100_000_000);
        let rows = || {
            vec![
                Row {
                    name: "x".repeat(200),
                    ..row(1)
                };
                500_000
            ]
        };
        assert!(assert_passes(&format, rows) >= 100_000_000);
    });
}

#[test]
#[ignore = "slow without optimization"]
fn ten_million_elements_pass_on_the_defaults() {
    #[derive(Clone, PartialEq, Serialize, Deserialize)]
    struct Tiny {
        flag: bool,
    }

    const COUNT: usize = 10_000_000;
    each(|format| {
        assert_passes(&format, || Vec::from_iter(0..COUNT as i32));
        assert_passes(&format, || vec![true; COUNT]);
        assert_passes(&format, || vec![Tiny { flag: true }; COUNT]);
        assert_passes(&format, || vec![String::new(); COUNT]);
        assert_passes(&format, || vec![(); COUNT]);
        if format.column() != "hazelcast-draft" {
            assert_passes(&format, || vec![None::<String>; COUNT]);
        }
    });
}
