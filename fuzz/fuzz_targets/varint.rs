//! The vector paths of the varints against the portable ones.

#![cfg_attr(fuzzing, no_main)]

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use polywire::wire::varint::{BigEndian, Integer, Leb128, Marker, Prefix, Pvl, Varint};
use polywire_fuzz::{Check, vectors};

fn compare<V: Varint, N>(count: usize, bytes: &[u8]) -> bool
where
    N: Integer + Debug + PartialEq + for<'a> Arbitrary<'a>,
{
    let (mut vector, mut portable) = (Vec::<N>::new(), Vec::<N>::new());
    let parts = |error: polywire::Error| (error.kind(), error.offset(), error.path());
    let decoded = V::decode_all(bytes, count, &mut vector).map_err(parts);
    assert_eq!(
        decoded,
        V::decode_all_portably(bytes, count, &mut portable).map_err(parts)
    );
    assert_eq!(vector, portable);

    // Decoded numbers have mixed lengths, and raw ones are mostly long.
    let mut raw = Unstructured::new(bytes);
    vector.extend((0..count % 40).map_while(|_| raw.arbitrary::<N>().ok()));
    let (mut encoded, mut expected) = (Vec::new(), Vec::new());
    V::encode_all(&vector, &mut encoded);
    V::encode_all_portably(&vector, &mut expected);
    assert_eq!(encoded, expected);

    let mut again = Vec::<N>::new();
    assert_eq!(
        V::decode_all(&encoded, vector.len(), &mut again).unwrap(),
        encoded.len()
    );
    assert_eq!(again, vector);
    decoded.is_ok()
}

/// The setting is the count of numbers times eight, plus the position of their type.
fn encoding<V: Varint>(real_system: Option<&'static str>) -> Check {
    let run = |setting: usize, bytes: &[u8], _: &mut _| {
        let types = [
            compare::<V, u8>,
            compare::<V, u16>,
            compare::<V, u32>,
            compare::<V, u64>,
            compare::<V, i8>,
            compare::<V, i16>,
            compare::<V, i32>,
            compare::<V, i64>,
        ];
        types[setting % 8](setting / 8 % 1024, bytes)
    };
    Check::new(run, move || {
        let mut rng = fastrand::Rng::with_seed(1);
        let own = (0..8).map(|integer| {
            let bits = 8 << (integer % 4);
            let values = Vec::from_iter((0..80).map(|_| rng.u64(..) >> rng.u32(64 - bits..64)));
            let mut bytes = Vec::new();
            V::encode_all(&values, &mut bytes);
            (8 * values.len() + integer, bytes)
        });
        let real = real_system.map(|folder| {
            let is_varint =
                |bytes: &&Vec<u8>| V::decode(bytes).is_ok_and(|(_, len)| len == bytes.len());
            let values = Vec::from_iter(
                vectors::messages(&vectors::lines(folder))
                    .iter()
                    .filter(is_varint)
                    .cloned(),
            );
            (8 * values.len() + 3, values.concat())
        });
        own.chain(real).collect()
    })
}

polywire_fuzz::target!(vec![
    encoding::<Leb128>(None),
    encoding::<Pvl>(Some("fury")),
    encoding::<Prefix>(Some("mysql")),
    encoding::<Marker>(None),
    encoding::<Marker<BigEndian>>(None),
]);
