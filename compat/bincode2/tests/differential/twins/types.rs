//! Types that reach every impl and every shortcut.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::ffi::CString;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::marker::PhantomData;
use std::net::{IpAddr, SocketAddr};
use std::num::{NonZero, Wrapping};
use std::ops::{Bound, Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Arc, Mutex, RwLock};
use std::time::{Duration, SystemTime};

use fastrand::Rng;

use super::library::{self, BorrowDecode, Decode, Encode};

type Unseeded = BuildHasherDefault<DefaultHasher>;

/// What the settings change: numbers, alone and in each kind of run.
#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub struct Numbers {
    a: u16,
    b: i32,
    c: u64,
    d: f32,
    text: String,
    e: i128,
    f: usize,
    g: isize,
    bytes: Vec<u8>,
    floats: Vec<f64>,
    integers: Vec<i64>,
    hash: [u8; 5],
    short: [u16; 3],
    points: Vec<Point>,
    samples: Vec<Sample<i16>>,
    events: [Event; 2],
}

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub struct Point(f32, i8, [u8; 2]);

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub struct Sample<T> {
    at: Point,
    value: (T, u32),
    unit: PhantomData<T>,
}

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub enum Event {
    Idle,
    Key(char),
    Moved { x: i16, y: i16, fast: bool },
}

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub enum Level {
    Low = 10,
    High = 20,
}

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "library")]
pub struct Library {
    level: Option<Level>,
    wide: (u128, NonZero<i16>, Wrapping<u8>, Reverse<u8>, ()),
    result: Result<u8, Vec<bool>>,
    ranges: (Range<u8>, RangeInclusive<u8>, Bound<u8>),
    cells: (
        Cell<u8>,
        RefCell<u8>,
        Mutex<u8>,
        RwLock<u8>,
        AtomicBool,
        AtomicI64,
    ),
    pointers: (Box<u8>, Rc<str>, Arc<[i8]>),
    queues: (VecDeque<u32>, BinaryHeap<u8>),
    trees: (BTreeSet<u8>, BTreeMap<u8, String>),
    tables: (HashSet<u8, Unseeded>, HashMap<u8, u64, Unseeded>),
    times: (Duration, SystemTime),
    names: (PathBuf, CString),
    addresses: (IpAddr, SocketAddr),
    #[bincode(with_serde)]
    foreign: Vec<Foreign>,
}

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub enum Foreign {
    Unit,
    Text(Option<String>),
    Pair(char, i64),
    Table {
        rows: BTreeMap<u8, serde_bytes::ByteBuf>,
    },
}

#[derive(Debug, Encode, BorrowDecode)]
#[bincode(crate = "library")]
pub struct Borrowed<'a> {
    text: &'a str,
    bytes: Cow<'a, [u8]>,
    paths: Vec<&'a Path>,
    points: Vec<Point>,
    #[bincode(with_serde)]
    foreign: Option<&'a str>,
}

/// Bits of any length, and often next to where a varint grows.
fn bits(rng: &mut Rng) -> u128 {
    match rng.u8(..4) {
        0 => [250, 1 << 16, 1 << 32, 1 << 64][rng.usize(..4)] + rng.u128(..3) - 1,
        _ => rng.u128(..) >> rng.u32(..128) >> rng.u32(..64),
    }
}

fn signed(rng: &mut Rng) -> i128 {
    bits(rng) as i128 * if rng.bool() { 1 } else { -1 }
}

fn several<T, C: FromIterator<T>>(rng: &mut Rng, most: usize, make: fn(&mut Rng) -> T) -> C {
    (0..rng.usize(..=most)).map(|_| make(rng)).collect()
}

fn character(rng: &mut Rng) -> char {
    ['a', '~', 'é', '€', '🦀'][rng.usize(..5)]
}

fn text(rng: &mut Rng) -> String {
    several(rng, 6, character)
}

fn byte(rng: &mut Rng) -> u8 {
    rng.u8(..)
}

fn point(rng: &mut Rng) -> Point {
    Point(rng.f32(), rng.i8(..), [byte(rng), byte(rng)])
}

fn event(rng: &mut Rng) -> Event {
    let (x, y, fast) = (signed(rng) as i16, signed(rng) as i16, rng.bool());
    match rng.u8(..3) {
        0 => Event::Idle,
        1 => Event::Key(character(rng)),
        _ => Event::Moved { x, y, fast },
    }
}

pub fn numbers(rng: &mut Rng) -> Numbers {
    let most = if rng.u8(..8) == 0 { 400 } else { 3 };
    Numbers {
        a: bits(rng) as _,
        b: signed(rng) as _,
        c: bits(rng) as _,
        d: rng.f32(),
        text: text(rng),
        e: signed(rng),
        f: bits(rng) as _,
        g: signed(rng) as _,
        bytes: several(rng, most, byte),
        floats: several(rng, 3, Rng::f64),
        integers: several(rng, most + 30, |rng| signed(rng) as i64),
        hash: [(); 5].map(|()| byte(rng)),
        short: [(); 3].map(|()| bits(rng) as u16),
        points: several(rng, most, point),
        samples: several(rng, 3, |rng| Sample {
            at: point(rng),
            value: (signed(rng) as i16, bits(rng) as u32),
            unit: PhantomData,
        }),
        events: [event(rng), event(rng)],
    }
}

pub fn library(rng: &mut Rng) -> Library {
    let [a, b, c, d] = [(); 4].map(|()| byte(rng));
    let duration = Duration::new(rng.u32(..).into(), rng.u32(..1_000_000_000));
    let ips = [IpAddr::from([a; 4]), IpAddr::from([b; 16])];
    let mut deque: VecDeque<_> = several(rng, 40, |rng| bits(rng) as u32);
    deque.push_front(7);
    Library {
        level: [None, Some(Level::Low), Some(Level::High)]
            .into_iter()
            .nth(rng.usize(..3))
            .flatten(),
        wide: (
            bits(rng),
            NonZero::new(signed(rng) as i16 | 1).unwrap(),
            Wrapping(a),
            Reverse(b),
            (),
        ),
        result: if rng.bool() {
            Ok(c)
        } else {
            Err(vec![true, false])
        },
        ranges: (
            a..b,
            c..=d,
            [Bound::Unbounded, Bound::Included(a), Bound::Excluded(b)][rng.usize(..3)],
        ),
        cells: (
            a.into(),
            b.into(),
            c.into(),
            d.into(),
            rng.bool().into(),
            (signed(rng) as i64).into(),
        ),
        pointers: (
            a.into(),
            text(rng).into(),
            several(rng, 3, |rng| rng.i8(..)),
        ),
        queues: (deque, several(rng, 4, byte)),
        trees: (
            several(rng, 3, byte),
            several(rng, 2, |rng| (byte(rng), text(rng))),
        ),
        tables: (
            several(rng, 3, byte),
            several(rng, 3, |rng| (byte(rng), bits(rng) as u64)),
        ),
        times: (duration, SystemTime::UNIX_EPOCH + duration),
        names: (text(rng).into(), CString::new(text(rng)).unwrap()),
        addresses: (
            ips[rng.usize(..2)],
            (ips[rng.usize(..2)], rng.u16(..)).into(),
        ),
        foreign: several(rng, 4, |rng| match rng.u8(..4) {
            0 => Foreign::Unit,
            1 => Foreign::Text(rng.bool().then(|| text(rng))),
            2 => Foreign::Pair(character(rng), signed(rng) as i64),
            _ => Foreign::Table {
                rows: several(rng, 2, |rng| (byte(rng), text(rng).into_bytes().into())),
            },
        }),
    }
}

pub fn borrowed(rng: &mut Rng) -> Borrowed<'static> {
    Borrowed {
        text: &"aé€"[..[0, 1, 3, 6][rng.usize(..4)]],
        bytes: Cow::Owned(several(rng, 5, byte)),
        paths: several(rng, 3, |_| Path::new("a/é")),
        points: several(rng, 3, point),
        foreign: rng.bool().then_some("lent"),
    }
}
