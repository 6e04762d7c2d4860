//! Memory and work grow in step with size and depth.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::allocator::{Usage, measure};
use crate::depth::{Folder, List, Nested, Term, Tree};
use crate::formats::{Format, each};
use crate::samples::{Counted, Root, calls, costs, row};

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
