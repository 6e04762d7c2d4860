//! The `unsafe` in `wire` against safe impls that lie, panic or imitate serde's own.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use polywire::bincode::{append_to, from_bytes, to_bytes};
use polywire::{ErrorKind, Limit};
use serde::de::{SeqAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Declares one length and writes another.
struct Liar {
    as_tuple: bool,
    declared: usize,
    written: u64,
}

impl Serialize for Liar {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.as_tuple {
            let mut tuple = serializer.serialize_tuple(self.declared)?;
            (0..self.written).try_for_each(|n| tuple.serialize_element(&n))?;
            return tuple.end();
        }
        let mut seq = serializer.serialize_seq(Some(self.declared))?;
        (0..self.written).try_for_each(|n| seq.serialize_element(&n))?;
        seq.end()
    }
}

#[test]
fn a_false_count_is_an_error_and_a_false_tuple_length_is_harmless() {
    for (declared, written) in [(0, 1000), (1, 0), (64, 5000), (usize::MAX, 3)] {
        let liar = |as_tuple| {
            to_bytes(&Liar {
                as_tuple,
                declared,
                written,
            })
        };
        assert!(
            liar(false)
                .unwrap_err()
                .to_string()
                .contains("declared a length")
        );
        let expected: Vec<_> = (0..written).flat_map(u64::to_le_bytes).collect();
        assert_eq!(liar(true).unwrap(), expected);
    }
}

#[test]
fn a_key_without_its_value_is_an_error() {
    struct Unpaired;
    impl Serialize for Unpaired {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            map.serialize_key(&1u8)?;
            map.end()
        }
    }
    assert!(
        to_bytes(&Unpaired)
            .unwrap_err()
            .to_string()
            .contains("out of turn")
    );
}

#[test]
fn a_value_that_changes_is_run_once() {
    struct Draining(Cell<Vec<u16>>);
    impl Serialize for Draining {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.0.take().serialize(serializer)
        }
    }
    let bytes = to_bytes(&Draining(Cell::new(vec![1, 2]))).unwrap();
    assert_eq!(from_bytes::<Vec<u16>>(&bytes).unwrap(), [1, 2]);
}

#[test]
fn a_panic_while_writing_leaves_the_vector_as_it_was() {
    struct Panics;
    impl Serialize for Panics {
        fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            panic!("on purpose")
        }
    }
    for len in [0, 5, 300, 5000] {
        let mut out = vec![1, 2, 3];
        let value = ("x".repeat(len), 7u64, Panics);
        assert!(catch_unwind(AssertUnwindSafe(|| append_to(&mut out, &value))).is_err());
        assert_eq!(out, [1, 2, 3]);
    }
}

#[test]
fn a_panic_while_reading_drops_each_element_once() {
    thread_local!(static LIVE: Rc<()> = Rc::new(()));
    struct Counted(#[allow(dead_code)] Rc<()>);
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            assert_ne!(u8::deserialize(deserializer)?, 99, "on purpose");
            Ok(Self(LIVE.with(Rc::clone)))
        }
    }
    let bytes = to_bytes(&(0..100).collect::<Vec<u8>>()).unwrap();
    assert!(catch_unwind(|| from_bytes::<Vec<Counted>>(&bytes).is_ok()).is_err());
    assert_eq!(LIVE.with(Rc::strong_count), 1);
}

#[test]
fn another_visitor_that_makes_a_vec_sees_every_element_and_the_size_hint() {
    struct VecVisitor;
    impl<'de> Visitor<'de> for VecVisitor {
        type Value = Vec<u8>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("bytes")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Vec<u8>, A::Error> {
            let mut seen = vec![seq.size_hint().unwrap() as u8];
            while let Some(byte) = seq.next_element::<u8>()? {
                seen.push(byte * 2);
            }
            Ok(seen)
        }
    }
    #[derive(Deserialize)]
    struct Doubled(#[serde(deserialize_with = "doubled")] Vec<u8>);
    fn doubled<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        deserializer.deserialize_seq(VecVisitor)
    }
    let bytes = to_bytes(&vec![5u8, 6]).unwrap();
    assert_eq!(from_bytes::<Doubled>(&bytes).unwrap().0, [2, 10, 12]);
}

#[test]
fn a_small_type_may_read_far_more_than_its_size() {
    #[derive(Deserialize)]
    #[serde(from = "[[u64; 32]; 4]")]
    struct Sum(u8);
    impl From<[[u64; 32]; 4]> for Sum {
        fn from(words: [[u64; 32]; 4]) -> Self {
            Self(words.as_flattened().iter().sum::<u64>() as u8)
        }
    }
    let bytes = to_bytes(&[[1u64; 32]; 4]).unwrap();
    assert_eq!(from_bytes::<(Sum,)>(&bytes).unwrap().0.0, 128);
    assert!((0..bytes.len()).all(|len| from_bytes::<(Sum,)>(&bytes[..len]).is_err()));
}

#[test]
fn borrowed_elements_and_types_of_an_arrays_size_keep_their_own_impls() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flags([bool; 4]);
    let bytes = to_bytes(&vec![[0u8, 1, 1, 0], [0, 2, 0, 0]]).unwrap();
    assert_eq!(
        from_bytes::<Vec<Flags>>(&bytes).unwrap_err().path(),
        "[1][1]"
    );
    let bytes = to_bytes(&vec!["a", "bc"]).unwrap();
    assert_eq!(from_bytes::<Vec<&str>>(&bytes).unwrap(), ["a", "bc"]);
}

#[test]
fn each_collection_pays_for_its_own_empty_members() {
    /// Reads a list of units, and then units for as long as the count lasts.
    struct ListThenUnits;

    impl<'de> Visitor<'de> for ListThenUnits {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list and then units")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
            seq.next_element::<Vec<()>>()?;
            while let Some(()) = seq.next_element()? {}
            Ok(())
        }
    }

    let config = polywire::bincode::Config::new().max_expansion(100);
    let bytes = to_bytes(&(u64::MAX, 50u64)).unwrap();
    let mut deserializer = polywire::bincode::Deserializer::from_slice(&bytes, &config);
    let error = deserializer.deserialize_seq(ListThenUnits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));

    // Each list ends with an empty member, but has taken the bytes of its count.
    let lists = vec![vec![()]; 1000];
    let read: Vec<Vec<()>> = config.deserialize(&to_bytes(&lists).unwrap()).unwrap();
    assert_eq!(read, lists);
}

#[test]
fn an_abandoned_collection_does_not_pay_for_the_one_around_it() {
    /// Reads two units of a list, and leaves the rest.
    struct TwoUnits;

    impl<'de> Visitor<'de> for TwoUnits {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of units")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
            seq.next_element::<()>()?;
            seq.next_element::<()>().map(|_| self)
        }
    }

    /// Only the first member of a list reads a list of its own, and it ignores the error.
    struct Member;

    thread_local!(static IS_FIRST: Cell<bool> = const { Cell::new(true) });

    impl<'de> Deserialize<'de> for Member {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            if IS_FIRST.replace(false) {
                let _ = deserializer.deserialize_seq(TwoUnits);
            }
            Ok(Self)
        }
    }

    let config = polywire::bincode::Config::new().max_expansion(100);
    let bytes = to_bytes(&(1000u64, 5u64)).unwrap();
    let error = config.deserialize::<Vec<Member>>(&bytes).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}
