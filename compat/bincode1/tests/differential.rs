//! Everything observable is as in the real bincode 1.3.3: bytes, values, errors and limits.

#[path = "../../../tests/support/everything.rs"]
mod everything;

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};

use everything::{Everything, Trickle, everything, variations};
use fastrand::Rng;
use serde::{Deserialize, Serialize, Serializer};

fn outcome<T: Debug, E: Debug + Display>(result: Result<T, E>) -> String {
    match result {
        Ok(value) => format!("{value:?}"),
        Err(error) => format!("{error:?}: {error}"),
    }
}

/// Evaluates `$body` with `bincode` as the real crate and as ours, and compares the results.
macro_rules! same {
    ($body:expr) => {{
        let theirs = {
            #[allow(unused_imports)]
            use ::bincode::{self, Options};
            $body
        };
        let ours = {
            #[allow(unused_imports)]
            use polywire_bincode1::{self as bincode, Options};
            $body
        };
        assert_eq!(ours, theirs);
        ours
    }};
}

macro_rules! test_options {
    ($($name:ident: $($builder:ident)*;)*) => {$(
        #[test]
        fn $name() {
            macro_rules! options {
                ($root:ident) => { $root::options()$(.$builder())* };
            }
            let mut rng = Rng::with_seed(3);
            for _ in 0..12 {
                let value = everything(&mut rng);
                let bytes = same!(options!(bincode).serialize(&value).unwrap());
                same!(options!(bincode).serialized_size(&value).unwrap());

                let len = bytes.len();
                for limit in [len, len - 1, rng.usize(..len), 2 * len + rng.usize(..len)] {
                    same!({
                        let (mut limited, mut out) = (options!(bincode).with_limit(limit as u64), Vec::new());
                        let first = outcome((&mut limited).serialize_into(&mut out, &value));
                        let rest = [(); 2].map(|()| outcome((&mut limited).serialize(&value)));
                        (first, rest, outcome((&mut limited).serialize(&0u16)), out)
                    });
                    same!({
                        let mut out = vec![0; limit];
                        (outcome(options!(bincode).serialize_into(&mut out[..], &value)), out)
                    });
                }

                for input in variations(&bytes, &mut rng) {
                    same!(outcome(options!(bincode).with_limit(0).deserialize::<Everything>(&input)));
                    // Without a limit, the real one would allocate whatever a damaged length claims.
                    let limit = [1 << 20, len as u64, rng.u64(..len as u64)][rng.usize(..3)];
                    same!({
                        let (limited, mut reader) = (options!(bincode).with_limit(limit), Trickle(&input));
                        (outcome(limited.deserialize_from::<_, Everything>(&mut reader)), reader.0.len())
                    });
                    same!({
                        let limited = options!(bincode).with_limit(limit);
                        let mut deserializer = bincode::Deserializer::from_slice(&input, limited);
                        outcome(Everything::deserialize(&mut deserializer))
                    });
                }
                let cut = &bytes[..rng.usize(..=len)];
                same!(outcome(options!(bincode).deserialize_from::<_, Everything>(cut)));
            }
        }
    )*};
}

test_options! {
    defaults: ;
}

#[cfg(exhaustive)]
test_options! {
    varint_allowing: allow_trailing_bytes;
    varint_big: with_big_endian;
    varint_big_allowing: with_big_endian allow_trailing_bytes;
    fixint: with_fixint_encoding;
    fixint_allowing: with_fixint_encoding allow_trailing_bytes;
    fixint_big: with_big_endian with_fixint_encoding;
    fixint_big_allowing: allow_trailing_bytes with_fixint_encoding with_big_endian;
    the_last_setting_wins: with_big_endian with_fixint_encoding allow_trailing_bytes
        with_native_endian with_varint_encoding reject_trailing_bytes with_no_limit;
}

#[test]
fn the_free_functions() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..20 {
        let value = everything(&mut rng);
        let bytes = same!(bincode::serialize(&value).unwrap());
        same!(bincode::serialized_size(&value).unwrap());
        for input in variations(&bytes, &mut rng) {
            same!(outcome(bincode::deserialize::<Everything>(&input)));
        }
    }
    for len in [0, 12, 5_000, 1] {
        let bytes = polywire_bincode1::serialize(&vec![0u8; len]).unwrap();
        assert!(bytes.capacity() <= 2 * bytes.len());
    }
}

#[test]
#[allow(deprecated)]
fn the_deprecated_config() {
    // Each of its calls compiles a codec for four sets of options.
    #[cfg(exhaustive)]
    let make = everything;
    #[cfg(not(exhaustive))]
    let make = |rng: &mut Rng| vec![rng.u32(..); rng.usize(..300)];
    fn check<T: Debug + Serialize + for<'de> Deserialize<'de>>(value: &T, rng: &mut Rng) {
        same!(outcome(
            bincode::config().big_endian().limit(600).serialize(value)
        ));
        for input in variations(&bincode::serialize(value).unwrap(), rng) {
            same!(outcome(
                bincode::config()
                    .limit(700)
                    .deserialize_from::<_, T>(&input[..])
            ));
        }
    }
    let mut rng = Rng::with_seed(4);
    (0..20).for_each(|_| check(&make(&mut rng), &mut rng));
    same!(format!("{:?}", bincode::config().native_endian().limit(3)));
}

#[test]
fn every_varint_marker_for_every_integer() {
    fn check<T: Debug + for<'de> Deserialize<'de>>() {
        for marker in 249..=255 {
            for fill in [[0; 16], [0xff; 16], *b"\x05\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"] {
                let input = [&[marker][..], &fill].concat();
                same!(outcome(
                    bincode::options()
                        .allow_trailing_bytes()
                        .deserialize::<T>(&input)
                ));
            }
        }
    }
    check::<u16>();
    check::<i16>();
    check::<u32>();
    check::<i32>();
    check::<u64>();
    check::<i64>();
    check::<u128>();
    check::<i128>();
    check::<char>();
    check::<Vec<u16>>();
    check::<Result<(), ()>>();
}

#[test]
fn what_bincode_cannot_do_fails_or_passes_in_the_same_way() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }
    #[derive(Serialize)]
    struct Skips(#[serde(serialize_with = "short")] (), Optional);
    #[derive(Serialize)]
    struct Optional {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    fn short<S: Serializer>(_: &(), serializer: S) -> Result<S::Ok, S::Error> {
        serde::ser::SerializeSeq::end(serializer.serialize_seq(Some(3))?)
    }

    let one_entry = [1, 0, 0, 0, 0, 0, 0, 0, 0];
    same!(outcome(bincode::serialize(&Flat {
        rest: BTreeMap::new()
    })));
    same!(outcome(bincode::deserialize::<Flat>(&one_entry)));
    same!(outcome(bincode::serialize(&Untagged::Number(1))));
    same!(outcome(bincode::deserialize::<Untagged>(&[1])));
    same!(outcome(bincode::deserialize::<serde::de::IgnoredAny>(&[1])));
    same!(outcome(bincode::serialize(&Skips(
        (),
        Optional { note: None }
    ))));
    same!(outcome(
        bincode::deserialize::<Vec<()>>(&[0, 0, 9, 0, 0, 0, 0, 0]).map(|all| all.len())
    ));
}

#[test]
#[allow(deprecated)]
fn every_error_has_the_same_texts() {
    use std::error::Error;
    let not_utf8 = String::from_utf8(vec![0xff]).unwrap_err().utf8_error();
    same!({
        use bincode::ErrorKind::*;
        let errors = [
            Io(std::io::ErrorKind::BrokenPipe.into()),
            InvalidUtf8Encoding(not_utf8),
            InvalidBoolEncoding(2),
            InvalidCharEncoding,
            InvalidTagEncoding(3),
            DeserializeAnyNotSupported,
            SizeLimit,
            SequenceMustHaveLength,
            Custom("why".into()),
        ];
        errors.map(|e| {
            format!(
                "{e} {e:?} {} {:?} {:?}",
                e.description(),
                e.cause(),
                e.source()
            )
        })
    });
}

#[test]
fn a_reader_of_the_callers_own_gets_the_same_calls() {
    #[derive(Debug, Default, Deserialize)]
    #[allow(dead_code)]
    struct Record<'a>(String, &'a str, &'a [u8], Vec<u8>, serde_bytes::ByteBuf);
    let bytes = bincode::serialize(&("a", "bc", "def", "gh", "i")).unwrap();
    same!({
        struct Logged<'a, 'log>(&'a [u8], &'log mut Vec<(&'static str, usize)>);
        impl<'a> Logged<'a, '_> {
            fn lend(&mut self, call: &'static str, len: usize) -> &'a [u8] {
                self.1.push((call, len));
                let lent;
                (lent, self.0) = self.0.split_at(len);
                lent
            }
        }
        impl std::io::Read for Logged<'_, '_> {
            fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
                self.0.read(out)
            }
        }
        impl<'a> bincode::BincodeRead<'a> for Logged<'a, '_> {
            fn forward_read_str<V: serde::de::Visitor<'a>>(
                &mut self,
                len: usize,
                visitor: V,
            ) -> bincode::Result<V::Value> {
                visitor.visit_borrowed_str(std::str::from_utf8(self.lend("str", len)).unwrap())
            }
            fn get_byte_buffer(&mut self, len: usize) -> bincode::Result<Vec<u8>> {
                Ok(self.lend("buffer", len).to_vec())
            }
            fn forward_read_bytes<V: serde::de::Visitor<'a>>(
                &mut self,
                len: usize,
                visitor: V,
            ) -> bincode::Result<V::Value> {
                visitor.visit_borrowed_bytes(self.lend("bytes", len))
            }
        }
        let (mut calls, mut place) = (Vec::new(), Record::default());
        bincode::deserialize_in_place(Logged(&bytes, &mut calls), &mut place).unwrap();
        (format!("{place:?}"), calls)
    });
}

#[test]
fn the_types_can_be_spelled_out_and_used_bare() {
    same!({
        use bincode::config::*;
        type Stored = WithOtherTrailing<
            WithOtherIntEncoding<
                WithOtherEndian<WithOtherLimit<DefaultOptions, Bounded>, BigEndian>,
                FixintEncoding,
            >,
            AllowTrailing,
        >;
        let options: Stored = DefaultOptions::new()
            .with_limit(5)
            .with_big_endian()
            .with_fixint_encoding()
            .allow_trailing_bytes();
        let mut bytes = Vec::new();
        (1u32, 2u32)
            .serialize(&mut bincode::Serializer::new(&mut bytes, options))
            .unwrap();
        let mut deserializer: bincode::Deserializer<bincode::de::read::IoReader<&[u8]>, Stored> =
            bincode::Deserializer::with_reader(&bytes[..], options);
        [(); 2].map(|()| outcome(u32::deserialize(&mut deserializer)))
    });
}

#[test]
fn serialize_into_runs_an_impl_once_unless_there_is_a_limit() {
    struct Counts(std::cell::Cell<u8>);
    impl Serialize for Counts {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_u8(self.0.replace(self.0.get() + 1))
        }
    }
    let written = same!({
        let (value, mut out) = (Counts(0.into()), Vec::new());
        bincode::serialize_into(&mut out, &value).unwrap();
        bincode::options()
            .with_limit(9)
            .serialize_into(&mut out, &value)
            .unwrap();
        out
    });
    assert_eq!(written, [0, 2]);
}
