//! Bytes as languages, tools and logs print them.

use crate::shell::{Run, Shell, run};

/// Reads `text` as exactly `len` bytes, and writes them as they are.
fn read(flag: &str, text: &str, len: usize) -> Run {
    let shape = format!(r#"{{"root":"[u8; {len}]"}}"#);
    let command = format!("convert --from bincode --to bincode -s s.json {flag}");
    Shell::new().with("s.json", shape).run(&command, text)
}

#[track_caller]
fn stands_for(flag: &str, text: &str, digits: &str) {
    let run = read(flag, text, digits.len() / 2);
    assert_eq!(
        (hex::encode(run.stdout), &*run.stderr),
        (digits.into(), ""),
        "{text}"
    );
}

#[track_caller]
fn refused(text: &str, words: &str) {
    read("--hex", text, 3).failing(words);
}

#[test]
fn a_bytes_literal_keeps_its_letters_and_spaces() {
    for (text, digits) in [
        (r"b'\x07ab\x01'", "07616201"),
        (r#"b"\xc1rI' -,|\\\t\n\r""#, "c1724927202d2c7c5c090a0d"),
        ("b'id: 7'", "69643a2037"),
        (r"bytearray(b'\0\101\'')", "004127"),
        ("(b'\\x01a '\n b'b\\x02')", "0161206202"),
        ("b'\\x01\\x\n02'", "0102"),
        (r#""\x03tea\x04""#, "0374656104"),
        (r"\x01\xff", "01ff"),
        (r"\x01, \xff, \x02", "01ff02"),
        (r"\x01ff0754", "01ff0754"),
    ] {
        stands_for("--hex", text, digits);
    }
    refused(r"b'\x01\xf", "no closing quote");
    refused(r"b'\x01\q'", r"`\q` is not the escape");
    refused(r"b'\x01é'", "'é' cannot stand");
    refused(r"b'\x01'...", "follows the closing quote");
    refused("b'\\x01a\n b'", "wrapped");
}

#[test]
fn a_list_keeps_its_signs_and_its_base() {
    for (text, digits) in [
        ("[0, -1, -55, 114, -128]", "00ffc97280"),
        ("10, -55, 12", "0ac90c"),
        ("[10 201 12]", "0ac90c"),
        ("{1,\n 2,\n 7}", "010207"),
        ("[0x0a, -0x37, 0x0c]", "0ac90c"),
        ("0xa 0x-37 0xc", "0ac90c"),
        ("[a, -37, c]", "0ac90c"),
        ("[1,\n ff,\n 7]", "01ff07"),
        ("10 20 30", "102030"),
        ("01, 20, 30", "012030"),
        ("10-20-30", "102030"),
    ] {
        stands_for("--hex", text, digits);
    }
    stands_for("--decimal", "[10, 20, 30]", "0a141e");
    refused("[1, -129, 3]", "`-129` is not a byte");
    refused("[1, 256, 3]", "`256` is not a byte");
    refused("0a--37-0c", "sign or a separator");
    refused("10, -\n55, 12", "sign or a separator");
    refused("[-1, 1\n14, 7]", "`1` and `14` may be one number or two");
    refused("100\n200", "`100` is no whole number");
    refused("1\nff\n7", "`1` is no whole number");
    read("--decimal", "1, 2, a", 3).failing("`a` is not a byte");
}

#[test]
fn what_has_two_readings_is_refused_with_both() {
    for (text, readings) in [
        ("10, 20, 30", "decimal (0a 14 1e) or hexadecimal (10 20 30)"),
        (
            "[0x0a, 20, 0x01]",
            "decimal (0a 14 01) or hexadecimal (0a 20 01)",
        ),
        (
            r"\x07ab\x01",
            "a string with escapes (07 61 62 01) or hexadecimal digits (07 ab 01)",
        ),
        (
            r"'\x01 \x02'",
            "a string with escapes (01 20 02) or hexadecimal digits (01 02)",
        ),
        (
            "b'07ab'",
            "a bytes literal (30 37 61 62) or hexadecimal digits (07 ab)",
        ),
        (
            r"b'\\x07'",
            "a bytes literal (5c 78 30 37) or escaped twice (07)",
        ),
        (
            "0a ffffffc9 0c",
            "sign-extended bytes (0a c9 0c) or groups of bytes (0a ff ff ff c9 0c)",
        ),
        (
            "0000  01 02 03",
            "a dump with offsets (01 02 03) or digits alone (00 00 01 02 03)",
        ),
    ] {
        refused(text, readings);
    }
}

#[test]
fn a_dump_loses_its_offsets_and_characters_and_nothing_else() {
    for (text, digits) in [
        ("00000000: 6162  ab\n00000002: 7c20  | ", "61627c20"),
        ("0000: 01 02  03 04\n0004: 61 62  ab", "010203046162"),
        ("000000 61 3e 01  >a>.<\n000003", "613e01"),
        ("0x0010:  0102 6162  ..ab", "01026162"),
        (
            "0000000 01 02 03 04 05 06 07 08\n0000010 09\n0000011\n",
            "010203040506070809",
        ),
        ("0000   01 61 20 62   .a b", "01612062"),
        ("00000000  7c 01  ||.|\n00000002", "7c01"),
    ] {
        stands_for("--hex", text, digits);
    }
    refused(
        "00000000: 0102  ..\n00000004: 03  .",
        "line 2: the offset 00000004 does not follow",
    );
    refused("01ff: 0754", "a dump with offsets (07 54) or digits alone");
    refused("00000000: 64636261  abcd", "not the characters");
}

#[test]
fn base64_goes_in_and_out() {
    for text in ["+/8HVA==\n", "\"-_8HVA\"", "+/8H\r\nVA==", "b'+/8HVA=='"] {
        stands_for("--base64", text, "fbff0754");
    }
    read("--base64", "Af8H!A==", 4).failing("'!' is not a base64 character");
    read("--base64", "Af8HV", 4).failing("cut short");
    read("--base64", "Af8HVA==\nAf8HVA==", 4).failing("add --all");
    assert_eq!(run("encode -f fory --base64", "42").text(), "Af8HVA==");
    let convert = "convert --from fory --to fory --base64 --base64-output";
    assert_eq!(run(convert, "Af8HVA==").text(), "Af8HVA==");
}
