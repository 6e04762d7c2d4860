//! Several messages in one input, and binlogs.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use polywire::mysql::{self, GtidSet, TaggedGtidEvent};

use crate::sample;
use crate::shell::{Shell, run};

#[test]
fn messages_follow_one_another_in_every_format() {
    let shell = sample::shell();
    for (format, bytes) in sample::in_each_format() {
        let flags = format!("-q --all -f {format} {}", sample::flags(format));
        let json = shell
            .run(&format!("decode {flags}"), bytes.repeat(2))
            .text();
        assert_eq!(json, [sample::JSON; 2].join("\n"), "{format}");
        let encoded = shell.run(&format!("encode {flags}"), json).bytes();
        assert_eq!(encoded, bytes.repeat(2), "{format}");
    }
}

#[test]
fn pasted_messages_and_json_values_take_a_line_each() {
    let lines = "01ff0754\r\n\r\n[1, -1, 7, 2]\r01ff0704 01ff0706\n";
    assert_eq!(
        run("decode -f fory --all --hex", lines).text(),
        "42\n1\n2\n3"
    );
    let utf16: Vec<_> = lines.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        run("decode -f fory --all --hex", utf16).text(),
        "42\n1\n2\n3"
    );
    let framed = "decode -f fory --all --hex --offset 1 --ignore-trailing";
    assert_eq!(run(framed, "0401ff0754ee\n0401ff0702").text(), "42\n1");
    let dump = "00000000: 01ff 0754 01ff  ...T..\n00000006: 0702  ..\n";
    assert_eq!(run("decode -f fory --all --hex", dump).text(), "42\n1");

    let encoded = run("encode -f fory --all --base64", "42\n[\n \"]\"\n]\n\n1").text();
    let convert = "convert --from fory --to fory --all --base64";
    let bytes = run(convert, encoded).bytes();
    assert_eq!(run("decode -f fory --all", bytes).text(), "42\n[\"]\"]\n1");
    assert_eq!(run("decode -f fory --all", "").text(), "");
}

#[test]
fn a_bad_message_is_named_and_ends_the_run() {
    let printed =
        run("decode -f fory --all", [1, 0xff, 7, 84, 1, 0xff]).failing("message 2, from byte 4: ");
    assert_eq!(printed, "42\n");
    run("decode -f fory --all --hex", "01ff0754\n\n01ff\n0754").failing("line 3: ");
    run("encode -f fory --all --hex", "1\n[2,\n").failing("the value at line 2: ");
    run("encode -f fory --all --hex", "1\n\n[2,\n\n3,]\n")
        .failing("the value at line 3: trailing comma at line 5 column 3");
    run("decode -f fory --all --ignore-trailing", [1, 0xff, 7, 84]).failing("one of the two");

    let shell = Shell::new()
        .with("out", "precious")
        .with("unit.json", r#"{"root":"()"}"#);
    shell
        .run("encode -f fory --all -o out", "1\nx\n")
        .failing("line 2");
    assert_eq!(fs::read(shell.path("out")).unwrap(), b"precious");
    shell
        .run("decode -f bincode -s unit.json --all", [0])
        .failing("takes no bytes");
}

#[test]
fn the_size_limit_is_on_one_message_and_long_ones_cross_reads() {
    let json = format!("\"{}\"\n", "t".repeat(50_000)).repeat(6);
    let shell = Shell::new().with("json", &json);
    shell
        .run(
            "encode -f fory --all --max-message-size 50K json -o bytes",
            "",
        )
        .bytes();
    let decoded = shell
        .run("decode -f fory --all --max-message-size 50K bytes", "")
        .bytes();
    assert!(decoded == json.as_bytes());
    (shell.run("decode -f fory --all --max-message-size 40K bytes", ""))
        .failing("--max-message-size");
}

#[test]
fn each_result_comes_out_before_the_input_ends() {
    for (command, message, result) in [
        ("decode -f fory --all", &[1, 0xff, 7, 84][..], "42\n"),
        ("decode -f fory --all --hex", b"01ff0754\n", "42\n"),
        ("encode -f fory --all --hex", b"42\r\n", "01ff0754\n"),
    ] {
        let shell = Shell::new();
        let mut child = shell.command(command).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        for _ in 0..2 {
            child.stdin.as_ref().unwrap().write_all(message).unwrap();
            let mut line = String::new();
            output.read_line(&mut line).unwrap();
            assert_eq!(line, result);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_note_is_given_once() {
    let record = run("encode -f orientdb", r#"{"a":{"$i8":1}}"#).bytes();
    let run = run("decode -f orientdb --all", record.repeat(3));
    assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    run.noting("--typed");
}

const UUID: &str = "11111111-1111-1111-1111-111111111111";

fn event(kind: u8, body: &[u8], has_checksum: bool) -> Vec<u8> {
    let mut event = [&[0x69; 19], body].concat();
    let len = event.len() as u32 + 4 * u32::from(has_checksum);
    event[4] = kind;
    event[9..13].copy_from_slice(&len.to_le_bytes());
    let checksum = crc32fast::hash(&event).to_le_bytes();
    event.extend(checksum.iter().filter(|_| has_checksum));
    event
}

/// A format description, the earlier GTIDs, and two tagged transactions.
fn events(has_checksums: bool) -> [Vec<u8>; 5] {
    let earlier: GtidSet = format!("{UUID}:1-13:t:1-2").parse().unwrap();
    let tagged = |gno| {
        let (uuid, tag) = ([0x11; 16], "t".into());
        let body = mysql::to_bytes(&TaggedGtidEvent {
            uuid,
            tag,
            gno,
            ..Default::default()
        });
        event(42, &body.unwrap(), has_checksums)
    };
    [
        event(15, &[4, 0, has_checksums.into()], true),
        event(35, &mysql::to_bytes(&earlier).unwrap(), has_checksums),
        tagged(3),
        event(2, b"BEGIN |", has_checksums),
        tagged(4),
    ]
}

fn binlog(events: &[Vec<u8>]) -> Vec<u8> {
    [b"\xfebin".into(), events.concat()].concat()
}

fn numbers(listing: &[u8]) -> Vec<i64> {
    let gno = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["gno"]
            .as_i64()
            .unwrap()
    };
    std::str::from_utf8(listing)
        .unwrap()
        .lines()
        .map(gno)
        .collect()
}

#[test]
fn a_binlog_gives_every_tagged_event() {
    for has_checksums in [true, false] {
        let file = binlog(&events(has_checksums));
        assert_eq!(numbers(&run("decode -f mysql", &file).bytes()), [3, 4]);
        assert_eq!(numbers(&run("decode", &file).noting("mysql")), [3, 4]);
        let listed = run("decode -f mysql", &file[..file.len() - 1]).failing("it is cut short");
        assert_eq!(numbers(listed.as_bytes()), [3]);
    }
    let mut file = binlog(&events(true));
    file[60] ^= 1;
    run("decode -f mysql", file).failing("the event at byte 30: its checksum is wrong");
    run("decode -f mysql", b"\xfdbin\x01").failing("encrypted");
}

#[test]
fn hints_count_offsets_from_the_start_of_the_file() {
    let events = events(true);
    let file = binlog(&events);
    let at = 4 + events[0].len() + events[1].len();
    let flags = format!("--offset {} --ignore-trailing", at + 19);
    run(
        &format!("decode -f mysql --offset {at} --ignore-trailing"),
        &file,
    )
    .failing(&flags);
    assert_eq!(
        numbers(&run(&format!("decode -c -f mysql {flags}"), &file).bytes()),
        [3]
    );

    let flags = "--offset 49 --ignore-trailing";
    run("decode -f mysql", binlog(&events[..2])).noting(flags);
    run("decode -f mysql --offset 30", &file).failing(flags);
    let set = run(&format!("decode -f mysql {flags}"), &file).text();
    assert_eq!(set, format!("\"{UUID}:1-13:t:1-2\""));
}

#[test]
fn the_hex_dump_of_mysqlbinlog_is_read_among_its_prose() {
    let dump = |events: &[Vec<u8>]| {
        let (mut text, mut at) = (
            String::from("/*!50530 SET @@SESSION.PSEUDO_SLAVE_MODE=1*/;\n"),
            4,
        );
        for event in events {
            text += &format!("# at {at}\n#260206 10:11:12 server id 1  end_log_pos 12\n");
            text +=
                "# Position  Timestamp   Type   Source ID        Size      Source Pos    Flags\n";
            for row in [&event[..19]].into_iter().chain(event[19..].chunks(16)) {
                let digits: Vec<_> = row.chunks(1).map(hex::encode).collect();
                let characters = format!(" |{}|", ".".repeat(row.len()));
                let characters = if row.len() == 19 { "" } else { &characters };
                text += &format!("# {at:08x} {}{characters}\n", digits.join(" "));
                at += row.len();
            }
            text += "# \tGTID\tlast_committed=0\nBEGIN\n/*!*/;\n";
        }
        text
    };
    let events = events(true);
    assert_eq!(
        numbers(&run("decode -f mysql --hex", dump(&events)).bytes()),
        [3, 4]
    );
    assert_eq!(
        numbers(&run("decode -f mysql --hex --all", dump(&events)).bytes()),
        [3, 4]
    );
    let one = dump(&events[4..]);
    assert_eq!(numbers(&run("decode -f mysql --hex", &one).bytes()), [4]);
    run("decode -f mysql --hex", one.replace("# 00000017", "")).failing("may be missing");
}

#[test]
fn gtids_are_written_from_their_text_if_it_is_valid() {
    let text = format!("\"{UUID}:1-13:t:1-2\"");
    let set = run("encode -f mysql", &text).bytes();
    assert_eq!(set, events(false)[1][19..]);
    assert_eq!(run("decode -f mysql", &set).text(), text);
    assert!(run("inspect -f mysql", &set).text().contains(UUID));
    run("encode -f mysql", format!("\"{UUID}:t:3\"")).noting(r#"{"gtid": "#);

    let event = run("encode -f mysql", format!(r#"{{"gtid":"{UUID}:T:3"}}"#)).bytes();
    assert_eq!(event, events(false)[2][19..]);
    run("encode -f mysql", r#"{"tag":"My Tag!","gno":0}"#).failing("`My Tag!` is not a tag");
    run("encode -f mysql", r#"{"gno":-1}"#).failing("-1 is not between");
    run(
        "encode -f mysql",
        format!(r#"{{"gtid":"{UUID}:1","gno":2}}"#),
    )
    .failing("both");
    run("encode -f mysql", format!("\"{UUID}:5-3\"")).failing("ends before it starts");
}
