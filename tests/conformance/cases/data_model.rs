//! The 29 types of serde's data model, and their awkward values.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;

use super::DRAFT;
use crate::case::Case;

#[derive(Debug, Serialize, Deserialize)]
struct Signed {
    a: i8,
    b: i16,
    c: i32,
    d: i64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Unsigned {
    a: u8,
    b: u16,
    c: u32,
    d: u64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Wide {
    signed: i128,
    unsigned: u128,
}

#[derive(Serialize, Deserialize)]
struct Floats {
    single: f32,
    double: f64,
}

impl fmt::Debug for Floats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x} {:x}", self.single.to_bits(), self.double.to_bits())
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Nothing;

#[derive(Debug, Serialize, Deserialize)]
struct NoFields {}

#[derive(Debug, Serialize, Deserialize)]
struct Meters(i32);

#[derive(Debug, Serialize, Deserialize)]
struct Rgb(u8, u8, String);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Colour {
    Red,
    Green,
    Blue,
}

#[derive(Debug, Serialize, Deserialize)]
enum Payment {
    Cash,
    Cents(i64),
    Card(String),
    At(Point),
}

#[derive(Debug, Serialize, Deserialize)]
enum Segment {
    Line(i32, i32),
    Empty(),
}

#[derive(Debug, Serialize, Deserialize)]
enum Event {
    Rename { to: String },
    Move { x: i32, y: i32 },
    Ping {},
}

#[derive(Debug, Serialize, Deserialize)]
struct Tree {
    label: i16,
    kids: Vec<Tree>,
    next: Option<Box<Tree>>,
}

#[derive(Debug, Serialize, Deserialize)]
enum Expression {
    Number(i32),
    Negative(Box<Expression>),
    Sum(Vec<Expression>),
}

#[derive(Debug, Serialize, Deserialize)]
struct Page<T> {
    item: T,
}

#[derive(Debug, Serialize, Deserialize)]
struct Pages {
    number: Page<i32>,
    text: Page<String>,
}

/// One for each bulk path.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Runs {
    flags: Vec<bool>,
    bytes: Vec<u8>,
    shorts: Vec<i16>,
    words: Vec<u32>,
    longs: Vec<i64>,
    floats: Vec<f32>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Arrays {
    hash: [u8; 4],
    vector: [f32; 3],
    names: [String; 2],
    none: [i32; 0],
}

/// Filtering hides the length.
#[derive(Debug, Serialize, Deserialize)]
struct Unsized {
    #[serde(serialize_with = "filtered_seq")]
    seq: Vec<i32>,
    #[serde(serialize_with = "filtered_map")]
    map: BTreeMap<String, i32>,
}

fn filtered_seq<S: Serializer>(seq: &[i32], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(seq.iter().filter(|_| true))
}

fn filtered_map<S: Serializer>(map: &BTreeMap<String, i32>, s: S) -> Result<S::Ok, S::Error> {
    s.collect_map(map.iter().filter(|_| true))
}

const NULL: &[&str] = &["Some", "draft"];
const KEY: &[&str] = &["key"];

fn text(text: &str) -> String {
    text.to_owned()
}

fn point(x: i32) -> Point {
    Point { x, y: -x }
}

fn leaf(label: i16) -> Tree {
    Tree {
        label,
        kids: vec![],
        next: None,
    }
}

fn payments() -> [Payment; 4] {
    use Payment::*;
    [Cash, Cents(-5), Card(text("visa")), At(point(1))]
}

#[rustfmt::skip]
pub fn fields() -> Vec<Case> {
    use Expression::*;
    let floats = |single, double| Floats { single, double };
    vec![
        Case::field("bool", "`bool`", [false, true]),
        Case::field("signed", "`i8` to `i64`", [
            Signed { a: 1, b: -2, c: 300, d: -70_000 },
            Signed { a: i8::MIN, b: i16::MIN, c: i32::MIN, d: i64::MIN },
            Signed { a: i8::MAX, b: i16::MAX, c: i32::MAX, d: i64::MAX },
        ]),
        Case::field("unsigned", "`u8` to `u32`, and `u64` below 2⁶³", [
            Unsigned { a: 1, b: 2, c: 300, d: 70_000 },
            Unsigned { a: u8::MAX, b: u16::MAX, c: u32::MAX, d: i64::MAX as u64 },
        ]),
        Case::field("u64-high", "`u64` from 2⁶³", [1 << 63, u64::MAX])
            .or_fails_naming(&["i64", "INT64", "LONG", "signed"]),
        Case::field("wide", "`i128`, `u128`", [
            Wide { signed: -2, unsigned: 3 },
            Wide { signed: i128::MIN, unsigned: u128::MAX },
        ]).or_fails_naming(&["128"]),
        Case::field("floats", "`f32`, `f64`, to the bit", [
            floats(1.5, -0.1),
            floats(-0.0, f64::INFINITY),
            floats(f32::from_bits(1), f64::MAX),
            floats(f32::from_bits(0xffc0_0001), f64::from_bits(0x7ff8_0000_0000_0001)),
        ]),
        Case::field("char", "`char` up to U+FFFF", ['a', '\0', 'é', '\u{ffff}']),
        Case::field("char-high", "`char` above U+FFFF", ['🦀', char::MAX]).or_fails_naming(&["char"]),
        Case::field("string", "`String`", ["", "plain", "é\0", "€🦀"].map(text)),
        Case::field("bytes", "bytes", [ByteBuf::new(), ByteBuf::from([0, 0x80, 0xff])]),
        Case::field("option-number", "`Option` of a number", [None, Some(0), Some(-3)])
            .or_fails_naming(DRAFT),
        Case::field("option-string", "`Option` of a string", [None, Some(text("")), Some(text("a"))]),
        Case::field("option-struct", "`Option` of a struct", [None, Some(point(1))]),
        Case::field("option-seq", "`Option` of a sequence", [None, Some(vec![]), Some(vec![1])]),
        Case::field("option-map", "`Option` of a map",
            [None, Some(BTreeMap::new()), Some(BTreeMap::from([(text("a"), 1)]))]),
        Case::field("some-none", "`Some(None)`", [None, Some(None), Some(Some(text("a")))])
            .or_fails_naming(NULL),
        Case::field("some-unit", "`Some(())`", [None, Some(())]).or_fails_naming(NULL),
        Case::field("unit", "`()`", [()]),
        Case::field("unit-struct", "unit struct", [Nothing]),
        Case::field("empty-struct", "struct with no fields", [NoFields {}]),
        Case::field("newtype", "newtype struct", [Meters(5)]),
        Case::field("tuple", "tuple", [(1, text("a"), true)]),
        Case::field("tuple-struct", "tuple struct", [Rgb(1, 200, text("a"))]),
        Case::field("arrays", "`[T; N]`", [
            Arrays { hash: [1, 2, 0x80, 0xff], vector: [0.5, 1.0, 2.0], names: ["a", ""].map(text), none: [] },
        ]),
        Case::field("seq-numbers", "`Vec` of numbers", [Runs::default(), Runs {
            flags: vec![true, false, true],
            bytes: vec![1, 0x80, 0xff],
            shorts: vec![-1, 300],
            words: vec![1, u32::MAX],
            longs: vec![i64::MIN, 2],
            floats: vec![0.5],
        }]),
        Case::field("seq-strings", "`Vec` of strings", [vec![], vec![text("a"), text("")]]),
        Case::field("seq-structs", "`Vec` of structs", [vec![], vec![point(1), point(2)]]),
        Case::field("seq-options", "`Vec` of options", [vec![None], vec![Some(1), None, Some(3)]])
            .or_fails_naming(DRAFT),
        Case::field("seq-units", "`Vec<()>`", [vec![], vec![(); 3]]),
        Case::field("seq-seqs", "`Vec` of `Vec`", [vec![vec![]], vec![vec![1], vec![], vec![2, 3]]])
            .or_fails_naming(DRAFT),
        Case::field("seq-maps", "`Vec` of maps", [vec![BTreeMap::new(), BTreeMap::from([(text("a"), 1)])]])
            .or_fails_naming(DRAFT),
        Case::field("unsized", "sequence or map of unknown length", [
            Unsized { seq: vec![], map: BTreeMap::new() },
            Unsized { seq: vec![1, 2], map: BTreeMap::from([(text("a"), 1)]) },
            Unsized { seq: vec![1; 260], map: BTreeMap::new() },
        ]),
        Case::field("map-strings", "map with string keys",
            [BTreeMap::new(), BTreeMap::from([(text(""), point(1)), (text("@b"), point(2))])]),
        Case::field("map-integers", "map with integer keys", [BTreeMap::from([(-1, text("a")), (7, text("b"))])]),
        Case::field("map-enums", "map with enum keys", [BTreeMap::from([(Colour::Red, 1), (Colour::Blue, 2)])]),
        Case::field("map-structs", "map with struct keys", [BTreeMap::from([(point(1), 2)])])
            .or_fails_naming(KEY),
        Case::field("map-options", "map with optional values",
            [BTreeMap::from([(text("a"), Some(1)), (text("b"), None), (text("c"), Some(3))])])
            .or_fails_naming(DRAFT),
        Case::field("map-seqs", "map with `Vec` values", [BTreeMap::from([(text("a"), vec![1, 2]), (text("b"), vec![])])])
            .or_fails_naming(DRAFT),
        Case::field("unit-variants", "enum of unit variants", [Colour::Red, Colour::Blue]),
        Case::field("newtype-variants", "newtype variants", payments()).or_fails_naming(&["enum"]),
        Case::field("tuple-variants", "tuple variants", [Segment::Line(1, -2), Segment::Empty()])
            .or_fails_naming(&["variant", "enum"]),
        Case::field("struct-variants", "struct variants",
            [Event::Rename { to: text("a") }, Event::Move { x: 1, y: -2 }, Event::Ping {}])
            .or_fails_naming(&["variant", "enum"]),
        Case::field("seq-enums", "`Vec` of enums with data", [Vec::from(payments())]).or_fails_naming(&["enum"]),
        Case::field("recursive-struct", "recursive struct",
            [Tree { label: 1, kids: vec![leaf(2), leaf(3)], next: Some(Box::new(leaf(4))) }]),
        Case::field("recursive-enum", "recursive enum", [Sum(vec![Number(1), Negative(Box::new(Sum(vec![])))])])
            .or_fails_naming(&["enum"]),
        Case::field("generic", "two instances of a generic struct",
            [Pages { number: Page { item: 1 }, text: Page { item: text("a") } }])
            .with_type::<Page<i32>>().with_type::<Page<String>>(),
    ]
}

#[rustfmt::skip]
pub fn roots() -> Vec<Case> {
    const RECORD: &[&str] = &["record", "draft"];
    vec![
        Case::root("root-struct", "struct", [point(1)]),
        Case::root("root-enum", "enum", payments()).or_fails_naming(&["enum"]),
        Case::root("root-map", "map", [BTreeMap::new(), BTreeMap::from([(text("a"), 1)])]),
        Case::root("root-seq", "`Vec`", [vec![], vec![point(1), point(2)]]).or_fails_naming(RECORD),
        Case::root("root-bytes", "`Vec<u8>`", [vec![1u8, 0xff]]).or_fails_naming(RECORD),
        Case::root("root-tuple", "tuple", [(1, text("a"))]).or_fails_naming(RECORD),
        Case::root("root-option", "`Option`", [None, Some(point(1))]).or_fails_naming(RECORD),
        Case::root("root-number", "number", [-3]).or_fails_naming(RECORD),
        Case::root("root-string", "string", [text("a")]).or_fails_naming(RECORD),
        Case::root("root-unit", "`()`", [()]).or_fails_naming(RECORD),
    ]
}
