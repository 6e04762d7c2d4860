//! The public `Serializer` and `Deserializer` with other crates' tools.

use polywire::serialisepp::{Deserializer, Serializer, to_bytes};
use polywire::shape::Shape;
use serde::Deserialize;

use crate::{DOCUMENTED, LATEST, Line, Order, for_orders};

#[test]
fn transcodes_to_and_from_json_by_a_shape() {
    let shape = Shape::of::<Order>().unwrap();
    for_orders(30, |config, order| {
        let json = serde_json::to_string(order).unwrap();
        let bytes = config.serialize(order).unwrap();
        let mut text = Vec::new();
        let mut deserializer = Deserializer::with_shape(&bytes, config, &shape).unwrap();
        serde_transcode::transcode(
            &mut deserializer,
            &mut serde_json::Serializer::new(&mut text),
        )
        .unwrap();
        deserializer.end().unwrap();
        assert_eq!(text, json.as_bytes());

        let mut out = Vec::new();
        let mut serializer = Serializer::with_shape(&mut out, config, &shape).unwrap();
        serde_transcode::transcode(
            &mut serde_json::Deserializer::from_str(&json),
            &mut serializer,
        )
        .unwrap();
        assert_eq!(
            out,
            config
                .serialize(&serde_json::from_str::<Order>(&json).unwrap())
                .unwrap()
        );
    });
}

#[test]
fn transcodes_from_json_with_no_shape() {
    let mut out = Vec::new();
    let mut json = serde_json::Deserializer::from_str(r#"[["a"], [], ["bc", ""]]"#);
    serde_transcode::transcode(&mut json, &mut Serializer::new(&mut out, &DOCUMENTED)).unwrap();
    assert_eq!(
        out,
        to_bytes(&vec![vec!["a"], vec![], vec!["bc", ""]]).unwrap()
    );
}

#[test]
fn with_no_shape_only_the_documented_dialect_is_limited() {
    for_orders(10, |_, order| {
        let bytes = LATEST.serialize(order).unwrap();
        assert_eq!(
            Order::deserialize(&mut Deserializer::from_slice(&bytes, &LATEST)).unwrap(),
            *order
        );
        let bytes = to_bytes(&order.lines).unwrap();
        assert_eq!(
            Vec::<Line>::deserialize(&mut Deserializer::from_slice(&bytes, &DOCUMENTED)).unwrap(),
            order.lines
        );
    });
    let bytes = to_bytes(&(1u8, "a")).unwrap();
    let error =
        <(u8, &str)>::deserialize(&mut Deserializer::from_slice(&bytes, &DOCUMENTED)).unwrap_err();
    assert!(error.to_string().contains("with_shape"), "{error}");
}

#[test]
fn serde_path_to_error_follows_along() {
    let bytes = LATEST.serialize(&vec![Some(1u32), Some(0xd800)]).unwrap();
    let mut deserializer = Deserializer::from_slice(&bytes, &LATEST);
    let error =
        serde_path_to_error::deserialize::<_, Vec<Option<char>>>(&mut deserializer).unwrap_err();
    assert_eq!(error.path().to_string(), "[1]");
    assert_eq!(
        error.inner().to_string(),
        "[1]: not a Unicode scalar value at byte 20"
    );
}
