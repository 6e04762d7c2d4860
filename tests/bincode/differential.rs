//! Our bytes are those of bincode 1.3.3 and 2.0.1, under every setting and by every entry point.

use std::collections::BTreeMap;
use std::fmt::Debug;

use bincode1::Options;
use bincode2::config::{legacy, standard};
use fastrand::Rng;
use polywire::bincode::{self, Config, Deserializer, Serializer};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::everything::{Everything, Trickle, everything, variations};
use crate::support::for_arbitrary;

fn agree<T>(value: &T, ours: &Config, first: impl Options, second: impl bincode2::config::Config)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let bytes = first.serialize(value).unwrap();
    assert_eq!(
        bincode2::serde::encode_to_vec(value, second).unwrap(),
        bytes
    );
    assert_eq!(ours.serialize(value).unwrap(), bytes);

    let mut twice = Vec::new();
    value
        .serialize(&mut Serializer::new(&mut twice, ours))
        .unwrap();
    ours.serialize_into(&mut twice, value).unwrap();
    assert_eq!(twice, bytes.repeat(2));

    let (mut slice, mut stream) = (vec![0; ours.serialized_size(value).unwrap()], Vec::new());
    assert_eq!(ours.to_slice(&mut slice, value).unwrap(), bytes.len());
    ours.stream_to(&mut stream, value).unwrap();
    assert_eq!((&slice, &stream), (&bytes, &bytes));

    assert_eq!(ours.deserialize::<T>(&bytes).unwrap(), *value);
    let mut deserializer = Deserializer::from_slice(&bytes, ours);
    assert_eq!(T::deserialize(&mut deserializer).unwrap(), *value);
    deserializer.end().unwrap();
    let mut reader = Trickle(&twice);
    assert_eq!(ours.deserialize_from::<T>(&mut reader).unwrap(), *value);
    assert_eq!(reader.0, bytes, "read past the value");
    let mut reader = std::io::BufReader::with_capacity(11, &twice[..]);
    for _ in 0..2 {
        assert_eq!(
            ours.deserialize_from_buf_read::<T>(&mut reader).unwrap(),
            *value
        );
    }
    assert!(reader.buffer().is_empty() && reader.get_ref().is_empty());
}

fn agree_under_every_setting<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let (fixed, varint) = (
        bincode1::options().with_fixint_encoding(),
        bincode1::options(),
    );
    agree(value, &Config::new(), fixed, legacy());
    agree(value, &Config::new().varint(), varint, standard());
    #[cfg(exhaustive)]
    agree(
        value,
        &Config::new().big_endian(),
        fixed.with_big_endian(),
        legacy().with_big_endian(),
    );
    #[cfg(exhaustive)]
    agree(
        value,
        &Config::new().varint().big_endian(),
        varint.with_big_endian(),
        standard().with_big_endian(),
    );
    assert_eq!(
        bincode::to_bytes(value).unwrap(),
        bincode1::serialize(value).unwrap()
    );
}

#[test]
fn the_whole_data_model_has_bincodes_bytes() {
    let mut rng = Rng::with_seed(1);
    (0..200).for_each(|_| agree_under_every_setting(&everything(&mut rng)));
}

#[test]
#[cfg(exhaustive)]
fn arbitrary_collections_have_bincodes_bytes() {
    type Collections = (
        Vec<u64>,
        Vec<Option<i16>>,
        BTreeMap<char, Result<String, i128>>,
    );
    for_arbitrary(200, |value: Collections| agree_under_every_setting(&value));
}

#[test]
fn damaged_input_is_accepted_exactly_where_bincode_accepts_it() {
    fn compare(ours: &Config, theirs: impl Options + Copy) {
        let mut rng = Rng::with_seed(2);
        for _ in 0..40 {
            let bytes = ours.serialize(&everything(&mut rng)).unwrap();
            for damaged in variations(&bytes, &mut rng) {
                let read = ours.deserialize::<Everything>(&damaged);
                assert!(
                    read.as_ref()
                        .err()
                        .is_none_or(|error| error.offset().is_some())
                );
                let expected = theirs.deserialize::<Everything>(&damaged);
                assert_eq!(format!("{:?}", read.ok()), format!("{:?}", expected.ok()));
            }
        }
    }
    compare(&Config::new(), bincode1::options().with_fixint_encoding());
    compare(
        &Config::new().varint().big_endian(),
        bincode1::options().with_big_endian(),
    );
}
