//! A record type's name and fields, and the id and layout that follow from them.

use core::cmp::{Ordering, Reverse};

use serde::{Deserialize, Serialize};

use super::encoding::{EMBEDDED_PREAMBLE_LEN, KEYS, VALUES};
use super::kind::{Dialect, FieldKind};
use crate::error::{Error, ErrorKind, Result};

/// The name and fields of a record type. A record can only be read with its writer's schema.
///
/// It is serde data. `schema_id` and `dialect` may be left out; an id that is given is checked.
///
/// ```
/// use polywire::hazelcast::{FieldKind, Schema};
///
/// let schema = Schema::new("Point", [("x", FieldKind::Int32), ("y", FieldKind::Int32)])?;
/// assert_eq!(schema.id(), -9032976094978409635);
///
/// let json = r#"{
///     "type_name": "Point",
///     "fields": [{"name": "x", "kind": "INT32"}, {"name": "y", "kind": "INT32"}]
/// }"#;
/// assert_eq!(serde_json::from_str::<Schema>(json)?, schema);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Exported", into = "Exported")]
pub struct Schema {
    type_name: String,
    dialect: Dialect,
    /// In name order.
    pub(super) fields: Box<[Field]>,
    pub(super) layout: Layout,
}

/// What is needed to find a record's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub id: i64,
    /// The size of the fixed area.
    pub fixed: usize,
    /// The entries in the offset table.
    pub variable: usize,
    /// Whether a length follows the id.
    pub has_length: bool,
    /// The size of the id, the length and the fixed area.
    pub head: usize,
    /// The size of the schema as a record embeds it.
    pub embedded: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field {
    pub name: String,
    pub place: Place,
}

/// Where a field lies in its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub kind: FieldKind,
    /// The kind with nullable twins taken as their primitives, which read alike.
    pub plain: FieldKind,
    pub is_fixed: bool,
    /// The bit that a boolean has in its byte.
    pub mask: u8,
    /// An offset in the fixed area, or an index in the offset table.
    pub at: u32,
}

impl Place {
    /// For a value that is not a field, or whose record is not laid out yet.
    pub const fn of(kind: FieldKind) -> Self {
        Self {
            kind,
            plain: kind.plain(),
            is_fixed: false,
            mask: u8::MAX,
            at: 0,
        }
    }
}

/// Java's order of strings, which is by UTF-16 code unit.
///
/// It is the order of the UTF-8 bytes, except that U+E000 to U+FFFF come after all higher planes.
fn name_order(a: &str, b: impl Iterator<Item = u8>) -> Ordering {
    let rank = |byte: u8| match byte {
        0xee | 0xef => byte | 0x10,
        _ => byte,
    };
    a.bytes().map(rank).cmp(b.map(rank))
}

fn invalid(type_name: &str, problem: impl core::fmt::Display) -> Error {
    let message = format!("the schema of `{type_name}` {problem}");
    Error::new(ErrorKind::InvalidConfig, message)
}

impl Schema {
    /// A schema of the shipped format. The order of the fields does not matter.
    ///
    /// # Errors
    /// If two fields have one name, or a kind belongs to the draft alone.
    pub fn new<N: Into<String>>(
        type_name: impl Into<String>,
        fields: impl IntoIterator<Item = (N, FieldKind)>,
    ) -> Result<Self> {
        Self::in_dialect(Dialect::Shipped, type_name, fields)
    }

    /// A schema of either dialect.
    ///
    /// # Errors
    /// If two fields have one name, or the dialect lacks a kind.
    pub fn in_dialect<N: Into<String>>(
        dialect: Dialect,
        type_name: impl Into<String>,
        fields: impl IntoIterator<Item = (N, FieldKind)>,
    ) -> Result<Self> {
        let fields = fields.into_iter().map(|(name, kind)| Field {
            name: name.into(),
            place: Place::of(kind),
        });
        Self::build(dialect, type_name.into(), fields.collect())
    }

    fn build(dialect: Dialect, type_name: String, mut fields: Box<[Field]>) -> Result<Self> {
        fields.sort_by(|a, b| name_order(&a.name, b.name.bytes()));
        if let Some(pair) = fields.windows(2).find(|pair| pair[0].name == pair[1].name) {
            let problem = format!("has two fields named `{}`", pair[0].name);
            return Err(invalid(&type_name, problem));
        }
        let names: usize = fields.iter().map(|field| field.name.len() + 8).sum();
        let embedded = EMBEDDED_PREAMBLE_LEN + 8 + type_name.len() + names;
        if i32::try_from(embedded).is_err() {
            return Err(invalid(&type_name, "is larger than 2 GiB"));
        }
        let id = fingerprint(dialect, &type_name, &fields)?;
        let (fixed, variable) = lay_out(dialect, &mut fields);
        let has_length = variable > 0 || dialect == Dialect::Draft;
        let layout = Layout {
            id,
            fixed,
            variable,
            has_length,
            head: fixed + if has_length { 12 } else { 8 },
            embedded,
        };
        Ok(Self {
            type_name,
            dialect,
            fields,
            layout,
        })
    }

    /// The fingerprint that records of this schema begin with.
    pub fn id(&self) -> i64 {
        self.layout.id
    }

    /// The name of the type, which in Java selects the class.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// The dialect that the id and the kinds belong to.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The names and kinds of the fields, in name order.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, FieldKind)> {
        (self.fields.iter()).map(|field| (field.name.as_str(), field.place.kind))
    }

    /// The kind of the field with this name, if there is one.
    pub fn kind_of(&self, name: &str) -> Option<FieldKind> {
        Some(self.place_of(name, "")?.kind)
    }

    /// Finds the field `name`, or else the keys and the values of the map `name`.
    pub(super) fn places_of(&self, name: &str) -> Option<(Place, Option<Place>)> {
        match self.place_of(name, "") {
            Some(place) => Some((place, None)),
            None => Some((
                self.place_of(name, KEYS)?,
                Some(self.place_of(name, VALUES)?),
            )),
        }
    }

    /// The names of the fields as a struct has them, where the two arrays of a map are one field.
    pub(super) fn struct_fields(&self) -> Vec<&str> {
        let names = self
            .fields()
            .filter_map(|(name, _)| match self.map_of(name) {
                Some(map) => name.ends_with(KEYS).then_some(map),
                None => Some(name),
            });
        names.collect()
    }

    /// The map of which the field `name` holds the keys or the values.
    pub(super) fn map_of<'a>(&self, name: &'a str) -> Option<&'a str> {
        let stem = name.strip_suffix(KEYS).or(name.strip_suffix(VALUES))?;
        let (keys, values) = self.places_of(stem)?;
        keys.kind.item().and(values?.kind.item()).map(|_| stem)
    }

    /// The high and the low half, if the schema has the usual form of a serializer for `UUID`.
    pub(super) fn uuid_halves(&self) -> Option<[Place; 2]> {
        let half = |starts: [&str; 2]| {
            let is_half = |field: &&Field| starts.iter().any(|start| field.name.starts_with(start));
            let place = self.fields.iter().find(is_half)?.place;
            (place.kind == FieldKind::Int64).then_some(place)
        };
        if self.fields.len() != 2 {
            return None;
        }
        Some([half(["most", "msb"])?, half(["least", "lsb"])?])
    }

    /// Finds the field whose name is `stem` followed by `suffix`.
    pub(super) fn place_of(&self, stem: &str, suffix: &str) -> Option<Place> {
        let name = || stem.bytes().chain(suffix.bytes());
        let found = (self.fields).binary_search_by(|field| name_order(&field.name, name()));
        Some(self.fields[found.ok()?].place)
    }
}

/// Places the fields, and gives the size of the fixed area and the count of variable fields.
fn lay_out(dialect: Dialect, fields: &mut [Field]) -> (usize, usize) {
    let mut places: Vec<_> = fields.iter_mut().map(|field| &mut field.place).collect();
    // The sort is stable, so fields of one size stay in name order.
    places.sort_by_key(|place| Reverse(place.kind.fixed_size(dialect)));
    let (mut bytes, mut bits, mut variable) = (0, 0usize, 0);
    for place in places {
        let size = place.kind.fixed_size(dialect);
        place.is_fixed = size.is_some();
        match size {
            Some(0) => {
                (place.at, place.mask) = ((bytes + bits / 8) as u32, 1 << (bits % 8));
                bits += 1;
            }
            Some(size) => {
                place.at = bytes as u32;
                bytes += size;
            }
            None => {
                place.at = variable as u32;
                variable += 1;
            }
        }
    }
    (bytes + bits.div_ceil(8), variable)
}

fn fingerprint(dialect: Dialect, type_name: &str, fields: &[Field]) -> Result<i64> {
    let count = |count: usize| match dialect {
        Dialect::Shipped => (count as u32).to_le_bytes(),
        Dialect::Draft => (count as u32).to_be_bytes(),
    };
    let text = |hash: Rabin, text: &str| hash.add(&count(text.len())).add(text.as_bytes());
    let mut hash = text(Rabin::EMPTY, type_name).add(&count(fields.len()));
    for Field { name, place } in fields {
        let Some(id) = place.kind.id(dialect) else {
            let problem = format!("gives `{name}` a kind that its dialect lacks");
            return Err(invalid(type_name, problem));
        };
        hash = match dialect {
            Dialect::Shipped => text(hash, name).add(&id.to_le_bytes()),
            Dialect::Draft => text(hash, name).add(&[id as u8]),
        };
    }
    Ok(hash.0 as i64)
}

/// The 64-bit Rabin fingerprint, which Avro uses too.
#[derive(Clone, Copy)]
struct Rabin(u64);

impl Rabin {
    const POLYNOMIAL: u64 = 0xc15d_213a_a4d7_a795;
    const EMPTY: Self = Self(Self::POLYNOMIAL);

    /// Goes bit by bit: a schema is hashed once, which does not earn a table.
    fn add(self, bytes: &[u8]) -> Self {
        let shift = |hash: u64, _| (hash >> 1) ^ ((hash & 1) * Self::POLYNOMIAL);
        let absorb = |hash: u64, &byte: &u8| (0..8).fold(hash ^ u64::from(byte), shift);
        Self(bytes.iter().fold(self.0, absorb))
    }
}

/// A schema as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Schema")]
struct Exported {
    type_name: String,
    /// Text, because many JSON tools round 64-bit numbers.
    #[serde(default)]
    schema_id: Option<String>,
    #[serde(default)]
    dialect: Dialect,
    fields: Vec<ExportedField>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Field")]
struct ExportedField {
    name: String,
    kind: FieldKind,
}

impl From<Schema> for Exported {
    fn from(schema: Schema) -> Self {
        let fields = schema.fields.into_iter().map(|field| ExportedField {
            name: field.name,
            kind: field.place.kind,
        });
        Self {
            type_name: schema.type_name,
            schema_id: Some(schema.layout.id.to_string()),
            dialect: schema.dialect,
            fields: fields.collect(),
        }
    }
}

impl TryFrom<Exported> for Schema {
    type Error = Error;

    fn try_from(exported: Exported) -> Result<Self> {
        let fields = (exported.fields.into_iter()).map(|field| (field.name, field.kind));
        let schema = Self::in_dialect(exported.dialect, exported.type_name, fields)?;
        match exported.schema_id {
            Some(stated) if stated.parse() != Ok(schema.id()) => {
                let problem = format!("has the id {}, not {stated}", schema.id());
                Err(invalid(&schema.type_name, problem))
            }
            _ => Ok(schema),
        }
    }
}
