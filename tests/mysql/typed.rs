//! Writes and reads the vectors' JSON values by their JSON types, making the calls that derived
//! code and the wrappers would.

use std::fmt;

use polywire::mysql::{ByteString, Compound, Fixed, MaxLen, NonIgnorable};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::{SerializeStruct, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn parse<T: std::str::FromStr<Err: fmt::Debug>>(value: &Value) -> T {
    let text = value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned);
    text.parse().unwrap()
}

fn is_set(field: &Value, flag: &str) -> bool {
    field[flag] == true
}

/// Calls the macro `$body` with the Rust type of the scalar `$name`.
macro_rules! by_scalar {
    ($name:expr, $body:ident) => {
        match $name {
            "u8" => $body!(u8),
            "u16" => $body!(u16),
            "u32" => $body!(u32),
            "u64" => $body!(u64),
            "i8" => $body!(i8),
            "i16" => $body!(i16),
            "i32" => $body!(i32),
            "i64" => $body!(i64),
            "f32" => $body!(f32),
            "f64" => $body!(f64),
            "fixed1" => $body!(fixed 1),
            "fixed2" => $body!(fixed 2),
            "fixed3" => $body!(fixed 3),
            "fixed4" => $body!(fixed 4),
            "fixed5" => $body!(fixed 5),
            "fixed6" => $body!(fixed 6),
            "fixed7" => $body!(fixed 7),
            "fixed8" => $body!(fixed 8),
            other => panic!("unknown type {other}"),
        }
    };
}

/// A type and a value of it.
pub struct Typed<'a>(pub &'a Value, pub &'a Value);

impl Serialize for Typed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(ty, value) = *self;
        macro_rules! write_as {
            (fixed $width:literal) => {
                Fixed::<$width>(parse(value)).serialize(serializer)
            };
            ($scalar:ty) => {
                parse::<$scalar>(value).serialize(serializer)
            };
        }
        match kind(ty) {
            ("string", Value::Number(_)) => MaxLen::<8>::serialize(value, serializer),
            ("string", _) => match value["bytes"].as_str() {
                Some(digits) => ByteString(hex::decode(digits).unwrap()).serialize(serializer),
                None => value.serialize(serializer),
            },
            ("enum", base) => Typed(base, value).serialize(serializer),
            ("vec" | "set", element) => {
                serializer.collect_seq(items(value).iter().map(|item| Typed(element, item)))
            }
            ("map", types) => serializer.collect_map(
                (items(value).iter())
                    .map(|pair| (Typed(&types[0], &pair[0]), Typed(&types[1], &pair[1]))),
            ),
            ("array", element) => {
                let mut array = serializer.serialize_tuple(items(value).len())?;
                for item in items(value) {
                    array.serialize_element(&Typed(element, item))?;
                }
                array.end()
            }
            ("message", fields) => {
                let mut message = serializer.serialize_struct("Message", items(fields).len())?;
                for (field, item) in items(fields).iter().zip(items(value)) {
                    let item = (!item.is_null()).then_some(Typed(&field["type"], item));
                    match (is_set(field, "compound"), is_set(field, "non_ignorable")) {
                        (false, false) => message.serialize_field("f", &item),
                        (true, false) => message.serialize_field("f", &Compound(item)),
                        (false, true) => message.serialize_field("f", &NonIgnorable(item)),
                        (true, true) => message.serialize_field("f", &NonIgnorable(Compound(item))),
                    }?;
                }
                message.end()
            }
            (scalar, _) => by_scalar!(scalar, write_as),
        }
    }
}

/// A type's name and its parameter.
fn kind(ty: &Value) -> (&str, &Value) {
    match ty.as_object() {
        Some(keys) => keys
            .iter()
            .next()
            .map(|(name, parameter)| (&**name, parameter))
            .unwrap(),
        None => (ty.as_str().unwrap(), &Value::Null),
    }
}

/// `value` with all numbers as strings in one spelling, which is how [`Seed`] gives them.
pub fn normalized(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(normalized).collect(),
        Value::Number(number) if number.is_f64() => json!(number.as_f64().unwrap().to_string()),
        Value::Number(number) => json!(number.to_string()),
        _ if value == "nan" => json!("NaN"),
        _ => value.clone(),
    }
}

/// Reads a value of this type.
#[derive(Clone, Copy)]
pub struct Seed<'a>(pub &'a Value);

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        macro_rules! read_as {
            (fixed $width:literal) => {
                Fixed::<$width>::deserialize(deserializer)?.0.to_string()
            };
            ($scalar:ty) => {
                <$scalar>::deserialize(deserializer)?.to_string()
            };
        }
        match kind(self.0) {
            ("string", Value::Number(_)) => {
                MaxLen::<8>::deserialize(deserializer).map(Value::String)
            }
            ("string", _) => Ok(
                match String::from_utf8(ByteString::deserialize(deserializer)?.0) {
                    Ok(text) => json!(text),
                    Err(error) => json!({ "bytes": hex::encode(error.as_bytes()) }),
                },
            ),
            ("enum", base) => match Seed(base).deserialize(deserializer)? {
                value if parse::<i128>(&value) <= parse(&self.0["max"]) => Ok(value),
                _ => Err(de::Error::custom("no such variant")),
            },
            ("vec" | "set", _) => deserializer.deserialize_seq(self),
            ("map", _) => deserializer.deserialize_map(self),
            ("array", _) => deserializer.deserialize_tuple(parse(&self.0["len"]), self),
            ("message", fields) => {
                static NAMES: [&str; 200] = ["f"; 200];
                deserializer.deserialize_struct("Message", &NAMES[..items(fields).len()], self)
            }
            (scalar, _) => Ok(json!(by_scalar!(scalar, read_as))),
        }
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        self.deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        self.deserialize(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        match kind(self.0) {
            ("message", fields) => (items(fields).iter())
                .map(|field| {
                    let value = seq.next_element_seed(FieldSeed(field))?;
                    value.ok_or_else(|| de::Error::missing_field("f"))
                })
                .collect(),
            (_, element) => {
                std::iter::from_fn(|| seq.next_element_seed(Seed(element)).transpose()).collect()
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let [key, value] = [0, 1].map(|side| Seed(&self.0["map"][side]));
        let entries = std::iter::from_fn(|| map.next_entry_seed(key, value).transpose());
        entries.map(|entry| entry.map(|pair| json!(pair))).collect()
    }
}

/// Reads a field: a compound as `Compound<T>`, and any other as `Option<T>`.
struct FieldSeed<'a>(&'a Value);

impl<'de> DeserializeSeed<'de> for FieldSeed<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let seed = Seed(&self.0["type"]);
        match is_set(self.0, "compound") {
            true => deserializer.deserialize_newtype_struct("$polywire::mysql::Compound", seed),
            false => deserializer.deserialize_option(seed),
        }
    }
}
