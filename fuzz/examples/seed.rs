//! Fills `corpus/` with messages from our own encoders, for every dialect and check.

extern crate bincode2 as bincode;

#[path = "../../tests/support/everything.rs"]
mod everything;
#[path = "../../compat/bincode2/tests/differential/twins/mod.rs"]
mod twins;

use std::fs;
use std::path::Path;

use arbitrary::Unstructured;
use fastrand::Rng;
use polywire::bincode::Config;
use polywire::mysql::{TaggedGtidEvent, to_bytes};
use polywire::wire::varint::{Leb128, Marker, Prefix, Pvl, Varint};
use polywire_fuzz::formats::{
    Bincode, Fory, Fury, Hazelcast, HazelcastDraft, Mysql, OrientDb, SerialisePp,
};
use polywire_fuzz::model::Rich;
use polywire_fuzz::{CHECKS, Check, Format};

const VALUES_PER_DIALECT: usize = 12;

fn save(target: &str, inputs: Vec<Vec<u8>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(target);
    fs::create_dir_all(&folder).unwrap();
    for (number, input) in inputs.iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), input).unwrap();
    }
}

fn messages<F: Format>() -> Vec<Vec<u8>> {
    let (mut rng, mut inputs) = (Rng::with_seed(1), Vec::new());
    for (dialect, format) in (0..).zip(F::dialects()) {
        let mut refusal = None;
        let written = (0..10_000).filter_map(|_| {
            // Mostly small bytes, which make short strings and leave entropy for the last fields.
            let entropy: Vec<u8> = (0..600).map(|_| rng.u8(..) >> rng.u8(..8)).collect();
            let value: Rich<F::Extra> = Unstructured::new(&entropy).arbitrary().ok()?;
            let bytes = format
                .write(&value)
                .map_err(|error| refusal = Some(error))
                .ok()?;
            Some((entropy, bytes))
        });
        let written: Vec<_> = written.take(VALUES_PER_DIALECT).collect();
        // A dialect that refused every value would pass the round trip without being tested.
        assert_eq!(
            written.len(),
            VALUES_PER_DIALECT,
            "dialect {dialect}: {refusal:?}"
        );
        for (entropy, bytes) in &written {
            inputs.extend((0..).zip(CHECKS).map(|(number, check)| match check {
                Check::RoundTrip => [&[dialect, number], &entropy[..]].concat(),
                _ => [&[dialect, number], &bytes[..]].concat(),
            }));
        }
    }
    inputs
}

fn layers() -> Vec<Vec<u8>> {
    let base = Config::new;
    let configs = [
        base(),
        base().varint().big_endian(),
        base().big_endian(),
        base().varint(),
    ];
    let mut rng = Rng::with_seed(1);
    let derived = (128..156).map(|choice: u8| {
        let (case, rng) = (
            choice % twins::real::calls::CASES,
            &mut Rng::with_seed(choice.into()),
        );
        [
            vec![choice, rng.u8(..)],
            twins::real::calls::message(case, rng),
        ]
        .concat()
    });
    (0..40)
        .zip(configs.iter().cycle())
        .map(|(choice, config)| {
            config
                .serialize(&(choice as u8, everything::everything(&mut rng)))
                .unwrap()
        })
        .chain(derived)
        .collect()
}

fn varints() -> Vec<Vec<u8>> {
    let encoders = [
        Leb128::encode_all,
        Pvl::encode_all,
        Prefix::encode_all,
        <Marker>::encode_all,
    ];
    let (mut rng, mut inputs) = (Rng::with_seed(1), Vec::new());
    for (encoding, encode) in (0..).zip(encoders) {
        for integer in 0..8 {
            let bits = 8 << (integer % 4);
            let values: Vec<u64> = (0..150)
                .map(|_| rng.u64(..) >> rng.u32(64 - bits..64))
                .collect();
            let mut input = vec![encoding, integer, 50];
            encode(&values, &mut input);
            inputs.push(input);
        }
    }
    inputs
}

fn main() {
    let event = to_bytes(&TaggedGtidEvent::default()).unwrap();
    let event = [&[0, Check::Dynamic as u8], &event[..]].concat();
    save("bincode", messages::<Bincode>());
    save("mysql", [messages::<Mysql>(), vec![event]].concat());
    save("serialisepp", messages::<SerialisePp>());
    save("hazelcast", messages::<Hazelcast>());
    save("hazelcast_draft", messages::<HazelcastDraft>());
    save("fory", messages::<Fory>());
    save("fury", messages::<Fury>());
    save("orientdb", messages::<OrientDb>());
    save("layers", layers());
    save("varint", varints());
}
