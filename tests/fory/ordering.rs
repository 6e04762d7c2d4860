//! Wire order holds whatever the size and depth of the values that are put in it.

use std::collections::BTreeMap;

use polywire::fory::Config;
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
                    $family::node(random, 1),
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
