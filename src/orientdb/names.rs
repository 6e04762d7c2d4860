//! The names that mean something to the reader and the writer.

/// The field that stands for a document's class.
pub const CLASS_FIELD: &str = "@class";

/// The field that stands for a projection's metadata.
pub const METADATA_FIELD: &str = "@metadata";

// This module's types give these names to serde.
pub const BAG: &str = "$polywire::orientdb::LinkBag";
pub const CUSTOM: &str = "$polywire::orientdb::Custom";
pub const DOCUMENT: &str = "$polywire::orientdb::Document";
pub const KEY: &str = "$polywire::orientdb::Key";
pub const LINK: &str = "$polywire::orientdb::Link";
pub const LINK_LIST: &str = "$polywire::orientdb::LinkList";
pub const LINK_MAP: &str = "$polywire::orientdb::LinkMap";
pub const LINK_SET: &str = "$polywire::orientdb::LinkSet";
pub const VALUE: &str = "$polywire::orientdb::Value";
