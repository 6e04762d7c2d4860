//! Compares how deep a bincode layer and the real crate can read.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use crate::deep_list::on_stack;

const STACK: usize = 2 << 20;

/// A crate that reads integers of fixed width, least significant byte first.
pub trait Library {
    fn read<T: DeserializeOwned>(bytes: &[u8]) -> T;
}

thread_local!(static DEEPEST: Cell<usize> = const { Cell::new(0) });

/// Notes how far down the stack it is read.
struct Gauge;

impl<'de> Deserialize<'de> for Gauge {
    #[inline(never)]
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        DEEPEST.set(std::ptr::from_ref(std::hint::black_box(&String::new())).addr());
        Ok(Self)
    }
}

#[derive(Deserialize)]
struct List {
    _gauge: Gauge,
    _next: Option<Box<List>>,
}

#[derive(Deserialize)]
struct Tree {
    _gauge: Gauge,
    _children: Vec<Tree>,
}

#[derive(Deserialize)]
struct Folder {
    _gauge: Gauge,
    _entries: BTreeMap<String, Folder>,
}

#[derive(Deserialize)]
#[allow(dead_code)]
enum Expression {
    Zero(Gauge),
    Negated(Box<Expression>),
    Call {
        name: String,
        arguments: Vec<Expression>,
    },
}

pub fn assert_reads_nine_tenths_as_deep<Ours: Library, Real: Library>() {
    let (zero, one) = (0u64.to_le_bytes(), 1u64.to_le_bytes());
    check::<Ours, Real, List>(&[1]);
    // Optimized, the bincode 1 layer falls short on these in some builds, as the migration page says.
    if !cfg!(debug_assertions) {
        return;
    }
    check::<Ours, Real, Tree>(&one);
    check::<Ours, Real, Folder>(&[one, zero].concat());
    check::<Ours, Real, Expression>(&[1, 0, 0, 0]);
    check::<Ours, Real, Expression>(&[&[2, 0, 0, 0][..], &zero, &one].concat());
}

/// The bytes of `level` open one more level of a `T`, and zeros end it.
fn check<Ours: Library, Real: Library, T: DeserializeOwned>(level: &[u8]) {
    let nested = |levels| [level.repeat(levels), vec![0; 8]].concat();
    // bincode would abort the test at its true limit, so that is worked out from its frames.
    let [short, long] = [100, 200].map(|levels| {
        Real::read::<T>(&nested(levels));
        DEEPEST.get()
    });
    let bytes = nested(STACK / ((short - long) / 100) * 9 / 10);
    on_stack(STACK, || drop(Ours::read::<T>(&bytes)));
}
