//! The annotated hex dump.

use polywire::{bincode, hazelcast};

use crate::sample::{self, in_each_format, line};

/// The offset and bytes of the row whose path and value are these.
#[track_caller]
fn row<'a>(dump: &'a str, path: &str, value: &str) -> (usize, Vec<u8>) {
    let has_both =
        |line: &&'a str| line.split_whitespace().any(|w| w == path) && line.ends_with(value);
    let found = dump.lines().find(has_both);
    bytes_of(found.unwrap_or_else(|| panic!("no {path} {value} in\n{dump}")))
}

fn bytes_of(line: &str) -> (usize, Vec<u8>) {
    let (offset, rest) = line.split_at(8);
    let digits = rest[..rest.len().min(24)].replace(' ', "");
    (offset.trim().parse().unwrap(), hex::decode(digits).unwrap())
}

#[test]
fn shows_offset_bytes_path_and_value() {
    let bytes = bincode::to_bytes(&line("tea", 2)).unwrap();
    let expected = "\
offset  bytes                    path   value
     0  03 00 00 00 00 00 00 00  sku    \"tea\"
     8  74 65 61
    11  02 00 00 00              count  2";
    let shell = sample::shell();
    assert_eq!(
        shell.run("inspect -f bincode -s line.json", &bytes).text(),
        expected
    );
    let colored = shell
        .run("inspect -f bincode -s line.json --color always", &bytes)
        .text();
    assert!(colored.contains("\x1b[32m\"tea\"\x1b[0m"), "{colored:?}");
}

#[test]
fn shows_each_byte_once_and_each_value_at_its_own_bytes() {
    let shell = sample::shell();
    for (format, bytes) in in_each_format() {
        let dump = shell
            .run(
                &format!("inspect -f {format} {}", sample::flags(format)),
                &bytes,
            )
            .text();
        let shown: Vec<_> = dump
            .lines()
            .skip(1)
            .flat_map(|line| bytes_of(line).1)
            .collect();
        assert_eq!(shown, bytes, "{format}\n{dump}");

        let (at, ratio) = row(&dump, "ratio", "NaN");
        assert_eq!(
            (ratio.len(), &ratio[..]),
            (8, &bytes[at..at + 8]),
            "{format}"
        );
        assert!(
            ratio.starts_with(&[0x7f, 0xf8]) || ratio.ends_with(&[0xf8, 0x7f]),
            "{dump}"
        );
        let (at, _) = row(&dump, "lines[1].sku", "\"jam\"");
        assert!(
            bytes[at..].windows(3).take(9).any(|text| text == b"jam"),
            "{dump}"
        );
        row(&dump, "placed", "2024-02-29T12:00:00Z");
        row(
            &dump,
            "state",
            if dump.contains("\"Closed\"") {
                "\"Closed\""
            } else {
                "Closed"
            },
        );
    }
}

#[test]
fn points_at_the_failing_byte_after_what_it_understood() {
    let shell = sample::shell();
    for (format, mut bytes) in in_each_format() {
        let at = bytes.windows(3).position(|text| text == b"jam").unwrap();
        bytes[at] = 0xff;
        let inspect = format!("inspect -f {format} {}", sample::flags(format));
        let dump = shell
            .run(&inspect, &bytes)
            .failing("lines[1].sku: invalid UTF-8");
        row(&dump, "lines[0].sku", "\"tea\"");
        let lines: Vec<_> = dump.lines().collect();
        let pointer = lines.iter().position(|line| line.contains("^^")).unwrap();
        let column = lines[pointer].find("^^").unwrap();
        assert_eq!(
            &lines[pointer - 1][column..column + 2],
            "ff",
            "{format}\n{dump}"
        );
    }
}

#[test]
fn shows_what_is_left_of_a_hazelcast_record() {
    let bytes = hazelcast::to_bytes(&line("tea", 2)).unwrap();
    let inspect = sample::shell().run(
        "inspect -f hazelcast -s line.json",
        &bytes[..bytes.len() - 2],
    );
    let dump = inspect.failing("unexpected end");
    assert_eq!(row(&dump, "count", "2"), (20, vec![0, 0, 0, 2]));
    assert!(dump.contains("^^") && !dump.contains("null"), "{dump}");
}

#[test]
fn survives_damage_anywhere() {
    let (shell, mut random) = (sample::shell(), fastrand::Rng::with_seed(9));
    for (format, bytes) in in_each_format() {
        for round in 0..16 {
            let (mut damaged, at) = (bytes.clone(), random.usize(..bytes.len()));
            match round % 2 {
                0 => damaged.truncate(at),
                _ => damaged[at] = random.u8(..),
            }
            let run = shell.run(
                &format!("inspect -f {format} {}", sample::flags(format)),
                &damaged,
            );
            let is_pointed_at = String::from_utf8_lossy(&run.stdout).contains("^^");
            assert_eq!(
                run.code,
                Some(is_pointed_at.into()),
                "{format} {damaged:02x?} {run:?}"
            );
        }
    }
}
