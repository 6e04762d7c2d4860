//! The format is found, or a better one is named.

use crate::sample::{self, in_format};
use crate::shell::{Shell, run};

#[test]
fn a_message_that_one_format_reads_needs_no_format() {
    for format in ["fory", "orientdb"] {
        let bytes = in_format(format);
        let named = run(&format!("decode --plain -f {format}"), &bytes).bytes();
        assert_eq!(
            run("decode --plain", &bytes).noting(&format!("read as {format}")),
            named
        );
        let twice = run("decode --plain --all", bytes.repeat(2)).noting(format);
        assert_eq!(twice.iter().filter(|byte| **byte == b'\n').count(), 2);
    }
    let v37 = run("encode -f orientdb:v37", r#"{"a":"b"}"#).bytes();
    run("inspect", &v37).noting("read as orientdb:v37");
    run("convert --to fory", &v37).noting("read as orientdb:v37");
    run("shape", &v37).noting("read as orientdb:v37");
    let json = sample::shell().run("decode -c -s order.json", in_format("hazelcast"));
    assert_eq!(
        json.noting("read as hazelcast"),
        format!("{}\n", sample::JSON).as_bytes()
    );
}

#[test]
fn otherwise_the_candidates_are_listed() {
    let shell = Shell::new().with("byte.json", r#"{"root":"u8"}"#);
    shell
        .run("decode -s byte.json", [2])
        .failing("it reads as each of bincode, mysql");
    assert_eq!(
        shell
            .run("decode -s byte.json --varint", [2])
            .noting("bincode:varint"),
        b"2\n"
    );
    run("decode", in_format("hazelcast")).failing("it may be hazelcast: give --schemas");
    run("decode", in_format("bincode")).failing("need --shape");
    run("decode", "Af8HVA==\n").failing("add --base64");
    run("decode", "").failing("the input is empty");
}

#[test]
fn a_failure_names_what_would_read_the_input() {
    let record = in_format("hazelcast");
    let misread = run("decode -f orientdb", &record);
    assert!(!misread.stderr.contains("--ignore-trailing"), "{misread:?}");
    misread.failing("--format hazelcast");
    run("decode -f orientdb --ignore-trailing", &record).noting("--format hazelcast");
    run("decode -f mysql", in_format("fory")).failing("it can be read with --format fory");
    run("convert --from fory --to fury", in_format("orientdb")).failing("--from orientdb");

    run("decode -f fory", "Af8HVA==\n").failing("add --base64");
    run("decode -f fory --hex", "Af8HVA==\n").failing("give --base64 in place of --hex");
    run("decode -f fory --base64", "01ff0754\n").failing("give --hex in place of --base64");
    run("decode -f fory", r"b'\x01\xff\x07T'").failing("add --hex");
    run("decode -f fory --hex", "01ff0754\n01ff0754\n").failing("add --all");
}
