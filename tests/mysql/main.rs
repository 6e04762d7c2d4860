//! MySQL's serialization format.

#![cfg(all(feature = "mysql", feature = "std"))]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[path = "../../examples/mysql_binlog/binlog.rs"]
mod binlog;
#[path = "../support/mod.rs"]
mod support;

mod bad_input;
#[cfg(exhaustive)]
mod conventions;
#[cfg(exhaustive)]
mod fast_paths;
mod gtid;
mod gtid_set;
mod sizes;
mod typed;
mod vectors;
mod wrappers;

use std::fmt::Debug;

use polywire::{ErrorKind, mysql};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Checks that `bytes` is read as `value` in every way, to its last byte and no further, and that
/// it is an error when cut short.
#[track_caller]
fn reads<T: DeserializeOwned + PartialEq + Debug>(bytes: &[u8], value: &T) {
    assert_eq!(&mysql::from_bytes::<T>(bytes).unwrap(), value);

    let followed = [bytes, b"\x02\x04"].concat();
    let (read, rest) = mysql::take_from_bytes::<T>(&followed).unwrap();
    assert_eq!((&read, rest), (value, &b"\x02\x04"[..]));
    let cuts = (1..bytes.len()).filter(|&len| len < 24 || len + 4 > bytes.len());
    for len in cuts.clone() {
        let error = mysql::from_bytes::<T>(&bytes[..len]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
    }

    #[cfg(exhaustive)]
    {
        let mut stream = &followed[..];
        assert_eq!(&mysql::from_reader::<T>(&mut stream).unwrap(), value);
        assert_eq!(stream, b"\x02\x04");
        for len in cuts {
            let error = mysql::from_reader::<T>(&bytes[..len]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
        }
    }
}

#[track_caller]
fn round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> Vec<u8> {
    let bytes = mysql::to_bytes(value).unwrap();
    reads(&bytes, value);
    bytes
}

/// Checks that `value` and the bytes in `digits` stand for each other.
#[track_caller]
fn pinned<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, digits: &str) {
    assert_eq!(
        hex::encode(round_trips(&value)),
        hex::encode(support::hex(digits))
    );
}
