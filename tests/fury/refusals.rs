//! What the draft has no bytes for.

use polywire::ErrorKind::{InvalidData, Unsupported};
use polywire::fury::{self, Config};
use polywire::types::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{assert_error, consistent, reads, unreadable};

#[test]
fn messages_with_no_layout() {
    for (digits, kind, text) in [
        (
            "04 ff 01 01",
            Unsupported,
            "big-endian message no layout at byte 0",
        ),
        ("02 ff 01 01", Unsupported, "turn xlang on"),
        ("0e ff 01 01", Unsupported, "out-of-band"),
        ("07", InvalidData, "0x07 is not the header"),
        ("d4 62 06", InvalidData, "0xd4 is not the header"),
        ("06 ff 13", Unsupported, "a decimal no layout at byte 2"),
        ("06 ff 1e", Unsupported, "a tensor"),
        ("06 ff 1f", Unsupported, "a sparse tensor"),
        ("06 ff 20", Unsupported, "an Arrow record batch"),
        ("06 ff 21", Unsupported, "an Arrow table"),
        ("06 ff 00", InvalidData, "the id 0"),
        ("06 ff 3f", InvalidData, "the id 63"),
        ("06 01 01 01", InvalidData, "flag at byte 1"),
        (
            "06 ff 0e 01 14 01 01",
            InvalidData,
            "not the header of a list",
        ),
    ] {
        assert_error(unreadable::<Value>(&Config::new(), digits), kind, text);
    }
}

#[test]
fn types_with_no_form() {
    #[derive(Serialize, Deserialize)]
    enum Reading {
        Missing,
        Celsius(f32),
    }
    assert_error(
        fury::to_bytes(&Reading::Missing).unwrap_err(),
        Unsupported,
        "enums hold no data",
    );
    assert_error(
        fury::to_bytes(&Decimal::default()).unwrap_err(),
        Unsupported,
        "`decimals_as_text`",
    );
    assert_error(fury::to_bytes(&1i128).unwrap_err(), Unsupported, "128-bit");
    assert_error(
        fury::to_bytes(&Some(None::<i8>)).unwrap_err(),
        Unsupported,
        "`Some`",
    );
    assert_error(
        fury::to_bytes(&Some(())).unwrap_err(),
        Unsupported,
        "`Some`",
    );
}

#[test]
fn a_refusal_names_the_field_and_leaves_the_output_alone() {
    #[derive(Serialize, Deserialize)]
    struct Invoice {
        total: Option<Decimal>,
    }
    for compatible in [false, true] {
        let config = Config::new()
            .compatible(compatible)
            .register::<Invoice>(1)
            .unwrap();
        let mut out = vec![9];
        let error = config
            .append_to(&mut out, &Invoice { total: None })
            .unwrap_err();
        assert_error(
            error,
            Unsupported,
            "total: the Fury draft gives a decimal no layout",
        );
        assert_eq!(out, [9]);
    }
}

#[test]
fn a_struct_is_refused_with_what_it_holds_and_no_other_is() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Price {
        amount: Decimal,
    }
    #[derive(Debug, Serialize, Deserialize)]
    struct Offer {
        price: Option<Price>,
    }
    let config = consistent()
        .register::<Offer>(3)
        .unwrap()
        .register::<Price>(4)
        .unwrap();
    assert_error(
        config.serialize(&Offer { price: None }).unwrap_err(),
        Unsupported,
        "price.amount: ",
    );
    assert_error(
        unreadable::<Offer>(&config, "06 ff 43 fd"),
        Unsupported,
        "price.amount: ",
    );
    reads(
        &config,
        "06 ff 41 02 03",
        serde_json::json!({ "x": 1, "y": -2 }),
    );
}
