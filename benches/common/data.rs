//! Seeded data sets, in the shapes that serialization benchmarks commonly measure.
//!
//! Each root is a struct, because some formats hold nothing else there.

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use wincode::{SchemaRead, SchemaWrite};

/// Calls the generic function `$measure(suite, name, &value)` for each data set.
#[allow(unused_macros)]
macro_rules! for_each_data_set {
    ($measure:expr, $suite:expr) => {{
        use $crate::common::data;
        let suite: &mut $crate::common::Suite = $suite;
        $measure(suite, "logs", &data::logs());
        $measure(suite, "mesh", &data::mesh());
        $measure(suite, "game save", &data::game_save());
        $measure(suite, "blobs", &data::blobs());
        $measure(suite, "integers", &data::integers());
        $measure(suite, "small message", &data::small_message());
    }};
}
#[allow(unused_imports)]
pub(crate) use for_each_data_set;

macro_rules! with_derives {
    ($($item:item)*) => {$(
        #[derive(Debug, PartialEq, Serialize, Deserialize, SchemaRead, SchemaWrite)]
        $item
    )*};
}

pub(super) use with_derives;

with_derives! {
    pub struct Logs {
        pub lines: Vec<LogLine>,
    }

    pub struct LogLine {
        pub time: u64,
        pub client: u32,
        pub port: u16,
        pub user: String,
        pub method: String,
        pub path: String,
        pub agent: String,
        pub status: u16,
        pub size: u64,
        pub micros: u32,
    }

    pub struct Mesh {
        pub triangles: Vec<Triangle>,
    }

    pub struct Triangle {
        pub a: Vector,
        pub b: Vector,
        pub c: Vector,
        pub normal: Vector,
    }

    pub struct Vector {
        pub x: f32,
        pub y: f32,
        pub z: f32,
    }

    pub struct GameSave {
        pub seed: i64,
        pub players: Vec<Player>,
    }

    pub struct Player {
        pub name: String,
        pub class: Class,
        pub level: u16,
        pub health: f32,
        pub online: bool,
        pub position: Vector,
        pub home: Option<Vector>,
        pub guild: Option<String>,
        pub inventory: Vec<Item>,
        pub history: Vec<Event>,
    }

    pub enum Class {
        Knight,
        Ranger,
        Mage,
        Bard,
    }

    pub struct Item {
        pub id: u32,
        pub slot: u8,
        pub count: u16,
        pub durability: Option<i32>,
        pub label: Option<String>,
    }

    pub enum Event {
        Joined,
        Scored(u32),
        Moved { dx: i16, dy: i16 },
        Traded { with: u64, price: i64, accepted: bool },
    }

    pub struct Blobs {
        pub blobs: Vec<Blob>,
    }

    pub struct Blob {
        pub id: u32,
        pub bytes: Vec<u8>,
        pub embedding: Vec<f32>,
    }

    pub struct Integers {
        pub lists: Vec<IntegerList>,
    }

    pub struct IntegerList {
        pub ids: Vec<u32>,
        pub deltas: Vec<i64>,
    }

    pub struct Order {
        pub id: u64,
        pub symbol: String,
        pub price: f64,
        pub quantity: u32,
        pub buy: bool,
        pub expires: Option<i64>,
    }
}

pub(super) fn rng() -> Rng {
    Rng::with_seed(0x706f_6c79)
}

pub(super) fn many<T>(rng: &mut Rng, count: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..count).map(|_| make(rng)).collect()
}

pub(super) fn up_to<T>(rng: &mut Rng, most: usize, make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    let count = rng.usize(..=most);
    many(rng, count, make)
}

pub(super) fn sometimes<T>(
    rng: &mut Rng,
    one_in: u8,
    make: impl FnOnce(&mut Rng) -> T,
) -> Option<T> {
    (rng.u8(..one_in) == 0).then(|| make(rng))
}

/// A word of ASCII letters; one in fifty has an accent.
pub(super) fn word(rng: &mut Rng, shortest: usize, longest: usize) -> String {
    let len = rng.usize(shortest..=longest);
    let mut word: String = many(rng, len, Rng::lowercase).into_iter().collect();
    word.extend(sometimes(rng, 50, |_| 'é'));
    word
}

/// A number whose count of bits is uniform, so that varints of all lengths are mixed.
pub fn of_mixed_length(rng: &mut Rng, most_bits: u32) -> u64 {
    rng.u64(..) >> (64 - rng.u32(1..=most_bits))
}

fn vector(rng: &mut Rng) -> Vector {
    let [x, y, z] = [(); 3].map(|()| rng.f32() * 200.0 - 100.0);
    Vector { x, y, z }
}

/// 10,000 lines of four strings and six numbers.
pub fn logs() -> Logs {
    let lines = many(&mut rng(), 10_000, |rng| LogLine {
        time: 1_750_000_000_000 + rng.u64(..86_400_000),
        client: rng.u32(..),
        port: rng.u16(1024..),
        user: word(rng, 3, 12),
        method: ["GET", "GET", "POST", "DELETE"][rng.usize(..4)].into(),
        path: format!("/{}/{}", word(rng, 3, 10), word(rng, 4, 30)),
        agent: word(rng, 20, 70),
        status: [200, 200, 200, 304, 404, 500][rng.usize(..6)],
        size: of_mixed_length(rng, 24),
        micros: rng.u32(50..400_000),
    });
    Logs { lines }
}

/// 125,000 triangles of twelve floats.
pub fn mesh() -> Mesh {
    let triangles = many(&mut rng(), 125_000, |rng| {
        let [a, b, c, normal] = [(); 4].map(|()| vector(rng));
        Triangle { a, b, c, normal }
    });
    Mesh { triangles }
}

/// 500 players with nested lists, enums and options.
pub fn game_save() -> GameSave {
    let players = many(&mut rng(), 500, |rng| Player {
        name: word(rng, 4, 16),
        class: match rng.u8(..4) {
            0 => Class::Knight,
            1 => Class::Ranger,
            2 => Class::Mage,
            _ => Class::Bard,
        },
        level: rng.u16(1..400),
        health: rng.f32() * 100.0,
        online: rng.bool(),
        position: vector(rng),
        home: sometimes(rng, 2, vector),
        guild: sometimes(rng, 3, |rng| word(rng, 5, 20)),
        inventory: up_to(rng, 40, item),
        history: up_to(rng, 60, event),
    });
    GameSave { seed: -42, players }
}

fn item(rng: &mut Rng) -> Item {
    Item {
        id: rng.u32(..3000),
        slot: rng.u8(..40),
        count: rng.u16(1..=64),
        durability: sometimes(rng, 3, |rng| rng.i32(0..1500)),
        label: sometimes(rng, 10, |rng| word(rng, 4, 18)),
    }
}

fn event(rng: &mut Rng) -> Event {
    match rng.u8(..8) {
        0 => Event::Joined,
        1 | 2 => Event::Scored(rng.u32(..100_000)),
        3..=6 => Event::Moved {
            dx: rng.i16(-300..300),
            dy: rng.i16(-300..300),
        },
        _ => Event::Traded {
            with: rng.u64(..1 << 40),
            price: rng.i64(-50_000..50_000),
            accepted: rng.bool(),
        },
    }
}

/// 500 records of 4 KiB of bytes and 768 floats.
pub fn blobs() -> Blobs {
    let blobs = many(&mut rng(), 500, |rng| Blob {
        id: rng.u32(..),
        bytes: many(rng, 4096, |rng| rng.u8(..)),
        embedding: many(rng, 768, Rng::f32),
    });
    Blobs { blobs }
}

/// 200 pairs of lists, each of up to 1,000 integers of mixed lengths.
pub fn integers() -> Integers {
    let lists = many(&mut rng(), 200, |rng| IntegerList {
        ids: up_to(rng, 1000, |rng| of_mixed_length(rng, 32) as u32),
        deltas: up_to(rng, 1000, |rng| {
            of_mixed_length(rng, 40) as i64 * if rng.bool() { 1 } else { -1 }
        }),
    });
    Integers { lists }
}

/// One message of about 40 bytes.
pub fn small_message() -> Order {
    Order {
        id: 88_211_907_433,
        symbol: "ACME".into(),
        price: 187.25,
        quantity: 1200,
        buy: true,
        expires: Some(1_750_000_000),
    }
}
