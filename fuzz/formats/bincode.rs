//! bincode, with its further entry points and its reading of old data.

use std::io::BufReader;

use arbitrary::Unstructured;
use polywire_fuzz::model::{Color, Event, Full, Leaf, Numbers, Point, Record};
use polywire_fuzz::{Check, Trace, fingerprint};
use serde::de::DeserializeSeed;
use serde::{Deserialize, Serialize};

use super::build::IS_FAST;
use super::build::checks::{Data, Model, both_ways, messages, note_value, samples};
use super::build::format::{Format, dialects, pick};
use super::build::library::bincode::{self, Config, Deserializer};
use super::build::library::shape::{Body, Definition, Field, Node, Shape};
use super::build::library::value::Seed;
use super::build::library::{ErrorKind, Limit, Result};
use super::build::shapes::by_shape;

pub fn checks() -> Vec<Check> {
    let base = Config::new;
    let all = dialects([
        base(),
        base().varint(),
        base().big_endian(),
        base().varint().big_endian(),
    ]);
    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, Full>(all, &[]));
    checks.extend([
        supplied_shapes(all),
        buffered_reader(all),
        free_functions(all),
        unchanged::<Numbers>(all),
        changed(all),
    ]);
    checks
}

fn supplied_shapes(all: &'static [Config]) -> Check {
    fn cases<T: Model>(
        all: &'static [Config],
    ) -> impl Iterator<Item = (&'static Config, Shape, Vec<u8>)> {
        let messages = messages::<_, T>(all).into_iter();
        messages.map(|(setting, message)| (&all[setting], Shape::of::<T>().unwrap(), message))
    }
    by_shape(
        cases::<Record>(all).chain(cases::<Full>(all)).collect(),
        |config, shape, bytes| {
            Seed::new(shape).deserialize(&mut Deserializer::from_slice(bytes, config))
        },
        |config, _, value| config.serialize(value),
    )
}

/// What was read, for comparing two ways to read.
fn outcome<T: Data>(
    read: Result<(T, usize)>,
) -> std::result::Result<(Option<Vec<u8>>, usize), ErrorKind> {
    read.map(|(value, used)| (fingerprint(&value), used))
        .map_err(|error| error.kind())
}

/// Gives what `read` takes from a buffer of this `capacity`, and the count of bytes that it consumed.
fn from_buffer<T>(
    bytes: &[u8],
    capacity: usize,
    read: impl Fn(&mut BufReader<&[u8]>) -> Result<T>,
) -> Result<(T, usize)> {
    let mut reader = BufReader::with_capacity(capacity, bytes);
    let value = read(&mut reader)?;
    Ok((
        value,
        bytes.len() - reader.buffer().len() - reader.get_ref().len(),
    ))
}

/// A reader's buffer of any size gives what a plain reader does.
fn buffered_reader(all: &'static [Config]) -> Check {
    let run = move |setting: usize, bytes: &[u8], _: &mut Trace| {
        IS_FAST && {
            let (config, mut reader) = (pick(all, setting), bytes);
            let plain = config.read_stream::<Record>(&mut reader);
            let plain = outcome(plain.map(|value| (value, bytes.len() - reader.len())));
            let buffered = from_buffer(bytes, setting / all.len() % 64, |reader| {
                config.deserialize_from_buf_read::<Record>(reader)
            });
            assert_eq!(outcome(buffered), plain);
            plain.is_ok()
        }
    };
    Check::new(run, move || {
        let seeds = messages::<_, Record>(all).into_iter().enumerate();
        seeds
            .map(|(size, (setting, message))| (setting + size * all.len(), message))
            .collect()
    })
}

/// The free functions are compiled apart from a `Config`, and must agree with it.
fn free_functions(all: &'static [Config]) -> Check {
    let run = move |room: usize, bytes: &[u8], _: &mut Trace| {
        IS_FAST && {
            let expected = outcome(Config::new().read::<Numbers>(bytes));
            let read = bincode::take_from_bytes::<Numbers>(bytes);
            assert_eq!(
                outcome(read.map(|(value, rest)| (value, bytes.len() - rest.len()))),
                expected
            );
            let buffered = from_buffer(bytes, room % 64, |reader| {
                bincode::from_buf_read::<Numbers>(reader)
            });
            let written = buffered
                .as_ref()
                .ok()
                .map(|(value, used)| check_outputs(value, &bytes[..*used], room));
            assert_eq!(outcome(buffered).ok(), expected.ok());
            written.is_some()
        }
    };
    Check::new(run, move || {
        let seeds = samples::<_, Numbers>(&all[..1]).into_iter();
        seeds
            .map(|(_, _, message)| (message.len() + 7, message))
            .collect()
    })
}

/// Every output gets `message` for `value`. The slice has `room` bytes.
fn check_outputs(value: &Numbers, message: &[u8], room: usize) {
    assert_eq!(bincode::to_bytes(value).unwrap(), message);
    assert_eq!(bincode::serialized_size(value).unwrap(), message.len());
    let mut out = Vec::new();
    bincode::stream_to(&mut out, value).unwrap();
    assert_eq!(out, message);
    let mut out = vec![0; room % 2048];
    match bincode::to_slice(&mut out, value) {
        Ok(len) => assert_eq!(&out[..len], message),
        Err(error) => {
            assert!(error.kind() == ErrorKind::SliceTooShort && out.len() < message.len())
        }
    }
}

/// Reading a type by its own shape gives what a plain read does.
fn unchanged<T: Model>(all: &'static [Config]) -> Check {
    let shape = Shape::of::<T>().unwrap();
    let run = move |setting, bytes: &[u8], trace: &mut Trace| {
        let config = pick(all, setting);
        let plain = config.read::<T>(bytes).ok();
        let message = &bytes[..plain.as_ref().map_or(bytes.len(), |(_, used)| *used)];
        let read = note_value(trace, config.deserialize_written_as::<T>(message, &shape));
        let print = read.map(|(_, print)| print);
        assert_eq!(print, plain.and_then(|(value, _)| fingerprint(&value)));
        print.is_some()
    };
    Check::new(run, move || messages::<_, T>(all))
}

/// Today's version of a type whose old fields the input chooses.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Today {
    count: u16,
    ratio: f32,
    name: Option<String>,
    longs: Vec<i64>,
    pair: [u8; 2],
    events: Vec<Event>,
    points: Vec<Point>,
    color: Option<Color>,
}

const OLD_NAMES: [&str; 9] = [
    "count", "ratio", "name", "longs", "pair", "events", "points", "color", "gone",
];

/// Any type, in which `Named` is one of `definitions` others.
fn old_type(u: &mut Unstructured<'_>, definitions: usize) -> arbitrary::Result<Node> {
    use Node::{Bool, Bytes, Char, F32, F64, I8, I16, I64, I128, String, U8, U16, U64, Unit};
    let scalars = [
        U8, U16, U64, I8, I16, I64, I128, F32, F64, Bool, Char, String, Bytes, Unit,
    ];
    let (kind, len) = (u.int_in_range(0..=24)?, u.int_in_range(0..=3)?);
    let mut inner = || old_type(u, definitions);
    Ok(match kind {
        0..14 => scalars[kind].clone(),
        14 | 15 => Node::option(inner()?),
        16..19 => Node::seq(inner()?),
        19 => Node::array(inner()?, len),
        20 => Node::Tuple(vec![inner()?, inner()?]),
        21 => Node::map(inner()?, inner()?),
        _ => Node::Named(u.choose_index(definitions)?),
    })
}

/// Any bytes, by an old shape that the first 16 of them choose.
fn changed(all: &'static [Config]) -> Check {
    let parts = Shape::of::<(Event, Point, Color, Leaf)>().unwrap();
    let old_shape = move |entropy: &[u8]| {
        let (mut u, mut definitions) = (Unstructured::new(entropy), parts.definitions().to_vec());
        let mut fields = Vec::new();
        for _ in 0..u.int_in_range(1..=3).ok()? {
            let name = u.choose(&OLD_NAMES).ok()?;
            fields.push(Field::new(
                name,
                old_type(&mut u, definitions.len() + 1).ok()?,
            ));
        }
        definitions.push(Definition::new("Old", Body::Struct(fields)));
        Shape::new(Node::Named(definitions.len() - 1), definitions).ok()
    };
    let run = move |setting, subject: &[u8], trace: &mut Trace| {
        let Some((shape, bytes)) = subject
            .split_at_checked(16)
            .and_then(|(entropy, bytes)| Some((old_shape(entropy)?, bytes)))
        else {
            return false;
        };
        let config = pick(all, setting);
        // The shape alone tells where the message ends, which spares the fuzzer from guessing it.
        let mut counted = bytes;
        let by_shape =
            Seed::new(&shape).deserialize(&mut Deserializer::from_reader(&mut counted, config));
        let message = if by_shape.is_ok() {
            &bytes[..bytes.len() - counted.len()]
        } else {
            bytes
        };
        let read = config.deserialize_written_as::<Today>(message, &shape);
        if let (Ok(_), Err(error)) = (&by_shape, &read) {
            let is_misread = matches!(
                error.kind(),
                ErrorKind::UnexpectedEnd
                    | ErrorKind::TrailingBytes
                    | ErrorKind::Limit(Limit::MessageSize)
            );
            assert!(!is_misread, "{error}\n{shape:?}");
        }
        note_value(trace, read).is_some()
    };
    Check::new(run, || {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut subject = || {
            [
                Vec::from_iter((0..16).map(|_| rng.u8(..))),
                vec![1, 0, 0, 0, 0, 0, 0, 0],
                vec![0; 40],
            ]
            .concat()
        };
        (0..200).map(|setting| (setting, subject())).collect()
    })
}
