//! Hostile messages meet a limit, and large honest ones do not.

use polywire::fory::{self, Config};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::types::Array;
use polywire::{ErrorKind, Limit};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::cases::{One, one};
use crate::support::hex;
use crate::{Point, points, recorded, round_trip};

#[track_caller]
fn assert_limit<T>(result: polywire::Result<T>, limit: Limit) {
    assert_eq!(
        result.err().map(|e| e.kind()),
        Some(ErrorKind::Limit(limit))
    );
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Link {
    next: Option<Box<Link>>,
    n: u8,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Tree {
    kids: Vec<Tree>,
    n: u8,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Expression {
    Not(Box<Expression>),
    True,
}

fn check_depth<T>(nest: fn(Option<T>) -> T)
where
    T: Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug,
{
    let of_depth = |depth| (0..depth).fold(nest(None), |inner, _| nest(Some(inner)));
    for compatible in [true, false] {
        let config = Config::new()
            .compatible(compatible)
            .register_name::<T>("Deep")
            .unwrap();
        round_trip(&config, &of_depth(250));
        assert_limit(config.serialize(&of_depth(300)), Limit::Depth);
        let deep = config
            .clone()
            .max_depth(400)
            .serialize(&of_depth(300))
            .unwrap();
        assert_limit(config.deserialize::<T>(&deep), Limit::Depth);
        assert_limit(config.deserialize::<Json>(&deep), Limit::Depth);
        assert_limit(config.deserialize::<IgnoredAny>(&deep), Limit::Depth);
    }
}

#[test]
fn depth_is_bounded_within_a_small_stack() {
    let check = || {
        check_depth(|next| Link {
            next: next.map(Box::new),
            n: 1,
        });
        check_depth(|kid| Tree {
            kids: Vec::from_iter(kid),
            n: 1,
        });
        check_depth(|inner| inner.map_or(Expression::True, |e| Expression::Not(Box::new(e))));
        round_trip(
            &Config::new(),
            &(0..250).fold(json!(1), |inner, _| json!({"a": inner})),
        );
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(check).unwrap().join().unwrap();
}

#[test]
fn what_is_written_at_the_depth_limit_is_read() {
    let config = Config::new()
        .max_depth(1)
        .register::<Expression>(1)
        .unwrap();
    round_trip(&config, &Expression::Not(Box::new(Expression::True)));
}

#[test]
fn huge_counts_fail_without_allocating() {
    for message in [
        "16 ffffffff0f 08 07",
        "2e fcffffff0f",
        "15 feffffff0f",
        "18 ffffffff0f 00 ff 0707",
    ] {
        let bytes = hex(&format!("01ff {message}"));
        assert_eq!(
            fory::from_bytes::<Json>(&bytes).unwrap_err().kind(),
            ErrorKind::UnexpectedEnd
        );
        assert!(fory::from_bytes::<Vec<i32>>(&bytes).is_err());
        assert!(fory::from_reader::<Vec<i64>>(&bytes[..]).is_err());
    }
}

#[test]
fn elements_of_no_bytes_are_paid_for() {
    let units = hex("01ff 16 ffffffff0f 08 24");
    let structs = [
        &hex("01ff 16 ffffffff0f 08")[..],
        &recorded("empty_by_id.compatible")[2..],
    ]
    .concat();
    for bytes in [&units, &structs] {
        assert_limit(fory::from_bytes::<Json>(bytes), Limit::Expansion);
        assert_limit(fory::from_bytes::<IgnoredAny>(bytes), Limit::Expansion);
    }
    assert_limit(fory::from_bytes::<Vec<()>>(&units), Limit::Expansion);
    assert_limit(
        fory::from_bytes::<Vec<Option<u8>>>(&units),
        Limit::Expansion,
    );
}

#[test]
fn references_that_multiply_are_paid_for() {
    // Each list holds the one before it twice.
    let mut bytes = hex("01ff 16 28 09 16 00 00");
    (0..39).for_each(|id| bytes.extend([0x00, 2, 0x09, 0x16, 0xfe, id, 0xfe, id]));
    assert_limit(fory::from_bytes::<Json>(&bytes), Limit::Expansion);
    fory::from_bytes::<IgnoredAny>(&bytes).unwrap();

    let twice = recorded("same_struct_twice_by_id.compatible");
    assert_eq!(points().deserialize::<Vec<Point>>(&twice).unwrap().len(), 2);
    assert_limit(
        points().max_expansion(0).deserialize::<Vec<Point>>(&twice),
        Limit::Expansion,
    );
    let forward = fory::from_bytes::<Json>(&hex("01 fe 00")).unwrap_err();
    assert_eq!(
        forward.to_string(),
        "reference 0 points to no earlier value at byte 1"
    );
}

#[test]
fn nested_tuple_structs_in_another_order_are_skipped_once() {
    // Compatible mode matches the members by name, and this writer sorts them as named fields.
    #[derive(Serialize, Deserialize)]
    struct Named {
        #[serde(rename = "0")]
        next: Option<Box<Named>>,
        #[serde(rename = "1")]
        n: i32,
    }
    #[derive(Deserialize)]
    struct Pair(Option<Box<Pair>>, i32);

    let nest = |next: Option<Named>, n| {
        Some(Named {
            next: next.map(Box::new),
            n,
        })
    };
    let writer = Config::new().register::<Named>(1).unwrap();
    let bytes = writer.serialize(&(0..100).fold(None, nest)).unwrap();
    let pair: Pair = Config::new()
        .register::<Pair>(1)
        .unwrap()
        .deserialize(&bytes)
        .unwrap();
    assert_eq!((pair.1, pair.0.unwrap().1), (99, 98));
}

#[test]
fn type_definitions_are_bounded() {
    let wide = recorded("fields_31");
    assert_limit(
        Config::new().max_type_fields(30).deserialize::<Json>(&wide),
        Limit::Schema,
    );
    assert_limit(
        Config::new().max_type_bytes(100).deserialize::<Json>(&wide),
        Limit::Schema,
    );
    assert_limit(
        points().max_type_fields(1).serialize(&Point { x: 1, y: 1 }),
        Limit::Schema,
    );
    let named = recorded("name_org.example.billing.invoices.model.Invoice.consistent");
    let config = Config::new().compatible(false).max_type_bytes(8);
    assert_limit(config.deserialize::<Json>(&named), Limit::Schema);
}

#[test]
fn more_definitions_than_are_kept_are_still_read() {
    let definition = |i| {
        let field = Field::new(format!("f{i}").leak(), Node::U16);
        Definition::new(format!("T{i}").leak(), Body::Struct(vec![field]))
    };
    let root = Node::Tuple((0..600).map(|i| Node::Named(i % 300)).collect());
    let shape = Shape::new(root, (0..300).map(definition).collect()).unwrap();
    let register = |config: Config, i: u32| config.register_shape(&shape, &format!("T{i}"), i);
    let writer = (0..300).try_fold(Config::new(), register).unwrap();
    let value: Json = (0..600)
        .map(|i| json!({format!("f{}", i % 300): i}))
        .collect();
    let bytes = writer.serialize_with_shape(&value, &shape).unwrap();

    let reader = Config::new();
    for _ in 0..2 {
        assert_eq!(reader.deserialize::<Json>(&bytes).unwrap(), value);
    }
    assert_limit(
        reader.max_expansion(0).deserialize::<Json>(&bytes),
        Limit::Expansion,
    );
}

#[test]
fn input_pays_for_its_own_elements() {
    let many = vec![Point { x: 1, y: 2 }; 20_000];
    round_trip(&points().max_expansion(0), &many);
}

#[test]
fn an_array_with_a_part_of_an_element_is_invalid_even_if_it_is_cut_short() {
    // As a field, the array has no prefix, and a shortcut takes it.
    let config = one::<Array<Vec<i32>>>();
    let mut bytes = config.serialize(&One { v: Array(vec![1]) }).unwrap();
    let size = bytes.len() - 5;
    bytes[size] = 7;
    let read = config.deserialize::<One<Array<Vec<i32>>>>(&bytes);
    assert_eq!(read.unwrap_err().kind(), ErrorKind::InvalidData);
}
