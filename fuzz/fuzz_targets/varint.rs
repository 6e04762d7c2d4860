//! The vector paths of the varints against the portable ones.

#![no_main]

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use polywire::wire::varint::{BigEndian, Integer, Leb128, Marker, Prefix, Pvl, Varint};
use polywire_fuzz::assert_same;

fn compare<V: Varint, N: Integer + Debug + for<'a> Arbitrary<'a>>(count: usize, bytes: &[u8]) {
    let (mut vector, mut portable) = (Vec::<N>::new(), Vec::<N>::new());
    assert_same(
        &V::decode_all(bytes, count, &mut vector),
        &V::decode_all_portably(bytes, count, &mut portable),
    );
    assert_same(&vector, &portable);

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
    assert_same(&again, &vector);
}

fn for_integer<V: Varint>(integer: u8) -> fn(usize, &[u8]) {
    let all = [
        compare::<V, u8>,
        compare::<V, u16>,
        compare::<V, u32>,
        compare::<V, u64>,
        compare::<V, i8>,
        compare::<V, i16>,
        compare::<V, i32>,
        compare::<V, i64>,
    ];
    all[usize::from(integer) % all.len()]
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [encoding, integer, count, bytes @ ..] = input else {
        return;
    };
    let all = [
        for_integer::<Leb128>,
        for_integer::<Pvl>,
        for_integer::<Prefix>,
        for_integer::<Marker>,
        for_integer::<Marker<BigEndian>>,
    ];
    all[usize::from(*encoding) % all.len()](*integer)(usize::from(*count) * 3, bytes);
});
