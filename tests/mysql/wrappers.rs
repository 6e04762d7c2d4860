//! The wrappers and their `with` forms, on derived types.

use polywire::ErrorKind;
use polywire::mysql::{self, Bounded, ByteString, Compound, Fixed, NonIgnorable, SignedEnum};
use serde::{Deserialize, Serialize};
use serde_test::Token;

use crate::{pinned, reads, round_trips, support};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Point {
    x: Option<i32>,
    y: Option<i32>,
}

const POINT: Point = Point {
    x: Some(2),
    y: Some(-3),
};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Between<T> {
    before: u8,
    middle: T,
    after: Option<u8>,
}

fn between<T>(middle: T) -> Between<T> {
    Between {
        before: 1,
        middle,
        after: Some(4),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Level {
    Low,
    High,
}

#[test]
fn they_nest_in_any_order() {
    let digits = "02 1c 04 0002 020e00 0008 020a 0408";
    pinned(between(NonIgnorable(Compound(POINT))), digits);
    pinned(between(Compound(NonIgnorable(POINT))), digits);
    pinned(between(Some(NonIgnorable(Compound(POINT)))), digits);
    pinned(between(NonIgnorable(Some(Compound(POINT)))), digits);
    pinned(
        between(Compound(NonIgnorable(Some(Box::new(POINT))))),
        digits,
    );

    let left_out = "02 0e 00 0002 0408";
    pinned(between(None::<NonIgnorable<Fixed<2>>>), left_out);
    pinned(between(NonIgnorable(None::<Fixed<2>>)), left_out);
    pinned(between(Compound(NonIgnorable(None::<Point>))), left_out);
}

#[test]
fn a_compound_may_be_missing_only_at_the_end() {
    let expected = Between {
        after: None,
        ..between(NonIgnorable(Compound(Point::default())))
    };
    reads(&support::hex("02 0a 00 0002"), &expected);
    let error = mysql::from_bytes::<Between<Compound<Point>>>(&support::hex("02 0e 00 0002 0408"));
    assert_eq!(
        error.unwrap_err().to_string(),
        "missing field `middle` at byte 0"
    );
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Wrapped {
    fixed: Fixed<3>,
    absent: Option<Fixed<2>>,
    bounded: Bounded<4>,
    bytes: ByteString,
    compound: Compound<Point>,
    needed: NonIgnorable<Option<u8>>,
    level: SignedEnum<Level>,
}

fn wrapped() -> Wrapped {
    Wrapped {
        fixed: Fixed(0x0102),
        absent: None,
        bounded: Bounded("four".into()),
        bytes: ByteString(vec![0xff]),
        compound: Compound(POINT),
        needed: NonIgnorable(Some(1)),
        level: SignedEnum(Level::High),
    }
}

#[test]
fn with_forms_have_the_bytes_of_the_wrappers() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Plain {
        #[serde(with = "mysql::FixedWidth::<3>")]
        fixed: u32,
        #[serde(with = "mysql::FixedWidth::<2>")]
        absent: Option<u16>,
        #[serde(with = "mysql::MaxLen::<4>")]
        bounded: Option<String>,
        #[serde(with = "mysql::byte_string")]
        bytes: Vec<u8>,
        #[serde(with = "mysql::compound")]
        compound: Point,
        #[serde(with = "mysql::non_ignorable")]
        needed: Option<u8>,
        #[serde(with = "mysql::signed_enum")]
        level: Level,
    }

    let plain = Plain {
        fixed: 0x0102,
        absent: None,
        bounded: Some("four".into()),
        bytes: vec![0xff],
        compound: POINT,
        needed: Some(1),
        level: Level::High,
    };
    let digits = "02 36 0c 00020100 0408666f7572 0602ff 080e000008020a 0a02 0c04";
    pinned(plain, digits);
    pinned(wrapped(), digits);
}

#[test]
fn a_fixed_width_suits_unsigned_integers_and_enums() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
    struct TwoBytes<T>(#[serde(with = "mysql::FixedWidth::<2>")] T);

    pinned(TwoBytes(Level::High), "0100");
    pinned(TwoBytes(200u8), "c800");
    let too_large = mysql::from_bytes::<TwoBytes<u8>>(&[0, 1]).unwrap_err();
    assert_eq!(too_large.to_string(), "256 does not fit in u8 at byte 0");
    assert_eq!(
        mysql::to_bytes(&TwoBytes(1i16)).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    round_trips(&vec![Fixed::<8>(u64::MAX)]);
}

#[test]
fn a_signed_enum_refuses_negative_values() {
    let error = mysql::from_bytes::<SignedEnum<Level>>(&[2]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfRange);
}

#[test]
fn other_formats_see_what_they_hold() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Buffered {
        Wrapped(Wrapped),
    }

    let value = Buffered::Wrapped(wrapped());
    let json = serde_json::to_string(&value).unwrap();
    let expected = r#"{"fixed":258,"absent":null,"bounded":"four","bytes":[255],"compound":{"x":2,"y":-3},"needed":1,"level":"High"}"#;
    assert_eq!(json, expected);
    assert_eq!(serde_json::from_str::<Buffered>(&json).unwrap(), value);
    let bytes = bincode1::serialize(&wrapped()).unwrap();
    assert_eq!(bincode1::deserialize::<Wrapped>(&bytes).unwrap(), wrapped());
}

#[cfg(feature = "shape")]
#[test]
fn a_shape_and_a_dynamic_value_give_the_same_bytes() {
    use polywire::shape::Shape;
    use polywire::value::{Seed, Shaped};
    use serde::de::{DeserializeOwned, DeserializeSeed};

    fn check<T: Serialize + DeserializeOwned>(value: T) {
        let (bytes, shape) = (mysql::to_bytes(&value).unwrap(), Shape::of::<T>().unwrap());
        let mut deserializer = mysql::Deserializer::from_slice(&bytes, &mysql::Config::new());
        let dynamic = Seed::new(&shape).deserialize(&mut deserializer).unwrap();
        let shaped = Shaped::new(dynamic, &shape).unwrap();
        assert_eq!(mysql::to_bytes(&shaped).unwrap(), bytes);
    }

    check(wrapped());
    check(between(NonIgnorable(None::<u8>)));
    check(mysql::TaggedGtidEvent {
        uuid: [200; 16],
        ..Default::default()
    });
}

#[test]
fn a_tool_can_ask_where_a_field_lies() {
    #[derive(Debug, PartialEq)]
    struct Spanned(usize, Option<u16>, usize);

    impl<'de> Deserialize<'de> for Spanned {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            struct Parts;
            impl<'de> serde::de::Visitor<'de> for Parts {
                type Value = Spanned;

                fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                    f.write_str("a span")
                }

                fn visit_seq<A: serde::de::SeqAccess<'de>>(
                    self,
                    seq: A,
                ) -> Result<Spanned, A::Error> {
                    let (start, value, end) = Deserialize::deserialize(
                        serde::de::value::SeqAccessDeserializer::new(seq),
                    )?;
                    Ok(Spanned(start, value, end))
                }
            }
            deserializer.deserialize_newtype_struct("$polywire::Span", Parts)
        }
    }

    let read = |middle: Option<u16>| {
        mysql::from_bytes::<Between<Spanned>>(&mysql::to_bytes(&between(middle)).unwrap())
            .unwrap()
            .middle
    };
    assert_eq!(read(Some(300)), Spanned(6, Some(300), 8));
    assert_eq!(read(None), Spanned(5, None, 5));
}

#[test]
fn their_numbers_are_in_their_serde_names() {
    let named = |name| Token::NewtypeStruct { name };
    serde_test::assert_tokens(
        &Fixed::<5>(1),
        &[named("$polywire::mysql::Fixed5"), Token::U64(1)],
    );
    let tokens = [named("$polywire::mysql::Bounded1024"), Token::Str("a")];
    serde_test::assert_tokens(&Bounded::<1024>("a".into()), &tokens);
}
