//! Runs: the vector path, the portable path and the naive loop must agree.

use std::fmt::Debug;

use fastrand::Rng;
use polywire::ErrorKind;
use polywire::wire::varint::{Integer, Leb128, Prefix, Varint, unzigzag, zigzag};

use crate::naive::Naive;
use crate::{boundaries, for_each_encoding};

trait Element: Integer + Debug + PartialEq + Into<i128> + TryFrom<i128> {
    fn is_signed() -> bool {
        Self::try_from(-1).is_ok()
    }

    /// The number that the unsigned `value` stands for in `C`.
    fn of<C: Naive>(value: u64) -> Option<Self> {
        let wide = match (Self::is_signed(), C::ZIGZAGS) {
            (true, true) => unzigzag(value).into(),
            (true, false) => (value as i64).into(),
            (false, _) => value.into(),
        };
        Self::try_from(wide).ok()
    }

    fn bytes<C: Naive>(self) -> Vec<u8> {
        let wide: i128 = self.into();
        C::write(if Self::is_signed() && C::ZIGZAGS {
            zigzag(wide as i64)
        } else {
            wide as u64
        })
    }
}

impl<N: Integer + Debug + PartialEq + Into<i128> + TryFrom<i128>> Element for N {}

/// Calls `$check` for each encoding and each type of integer.
macro_rules! for_each_pair {
    ($check:ident) => {{
        fn each_type<C: Naive>() {
            $check::<C, u8>();
            $check::<C, u16>();
            $check::<C, u32>();
            $check::<C, u64>();
            $check::<C, i8>();
            $check::<C, i16>();
            $check::<C, i32>();
            $check::<C, i64>();
        }
        for_each_encoding!(each_type);
    }};
}

fn decodes_naively<C: Naive, N: Element>(bytes: &[u8], count: usize) {
    let (mut expected, mut used) = (vec![N::default()], 0);
    let outcome = (0..count).try_for_each(|index| {
        let fails = |kind| {
            let offset = if kind == ErrorKind::UnexpectedEnd {
                bytes.len()
            } else {
                used
            };
            (kind, format!("[{index}]"), Some(offset))
        };
        let (value, len) = C::parse_naively(&bytes[used..]).map_err(fails)?;
        expected.push(N::of::<C>(value).ok_or_else(|| fails(ErrorKind::OutOfRange))?);
        used += len;
        Ok(())
    });
    for decode in [C::decode_all::<N>, C::decode_all_portably::<N>] {
        let mut numbers = vec![N::default()];
        let result =
            decode(bytes, count, &mut numbers).map_err(|e| (e.kind(), e.path(), e.offset()));
        assert_eq!(result, outcome.clone().map(|()| used), "{bytes:02x?}");
        assert_eq!(numbers, expected);
    }
}

fn encodes_naively<C: Naive, N: Element>(numbers: &[N]) -> Vec<u8> {
    let expected: Vec<u8> = numbers
        .iter()
        .flat_map(|number| number.bytes::<C>())
        .collect();
    for encode in [C::encode_all::<N>, C::encode_all_portably::<N>] {
        for room in [0, expected.len(), 16 * numbers.len()] {
            let mut bytes = Vec::with_capacity(1 + room);
            bytes.push(7);
            encode(numbers, &mut bytes);
            assert_eq!(bytes[1..], expected);
            assert!(room == 0 || bytes.capacity() == 1 + room);
        }
    }
    expected
}

/// Stretches of one-byte values, of boundary values, and of values of any length.
fn mixed<C: Naive, N: Element>(rng: &mut Rng, count: usize) -> Vec<N> {
    let edges: Vec<u64> = boundaries().collect();
    let mut numbers = Vec::new();
    while numbers.len() < count {
        let (kind, len) = (rng.usize(..3), rng.usize(..100));
        let values = std::iter::repeat_with(|| match kind {
            0 => rng.u64(..128),
            1 => edges[rng.usize(..edges.len())],
            _ => rng.u64(..) >> rng.u32(..64),
        });
        numbers.extend(values.filter_map(N::of::<C>).take(len));
    }
    numbers.truncate(count);
    numbers
}

#[test]
fn every_boundary_value_works_in_every_lane() {
    fn check<C: Naive, N: Element>() {
        let mut numbers: Vec<N> = boundaries().filter_map(N::of::<C>).collect();
        numbers.extend([N::default(); 70]);
        for _ in 0..4 {
            decodes_naively::<C, N>(&encodes_naively::<C, N>(&numbers), numbers.len());
            numbers.rotate_right(1);
        }
    }
    for_each_pair!(check);
}

#[test]
fn runs_of_any_length_end_at_their_count_or_their_bytes() {
    fn check<C: Naive, N: Element>() {
        let mut rng = Rng::with_seed(2);
        for count in [0, 1, 11, 12, 13, 31, 32, 33, 47, 64, 65, 130, 225, 600] {
            let bytes = encodes_naively::<C, N>(&mixed::<C, N>(&mut rng, count));
            decodes_naively::<C, N>(&bytes, count);
            decodes_naively::<C, N>(&[&bytes[..], &[0; 300]].concat(), count);
            decodes_naively::<C, N>(&bytes[..rng.usize(..=bytes.len())], usize::MAX);
        }
    }
    for_each_pair!(check);
}

#[test]
fn damaged_padded_and_oversized_values_are_treated_alike() {
    fn check<C: Naive, N: Element>() {
        let mut rng = Rng::with_seed(3);
        let numbers = mixed::<C, N>(&mut rng, 150);
        let values: Vec<_> = numbers.iter().map(|number| number.bytes::<C>()).collect();
        for round in 0..60 {
            let intruder = match round % 4 {
                0 => C::write(1u64 << (8 * size_of::<N>()).min(63)),
                1 => [vec![0x80; rng.usize(1..12)], vec![rng.u8(..3)]].concat(),
                2 => [
                    vec![[1, 3, 251, 252, 253, 254, 255][rng.usize(..7)]],
                    vec![0; 8],
                ]
                .concat(),
                _ => vec![rng.u8(..); rng.usize(1..3)],
            };
            let mut values = values.clone();
            values.insert(rng.usize(..100), intruder);
            decodes_naively::<C, N>(&values.concat(), 140);
        }
    }
    for_each_pair!(check);
}

#[test]
fn a_false_count_allocates_no_more_than_the_bytes_justify() {
    let mut numbers = Vec::<u64>::new();
    assert!(Leb128::decode_all(&[1; 100], usize::MAX, &mut numbers).is_err());
    assert_eq!((numbers.len(), numbers.capacity()), (100, 100));
}

#[test]
fn mysql_values_around_the_widest_that_take_the_short_way() {
    let mut rng = Rng::with_seed(4);
    for bits in 48..=57 {
        let mut numbers: Vec<u64> = (0..300).map(|_| rng.u64(..) >> rng.u32(16..64)).collect();
        numbers[rng.usize(..200)] = (1 << bits) - 1;
        numbers[rng.usize(200..300)] = 1 << bits;
        decodes_naively::<Prefix, u64>(&encodes_naively::<Prefix, u64>(&numbers), numbers.len());
    }
}

#[test]
fn mysql_bytes_are_checked_in_every_pair_and_place() {
    for (first, second) in (0..=255).flat_map(|first| [0, 1, 2, 3, 4, 0x82].map(|s| (first, s))) {
        let mut bytes = [2; 120];
        let at = usize::from(first) % 67;
        bytes[at..at + 2].copy_from_slice(&[first, second]);
        decodes_naively::<Prefix, u8>(&bytes, 66);
    }
}
