//! Sizes that are short, through nesting and for readers that know fewer fields.

use std::collections::BTreeMap;

use polywire::ErrorKind;
use polywire::mysql::{self, ByteString, Compound, Config, Serializer};
use polywire::wire::varint::{Prefix, Varint};
use serde::{Deserialize, Serialize};

use crate::{reads, round_trips};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct One<A> {
    a: A,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Two<A, B> {
    a: A,
    b: B,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Three<A, B, C> {
    a: A,
    b: B,
    c: C,
}

fn two<A, B>(a: A, b: B) -> Two<A, B> {
    Two { a, b }
}

/// Lengths of text that put some message around it at each short size.
fn lengths() -> impl Iterator<Item = usize> {
    (112..128).chain(16_372..16_381)
}

fn note(len: usize) -> One<String> {
    One { a: "n".repeat(len) }
}

#[test]
fn a_left_out_last_field_is_found_missing_at_every_size() {
    for len in lengths() {
        let inner = two("n".repeat(len), None::<u8>);
        round_trips(&inner);
        round_trips(&two(inner.clone(), None::<u8>));
        round_trips(&two(
            Compound(two(Compound(inner.clone()), None::<u8>)),
            7u8,
        ));
        round_trips(&two(vec![inner; 3], None::<u8>));
    }
}

#[test]
fn an_old_reader_skips_to_the_true_end() {
    for len in lengths() {
        let (new, old) = (two(1u8, "n".repeat(len)), One { a: 1u8 });
        reads(&mysql::to_bytes(&new).unwrap(), &old);
        let bytes = mysql::to_bytes(&two(Compound(&new), 7u8)).unwrap();
        reads(&bytes, &two(Compound(old.clone()), 7u8));
        let bytes = mysql::to_bytes(&two(vec![&new; 3], 7u8)).unwrap();
        reads(&bytes, &One { a: vec![old; 3] });
    }
}

/// Checks that a reader which knows only `a` skips the rest of `new`, at the root and nested.
#[track_caller]
fn skips(new: impl Serialize) {
    let old = One { a: 1u8 };
    reads(&mysql::to_bytes(&new).unwrap(), &old);
    let bytes = mysql::to_bytes(&two(vec![&new; 2], 7u8)).unwrap();
    reads(&bytes, &two(vec![old; 2], 7u8));
}

#[test]
fn an_old_reader_finds_short_messages_in_unknown_fields() {
    for len in (114..127).chain([16_378]) {
        skips(two(1u8, note(len)));
        skips(two(1u8, Compound(note(len))));
        skips(two(1u8, Compound(two(0.5f32, Compound(note(len))))));
        skips(two(1u8, vec![note(len), note(3), note(len)]));
        skips(two(
            1u8,
            BTreeMap::from([("k", note(len)), ("l", note(len))]),
        ));
        skips(Three {
            a: 1u8,
            b: "before",
            c: note(len),
        });
        skips(Three {
            a: 1u8,
            b: Compound(note(len)),
            c: "after",
        });
    }
}

#[test]
fn unknown_fields_that_only_look_short_are_skipped_by_their_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in 127..132 {
        let random = (0..len).map(|_| rng.u8(..)).collect();
        for bytes in [
            vec![0; len],
            vec![128; len],
            (0..len as u8).collect(),
            random,
        ] {
            skips(two(1u8, &bytes));
            skips(two(1u8, ByteString(bytes)));
        }
    }
    for len in 120..128 {
        skips(two(1u8, ByteString(mysql::to_bytes(&note(len)).unwrap())));
    }
}

#[test]
fn unknown_fields_with_two_readings_are_refused_unless_the_slice_ends() {
    // To a reader that lacks them, `b` and `c` are also a string of 128 bytes.
    let new = Three {
        a: 1u8,
        b: note(124),
        c: 2u8,
    };
    let bytes = mysql::to_bytes(&new).unwrap();
    assert_eq!(mysql::from_bytes::<One<u8>>(&bytes).unwrap(), One { a: 1 });
    let error = mysql::from_reader::<One<u8>>(&bytes[..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownField);
    assert!(error.to_string().contains("in doubt"), "{error}");
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tree {
    text: String,
    kids: Vec<Tree>,
}

impl Tree {
    /// The bytes and the stored size by MySQL's formula, worked out level by level.
    fn model(&self, counted: u64) -> (Vec<u8>, u64) {
        let mut fields = vec![0];
        Prefix::encode(self.text.len() as u64, &mut fields);
        fields.extend(self.text.bytes().chain([2]));
        Prefix::encode(self.kids.len() as u64, &mut fields);
        let mut payload = fields.len() as u64;
        for (bytes, size) in self.kids.iter().map(|kid| kid.model(0)) {
            fields.extend(bytes);
            payload += size;
        }
        let size = counted + Prefix::encoded_len(payload) as u64 + 1 + payload;
        let mut bytes = vec![2; counted as usize];
        Prefix::encode(size, &mut bytes);
        bytes.push(0);
        bytes.extend(fields);
        (bytes, size)
    }

    fn random(rng: &mut fastrand::Rng, depth: usize) -> Self {
        let len = [0, 5, 119, 121, 122, 16_370, 16_376][rng.usize(..7)];
        let kids = match depth {
            0 => Vec::new(),
            _ => {
                let depths = [0, depth - 1, depth / 8].into_iter().skip(rng.usize(..2));
                depths.map(|depth| Self::random(rng, depth)).collect()
            }
        };
        Self {
            text: "t".repeat(len),
            kids,
        }
    }
}

#[test]
fn deep_and_large_trees_have_the_bytes_of_the_formula() {
    let mut rng = fastrand::Rng::with_seed(2);
    for depth in [0, 1, 1, 2, 2, 3, 5, 8, 30, 50] {
        let tree = Tree::random(&mut rng, depth);
        let (bytes, _) = tree.model(1);
        let mut out = vec![9; 3];
        let mut serializer = Serializer::new(&mut out, &Config::new());
        (0..2).for_each(|_| tree.serialize(&mut serializer).unwrap());
        assert!(out == [&[9; 3], &*bytes, &*bytes].concat(), "depth {depth}");
        assert!(mysql::from_bytes::<Tree>(&bytes).unwrap() == tree);
    }
}
