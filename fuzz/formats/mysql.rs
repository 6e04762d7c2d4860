//! MySQL's format, with its GTID events and sets.

use polywire_fuzz::model::{Full, MysqlExtra, Numbers, Older, Record};
use polywire_fuzz::{Check, vectors};
use serde::de::DeserializeSeed;

use super::build::checks::{both_ways, messages, readable, reading};
use super::build::format::{Format, dialects};
use super::build::library::mysql::{Config, Deserializer, GtidSet, TaggedGtidEvent};
use super::build::library::value::Seed;
use super::build::shapes::{by_shape, vector_shape};

pub fn checks() -> Vec<Check> {
    let all = dialects([Config::new()]);
    let lines = vectors::lines("mysql");
    let real = vectors::messages(&lines);
    let cases = lines.iter().filter_map(|line| {
        Some((
            &all[0],
            vector_shape(&line["type"])?,
            vectors::messages_in(line).next()?,
        ))
    });
    let sets = move || {
        let uuid = "3e11fa47-71ca-11e1-9e33-c80aa9429562";
        let texts = [
            "",
            "U:1-13:20",
            "U:1-13:admin:1-2:7,00000000000000000000000000000001:b:5",
        ];
        let set = |text: &str| text.replace('U', uuid).parse::<GtidSet>().unwrap();
        texts
            .map(|text| (0, all[0].write(&set(text)).unwrap()))
            .into()
    };

    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, Full>(all, &[]));
    checks.extend(both_ways::<_, MysqlExtra>(all, &[]));
    checks.extend([
        reading::<_, Older>(all, move || {
            [messages::<_, Record>(all), readable::<_, Older>(all, real)].concat()
        }),
        reading::<_, TaggedGtidEvent>(all, move || readable::<_, TaggedGtidEvent>(all, real)),
        reading::<_, GtidSet>(all, sets),
        by_shape(
            cases.collect(),
            |config, shape, bytes| {
                Seed::new(shape).deserialize(&mut Deserializer::from_slice(bytes, config))
            },
            |config, _, value| config.serialize(value),
        ),
    ]);
    checks
}
