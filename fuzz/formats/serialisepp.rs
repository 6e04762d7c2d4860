//! Serialise++ in both dialects, with its views.

use polywire_fuzz::model::{Full, Numbers, Record};
use polywire_fuzz::{Check, Trace, vectors};
use serde::de::DeserializeSeed;

use super::build::checks::{both_ways, messages, note_value};
use super::build::format::{dialects, pick};
use super::build::library::serialisepp::{Config, Deserializer, Dialect};
use super::build::library::value::Seed;
use super::build::shapes::{by_shape, vector_shape};

pub fn checks() -> Vec<Check> {
    let all = dialects([Config::new(), Config::new().dialect(Dialect::Latest)]);
    let lines = vectors::lines("serialisepp");
    let cases = lines.iter().filter_map(|line| {
        let is_latest = line["source"].as_str()?.contains("ef457bc");
        Some((
            &all[usize::from(is_latest)],
            vector_shape(&line["type"])?,
            vectors::messages_in(line).next()?,
        ))
    });

    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, Full>(all, &[]));
    checks.push(by_shape(
        cases.collect(),
        |config, shape, bytes| {
            Seed::new(shape).deserialize(&mut Deserializer::with_shape(bytes, config, shape)?)
        },
        |config, shape, value| config.serialize_with_shape(value, shape),
    ));
    let viewing =
        move |setting, bytes: &[u8], trace: &mut Trace| view(pick(all, setting), bytes, trace);
    checks.push(Check::new(viewing, move || messages::<_, Full>(all)));
    checks
}

fn view(config: &Config, bytes: &[u8], trace: &mut Trace) -> bool {
    let Ok(view) = config.view::<Full>(bytes) else {
        return false;
    };
    let inner = view
        .field("nested")
        .and_then(|nested| nested.element(1)?.option());
    note_value(
        trace,
        inner.and_then(|inner| inner.map(|inner| inner.read::<Option<u8>>()).transpose()),
    );
    let event = view
        .field("events")
        .and_then(|events| events.element(0)?.variant());
    note_value(trace, event.map(|(name, content)| (name, content.offset()))).is_some()
}
