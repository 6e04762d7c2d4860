//! The parsers of text, in the library.

#![cfg_attr(fuzzing, no_main)]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use polywire::mysql::{Gtid, GtidSet};
use polywire::orientdb::{Link, LinkBag};
use polywire::shape::Shape;
use polywire::types::{BigInt, Date, DateTime, Decimal, Duration, OffsetDateTime, Time, Timestamp};
use polywire_fuzz::Check;
use serde::Deserialize;
use serde_json::{Map, json};

fn text_check(run: fn(&str) -> bool, seeds: &'static [&str]) -> Check {
    Check::new(
        move |_, bytes, _| run(&String::from_utf8_lossy(bytes)),
        move || {
            seeds
                .iter()
                .map(|text| (0, text.as_bytes().to_vec()))
                .collect()
        },
    )
}

/// A value that is parsed prints as a text of the same value.
fn parse<T: FromStr<Err: Debug> + Display + Debug + PartialEq>(text: &str) -> Option<T> {
    let value = text.parse::<T>().ok()?;
    assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    Some(value)
}

/// Where chrono takes a text too, it finds the same day or instant.
fn moments(text: &str) -> bool {
    if let (Some(ours), Ok(theirs)) = (parse::<Date>(text), text.parse::<chrono::NaiveDate>()) {
        assert_eq!(
            ours.days(),
            (theirs - chrono::DateTime::UNIX_EPOCH.date_naive()).num_days()
        );
    }
    let (instant, with_offset) = (parse::<Timestamp>(text), parse::<OffsetDateTime>(text));
    assert!(with_offset.is_none() || with_offset.map(OffsetDateTime::timestamp) == instant);
    if let (Some(ours), Ok(theirs)) = (instant, chrono::DateTime::parse_from_rfc3339(text)) {
        assert_eq!(
            (ours.seconds(), ours.nanos()),
            (theirs.timestamp(), theirs.timestamp_subsec_nanos())
        );
    }
    parse::<Time>(text);
    parse::<DateTime>(text);
    parse::<Duration>(text);
    instant.is_some()
}

/// A decimal is the number that the standard library finds in its text.
fn numbers(text: &str) -> bool {
    let (integer, decimal) = (parse::<BigInt>(text), parse::<Decimal>(text));
    if let Ok(small) = text.parse::<i128>() {
        assert_eq!(integer, Some(small.into()));
    }
    if let (Some(decimal), Ok(float)) = (&decimal, text.parse::<f64>()) {
        assert_eq!(decimal.to_string().parse(), Ok(float));
    }
    decimal.is_some()
}

/// Two sets of GTIDs, with a semicolon between them, obey the laws of sets.
fn gtids(text: &str) -> bool {
    let (left, right) = text.split_once(';').unwrap_or((text, ""));
    let single = parse::<Gtid>(left);
    let (Some(left), Some(right)) = (parse::<GtidSet>(left), parse::<GtidSet>(right)) else {
        return false;
    };
    assert!(single.is_none_or(|gtid| left == GtidSet::from_iter([gtid])));
    let (union, only_left) = (left.union(&right), left.difference(&right));
    assert!(left.is_subset(&union) && right.is_subset(&union));
    assert_eq!(only_left.union(&right), union);
    assert_eq!(only_left.is_empty(), left.is_subset(&right));
    assert_eq!(right.difference(&only_left), right);
    true
}

fn links(text: &str) -> bool {
    parse::<Link>(text).is_some() | parse::<LinkBag>(text).is_some()
}

/// A shape that loads prints as itself, and formats can make their plans of it or refuse it.
///
/// The first line is the root. Each other has a name, a kind and the members, between tabs, since
/// most mutations of JSON would test only the JSON parser.
fn shapes(text: &str) -> bool {
    let mut lines = text.lines();
    let (root, mut types) = (lines.next(), Map::new());
    for line in lines {
        let definition = match line.split('\t').collect::<Vec<_>>()[..] {
            [name, "n", content] => (name, json!({"newtype": content})),
            [name, "t", ref members @ ..] => (name, json!({"tuple": members})),
            [name, "s", ref fields @ ..] => (name, json!({"struct": fields})),
            [name, "e", ref variants @ ..] => (name, json!({"enum": variants})),
            _ => (line, json!("unit")),
        };
        types.insert(definition.0.into(), definition.1);
    }
    let Ok(shape) = Shape::deserialize(json!({"root": root, "types": types})) else {
        return false;
    };
    let printed = serde_json::to_string(&shape).unwrap();
    assert_eq!(serde_json::from_str::<Shape>(&printed).unwrap(), shape);
    match text.len() % 4 {
        0 => drop(polywire::hazelcast::Config::new().schemas_of_shape(&shape)),
        1 => drop(polywire::serialisepp::Deserializer::with_shape(
            &[],
            &Default::default(),
            &shape,
        )),
        2 => drop(polywire::fory::Deserializer::with_shape(
            &[],
            &Default::default(),
            &shape,
        )),
        _ => drop(polywire::fury::Deserializer::with_shape(
            &[],
            &Default::default(),
            &shape,
        )),
    }
    true
}

const MOMENTS: &[&str] = &[
    "2024-02-29",
    "-999999999-01-01",
    "13:05:09.250",
    "2024-02-29T13:05:09",
    "2024-02-29T13:05:09.000000001+05:30",
    "+292277026596-12-04T15:30:07Z",
    "-P1DT2H-3M9223372036854775.5S",
];

const NUMBERS: &[&str] = &[
    "-129",
    "19.90",
    "1.2E+5",
    ".5e-2147483646",
    "0x1f*10^-2",
    "-340282366920938463463374607431768211456.0",
];

const GTIDS: &[&str] = &[
    "3E11FA47-71CA-11E1-9E33-C80AA9429562:admin:23",
    "3e11fa4771ca11e19e33c80aa9429562:1-13:20:a:1-2;3e11fa4771ca11e19e33c80aa9429562:5-30:a:2",
    "00000000000000000000000000000001:9223372036854775806,\\n00000000000000000000000000000002 : 1",
];

const LINKS: &[&str] = &[
    "#12:34",
    "[#1:2 #-1:-1] uuid=3e11fa4771ca11e19e33c80aa9429562",
    "tree:1:2:3 size=4 #1:2+1 #3:4=5",
];

const SHAPES: &[&str] = &[
    "Map<String, [Option<(u8, f32)>; 3]>",
    "$polywire::Date((i32, u8, u8))",
    "A\nA\ts\tid: u64\tlines | items: Vec<B>\t`a b`: $polywire::Set(Vec<i8>)\nB\tn\tOption<A>",
    "Vec<E#2>\nE#2\te\tOpen\tSplit(Vec<E#2>)\tPair(U, T)\tClosed { paid: bool }\nT\tt\tAny\t(,)\nU",
];

polywire_fuzz::target!(vec![
    text_check(moments, MOMENTS),
    text_check(numbers, NUMBERS),
    text_check(gtids, GTIDS),
    text_check(links, LINKS),
    text_check(shapes, SHAPES),
]);
