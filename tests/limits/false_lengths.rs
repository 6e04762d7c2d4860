//! A false length gives one kind of error however large it is, and so the same on 32 bits as on 64.

use std::collections::BTreeMap;

use polywire::ErrorKind;
use polywire::wire::varint::{BigEndian, Leb128, Marker, Prefix, Pvl, Varint};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::allocator::measure;
use crate::formats::{Format, each_that};
use crate::samples::{Counted, Root, row};

/// The lengths of the other formats have 32 bits.
fn has_wide_lengths(format: &Format) -> bool {
    !matches!(
        format.column(),
        "serialisepp" | "hazelcast" | "hazelcast-draft"
    )
}

/// `message` with `bit` set in the small length whose lowest byte is at `at`.
///
/// A reader that drops the high bits would find the true length.
fn enlarged(format: &Format, message: &[u8], at: usize, bit: usize) -> Vec<u8> {
    fn varint<V: Varint>(message: &[u8], at: usize, bit: usize) -> Vec<u8> {
        let (small, len) = V::decode(&message[at..]).unwrap();
        let mut bytes = message[..at].to_vec();
        V::encode(small | 1 << bit, &mut bytes);
        [&bytes, &message[at + len..]].concat()
    }
    let fixed = |at: usize| {
        let mut bytes = message.to_vec();
        bytes[at] |= 1 << (bit % 8);
        bytes
    };
    match (format.column(), format.name) {
        (_, "bincode") => fixed(at + bit / 8),
        (_, "bincode+big-endian") => fixed(at - bit / 8),
        (_, "bincode+varint") => varint::<Marker>(message, at, bit),
        ("bincode", _) => varint::<Marker<BigEndian>>(message, at, bit),
        ("mysql", _) => varint::<Prefix>(message, at, bit),
        (_, "orientdb+v1") => {
            // The field's length lies in the header, whose own length has to grow with it.
            let mut bytes = varint::<Leb128>(message, at, bit);
            bytes[1] += 2 * (bytes.len() - message.len()) as u8;
            bytes
        }
        ("orientdb", _) => varint::<Leb128>(message, at, bit),
        _ => varint::<Pvl>(message, at, bit),
    }
}

/// `make` gives a value of so many items.
fn check<T: Serialize + DeserializeOwned>(format: &Format, make: fn(usize) -> T) {
    let format = format.clone().knowing::<Root<T>>();
    let limited = format.clone().max_message_size(1 << 20);
    let kinds = |bytes: &[u8]| -> [ErrorKind; 3] {
        let reads = [
            format.read::<Root<T>>(bytes),
            limited.read::<Root<T>>(bytes),
            limited.read_from::<Root<T>>(&mut &*bytes),
        ];
        reads.map(|read| read.map(drop).unwrap_err().kind())
    };
    let [message, longer] = [1, 2].map(|len| {
        let value = make(len);
        format.write(&Root { id: 1, value }).unwrap()
    });
    // MySQL stores the size of the message in front of the length.
    let lengths = 1 + usize::from(format.name == "mysql");
    let changed = (0..message.len()).filter(|&at| message[at] != longer[at]);
    for at in changed.take(lengths) {
        let narrow = kinds(&enlarged(&format, &message, at, 28));
        for bit in [31, 32, 33, 34, 40, 62] {
            let wide = kinds(&enlarged(&format, &message, at, bit));
            assert_eq!(wide, narrow, "bit {bit} at byte {at}");
        }
    }
}

#[test]
fn the_high_bits_of_a_length_do_not_change_the_error() {
    each_that(has_wide_lengths, |format| {
        check(&format, |len| "a".repeat(len));
        check(&format, |len| vec![-7i64; len]);
        #[cfg(exhaustive)]
        check(&format, |len| Vec::from_iter((0..len).map(row)));
        #[cfg(exhaustive)]
        check(&format, |len| {
            BTreeMap::from_iter((0..len).map(|i| (i.to_string(), 1i32)))
        });
        check(&format, |len| Vec::from_iter((0..len).map(|_| Counted(()))));
    });
}

#[test]
fn the_largest_budget_does_not_pay_for_the_largest_count() {
    let bincode = polywire::bincode::Config::new().max_expansion(usize::MAX);
    let mysql = polywire::mysql::Config::new().max_expansion(usize::MAX);
    for read in [
        bincode.deserialize::<Vec<()>>(&[0xff; 8]),
        mysql.deserialize::<Vec<()>>(&[0xff; 9]),
    ] {
        let expansion = ErrorKind::Limit(polywire::Limit::Expansion);
        assert_eq!(read.unwrap_err().kind(), expansion);
    }
}

#[test]
fn a_count_of_plain_structs_allocates_once_and_at_most_twice_the_message() {
    #[derive(Serialize, serde::Deserialize)]
    struct Reading {
        time: u64,
        level: f32,
    }

    let readings = Vec::from_iter((0..200_000).map(|time| Reading { time, level: 0.5 }));
    let mut bytes = polywire::bincode::to_bytes(&readings).unwrap();
    let read = |bytes: &[u8]| measure(|| polywire::bincode::from_bytes::<Vec<Reading>>(bytes));
    let (honest, usage) = read(&bytes);
    assert_eq!(honest.unwrap().len(), readings.len());
    if !cfg!(feature = "forbid-unsafe") {
        assert_eq!(usage.calls, 1);
    }

    // The input has a byte for each of these, so only their size tells that they cannot be there.
    let claimed = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&claimed.to_le_bytes());
    let (lying, usage) = read(&bytes);
    assert_eq!(lying.err().unwrap().kind(), ErrorKind::UnexpectedEnd);
    assert!(usage.peak <= 2 * bytes.len() + 1024, "{usage:?}");
}
