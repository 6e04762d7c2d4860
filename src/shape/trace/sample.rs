//! Made-up values, for the few places that cannot be reached without building what comes before.

use std::rc::Rc;

use serde::de::{Error, Visitor};

use crate::shape::Node;

/// Text and bytes are `'static` so that a type may borrow them for any lifetime.
#[derive(Clone, Debug)]
pub(super) enum Sample {
    Unit,
    Bool(bool),
    /// With its exact type, because a hand-written visitor may know only that one.
    Number(Node, i64),
    Fraction(Node, f64),
    Char(char),
    Str(&'static str),
    /// The name of a field that a struct may have.
    Guess(Rc<str>),
    Bytes(&'static [u8]),
    None,
    Some(Rc<Sample>),
    Newtype(Rc<Sample>),
    Seq(Rc<[Sample]>),
    Map(Rc<[(Sample, Sample)]>),
    /// The variant's name or index, and its content.
    Variant(Rc<(Sample, Sample)>),
}

const LETTERS: &str = ascii(&[b'a'; 256]);
const CAPITALS: &str = ascii(&[b'A'; 256]);
const DIGITS: &str = ascii(&[b'1'; 256]);
const BYTES: &[u8] = &[1; 256];

const NUMBERS: &[i64] = &[
    1,
    2,
    0,
    3,
    4,
    5,
    7,
    8,
    10,
    12,
    16,
    18,
    21,
    42,
    50,
    64,
    100,
    127,
    200,
    255,
    256,
    404,
    1000,
    1024,
    2000,
    8080,
    50_000,
    1_000_000,
    1_700_000_000,
    -1,
    -100,
];

const LENGTHS: &[usize] = &[1, 16, 0, 2, 3, 4, 5, 6, 8, 10, 12, 20, 24, 32, 40, 64];

/// What types that parse a string commonly take.
const TEXTS: &[&str] = &[
    "2000-01-01",
    "2000-01-01T01:01:01Z",
    "2000-01-01T01:01:01",
    "2000-01-01 01:01:01",
    "2000-01-01T01:01:01+00:00[UTC]",
    "01:01:01",
    "01:01",
    "PT1S",
    "1s",
    "UTC",
    "+01:00",
    "Mon",
    "January",
    "a@example.com",
    "https://example.com/",
    "example.com",
    "127.0.0.1",
    "127.0.0.1:80",
    "10.0.0.0/8",
    "::1",
    "01:01:01:01:01:01",
    "01010101-0101-4101-8101-010101010101",
    "1.0",
    "1.0.0",
    "true",
    "USD",
    "en-US",
    "#010101",
    "0x01",
    "AQ==",
    "/a",
    "a-1",
    "A-1",
    "a:1",
    "a=1",
    "1,1",
    "+12025550100",
    "{}",
    "[]",
];

const fn ascii(bytes: &[u8]) -> &str {
    match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(_) => panic!("not ASCII"),
    }
}

impl Sample {
    /// The values to try for a node that has no parts, the likeliest first.
    pub fn for_leaf(node: &Node) -> Vec<Self> {
        let of_common_lengths =
            |model: Self| LENGTHS.iter().flat_map(move |&len| model.resized(len));
        let numbers = NUMBERS.iter().map(|&n| Self::Number(node.clone(), n));
        match node {
            Node::Unit => vec![Self::Unit],
            Node::Bool => vec![Self::Bool(false), Self::Bool(true)],
            Node::Char => "aA1 ".chars().map(Self::Char).collect(),
            Node::F32 | Node::F64 => numbers.chain([Self::Fraction(node.clone(), 0.5)]).collect(),
            Node::Bytes => of_common_lengths(Self::Bytes(BYTES)).collect(),
            Node::String => (of_common_lengths(Self::Str(""))
                .chain(TEXTS.iter().copied().map(Self::Str)))
            .collect(),
            Node::Any => {
                let empty = [Self::Unit, Self::Seq([].into()), Self::Map([].into())];
                let scalars = [Node::I64, Node::Bool, Node::String, Node::Bytes];
                (empty
                    .into_iter()
                    .chain(scalars.iter().flat_map(Self::for_leaf)))
                .collect()
            }
            _ => numbers.collect(),
        }
    }

    /// Samples like this one, with `size` for their value or length.
    pub fn resized(&self, size: usize) -> Vec<Self> {
        let inside = |inner: &Self, wrap: fn(Rc<Self>) -> Self| {
            (inner.resized(size).into_iter().map(Rc::new).map(wrap)).collect()
        };
        match self {
            Self::Number(node, _) => vec![Self::Number(node.clone(), size as i64)],
            Self::Some(inner) => inside(inner, Self::Some),
            Self::Newtype(inner) => inside(inner, Self::Newtype),
            _ if size > BYTES.len() => Vec::new(),
            Self::Str(_) => [LETTERS, DIGITS, CAPITALS]
                .map(|text| Self::Str(&text[..size]))
                .into(),
            Self::Bytes(_) => vec![Self::Bytes(&BYTES[..size])],
            Self::Seq(items) if items.len() == 1 => vec![Self::repeat(&items[0], size)],
            _ => Vec::new(),
        }
    }

    pub fn repeat(element: &Self, len: usize) -> Self {
        Self::Seq(std::iter::repeat_n(element.clone(), len).collect())
    }

    fn is_out_of_range(&self) -> bool {
        match *self {
            Self::Number(Node::I8, value) => i8::try_from(value).is_err(),
            Self::Number(Node::I16, value) => i16::try_from(value).is_err(),
            Self::Number(Node::I32, value) => i32::try_from(value).is_err(),
            Self::Number(Node::U8, value) => u8::try_from(value).is_err(),
            Self::Number(Node::U16, value) => u16::try_from(value).is_err(),
            Self::Number(Node::U32, value) => u32::try_from(value).is_err(),
            Self::Number(Node::U64 | Node::U128, value) => value < 0,
            _ => false,
        }
    }

    /// Gives a sample that has no parts to `visitor`.
    pub fn visit_leaf<'de, V: Visitor<'de>, E: Error>(&self, visitor: V) -> Result<V::Value, E> {
        match *self {
            _ if self.is_out_of_range() => Err(E::custom("the sample is out of range")),
            Self::Bool(value) => visitor.visit_bool(value),
            Self::Number(Node::I8, value) => visitor.visit_i8(value as i8),
            Self::Number(Node::I16, value) => visitor.visit_i16(value as i16),
            Self::Number(Node::I32, value) => visitor.visit_i32(value as i32),
            Self::Number(Node::I128, value) => visitor.visit_i128(value.into()),
            Self::Number(Node::U8, value) => visitor.visit_u8(value as u8),
            Self::Number(Node::U16, value) => visitor.visit_u16(value as u16),
            Self::Number(Node::U32, value) => visitor.visit_u32(value as u32),
            Self::Number(Node::U64, value) => visitor.visit_u64(value as u64),
            Self::Number(Node::U128, value) => visitor.visit_u128(value as u128),
            Self::Number(Node::F32, value) => visitor.visit_f32(value as f32),
            Self::Number(Node::F64, value) => visitor.visit_f64(value as f64),
            Self::Number(_, value) => visitor.visit_i64(value),
            Self::Fraction(Node::F32, value) => visitor.visit_f32(value as f32),
            Self::Fraction(_, value) => visitor.visit_f64(value),
            Self::Char(value) => visitor.visit_char(value),
            Self::Str(value) => visitor.visit_borrowed_str(value),
            Self::Guess(ref name) => visitor.visit_str(name),
            Self::Bytes(value) => visitor.visit_borrowed_bytes(value),
            Self::None => visitor.visit_none(),
            _ => visitor.visit_unit(),
        }
    }
}
