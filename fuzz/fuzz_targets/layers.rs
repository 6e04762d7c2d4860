//! The serde functions of the bincode layers against the real crates: the same value or the same
//! error, from any bytes.

#![cfg_attr(fuzzing, no_main)]

#[path = "../../tests/support/everything.rs"]
mod everything;

use std::fmt::Debug;

use everything::Everything;
use polywire::bincode::Config;
use polywire_fuzz::{Check, fingerprint};
use serde::Serialize;

/// Without a limit, the real crates would allocate whatever a length claims.
const LIMIT: usize = 1 << 16;

/// A result in a form that is the same type for both crates.
type Outcome = Result<Option<Vec<u8>>, String>;

fn outcome<T: Serialize, E: Debug>(result: &Result<T, E>) -> Outcome {
    (result.as_ref().map(fingerprint)).map_err(|error| format!("{error:?}"))
}

/// The outcomes of reading a slice and of writing what that holds, or of reading a stream.
macro_rules! first_generation {
    ($root:ident $($builder:ident)*) => {
        |input, is_stream| {
            use $root::Options;
            let options = $root::options()$(.$builder())*;
            if is_stream {
                return vec![outcome(&options.with_limit(LIMIT as u64).deserialize_from::<_, Everything>(input))];
            }
            let read = options.deserialize::<Everything>(input);
            let written = read.iter().map(|value| Ok(Some(options.serialize(value).unwrap())));
            [outcome(&read)].into_iter().chain(written).collect()
        }
    };
}

/// As `first_generation`, for bincode 2.
macro_rules! second_generation {
    ($root:ident $($builder:ident)*) => {
        |mut input, is_stream| {
            let config = $root::config::standard()$(.$builder())*.with_limit::<LIMIT>();
            if is_stream {
                return vec![outcome(&$root::serde::decode_from_std_read::<Everything, _, _>(&mut input, config))];
            }
            let read = $root::serde::decode_from_slice::<Everything, _>(input, config);
            let written = read.iter().map(|(value, _)| Ok(Some($root::serde::encode_to_vec(value, config).unwrap())));
            [outcome(&read)].into_iter().chain(written).collect()
        }
    };
}

type Calls = fn(&[u8], bool) -> Vec<Outcome>;

/// `config` writes the seeds, with the settings that the two crates have.
fn compare(config: Config, ours: Calls, real: Calls) -> Check {
    let run = move |setting: usize, input: &[u8], _: &mut _| {
        let expected = real(input, setting % 2 == 1);
        assert_eq!(ours(input, setting % 2 == 1), expected);
        expected[0].is_ok()
    };
    Check::new(run, move || {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut message = || config.serialize(&everything::everything(&mut rng)).unwrap();
        (0..20).map(|setting| (setting, message())).collect()
    })
}

polywire_fuzz::target!(vec![
    compare(
        Config::new(),
        first_generation!(polywire_bincode1 with_fixint_encoding allow_trailing_bytes),
        first_generation!(bincode1 with_fixint_encoding allow_trailing_bytes),
    ),
    compare(
        Config::new().varint().big_endian(),
        first_generation!(polywire_bincode1 with_big_endian),
        first_generation!(bincode1 with_big_endian),
    ),
    compare(
        Config::new().big_endian(),
        second_generation!(polywire_bincode2 with_fixed_int_encoding with_big_endian),
        second_generation!(bincode2 with_fixed_int_encoding with_big_endian),
    ),
    compare(
        Config::new().varint(),
        second_generation!(polywire_bincode2),
        second_generation!(bincode2),
    ),
]);
