//! The command's parsers of bytes that people paste.

#![cfg_attr(fuzzing, no_main)]

// The command has no library, so its modules are compiled here.
#[path = "../../cli/src"]
#[allow(dead_code, unused_imports)]
mod command {
    pub mod escape;
    pub mod failure;
    pub mod input;
}

use std::fmt::Write;

use command::input::pasted::{Notation, base64};
use command::{escape, failure, input};
use polywire_fuzz::Check;

/// Any bytes as pasted text, in any encoding.
fn pasted(setting: usize, bytes: &[u8]) -> bool {
    let notation = [Notation::Hex, Notation::Decimal, Notation::Base64][setting % 3];
    let Ok(text) = input::decode_text(bytes.to_vec()) else {
        return false;
    };
    notation.begins_dump(text.lines().next().unwrap_or_default());
    notation.parse(&text).is_ok()
}

/// Bytes that a tool has printed are read as themselves or refused as ambiguous, never as others.
fn printed(setting: usize, bytes: &[u8]) -> bool {
    let bytes = &bytes[..bytes.len().min(40)];
    let signed = || Vec::from_iter(bytes.iter().map(|byte| *byte as i8));
    let (notation, text) = match setting % 8 {
        0 => (Notation::Hex, hex::encode(bytes)),
        1 => (
            Notation::Hex,
            Vec::from_iter(bytes.chunks(1).map(hex::encode)).join(" "),
        ),
        2 => (Notation::Hex, format!("b'{}'", bytes.escape_ascii())),
        3 => (Notation::Hex, format!("{:?}", signed())),
        4 => (Notation::Hex, xxd(bytes)),
        5 => (Notation::Hex, format!("{bytes:#04x?}")),
        6 => (Notation::Decimal, format!("{:?}", signed())),
        _ => (Notation::Base64, base64::text(bytes)),
    };
    match notation.parse(&text) {
        Ok(parsed) => assert_eq!(parsed, bytes, "{text}"),
        Err(failure) => assert!(
            failure.message.contains("ambiguous"),
            "{}: {text}",
            failure.message
        ),
    }
    true
}

fn xxd(bytes: &[u8]) -> String {
    let mut dump = String::new();
    for (number, row) in bytes.chunks(16).enumerate() {
        let digits = Vec::from_iter(row.chunks(2).map(hex::encode)).join(" ");
        let shown = |byte: &u8| {
            if (b' '..=b'~').contains(byte) {
                char::from(*byte)
            } else {
                '.'
            }
        };
        let characters = String::from_iter(row.iter().map(shown));
        writeln!(dump, "{:08x}: {digits:39}  {characters}", 16 * number).unwrap();
    }
    dump
}

const PASTED: &[&str] = &[
    "X'03746561'",
    "0x03, 0x74, ffffffc9",
    "[3, -116, 101]",
    "bytearray(b'\\x03te\\141\\n' b\"a\")",
    "\\x03 \\x74",
    "A3RlYQ==",
    "0\x003\x007\x004\x00",
    "00000000: 0374 6561  .tea\n00000004: 04  .",
    "00000000  03 74 65 61  |.tea|\n00000004",
    "# 00000004 00 00 00 00 2a 01 00 00 00 15 00 00 00 19 00 00 00 00 00\n# 00000017 02 78 |.x|",
];

polywire_fuzz::target!(vec![
    Check::new(
        |setting, bytes, _| pasted(setting, bytes),
        || (0..3)
            .flat_map(|notation| PASTED
                .iter()
                .map(move |text| (notation, text.as_bytes().to_vec())))
            .collect(),
    ),
    Check::new(
        |setting, bytes, _| printed(setting, bytes),
        || (0..8)
            .map(|tool| (tool, b"\x03tea\x04 and \xff\\x41 |more|".to_vec()))
            .collect(),
    ),
]);
