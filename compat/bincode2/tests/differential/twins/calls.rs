//! Everything that a program can observe of one input, as lines of text.

use std::fmt::Debug;
use std::io::BufReader;

use fastrand::Rng;

use super::library::config::{Config, legacy, standard};
use super::library::de::read::SliceReader;
use super::library::de::{Decoder, DecoderImpl};
use super::library::error::DecodeError;
use super::library::{self, Decode, Encode};
use super::types::{self, Borrowed, Library, Numbers};

/// Without a limit, the real crate would allocate whatever a damaged length claims.
const LIMIT: usize = 1 << 16;

/// The pairs of a type and settings that are compiled. The fuzz target has them all.
pub const CASES: u8 = if cfg!(any(exhaustive, not(test))) {
    7
} else {
    4
};

macro_rules! cases {
    ($($(#[$only:meta])? $case:literal: $ty:ty = $make:ident, $config:expr;)*) => {
        /// A random message. The references share the code that `observe` compiles.
        #[allow(clippy::needless_borrows_for_generic_args)]
        pub fn message(case: u8, rng: &mut Rng) -> Vec<u8> {
            match case {
                $($(#[$only])? $case => library::encode_to_vec(&types::$make(rng), $config),)*
                _ => library::encode_to_vec(&types::borrowed(rng), legacy().with_big_endian()),
            }
            .unwrap()
        }

        /// Reads `input`, and writes what it holds. `room` bounds the outputs, and is the limit of
        /// one of the reads.
        pub fn observe(case: u8, input: &[u8], room: usize) -> Vec<String> {
            match case {
                $($(#[$only])? $case => {
                    observe_owned::<$ty, _, _>(input, room, $config, $config.with_limit::<LIMIT>())
                })*
                _ => observe_borrowed(input),
            }
        }
    };
}

cases! {
    1: Numbers = numbers, standard();
    2: Numbers = numbers, legacy().with_big_endian();
    3: Library = library, standard();
    #[cfg(any(exhaustive, not(test)))]
    4: Numbers = numbers, legacy();
    #[cfg(any(exhaustive, not(test)))]
    5: Numbers = numbers, standard().with_big_endian();
    #[cfg(any(exhaustive, not(test)))]
    6: Library = library, legacy();
}

fn observe_owned<T: Debug + Encode + Decode<()>, C: Config, L: Config>(
    input: &[u8],
    room: usize,
    config: C,
    limited: L,
) -> Vec<String> {
    let limited_to = |limit: usize| {
        let mut decoder = DecoderImpl::new(SliceReader::new(input), limited, ());
        decoder.claim_bytes_read(LIMIT.saturating_sub(limit))?;
        T::decode(&mut decoder)
    };
    let mut lines = vec![format!("{:?}", limited_to(room))];
    if matches!(limited_to(LIMIT), Err(DecodeError::LimitExceeded)) {
        return lines;
    }
    let read = library::decode_from_slice::<T, _>(input, config);
    lines.push(format!("{read:?}"));
    for buffer in [0, 64] {
        let mut reader = BufReader::with_capacity(buffer, input);
        let streamed = library::decode_from_reader::<T, _, _>(&mut reader, config);
        let unread = reader.buffer().len() + reader.get_ref().len();
        lines.push(format!("{:?}", streamed.map(|value| (value, unread))));
    }
    if let Ok((value, _)) = read {
        let written = library::encode_to_vec(&value, config);
        lines.push(format!(
            "{:?}",
            written.map(|bytes| (bytes.capacity(), bytes))
        ));
        let mut out = vec![0; room];
        let written = library::encode_into_slice(&value, &mut out, config);
        lines.push(format!("{written:?} {out:?}"));
        let written = library::encode_into_std_write(&value, &mut &mut out[..], config);
        lines.push(format!("{written:?} {out:?}"));
    }
    lines
}

fn observe_borrowed(input: &[u8]) -> Vec<String> {
    let config = legacy().with_big_endian();
    let read =
        library::borrow_decode_from_slice::<Borrowed<'_>, _>(input, config.with_limit::<LIMIT>());
    if matches!(read, Err(DecodeError::LimitExceeded)) {
        return Vec::new();
    }
    let read = library::borrow_decode_from_slice::<Borrowed<'_>, _>(input, config);
    let written = (read.as_ref().ok()).map(|(value, _)| library::encode_to_vec(value, config));
    vec![format!("{read:?} {written:?}")]
}
