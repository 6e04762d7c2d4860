//! [limits]: crate::safety#limits
//! [types]: crate::types
//!
#![doc = include_str!("../../docs/orientdb.md")]

mod adopt;
mod bag;
mod class;
mod config;
mod custom;
mod de;
mod document;
mod layout;
mod link;
mod names;
mod opaque;
mod property;
mod schema;
mod ser;
mod view;

pub use bag::{BagChange, BagTree, LinkBag};
pub use config::Config;
pub use custom::Custom;
pub use de::Deserializer;
pub use document::{Document, Value};
pub use layout::Version;
pub use link::{Link, LinkList, LinkMap, LinkSet, link_list, link_map, link_set};
pub use property::{Property, Type};
pub use ser::Serializer;
pub use view::{FieldNames, View};

static DEFAULT: Config = Config::new();

crate::entry::entry_points!(default: DEFAULT);
