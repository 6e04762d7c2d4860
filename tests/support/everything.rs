//! A type that uses all of serde's data model, with seeded values and damaged encodings of it.

#![allow(dead_code)]

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{self, Read};
use std::num::NonZeroU16;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Everything {
    unsigned: (u8, u16, u32, u64, u128, usize),
    signed: (i8, i16, i32, i64, i128),
    floats: (f32, f64),
    flag: bool,
    letter: char,
    text: String,
    boxed_text: Box<str>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    runs: Runs,
    points: Vec<Point>,
    shapes: Vec<Shape>,
    maybe: Option<Option<u32>>,
    map: BTreeMap<String, i64>,
    set: BTreeSet<u16>,
    queue: VecDeque<u32>,
    units: ((), Unit, [u8; 0]),
    port: NonZeroU16,
    address: std::net::Ipv4Addr,
}

/// What the bulk paths take.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Runs {
    bytes: Vec<u8>,
    signed_bytes: Vec<i8>,
    shorts: Vec<i16>,
    words: Box<[u32]>,
    longs: Vec<i64>,
    sizes: Vec<usize>,
    floats: Vec<f32>,
    doubles: Option<Vec<f64>>,
    hash: [u8; 32],
    hashes: Vec<[u8; 3]>,
    pair: [u16; 2],
    pairs: Vec<[i32; 2]>,
    vectors: Vec<[f32; 3]>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Unit;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Meters(u32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Point(i16, Meters, bool, Option<u8>);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Empty,
    Dot(Point),
    Line(i32, i32),
    Group { name: String, members: Vec<Shape> },
}

/// A number near a power of two or a varint's boundary, cut down to the caller's type by `as`.
fn edgy(rng: &mut Rng) -> u128 {
    let base = match rng.u8(..4) {
        0 => 250,
        1 => 1 << [8, 15, 16, 31, 32, 63, 64, 127][rng.usize(..8)],
        _ => rng.u128(..) >> rng.u32(..128),
    };
    let near = base.wrapping_add(rng.u128(..3)).wrapping_sub(1);
    if rng.u8(..4) == 0 { !near } else { near }
}

fn some<T, C: FromIterator<T>>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> C {
    let most = if rng.u8(..40) == 0 { 300 } else { 4 };
    (0..rng.usize(..most)).map(|_| make(rng)).collect()
}

fn letter(rng: &mut Rng) -> char {
    ['a', 'z', '\0', 'é', '€', '🦀', 'q', '7'][rng.usize(..8)]
}

fn point(rng: &mut Rng) -> Point {
    let extra = rng.bool().then(|| rng.u8(..));
    Point(edgy(rng) as _, Meters(edgy(rng) as _), rng.bool(), extra)
}

fn shape(rng: &mut Rng) -> Shape {
    match rng.u8(..4) {
        0 => Shape::Empty,
        1 => Shape::Dot(point(rng)),
        2 => Shape::Line(edgy(rng) as _, edgy(rng) as _),
        _ => Shape::Group {
            name: some(rng, letter),
            members: (0..rng.u8(..3)).map(|_| shape(rng)).collect(),
        },
    }
}

pub fn everything(rng: &mut Rng) -> Everything {
    let [a, b, c, d, e, f, g, h, i, j, k] = [(); 11].map(|()| edgy(rng));
    Everything {
        unsigned: (a as _, b as _, c as _, d as _, e, f as _),
        signed: (g as _, h as _, i as _, j as _, k as _),
        floats: (rng.f32(), -rng.f64()),
        flag: rng.bool(),
        letter: letter(rng),
        text: some(rng, letter),
        boxed_text: some::<_, String>(rng, letter).into(),
        bytes: some(rng, |rng| rng.u8(..)),
        runs: Runs {
            bytes: some(rng, |rng| rng.u8(..)),
            signed_bytes: some(rng, |rng| rng.i8(..)),
            shorts: some(rng, |rng| edgy(rng) as _),
            words: some(rng, |rng| edgy(rng) as u32),
            longs: some(rng, |rng| edgy(rng) as _),
            sizes: some(rng, |rng| edgy(rng) as _),
            floats: some(rng, Rng::f32),
            doubles: rng.bool().then(|| some(rng, Rng::f64)),
            hash: [(); 32].map(|()| rng.u8(..)),
            hashes: some(rng, |rng| [(); 3].map(|()| rng.u8(..))),
            pair: [(); 2].map(|()| edgy(rng) as _),
            pairs: some(rng, |rng| [(); 2].map(|()| edgy(rng) as _)),
            vectors: some(rng, |rng| [(); 3].map(|()| rng.f32())),
        },
        points: some(rng, point),
        shapes: some(rng, shape),
        maybe: [None, Some(None), Some(Some(edgy(rng) as _))][rng.usize(..3)],
        map: some(rng, |rng| {
            (some::<_, String>(rng, letter), edgy(rng) as i64)
        }),
        set: some(rng, |rng| edgy(rng) as u16),
        queue: some(rng, |rng| edgy(rng) as u32),
        units: ((), Unit, []),
        port: NonZeroU16::new(rng.u16(1..)).unwrap(),
        address: rng.u32(..).into(),
    }
}

/// `bytes` as they are, with a byte added, cut short, and with one byte changed.
pub fn variations(bytes: &[u8], rng: &mut Rng) -> Vec<Vec<u8>> {
    let mut all = vec![bytes.to_vec(), [bytes, &[7]].concat()];
    for _ in 0..12 {
        all.push(bytes[..rng.usize(..bytes.len())].to_vec());
        for byte in [rng.u8(..), rng.u8(250..), rng.u8(..3)] {
            let mut changed = bytes.to_vec();
            changed[rng.usize(..bytes.len())] = byte;
            all.push(changed);
        }
    }
    all
}

/// A reader that yields one byte for each call.
pub struct Trickle<'a>(pub &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = out.len().min(1);
        self.0.read(&mut out[..len])
    }
}
