//! A record of no Rust type.

mod de;
mod key;
mod ser;

pub(super) use key::Key;

use super::bag::LinkBag;
use super::custom::Custom;
use super::link::Link;
use super::property::Type;
use crate::types::{Date, Decimal, Timestamp};

/// Any record, without loss: its class, its fields in order, their types and their property ids.
///
/// Read and write it like any other type. Writing it in another layout converts it, or fails and
/// says what would be lost. Like any tree of boxes, it is cloned, compared and dropped by recursion;
/// reading keeps its depth within `max_depth`.
///
/// ```
/// use polywire::orientdb::{self, Document, Value};
///
/// let mut person = Document::with_class("Person");
/// person.set("name", "Ada");
/// person.set("age", 36);
///
/// let mut read: Document = orientdb::from_bytes(&orientdb::to_bytes(&person)?)?;
/// assert_eq!(read.set("age", 37), Some(Value::Integer(36)));
/// assert_eq!(
///     serde_json::to_string(&read)?,
///     r#"{"@class":"Person","name":{"STRING":"Ada"},"age":{"INTEGER":37}}"#
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// In other serde formats it is a map as above, with each [`Value`] under the name of its type.
/// The key of a field that was stored as property 34 is `@34:age`, and a name that starts with `@`
/// gets a second one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    class: String,
    fields: Vec<Field>,
}

#[derive(Clone, Debug)]
struct Field {
    name: String,
    property: Option<u32>,
    value: Value,
}

/// Whether a name was stored as an id is no part of the content.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.value == other.value
    }
}

impl Document {
    /// A document with no class and no fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// A document of this class, with no fields.
    pub fn with_class(class: impl Into<String>) -> Self {
        Self {
            class: class.into(),
            fields: Vec::new(),
        }
    }

    /// The class, or the empty string if there is none.
    pub fn class(&self) -> &str {
        &self.class
    }

    /// Sets the class. The empty string removes it.
    pub fn set_class(&mut self, class: impl Into<String>) {
        self.class = class.into();
    }

    /// The number of fields.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    /// A field's value: `None` if it is absent, and [`Value::Null`] if it is null.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.position(name).map(|index| &self.fields[index].value)
    }

    /// A field's value, to change in place.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.position(name)
            .map(|index| &mut self.fields[index].value)
    }

    /// The property id by which a field was stored. It is written by that id again if the `Config`
    /// has the property, and otherwise by name.
    pub fn property_id(&self, name: &str) -> Option<u32> {
        self.fields[self.position(name)?].property
    }

    /// Replaces a field's value and gives the old one, or adds the field at the end.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Option<Value> {
        if let Some(old) = self.get_mut(name) {
            return Some(std::mem::replace(old, value.into()));
        }
        self.fields.push(Field {
            name: name.to_owned(),
            property: None,
            value: value.into(),
        });
        None
    }

    /// Takes a field out. The others keep their order.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        self.position(name)
            .map(|index| self.fields.remove(index).value)
    }

    /// The fields, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.fields.iter().map(|field| (&*field.name, &field.value))
    }

    /// The fields, in order, to change in place.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&str, &mut Value)> {
        self.fields
            .iter_mut()
            .map(|field| (&*field.name, &mut field.value))
    }
}

/// A value with its OrientDB type, which each variant is named after.
///
/// In a human-readable format it is like `{"SHORT": 7}` or `"NULL"`. BINARY is then in hexadecimal,
/// and a float that is not finite is text: `inf`, `-inf`, `NaN`, or the bits of any other NaN.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A null, which has no type.
    #[default]
    Null,
    /// True or false.
    Boolean(bool),
    /// An integer of 8 bits.
    Byte(i8),
    /// An integer of 16 bits.
    Short(i16),
    /// An integer of 32 bits.
    Integer(i32),
    /// An integer of 64 bits.
    Long(i64),
    /// A float of 32 bits.
    Float(f32),
    /// A float of 64 bits.
    Double(f64),
    /// A decimal number of any size.
    Decimal(Decimal),
    /// Text.
    String(String),
    /// Bytes.
    Binary(Vec<u8>),
    /// A calendar day.
    Date(Date),
    /// An instant, in whole milliseconds.
    DateTime(Timestamp),
    /// A document inside the record.
    Embedded(Document),
    /// A list of any values.
    EmbeddedList(Vec<Value>),
    /// A set of any values, in stored order.
    EmbeddedSet(Vec<Value>),
    /// A map to any values, in stored order.
    EmbeddedMap(Vec<(String, Value)>),
    /// A link to a record.
    Link(Link),
    /// A list of links and nulls.
    LinkList(Vec<Option<Link>>),
    /// A set of links and nulls, in stored order.
    LinkSet(Vec<Option<Link>>),
    /// A map to links and nulls, in stored order.
    LinkMap(Vec<(String, Option<Link>)>),
    /// A bag of links.
    LinkBag(LinkBag),
    /// A Java object.
    Custom(Custom),
}

/// The variants of a [`Value`] as serde sees them: the types by id, with null in the place of ANY.
const VARIANTS: [&str; 24] = {
    let mut names = Type::NAMES;
    names[Type::NULL as usize] = "NULL";
    names
};

macro_rules! conversions {
    ($($from:ty => $variant:ident),*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
conversions! {
    bool => Boolean, i8 => Byte, i16 => Short, i32 => Integer, i64 => Long, f32 => Float,
    f64 => Double, Decimal => Decimal, String => String, &str => String, Date => Date,
    Timestamp => DateTime, Document => Embedded, Vec<Value> => EmbeddedList, Link => Link,
    LinkBag => LinkBag, Custom => Custom
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
