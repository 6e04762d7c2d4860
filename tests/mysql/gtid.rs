//! The tagged GTID event, alone and in binlog files.

use std::io;

use polywire::ErrorKind;
use polywire::mysql::{self, Bounded, Fixed, GtidSet, TaggedGtidEvent};
use serde_json::Value;

use crate::binlog::Binlog;
use crate::{pinned, reads, support};

fn event(value: &Value) -> TaggedGtidEvent {
    let text = |name: &str| value[name].as_str().unwrap();
    let small = |name: &str| value[name].as_u64().unwrap() as u32;
    TaggedGtidEvent {
        gtid_flags: small("gtid_flags") as u8,
        uuid: support::hex(text("uuid")).try_into().unwrap(),
        gno: text("gno").parse().unwrap(),
        tag: text("tag").into(),
        last_committed: text("last_committed").parse().unwrap(),
        sequence_number: text("sequence_number").parse().unwrap(),
        immediate_commit_timestamp: text("immediate_commit_timestamp").parse().unwrap(),
        original_commit_timestamp: text("original_commit_timestamp").parse().unwrap(),
        transaction_length: text("transaction_length").parse().unwrap(),
        immediate_server_version: small("immediate_server_version"),
        original_server_version: small("original_server_version"),
        commit_group_ticket: text("commit_group_ticket").parse().unwrap(),
    }
}

fn check(line: &Value) {
    let (value, digits) = (&line["value"], line["hex"].as_str().unwrap());
    if line["type"] == "gtid_uuid_tag_gno" {
        let text = |name: &str| value[name].as_str().unwrap();
        let uuid: [u8; 16] = support::hex(text("uuid")).try_into().unwrap();
        let raw = uuid.map(|byte| Fixed::<1>(byte.into()));
        let gno: i64 = text("gno").parse().unwrap();
        pinned((raw, Bounded::<32>(text("tag").into()), gno), digits);
    } else if !line["error"].is_null() {
        let error = mysql::from_bytes::<TaggedGtidEvent>(&support::hex(digits)).unwrap_err();
        let is_unknown_field = error.kind() == ErrorKind::UnknownField;
        assert_eq!(is_unknown_field, line["error"] == "unknown_field");
    } else if line["only"] == "decode" {
        reads(&support::hex(digits), &event(value));
    } else {
        pinned(event(value), digits);
    }
}

#[test]
fn generated_events() {
    support::vectors("mysql/gtid_generated.jsonl")
        .iter()
        .for_each(check);
}

#[test]
#[ignore = "needs POLYWIRE_OUTSIDE_VECTORS"]
fn captured_events() {
    let path = support::outside_vector("mysql/gtid_captured.jsonl");
    support::json_lines(&path).iter().for_each(check);
}

#[test]
#[ignore = "needs POLYWIRE_OUTSIDE_VECTORS"]
fn captured_binlog() {
    let path = support::outside_vector("mysql/binlog_transaction_with_GTID_TAG.000001");
    let (file, uuid) = (
        std::fs::read(path).unwrap(),
        "55778904-0299-11f1-b1b8-4ef0c4956feb",
    );
    assert_eq!(list(&file).unwrap(), [format!("{uuid}:mytag:3")]);
    assert_eq!(executed(&file), format!("{uuid}:1-13:mytag:1-3"));

    let previous: GtidSet = format!("{uuid}:1-13:mytag:1-2").parse().unwrap();
    pinned(previous, &hex::encode(&file[146..241]));
}

fn tagged(tag: &str, gno: i64) -> TaggedGtidEvent {
    TaggedGtidEvent {
        uuid: std::array::from_fn(|index| index as u8 * 17),
        tag: tag.into(),
        gno,
        ..TaggedGtidEvent::default()
    }
}

#[test]
fn a_message_with_no_fields_is_the_default_event() {
    reads(&[2, 6, 0], &TaggedGtidEvent::default());
    assert_eq!(TaggedGtidEvent::default().gtid_flags, 1);
}

#[test]
fn a_tag_has_at_most_32_bytes() {
    let error = mysql::to_bytes(&tagged(&"t".repeat(33), 1)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "tag: a string of 33 bytes is over its bound of 32"
    );
}

#[test]
fn goes_through_json() {
    let event = TaggedGtidEvent {
        immediate_server_version: 90200,
        ..tagged("a", 5)
    };
    let json = serde_json::to_string(&event).unwrap();
    assert_eq!(
        serde_json::from_str::<TaggedGtidEvent>(&json).unwrap(),
        event
    );
}

fn list(file: &[u8]) -> io::Result<Vec<String>> {
    let mut binlog = Binlog::open(file)?;
    let events = std::iter::from_fn(|| binlog.next_tagged_gtid().transpose());
    events.map(|event| Ok(event?.to_string())).collect()
}

fn executed(file: &[u8]) -> String {
    let mut binlog = Binlog::open(file).unwrap();
    while binlog.next_tagged_gtid().unwrap().is_some() {}
    binlog.executed().to_string()
}

fn binlog_file(checksums: bool) -> Vec<u8> {
    let mut file = b"\xfebin".to_vec();
    let mut add = |kind: u8, body: &[u8], checksum: bool| {
        let mut event = [&[0; 19], body].concat();
        let len = event.len() as u32 + 4 * u32::from(checksum);
        event[4] = kind;
        event[9..13].copy_from_slice(&len.to_le_bytes());
        let crc = crc32fast::hash(&event).to_le_bytes();
        file.extend(event.iter().chain(crc.iter().filter(|_| checksum)));
    };
    add(15, &[4, 0, checksums.into()], true);
    add(
        42,
        &mysql::to_bytes(&tagged("first", 1)).unwrap(),
        checksums,
    );
    add(2, b"BEGIN", checksums);
    add(42, &mysql::to_bytes(&tagged("", 2)).unwrap(), checksums);
    let previous = GtidSet::from_iter([tagged("", 1).gtid().unwrap()]);
    add(35, &mysql::to_bytes(&previous).unwrap(), checksums);
    let untagged = [&[1], &tagged("", 3).uuid[..], &3i64.to_le_bytes(), &[2; 31]].concat();
    add(33, &untagged, checksums);
    file
}

#[test]
fn lists_a_binlog_with_checksums_on_or_off() {
    let uuid = "00112233-4455-6677-8899-aabbccddeeff";
    let expected = [format!("{uuid}:first:1"), format!("{uuid}:2")];
    for checksums in [true, false] {
        let mut file = binlog_file(checksums);
        assert_eq!(list(&file).unwrap(), expected);
        assert_eq!(executed(&file), format!("{uuid}:1-3:first:1"));
        assert!(list(&file[..file.len() - 1]).is_err());

        // The server sets this flag while the file is open, and leaves the checksum as it is.
        file[4 + 17] = 1;
        assert_eq!(list(&file).unwrap(), expected);
    }
}

#[test]
fn finds_damage_in_a_binlog_with_checksums() {
    let mut file = binlog_file(true);
    file[60] ^= 4;
    assert_eq!(
        list(&file).unwrap_err().to_string(),
        "event at offset 30: its checksum is wrong"
    );
}
