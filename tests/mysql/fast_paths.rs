//! The fast paths agree with the general ones. A stream has no bytes in hand, so reading it takes
//! none of them.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;
use polywire::mysql::{self, Compound, Config, Serializer};
use polywire::wire::varint::{Prefix, Varint};
use serde::de::DeserializeOwned;
use serde::ser::{SerializeSeq, SerializeStruct};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{reads, round_trips};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Three<A, B, C> {
    a: A,
    b: B,
    c: C,
}

fn three<A, B, C>(a: A, b: B, c: C) -> Three<A, B, C> {
    Three { a, b, c }
}

/// The value and the bytes left, or the error's path. Floats may be NaN, so this compares as text.
fn outcome<T: Debug>(read: polywire::Result<(T, &[u8])>) -> Result<(String, usize), String> {
    (read.map(|(value, rest)| (format!("{value:?}"), rest.len()))).map_err(|error| error.path())
}

fn survives_damage<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    let original = round_trips(&value);
    for at in 0..original.len() {
        let old = original[at];
        let padded = [old << 1 | 1, old >> 7];
        let changes = [
            &[][..],
            &[old ^ 1],
            &[old ^ 2],
            &[old ^ 0x80],
            &[0xff],
            &padded,
        ];
        for (change, tail) in changes.into_iter().flat_map(|c| [(c, 0), (c, 40)]) {
            let bytes = [&original[..at], change, &original[at + 1..], &vec![0; tail]].concat();
            let mut stream = &bytes[..];
            let streamed = mysql::from_reader::<T>(&mut stream).map(|value| (value, stream));
            let sliced = mysql::take_from_bytes::<T>(&bytes);
            assert_eq!(outcome(sliced), outcome(streamed), "{bytes:02x?}");
        }
    }
}

#[test]
fn structs_that_are_or_only_look_like_floats() {
    // It takes four bytes, as an `f32` does.
    let wide = 1u32 << 24;
    let floats = three(1.5f32, -2.5f32, 3.5f32);
    survives_damage(three(
        floats.clone(),
        Compound(floats.clone()),
        vec![floats; 2],
    ));
    survives_damage(vec![three(0.1f64, 0.2f64, 0.3f64)]);
    survives_damage(vec![three(wide, 1.5f32, wide), three(1, 1.5, u32::MAX)]);
    survives_damage(vec![three(1.5f32, Some(7u8), [1u16, 300])]);
    survives_damage(vec![three(1.5f32, 2.5f64, 0u64)]);
}

#[test]
fn numbers_of_every_length_up_to_the_last_byte() {
    for bits in (0..64).step_by(7).chain([55, 63]) {
        let n = 1u64 << bits;
        survives_damage(three(n as u8, (n as i16).wrapping_neg(), n));
        survives_damage(three(n as i64, n as usize, n as u32));
    }
}

#[test]
fn arrays_of_bytes_among_other_fields() {
    let mut rng = Rng::with_seed(1);
    let mut byte = |_| rng.u8(..);
    let (a, b): ([u8; 16], [u8; 29]) = (std::array::from_fn(&mut byte), std::array::from_fn(byte));
    survives_damage(three(a, b, [u64::MAX, 1]));
    survives_damage(three([255u8; 32], [0u8; 12], b.repeat(3)));
}

#[test]
fn a_compound_counts_a_padded_id() {
    let floats = Compound(three(0f32, 0f32, 0f32));
    let bytes = hex("02 36 00  0002  0500 26 00 00 00000000 02 00000000 04 00000000  04 8102");
    reads(&bytes, &three(1u8, floats, 160u8));
}

/// A sequence that does not tell its length, or a vector's elements one at a time.
struct Singly<'a, T>(&'a [T], bool);

impl<T: Serialize> Serialize for Singly<'_, T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(self.1.then_some(self.0.len()))?;
        self.0
            .iter()
            .try_for_each(|item| seq.serialize_element(item))?;
        seq.end()
    }
}

#[test]
fn a_header_that_is_widened_early_has_the_bytes_of_a_late_one() {
    fn check<T: Serialize>(items: &[T]) {
        let late = mysql::to_bytes(&three(1u8, three(2u8, Singly(items, false), ()), ())).unwrap();
        let singly = three(1u8, three(2u8, Singly(items, true), ()), ());
        assert!(mysql::to_bytes(&singly).unwrap() == late);

        let value = three(1u8, three(2u8, Vec::from_iter(items), ()), ());
        let mut exact = Vec::with_capacity(late.len());
        mysql::append_to(&mut exact, &value).unwrap();
        assert!(exact == late && exact.capacity() == late.len());
        exact.clear();
        value
            .serialize(&mut Serializer::new(&mut exact, &Config::new()))
            .unwrap();
        assert!(exact == late);
    }

    for len in (105..135).chain(16_365..16_390) {
        let (bytes, text) = (vec![1u8; len], "t".repeat(len));
        check(&bytes);
        let late = mysql::to_bytes(&three(Singly(&bytes, false), (), ())).unwrap();
        assert!(mysql::to_bytes(&three(&bytes, (), ())).unwrap() == late);
        round_trips(&three(text, (), ()));
    }
    // Each of these is short, so the sizes around them lag behind the bytes.
    for count in 120..132 {
        check(&vec![three("t".repeat(120), (), ()); count]);
    }
}

/// Has this many fields, of which every other is left out.
struct Wide(usize);

impl Serialize for Wide {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Wide", 0)?;
        for id in 0..self.0 {
            match id % 4 {
                0 => fields.serialize_field("", &1.0f32)?,
                2 => fields.serialize_field("", "s")?,
                _ => fields.serialize_field("", &None::<u8>)?,
            }
        }
        fields.end()
    }
}

#[test]
fn long_ids_share_a_store_with_their_values() {
    let mut fields = Vec::new();
    for id in (0..16_400).step_by(2) {
        Prefix::encode(id, &mut fields);
        fields.extend(if id % 4 == 0 {
            &b"\0\0\x80\x3f"[..]
        } else {
            b"\x02s"
        });
    }
    assert!(mysql::to_bytes(&Wide(16_400)).unwrap()[5..] == fields);
}

struct Panics;

impl Serialize for Panics {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        resume_unwind(Box::new(()))
    }
}

/// Goes on after fields that fail or panic inside open messages and sequences.
struct Heedless(usize);

impl Serialize for Heedless {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (bad, run) = (three(Some(None::<u8>), (), ()), vec![200u8; self.0]);
        let mut fields = serializer.serialize_struct("Heedless", usize::MAX)?;
        let _ = fields.serialize_field("", &three(&run, &bad, ()));
        fields.serialize_field("", &run)?;
        let _ = fields.serialize_field("", &Singly(&[&bad], false));
        // The vector has moved by the time that the loop over this is left.
        let panics = vec![three(&run, &run, Panics)];
        let _ = catch_unwind(AssertUnwindSafe(|| fields.serialize_field("", &panics)));
        fields.serialize_field("", &run)?;
        fields.end()
    }
}

#[test]
fn an_impl_that_abandons_headers_stays_within_its_message() {
    for len in (0..140).step_by(5).chain([6_000, 17_000]) {
        for room in [0, 70, 200, 1 << 16] {
            let mut out = Vec::with_capacity(room);
            out.extend([7; 3]);
            let _ = mysql::append_to(&mut out, &[Heedless(len), Heedless(1)]);
            assert_eq!(out[..3], [7; 3]);
        }
    }
}
