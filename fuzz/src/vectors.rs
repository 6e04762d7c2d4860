//! The messages of the real systems in `tests/vectors`.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;

/// The lines of every file in a folder of `tests/vectors`, in a fixed order.
pub fn lines(folder: &str) -> Vec<Json> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../tests/vectors")
        .join(folder);
    let mut files: Vec<_> = (fs::read_dir(folder).unwrap())
        .map(|file| file.unwrap().path())
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "jsonl")
        })
        .collect();
    files.sort();
    let texts: Vec<_> = files
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let lines = texts.iter().flat_map(|text| text.lines());
    lines.map(|line| line.parse().unwrap()).collect()
}

/// The messages in one line.
pub fn messages_in(line: &Json) -> impl Iterator<Item = Vec<u8>> {
    let texts = ["hex", "big", "little"]
        .into_iter()
        .filter_map(|key| line[key].as_str());
    texts.map(|digits| hex::decode(digits).unwrap())
}

/// The messages in `lines`, kept for the rest of the run.
pub fn messages(lines: &[Json]) -> &'static [Vec<u8>] {
    Vec::from_iter(lines.iter().flat_map(messages_in)).leak()
}

/// The items of a JSON array, of which a missing one has none.
pub fn items(array: &Json) -> &[Json] {
    array.as_array().map_or(&[], Vec::as_slice)
}
