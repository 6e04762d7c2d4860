//! Damaged messages, and messages built to cost much.

use polywire::serialisepp::{Deserializer, from_bytes, to_bytes};
use polywire::shape::Shape;
use polywire::value::{Seed, Shaped};
use polywire::{ErrorKind, Limit};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{DOCUMENTED, LATEST, Order, State, for_orders, round_trip};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct List {
    next: Option<Box<List>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tree {
    kids: Vec<Tree>,
}

fn words(words: impl IntoIterator<Item = u32>) -> Vec<u8> {
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

/// The limit that `bytes` reach, which must be the same from a slice and from a reader.
fn limit_reached<T: DeserializeOwned>(bytes: &[u8]) -> Limit {
    let kind = LATEST.deserialize::<T>(bytes).err().unwrap().kind();
    assert_eq!(
        LATEST.deserialize_from::<T>(bytes).err().unwrap().kind(),
        kind
    );
    match kind {
        ErrorKind::Limit(limit) => limit,
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_truncation_fails_and_no_changed_byte_panics() {
    for_orders(5, |config, order| {
        let bytes = config.serialize(order).unwrap();
        for position in 0..bytes.len() {
            let error = config.deserialize::<Order>(&bytes[..position]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd, "{error}");
            assert!(
                config
                    .deserialize_from::<Order>(&bytes[..position])
                    .is_err()
            );
            for change in [1, 0x10, 0xff] {
                let mut damaged = bytes.clone();
                damaged[position] ^= change;
                let config = config.clone().max_expansion(1 << 16);
                let from_slice = config.deserialize_prefix::<Order>(&damaged);
                let mut reader = &damaged[..];
                match (from_slice, config.deserialize_from::<Order>(&mut reader)) {
                    (Ok(expected), Ok(found)) => assert_eq!(expected, (found, reader)),
                    (Err(error), Err(_)) => assert!(error.offset().is_some(), "{error}"),
                    disagreement => panic!("{disagreement:?}"),
                }
            }
        }
    });
}

#[test]
fn depth_is_limited_both_ways() {
    let list = |depth| {
        (0..depth).fold(List { next: None }, |next, _| List {
            next: Some(next.into()),
        })
    };
    let tree = |depth| (0..depth).fold(Tree { kids: vec![] }, |kid, _| Tree { kids: vec![kid] });
    round_trip(&DOCUMENTED, &list(250));
    round_trip(&DOCUMENTED, &tree(250));
    let too_deep = ErrorKind::Limit(Limit::Depth);
    assert_eq!(to_bytes(&list(300)).unwrap_err().kind(), too_deep);
    assert_eq!(to_bytes(&tree(300)).unwrap_err().kind(), too_deep);
    let numbers = to_bytes(&vec![vec![7u32]]).unwrap();
    let shallow = DOCUMENTED.max_depth(1);
    let read = shallow.deserialize::<Vec<Vec<u32>>>(&numbers);
    assert_eq!(read.unwrap_err().kind(), too_deep);
    let generous = LATEST.max_depth(400);
    assert_eq!(
        limit_reached::<List>(&round_trip(&generous, &list(300))),
        Limit::Depth
    );
    assert_eq!(
        limit_reached::<Tree>(&round_trip(&generous, &tree(300))),
        Limit::Depth
    );
}

#[test]
fn wide_types_and_dynamic_values_fit_the_stack_at_the_limit() {
    let order = |state| Order {
        id: 1,
        lines: Vec::new(),
        tags: Default::default(),
        corners: Vec::new(),
        state,
    };
    let deep = (0..125).fold(order(State::Open), |inner, _| {
        order(State::Split(vec![inner]))
    });
    round_trip(&LATEST, &deep);

    let (bytes, shape) = (
        words((1..=250).flat_map(|n| [1, 8 * n]).chain([0; 2])),
        Shape::of::<Tree>().unwrap(),
    );
    let mut deserializer = Deserializer::from_slice(&bytes, &LATEST);
    let value = Seed::new(&shape).deserialize(&mut deserializer).unwrap();
    let shaped = Shaped::new(value, &shape).unwrap();
    assert_eq!(LATEST.serialize_with_shape(&shaped, &shape).unwrap(), bytes);
}

#[test]
fn an_offset_that_points_back_ends_at_the_depth_limit() {
    assert_eq!(limit_reached::<List>(&words([1])), Limit::Depth);
    assert_eq!(limit_reached::<Tree>(&words([1, 0])), Limit::Depth);
}

#[test]
fn shared_offsets_cannot_multiply_the_output() {
    // Each level's two children share the next level: 2⁶⁰ nodes in a kilobyte.
    let levels = (1..60).flat_map(|level| [[2, 8 + 16 * level]; 2]).flatten();
    let forks = words([2, 8].into_iter().chain(levels).chain([0; 4]));
    let config = LATEST.max_expansion(1 << 20);
    for error in [
        config.deserialize::<Tree>(&forks),
        config.deserialize_from::<Tree>(&forks[..]),
    ] {
        assert_eq!(
            error.unwrap_err().kind(),
            ErrorKind::Limit(Limit::Expansion)
        );
    }

    let links = [[100_000, 8008]; 1000].into_iter().flatten();
    let strings = [
        words([1000, 8].into_iter().chain(links)),
        vec![b'a'; 100_000],
    ]
    .concat();
    assert_eq!(limit_reached::<Vec<String>>(&strings), Limit::Expansion);
    assert_eq!(limit_reached::<Vec<Vec<u8>>>(&strings), Limit::Expansion);
}

#[test]
fn counts_are_not_taken_on_trust() {
    let huge = hex("ffffffff 08000000");
    assert_eq!(limit_reached::<Vec<()>>(&huge), Limit::Expansion);
    assert_eq!(
        LATEST.deserialize::<Vec<u64>>(&huge).unwrap_err().kind(),
        ErrorKind::UnexpectedEnd
    );
    assert_eq!(
        LATEST
            .deserialize_from::<Vec<String>>(&huge[..])
            .unwrap_err()
            .kind(),
        ErrorKind::Limit(Limit::MessageSize)
    );
}

#[test]
fn honest_data_needs_no_budget() {
    for_orders(50, |config, order| {
        drop(round_trip(&config.clone().max_expansion(0), order))
    });
    let large = vec![vec![7u32; 1 << 20]; 8];
    assert_eq!(
        from_bytes::<Vec<Vec<u32>>>(&to_bytes(&large).unwrap()).unwrap(),
        large
    );
}

#[test]
fn an_array_that_is_cut_short_is_no_expansion_though_it_shares_its_bytes() {
    // Both arrays start at the same byte, and the second claims 2²⁸ elements.
    let bytes = hex("14000000 00000000 00000010 00000000");
    let bytes = [bytes, vec![1; 20]].concat();
    let error = from_bytes::<(Vec<u8>, Vec<bool>)>(&bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
}
