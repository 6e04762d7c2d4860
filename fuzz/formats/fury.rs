//! Fury's draft in both modes, with adopted classes, polymorphic enums and shared objects.

use polywire_fuzz::Check;
use polywire_fuzz::model::{Color, Common, Numbers, Older, Order, Owner, Pet, Record};

use super::build::checks::{adopted, both_ways, dynamic, messages, reading};
use super::build::format::dialects;
use super::build::library::fury::{Config, LongEncoding, StringEncoding};
use super::build::xlang::{Graph, adopting, peer_orders};

pub fn checks() -> Vec<Check> {
    let compatible = || Config::new().compatible(true).decimals_as_text(true);
    let modes = [
        compatible(),
        compatible().string_encoding(StringEncoding::Utf16),
        Config::new(),
        Config::new()
            .long_encoding(LongEncoding::Pvl)
            .string_encoding(StringEncoding::Latin1),
    ];
    let all = dialects(modes.map(|config| {
        let config = config
            .register::<Record>(1)
            .unwrap()
            .polymorphic::<Pet>()
            .unwrap();
        config
            .register_all::<(Numbers, Record, Common, Owner, Graph)>("org.example")
            .unwrap()
    }));
    let older = dialects([compatible().register::<Older>(1).unwrap()]);
    let order = compatible().register::<Order>(100).unwrap();
    let order = &dialects([order.register::<Color>(101).unwrap()])[0];
    let orders = dialects(peer_orders().map(|(shape, object)| {
        let peer = compatible().register_shape(&shape, "Order", 100).unwrap();
        order
            .clone()
            .adopt(&peer.serialize_with_shape(&object, &shape).unwrap())
            .unwrap()
    }));

    let mut checks = Vec::new();
    checks.extend(both_ways::<_, Numbers>(all, &[]));
    checks.extend(both_ways::<_, Record>(all, &[]));
    checks.extend(both_ways::<_, Common>(all, &[]));
    checks.extend(both_ways::<_, Owner>(all, &[]));
    checks.extend(both_ways::<_, Graph>(all, &[]));
    checks.extend(adopted(orders));
    let own = move || {
        [
            messages::<_, Record>(all),
            messages::<_, Graph>(all),
            messages::<_, Common>(all),
        ]
        .concat()
    };
    let peers = move || {
        messages::<_, Order>(orders)
            .into_iter()
            .step_by(8)
            .collect()
    };
    checks.extend([
        reading::<_, Older>(older, move || messages::<_, Record>(&all[..1])),
        dynamic(all, own),
        adopting(|peer| order.clone().adopt(peer), peers),
    ]);
    checks
}
