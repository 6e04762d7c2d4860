//! Seeded random records beside Java's serializer, byte for byte.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use polywire::hazelcast::{Boxed, Config, partition_hash};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::types::{Date, DateTime, Decimal, OffsetDateTime, Time};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::peer::Peer;
use crate::random::{Random, random, random_struct};

const ROUNDS: usize = 400;

/// A value as type -55 and as type -56, in hex, and the first one's partition hash.
type Forms = (String, String, i32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Color {
    Red,
    Green,
}

impl Random for Color {
    fn random(rng: &mut Rng) -> Self {
        if rng.bool() { Self::Red } else { Self::Green }
    }
}

random_struct! {
    #[serde(rename = "com.acme.Sample$Part")]
    struct Part {
        name: Option<String>,
        count: i32,
    }
}

random_struct! {
    #[serde(rename = "com.acme.Sample", rename_all = "camelCase")]
    struct Sample {
        flag: bool,
        int8: i8,
        int16: i16,
        int32: i32,
        int64: i64,
        float32: f32,
        float64: f64,
        letter: char,
        boxed_flag: Option<bool>,
        boxed_int8: Option<i8>,
        boxed_int16: Option<i16>,
        boxed_int32: Boxed<i32>,
        boxed_int64: Option<i64>,
        boxed_float32: Option<f32>,
        boxed_float64: Option<f64>,
        text: String,
        decimal: Option<Decimal>,
        time: Time,
        date: Option<Date>,
        timestamp: DateTime,
        zoned: Option<OffsetDateTime>,
        color: Option<Color>,
        next: Option<Box<Sample>>,
        flags: Vec<bool>,
        int8s: Vec<i8>,
        int16s: Option<Vec<i16>>,
        int32s: Vec<i32>,
        int64s: Vec<i64>,
        float32s: Vec<f32>,
        float64s: Vec<f64>,
        boxed_flags: Vec<Option<bool>>,
        boxed_int8s: Vec<Option<i8>>,
        boxed_int16s: Vec<Option<i16>>,
        boxed_int32s: Boxed<Vec<i32>>,
        boxed_int64s: BTreeSet<i64>,
        boxed_float32s: Option<Vec<Option<f32>>>,
        boxed_float64s: Vec<Option<f64>>,
        texts: Vec<Option<String>>,
        decimals: Vec<Decimal>,
        times: Vec<Option<Time>>,
        dates: Vec<Date>,
        timestamps: Vec<Option<DateTime>>,
        zoneds: Vec<OffsetDateTime>,
        colors: Vec<Color>,
        parts: Vec<Option<Part>>,
        scores: Option<BTreeMap<String, i64>>,
        parts_by_id: BTreeMap<i32, Part>,
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Event {
    Idle,
    Counted(u32),
    Moved(i8, bool),
    Renamed { to: String },
}

impl Random for Event {
    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..4) {
            0 => Self::Idle,
            1 => Self::Counted(random(rng)),
            2 => Self::Moved(random(rng), random(rng)),
            _ => Self::Renamed { to: random(rng) },
        }
    }
}

random_struct! {
    struct Conventions {
        unsigned: (u8, u32),
        wide: i128,
        twice: Option<Option<i8>>,
        rows: Vec<Option<Vec<u8>>>,
        tables: BTreeMap<u8, BTreeMap<i16, bool>>,
        events: Vec<Event>,
    }
}

pub fn check(java: &mut Peer, order: &str, config: &Config) {
    let rng = &mut Rng::with_seed(0x687a);
    let embedding = config.clone().embed_schemas(true);

    for _ in 0..ROUNDS {
        let sample: Sample = random(rng);
        let theirs: Forms = java.ask(("sample", order, &sample));
        let ours = [config, &embedding].map(|config| config.serialize(&sample).unwrap());
        compare(&ours, &theirs, &sample);
        for bytes in ours {
            assert_eq!(config.deserialize::<Sample>(&bytes).unwrap(), sample);
        }
    }
    println!("  {ROUNDS} objects of a zero-config class have the same bytes, as -55 and as -56");

    for _ in 0..ROUNDS {
        let (type_name, fields) = (name(rng), random_fields(rng));
        let described: Vec<_> = (fields.iter().map(|f| (f.name, &f.kind, &f.value))).collect();
        let theirs: Forms = java.ask(("generic", order, type_name, &described));

        let body = fields
            .iter()
            .map(|field| Field::new(field.name, field.node.clone()));
        let definition = Definition::new(type_name, Body::Struct(body.collect()));
        let shape = Shape::new(Node::Named(0), vec![definition]).unwrap();
        let record = InOrder(&fields);
        let ours = [config, &embedding].map(|c| c.serialize_with_shape(&record, &shape).unwrap());
        compare(&ours, &theirs, &described);
    }
    println!("  {ROUNDS} generic records of random schemas have the same bytes");

    for _ in 0..ROUNDS {
        let value: Conventions = random(rng);
        let ours = hex::encode(embedding.serialize(&value).unwrap());
        let (plain, embedded, _): Forms = java.ask(("rewrite", order, ours));
        for theirs in [plain, embedded].map(|digits| hex::decode(digits).unwrap()) {
            assert_eq!(config.deserialize::<Conventions>(&theirs).unwrap(), value);
        }
    }
    println!("  {ROUNDS} values of our own conventions come back from Java's generic records");
}

fn compare([plain, embedded]: &[Vec<u8>; 2], theirs: &Forms, value: &impl std::fmt::Debug) {
    let ours = (
        hex::encode(plain),
        hex::encode(embedded),
        partition_hash(plain).unwrap(),
    );
    assert_eq!(ours, *theirs, "{value:?}");
}

struct RandomField {
    name: &'static str,
    kind: String,
    node: Node,
    value: Json,
}

/// Short names from few characters, among them those that UTF-8 and UTF-16 sort differently.
fn name(rng: &mut Rng) -> &'static str {
    let letters = ['a', 'b', 'Z', '_', '1', 'é', '型', 'Ａ', '😀'];
    let name = (0..rng.usize(1..4)).map(|_| rng.choice(letters).unwrap());
    name.collect::<String>().leak()
}

/// In name order, which is how a generic record writes them.
fn random_fields(rng: &mut Rng) -> Vec<RandomField> {
    fn field<T: Random + Serialize + DeserializeOwned>(rng: &mut Rng, kind: String) -> RandomField {
        RandomField {
            name: name(rng),
            kind,
            node: Shape::of::<T>().unwrap().root().clone(),
            value: serde_json::to_value(random::<T>(rng)).unwrap(),
        }
    }
    fn of_family<T: Random + Serialize + DeserializeOwned>(
        rng: &mut Rng,
        kind: &str,
    ) -> RandomField {
        match rng.u8(..8) {
            0 => field::<Option<T>>(rng, format!("NULLABLE_{kind}")),
            1 => field::<Vec<T>>(rng, format!("ARRAY_OF_{kind}")),
            2 => field::<Vec<Option<T>>>(rng, format!("ARRAY_OF_NULLABLE_{kind}")),
            _ => field::<T>(rng, kind.into()),
        }
    }
    let most = if rng.bool() { 5 } else { 60 };
    let fields = (0..rng.usize(..most)).map(|_| match rng.u8(..12) {
        0 => of_family::<i8>(rng, "INT8"),
        1 => of_family::<i16>(rng, "INT16"),
        2 => of_family::<i32>(rng, "INT32"),
        3 => of_family::<i64>(rng, "INT64"),
        4 => of_family::<f32>(rng, "FLOAT32"),
        5 => of_family::<f64>(rng, "FLOAT64"),
        6 => field::<Option<String>>(rng, "STRING".into()),
        7 => field::<Decimal>(rng, "DECIMAL".into()),
        8 => field::<Vec<Option<Date>>>(rng, "ARRAY_OF_DATE".into()),
        _ => of_family::<bool>(rng, "BOOLEAN"),
    });
    let mut fields: Vec<_> = fields.collect();
    fields.sort_by(|a, b| a.name.encode_utf16().cmp(b.name.encode_utf16()));
    fields.dedup_by_key(|field| field.name);
    fields
}

struct InOrder<'a>(&'a [RandomField]);

impl Serialize for InOrder<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|field| (field.name, &field.value)))
    }
}
