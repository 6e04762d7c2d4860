//! `Encode` and `Decode` of the layer for bincode 2 against the real crate: the same value or the
//! same error, from any bytes.

#![cfg_attr(fuzzing, no_main)]

extern crate bincode2 as bincode;

#[path = "../../compat/bincode2/tests/differential/twins/mod.rs"]
mod twins;

use polywire_fuzz::Check;
use twins::{assert_twins, ours, real};

/// The position of the outcome of reading through a small buffer.
const BUFFERED_READ: usize = 3;

/// For a false varint, bincode names the expected integer by how much of it lies in the buffer. The
/// two crates need not have filled that at the same points.
fn evened(mut lines: Vec<String>) -> Vec<String> {
    if let Some(line) = lines.get_mut(BUFFERED_READ) {
        if let (true, Some(found)) = (line.contains("InvalidIntegerType"), line.find("found")) {
            line.drain(..found);
        }
    }
    lines
}

/// The setting bounds the limits and the outputs of a case, which is a type and a config.
fn compare(case: u8) -> Check {
    let run = move |setting: usize, input: &[u8], _: &mut _| {
        let room = setting % 512;
        let expected = evened(real::calls::observe(case, input, room));
        assert_twins(&evened(ours::calls::observe(case, input, room)), &expected);
        expected.iter().any(|line| line.starts_with("Ok"))
    };
    Check::new(run, move || {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..8)
            .map(|_| (rng.usize(..512), real::calls::message(case, &mut rng)))
            .collect()
    })
}

polywire_fuzz::target!((0..real::calls::CASES).map(compare).collect());
