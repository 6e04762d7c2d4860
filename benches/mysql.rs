//! The tagged GTID event beside mysql_common, and the common data sets beside our own bincode.

mod common;

use std::fmt::Debug;
use std::hint::black_box;

use common::Suite;
use common::data::for_each_data_set;
use mysql_common::binlog::BinlogCtx;
use mysql_common::binlog::consts::BinlogVersion;
use mysql_common::binlog::events::{FormatDescriptionEvent, GtidEvent};
use mysql_common::io::ParseBuf;
use mysql_common::proto::{MyDeserialize, MySerialize};
use polywire::bincode;
use polywire::mysql::{self, TaggedGtidEvent};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn gtid_event(suite: &mut Suite) {
    let ours = TaggedGtidEvent {
        gtid_flags: 1,
        uuid: 0x3e11fa47_71ca_11e1_9e33_c80aa9429562_u128.to_be_bytes(),
        gno: 48_211,
        tag: "admin".into(),
        last_committed: 310,
        sequence_number: 312,
        immediate_commit_timestamp: 1_750_000_000_123_456,
        original_commit_timestamp: 1_750_000_000_123_456,
        transaction_length: 321,
        immediate_server_version: 80400,
        original_server_version: 80400,
        commit_group_ticket: 0,
    };
    let bytes = mysql::to_bytes(&ours).unwrap();
    let bytes = || black_box(&bytes[..]);
    let format = FormatDescriptionEvent::new(BinlogVersion::Version4);
    let parse = || {
        let context = BinlogCtx::new(bytes().len(), &format, TaggedGtidEvent::EVENT_TYPE);
        GtidEvent::deserialize(context, &mut ParseBuf(bytes())).unwrap()
    };
    let theirs = parse();
    let (mut our_buffer, mut their_buffer) = (Vec::new(), Vec::new());
    theirs.serialize(&mut their_buffer);
    assert_eq!(their_buffer, bytes());

    (suite.row("write into a buffer"))
        .with("polywire", || {
            our_buffer.clear();
            mysql::append_to(black_box(&mut our_buffer), black_box(&ours)).unwrap();
        })
        .with("mysql_common", || {
            their_buffer.clear();
            black_box(&theirs).serialize(black_box(&mut their_buffer));
        })
        .run();
    (suite.row("write"))
        .with("polywire", || mysql::to_bytes(black_box(&ours)).unwrap())
        .with("mysql_common", || {
            let mut buffer = Vec::with_capacity(128);
            black_box(&theirs).serialize(&mut buffer);
            buffer
        })
        .run();
    (suite.row("read"))
        .with("polywire", || {
            mysql::from_bytes::<TaggedGtidEvent>(bytes()).unwrap()
        })
        .with("mysql_common", parse)
        .run();
}

fn data_set<T>(suite: &mut Suite, name: &str, value: &T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let (bytes, plain) = (
        mysql::to_bytes(value).unwrap(),
        bincode::to_bytes(value).unwrap(),
    );
    assert_eq!(*value, mysql::from_bytes(&bytes).unwrap());

    (suite.row(&format!("{name}, write")))
        .with("polywire", || mysql::to_bytes(black_box(value)).unwrap())
        .with("our bincode", || {
            bincode::to_bytes(black_box(value)).unwrap()
        })
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || {
            mysql::from_bytes::<T>(black_box(&bytes)).unwrap()
        })
        .with("our bincode", || {
            bincode::from_bytes::<T>(black_box(&plain)).unwrap()
        })
        .run();
}

fn main() {
    gtid_event(&mut Suite::new("mysql GTID event"));
    for_each_data_set!(data_set, &mut Suite::new("mysql"));
}
