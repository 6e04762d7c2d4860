#![doc = include_str!("../../docs/orientdb.md")]

mod bag;
mod config;
mod custom;
mod de;
mod document;
mod layout;
mod link;
mod opaque;
mod schema;
mod ser;
mod view;

pub use bag::{BagChange, BagTree, LinkBag};
pub use config::{Config, Version};
pub use custom::Custom;
pub use de::Deserializer;
pub use document::{Document, Value};
pub use link::{Link, LinkList, LinkMap, LinkSet, link_list, link_map, link_set};
pub use schema::{Property, Type};
pub use ser::Serializer;
pub use view::{FieldNames, View};

static DEFAULT: Config = Config::new();

crate::entry::entry_points!(default: DEFAULT);

/// The field that stands for a document's class.
const CLASS_FIELD: &str = "@class";

/// The serde names by which the codec knows this module's types.
mod names {
    pub const BAG: &str = "$polywire::orientdb::LinkBag";
    pub const CUSTOM: &str = "$polywire::orientdb::Custom";
    pub const DOCUMENT: &str = "$polywire::orientdb::Document";
    pub const KEY: &str = "$polywire::orientdb::Key";
    pub const LINK: &str = "$polywire::orientdb::Link";
    pub const LINK_LIST: &str = "$polywire::orientdb::LinkList";
    pub const LINK_MAP: &str = "$polywire::orientdb::LinkMap";
    pub const LINK_SET: &str = "$polywire::orientdb::LinkSet";
    pub const VALUE: &str = "$polywire::orientdb::Value";
}
