//! A long collection is read from a stream in blocks, and still with no byte past its message.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::io::{self, Read};

use polywire::bincode::Config;
use polywire::{ErrorKind, Limit};
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// Gives at most `step` bytes a call, is interrupted now and then, and would block at its end.
struct Socket<'a> {
    unread: &'a [u8],
    step: usize,
    calls: usize,
}

fn socket(unread: &[u8], step: usize) -> Socket<'_> {
    let calls = 0;
    Socket {
        unread,
        step,
        calls,
    }
}

impl Read for Socket<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls % 5 == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if self.unread.is_empty() && !out.is_empty() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        Read::take(&mut self.unread, self.step as u64).read(out)
    }
}

/// Its members take from one byte, which is all that a count promises, to more than a block.
type Message = (
    Vec<Option<(String, Vec<u16>, [u32; 2], VecDeque<bool>)>>,
    BTreeMap<u8, ()>,
    Vec<()>,
);

fn message(rng: &mut fastrand::Rng, longest_text: usize) -> Message {
    let items = (0..rng.usize(60..140)).map(|_| {
        (rng.u8(..16) == 0).then(|| {
            let numbers = (0..rng.u8(..20)).map(|_| rng.u16(..)).collect();
            let flags = (0..rng.u8(..90)).map(|_| rng.bool()).collect();
            let text = "é".repeat(rng.usize(..longest_text));
            (text, numbers, [rng.u32(..), 7], flags)
        })
    });
    let items = items.collect();
    let keys = (0..rng.u8(..)).map(|key| (key, ())).collect();
    (items, keys, vec![(); rng.usize(..200)])
}

#[test]
fn messages_of_long_collections_follow_each_other() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for config in [Config::new(), Config::new().varint().big_endian()] {
        for step in [1, 7, 100, usize::MAX] {
            let messages = [10, 10, 6000].map(|longest_text| message(rng, longest_text));
            let parts = (messages.each_ref()).map(|message| config.serialize(message).unwrap());
            let bytes = parts.concat();
            let (mut socket, mut left) = (socket(&bytes, step), bytes.len());
            for (message, part) in messages.iter().zip(&parts) {
                assert!(config.deserialize_from::<Message>(&mut socket).unwrap() == *message);
                left -= part.len();
                assert_eq!(socket.unread.len(), left);
            }
        }
    }
}

#[test]
#[cfg(not(feature = "forbid-unsafe"))]
fn a_long_collection_takes_few_calls() {
    let message: Message = (vec![None; 20_000], BTreeMap::new(), Vec::new());
    let bytes = Config::new().serialize(&message).unwrap();
    let mut socket = socket(&bytes, usize::MAX);
    let read: Message = Config::new().deserialize_from(&mut socket).unwrap();
    assert!(read == message && socket.calls < 20, "{}", socket.calls);
}

#[test]
fn a_cut_or_a_limit_inside_a_block_fails_where_a_slice_does() {
    let config = Config::new();
    let bytes = (config.serialize(&message(&mut fastrand::Rng::with_seed(2), 10))).unwrap();
    for len in size_of::<u64>()..bytes.len() {
        let in_slice = config.deserialize::<Message>(&bytes[..len]).unwrap_err();
        let cut = (config.deserialize_from::<Message>(&bytes[..len])).unwrap_err();
        assert_eq!(cut.kind(), ErrorKind::UnexpectedEnd);
        // A stream takes a run of numbers whole, where a slice names the number that is cut.
        assert!(in_slice.path().starts_with(&cut.path()), "{cut}");

        let (limited, mut unread) = (config.clone().max_message_size(len), &bytes[..]);
        let over = (limited.deserialize_from::<Message>(&mut unread)).unwrap_err();
        assert_eq!(over.kind(), ErrorKind::Limit(Limit::MessageSize));
        assert_eq!((over.offset(), over.path()), (cut.offset(), cut.path()));
        assert!(bytes.len() - unread.len() <= len);
    }
}

#[test]
fn a_false_count_does_not_wait_for_bytes_behind_the_fault() {
    let bytes = [&1000u64.to_le_bytes()[..], &[0, 0, 0, 9]].concat();
    let read = Config::new().deserialize_from::<Message>(&mut socket(&bytes, usize::MAX));
    let error = read.unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::InvalidData, Some(11))
    );
}

#[test]
fn a_visitor_of_mixed_members_is_promised_nothing() {
    /// Two numbers, and then only members that take no bytes.
    #[derive(Debug, PartialEq)]
    struct Row(Option<u8>, Option<u8>);

    impl<'de> Visitor<'de> for Row {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a row")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Self, A::Error> {
            let row = Self(members.next_element()?, members.next_element()?);
            while members.next_element::<()>()?.is_some() {}
            Ok(row)
        }
    }

    impl<'de> Deserialize<'de> for Row {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(Self(None, None))
        }
    }

    let bytes = [&1000u64.to_le_bytes()[..], &[1, 2], &[0xff; 100]].concat();
    let mut socket = socket(&bytes, usize::MAX);
    let row: Row = Config::new().deserialize_from(&mut socket).unwrap();
    assert_eq!((row, socket.unread.len()), (Row(Some(1), Some(2)), 100));
}
