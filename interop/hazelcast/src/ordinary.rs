//! Ordinary Java classes and ordinary Rust types, both ways through a real member.

#[path = "../../../tests/hazelcast/ordinary/classes.rs"]
mod classes;

use std::fmt::Debug;

use polywire::hazelcast::{Config, Schema};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::client::Client;
use crate::peer::Peer;

const MAP: &str = "ordinary";

struct Exchange<'a> {
    java: &'a mut Peer,
    order: &'a str,
    config: Config,
    adopting: Client,
}

impl Exchange<'_> {
    fn ask<T: DeserializeOwned>(&mut self, command: &str, argument: &str) -> T {
        self.java.ask(("ordinary", self.order, command, argument))
    }

    /// `value` is Java's sample `name`: it has the same bytes, and each side gets what the other put.
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(&mut self, name: &str, value: T) {
        let bytes: String = self.ask("bytes", name);
        assert_eq!(
            hex::encode(self.config.serialize(&value).unwrap()),
            bytes,
            "{name}"
        );

        self.ask::<()>("put", name);
        assert_eq!(
            self.adopting.get::<_, T>(MAP, &name).unwrap().unwrap(),
            value
        );

        let key = format!("rust-{name}");
        self.adopting.put(MAP, &key, &value).unwrap();
        assert_eq!(self.ask::<String>("get", &key), bytes, "{name}");
    }
}

pub fn check(java: &mut Peer, order: &str, config: &Config, address: &str) {
    let schemas: Vec<Schema> = java.ask(("ordinary", order, "schemas", ""));
    assert_eq!(schemas, classes::schemas());
    let adopted = config.clone().builtin_types(true).adopt(schemas).unwrap();
    let adopted = adopted.polymorphic::<classes::Pet>().unwrap();
    let mut exchange = Exchange {
        java,
        order,
        adopting: Client::connect(address, "dev", adopted.clone()).unwrap(),
        config: adopted,
    };

    exchange.check("order", classes::order());
    let found: String = exchange.ask(
        "query",
        "priority = 2 and total > 19.39 and lines[0].quantity = 2",
    );
    assert_eq!(found, "[order, rust-order]");
    exchange.check("customer", classes::customer());
    exchange.check("vip", classes::vip());
    exchange.check("owner", classes::owner());
    exchange.check("dog", classes::dog("Rex", 4));
    exchange.check("cat", classes::cat());
    exchange.check("customers", vec![classes::customer(); 2]);

    // Java reads a list of several classes, though its own writer refuses one.
    let mut mixed = classes::owner();
    mixed.pets.push(classes::cat());
    exchange.adopting.put(MAP, &"mixed", &mixed).unwrap();
    assert_eq!(exchange.ask::<String>("pets", "mixed"), "[Dog, Dog, Cat]");

    // Reading needs neither `adopt` nor `polymorphic`.
    let mut plain = Client::connect(address, "dev", config.clone()).unwrap();
    assert_eq!(plain.get(MAP, &"order").unwrap(), Some(classes::order()));
    assert_eq!(plain.get(MAP, &"owner").unwrap(), Some(classes::owner()));
    println!("  ordinary classes agree");
}
