//! The module `serde`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use crate::deep_list::{Node, on_stack};
use crate::everything::{Everything, Trickle, everything, variations};
use crate::nesting;
use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

macro_rules! test_configs {
    ($($(#[$only:meta])? $name:ident: $($builder:ident)*;)*) => {$(
        $(#[$only])?
        #[test]
        fn $name() {
            macro_rules! config {
                ($root:ident) => { $root::config::standard()$(.$builder())* };
            }
            // Without a limit, the real one would allocate whatever a damaged length claims.
            macro_rules! read_with_limit {
                ($limit:literal, $input:ident) => {
                    same!(bincode::serde::decode_from_slice::<Everything, _>(&$input, config!(bincode).with_limit::<$limit>()));
                    same!({
                        let (config, mut reader) = (config!(bincode).with_limit::<$limit>(), Trickle(&$input));
                        (bincode::serde::decode_from_std_read::<Everything, _, _>(&mut reader, config), reader.0.len())
                    });
                    same!({
                        let reader = bincode::de::read::SliceReader::new(&$input);
                        bincode::serde::decode_from_reader::<Everything, _, _>(reader, config!(bincode).with_limit::<$limit>())
                    });
                };
            }
            let mut rng = Rng::with_seed(5);
            for _ in 0..15 {
                let value = everything(&mut rng);
                let bytes = ::bincode::serde::encode_to_vec(&value, config!(bincode)).unwrap();
                same!(bincode::serde::encode_to_vec(&value, config!(bincode).with_limit::<1>()));
                same!({
                    let mut size = bincode::enc::write::SizeWriter::default();
                    bincode::serde::encode_into_writer(&value, &mut size, config!(bincode)).map(|()| size.bytes_written)
                });
                for _ in 0..20 {
                    let room = rng.usize(..bytes.len() + 50);
                    same!(bincode::serde::encode_into_slice(&value, &mut vec![0; room], config!(bincode)));
                    same!({
                        let mut out = vec![0; room];
                        (bincode::serde::encode_into_std_write(&value, &mut &mut out[..], config!(bincode)), out)
                    });
                    let cut = &bytes[..room.min(bytes.len())];
                    same!(bincode::serde::decode_from_slice::<Everything, _>(cut, config!(bincode)));
                }
                for input in variations(&bytes, &mut rng) {
                    read_with_limit!(1_000_000, input);
                    #[cfg(exhaustive)]
                    read_with_limit!(500, input);
                }
            }
        }
    )*};
}

test_configs! {
    standard: ;
    #[cfg(exhaustive)]
    varint_big: with_big_endian;
    #[cfg(exhaustive)]
    fixint: with_fixed_int_encoding;
    #[cfg(exhaustive)]
    fixint_big: with_fixed_int_encoding with_big_endian;
}

#[test]
fn every_varint_marker_for_every_integer() {
    fn check<T: Debug + for<'de> Deserialize<'de>>() {
        for (marker, zeros) in
            (249..=255).flat_map(|marker| [(marker, 0), (marker, 7), (marker, 30)])
        {
            let input = [vec![marker, 5], vec![0; zeros]].concat();
            same!(bincode::serde::decode_from_slice::<T, _>(
                &input,
                bincode::config::standard()
            ));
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
    check::<String>();
    check::<Vec<i16>>();
    check::<BTreeMap<u8, u8>>();
}

#[test]
fn decoders_read_one_value_after_another() {
    let input = [2, b'h', b'i', 7, 9];
    same!({
        let config = bincode::config::standard();
        let mut decoder = bincode::serde::BorrowedSerdeDecoder::from_slice(&input, config, ());
        (
            <&str>::deserialize(decoder.as_deserializer()),
            bool::deserialize(decoder.as_deserializer()),
        )
    });
    same!({
        let (config, reader) = (
            bincode::config::standard(),
            std::io::BufReader::new(&input[..]),
        );
        let mut decoder = bincode::serde::OwnedSerdeDecoder::from_reader(reader, config);
        (
            <&str>::deserialize(decoder.as_deserializer()),
            u8::deserialize(decoder.as_deserializer()),
        )
    });
    same!({
        let (seed, config) = (
            std::marker::PhantomData::<&[u8]>,
            bincode::config::standard(),
        );
        bincode::serde::seed_decode_from_slice(seed, &input, config)
    });
    same!({
        use bincode::config::{Config, Endianness, IntEncoding};
        let config = bincode::config::legacy()
            .with_big_endian()
            .with_limit::<9>();
        (
            config.endianness() == Endianness::Big,
            config.int_encoding() == IntEncoding::Fixed,
            config.limit(),
        )
    });
}

#[test]
fn what_bincode_cannot_do_fails_in_the_same_way() {
    #[derive(Debug, Default, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    same!(bincode::serde::encode_to_vec(
        Flat::default(),
        bincode::config::standard()
    ));
    same!(bincode::serde::decode_from_slice::<Flat, _>(
        &[1, 0],
        bincode::config::standard()
    ));
    same!(
        bincode::serde::decode_from_slice::<serde::de::IgnoredAny, _>(
            &[1],
            bincode::config::standard()
        )
    );
}

#[test]
fn what_crashes_bincode_is_an_error() {
    use polywire_bincode2::config::legacy;
    use polywire_bincode2::serde::{decode_from_slice, decode_from_std_read};

    let huge = [0, 0, 0, 0, 0, 0, 0, 0x40];
    assert!(decode_from_slice::<String, _>(&huge, legacy()).is_err());
    assert!(decode_from_std_read::<String, _, _>(&mut &huge[..], legacy()).is_err());
    assert!(decode_from_slice::<BTreeSet<()>, _>(&[0xff; 8], legacy()).is_err());
    let links = |bytes: &[u8]| {
        decode_from_slice::<Node, _>(bytes, legacy()).map(|(list, _)| list.into_links())
    };
    assert!(on_stack(2 << 20, || links(&vec![1; 1_000_000])).is_err());
    assert_eq!(
        on_stack(64 << 20, || links(&Node::bytes(5000))).unwrap(),
        5000
    );
}

#[test]
fn data_may_nest_nine_tenths_as_deep_as_bincode_could_read() {
    struct Ours;
    impl nesting::Library for Ours {
        fn read<T: DeserializeOwned>(bytes: &[u8]) -> T {
            let config = polywire_bincode2::config::legacy();
            polywire_bincode2::serde::decode_from_slice(bytes, config)
                .unwrap()
                .0
        }
    }
    struct Real;
    impl nesting::Library for Real {
        fn read<T: DeserializeOwned>(bytes: &[u8]) -> T {
            bincode::serde::decode_from_slice(bytes, bincode::config::legacy())
                .unwrap()
                .0
        }
    }
    nesting::check_lists_and_maps::<Ours, Real>();
    nesting::check_vectors_and_enums::<Ours, Real>();
}
