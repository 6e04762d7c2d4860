//! Compares how deep a bincode layer and the real crate can read.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use crate::deep_list::on_stack;

const STACK: usize = 2 << 20;
const ZERO: [u8; 8] = 0u64.to_le_bytes();
const ONE: [u8; 8] = 1u64.to_le_bytes();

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

pub fn check_lists_and_maps<Ours: Library, Real: Library>() {
    check::<Ours, Real, List>(&[1]);
    check::<Ours, Real, Folder>(&[ONE, ZERO].concat());
}

pub fn check_vectors_and_enums<Ours: Library, Real: Library>() {
    check::<Ours, Real, Tree>(&ONE);
    check::<Ours, Real, Expression>(&[1, 0, 0, 0]);
    check::<Ours, Real, Expression>(&[&[2, 0, 0, 0][..], &ZERO, &ONE].concat());
}

/// Reads a `T` nine tenths as deep as the real crate could. The bytes of `level` open one more
/// level, and zeros end it.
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
