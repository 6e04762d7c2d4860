//! What `--properties` says of a database.

use std::path::Path;

use polywire::orientdb::{Config, Property, Type, Version};

use crate::failure::{Context, Result};
use crate::input::{Input, decode_text};
use crate::json;

/// The field of a schema record that holds the table of properties.
const TABLE: &str = "globalProperties";

#[derive(Clone, Default)]
pub struct Schema {
    /// The settings that have every property and class.
    pub config: Config,
    properties: Vec<Property>,
}

impl Schema {
    /// Adds a file that is the raw schema record, or JSON with the table of properties.
    pub fn load(&mut self, path: &Path) -> Result<()> {
        let input = Input::settings(path);
        let bytes = input.bytes()?;
        // A record starts with its version, or in V37 with its empty class. JSON never does.
        let properties = if let [0 | 1, ..] = bytes[..] {
            self.config = std::mem::take(&mut self.config)
                .adopt(&bytes)
                .context(input)?;
            let table = |version| {
                Config::new()
                    .version(version)
                    .view(&bytes)
                    .ok()?
                    .get(TABLE)
                    .ok()?
            };
            (table(Version::V1).or_else(|| table(Version::V37))).unwrap_or_default()
        } else {
            let text = decode_text(bytes).context(input)?;
            let items = json::items_in(&text, TABLE).context(input)?;
            (items.iter().enumerate())
                .map(|(index, item)| json::item(index, item).context(input))
                .collect::<Result<_>>()?
        };
        self.add(properties);
        Ok(())
    }

    pub fn add(&mut self, properties: Vec<Property>) {
        self.config = std::mem::take(&mut self.config).properties(properties.iter().cloned());
        self.properties.extend(properties);
    }

    /// Whether some class declares a field of this name as a DATE, and none as a DATETIME.
    pub fn is_date(&self, name: &str) -> bool {
        let is_declared = |declared| {
            (self.properties.iter()).any(|found| found.name == name && found.declared == declared)
        };
        is_declared(Type::Date) && !is_declared(Type::DateTime)
    }
}
