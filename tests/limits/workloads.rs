//! Work that only some formats do takes memory in step with its input: adopted declarations,
//! polymorphism, shared objects, built-in types, projections, old data and the parsers of text.

use std::io::BufReader;
use std::rc::Rc;

use polywire::fory::Shared;
use polywire::hazelcast::{FieldKind, Schema};
use polywire::mysql::GtidSet;
use polywire::orientdb::{Document, Version};
use polywire::shape::Shape;
use polywire::types::{Decimal, Timestamp};
use polywire::value::Value;
use polywire::wire::varint::{Leb128, Pvl, Varint};
use polywire::{ErrorKind, Limit, bincode, fory, fury, hazelcast, mysql, orientdb};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::allocator::measure;
use crate::growth::assert_work_is_linear;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Cat {
    lives_left: u32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Dog {
    #[serde(flatten)]
    cat: Cat,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Pet {
    Cat(Cat),
    Dog(Dog),
}

fn pet(number: usize) -> Pet {
    let cat = Cat { lives_left: 9 };
    match number % 2 {
        0 => Pet::Cat(cat),
        _ => Pet::Dog(Dog { cat }),
    }
}

#[test]
fn a_built_in_list_of_adopted_subclasses() {
    let schema = |name| Schema::new(name, [("livesLeft", FieldKind::Int32)]).unwrap();
    let config = hazelcast::Config::new().builtin_types(true);
    let config = config.adopt(["Cat", "Dog"].map(schema)).unwrap();
    let config = config.polymorphic::<Pet>().unwrap();
    for config in [config.clone(), config.embed_schemas(true)] {
        let make = |count| Vec::from_iter((0..count).map(pet));
        assert_work_is_linear(200, make, |pets| {
            let bytes = config.serialize(pets).unwrap();
            let read: Vec<Pet> = config.deserialize_from(&bytes[..]).unwrap();
            assert!(read == *pets);
        });
    }
}

#[test]
fn shared_objects_of_adopted_subclasses() {
    type Pets = Vec<Shared<Rc<Pet>>>;
    // Each pet stands in the list twice.
    let make = |count| -> Pets {
        let pets = Vec::from_iter((0..count).map(|number| Shared(Rc::new(pet(number)))));
        pets.iter().chain(&pets).cloned().collect()
    };
    let check = |read: Pets, count: usize| {
        assert!(read.len() == 2 * count && Rc::ptr_eq(&read[1].0, &read[count + 1].0));
    };
    let fory = fory::Config::new().track_references(true);
    let fory = fory.polymorphic::<Pet>().unwrap();
    let fory = fory.register_all::<Pet>("pets").unwrap();
    let peer = fory.serialize(&make(2)).unwrap();
    let fory = fory.adopt(&peer).unwrap();
    let fury = fury::Config::new().compatible(true);
    let fury = fury.register_all::<Pet>("pets").unwrap();
    let peer = fury.serialize(&make(2)).unwrap();
    let fury = fury.adopt(&peer).unwrap();
    assert_work_is_linear(
        200,
        |count| count,
        |&count| {
            let pets = make(count);
            check(
                fory.deserialize(&fory.serialize(&pets).unwrap()).unwrap(),
                count,
            );
            check(
                fury.deserialize(&fury.serialize(&pets).unwrap()).unwrap(),
                count,
            );
        },
    );
}

/// A Fory list of `count` objects, each of a class of its own that has no fields.
fn ever_new_classes(count: usize) -> Vec<u8> {
    let mut message = b"\x01\xff\x16".to_vec();
    Pvl::encode(count as u64, &mut message);
    message.push(0);
    for id in 0..count as u64 {
        let mut body = vec![0xc0];
        Pvl::encode(id, &mut body);
        let hashed = [&body[..], &[body.len() as u8, 0]].concat();
        let hash = murmur3::murmur3_x64_128(&mut &hashed[..], 47).unwrap() as i64;
        message.push(0x1c);
        Pvl::encode(id << 1, &mut message);
        message.extend(((hash << 12).unsigned_abs() | body.len() as u64).to_le_bytes());
        message.extend(body);
    }
    message
}

#[test]
fn adopting_many_classes() {
    assert_work_is_linear(300, ever_new_classes, |message| {
        fory::Config::new().adopt(message).unwrap();
    });
    assert_work_is_linear(300, schema_record, |record| {
        orientdb::Config::new().adopt(record).unwrap();
    });
}

/// An OrientDB schema with `count` subclasses of `Cat`.
fn schema_record(count: usize) -> Vec<u8> {
    let subclass = |number| json!({"name": format!("Cat{number}"), "superClass": "Cat"});
    let cat = json!({"name": "Cat", "properties": [{"globalId": 0}]});
    let record = json!({
        "globalProperties": [{"id": 0, "name": "livesLeft", "type": "INTEGER"}],
        "classes": Vec::from_iter((0..count).map(subclass).chain([cat])),
    });
    orientdb::to_bytes(&record).unwrap()
}

#[test]
fn a_long_class_name_is_not_looked_up_for_each_field() {
    let config = orientdb::Config::new().version(Version::V37);
    let config = config.adopt(&schema_record(0)).unwrap();
    // The class is not in the schema, so its fields are not the struct's and may repeat.
    let make = |count: usize| {
        let mut record = Vec::new();
        Leb128::encode(2 * 10 * count as u64, &mut record);
        record.extend(b"C".repeat(10 * count));
        Leb128::encode(2 * (count as u64 + 1), &mut record);
        record.extend(b"\x12livesLeft\x01\x02".repeat(count));
        [&record[..], b"\x14lives_left\x01\x12"].concat()
    };
    assert_work_is_linear(100, make, |record| {
        assert_eq!(config.deserialize::<Cat>(record).unwrap().lives_left, 9);
    });
}

#[test]
fn a_projection_with_much_metadata() {
    let config = orientdb::Config::new().version(Version::Projection);
    let make = |count| {
        let entry = |number| (format!("key{number}"), json!({"depth": number}));
        let entries = serde_json::Map::from_iter((0..count).map(entry));
        json!({"lives_left": 9, "@metadata": entries})
    };
    assert_work_is_linear(200, make, |row| {
        let bytes = config.serialize(row).unwrap();
        assert_eq!(config.deserialize::<Cat>(&bytes).unwrap().lives_left, 9);
        assert_eq!(config.deserialize::<Document>(&bytes).unwrap().len(), 2);
    });
}

#[test]
fn metadata_within_metadata_counts_as_depth() {
    let config = orientdb::Config::new().version(Version::Projection);
    // Each row has no field, and one entry of metadata that is another row.
    let rows = [b"\x00\x02\x02m\x09".repeat(10_000), vec![0, 0]].concat();
    for read in [
        config.deserialize::<IgnoredAny>(&rows).map(drop),
        config.deserialize::<Value>(&rows).map(drop),
        config.deserialize::<Document>(&rows).map(drop),
        config
            .deserialize_from::<IgnoredAny>(&mut &rows[..])
            .map(drop),
    ] {
        assert_eq!(read.unwrap_err().kind(), ErrorKind::Limit(Limit::Depth));
    }
}

#[test]
fn old_data_and_a_buffered_reader() {
    let shape = Shape::of::<Vec<(u8, Vec<String>)>>().unwrap();
    let make = |count| bincode::to_bytes(&vec![(9u8, vec![String::from("gone")]); count]).unwrap();
    assert_work_is_linear(300, make, |bytes| {
        let config = bincode::Config::new();
        let read: Vec<(u64, IgnoredAny)> = config.deserialize_written_as(bytes, &shape).unwrap();
        let reader = BufReader::with_capacity(7, &bytes[..]);
        let same: Vec<(u8, Vec<String>)> = bincode::from_buf_read(reader).unwrap();
        assert!(read.len() == same.len() && read.iter().all(|row| row.0 == 9));
    });
    let false_count = BufReader::with_capacity(7, &[0, 0, 0, 1, 0, 0, 0, 0, 9][..]);
    let (read, usage) = measure(|| bincode::from_buf_read::<Vec<(u8, Vec<String>)>>(false_count));
    assert_eq!(read.unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    assert!(usage.peak < 64 << 10, "{usage:?}");
}

#[test]
fn a_set_of_many_sources_and_intervals() {
    // The intervals come in descending order, which is the worst for a sorted list.
    let make = |count: usize| {
        let sources = (0..count).map(|number| format!(",{number:032x}:tag:1-5"));
        let intervals = (0..count)
            .rev()
            .map(|number| format!(":{}", 2 * number + 7));
        sources.chain(intervals).collect::<String>()
    };
    assert_work_is_linear(200, make, |text| {
        let set: GtidSet = text.parse().unwrap();
        let read: GtidSet = mysql::from_bytes(&mysql::to_bytes(&set).unwrap()).unwrap();
        assert!(read.union(&set) == set && read.difference(&set).is_empty());
    });
}

#[test]
fn long_texts() {
    let shape = |count: usize| {
        let definition = |number| {
            let fields = [format!("next{number}: Option<T{}>", (number + 1) % count)];
            (format!("T{number}"), json!({"struct": fields}))
        };
        json!({"root": "T0", "types": serde_json::Map::from_iter((0..count).map(definition))})
    };
    assert_work_is_linear(200, shape, |text| {
        let shape = Shape::deserialize(text).unwrap();
        assert!(serde_json::to_value(shape).unwrap() == *text);
    });
    assert_work_is_linear(
        20_000,
        |len| "7".repeat(len),
        |digits| {
            assert_eq!(
                digits.parse::<Decimal>().unwrap_err().kind(),
                ErrorKind::OutOfRange
            );
            let hex: Decimal = format!("0x{digits}*10^-2").parse().unwrap();
            assert!(hex.to_string().contains(digits));
            assert!(
                format!("2024-02-29T13:05:09.{digits}Z")
                    .parse::<Timestamp>()
                    .is_err()
            );
        },
    );
}
