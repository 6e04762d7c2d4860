//! Wire order holds whatever the size and depth of the values that are put in it.

use std::collections::BTreeMap;

use polywire::fory::Config;
use polywire::types::Array;
use serde::{Deserialize, Serialize};

use crate::round_trip;

/// Defines one family of types, with its fields in the given orders.
macro_rules! family {
    ($module:ident: { $($node:tt)* } { $($leaf:tt)* }) => {
        mod $module {
            use super::*;

            #[derive(Serialize, Deserialize, Debug, PartialEq)]
            pub struct Node { $($node)* }

            #[derive(Serialize, Deserialize, Debug, PartialEq)]
            pub struct Leaf { $($leaf)* }

            #[derive(Serialize, Deserialize, Debug, PartialEq)]
            pub struct Key { pub n: u8 }

            #[derive(Serialize, Deserialize, Debug, PartialEq)]
            pub enum Choice { Leaf(Leaf), Key(Key), Node(Box<Node>), Neither }

            pub fn config(compatible: bool) -> polywire::Result<Config> {
                (Config::new().compatible(compatible).register_name::<Node>("t.Node")?)
                    .register_name::<Leaf>("t.Leaf")?
                    .register_name::<Key>("u.Key")
            }

            fn leaf(random: &mut fastrand::Rng) -> Leaf {
                let len = random.choice([0, 3, 40, 700]).unwrap();
                let marks = vec![Some(u32::MAX); random.choice([0, 2, 300]).unwrap()];
                Leaf { text: "x".repeat(len), marks, id: random.i64(..) >> random.u8(..64) }
            }

            pub fn node(random: &mut fastrand::Rng, depth: u8) -> Node {
                let most = if depth == 0 { 0 } else { 2 };
                let choice = match random.u8(..=most + 1) {
                    0 => Choice::Neither,
                    1 => Choice::Key(Key { n: 1 }),
                    2 => Choice::Leaf(leaf(random)),
                    _ => Choice::Node(Box::new(node(random, depth - 1))),
                };
                let gaps = (0..random.u8(..=most)).map(|_| random.bool().then(|| node(random, depth - 1)));
                let gaps = gaps.collect();
                let kids = (0..random.u8(..=most)).map(|_| node(random, depth - 1)).collect();
                let named = (0..random.u8(..3)).map(|i| (i, random.bool().then(|| leaf(random))));
                let named = named.collect();
                let last = random.bool().then(|| leaf(random));
                Node { choice, gaps, kids, last, named, weight: random.f32(), flag: random.bool() }
            }

            /// Nodes that each hold the next, more of them than the writer has slots for.
            pub fn chain(random: &mut fastrand::Rng) -> Node {
                let end = node(random, 1);
                (0..90).fold(end, |inner, _| Node { kids: vec![inner], ..node(random, 0) })
            }
        }
    };
}

family!(in_wire_order: {
    weight: f32,
    flag: bool,
    choice: Choice,
    gaps: Vec<Option<Node>>,
    kids: Vec<Node>,
    last: Option<Leaf>,
    named: BTreeMap<u8, Option<Leaf>>,
} { id: i64, marks: Vec<Option<u32>>, text: String });

family!(shuffled: {
    named: BTreeMap<u8, Option<Leaf>>,
    kids: Vec<Node>,
    last: Option<Leaf>,
    flag: bool,
    gaps: Vec<Option<Node>>,
    weight: f32,
    choice: Choice,
} { text: String, marks: Vec<Option<u32>>, id: i64 });

family!(primitives_last: {
    choice: Choice,
    gaps: Vec<Option<Node>>,
    kids: Vec<Node>,
    last: Option<Leaf>,
    named: BTreeMap<u8, Option<Leaf>>,
    flag: bool,
    weight: f32,
} { marks: Vec<Option<u32>>, text: String, id: i64 });

#[test]
fn declaration_order_does_not_change_the_bytes() {
    macro_rules! messages {
        ($family:ident, $compatible:expr) => {{
            let config = $family::config($compatible).unwrap();
            let message = |seed| {
                let random = &mut fastrand::Rng::with_seed(seed);
                let nodes = vec![
                    $family::node(random, seed as u8 % 5),
                    match seed % 50 {
                        0 => $family::chain(random),
                        _ => $family::node(random, 1),
                    },
                ];
                round_trip(&config, &nodes)
            };
            (0..150).map(message).collect::<Vec<_>>()
        }};
    }
    for compatible in [true, false] {
        let expected = messages!(in_wire_order, compatible);
        assert!(messages!(shuffled, compatible) == expected);
        assert!(messages!(primitives_last, compatible) == expected);
    }
}

#[test]
fn a_field_of_any_length_has_the_same_bytes_in_any_place() {
    macro_rules! messages {
        ($($field:ident: $type:ty),*) => {{
            #[derive(Serialize, Deserialize, Debug, PartialEq)]
            struct Row { $($field: $type),* }

            let config = Config::new().register::<Row>(1).unwrap();
            let message = |len: usize| {
                let number = i64::MIN >> (len % 64);
                let row = Row {
                    count: number,
                    limit: (len % 5 > 0).then_some(!number),
                    ratio: (len % 3 > 0).then_some(number as f64),
                    array: Array(vec![-1; len]),
                    list: vec![number; len / 4],
                    note: (len % 7 > 0).then(|| "n".repeat(len)),
                    text: "t".repeat(len),
                };
                round_trip(&config, &row)
            };
            (0..140).map(message).collect::<Vec<_>>()
        }};
    }
    let expected = messages! {
        count: i64, ratio: Option<f64>, limit: Option<i64>, array: Array<Vec<i8>>, list: Vec<i64>,
        note: Option<String>, text: String
    };
    let reversed = messages! {
        text: String, note: Option<String>, list: Vec<i64>, array: Array<Vec<i8>>,
        limit: Option<i64>, ratio: Option<f64>, count: i64
    };
    assert!(reversed == expected);
}
