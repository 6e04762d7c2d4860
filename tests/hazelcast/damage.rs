//! Damaged and hostile messages, and the limits.

use std::collections::BTreeMap;

use polywire::hazelcast::{Config, from_bytes, to_bytes};
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::sample::{Order, configs, order};
use crate::{Data, One};

#[test]
fn every_truncation_is_an_error() {
    for config in configs() {
        let bytes = config.serialize(&order()).unwrap();
        for len in 1..bytes.len() {
            let from_slice = config.deserialize::<Order>(&bytes[..len]).unwrap_err();
            let from_stream = config.deserialize_from::<Order>(&bytes[..len]).unwrap_err();
            assert_eq!(from_slice.kind(), ErrorKind::UnexpectedEnd, "{len}");
            assert_eq!(from_stream.kind(), ErrorKind::UnexpectedEnd, "{len}");
        }
    }
}

#[test]
fn changed_bytes_give_a_value_or_an_error_with_an_offset() {
    let mut rng = fastrand::Rng::with_seed(55);
    for config in configs() {
        let config = config.register::<Order>().unwrap();
        let intact = config.serialize(&order()).unwrap();
        for round in (0..3 * intact.len()).step_by(crate::support::STRIDE) {
            let mut bytes = intact.clone();
            bytes[round / 3] = [0, 0xff, rng.u8(..)][round % 3];
            if rng.u8(..4) == 0 {
                bytes[rng.usize(..intact.len())] = rng.u8(..);
            }
            let errors = [
                config.deserialize::<Order>(&bytes).err(),
                config.deserialize_from::<Json>(&bytes[..]).err(),
                (config.view(&bytes))
                    .and_then(|view| view.get::<Json>("events"))
                    .err(),
            ];
            for error in errors.into_iter().flatten() {
                assert!(
                    error.offset().is_some_and(|at| at <= bytes.len()),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn an_offset_must_point_at_the_variable_values() {
    let intact = to_bytes(&(7i32, "a".to_owned())).unwrap();
    for offset in [0, 3, 9, 254] {
        let mut bytes = intact.clone();
        bytes[29] = offset;
        assert_eq!(
            from_bytes::<(i32, String)>(&bytes).unwrap_err().to_string(),
            format!("[1]: the offset {offset} is outside the variable values at byte 29")
        );
    }
}

#[test]
fn a_value_cannot_run_into_the_table() {
    let mut bytes = to_bytes(&One { v: "a".to_owned() }).unwrap();
    bytes[23] = 2;
    assert_eq!(
        from_bytes::<One<String>>(&bytes).unwrap_err().to_string(),
        "v: the value runs past its record or array at byte 24"
    );
}

#[test]
fn a_map_needs_as_many_values_as_keys() {
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "One")]
    struct Halves {
        #[serde(rename = "v!keys")]
        keys: Option<Vec<String>>,
        #[serde(rename = "v!values")]
        values: Vec<String>,
    }
    for keys in [None, Some(Vec::new())] {
        let bytes = to_bytes(&Halves {
            keys,
            values: vec!["a".into()],
        })
        .unwrap();
        let error = from_bytes::<One<Option<BTreeMap<String, String>>>>(&bytes).unwrap_err();
        assert_eq!(error.path(), "v");
    }
}

#[test]
fn shared_offsets_cannot_multiply_the_output() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Fork {
        a: Option<Box<Fork>>,
        b: Option<Box<Fork>>,
    }
    // Both fields of each record point at the one record inside it.
    let fork = |levels| {
        let leaf = to_bytes(&Fork { a: None, b: None }).unwrap();
        let record = (0..levels).fold(leaf[8..].to_vec(), |inner, _| {
            let table = vec![0; if inner.len() < 255 { 2 } else { 4 }];
            [
                &leaf[8..16],
                &(inner.len() as u32).to_be_bytes(),
                &inner,
                &table,
            ]
            .concat()
        });
        [&leaf[..8], &record].concat()
    };
    assert!(from_bytes::<Fork>(&fork(5)).unwrap().b.unwrap().a.is_some());
    let config = Config::new()
        .register::<Fork>()
        .unwrap()
        .max_expansion(1 << 20);
    let expansion = ErrorKind::Limit(Limit::Expansion);
    assert_eq!(
        config.deserialize::<Fork>(&fork(60)).unwrap_err().kind(),
        expansion
    );
    assert_eq!(
        config.deserialize::<Json>(&fork(60)).unwrap_err().kind(),
        expansion
    );

    let mut strings = vec![String::new(); 1000];
    strings[0] = "x".repeat(50_000);
    let mut bytes = to_bytes(&One { v: strings }).unwrap();
    let end = bytes.len();
    bytes[end - 2002..].fill(0);
    assert_eq!(
        from_bytes::<One<Vec<String>>>(&bytes).unwrap_err().kind(),
        expansion
    );
}

#[test]
fn an_honest_message_needs_no_expansion() {
    for config in configs() {
        let config = config.register::<Order>().unwrap().max_expansion(0);
        let bytes = config.serialize(&order()).unwrap();
        assert_eq!(config.deserialize::<Order>(&bytes).unwrap(), order());
        assert!(config.deserialize::<Json>(&bytes).is_ok());
    }
}

fn check_depth<T: Data + Default>(wrap: fn(T) -> T) {
    let nest = move |levels| (0..levels).fold(T::default(), |inner, _| wrap(inner));
    let too_deep = ErrorKind::Limit(Limit::Depth);
    for config in configs() {
        let bytes = config.serialize(&nest(250)).unwrap();
        assert!(config.deserialize::<T>(&bytes).unwrap() == nest(250));
        assert_eq!(config.serialize(&nest(300)).unwrap_err().kind(), too_deep);

        let config = config.register::<T>().unwrap();
        let mut by_name = polywire::hazelcast::Deserializer::from_slice(&bytes, &config);
        assert!(T::deserialize(&mut by_name).unwrap() == nest(250));

        let bytes = config.clone().max_depth(400).serialize(&nest(300)).unwrap();
        assert_eq!(
            config.deserialize::<T>(&bytes).unwrap_err().kind(),
            too_deep
        );
        assert_eq!(
            config.deserialize::<Json>(&bytes).unwrap_err().kind(),
            too_deep
        );
    }
}

#[test]
fn nesting_is_bounded_on_a_small_stack() {
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    struct List {
        next: Option<Box<List>>,
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    struct Tree {
        kids: Vec<Tree>,
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    struct Folder {
        kids: BTreeMap<i8, Folder>,
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    enum Chain {
        #[default]
        End,
        Link(Box<Chain>),
    }
    let checks = || {
        check_depth(|next| List {
            next: Some(Box::new(next)),
        });
        check_depth(|kid| Tree { kids: vec![kid] });
        check_depth(|kid| Folder {
            kids: [(0, kid)].into(),
        });
        check_depth(|link| Chain::Link(Box::new(link)));
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(checks).unwrap().join().unwrap();
}
