//! Damaged, deep and outsized input.

use fastrand::Rng;
use polywire::fury::Config;
use polywire::{ErrorKind, Limit};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::deep_list::on_stack;
use crate::orders::{Order, configs, order};
use crate::support::hex;
use crate::{Message, evolving, reads, unreadable};

#[test]
fn every_truncation_is_an_error() {
    let rng = &mut Rng::with_seed(4);
    for config in configs() {
        let value = order(rng);
        reads(
            &config,
            &::hex::encode(config.serialize(&value).unwrap()),
            value,
        );
    }
}

#[test]
fn damage_never_panics_and_an_error_has_an_offset() {
    let rng = &mut Rng::with_seed(5);
    for config in configs() {
        for _ in 0..600 {
            let mut bytes = config.serialize(&order(rng)).unwrap();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..bytes.len());
                bytes[at] = [rng.u8(..), rng.u8(..32), 0x00, 0xfd, 0xfe, 0xff][rng.usize(..6)];
            }
            let from_slice = config.deserialize_prefix::<Order>(&bytes).map(drop);
            let from_stream = config.deserialize_from::<Order>(&bytes[..]).map(drop);
            assert_eq!(from_slice.is_ok(), from_stream.is_ok(), "{bytes:02x?}");
            let dynamic = config.deserialize::<Value>(&bytes).map(drop);
            let ignored = config.deserialize::<IgnoredAny>(&bytes).map(drop);
            for error in [from_slice, from_stream, dynamic, ignored]
                .into_iter()
                .filter_map(Result::err)
            {
                assert!(
                    error.offset().is_some_and(|at| at <= bytes.len()),
                    "{error}: {bytes:02x?}"
                );
            }
        }
    }
}

#[test]
fn huge_counts_fail_at_once() {
    let (huge, plain) = ("ffffffff0f", &Config::new());
    for (config, digits) in [
        (plain, format!("06 ff 0e {huge} 04 05 00")),
        (plain, format!("06 ff 10 {huge} 7f 88 0c 01 02")),
        (plain, format!("06 ff 14 {huge} 00")),
        (&evolving(), "06 ffffffff ff 02 01 00".to_owned()),
        (&evolving(), format!("06 08000000 ff 02 01 {huge}")),
        (
            &evolving(),
            format!("06 08000000 ff 02 01 01 1f00000000000000 {huge} 00 41"),
        ),
    ] {
        assert_eq!(
            unreadable::<Value>(config, &digits).kind(),
            ErrorKind::UnexpectedEnd,
            "{digits}"
        );
    }
    let far_meta = evolving().deserialize_from::<bool>(&hex("06 ffffffff ff 02 01 00")[..]);
    assert_eq!(
        far_meta.unwrap_err().kind(),
        ErrorKind::Limit(Limit::MessageSize)
    );
}

#[test]
fn structs_of_no_bytes_are_paid_for() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Empty {}
    let config = Config::new().register::<Empty>(1).unwrap();
    reads(&config, "06 ff 0e 02 04 41", vec![Empty {}, Empty {}]);
    let error = unreadable::<Vec<Empty>>(&config, "06 ff 0e ffffffff0f 04 41");
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}

#[test]
fn references_that_multiply_are_paid_for() {
    // Each list holds the one before it twice.
    let doubling: String = (0..60)
        .map(|id| format!("00 02 0d fe{id:02x} fe{id:02x} "))
        .collect();
    let config = Config::new().max_expansion(1 << 16);
    let error = unreadable::<Value>(&config, &format!("06 ff 0e 3d 05 0e 00 00 {doubling}"));
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Chain {
    next: Option<Box<Chain>>,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Tree {
    kids: Vec<Tree>,
}

fn check_depth<T: Message + Default>(wrap: fn(T) -> T) {
    let nested = |levels| (0..levels).fold(T::default(), |inner, _| wrap(inner));
    for compatible in [false, true] {
        on_stack(2 << 20, || {
            let config = Config::new()
                .compatible(compatible)
                .register::<T>(1)
                .unwrap();
            let bytes = config.serialize(&nested(250)).unwrap();
            assert!(config.deserialize::<T>(&bytes).unwrap() == nested(250));

            let too_deep = ErrorKind::Limit(Limit::Depth);
            assert_eq!(config.serialize(&nested(300)).unwrap_err().kind(), too_deep);
            let bytes = config
                .clone()
                .max_depth(400)
                .serialize(&nested(300))
                .unwrap();
            assert_eq!(
                config.deserialize::<T>(&bytes).unwrap_err().kind(),
                too_deep
            );
            assert_eq!(
                config.deserialize::<IgnoredAny>(&bytes).unwrap_err().kind(),
                too_deep
            );
        });
    }
}

#[test]
fn depth_is_limited_before_the_stack_is() {
    check_depth(|inner| Chain {
        next: Some(Box::new(inner)),
    });
    check_depth(|inner| Tree { kids: vec![inner] });
}
