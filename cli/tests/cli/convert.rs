//! `convert` and `shape`.

use crate::sample::{self, in_each_format};
use crate::shell::{Shell, run};

#[test]
fn a_shape_converts_between_any_two_formats() {
    let (shell, messages) = (sample::shell(), in_each_format());
    for (from, input) in &messages {
        for (to, expected) in &messages {
            let formats = format!("--from {from} --to {to}");
            let command = format!("convert {formats} {}", sample::flags(&formats));
            assert_eq!(shell.run(&command, input).bytes(), *expected, "{formats}");
        }
    }
}

#[test]
fn each_side_can_have_its_own_dialect() {
    let shell = Shell::new().with("u32.json", r#"{"root":"u32"}"#);
    let convert = "convert -s u32.json --hex --hex-output --from bincode:big-endian --to";
    assert_eq!(
        shell.run(&format!("{convert} bincode"), "00000102").text(),
        "02010000"
    );
    assert_eq!(
        shell
            .run(&format!("{convert} bincode:varint"), "00000102")
            .text(),
        "fb0201"
    );
}

const TYPED: &str = r#"{"day":{"$date":"2024-02-29"},"price":{"$decimal":"1.50"},"tags":["a"]}"#;

#[test]
fn dates_and_decimals_keep_their_types_with_no_shape() {
    let mut bytes = run("encode -f fory", TYPED).bytes();
    let route = [
        "fory",
        "orientdb:v37",
        "orientdb:v1",
        "hazelcast:embed-schemas",
        "fory",
    ];
    for step in route.windows(2) {
        bytes = run(
            &format!("convert --from {} --to {}", step[0], step[1]),
            bytes,
        )
        .bytes();
    }
    assert_eq!(run("decode -c -f fory", bytes).text(), TYPED);
}

#[test]
fn a_type_that_the_target_lacks_is_reported() {
    let bytes = run("encode -f orientdb", r##"{"boss":{"$link":"#1:2"}}"##).bytes();
    run("convert --from orientdb --to fory", bytes).noting("`boss` changes from link to string");
}

#[test]
fn an_inferred_shape_leads_to_a_positional_format() {
    let json = r#"{"rows":[{"a":null,"b":"x"}],"who":{"@class":"A","n":{"$i16":1}}}"#;
    let bytes = run("encode -f orientdb", json).bytes();
    run("convert --from orientdb --to bincode", &bytes).failing("polywire shape");

    let shape = run("shape -f orientdb --type-name Table", &bytes).text();
    let expected = serde_json::json!({"root": "Table", "types": {
        "Who": {"struct": ["@class: String", "n: i16"]},
        "Table": {"struct": ["rows: Vec<Map<String, Option<String>>>", "who: Who"]},
    }});
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&shape).unwrap(),
        expected
    );

    let shell = Shell::new().with("s.json", shape);
    let packed = shell
        .run("convert --from orientdb --to bincode -s s.json", &bytes)
        .bytes();
    assert_eq!(
        shell
            .run("convert --from bincode --to orientdb -s s.json", packed)
            .bytes(),
        bytes
    );
}
