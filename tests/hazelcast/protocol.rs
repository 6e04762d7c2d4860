//! The example client's requests, against those of the Python client.

use std::num::NonZeroU32;

use polywire::hazelcast::{FieldKind, Schema, partition_hash, partition_id, set_partition_key};

use crate::example::frames::Message;
use crate::support::{hex, vectors};

const PARTITIONS: NonZeroU32 = NonZeroU32::new(271).unwrap();

#[test]
fn the_example_client_sends_what_the_python_client_sends() {
    let vectors = vectors("hazelcast/extra/protocol-requests.jsonl");
    let bytes = |json: &serde_json::Value| hex(json.as_str().unwrap());
    let put = &vectors[3]["params"];
    let (key, value) = (bytes(&put["key_hex"]), bytes(&put["value_hex"]));
    let partition = partition_id(&key, PARTITIONS).unwrap() as i32;
    assert_eq!(partition_hash(&key).unwrap(), put["key_hash"]);

    let fields = [
        ("name", FieldKind::String),
        ("id", FieldKind::Int32),
        ("active", FieldKind::Boolean),
        ("boss", FieldKind::String),
    ];
    let employee = Schema::new("Employee", fields).unwrap();
    let uuid = 0x00010203_0405_0607_0809_0a0b0c0d0e0f;
    let requests = [
        Message::authenticate("dev", uuid, ["PYH", "5.7.0", "t"]),
        Message::send_schema(&employee),
        Message::fetch_schema(employee.id()),
        Message::put("m", partition, &key, &value),
        Message::get("m", partition, &key),
    ];
    for ((request, vector), correlation) in requests.into_iter().zip(&vectors).zip(1..) {
        assert_eq!(
            request.encode(correlation),
            bytes(&vector["hex"]),
            "{}",
            vector["name"]
        );
    }

    // The response to a fetch has the frames of the request that sends the schema.
    let response = Message::read(&mut &bytes(&vectors[1]["hex"])[..]).unwrap();
    assert_eq!(response.schema().unwrap(), Some(employee));
}

#[test]
fn a_hash_in_the_envelope_decides_the_partition() {
    let (mut key, other) = (
        hex("00000000 fffffff9 00000001"),
        hex("00000000 fffffff5 00000002 6b31"),
    );
    set_partition_key(&mut key, &other).unwrap();
    assert_eq!(partition_id(&key, PARTITIONS).unwrap(), 21);
    assert_eq!(
        partition_id(&hex("80000000 fffffff9"), PARTITIONS).unwrap(),
        0
    );
    assert_eq!(
        partition_id(&hex("fffffffe fffffff9"), PARTITIONS).unwrap(),
        2
    );
    assert!(partition_hash(&key[..7]).is_err());
}
