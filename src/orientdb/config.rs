//! The settings.

use super::layout::Version;
use super::property::Property;
use super::schema::Schema;
use crate::error::Result;
use crate::limits::Limits;

/// The layout, class and schema to write and read with.
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) version: Version,
    pub(super) class: String,
    pub(super) class_in_maps: bool,
    pub(super) undeclared_fields: bool,
    pub(super) schema: Schema,
    pub(super) limits: Limits,
}

impl Config {
    /// [`Version::V0`], with no class and no properties.
    pub const fn new() -> Self {
        Self {
            version: Version::V0,
            class: String::new(),
            class_in_maps: false,
            undeclared_fields: false,
            schema: Schema::new(),
            limits: Limits::DEFAULT,
        }
    }

    /// Sets the layout. With either V0 or V1, reading accepts both, since the first byte tells which.
    #[must_use]
    pub const fn version(mut self, version: Version) -> Self {
        self.version = version;
        self
    }

    /// Sets the class of records that name none of their own.
    ///
    /// V1 does not store a record's class. In that layout, reading reports this class, and writing
    /// a record that names another is an error.
    #[must_use]
    pub fn class(mut self, name: impl Into<String>) -> Self {
        self.class = name.into();
        self
    }

    /// Sets whether a document's class is an `@class` entry for types that serde treats as maps:
    /// `serde_json::Value`, structs with `flatten`, and enums with `tag = "@class"`.
    ///
    /// The same goes for a projection's `@metadata` entry. It is off by default. A plain struct
    /// with a field of either name does not need it.
    #[must_use]
    pub const fn class_in_maps(mut self, shown: bool) -> Self {
        self.class_in_maps = shown;
        self
    }

    /// Sets whether a struct or map may have fields that its [adopted](Self::adopt) class does not
    /// declare. They are written under their own names and types.
    ///
    /// It is off by default, so that a misspelled field is an error. A strict class never allows them.
    #[must_use]
    pub const fn undeclared_fields(mut self, allowed: bool) -> Self {
        self.undeclared_fields = allowed;
        self
    }

    /// Adds entries of the database's global properties table, replacing any with the same ids.
    ///
    /// Reading a field that is stored by id needs its entry.
    #[must_use]
    pub fn properties(mut self, properties: impl IntoIterator<Item = Property>) -> Self {
        self.schema.add(properties);
        self
    }

    /// Declares the properties of a class, inherited ones included. V0 and V1 then write those
    /// fields by id and as their declared types, as a database does.
    ///
    /// # Errors
    /// If an id was not added with [`properties`](Self::properties), or two have the same name.
    pub fn class_properties(
        mut self,
        class: impl Into<String>,
        ids: impl IntoIterator<Item = u32>,
    ) -> Result<Self> {
        self.schema.declare(class.into(), ids)?;
        Ok(self)
    }
}
