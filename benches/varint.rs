//! Runs of varints beside the loops of integer-encoding and varint-simd.

mod common;

use std::fmt::Debug;
use std::hint::black_box;

use common::Suite;
use common::data::of_mixed_length;
use polywire::wire::varint::{Integer, Leb128, Marker, Prefix, Pvl, Varint};

const COUNT: usize = 50_000;

/// What varint-simd may load or store past a value.
const SLACK: usize = 16;

#[cfg(not(target_arch = "x86_64"))]
use Copy as SimdTarget;
#[cfg(target_arch = "x86_64")]
use varint_simd::VarIntTarget as SimdTarget;

trait Element: Integer + integer_encoding::VarInt + SimdTarget + PartialEq + Debug {}
impl Element for u32 {}
impl Element for u64 {}

/// A contender that works into a buffer of its own, which it keeps between rounds.
fn reusing<T>(mut work: impl FnMut(&mut Vec<T>)) -> impl FnMut() {
    let mut buffer = Vec::new();
    move || {
        buffer.clear();
        work(&mut buffer);
        black_box(&buffer);
    }
}

fn decode_each<N>(mut bytes: &[u8], out: &mut Vec<N>, decode: impl Fn(&[u8]) -> (N, usize)) {
    out.extend((0..COUNT).map(|_| {
        let (number, len) = decode(bytes);
        bytes = &bytes[len..];
        number
    }));
}

fn encode_each<N: Copy>(numbers: &[N], encode: impl Fn(N, &mut [u8]) -> usize) -> impl FnMut() {
    let mut buffer = vec![0; COUNT * Leb128::MAX_LEN + SLACK];
    move || {
        let len =
            (black_box(numbers).iter()).fold(0, |len, &n| len + encode(n, &mut buffer[len..]));
        black_box(&buffer[..len]);
    }
}

fn encoded<C: Varint, N: Element>(numbers: &[N]) -> Vec<u8> {
    let (mut bytes, mut read) = (Vec::new(), Vec::<N>::new());
    C::encode_all(numbers, &mut bytes);
    C::decode_all(&bytes, COUNT, &mut read).unwrap();
    assert_eq!(read, numbers);
    bytes.extend([0; SLACK]);
    bytes
}

/// Our encoding `C`, beside the peers' LEB128 of the same numbers.
fn measure<C: Varint, N: Element>(suite: &mut Suite, name: &str, numbers: &[N]) {
    let (ours, leb128) = (encoded::<C, N>(numbers), encoded::<Leb128, N>(numbers));
    let (ours, leb128) = (|| black_box(&ours[..]), || black_box(&leb128[..]));

    let row = (suite.row(&format!("{name}, read")))
        .with(
            "polywire",
            reusing(|out| drop(C::decode_all::<N>(ours(), COUNT, out))),
        )
        .with(
            "portable path",
            reusing(|out| drop(C::decode_all_portably::<N>(ours(), COUNT, out))),
        )
        .with(
            "integer-encoding",
            reusing(|out| decode_each(leb128(), out, |b| N::decode_var(b).unwrap())),
        );
    #[cfg(target_arch = "x86_64")]
    let row = row.with(
        "varint-simd",
        reusing(|out| decode_each(leb128(), out, |b| varint_simd::decode::<N>(b).unwrap())),
    );
    row.run();

    let row = (suite.row(&format!("{name}, write")))
        .with(
            "polywire",
            reusing(|out| C::encode_all(black_box(numbers), out)),
        )
        .with(
            "portable path",
            reusing(|out| C::encode_all_portably(black_box(numbers), out)),
        )
        .with("integer-encoding", encode_each(numbers, N::encode_var));
    #[cfg(target_arch = "x86_64")]
    let row = row.with(
        "varint-simd",
        encode_each(numbers, |number, to| {
            let (block, len) = varint_simd::encode(number);
            to[..SLACK].copy_from_slice(&block);
            len.into()
        }),
    );
    row.run();
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut mixed = |bits| -> Vec<u64> {
        (0..COUNT)
            .map(|_| of_mixed_length(&mut rng, bits))
            .collect()
    };
    let narrow =
        |numbers: Vec<u64>| -> Vec<u32> { numbers.into_iter().map(|n| n as u32).collect() };
    let (wide, medium, small) = (mixed(64), narrow(mixed(32)), narrow(mixed(7)));

    let suite = &mut Suite::new("varint");
    measure::<Leb128, _>(suite, "LEB128, mixed u64", &wide);
    measure::<Leb128, _>(suite, "LEB128, mixed u32", &medium);
    measure::<Leb128, _>(suite, "LEB128, one-byte u32", &small);
    measure::<Pvl, _>(suite, "Fury, mixed u64", &wide);
    measure::<Prefix, _>(suite, "MySQL, mixed u64", &wide);
    measure::<Prefix, _>(suite, "MySQL, mixed u32", &medium);
    measure::<Marker, _>(suite, "bincode, mixed u64", &wide);
    measure::<Marker, _>(suite, "bincode, mixed u32", &medium);
}
