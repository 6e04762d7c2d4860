//! A shape as serde data, with types spelled much as Rust spells them.
//!
//! Fields and variants are lists and not maps, because their order matters and many JSON tools
//! sort keys.

mod parse;
mod print;

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Node, Shape};

const LEAVES: [(&str, Node); 17] = [
    ("bool", Node::Bool),
    ("i8", Node::I8),
    ("i16", Node::I16),
    ("i32", Node::I32),
    ("i64", Node::I64),
    ("i128", Node::I128),
    ("u8", Node::U8),
    ("u16", Node::U16),
    ("u32", Node::U32),
    ("u64", Node::U64),
    ("u128", Node::U128),
    ("f32", Node::F32),
    ("f64", Node::F64),
    ("char", Node::Char),
    ("String", Node::String),
    ("Bytes", Node::Bytes),
    ("Any", Node::Any),
];

/// Whether a definition of this name needs quotes to be told from a built-in type.
fn is_reserved(word: &str) -> bool {
    matches!(word, "Option" | "Vec" | "Map")
        || word.starts_with('$')
        || LEAVES.iter().any(|(name, _)| *name == word)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || "_.-#$@".contains(c)
}

/// The serde name in a label: `Page#2` is a second definition called `Page`.
fn name_in(label: &str) -> &str {
    match label.rsplit_once('#') {
        Some((name, number)) if number.parse::<usize>().is_ok() => name,
        _ => label,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Shape", deny_unknown_fields)]
struct Document {
    root: String,
    #[serde(default)]
    types: Types,
}

/// Definitions by label, in order.
#[derive(Default)]
struct Types(Vec<(String, Type)>);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Type {
    Unit,
    Newtype(String),
    Tuple(Vec<String>),
    Struct(Vec<String>),
    Enum(Vec<String>),
}

impl Serialize for Types {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(label, body)| (label, body)))
    }
}

impl<'de> Deserialize<'de> for Types {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Types {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from names to definitions")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        print::document(self).serialize(serializer)
    }
}

/// Checks the shape as [`Shape::new`] does. Each distinct name in it is kept in memory for good,
/// because serde wants `'static` names: load shapes that you chose, not ones that peers send.
impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse::shape(&Document::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
