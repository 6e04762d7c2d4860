//! Hazelcast's records in both dialects, its built-in types, and adopted schemas.

use std::collections::{BTreeMap, BTreeSet};

use polywire_fuzz::model::{
    Common, HazelcastExtra, Ints, Numbers, Older, Order, Owner, Pet, Record, order_classes,
};
use polywire_fuzz::{Check, Trace, vectors};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use serde::de::value::{Error, U32Deserializer};

use super::build::checks::{
    adopted, both_ways, dynamic, messages, note_error, note_value, read, read_order, readable,
    reading,
};
use super::build::format::{Format, dialects, pick};
use super::build::library::hazelcast::{self, Config, Dialect, FieldKind, Schema};
use super::build::library::value::Value;

/// The envelope of a record, and the id of its schema.
const HEAD_LEN: usize = 16;

pub fn checks() -> Vec<Check> {
    let lines = [
        vectors::lines("hazelcast"),
        vectors::lines("hazelcast/extra"),
    ]
    .concat();
    let real = vectors::messages(&lines);
    let schemas = lines
        .iter()
        .flat_map(|line| vectors::items(&line["schemas"]));
    let schemas = Vec::from_iter(schemas.filter_map(|schema| Schema::deserialize(schema).ok()));

    let knowing = |config: Config| {
        let config = config
            .register::<Numbers>()
            .unwrap()
            .register::<Record>()
            .unwrap();
        config.register::<HazelcastExtra>().unwrap()
    };
    let forms = |config: Config| {
        [
            config.clone(),
            config.clone().little_endian(),
            config.embed_schemas(true),
        ]
    };
    let shipped = knowing(Config::new().with_schemas(schemas.clone()).unwrap());
    let draft = knowing(Config::new().dialect(Dialect::Draft));
    let all = dialects(
        forms(shipped.clone())
            .into_iter()
            .chain([draft.clone(), draft.little_endian()]),
    );
    let builtin = dialects(forms(shipped.builtin_types(true)));
    let java = dialects(forms(for_java_classes(schemas)));
    let orders = dialects(order_schemas().map(|schema| Config::new().adopt([schema]).unwrap()));

    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, HazelcastExtra>(all, &[]));
    checks.extend(both_ways::<_, Common>(&all[..3], &[]));
    checks.extend(both_ways::<_, Owner>(java, real));
    checks.extend(both_ways::<_, BTreeMap<String, Vec<Option<Pet>>>>(
        java, real,
    ));
    checks.extend(both_ways::<_, Ints>(builtin, real));
    checks.extend(both_ways::<_, BTreeSet<i64>>(builtin, real));
    checks.extend(adopted(orders));
    let records = move || messages::<_, Record>(all);
    let viewing =
        move |setting, bytes: &[u8], trace: &mut Trace| view(pick(all, setting), bytes, trace);
    checks.extend([
        reading::<_, Older>(all, records),
        dynamic(all, move || {
            [records(), messages::<_, HazelcastExtra>(all)].concat()
        }),
        dynamic(builtin, move || readable::<_, Value>(builtin, real)),
        Check::new(viewing, records),
        any_schema(orders),
    ]);
    checks
}

fn for_java_classes(schemas: Vec<Schema>) -> Config {
    let ordinary = |schema: &Schema| schema.type_name().starts_with("com.acme.ordinary.");
    let config = Config::new()
        .builtin_types(true)
        .adopt(schemas.into_iter().filter(ordinary));
    let renamed = |config: Config, name| config.rename(name, format!("com.acme.ordinary.{name}"));
    ["Owner", "Cat"]
        .into_iter()
        .fold(config.unwrap(), renamed)
        .polymorphic::<Pet>()
        .unwrap()
}

fn order_schemas() -> impl Iterator<Item = Schema> {
    use FieldKind::*;
    let usual = [
        Int32,
        Decimal,
        Date,
        TimestampWithTimezone,
        ArrayOfInt8,
        ArrayOfInt64,
        Float64,
        NullableInt32,
        Boolean,
        String,
        String,
    ];
    let kind = |index: u32| {
        let index: U32Deserializer<Error> = index.into_deserializer();
        FieldKind::deserialize(index).ok()
    };
    let classes = order_classes(usual, &Vec::from_iter((0..).map_while(kind)));
    classes
        .into_iter()
        .filter_map(|fields| Schema::new("Order", fields).ok())
}

fn view(config: &Config, bytes: &[u8], trace: &mut Trace) -> bool {
    note_value(trace, hazelcast::partition_hash(bytes));
    let tree = config.view(bytes).and_then(|view| view.record("tree"));
    note_value(
        trace,
        tree.and_then(|tree| tree.map(|tree| tree.get::<Value>("children")).transpose()),
    )
    .is_some()
}

/// Adopts the schema in the first `setting` bytes, and reads the rest as a record of it.
///
/// A record names its schema by a hash, so no mutation of a whole message would reach a new one.
fn any_schema(orders: &'static [Config]) -> Check {
    let run = |setting: usize, subject: &[u8], trace: &mut Trace| {
        let (declaration, body) = subject.split_at(setting.min(subject.len()));
        let config = Config::new().with_low_limits();
        let schema = Schema::from_bytes(declaration, &config);
        let Ok(schema) = schema.map_err(|error| note_error(trace, &error)) else {
            return false;
        };
        assert_eq!(
            Schema::from_bytes(&schema.to_bytes(&config), &config).unwrap(),
            schema
        );
        let message = [
            b"\0\0\0\0\xff\xff\xff\xc9",
            &schema.id().to_be_bytes()[..],
            body,
        ]
        .concat();
        let config = config.adopt([schema]).unwrap();
        read::<_, Value>(&config, &message, trace).is_some() && read_order(&config, &message, trace)
    };
    Check::new(run, move || {
        let seed = |(setting, message): (usize, Vec<u8>)| {
            let config = &orders[setting];
            let schema = config.schemas().next().unwrap().to_bytes(config);
            (schema.len(), [&schema, &message[HEAD_LEN..]].concat())
        };
        messages::<_, Order>(orders)
            .into_iter()
            .step_by(8)
            .map(seed)
            .collect()
    })
}
