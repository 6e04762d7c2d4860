//! What the targets for Fory and Fury share.

use std::rc::Rc;

use arbitrary::{Arbitrary, Unstructured};
use serde::{Deserialize, Serialize};

use super::checks::{note_error, read_order};
use super::format::Format;
use super::library::Result;
use super::library::fory::Shared;
use super::library::value::{Shaped, Value};
use super::shapes::struct_shape;
use crate::model::{Cat, order_classes};
use crate::{Check, Trace};

/// Objects that refer to one another. Each build needs its own `Shared`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Graph {
    nodes: Vec<Shared<Rc<Node>>>,
    first: Option<Shared<Rc<Node>>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Node {
    links: Vec<Shared<Rc<Node>>>,
    cat: Option<Cat>,
}

impl<'a> Arbitrary<'a> for Graph {
    fn arbitrary(u: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let mut nodes = Vec::<Shared<Rc<Node>>>::new();
        for _ in 0..u.int_in_range(0..=6)? {
            let links = (0..u.int_in_range(0..=2)?).filter_map(|_| u.choose(&nodes).ok().cloned());
            let (links, cat) = (links.collect(), u.arbitrary()?);
            nodes.push(Shared(Rc::new(Node { links, cat })));
        }
        let first = u.choose(&nodes).ok().cloned();
        nodes.retain(|_| u.arbitrary() != Ok(true));
        Ok(Self { nodes, first })
    }
}

const DECIMAL: &str = "$polywire::Decimal((Bytes, i32))";
const DATE: &str = "$polywire::Date((i32, u8, u8))";
const TIMESTAMP: &str = "$polywire::Timestamp((i64, u32))";

/// The types that a peer may declare, as a shape spells them.
const PEER_TYPES: [&str; 26] = [
    "bool",
    "i8",
    "i16",
    "i32",
    "i64",
    "u8",
    "u16",
    "u32",
    "u64",
    "f32",
    "f64",
    "String",
    "Bytes",
    "Any",
    "Option<i32>",
    "Option<String>",
    "Vec<i32>",
    "Vec<Option<i64>>",
    "Vec<f64>",
    "Vec<String>",
    "$polywire::Set(Vec<i64>)",
    "$polywire::Array(Vec<i16>)",
    "$polywire::Array(Vec<i64>)",
    DECIMAL,
    DATE,
    TIMESTAMP,
];

/// Objects of the classes that a peer may have for an `Order`.
pub fn peer_orders() -> impl Iterator<Item = (super::library::shape::Shape, Shaped)> {
    let usual = [
        "i32",
        DECIMAL,
        DATE,
        TIMESTAMP,
        "Bytes",
        "Vec<i64>",
        "f64",
        "Option<i32>",
        "bool",
        "String",
        "Option<String>",
    ];
    let example = |kind: &str| match kind {
        DATE => Value::String("2024-02-29".into()),
        TIMESTAMP => Value::String("2024-02-29T00:00:00Z".into()),
        "bool" => Value::Bool(true),
        "Any" => Value::I64(1),
        _ if kind.contains("Vec") || kind == "Bytes" => Value::Seq(Vec::new()),
        _ => Value::String("1".into()),
    };
    order_classes(usual, &PEER_TYPES)
        .into_iter()
        .map(move |fields| {
            let shape = struct_shape("Order", &fields);
            let values = fields.iter().map(|(name, kind)| (*name, example(kind)));
            let object = Shaped::new(Value::Struct(values.collect()), &shape).unwrap();
            (shape, object)
        })
}

/// Adopts any bytes as a peer's message, reads an `Order` from them, and writes it for that peer.
pub fn adopting<F: Format>(
    adopt: impl Fn(&[u8]) -> Result<F> + Send + Sync + 'static,
    seeds: impl Fn() -> Vec<crate::Seed> + Send + Sync + 'static,
) -> Check {
    let run = move |_, bytes: &[u8], trace: &mut Trace| {
        let adopted = adopt(bytes).map_err(|error| note_error(trace, &error));
        adopted
            .map(|format| read_order(&format, bytes, trace))
            .is_ok()
    };
    Check::new(run, seeds)
}
