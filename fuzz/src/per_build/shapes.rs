//! Reading and writing by a supplied shape, in the formats that do not describe themselves.

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::checks::{note_bytes, note_value, read_back};
use super::format::pick;
use super::library::Result;
use super::library::shape::Shape;
use super::library::value::{Shaped, Value};
use crate::vectors::items;
use crate::{Check, Trace, fingerprint};

/// A config, a shape, and a message of that shape.
pub type Case<F> = (&'static F, Shape, Vec<u8>);

/// Any bytes into a value of one of the shapes, which then has to survive being written and read.
pub fn by_shape<F: Sync>(
    cases: Vec<Case<F>>,
    read: fn(&F, &Shape, &[u8]) -> Result<Value>,
    write: fn(&F, &Shape, &Shaped) -> Result<Vec<u8>>,
) -> Check {
    let cases = &*cases.leak();
    let run = move |setting, bytes: &[u8], trace: &mut Trace| {
        let (format, shape, _) = pick(cases, setting);
        let Some((value, print)) = note_value(trace, read(format, shape, bytes)) else {
            return false;
        };
        let shaped = Shaped::new(value, shape).unwrap();
        let written = note_bytes(trace, write(format, shape, &shaped));
        if let Some(again) =
            written.and_then(|bytes| read_back(|| read(format, shape, &bytes), &shaped))
        {
            assert!(
                fingerprint(&again) == Some(print),
                "{shaped:?}\ncame back as\n{again:?}"
            );
        }
        true
    };
    Check::new(run, move || {
        cases
            .iter()
            .map(|case| case.2.clone())
            .enumerate()
            .collect()
    })
}

/// The shape of a struct called `name`, whose fields are given by their names and types.
pub fn struct_shape(name: &str, fields: &[(&str, &str)]) -> Shape {
    let fields = Vec::from_iter(fields.iter().map(|(name, kind)| format!("{name}: {kind}")));
    Shape::deserialize(json!({"root": name, "types": {name: {"struct": fields}}})).unwrap()
}

/// The shape of a C++ type, as the vectors of MySQL and Serialise++ spell it.
pub fn vector_shape(cpp: &Json) -> Option<Shape> {
    let mut types = Map::new();
    let root = spell(cpp, &mut types);
    Shape::deserialize(json!({"root": root, "types": types})).ok()
}

/// Gives the text of a type in a shape, and adds the definitions that it needs to `types`.
fn spell(cpp: &Json, types: &mut Map<String, Json>) -> String {
    if let Some(scalar) = cpp.as_str() {
        return match (scalar, scalar.strip_prefix("fixed")) {
            (_, Some(width)) => format!("$polywire::mysql::Fixed{width}(u64)"),
            ("null", _) => "()".into(),
            ("byte" | "char", _) => "u8".into(),
            ("string", _) => "String".into(),
            _ => scalar.into(),
        };
    }
    let is_kind = |key: &str| !["base", "size", "len", "max"].contains(&key);
    let (kind, inner) = cpp
        .as_object()
        .unwrap()
        .iter()
        .find(|(key, _)| is_kind(key))
        .unwrap();
    let mut part = |cpp: &Json| spell(cpp, types);
    let members = items(inner).iter();
    let definition = match &**kind {
        "string" => return format!("$polywire::mysql::Bounded{inner}(String)"),
        "enum" => return part(inner),
        "optional" => return format!("Option<{}>", part(inner)),
        "vec" | "set" | "dynamic_array" => return format!("Vec<{}>", part(inner)),
        "array" => return format!("[{}; {}]", part(inner), cpp["len"]),
        "static_array" => return format!("[{}; {}]", part(inner), cpp["size"]),
        "map" => return format!("Map<{}, {}>", part(&inner[0]), part(&inner[1])),
        "pair" | "tuple" => json!({"tuple": Vec::from_iter(members.map(part))}),
        "record" => {
            let members = cpp
                .get("base")
                .into_iter()
                .chain(members.map(|field| &field[1]));
            json!({"tuple": Vec::from_iter(members.map(part))})
        }
        "variant" => {
            let variant = |(index, content)| format!("V{index}({})", part(content));
            json!({"enum": Vec::from_iter(members.enumerate().map(variant))})
        }
        _ => {
            let field = |(id, field): (usize, &Json)| {
                let mut text = format!("Option<{}>", part(&field["type"]));
                for (flag, wrapper) in [("compound", "Compound"), ("non_ignorable", "NonIgnorable")]
                {
                    if field[flag] == true {
                        text = format!("$polywire::mysql::{wrapper}({text})");
                    }
                }
                format!("f{id}: {text}")
            };
            json!({"struct": Vec::from_iter(members.enumerate().map(field))})
        }
    };
    let name = format!("T{}", types.len());
    types.insert(name.clone(), definition);
    name
}
