//! One value at a time.

use polywire::wire::varint::{Prefix, Pvl, Sli, Varint, unzigzag, zigzag};
use serde_json::Value;

use crate::naive::Naive;
use crate::{boundaries, for_each_encoding, support};

fn decodes_naively<C: Naive>(bytes: &[u8]) {
    let decoded = C::decode(bytes).map_err(|error| error.kind());
    assert_eq!(decoded, C::parse_naively(bytes), "{bytes:02x?}");
}

fn matches_naive<C: Naive>(value: u64) {
    let mut bytes = Vec::new();
    C::encode(value, &mut bytes);
    assert_eq!(bytes, C::write(value));
    assert_eq!(C::encoded_len(value), bytes.len());
    assert!(bytes.len() <= C::MAX_LEN);
    assert_eq!(C::decode(&bytes).unwrap(), (value, bytes.len()));

    bytes.extend([0xff; 10]);
    (0..=bytes.len()).for_each(|len| decodes_naively::<C>(&bytes[..len]));
}

#[test]
fn values_match_the_naive_loop() {
    fn check<C: Naive>() {
        boundaries().for_each(matches_naive::<C>);
        support::for_arbitrary(200, |(bits, shift): (u64, u8)| {
            matches_naive::<C>(bits >> (shift % 64))
        });
    }
    for_each_encoding!(check);
}

#[test]
fn any_bytes_match_the_naive_loop() {
    fn check<C: Naive>() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let len = rng.usize(..13);
            let byte = |_| [rng.u8(..), rng.u8(0x80..), rng.u8(250..), rng.u8(..3)][rng.usize(..4)];
            decodes_naively::<C>(&(0..len).map(byte).collect::<Vec<_>>());
        }
        (0..=255).for_each(|tenth| decodes_naively::<C>(&[&[0x80; 9][..], &[tenth]].concat()));
    }
    for_each_encoding!(check);
}

#[test]
fn zigzag_interleaves_the_signs() {
    let signed = [0, -1, 1, -2, i64::MAX, i64::MIN];
    let unsigned = [0, 1, 2, 3, u64::MAX - 1, u64::MAX];
    assert_eq!(signed.map(zigzag), unsigned);
    assert_eq!(unsigned.map(unzigzag), signed);
}

fn holds<C: Varint>(line: &Value, is_signed: bool) {
    let expected = support::hex(line["hex"].as_str().unwrap());
    let value: i128 = line["value"].to_string().trim_matches('"').parse().unwrap();
    let mut bytes = Vec::new();
    if is_signed {
        C::encode_signed(value as i64, &mut bytes);
        assert_eq!(
            C::decode_signed(&expected).unwrap(),
            (value as i64, expected.len())
        );
    } else {
        C::encode(value as u64, &mut bytes);
        assert_eq!(
            C::decode(&expected).unwrap(),
            (value as u64, expected.len())
        );
    }
    assert_eq!(bytes, expected, "{}", line["name"]);
}

#[test]
fn has_the_bytes_of_fury() {
    for mut line in support::vectors("fury/integers.jsonl") {
        if line["name"] == "varuint32_4294967295" {
            // Java shifts the sign of its `int` into the spare bits of the fifth byte.
            assert_eq!(line["hex"], "ffffffffff");
            line["hex"] = "ffffffff0f".into();
        }
        match line["config"]["codec"].as_str().unwrap() {
            "sli_int64" => holds::<Sli>(&line, true),
            codec => holds::<Pvl>(&line, codec.starts_with("varint")),
        }
    }
}

#[test]
fn has_the_bytes_of_mysql() {
    let lines = support::vectors("mysql/primitives.jsonl");
    let sign = |line: &Value| {
        line["type"]
            .as_str()?
            .chars()
            .next()
            .filter(|&c| c == 'i' || c == 'u')
    };
    let integers: Vec<_> = lines
        .iter()
        .filter_map(|line| Some((line, sign(line)?)))
        .collect();
    assert!(integers.len() > 50);
    integers
        .into_iter()
        .for_each(|(line, sign)| holds::<Prefix>(line, sign == 'i'));
}
