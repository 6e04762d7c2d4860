//! The types that the targets read and write.
//!
//! They are several and small, since a mutation is likelier to leave a short message valid. Both
//! builds of the library take them, because formats know the wrappers by their serde names.

use std::collections::{BTreeMap, BTreeSet};

use arbitrary::Arbitrary;
use polywire::orientdb::{Link, LinkList};
use polywire::types::{self, Date, Decimal, Duration, Time, Timestamp};
use polywire::{fory, hazelcast, mysql};
use serde::{Deserialize, Serialize};

use crate::entropy;

macro_rules! models {
    ($($item:item)*) => {$(
        #[derive(Debug, Serialize, Deserialize, Arbitrary)]
        $item
    )*};
}

// Every format holds these.
models! {
    /// What the shortcuts for numbers take.
    pub struct Numbers {
        #[arbitrary(with = entropy::run)]
        bytes: Vec<u8>,
        #[arbitrary(with = entropy::run)]
        longs: Vec<i64>,
        #[arbitrary(with = entropy::run)]
        words: Vec<u32>,
        #[arbitrary(with = entropy::run)]
        #[serde(with = "types::array")]
        samples: Vec<f32>,
        #[arbitrary(with = entropy::run)]
        points: Vec<Point>,
        flags: Vec<bool>,
        hash: [u8; 4],
        #[serde(with = "types::bytes")]
        blob: Vec<u8>,
    }

    #[derive(Clone, Copy)]
    pub struct Point {
        x: f32,
        tiny: i8,
        short: u16,
        long: i64,
        flag: bool,
    }

    pub struct Record {
        id: u32,
        #[arbitrary(with = entropy::text)]
        name: String,
        tree: Tree,
        double: f64,
        color: Color,
        words: Vec<Option<String>>,
        #[serde(with = "types::set")]
        tags: BTreeSet<String>,
        scores: BTreeMap<String, i32>,
        leaves: BTreeMap<i32, Option<Leaf>>,
        empties: Vec<Empty>,
        pair: (i32, String),
    }

    /// An earlier version of [`Record`], for which a reader has to skip most of a message.
    #[serde(rename = "Record")]
    pub struct Older {
        id: u32,
        name: String,
    }

    pub struct Tree {
        label: i32,
        children: Vec<Tree>,
        next: Option<Box<Tree>>,
    }

    #[derive(Clone, Copy)]
    pub struct Leaf {
        label: i32,
        #[serde(default)]
        note: u8,
    }

    pub struct Empty {}

    #[derive(Clone, Copy, PartialEq)]
    pub enum Color {
        Red,
        Green,
        Blue,
    }
}

// Each of these is held by some formats.
models! {
    pub enum Choice {
        Nothing,
        Number(i64),
        Text(String),
        Leaf(Leaf),
    }

    #[derive(Clone, Copy)]
    pub enum Event {
        Idle,
        Moved(i16, i16),
        Marked { at: u8, mark: char },
    }

    /// What every format but Hazelcast's draft holds.
    pub struct Common {
        level: Option<f64>,
        counts: Vec<Option<i32>>,
        #[arbitrary(with = entropy::run)]
        grid: Vec<[i16; 2]>,
        #[arbitrary(with = entropy::timestamp)]
        at: Timestamp,
        #[arbitrary(with = entropy::duration)]
        took: Duration,
    }

    pub struct Calendar {
        #[arbitrary(with = entropy::date)]
        day: Date,
        #[arbitrary(with = entropy::decimal)]
        amount: Decimal,
    }

    /// The rest of serde's data model.
    pub struct Full {
        wide: (u64, i128),
        #[arbitrary(with = entropy::run)]
        events: Vec<Event>,
        choice: Choice,
        nested: Vec<Option<Option<u8>>>,
        units: Vec<()>,
        common: Common,
        calendar: Calendar,
    }

    pub struct MysqlExtra {
        #[serde(with = "mysql::compound")]
        compound: Tree,
        #[serde(with = "mysql::non_ignorable")]
        required: Option<String>,
        #[serde(with = "mysql::FixedWidth::<3>")]
        fixed: u16,
        #[serde(with = "mysql::compound")]
        older: Older,
    }

    pub struct HazelcastExtra {
        events: Vec<Event>,
        wide: i128,
        calendar: Calendar,
        #[arbitrary(with = entropy::time)]
        alarm: Time,
        #[serde(with = "hazelcast::utf16")]
        wide_text: String,
    }

    /// A root that Hazelcast has a built-in type for.
    #[serde(transparent)]
    pub struct Ints(
        #[arbitrary(with = entropy::run)]
        #[serde(with = "types::array")]
        Vec<i32>,
    );

    pub struct ForyExtra {
        choices: Vec<Choice>,
        unsigned: u64,
        #[serde(with = "fory::fixed")]
        fixed: i32,
        #[serde(with = "fory::tagged")]
        tagged: i64,
        calendar: Calendar,
    }

    pub struct OrientDbExtra {
        events: Vec<Event>,
        loose: Loose,
        calendar: Calendar,
        #[arbitrary(with = entropy::links)]
        links: LinkList<Vec<Option<Link>>>,
    }

    #[serde(untagged)]
    pub enum Loose {
        Number(i64),
        Words(Vec<String>),
    }
}

// These are what a user would write for a peer's classes.
models! {
    /// The targets adopt many declarations of this, which differ in one field's type.
    #[derive(PartialEq)]
    pub struct Order {
        #[arbitrary(with = entropy::integer)]
        id: u32,
        #[arbitrary(with = entropy::rust_decimal)]
        total: rust_decimal::Decimal,
        #[arbitrary(with = entropy::chrono_date)]
        due: chrono::NaiveDate,
        #[arbitrary(with = entropy::jiff_timestamp)]
        placed_at: jiff::Timestamp,
        ratings: Vec<u8>,
        #[arbitrary(with = entropy::integers)]
        bins: Vec<i64>,
        #[arbitrary(with = entropy::float)]
        discount: f64,
        floor: Option<u16>,
        gift_wrapped: bool,
        status: Color,
    }

    /// Hazelcast's vectors have a Java class of these fields, and of those of the pets.
    pub struct Owner {
        name: String,
        favourite: Pet,
        former: Option<Pet>,
        pets: Vec<Pet>,
    }

    pub enum Pet {
        Dog(Dog),
        Cat(Cat),
    }

    pub struct Dog {
        tricks_known: i32,
        #[serde(flatten)]
        animal: Animal,
    }

    pub struct Animal {
        name: String,
    }

    pub struct Cat {
        name: String,
        lives: i32,
    }
}

/// The fields of a peer's class for [`Order`]. Only the peer has the last.
const ORDER_FIELDS: [&str; 11] = [
    "id",
    "total",
    "due",
    "placedAt",
    "ratings",
    "bins",
    "discount",
    "floor",
    "giftWrapped",
    "status",
    "comment",
];

/// The names and types of classes for [`Order`]: the `usual` ones with each field as each of `others`.
pub fn order_classes<T: Copy>(usual: [T; 11], others: &[T]) -> Vec<Vec<(&'static str, T)>> {
    let class = |position: usize, other: T| {
        let mut types = usual;
        types[position] = other;
        ORDER_FIELDS.into_iter().zip(types).collect()
    };
    let changes = (0..usual.len()).flat_map(|at| others.iter().map(move |other| (at, *other)));
    changes
        .map(|(position, other)| class(position, other))
        .collect()
}
