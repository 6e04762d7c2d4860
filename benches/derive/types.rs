//! The types of `common::data` again, compiled once with each crate's derives.
//!
//! Both derives read the same attribute for their crate's path, so one type cannot have both.

use super::library::{self, Decode, Encode};

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Logs {
    lines: Vec<LogLine>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct LogLine {
    time: u64,
    client: u32,
    port: u16,
    user: String,
    method: String,
    path: String,
    agent: String,
    status: u16,
    size: u64,
    micros: u32,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Mesh {
    triangles: Vec<Triangle>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Triangle {
    a: Vector,
    b: Vector,
    c: Vector,
    normal: Vector,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Vector {
    x: f32,
    y: f32,
    z: f32,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct GameSave {
    seed: i64,
    players: Vec<Player>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Player {
    name: String,
    class: Class,
    level: u16,
    health: f32,
    online: bool,
    position: Vector,
    home: Option<Vector>,
    guild: Option<String>,
    inventory: Vec<Item>,
    history: Vec<Event>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub enum Class {
    Knight,
    Ranger,
    Mage,
    Bard,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Item {
    id: u32,
    slot: u8,
    count: u16,
    durability: Option<i32>,
    label: Option<String>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub enum Event {
    Joined,
    Scored(u32),
    Moved {
        dx: i16,
        dy: i16,
    },
    Traded {
        with: u64,
        price: i64,
        accepted: bool,
    },
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Blobs {
    blobs: Vec<Blob>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Blob {
    id: u32,
    bytes: Vec<u8>,
    embedding: Vec<f32>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Integers {
    lists: Vec<IntegerList>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct IntegerList {
    ids: Vec<u32>,
    deltas: Vec<i64>,
}

#[derive(Encode, Decode)]
#[bincode(crate = "library")]
pub struct Order {
    id: u64,
    symbol: String,
    price: f64,
    quantity: u32,
    buy: bool,
    expires: Option<i64>,
}
