//! Entries exchanged with a real member, through the example's client.

use std::collections::BTreeMap;
use std::process::Command;

use polywire::hazelcast::{Config, Json};
use serde::{Deserialize, Serialize};

use crate::client::Client;
use crate::peer::Peer;

#[derive(Serialize, Deserialize)]
#[serde(rename = "com.acme.Badge")]
struct Badge {
    site: String,
    number: i32,
}

/// The version that Java has.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Employee", rename_all = "camelCase")]
struct Employee {
    full_name: String,
    desk: Option<i32>,
    years_by_language: BTreeMap<String, i32>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Employee", rename_all = "camelCase")]
struct Older {
    full_name: String,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Employee", rename_all = "camelCase")]
struct Newer {
    #[serde(default)]
    remote: bool,
    desk: i32,
    full_name: String,
    email: Option<String>,
}

/// The type as a Rust programmer would write it, which only an adopted schema makes fit.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Employee")]
struct Plain {
    full_name: String,
    desk: u64,
    years_by_language: BTreeMap<String, u8>,
}

/// A type that Java has no class for.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Shift {
    state: State,
    breaks: Vec<(u8, u16)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum State {
    Planned,
    Worked { minutes: u32 },
}

fn badge(number: i32) -> Badge {
    let site = "north".into();
    Badge { site, number }
}

fn employee(desk: i32) -> Employee {
    Employee {
        full_name: format!("é{desk}"),
        desk: Some(desk),
        years_by_language: [("Rust".into(), 4)].into(),
    }
}

pub fn check(java: &mut Peer, order: &str, config: &Config, address: &str) {
    let mut rust = Client::connect(address, "dev", config.clone()).unwrap();
    assert!(Client::connect(address, "other", config.clone()).is_err());

    // Enough keys that a wrong partition could not go unnoticed.
    for number in 0..100 {
        rust.put("from-rust", &badge(number), &employee(number))
            .unwrap();
        assert_eq!(
            java.ask::<String>(("get", "from-rust", badge(number))),
            format!("Employee[fullName=é{number}, desk={number}, yearsByLanguage={{Rust=4}}]")
        );
    }
    let only = |number| format!("[Badge[site=north, number={number}]]");
    assert_eq!(
        java.ask::<String>(("query", "from-rust", "desk = 42")),
        only(42)
    );
    println!("  Java finds what Rust put, by its Compact key and by a query on a field");

    for number in 0..100 {
        java.ask::<()>(("put", "from-java", badge(number), employee(number)));
        assert_eq!(
            rust.get("from-java", &badge(number)).unwrap(),
            Some(employee(number))
        );
    }
    assert_eq!(
        rust.get("from-java", &badge(100)).unwrap(),
        None::<Employee>
    );
    println!("  Rust finds what Java's zero-config serializer put, by its Compact key");

    let older = Older {
        full_name: "é1".into(),
    };
    let newer = Newer {
        remote: false,
        desk: 1,
        full_name: "é1".into(),
        email: None,
    };
    assert_eq!(
        rust.get("from-java", &badge(1)).unwrap().as_ref(),
        Some(&older)
    );
    assert_eq!(
        rust.get("from-java", &badge(1)).unwrap().as_ref(),
        Some(&newer)
    );
    rust.put("versions", &badge(1), &older).unwrap();
    rust.put("versions", &badge(2), &newer).unwrap();
    for (number, desk) in [(1, "null"), (2, "1")] {
        assert_eq!(
            java.ask::<String>(("get", "versions", badge(number))),
            format!("Employee[fullName=é1, desk={desk}, yearsByLanguage=null]")
        );
    }
    println!("  older and newer versions of the type read each other, both ways");

    for (number, state) in [(1, State::Planned), (2, State::Worked { minutes: 480 })] {
        let breaks = vec![(12, 30)];
        rust.put("shifts", &badge(number), &Shift { state, breaks })
            .unwrap();
    }
    let condition = "state.variant = 'Worked' AND state.value.minutes > 400";
    assert_eq!(java.ask::<String>(("query", "shifts", condition)), only(2));
    let untyped: Option<serde_json::Value> = rust.get("shifts", &badge(2)).unwrap();
    assert_eq!(untyped.unwrap()["state"]["value"]["minutes"], 480);
    println!("  Java queries into a Rust enum, and Rust reads with fetched schemas and no type");

    let schema = config.schemas_of::<Employee>().unwrap().remove(0);
    let bytes: String = java.ask(("schema", order, employee(1)));
    assert_eq!(hex::encode(schema.to_bytes(config)), bytes);
    println!("  a schema has the bytes that Java's writes of itself");

    check_string_keys(java, config, address);
    // The example has the default byte order.
    if order == "big" {
        check_example(java, address);
    }
}

fn check_string_keys(java: &mut Peer, config: &Config, address: &str) {
    let mut rust = Client::connect(address, "dev", config.clone()).unwrap();
    java.ask::<()>(("put", "by-name", "java", employee(1)));
    let mut plain: Plain = rust.get("by-name", &"java").unwrap().unwrap();
    assert_eq!((plain.desk, plain.years_by_language["Rust"]), (1, 4));

    plain.desk = 2;
    rust.adopt_fetched().unwrap();
    rust.put("by-name", &"rust", &plain).unwrap();
    assert_eq!(
        java.ask::<String>(("get", "by-name", "rust")),
        "Employee[fullName=é1, desk=2, yearsByLanguage={Rust=4}]"
    );
    assert_eq!(
        java.ask::<String>(("query", "by-name", "desk = 2")),
        "[rust]"
    );

    rust.put("json", &"rust", &Json(r#"{"desk": 2}"#)).unwrap();
    assert_eq!(java.ask::<String>(("query", "json", "desk = 2")), "[rust]");
    println!("  by String keys, Java finds and queries JSON, and a record of an adopted schema");
}

fn check_example(java: &mut Peer, address: &str) {
    java.ask::<()>(("put", "employees", "bob", employee(12)));
    let this_program = std::env::current_exe().unwrap();
    let example = this_program.with_file_name("interop-hazelcast-example");
    let run = Command::new(example).arg(address).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    assert!(
        String::from_utf8_lossy(&run.stdout).contains("desk: Some(12)"),
        "{run:?}"
    );
    assert_eq!(
        java.ask::<String>(("query", "employees", "fullName = 'Ann'")),
        "[ann]"
    );
    println!("  the example reads Java's entry, and Java finds the example's");
}
