//! The bincode layers against the real crates: the same value or the same error, from any bytes.

#![no_main]

extern crate bincode2 as bincode;

#[path = "../../tests/support/everything.rs"]
mod everything;
#[path = "../../compat/bincode2/tests/differential/twins/mod.rs"]
mod twins;

use everything::Everything;
use polywire_fuzz::assert_same;
use twins::{assert_twins, ours, real};

/// Without a limit, the real crates would allocate whatever a length claims.
const LIMIT: usize = 1 << 16;

macro_rules! first_generation {
    ($input:ident, $($builder:ident)*) => {
        assert_same(
            &first_generation!(@outcome polywire_bincode1, $input, $($builder)*),
            &first_generation!(@outcome bincode1, $input, $($builder)*),
        )
    };
    (@outcome $root:ident, $input:ident, $($builder:ident)*) => {{
        use $root::Options;
        let options = $root::options()$(.$builder())*;
        let read = options.deserialize::<Everything>($input);
        let written = read.as_ref().ok().map(|value| options.serialize(value));
        (read, written, options.with_limit(LIMIT as u64).deserialize_from::<_, Everything>($input))
    }};
}

macro_rules! second_generation {
    ($input:ident, $($builder:ident)*) => {
        assert_same(
            &second_generation!(@outcome polywire_bincode2, $input, $($builder)*),
            &second_generation!(@outcome bincode2, $input, $($builder)*),
        )
    };
    (@outcome $root:ident, $input:ident, $($builder:ident)*) => {{
        let config = $root::config::standard()$(.$builder())*.with_limit::<LIMIT>();
        let read = $root::serde::decode_from_slice::<Everything, _>($input, config);
        let written = read.as_ref().ok().map(|(value, _)| $root::serde::encode_to_vec(value, config));
        (read, written, $root::serde::decode_from_std_read::<Everything, _, _>(&mut &*$input, config))
    }};
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, bytes)) = input.split_first() else {
        return;
    };
    // The high bit picks `Encode` and `Decode`, and then a second byte bounds limits and outputs.
    if let (128.., Some((room, bytes))) = (choice, bytes.split_first()) {
        let (case, room) = (choice % real::calls::CASES, 4 * usize::from(*room));
        return assert_twins(
            &ours::calls::observe(case, bytes, room),
            &real::calls::observe(case, bytes, room),
        );
    }
    match choice % 4 {
        0 => first_generation!(bytes, with_fixint_encoding allow_trailing_bytes),
        1 => first_generation!(bytes, with_big_endian),
        2 => second_generation!(bytes, with_fixed_int_encoding with_big_endian),
        _ => second_generation!(bytes,),
    }
});
