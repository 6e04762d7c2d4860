//! OrientDB's records and projections, with documents, views and adopted classes.

use std::collections::BTreeMap;

use polywire_fuzz::model::{Common, Numbers, Older, Order, OrientDbExtra, Record, order_classes};
use polywire_fuzz::{Check, Trace, vectors};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::build::checks::{
    adopted, both_ways, dynamic, messages, note_bytes, note_error, note_value, read, read_back,
    read_order, readable, reading,
};
use super::build::format::{Format, dialects, pick};
use super::build::library::orientdb::{Config, Document, Link, Property, Type, Version};
use super::build::library::value::Value;

const RECORD_LAYOUTS: [Version; 3] = [Version::V0, Version::V1, Version::V37];

pub fn checks() -> Vec<Check> {
    let lines = vectors::lines("orientdb");
    let real = vectors::messages(&lines);
    let layouts = |config: Config| RECORD_LAYOUTS.map(|version| config.clone().version(version));

    // The vectors' ids, and three of our own for `Record`.
    let table = lines
        .iter()
        .flat_map(|line| vectors::items(&line["global_properties"]));
    let table = table.map(|property| Property::deserialize(property).unwrap());
    let own = [
        Property::new(1, "id", Type::Long),
        Property::new(7, "tree", Type::Any),
    ];
    let by_id = Config::new().properties(table.chain(own)).class("Record");
    let by_id = by_id.class_properties("Record", [0, 1, 7]).unwrap();
    let projection = Config::new().version(Version::Projection);
    let all = [layouts(Config::new()), layouts(by_id)].concat();
    let all = dialects(
        all.into_iter()
            .chain([projection.clone(), projection.class_in_maps(true)]),
    );

    let schema = lines.iter().find(|line| line["name"] == "schema").unwrap();
    let shop = Config::new()
        .adopt(&vectors::messages_in(schema).next().unwrap())
        .unwrap();
    let shop = dialects(layouts(shop.class("Person").class_in_maps(true)));
    let schemas = &*Vec::from_iter(order_schemas()).leak();
    let orders = dialects(schemas.iter().enumerate().map(|(number, schema)| {
        Config::new()
            .version(*pick(&RECORD_LAYOUTS, number))
            .class("Order")
            .adopt(schema)
            .unwrap()
    }));

    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, Common>(all, &[]));
    checks.extend(both_ways::<_, OrientDbExtra>(all, &[]));
    checks.extend(adopted(orders));
    let records = move || messages::<_, Record>(all);
    checks.extend([
        reading::<_, Older>(all, records),
        reading::<_, Person>(shop, move || readable::<_, Person>(shop, real)),
        dynamic(all, move || {
            [records(), readable::<_, Value>(all, real)].concat()
        }),
        documents(all, real),
        documents(shop, real),
        any_schema(schemas, orders),
    ]);
    checks
}

/// A part of the class in `interop/orientdb/shop.sql`, with a superclass and a choice of subclasses.
#[derive(Debug, Serialize, Deserialize)]
struct Person {
    #[serde(flatten)]
    party: Party,
    born: Option<chrono::NaiveDate>,
    places: BTreeMap<String, Place>,
    out_knows: Vec<Link>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Party {
    name: String,
    created_at: chrono::NaiveDateTime,
    photo: Vec<u8>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "@class")]
enum Place {
    Address {
        street: String,
    },
    Office {
        street: String,
        zip_code: u32,
        floor: u8,
    },
}

/// Schema records with a class for `Order`, each with one field of another type.
fn order_schemas() -> impl Iterator<Item = Vec<u8>> {
    // Each is a type, and the id of the type of its items.
    let plain = |name| (name, None);
    let usual = [
        "INTEGER",
        "DECIMAL",
        "DATE",
        "DATETIME",
        "BINARY",
        "EMBEDDEDLIST",
        "DOUBLE",
        "INTEGER",
        "BOOLEAN",
        "STRING",
        "STRING",
    ];
    let others = [
        "BOOLEAN",
        "BYTE",
        "SHORT",
        "INTEGER",
        "LONG",
        "FLOAT",
        "DOUBLE",
        "DECIMAL",
        "STRING",
        "BINARY",
        "DATE",
        "DATETIME",
        "EMBEDDED",
        "EMBEDDEDSET",
        "EMBEDDEDMAP",
        "LINK",
        "LINKLIST",
        "ANY",
    ];
    let lists = [1, 2, 4, 7, 17, 21].map(|item: u8| ("EMBEDDEDLIST", Some(item)));
    let classes = order_classes(usual.map(plain), &[&others.map(plain)[..], &lists].concat());
    classes.into_iter().map(|fields| {
        let (mut table, mut properties) = (Vec::new(), Vec::new());
        for (id, (name, (declared, item))) in fields.into_iter().enumerate() {
            table.push(json!({"id": id, "name": name, "type": declared}));
            properties.push(match item {
                Some(item) => json!({"globalId": id, "linkedType": item, "mandatory": true}),
                None => json!({"globalId": id}),
            });
        }
        let inherited = properties.split_off(6);
        let classes = [
            json!({"name": "Order", "superClasses": ["V"], "properties": properties}),
            json!({"name": "V", "properties": inherited}),
        ];
        let record = Value::deserialize(json!({"globalProperties": table, "classes": classes}));
        Config::new()
            .version(Version::V1)
            .write(&record.unwrap())
            .unwrap()
    })
}

/// Any bytes as a view and as a `Document`, which is written to the same bytes each time.
fn documents(all: &'static [Config], real: &'static [Vec<u8>]) -> Check {
    let run = move |setting, bytes: &[u8], trace: &mut Trace| {
        let config = pick(all, setting);
        note_value(
            trace,
            config
                .view(bytes)
                .and_then(|view| view.get::<Value>("name")),
        );
        let Some((document, _)) = read::<_, Document>(config, bytes, trace) else {
            return false;
        };
        let Some(written) = note_bytes(trace, config.write(&document)) else {
            return true;
        };
        if let Some((again, _)) = read_back(|| config.read::<Document>(&written), &document) {
            assert!(
                config.write(&again).unwrap() == written,
                "{document:?}\ncame back as\n{again:?}"
            );
        }
        true
    };
    Check::new(run, move || readable::<_, Document>(all, real))
}

/// Adopts the schema record in the first `setting` bytes, and reads the rest as an `Order` of it.
fn any_schema(schemas: &'static [Vec<u8>], orders: &'static [Config]) -> Check {
    let run = |setting: usize, subject: &[u8], trace: &mut Trace| {
        let (schema, record) = subject.split_at(setting.min(subject.len()));
        let adopted = Config::new().with_low_limits().class("Order").adopt(schema);
        adopted
            .map_err(|error| note_error(trace, &error))
            .is_ok_and(|config| read_order(&config, record, trace))
    };
    Check::new(run, move || {
        let seed = |(setting, record): (usize, Vec<u8>)| {
            (
                schemas[setting].len(),
                [&schemas[setting][..], &record].concat(),
            )
        };
        messages::<_, Order>(orders)
            .into_iter()
            .step_by(16)
            .map(seed)
            .collect()
    })
}
