//! Bytes that Hazelcast's own clients wrote.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use polywire::ErrorKind;
use polywire::hazelcast::{
    Config, Deserializer, FieldKind, Schema, from_bytes, partition_hash, to_bytes,
};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::types::{BigInt, Date, DateTime, Decimal, OffsetDateTime, Time};
use polywire::value::{Seed, Shaped, Value};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::{hex, vectors};
use crate::{Data, One, round_trip};

fn all() -> Vec<Json> {
    let files = [
        "kinds",
        "records",
        "offsets",
        "offsets-64k",
        "extra/offsets-64k-runs",
        "extra/node",
    ];
    (files.iter())
        .flat_map(|file| vectors(&format!("hazelcast/{file}.jsonl")))
        .collect()
}

fn text(json: &Json) -> &str {
    json.as_str().unwrap()
}

fn list(json: &Json) -> &[Json] {
    json.as_array().unwrap()
}

fn bytes_of(vector: &Json) -> Vec<u8> {
    let run = |run: &Json| hex(text(&run[0])).repeat(run[1].as_u64().unwrap() as usize);
    match vector["hex_runs"].as_array() {
        Some(runs) => runs.iter().flat_map(run).collect(),
        None => hex(text(&vector["hex"])),
    }
}

fn config_of(vector: &Json) -> Config {
    match text(&vector["byte_order"]) {
        "little" => Config::new().little_endian(),
        _ => Config::new(),
    }
}

fn fields(schema: &Json) -> impl Iterator<Item = (&'static str, FieldKind)> {
    list(&schema["fields"]).iter().map(|field| {
        let name = &*text(&field["name"]).to_owned().leak();
        (name, FieldKind::deserialize(&field["kind"]).unwrap())
    })
}

/// Turns a vector into a value and a shape.
struct Loader<'a> {
    schemas: &'a [Json],
    /// The schema of the records in a field, by the schema and the name of that field.
    nested: HashMap<(usize, &'static str), usize>,
}

fn is_primitive(kind: FieldKind) -> bool {
    ["BOOLEAN", "INT", "FLOAT"]
        .iter()
        .any(|name| kind.to_string().starts_with(name))
}

impl Loader<'_> {
    fn load(vector: &Json) -> (Value, Shape) {
        let mut loader = Loader {
            schemas: list(&vector["schemas"]),
            nested: HashMap::new(),
        };
        let value = loader.record(&vector["value"]).0;
        let definitions = loader.schemas.iter().enumerate().map(|(index, schema)| {
            let field = |(name, kind)| {
                let nested = loader.nested.get(&(index, name)).copied();
                Field::new(name, node(kind, nested.unwrap_or(0)))
            };
            let body = Body::Struct(fields(schema).map(field).collect());
            Definition::new(text(&schema["type_name"]).to_owned().leak(), body)
        });
        (
            value,
            Shape::new(Node::Named(0), definitions.collect()).unwrap(),
        )
    }

    fn record(&mut self, json: &Json) -> (Value, usize) {
        let is_its = |schema: &Json| schema["type_name"] == json["$type"];
        let index = self.schemas.iter().position(is_its).unwrap();
        let values = fields(&self.schemas[index])
            .map(|(name, kind)| (name, self.value(&json[name], kind, (index, name))));
        (Value::Struct(values.collect()), index)
    }

    fn value(&mut self, json: &Json, kind: FieldKind, field: (usize, &'static str)) -> Value {
        if json.is_null() {
            return Value::Option(None);
        }
        let part = |index: usize| json[index].as_i64().unwrap();
        let float = || json.as_f64().unwrap_or_else(|| text(json).parse().unwrap());
        let date = || Date::new(part(0) as i32, part(1) as u8, part(2) as u8).unwrap();
        let time = |at: usize| {
            let [hour, minute, second] = [0, 1, 2].map(|index| part(at + index) as u8);
            Time::new(hour, minute, second, part(at + 3) as u32).unwrap()
        };
        let value = match kind.to_string().trim_start_matches("NULLABLE_") {
            "BOOLEAN" => Value::Bool(json.as_bool().unwrap()),
            "INT8" => Value::I8(Deserialize::deserialize(json).unwrap()),
            "INT16" => Value::I16(Deserialize::deserialize(json).unwrap()),
            "INT32" => Value::I32(Deserialize::deserialize(json).unwrap()),
            "INT64" => Value::I64(text(json).parse().unwrap()),
            "FLOAT32" => Value::F32(float() as f32),
            "FLOAT64" => Value::F64(float()),
            "STRING" => Value::String(match json["count"].as_u64() {
                Some(count) => text(&json["$repeat"]).repeat(count as usize),
                None => text(json).into(),
            }),
            "DECIMAL" => {
                let unscaled: BigInt = text(&json["unscaled"]).parse().unwrap();
                Value::Decimal(Decimal::new(
                    unscaled,
                    json["scale"].as_i64().unwrap() as i32,
                ))
            }
            "DATE" => Value::Date(date()),
            "TIME" => Value::Time(time(0)),
            "TIMESTAMP" => Value::DateTime(DateTime::new(date(), time(3))),
            "TIMESTAMP_WITH_TIMEZONE" => {
                let local = DateTime::new(date(), time(3));
                Value::OffsetDateTime(OffsetDateTime::new(local, part(7) as i32).unwrap())
            }
            "COMPACT" => {
                let (record, schema) = self.record(json);
                self.nested.insert(field, schema);
                record
            }
            _ => {
                let item = |item| self.value(item, kind.item().unwrap(), field);
                Value::Seq(list(json).iter().map(item).collect())
            }
        };
        match is_primitive(kind) {
            true => value,
            false => Value::Option(Some(Box::new(value))),
        }
    }
}

fn node(kind: FieldKind, record: usize) -> Node {
    fn of<T: DeserializeOwned>() -> Node {
        Shape::of::<T>().unwrap().root().clone()
    }
    let plain = match kind.to_string().trim_start_matches("NULLABLE_") {
        "BOOLEAN" => Node::Bool,
        "INT8" => Node::I8,
        "INT16" => Node::I16,
        "INT32" => Node::I32,
        "INT64" => Node::I64,
        "FLOAT32" => Node::F32,
        "FLOAT64" => Node::F64,
        "STRING" => Node::String,
        "DECIMAL" => of::<Decimal>(),
        "DATE" => of::<Date>(),
        "TIME" => of::<Time>(),
        "TIMESTAMP" => of::<DateTime>(),
        "TIMESTAMP_WITH_TIMEZONE" => of::<OffsetDateTime>(),
        "COMPACT" => Node::Named(record),
        _ => Node::seq(node(kind.item().unwrap(), record)),
    };
    match is_primitive(kind) {
        true => plain,
        false => Node::option(plain),
    }
}

#[test]
fn every_vector_holds_both_ways() {
    let vectors = all();
    assert_eq!(vectors.len(), 153);
    for vector in vectors {
        let (name, bytes, config) = (text(&vector["name"]), bytes_of(&vector), config_of(&vector));
        let (value, shape) = Loader::load(&vector);

        let mut deserializer = Deserializer::with_shape(&bytes, &config, &shape).unwrap();
        let read = Seed::new(&shape).deserialize(&mut deserializer).unwrap();
        deserializer.end().unwrap();
        // As text, because NaN equals nothing and the two zeros equal each other.
        assert_eq!(format!("{read:?}"), format!("{value:?}"), "{name}");

        let written = config.serialize_with_shape(&Shaped::new(value, &shape).unwrap(), &shape);
        assert_eq!(
            written.unwrap() == bytes,
            name != "decimal/padded/be",
            "{name}"
        );
        assert_eq!(
            partition_hash(&bytes).unwrap(),
            vector["partition_hash"],
            "{name}"
        );
    }
}

#[test]
fn every_vector_reads_with_no_rust_type() {
    for vector in all() {
        // Loading a schema checks it against the vector's id.
        let schemas = Vec::<Schema>::deserialize(&vector["schemas"]).unwrap();
        let config = config_of(&vector).with_schemas(schemas).unwrap();
        let read: Json = config.deserialize(&bytes_of(&vector)).unwrap();
        for (name, kind) in fields(&vector["schemas"][0]) {
            let expected = &vector["value"][name];
            if expected.is_null() || expected.is_boolean() || expected.is_i64() {
                assert_eq!(read[name], *expected, "{}: {name} {kind}", vector["name"]);
            }
        }
        assert_eq!(
            read.as_object().unwrap().len(),
            fields(&vector["schemas"][0]).count()
        );
    }
}

fn named(name: &str) -> Json {
    all()
        .into_iter()
        .find(|vector| vector["name"] == name)
        .unwrap()
}

#[test]
#[cfg(exhaustive)]
fn natural_rust_types_have_each_kind() {
    let vectors = vectors("hazelcast/kinds.jsonl");
    let mut checked = 0;
    let mut check = |kind: String, rewrite: fn(&Config, &[u8]) -> Vec<u8>| {
        let has_kind = |vector: &&Json| vector["schemas"][0]["fields"][0]["kind"] == kind;
        for vector in vectors.iter().filter(has_kind) {
            let bytes = bytes_of(vector);
            assert_eq!(rewrite(&config_of(vector), &bytes), bytes, "{kind}");
            checked += 1;
        }
    };
    fn rewrite<T: Data>(config: &Config, bytes: &[u8]) -> Vec<u8> {
        (config.serialize(&config.deserialize::<One<T>>(bytes).unwrap())).unwrap()
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Point {
        x: i32,
        y: i32,
    }
    macro_rules! kinds {
        ($($primitive:literal $p:ty),*; $($object:literal $o:ty),*) => {
            $(check($primitive.into(), rewrite::<$p>);
            check(format!("NULLABLE_{}", $primitive), rewrite::<Option<$p>>);
            check(format!("ARRAY_OF_{}", $primitive), rewrite::<Vec<$p>>);
            check(format!("ARRAY_OF_NULLABLE_{}", $primitive), rewrite::<Vec<Option<$p>>>);)*
            $(check($object.into(), rewrite::<$o>);
            check(format!("ARRAY_OF_{}", $object), rewrite::<Vec<Option<$o>>>);)*
        };
    }
    kinds!(
        "BOOLEAN" bool, "INT8" i8, "INT16" i16, "INT32" i32, "INT64" i64, "FLOAT32" f32, "FLOAT64" f64;
        "STRING" String, "DECIMAL" Decimal, "TIME" Time, "DATE" Date, "TIMESTAMP" DateTime,
        "TIMESTAMP_WITH_TIMEZONE" OffsetDateTime, "COMPACT" Point
    );
    assert_eq!(checked, 84);
}

#[test]
fn a_borrowing_struct_is_the_employee() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Employee<'a> {
        name: &'a str,
        id: i32,
        active: bool,
        boss: Option<&'a str>,
    }
    let ann = Employee {
        name: "Ann",
        id: 7,
        active: true,
        boss: None,
    };
    let bytes = bytes_of(&named("employee/be"));
    assert_eq!(to_bytes(&ann).unwrap(), bytes);
    assert_eq!(from_bytes::<Employee>(&bytes).unwrap(), ann);
}

#[test]
fn a_struct_matches_a_zero_config_class() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    enum Color {
        Red,
        Green,
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    struct Bean {
        color: Option<Color>,
        initial: char,
        ids: Option<Vec<Option<i32>>>,
        tags: Option<BTreeSet<String>>,
        scores: Option<BTreeMap<String, Option<i64>>>,
    }
    let config = Config::new().rename("Bean", "com.example.Bean");
    let filled = Bean {
        color: Some(Color::Red),
        initial: 'A',
        ids: Some(vec![Some(1), None, Some(3)]),
        tags: Some(["x".into()].into()),
        scores: Some([("a".into(), Some(10)), ("b".into(), None)].into()),
    };
    let null = Bean {
        initial: '\u{ffff}',
        ..Bean::default()
    };
    assert_eq!(
        round_trip(&config, &filled),
        bytes_of(&named("reflective-shape/filled/be"))
    );
    assert_eq!(
        round_trip(&config, &null),
        bytes_of(&named("reflective-shape/null/be"))
    );
}

#[test]
fn dates_and_decimals_read_as_text_with_no_rust_type() {
    let read = |name| {
        let vector = named(name);
        let schemas = Vec::<Schema>::deserialize(&vector["schemas"]).unwrap();
        let config = Config::new().with_schemas(schemas).unwrap();
        config.deserialize::<Json>(&bytes_of(&vector)).unwrap()
    };
    assert_eq!(read("kind/DATE/be"), json!({"v": "2024-02-29"}));
    assert_eq!(read("kind/DECIMAL/be"), json!({"v": "-1234.5600"}));
    assert_eq!(read("kind/COMPACT/be"), json!({"v": {"x": 1, "y": -2}}));
}

#[test]
fn pythons_name_order_is_not_followed() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Order {
        #[serde(rename = "Ａ")]
        wide: i8,
        #[serde(rename = "😀")]
        astral: i8,
    }
    let written = to_bytes(&Order { wide: 1, astral: 2 }).unwrap();
    assert_eq!(written, bytes_of(&named("names/utf16-order/be")));

    let python = &vectors("hazelcast/extra/python-quirks.jsonl")[0];
    let id = text(&python["schemas"][0]["schema_id"]).parse().unwrap();
    let error = from_bytes::<Order>(&bytes_of(python)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownSchema(id));
    assert!(Schema::deserialize(&python["schemas"][0]).is_err());
}
