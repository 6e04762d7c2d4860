//! The lazy view.

use polywire::serialisepp::{View, to_bytes, view};
use polywire::{ErrorKind, Result};

use crate::{Line, Order, State, for_orders};

/// Rebuilds an order from single steps.
fn walk(order: &View<'_>) -> Result<Order> {
    fn each<T, C: FromIterator<T>>(
        array: View<'_>,
        read: impl Fn(View<'_>) -> Result<T>,
    ) -> Result<C> {
        (0..array.len()?)
            .map(|index| read(array.element(index)?))
            .collect()
    }
    let line = |line: View<'_>| {
        Ok(Line {
            count: line.field("qty")?.read()?,
            sku: line.field("sku")?.read::<&str>()?.to_owned(),
            discount: line
                .field("discount")?
                .option()?
                .map(|inner| inner.read())
                .transpose()?,
        })
    };
    Ok(Order {
        id: order.element(0)?.read()?,
        lines: each(order.field("lines")?, line)?,
        tags: each(order.field("tags")?, |entry| {
            Ok((
                entry.element(0)?.read()?,
                each(entry.element(1)?, |n| n.read())?,
            ))
        })?,
        corners: each(order.field("corners")?, |pair| {
            let last = pair.element(1)?;
            Ok([
                pair.element(0)?.read()?,
                (last.element(0)?.read()?, last.element(1)?.read()?),
            ])
        })?,
        state: match order.field("state")?.variant()? {
            ("Open", _) => State::Open,
            ("Split", orders) => State::Split(orders.read()?),
            ("Moved", content) => content.read().map(|(by, to)| State::Moved(by, to))?,
            (_, content) => State::Closed {
                paid: content.field("paid")?.read()?,
                note: content.field("note")?.read()?,
            },
        },
    })
}

#[test]
fn every_part_can_be_reached() {
    for_orders(100, |config, order| {
        let bytes = config.serialize(order).unwrap();
        assert_eq!(
            walk(&config.view::<Order>(&bytes).unwrap()).unwrap(),
            *order
        );
    });
}

#[test]
fn damage_never_panics() {
    for_orders(8, |config, order| {
        let bytes = config.serialize(order).unwrap();
        for position in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[position] ^= 0x11;
            let walked = walk(&config.view::<Order>(&damaged).unwrap());
            if let Ok((whole, _)) = config.deserialize_prefix::<Order>(&damaged) {
                assert_eq!(walked.unwrap(), whole);
            }
        }
    });
}

#[test]
fn only_what_is_asked_for_is_read() {
    let mut bytes = to_bytes(&vec!["one", "two", "six"]).unwrap();
    bytes[8..16].fill(0xff);
    bytes[38..].fill(0xff);
    let words = view::<Vec<String>>(&bytes).unwrap();
    assert_eq!(words.element(1).unwrap().read::<&str>().unwrap(), "two");
    assert_eq!(
        words.element(0).unwrap().len().unwrap_err().kind(),
        ErrorKind::UnexpectedEnd
    );
    assert_eq!(
        words
            .element(2)
            .unwrap()
            .read::<&str>()
            .unwrap_err()
            .offset(),
        Some(38)
    );
}

#[test]
fn wrong_steps_and_wrong_types_are_errors() {
    let bytes = to_bytes(&vec![Line {
        count: 1,
        sku: "a".into(),
        discount: None,
    }])
    .unwrap();
    let lines = view::<Vec<Line>>(&bytes).unwrap();
    let line = lines.element(0).unwrap();
    let errors = [
        (lines.element(1).err(), ErrorKind::OutOfRange),
        (line.element(3).err(), ErrorKind::OutOfRange),
        (line.field("price").err(), ErrorKind::UnknownField),
        (lines.field("sku").err(), ErrorKind::TypeMismatch),
        (line.option().err(), ErrorKind::TypeMismatch),
        (line.variant().err(), ErrorKind::TypeMismatch),
        (
            line.field("count").unwrap().read::<i16>().err(),
            ErrorKind::TypeMismatch,
        ),
        (
            lines.read::<Vec<(u16, String, Option<Option<i8>>)>>().err(),
            ErrorKind::TypeMismatch,
        ),
        (
            view::<Vec<Line>>(&bytes[..7]).err(),
            ErrorKind::UnexpectedEnd,
        ),
    ];
    for (error, kind) in errors {
        assert_eq!(error.unwrap().kind(), kind);
    }
}
