//! Hazelcast schemas from files, and the shape that they give a value.

use std::collections::HashMap;
use std::path::Path;

use polywire::hazelcast::{Dialect, FieldKind, Schema};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::value::Value;

use crate::dialect::list;
use crate::failure::{Context, Failure, Result};
use crate::json;
use crate::kinds::{Scalar, fields_of, intern};

/// A schema and the order of its fields in the file, which is the order they are written in.
#[derive(Clone)]
pub struct Listed {
    pub schema: Schema,
    order: Vec<&'static str>,
}

pub fn load(path: &Path) -> Result<Vec<Listed>> {
    let listed = |(index, mut item): (usize, serde_json::Value)| {
        // Java prints the id as a number.
        if let Some(id) = item.get_mut("schema_id").filter(|id| id.is_number()) {
            *id = id.to_string().into();
        }
        let schema = json::item(index, &item).context(path.display())?;
        let fields = item["fields"].as_array().into_iter().flatten();
        let order = (fields.filter_map(|field| field["name"].as_str().map(intern))).collect();
        Ok(Listed { schema, order })
    };
    let items = json::load_items(path, "schemas")?;
    items.into_iter().enumerate().map(listed).collect()
}

/// A schema does not say which schema a nested record has, so each is found by its field names.
pub fn shape_for(value: &Value, schemas: &[Listed], type_name: Option<&str>) -> Result<Shape> {
    let mut builder = Builder {
        schemas,
        definitions: Vec::new(),
    };
    let root = builder.record(&[value], type_name)?;
    Ok(Shape::new(root, builder.definitions)?)
}

struct Builder<'a> {
    schemas: &'a [Listed],
    definitions: Vec<Definition>,
}

impl<'a> Builder<'a> {
    /// The type of all the `records` that are found in one place.
    fn record(&mut self, records: &[&Value], type_name: Option<&str>) -> Result<Node> {
        let mut columns: HashMap<&str, Vec<&Value>> = HashMap::new();
        for record in records {
            let not_a_record = || Failure::new("expected an object for a record");
            for (name, value) in fields_of(record).ok_or_else(not_a_record)? {
                columns.entry(name).or_default().push(value);
            }
        }
        let mut names: Vec<_> = columns.keys().copied().collect();
        names.sort_unstable();
        let Listed { schema, order } = self.find(&names, type_name)?;
        let mut fields = Vec::new();
        for (name, kind) in order
            .iter()
            .filter_map(|name| Some((name, schema.kind_of(name)?)))
        {
            let values = columns.remove(name).unwrap_or_default();
            let node = self.node(kind, &values, schema.dialect(), false);
            fields.push(Field::new(name, node.context(name)?));
        }
        Ok(self.define(intern(schema.type_name()), fields))
    }

    /// Of the schemas that have all of `names`, the one with the fewest other fields.
    fn find(&self, names: &[&str], type_name: Option<&str>) -> Result<&'a Listed> {
        let mut fitting: Vec<_> = (self.schemas.iter())
            .filter(|listed| type_name.is_none_or(|name| listed.schema.type_name() == name))
            .filter(|listed| {
                names
                    .iter()
                    .all(|name| listed.schema.kind_of(name).is_some())
            })
            .collect();
        fitting.sort_by_key(|listed| (listed.order.len(), listed.schema.id()));
        fitting.dedup_by_key(|listed| listed.schema.id());
        let fewest = fitting.first().map(|listed| listed.order.len());
        fitting.retain(|listed| Some(listed.order.len()) == fewest);
        let (names, called) = (
            list(names),
            type_name.map(|name| format!(" named `{name}`")),
        );
        match fitting[..] {
            [only] => Ok(only),
            [] => Err(Failure::new(format!(
                "no schema{} in --schemas has the fields {names}",
                called.unwrap_or_default()
            ))),
            _ => Err(Failure::new(format!(
                "the fields {names} fit several schemas: {}",
                list(fitting.iter().map(|listed| listed.schema.type_name()))
            ))
            .hint("choose the root's with --type-name NAME, or all with --shape FILE")),
        }
    }

    fn node(
        &mut self,
        kind: FieldKind,
        values: &[&Value],
        dialect: Dialect,
        is_item: bool,
    ) -> Result<Node> {
        let is_null = |value: &&Value| matches!(value, Value::Unit | Value::Option(None));
        let present: Vec<_> = values.iter().copied().filter(|v| !is_null(v)).collect();
        let (node, is_nullable) = match (kind.item(), scalar(kind)) {
            (Some(item), _) => {
                let items: Vec<_> = present.into_iter().flat_map(items_of).collect();
                (Node::seq(self.node(item, &items, dialect, true)?), true)
            }
            (None, Some((node, nulls))) => (node, nulls.are_held(dialect)),
            // The bytes of a null are the same for every schema.
            (None, None) if present.is_empty() => (self.define("Unknown", Vec::new()), true),
            (None, None) => (self.record(&present, None)?, true),
        };
        Ok(
            match is_nullable && !(is_item && dialect == Dialect::Draft) {
                true => Node::option(node),
                false => node,
            },
        )
    }

    fn define(&mut self, name: &'static str, fields: Vec<Field>) -> Node {
        let definition = Definition::new(name, Body::Struct(fields));
        let known = self.definitions.iter().position(|d| *d == definition);
        Node::Named(known.unwrap_or_else(|| {
            self.definitions.push(definition);
            self.definitions.len() - 1
        }))
    }
}

fn items_of(array: &Value) -> &[Value] {
    match array {
        Value::Seq(items) => items,
        Value::Marked(_, content) => items_of(content),
        _ => &[],
    }
}

/// In which dialects a kind can be null.
enum Nulls {
    Never,
    Shipped,
    Always,
}

impl Nulls {
    fn are_held(&self, dialect: Dialect) -> bool {
        match self {
            Self::Never => false,
            Self::Shipped => dialect == Dialect::Shipped,
            Self::Always => true,
        }
    }
}

/// The type of a kind that is neither an array nor a record.
fn scalar(kind: FieldKind) -> Option<(Node, Nulls)> {
    let named = |kind| Some(Scalar::named(kind)?.shape().root().clone());
    Some(match kind {
        FieldKind::Boolean => (Node::Bool, Nulls::Never),
        FieldKind::Int8 => (Node::I8, Nulls::Never),
        FieldKind::Int16 => (Node::I16, Nulls::Never),
        FieldKind::Int32 => (Node::I32, Nulls::Never),
        FieldKind::Int64 => (Node::I64, Nulls::Never),
        FieldKind::Float32 => (Node::F32, Nulls::Never),
        FieldKind::Float64 => (Node::F64, Nulls::Never),
        FieldKind::NullableBoolean => (Node::Bool, Nulls::Always),
        FieldKind::NullableInt8 => (Node::I8, Nulls::Always),
        FieldKind::NullableInt16 => (Node::I16, Nulls::Always),
        FieldKind::NullableInt32 => (Node::I32, Nulls::Always),
        FieldKind::NullableInt64 => (Node::I64, Nulls::Always),
        FieldKind::NullableFloat32 => (Node::F32, Nulls::Always),
        FieldKind::NullableFloat64 => (Node::F64, Nulls::Always),
        FieldKind::String => (Node::String, Nulls::Always),
        FieldKind::Utf16 => {
            let utf16 = Node::marked("$polywire::hazelcast::Utf16", Node::String);
            (utf16, Nulls::Always)
        }
        FieldKind::Decimal => (named("decimal")?, Nulls::Always),
        FieldKind::BigInteger => (named("bigint")?, Nulls::Always),
        FieldKind::Date => (named("date")?, Nulls::Shipped),
        FieldKind::Time => (named("time")?, Nulls::Shipped),
        FieldKind::Timestamp => (named("datetime")?, Nulls::Shipped),
        FieldKind::TimestampWithTimezone => (named("offsetdatetime")?, Nulls::Shipped),
        _ => return None,
    })
}
