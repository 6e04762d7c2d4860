//! Bytes that were once written keep loading, and the same values keep giving them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::case::assert_none;
use crate::cases;
use crate::formats::{self, Format};

fn path(format: &Format) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    folder.join(format!("{}.txt", format.name))
}

/// The bytes of each line, by its key.
fn parse(text: &str) -> BTreeMap<&str, Vec<u8>> {
    let pairs = text
        .lines()
        .map(|line| line.split_once(' ').unwrap_or((line, "")));
    pairs
        .map(|(key, digits)| (key, hex::decode(digits).unwrap()))
        .collect()
}

#[test]
fn stored_bytes_are_read_and_written_as_ever() {
    if std::env::var_os("POLYWIRE_RECORD").is_some() {
        record_new_cases();
    }
    let mut problems = Vec::new();
    let cases = cases::all();
    for format in formats::all() {
        let text = fs::read_to_string(path(&format)).unwrap();
        let mut stored = parse(&text);
        let lines = stored.len();
        let mut report = |key: &str, problem: String| {
            problems.push(format!("{key}, {}: {problem}", format.name))
        };
        for case in &cases {
            let format = case.prepare(&format);
            let messages = case.messages(&format);
            for (index, printed) in case.samples.printed().into_iter().enumerate() {
                let key = format!("{}.{index}", case.id);
                let message = messages.iter().find(|message| message.index == index);
                let (bytes, written) = (stored.remove(&*key), message.map(|m| m.bytes.clone()));
                // A dynamic value lacks the attributes for which a format may refuse its type.
                if bytes != written && (cfg!(exhaustive) || bytes.is_some()) {
                    let [bytes, written] = [&bytes, &written].map(|b| b.as_ref().map(hex::encode));
                    report(&key, format!("stored {bytes:?}, written {written:?}"));
                }
                match bytes.map(|bytes| case.samples.read(&format, &bytes)) {
                    Some(Ok((read, 0))) if read == printed => {}
                    Some(read) => report(&key, format!("read {read:?}")),
                    None => {}
                }
            }
        }
        // The usual build leaves a few cases out.
        if cfg!(exhaustive) || stored.len() > lines / 4 {
            (stored.keys()).for_each(|key| report(key, "the case is gone".into()));
        }
    }
    assert_none(&problems);
}

/// Adds the lines of new cases and formats. It never changes a line.
fn record_new_cases() {
    if !cfg!(exhaustive) {
        panic!("recording needs the Rust types: set RUSTFLAGS='--cfg exhaustive'");
    }
    for format in formats::all() {
        let old = fs::read_to_string(path(&format)).unwrap_or_default();
        let (stored, mut text) = (parse(&old), old.clone());
        for case in cases::all() {
            for message in case.messages(&case.prepare(&format)) {
                let key = format!("{}.{}", case.id, message.index);
                if !stored.contains_key(&*key) {
                    text += format!("{key} {}", hex::encode(message.bytes)).trim_end();
                    text.push('\n');
                }
            }
        }
        fs::write(path(&format), text).unwrap();
    }
}
