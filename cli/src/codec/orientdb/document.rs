//! OrientDB's documents as values that other formats can take, and back.

use polywire::orientdb::{self, Document, Link};
use polywire::value::Value;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::kinds::{self, CLASS, intern};

pub fn to_value(document: &Document) -> Value {
    let class = Some(document.class()).filter(|class| !class.is_empty());
    let class = class.map(|class| (CLASS, Value::String(class.into())));
    let fields = (document.iter()).map(|(name, value)| (intern(name), field(value)));
    Value::Struct(class.into_iter().chain(fields).collect())
}

fn field(value: &orientdb::Value) -> Value {
    use orientdb::Value as Stored;
    let marked = |marker, content| Value::Marked(marker, Box::new(content));
    match value {
        Stored::Boolean(value) => Value::Bool(*value),
        Stored::Byte(value) => Value::I8(*value),
        Stored::Short(value) => Value::I16(*value),
        Stored::Integer(value) => Value::I32(*value),
        Stored::Long(value) => Value::I64(*value),
        Stored::Float(value) => Value::F32(*value),
        Stored::Double(value) => Value::F64(*value),
        Stored::Decimal(value) => Value::Decimal(value.clone()),
        Stored::String(value) => Value::String(value.clone()),
        Stored::Binary(value) => Value::Bytes(value.clone()),
        Stored::Date(value) => Value::Date(*value),
        Stored::DateTime(value) => Value::Timestamp(*value),
        Stored::Embedded(document) => to_value(document),
        Stored::EmbeddedList(items) => list(items, field),
        Stored::EmbeddedSet(items) => marked(kinds::SET, list(items, field)),
        Stored::EmbeddedMap(entries) => map(entries, field),
        Stored::Link(link) => marked(kinds::LINK, text(link)),
        Stored::LinkList(links) => marked(kinds::LINK_LIST, list(links, link_or_null)),
        Stored::LinkSet(links) => marked(kinds::LINK_SET, list(links, link_or_null)),
        Stored::LinkMap(links) => marked(kinds::LINK_MAP, map(links, link_or_null)),
        Stored::LinkBag(bag) => marked(kinds::LINK_BAG, text(bag)),
        Stored::Custom(custom) => marked(kinds::CUSTOM, text(custom)),
        _ => Value::Unit,
    }
}

fn text(value: impl ToString) -> Value {
    Value::String(value.to_string())
}

fn link_or_null(link: &Option<Link>) -> Value {
    link.map_or(Value::Unit, text)
}

fn list<T>(items: &[T], convert: fn(&T) -> Value) -> Value {
    Value::Seq(items.iter().map(convert).collect())
}

fn map<T>(entries: &[(String, T)], convert: fn(&T) -> Value) -> Value {
    let entries = entries.iter().map(|(key, item)| (text(key), convert(item)));
    Value::Map(entries.collect())
}

/// A value whose structs are written as documents. On its own it would write them as maps.
pub struct Record<'a>(pub &'a Value);

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Struct(fields) => {
                let mut document = to.serialize_struct("Document", fields.len())?;
                for (name, value) in fields {
                    document.serialize_field(name, &Record(value))?;
                }
                document.end()
            }
            Value::Map(entries) => to.collect_map(entries.iter().map(|(k, v)| (k, Record(v)))),
            Value::Seq(elements) => to.collect_seq(elements.iter().map(Record)),
            Value::Marked(marker, content) => to.serialize_newtype_struct(marker, &Record(content)),
            other => other.serialize(to),
        }
    }
}
