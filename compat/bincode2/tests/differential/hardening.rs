//! What crashes bincode is an error, and what bincode reads is not refused.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;

use polywire_bincode2::config::legacy;
use polywire_bincode2::error::{DecodeError, EncodeError};
use polywire_bincode2::serde::Compat;
use polywire_bincode2::{Decode, Encode, decode_from_slice, decode_from_std_read, encode_to_vec};

use crate::deep_list::{Node, on_stack};

const STACK: usize = 2 << 20;

fn read<T: Decode<()>>(bytes: &[u8]) -> Result<T, DecodeError> {
    decode_from_slice(bytes, legacy()).map(|(value, _)| value)
}

fn failure<T: Decode<()>>(bytes: &[u8]) -> String {
    read::<T>(bytes)
        .err()
        .expect("the bytes were read")
        .to_string()
}

fn stream_failure<T: Decode<()>>(mut bytes: &[u8]) -> String {
    let read = decode_from_std_read::<T, _, _>(&mut bytes, legacy());
    read.err().expect("the bytes were read").to_string()
}

#[test]
fn a_false_length_is_the_end_of_the_input() {
    fn check<T: Decode<()>>() {
        for count in [
            1 << (usize::BITS * 5 / 8),
            1 << (usize::BITS - 2),
            usize::MAX as u64,
        ] {
            let input = [&count.to_le_bytes()[..], &[0; 100]].concat();
            assert!(failure::<T>(&input).starts_with("UnexpectedEnd"));
            assert!(stream_failure::<T>(&input).contains("UnexpectedEof"));
        }
    }
    check::<String>();
    check::<Vec<u64>>();
    check::<Vec<(u8, f32)>>();
    check::<Vec<[u8; 65536]>>();
    check::<HashMap<u8, u8>>();
}

#[test]
fn a_true_count_in_a_slice_gives_a_vector_with_no_spare_room() {
    let lists = vec![vec![Some(7u8); 100_001]; 3];
    let read: Vec<Vec<Option<u8>>> = read(&encode_to_vec(&lists, legacy()).unwrap()).unwrap();
    assert_eq!(read, lists);
    assert!(read.iter().all(|list| list.capacity() == list.len()));
}

#[test]
fn billions_of_empty_elements_are_refused_and_thousands_are_read() {
    fn check<T: Decode<()>>() {
        // On 32 bits, bincode itself refuses such a count.
        let cause = if usize::BITS < 64 {
            "OutsideUsizeRange"
        } else {
            "take no bytes"
        };
        assert!(failure::<T>(&[0xff; 8]).contains(cause));
        assert!(stream_failure::<T>(&[0xff; 8]).contains(cause));
        assert!(read::<T>(&5000u64.to_le_bytes()).is_ok());
    }
    check::<Vec<()>>();
    check::<Vec<Box<[u8; 0]>>>();
    check::<BTreeSet<()>>();
    check::<Compat<Vec<()>>>();
}

#[derive(Debug, Encode, Decode)]
#[bincode(crate = "polywire_bincode2")]
enum Tree {
    Leaf(Box<[u8; 65536]>),
    Boxed(Box<Tree>),
    List(Vec<Tree>),
    Map(BTreeMap<(), Tree>),
}

#[test]
fn nesting_beyond_the_stack_is_an_error() {
    for level in [
        &[1, 0, 0, 0][..],
        &[2, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0],
        &[3, 0, 0, 0, 0, 0, 0, 0x40, 0, 0, 0, 0],
    ] {
        let error = on_stack(STACK, || failure::<Tree>(&level.repeat(200_000)));
        assert!(error.contains("too deeply"), "{error}");
    }
    assert!(on_stack(STACK, || failure::<Compat<Node>>(&[1; 1_000_000])).contains("too deeply"));

    let deep = (0..200_000).fold(Tree::List(Vec::new()), |tree, _| Tree::Boxed(tree.into()));
    let written = on_stack(STACK, || encode_to_vec(&deep, legacy()));
    assert!(matches!(written, Err(EncodeError::Other(_))));
    on_stack(256 << 20, || drop(deep));
}

#[test]
fn a_large_array_is_read_or_refused_at_every_depth() {
    let outcome = |depth: usize| {
        let input = [[1, 0, 0, 0].repeat(depth), vec![0; 4 + 65536]].concat();
        on_stack(STACK, || read::<Tree>(&input).map(drop))
    };
    assert!(outcome(0).is_ok());
    let refused = (0..400).filter_map(|step| outcome(step * step).err());
    assert!(
        refused
            .inspect(|error| assert!(error.to_string().contains("too deeply")))
            .count()
            > 0
    );
}

#[test]
fn arrays_of_64_kib_fit_a_threads_stack() {
    fn check<T: Encode + Decode<()> + Debug>(len: usize) {
        let input = vec![1; len];
        let written = on_stack(STACK, || {
            encode_to_vec(read::<T>(&input).unwrap(), legacy())
        });
        assert_eq!(written.unwrap(), input);
    }
    #[derive(Debug, Encode, Decode)]
    #[bincode(crate = "polywire_bincode2")]
    struct Page<T>(u8, T);

    check::<Page<[u8; 65536]>>(1 + 65536);
    check::<Box<[u32; 16384]>>(65536);
    check::<Page<[Option<u8>; 32768]>>(1 + 65536);
}

/// The stack that each level of a recursive type takes, which decides how deep a crate can read.
macro_rules! stack_per_level {
    ($library:ident, $path:tt, $level:expr, $link:ty) => {{
        /// Notes in the context how low the stack has got.
        struct Probe;
        impl $library::Decode<usize> for Probe {
            fn decode<D: $library::de::Decoder<Context = usize>>(
                decoder: &mut D,
            ) -> Result<Self, $library::error::DecodeError> {
                *decoder.context() = std::ptr::from_ref(std::hint::black_box(&decoder)).addr();
                Ok(Self)
            }
        }
        $library::impl_borrow_decode_with_context!(Probe, usize);

        #[derive($library::Decode)]
        #[bincode(crate = $path, decode_context = "usize")]
        #[allow(dead_code)]
        struct Level(Probe, u32, String, $link);

        let lowest = |depth: usize| {
            use $library::de::{Decoder, DecoderImpl, read::SliceReader};
            let input = [$level.repeat(depth), vec![0; 3]].concat();
            let mut decoder =
                DecoderImpl::new(SliceReader::new(&input), $library::config::standard(), 0);
            assert!(<Level as $library::Decode<usize>>::decode(&mut decoder).is_ok());
            *decoder.context()
        };
        (lowest(0) - lowest(100)) / 100
    }};
}

#[test]
fn a_level_of_nesting_takes_about_as_much_stack_as_in_bincode() {
    macro_rules! check {
        ($($level:expr => $link:ty;)*) => {$(
            let ours = stack_per_level!(polywire_bincode2, "polywire_bincode2", $level, $link);
            let real = stack_per_level!(bincode, "bincode", $level, $link);
            // The guard keeps up to a twenty-fifth of the stack free, and nine tenths must remain.
            assert!(ours * 100 <= real * 106, "{}: {ours} against {real}", stringify!($link));
        )*};
    }
    check! {
        [0, 0, 1] => Option<Box<Level>>;
        [0, 0, 1] => Vec<Level>;
        [0, 0, 1, 0] => BTreeMap<u8, Level>;
    }
}
