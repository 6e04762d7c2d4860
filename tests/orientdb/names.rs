//! A struct's constant names take a short way, which must give the bytes of a document's.

use polywire::orientdb::{Config, Version};
use serde::ser::{SerializeMap, SerializeStruct};
use serde::{Serialize, Serializer};

const NAME: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_abcdefg";

/// Every prefix of [`NAME`] with the same value.
struct Record<'a> {
    is_struct: bool,
    value: Option<&'a str>,
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut names = (1..=NAME.len()).map(|len| &NAME[..len]);
        if self.is_struct {
            let mut fields = serializer.serialize_struct("Record", NAME.len())?;
            names.try_for_each(|name| fields.serialize_field(name, &self.value))?;
            return fields.end();
        }
        let mut entries = serializer.serialize_map(None)?;
        names.try_for_each(|name| entries.serialize_entry(name, &self.value))?;
        entries.end()
    }
}

#[test]
fn names_and_values_of_every_length() {
    for version in [Version::V0, Version::V1, Version::V37] {
        let config = Config::new().version(version);
        for value in [0, 61, 62, 63, 64]
            .map(|len| Some(&NAME[..len]))
            .into_iter()
            .chain([None])
        {
            let [short, general] = [true, false]
                .map(|is_struct| config.serialize(&Record { is_struct, value }).unwrap());
            assert_eq!(short, general, "{version:?}, {value:?}");
        }
    }
}
