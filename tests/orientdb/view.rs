use polywire::orientdb::{Config, Version};
use serde::Deserialize;
use serde_json::json;

use crate::{assert_says, layouts};

#[derive(Debug, PartialEq, Deserialize)]
struct Chosen {
    last: i32,
    null: Option<i32>,
}

#[test]
fn chosen_fields_are_read_in_every_layout() {
    for config in layouts() {
        let bytes = config
            .serialize(&json!({"big": [{"a": "b"}], "null": null, "last": 7}))
            .unwrap();
        let view = config.view(&bytes).unwrap();
        assert_eq!(
            view.deserialize::<Chosen>().unwrap(),
            Chosen {
                last: 7,
                null: None
            }
        );
        assert_eq!(view.get::<Option<i32>>("null").unwrap(), Some(None));
        assert_eq!(view.get::<i32>("absent").unwrap(), None);
        assert_says(view.get::<i32>("big"), "big: invalid type: EMBEDDEDLIST");
    }
}

#[test]
fn the_other_values_are_never_looked_at() {
    for version in [Version::V0, Version::V1] {
        let record = json!({"big": ["xxxxxxxx"], "null": null, "last": 7});
        let mut bytes = Config::new().version(version).serialize(&record).unwrap();
        let end = bytes.len() - 1;
        bytes[end - 12..end].fill(0xee);
        let config = Config::new();
        assert!(config.deserialize::<serde_json::Value>(&bytes).is_err());
        let view = config.view(&bytes).unwrap();
        assert_eq!(view.version(), version);
        assert_eq!(view.get("last").unwrap(), Some(7));
        assert_eq!(view.deserialize::<Chosen>().unwrap().last, 7);
        assert_eq!(
            view.field_names().map(Result::unwrap).collect::<Vec<_>>(),
            ["big", "null", "last"]
        );
    }
}
