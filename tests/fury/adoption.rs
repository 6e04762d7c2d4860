//! `adopt` and `register_all`. A Rust type with chosen wrappers plays the peer.

use polywire::fury::{Config, LongEncoding, Registration};
use polywire::types::{Array, Bytes, Timestamp};
use serde::{Deserialize, Serialize};

use crate::{Color, POINT, Point, evolving};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Class {
    user_id: i32,
    total: i64,
    color: Color,
    home: Point,
    etag: Bytes,
    depths: Array<Vec<i32>>,
    seen_at: Timestamp,
    spare: Option<String>,
    names: Vec<String>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Base {
    user_id: u64,
    color: Color,
    etag: Vec<u8>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Obvious {
    #[serde(flatten)]
    base: Base,
    total: u8,
    home: Point,
    depths: Vec<u16>,
    seen_at: chrono::DateTime<chrono::Utc>,
    names: Vec<String>,
}

#[test]
fn the_obvious_struct_is_written_as_the_peer_declares_it() {
    let class = Class {
        user_id: 7,
        total: 9,
        color: Color::Blue,
        home: POINT,
        etag: Bytes(vec![200]),
        depths: Array(vec![1, 2]),
        seen_at: Timestamp::default(),
        spare: None,
        names: vec!["a".into()],
    };
    let obvious = Obvious {
        base: Base {
            user_id: 7,
            color: Color::Blue,
            etag: vec![200],
        },
        total: 9,
        home: POINT,
        depths: vec![1, 2],
        seen_at: chrono::DateTime::UNIX_EPOCH,
        names: vec!["a".into()],
    };
    let peer = evolving().long_encoding(LongEncoding::Pvl);
    let peer = peer.register_name::<Class>("shop.Obvious").unwrap();
    let bytes = peer.serialize(&class).unwrap();

    let config = crate::consistent().register_all::<Obvious>("shop").unwrap();
    let config = config.adopt(&bytes).unwrap();
    assert_eq!(config.deserialize::<Obvious>(&bytes).unwrap(), obvious);
    assert_eq!(config.serialize(&obvious).unwrap(), bytes);
}

#[test]
fn there_are_no_ext_types() {
    let ext = Registration::id(1).ext(|_| Ok(()));
    let error = Config::new().register_with::<Point>(ext).unwrap_err();
    assert_eq!(error.to_string(), "the Fury draft has no ext types");
}
