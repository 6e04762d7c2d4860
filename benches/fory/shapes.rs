//! The three shapes that the fory crate publishes figures for, with seeded values of like size.
//!
//! They are declared twice. In `tagged`, fields have tags in declaration order, as published. In
//! `named` they go by name, so that the wire has another order than serde. `ordinary` has what
//! those shapes lack: options, plain lists, maps, and structs inside structs.

use std::collections::BTreeMap;

use fastrand::Rng;
use fory::{Fory, ForyEnum, ForyStruct};
use polywire::fory::{Config, Registration};
use serde::{Deserialize, Serialize};

const LIST_LEN: usize = 5;
const ARRAY_LEN: usize = 9;

pub trait Random {
    fn random(rng: &mut Rng) -> Self;
}

macro_rules! records {
    ($module:ident, $has_tags:meta; $($id:literal $name:ident {$(
        $tag:literal $field:ident: $type:ident $(<$($argument:ident),*>)?
        $(as $layout:ident)? = $make:expr,
    )*})*) => {
        pub mod $module {
            use super::*;

            $(
                #[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
                pub struct $name {$(
                    #[cfg_attr($has_tags, fory(id = $tag))]
                    $(#[fory($layout)] #[serde(with = "polywire::types::array")])?
                    $field: $type $(<$($argument),*>)?,
                )*}

                impl Random for $name {
                    fn random(rng: &mut Rng) -> Self {
                        Self { $($field: $make(&mut *rng)),* }
                    }
                }
            )*

            /// Both libraries, with the same registrations and mode.
            pub fn contenders(compatible: bool) -> (Config, Fory) {
                let (mut ours, mut theirs) = with_enums(compatible);
                $(
                    let tags = [$((stringify!($field), $tag)),*];
                    let tags = if cfg!($has_tags) { &tags[..] } else { &[] };
                    ours = ours.register_with::<$name>(registration($id, tags)).unwrap();
                    theirs.register::<$name>($id).unwrap();
                )*
                (ours, theirs)
            }
        }
    };
    ($($records:tt)*) => {
        records!(tagged, all(); $($records)*);
        records!(named, any(); $($records)*);
    };
}

records! {
    1 Numbers {
        1 f1: i32 = int,
        2 f2: i32 = int,
        3 f3: i32 = int,
        4 f4: i32 = int,
        5 f5: i32 = int,
        6 f6: i32 = int,
        7 f7: i32 = int,
        8 f8: i32 = int,
        9 f9: i32 = int,
        10 f10: i32 = int,
        11 f11: i32 = int,
        12 f12: i32 = int,
    }
    2 Sample {
        1 int_value: i32 = int,
        2 long_value: i64 = long,
        3 float_value: f32 = Rng::f32,
        4 double_value: f64 = Rng::f64,
        5 short_value: i32 = short,
        6 char_value: i32 = letter,
        7 boolean_value: bool = Rng::bool,
        8 int_boxed: i32 = int,
        9 long_boxed: i64 = long,
        10 float_boxed: f32 = Rng::f32,
        11 double_boxed: f64 = Rng::f64,
        12 short_boxed: i32 = short,
        13 char_boxed: i32 = letter,
        14 boolean_boxed: bool = Rng::bool,
        15 int_array: Vec<i32> as array = many(ARRAY_LEN, int),
        16 long_array: Vec<i64> as array = many(ARRAY_LEN, long),
        17 float_array: Vec<f32> as array = many(ARRAY_LEN, Rng::f32),
        18 double_array: Vec<f64> as array = many(ARRAY_LEN, Rng::f64),
        19 short_array: Vec<i32> as array = many(ARRAY_LEN, short),
        20 char_array: Vec<i32> as array = many(ARRAY_LEN, letter),
        21 boolean_array: Vec<bool> as array = many(4, Rng::bool),
        22 string: String = text(36),
    }
    3 Media {
        1 uri: String = text(30),
        2 title: String = text(0),
        3 width: i32 = short,
        4 height: i32 = short,
        5 format: String = |rng| text(12)(rng) + "€",
        6 duration: i64 = long,
        7 size: i64 = long,
        8 bitrate: i32 = short,
        9 has_bitrate: bool = Rng::bool,
        10 persons: Vec<String> = many(2, text(13)),
        11 player: Player = |_| Player::Browser,
        12 copyright: String = text(36),
    }
    4 Image {
        1 uri: String = text(36),
        2 title: String = text(6),
        3 width: i32 = short,
        4 height: i32 = short,
        5 size: Size = |rng| if Rng::bool(rng) { Size::Small } else { Size::Large },
    }
    5 MediaContent {
        1 media: Media = Media::random,
        2 images: Vec<Image> = many(3, Image::random),
    }
    6 NumbersList {
        1 items: Vec<Numbers> = many(LIST_LEN, Numbers::random),
    }
    7 SampleList {
        1 items: Vec<Sample> = many(LIST_LEN, Sample::random),
    }
    8 MediaContentList {
        1 items: Vec<MediaContent> = many(LIST_LEN, MediaContent::random),
    }
}

records! {
    ordinary, any();
    1 User {
        1 id: i64 = long,
        2 name: String = text(14),
        3 email: Option<String> = maybe(text(22)),
        4 age: Option<i32> = maybe(letter),
        5 score: Option<f64> = maybe(Rng::f64),
        6 active: bool = Rng::bool,
        7 roles: Vec<String> = many(2, text(6)),
    }
    2 Users {
        1 page: i32 = letter,
        2 users: Vec<User> = many(50, User::random),
    }
    3 Series {
        1 name: String = text(14),
        2 unit: String = text(3),
        3 start: i64 = long,
        4 values: Vec<f64> = many(20, Rng::f64),
        5 counts: Vec<i32> = many(20, short),
        6 labels: BTreeMap<String, String> = labels,
    }
    4 Address {
        1 street: String = text(18),
        2 city: String = text(8),
        3 zip: i32 = short,
    }
    5 Customer {
        1 name: String = text(14),
        2 address: Address = Address::random,
        3 billing: Option<Address> = maybe(Address::random),
    }
    6 Money {
        1 cents: i64 = long,
        2 currency: String = text(3),
    }
    7 Line {
        1 sku: String = text(10),
        2 quantity: i32 = letter,
        3 price: Money = Money::random,
    }
    8 Order {
        1 id: i64 = long,
        2 lines: Vec<Line> = many(4, Line::random),
        3 customer: Customer = Customer::random,
        4 note: Option<String> = maybe(text(30)),
        5 paid: bool = Rng::bool,
    }
    11 Orders {
        1 orders: Vec<Order> = many(20, Order::random),
    }
    12 Point {
        1 x: f64 = Rng::f64,
        2 y: f64 = Rng::f64,
    }
    13 Track {
        1 name: String = text(10),
        2 points: Vec<Point> = many(100, Point::random),
        3 closed: bool = Rng::bool,
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ForyEnum)]
enum Player {
    #[default]
    Native,
    Browser,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ForyEnum)]
enum Size {
    #[default]
    Small,
    Large,
}

fn with_enums(compatible: bool) -> (Config, Fory) {
    let ours = Config::new().compatible(compatible);
    let ours = ours.register::<Player>(9).unwrap();
    let ours = ours.register::<Size>(10).unwrap();
    let mut theirs = Fory::builder().xlang(true).compatible(compatible).build();
    theirs.register::<Player>(9).unwrap();
    theirs.register::<Size>(10).unwrap();
    (ours, theirs)
}

fn registration(id: u32, tags: &[(&'static str, u32)]) -> Registration {
    (tags.iter()).fold(Registration::id(id), |so_far, &(field, tag)| {
        so_far.tag(field, tag)
    })
}

/// Varints of one to five bytes.
fn int(rng: &mut Rng) -> i32 {
    rng.i32(..) >> rng.u32(..26)
}

fn long(rng: &mut Rng) -> i64 {
    rng.i64(1_000_000..60_000_000)
}

fn short(rng: &mut Rng) -> i32 {
    rng.i32(0..32_000)
}

fn letter(rng: &mut Rng) -> i32 {
    rng.alphabetic() as i32
}

fn text(len: usize) -> impl Fn(&mut Rng) -> String {
    move |rng| (0..len).map(|_| rng.alphanumeric()).collect()
}

fn many<T>(len: usize, one: impl Fn(&mut Rng) -> T) -> impl Fn(&mut Rng) -> Vec<T> {
    move |rng| (0..len).map(|_| one(rng)).collect()
}

fn maybe<T>(one: impl Fn(&mut Rng) -> T) -> impl Fn(&mut Rng) -> Option<T> {
    move |rng| (rng.u8(..4) > 0).then(|| one(rng))
}

fn labels(rng: &mut Rng) -> BTreeMap<String, String> {
    let label = |rng: &mut Rng| (text(6)(rng), text(9)(rng));
    many(3, label)(rng).into_iter().collect()
}
