//! Hex and JSON as people paste and save them.

use crate::shell::{Shell, run};

const DECODE: &str = "decode -q -c --plain --format fory --hex";

#[test]
fn takes_hex_as_it_is_pasted() {
    for pasted in [
        "01ff29020aff",
        "0x01FF29020AFF\r\n",
        " 01 ff 29\n\t02\u{a0}0a ff ",
        "01ff2\n9020aff",
        "[0x1, 0xff, 0x29, 0x2, 0xA, 0XFF]",
        "0x010xff0x290x020x0a0xff",
        "01:FF:29-02-0A-FF",
        r"b'\x01\xff\x29\x02\x0a\xff'",
        "X'01FF29020AFF'",
        "\u{feff}\"01ff29020aff\"",
        "00000000: 01ff 2902 0aff                           ..)...\n",
        "00000000  01 ff 29 02 0a ff                                 |..)...|\n00000006\n",
    ] {
        assert_eq!(run(DECODE, pasted).text(), "[10,255]", "{pasted}");
    }
}

#[test]
fn refuses_hex_that_could_be_misread() {
    run(DECODE, "01ff0").failing("5 hexadecimal digits");
    run(DECODE, "01 ff 7 54 0").failing("`7` is no whole number of bytes");
    run(DECODE, "01\nfg").failing("line 2: 'g' is not");
    run(DECODE, "[10, 20]").failing("may be decimal");
    run(DECODE, "00000000  00 00  |..|\n*\n00000020  01  |.|").failing("line 2: '*'");
    run(DECODE, [1, 2]).failing("leave out --hex");
}

#[test]
fn loads_text_as_editors_save_it() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }
    let savers: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect()
        },
    ];
    for save in savers {
        let shell = Shell::new().with("s.json", save("{\n\"root\": \"String\"\n}\n"));
        let flags = "-f bincode:varint -s s.json --hex";
        assert_eq!(
            shell
                .run(&format!("encode {flags}"), save("\"é\"\n"))
                .text(),
            "02c3a9"
        );
        assert_eq!(
            shell
                .run(&format!("decode {flags}"), save("02\nc3a9\n"))
                .text(),
            "\"é\""
        );
    }
}

#[test]
fn names_the_file_and_line_of_bad_text() {
    run("encode -f fory", b"[\n\"caf\xe9\"]").failing("line 2 is not UTF-8");
    run("encode -f fory", "[1,\n NaN]").failing(r#"{"$f64": "NaN"}"#);
    run("encode -f fory", "// one\n1").failing("no comments");
    run("encode -f fory", "1 2").failing("one JSON value");
    run("encode -f fory", "\n").failing("no JSON");
    run("decode -f fory absent.bin", "").failing("absent.bin: ");
    let shell = Shell::new().with("s.json", "{\n\"root\": }");
    let failure = "--shape: s.json: expected value at line 2";
    shell
        .run("decode -f bincode -s s.json", "")
        .failing(failure);
}
