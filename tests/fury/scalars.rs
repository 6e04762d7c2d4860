//! The header, and values with no parts.

use std::time::{Duration, UNIX_EPOCH};

use polywire::ErrorKind;
use polywire::fury::{self, Config, Fixed, LongEncoding, StringEncoding, Tagged};
use polywire::types::{self, Bf16, BigInt, Bytes, Date, Decimal, F16, Timestamp};

use crate::support::hex;
use crate::{Color, assert_error, consistent, evolving, pin, reads, unreadable};

#[test]
fn a_null_root_is_the_header_alone() {
    for config in [consistent(), evolving()] {
        pin(&config, None::<i32>, "01");
        pin(&config, (), "01");
    }
    pin(&Config::new(), Some(true), "06 ff 01 01");
    reads(&Config::new(), "06 fd", None::<i32>);
    assert_error(
        unreadable::<i32>(&Config::new(), "01"),
        ErrorKind::TypeMismatch,
        "null",
    );
}

#[test]
fn numbers() {
    let config = &Config::new();
    pin(config, false, "06 ff 01 00");
    pin(config, -2i8, "06 ff 02 fe");
    pin(config, 0x1234i16, "06 ff 03 3412");
    pin(config, Fixed(-2i32), "06 ff 04 feffffff");
    pin(config, -65i32, "06 ff 05 8101");
    pin(config, Fixed(1i64), "06 ff 06 0100000000000000");
    pin(config, F16::from_f32(1.5), "06 ff 09 003e");
    pin(config, 1.5f32, "06 ff 0a 0000c03f");
    pin(config, -2.0f64, "06 ff 0b 00000000000000c0");
}

#[test]
fn a_nan_keeps_its_bits() {
    let bytes = fury::to_bytes(&f32::from_bits(0x7fc0_1234)).unwrap();
    assert_eq!(bytes, hex("06 ff 0a 3412c07f"));
    assert_eq!(
        fury::from_bytes::<f32>(&bytes).unwrap().to_bits(),
        0x7fc0_1234
    );
}

#[test]
fn longs_follow_the_setting_and_are_read_in_any_encoding() {
    let (sli, pvl) = (
        &Config::new(),
        &Config::new().long_encoding(LongEncoding::Pvl),
    );
    pin(sli, -1i64, "06 ff 08 feffffff");
    pin(sli, 1i64 << 30, "06 ff 08 01 0000004000000000");
    pin(pvl, -1i64, "06 ff 07 01");
    pin(pvl, i64::MIN, "06 ff 07 ffffffffffffffffff");
    pin(pvl, Tagged(1i64), "06 ff 08 02000000");
    for body in [
        "04 05000000",
        "05 0a",
        "06 0500000000000000",
        "07 0a",
        "08 0a000000",
    ] {
        reads(sli, &format!("06 ff {body}"), 5i64);
        reads(pvl, &format!("06 ff {body}"), 5i32);
    }
}

#[test]
fn types_that_fury_lacks_are_widened() {
    let config = &Config::new();
    pin(config, u8::MAX, "06 ff 03 ff00");
    pin(config, u16::MAX, "06 ff 05 feff07");
    pin(config, u32::MAX, "06 ff 08 01 ffffffff00000000");
    pin(config, i64::MAX as u64, "06 ff 08 01 ffffffffffffff7f");
    pin(config, Bf16::from_f32(1.5), "06 ff 0a 0000c03f");
    assert_eq!(
        config.serialize(&u64::MAX).unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(
        unreadable::<u8>(config, "06 ff 03 0001").kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(
        unreadable::<u32>(config, "06 ff 07 01").kind(),
        ErrorKind::OutOfRange
    );
}

#[test]
fn strings_in_each_encoding() {
    let with = |encoding| Config::new().string_encoding(encoding);
    let (utf8, latin1, utf16) = (
        &Config::new(),
        &with(StringEncoding::Latin1),
        &with(StringEncoding::Utf16),
    );
    for (config, text, body) in [
        (utf8, "", "02"),
        (utf8, "hé", "0e 68c3a9"),
        (latin1, "", "00"),
        (latin1, "hé", "08 68e9"),
        (latin1, "h€", "11 6800 ac20"),
        (utf16, "h😀", "19 6800 3dd8 00de"),
    ] {
        pin(config, text.to_owned(), &format!("06 ff 0c {body}"));
        reads(utf8, &format!("06 ff 0c {body}"), text.to_owned());
    }
    pin(utf8, 'é', "06 ff 0c 0a c3a9");
    assert_eq!(
        fury::from_bytes::<&str>(&hex("06 ff 0c 08 6869")).unwrap(),
        "hi"
    );
}

#[test]
fn binary_data() {
    pin(&Config::new(), Bytes(vec![1u8, 255]), "06 ff 14 02 01ff");
    pin(&Config::new(), [1u8, 255], "06 ff 14 02 01ff");
    reads(&Config::new(), "06 ff 14 02 01ff", vec![1u8, 255]);
}

#[test]
fn durations_and_timestamps() {
    let config = &Config::new();
    pin(
        config,
        Duration::new(2, 5),
        "06 ff 11 0200000000000000 05000000",
    );
    pin(
        config,
        UNIX_EPOCH + Duration::new(2, 5),
        "06 ff 12 0200000000000000 05000000",
    );
    let just_before = "ffffffffffffffff ffc99a3b";
    pin(
        config,
        types::Duration::from_nanos(-1).unwrap(),
        &format!("06 ff 11 {just_before}"),
    );
    pin(
        config,
        Timestamp::from_nanos(-1).unwrap(),
        &format!("06 ff 12 {just_before}"),
    );
}

#[test]
fn dates_are_text_and_decimals_may_be() {
    let string = |header, text| format!("06 ff 0c {header} {}", ::hex::encode(text));
    pin(
        &Config::new(),
        Date::new(2024, 2, 29).unwrap(),
        &string("2a", "2024-02-29"),
    );
    let config = &Config::new().decimals_as_text(true);
    pin(config, Decimal::new(-150, 2), &string("16", "-1.50"));
    pin(config, BigInt::from(12), &string("0a", "12"));
}

#[test]
fn an_enum_is_its_ordinal() {
    pin(&consistent(), Color::Blue, "06 ff 42 02");
    reads(&consistent(), "06 ff 0d 01", Color::Green);
    assert!(
        unreadable::<Color>(&consistent(), "06 ff 42 03")
            .to_string()
            .contains('3')
    );
}
