//! What the integration tests share.

#![allow(dead_code)]

use std::path::{Path, PathBuf};

use quickcheck::{Arbitrary, Gen};

/// The step of a loop that would take long over every byte of a message.
pub const STRIDE: usize = if cfg!(exhaustive) { 1 } else { 5 };

/// Bytes from hex digits; white space is ignored.
pub fn hex(digits: &str) -> Vec<u8> {
    hex::decode(digits.split_whitespace().collect::<String>()).unwrap()
}

/// The lines of a file in `tests/vectors/`.
pub fn vectors(file: &str) -> Vec<serde_json::Value> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    json_lines(&root.join("tests/vectors").join(file))
}

/// The path of a file of other people's data, which this repository does not hold.
pub fn outside_vector(file: &str) -> PathBuf {
    let folder = std::env::var_os("POLYWIRE_OUTSIDE_VECTORS")
        .expect("set POLYWIRE_OUTSIDE_VECTORS to the folder of captured data");
    Path::new(&folder).join(file)
}

pub fn json_lines(path: &Path) -> Vec<serde_json::Value> {
    let text = std::fs::read_to_string(path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
    let lines: Vec<_> = text
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(!lines.is_empty(), "{} is empty", path.display());
    lines
}

/// Runs `property` on the same `cases` arbitrary values every time.
pub fn for_arbitrary<T: Arbitrary>(cases: usize, mut property: impl FnMut(T)) {
    let mut generator = Gen::from_size_and_seed(24, 0x706f_6c79);
    (0..cases).for_each(|_| property(T::arbitrary(&mut generator)));
}
