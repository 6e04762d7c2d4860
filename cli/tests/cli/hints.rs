//! A failure names the flag that would help.

use polywire::{bincode, mysql};

use crate::sample::{self, in_format, line};
use crate::shell::{Shell, run};

#[test]
fn names_what_is_missing() {
    run("decode -f bincode", [0]).failing("--shape FILE");
    run("decode -f hazelcast", in_format("hazelcast")).failing("--schemas FILE");
    run("encode -f hazelcast", "{}").failing("--embed-schemas");
    run("decode -f fury", in_format("fury")).failing("--register");
    run("decode -f mysql", in_format("mysql")).failing("--shape FILE");
    run("decode -f fory", "01 ff 07 54\n").failing("add --hex");
    run("decode -f fory --hex 01ff0754", "").failing("echo '01ff0754' |");
    run("decode -f fory", "").failing("the input is empty");
    let partly = "encode -f fory -s order.json --register Order=1";
    sample::shell()
        .run(partly, sample::JSON)
        .failing("--register Line=ID");
}

#[test]
fn names_the_dialect_that_reads_the_input() {
    let bytes = bincode::Config::new()
        .varint()
        .serialize(&line("tea", 2))
        .unwrap();
    let shell = sample::shell();
    shell
        .run("decode -f bincode -s line.json", &bytes)
        .failing("read with --varint");
    (shell.run("convert --from bincode --to mysql -s line.json", &bytes))
        .failing("--from bincode:varint");

    let v1 = run("encode -f orientdb:v1", r#"{"a":1}"#).bytes();
    run("decode -f orientdb", v1).noting("encode with --dialect v1");
}

#[test]
fn finds_the_body_of_a_whole_binlog_event() {
    let body = mysql::to_bytes(&mysql::TaggedGtidEvent::default()).unwrap();
    let mut event = [&[0; 19], &body[..], b"crc!"].concat();
    (event[4], event[9]) = (mysql::TaggedGtidEvent::EVENT_TYPE, event.len() as u8);
    run("decode -f mysql", &event).failing("--offset 19 --ignore-trailing");
    run("decode -f mysql --offset 19", &event).failing("--ignore-trailing");
    let whole = run("decode -f mysql --offset 19 --ignore-trailing", &event).text();
    assert_eq!(whole, run("decode -f mysql", body).text());
}

#[test]
fn refuses_a_flag_of_another_format() {
    run("decode -f fory --varint", "").failing("--varint does not apply to fory");
    run("decode -f fory --class A", "").failing("--class does not apply to fory");
    let usage = run("decode -f orientdb:latest", "");
    assert!(
        usage.code == Some(2) && usage.stderr.contains("v0, v1, v37"),
        "{usage:?}"
    );
}

#[test]
fn each_limit_can_be_raised() {
    let nested = "[".repeat(3000) + &"]".repeat(3000);
    run("encode -f fory", &nested).failing("--max-depth");
    run("encode -f fory", "[".repeat(1 << 20)).failing("--max-depth");
    let bytes = run("encode -f fory --max-depth 3000", &nested).bytes();
    run("decode -f fory", &bytes).failing("--max-depth");
    assert_eq!(
        run("decode -c -f fory --max-depth 3000", &bytes).text(),
        nested
    );
    run("decode -f fory --max-message-size 1K", &bytes).failing("--max-message-size");

    let shell = Shell::new().with("units.json", r#"{"root":"Vec<()>"}"#);
    let decode = "decode -f bincode -s units.json";
    shell
        .run(decode, u64::MAX.to_le_bytes())
        .failing("--max-expansion");
    (shell.run(&format!("{decode} --max-expansion 1"), 9u64.to_le_bytes()))
        .failing("--max-expansion");
    run("decode -f fory --max-type-fields 1", in_format("fory")).failing("--max-type-fields");
}

#[test]
fn names_the_item_and_key_that_are_wrong_in_a_file_of_settings() {
    let properties = r#"[{"id":0,"name":"a","type":"LONG"},{"id":"1","name":"b","type":"LONG"}]"#;
    let schemas = r#"{"type_name":"P","fields":[{"name":null,"kind":"INT32"}]}"#;
    let shell = (Shell::new().with("p.json", properties)).with("s.json", schemas);
    (shell.run("encode -f orientdb --properties p.json", "{}"))
        .failing("p.json: item 2: id: invalid type");
    (shell.run("encode -f hazelcast --schemas s.json", "{}"))
        .failing("s.json: item 1: fields[0].name: invalid type");
}

#[test]
fn suggests_no_shape_when_schemas_give_the_types() {
    let schema = r#"{"type_name":"P","fields":[{"name":"due","kind":"DATE"}]}"#;
    let shell = Shell::new().with("s.json", schema);
    let json = r#"{"due":"29/02/2024"}"#;
    assert_eq!(
        (shell.run("encode -f hazelcast --schemas s.json", json)).stderr,
        "error: due: `29/02/2024` is not a date like 2024-02-29\n"
    );
}
