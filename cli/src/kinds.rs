//! The types that a value can have with no shape to say so, and their names.

use std::cell::RefCell;
use std::collections::HashSet;

use polywire::shape::Shape;
use polywire::types;
use polywire::value::{Shaped, Value};

const MARKER_PREFIX: &str = "$polywire::";
pub const SET: &str = "$polywire::Set";
pub const ARRAY: &str = "$polywire::Array";
pub const UUID: &str = "$polywire::hazelcast::Uuid";
pub const JSON: &str = "$polywire::hazelcast::Json";
pub const LINK: &str = "$polywire::orientdb::Link";
pub const LINK_LIST: &str = "$polywire::orientdb::LinkList";
pub const LINK_SET: &str = "$polywire::orientdb::LinkSet";
pub const LINK_MAP: &str = "$polywire::orientdb::LinkMap";
pub const LINK_BAG: &str = "$polywire::orientdb::LinkBag";
pub const CUSTOM: &str = "$polywire::orientdb::Custom";

/// The markers that stay around their content, each with its kind.
const WRAPPERS: [(&str, &str); 7] = [
    (SET, "set"),
    (LINK, "link"),
    (LINK_LIST, "linklist"),
    (LINK_SET, "linkset"),
    (LINK_MAP, "linkmap"),
    (LINK_BAG, "linkbag"),
    (CUSTOM, "custom"),
];

/// The field that holds the class of an OrientDB document.
pub const CLASS: &str = "@class";

/// A type that holds no other.
pub struct Scalar {
    pub kind: &'static str,
    /// Its variant of `Value`, which for those of `types` is also the end of its marker.
    variant: &'static str,
    matches: fn(&Value) -> bool,
    shape: fn() -> polywire::Result<Shape>,
}

macro_rules! scalars {
    ($($kind:literal $variant:ident $type:ty,)*) => {
        [$(Scalar {
            kind: $kind,
            variant: stringify!($variant),
            matches: |value| matches!(value, Value::$variant(_)),
            shape: Shape::of::<$type>,
        }),*]
    };
}

static SCALARS: [Scalar; 25] = scalars![
    "string" String String, "bool" Bool bool, "char" Char char,
    "i8" I8 i8, "i16" I16 i16, "i32" I32 i32, "i64" I64 i64, "i128" I128 i128,
    "u8" U8 u8, "u16" U16 u16, "u32" U32 u32, "u64" U64 u64, "u128" U128 u128,
    "f16" F16 types::F16, "bf16" Bf16 types::Bf16, "f32" F32 f32, "f64" F64 f64,
    "bigint" BigInt types::BigInt, "decimal" Decimal types::Decimal,
    "date" Date types::Date, "time" Time types::Time, "datetime" DateTime types::DateTime,
    "offsetdatetime" OffsetDateTime types::OffsetDateTime,
    "timestamp" Timestamp types::Timestamp, "duration" Duration types::Duration,
];

impl Scalar {
    pub fn of(value: &Value) -> Option<&'static Self> {
        SCALARS.iter().find(|scalar| (scalar.matches)(value))
    }

    pub fn named(kind: &str) -> Option<&'static Self> {
        SCALARS.iter().find(|scalar| scalar.kind == kind)
    }

    pub fn marked(marker: &str) -> Option<&'static Self> {
        let variant = marker.strip_prefix(MARKER_PREFIX)?;
        SCALARS.iter().find(|scalar| scalar.variant == variant)
    }

    pub fn shape(&self) -> Shape {
        (self.shape)().expect("every scalar can be traced")
    }

    /// The value of this type that a text, a number or a tuple of parts stands for.
    pub fn convert(&self, value: Value) -> polywire::Result<Value> {
        Shaped::new(value, &self.shape()).map(Shaped::into_value)
    }
}

/// The marker of the wrapper of this kind.
pub fn wrapper(kind: &str) -> Option<&'static str> {
    let found = WRAPPERS.iter().find(|(_, own)| *own == kind);
    found.map(|(marker, _)| *marker)
}

/// What a value's type is called in tags and notes.
pub fn kind_of(value: &Value) -> &'static str {
    match value {
        Value::Unit | Value::Option(None) => "null",
        Value::Option(Some(inner)) => kind_of(inner),
        Value::Marked(ARRAY, _) => "array",
        Value::Marked(marker, inner) => (WRAPPERS.iter().find(|(own, _)| own == marker))
            .map_or_else(|| kind_of(inner), |(_, kind)| kind),
        Value::Bytes(_) => "bytes",
        Value::Seq(_) | Value::Tuple(_) => "list",
        Value::Map(_) => "map",
        Value::Struct(_) => "struct",
        _ => Scalar::of(value).map_or("variant", |scalar| scalar.kind),
    }
}

/// The entries as a struct, if all their keys are strings.
pub fn into_struct(entries: Vec<(Value, Value)>) -> Value {
    let names = entries.iter().map(|(key, _)| text_of(key).map(intern));
    match names.collect::<Option<Vec<_>>>() {
        Some(names) => {
            let values = entries.into_iter().map(|(_, value)| value);
            Value::Struct(names.into_iter().zip(values).collect())
        }
        None => Value::Map(entries),
    }
}

/// The members of a struct, or of a map whose keys are strings.
pub fn fields_of(value: &Value) -> Option<Vec<(&str, &Value)>> {
    match value {
        Value::Struct(fields) => Some(fields.iter().map(|(name, value)| (*name, value)).collect()),
        Value::Map(entries) => (entries.iter())
            .map(|(key, value)| Some((text_of(key)?, value)))
            .collect(),
        _ => None,
    }
}

pub fn text_of(value: &Value) -> Option<&str> {
    match value {
        Value::String(text) => Some(text),
        _ => None,
    }
}

/// serde wants the names of fields to last. Each is kept once, until the command ends.
pub fn intern(name: &str) -> &'static str {
    thread_local! {
        static NAMES: RefCell<HashSet<&'static str>> = RefCell::default();
    }
    NAMES.with_borrow_mut(|names| {
        names.get(name).copied().unwrap_or_else(|| {
            let name = &*name.to_owned().leak();
            names.insert(name);
            name
        })
    })
}

pub fn is_number(value: &Value) -> bool {
    use Value::*;
    matches!(
        value,
        I8(_) | I16(_) | I32(_) | I64(_) | I128(_) | BigInt(_) | Decimal(_)
    ) || matches!(value, U8(_) | U16(_) | U32(_) | U64(_) | U128(_))
        || matches!(value, F16(_) | Bf16(_) | F32(_) | F64(_))
}
