//! Seeded documents for Java to read.

use fastrand::Rng;
use polywire::orientdb::{Document, Link, Value};
use polywire::types::{BigInt, Date, Decimal, Timestamp};

/// The kinds below this one keep their type in a Java collection; the others only in a field.
const ITEM_KINDS: u8 = 15;
/// A bag is one more, and OrientDB allows it only in the record itself.
const FIELD_KINDS: u8 = 20;
pub const ROOT_DEPTH: u8 = 3;

pub fn document(rng: &mut Rng, class: &str, depth: u8) -> Document {
    let mut document = Document::with_class(class);
    for index in 0..rng.u8(..depth * 4 + 2) {
        let kind = rng.u8(..FIELD_KINDS + u8::from(depth == ROOT_DEPTH));
        let (declared, value) = value(rng, kind, depth);
        let name = match rng.u8(..8) {
            0 if kind < ITEM_KINDS => "p_ANY".to_owned(),
            0..4 => format!("p_{declared}"),
            _ => format!("f{index}{}", "é".repeat(rng.usize(..3) * 20)),
        };
        document.set(&name, (rng.u8(..8) != 0).then_some(value));
    }
    document
}

fn value(rng: &mut Rng, kind: u8, depth: u8) -> (&'static str, Value) {
    let item = |rng: &mut Rng| {
        let kind = rng.u8(..ITEM_KINDS);
        (depth > 0 && rng.u8(..8) != 0)
            .then(|| value(rng, kind, depth - 1).1)
            .into()
    };
    let link_or_null = |rng: &mut Rng| (rng.u8(..8) != 0).then(|| link(rng));
    match kind {
        0 => ("BOOLEAN", rng.bool().into()),
        1 => ("BYTE", rng.i8(..).into()),
        2 => ("SHORT", rng.i16(..).into()),
        3 => ("INTEGER", (number(rng) as i32).into()),
        4 => ("LONG", number(rng).into()),
        5 => ("FLOAT", (number(rng) as f32 / 7.0).into()),
        6 => ("DOUBLE", (number(rng) as f64 / 7.0).into()),
        7 => (
            "DECIMAL",
            Decimal::new(BigInt::from_signed_bytes_be(&bytes(rng)), rng.i32(-20..60)).into(),
        ),
        8 => ("STRING", text(rng).into()),
        9 => ("BINARY", Value::Binary(bytes(rng))),
        10 => ("DATETIME", Timestamp::from_millis(number(rng)).into()),
        11 if depth == 0 => ("EMBEDDED", Document::new().into()),
        11 => {
            let class = ["", "Typed"][rng.usize(..2)];
            ("EMBEDDED", document(rng, class, depth - 1).into())
        }
        12 => ("EMBEDDEDLIST", few(rng, |rng, _| item(rng)).into()),
        13 => (
            "EMBEDDEDSET",
            Value::EmbeddedSet(few(rng, |rng, index| key(rng, index).into())),
        ),
        14 => (
            "EMBEDDEDMAP",
            Value::EmbeddedMap(few(rng, |rng, index| (key(rng, index), item(rng)))),
        ),
        15 => (
            "DATE",
            Date::from_days(rng.i64(-100_000..100_000)).ok().into(),
        ),
        16 => ("LINK", link(rng).into()),
        17 => (
            "LINKLIST",
            Value::LinkList(few(rng, |rng, _| link_or_null(rng))),
        ),
        18 => (
            "LINKSET",
            Value::LinkSet(few(rng, |rng, _| Some(link(rng)))),
        ),
        19 => (
            "LINKMAP",
            Value::LinkMap(few(rng, |rng, index| (key(rng, index), link_or_null(rng)))),
        ),
        _ => (
            "LINKBAG",
            Value::LinkBag(few(rng, |rng, _| link(rng)).into()),
        ),
    }
}

fn few<T>(rng: &mut Rng, mut make: impl FnMut(&mut Rng, usize) -> T) -> Vec<T> {
    (0..rng.usize(..5)).map(|index| make(rng, index)).collect()
}

fn number(rng: &mut Rng) -> i64 {
    rng.i64(..) >> rng.u32(..64)
}

fn bytes(rng: &mut Rng) -> Vec<u8> {
    (0..rng.usize(..40)).map(|_| rng.u8(..)).collect()
}

fn text(rng: &mut Rng) -> String {
    let character = |rng: &mut Rng| {
        if rng.bool() {
            rng.char(..='~')
        } else {
            rng.char(..)
        }
    };
    (0..rng.usize(..30)).map(|_| character(rng)).collect()
}

/// Text that differs for each `index`.
fn key(rng: &mut Rng, index: usize) -> String {
    format!("{index}{}", text(rng))
}

fn link(rng: &mut Rng) -> Link {
    Link::new(rng.i16(1000..), number(rng) & i64::MAX)
}
