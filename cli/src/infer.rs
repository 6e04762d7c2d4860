//! Works a shape out from one value.

use std::collections::HashMap;

use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::value::Value;

use crate::failure::Result;
use crate::kinds::{self, Scalar, fields_of, intern};

/// Where a value shows no type, as in a null or an empty list, it is taken to be a string.
/// With `maps_are_records`, a map with string keys is a struct, as an object of JSON may be.
pub fn shape(value: &Value, type_name: Option<&str>, maps_are_records: bool) -> Result<Shape> {
    let mut builder = Builder {
        definitions: Vec::new(),
        maps_are_records,
    };
    let root = builder.node(&[value], type_name.unwrap_or("Root"));
    Ok(Shape::new(root, builder.definitions)?)
}

struct Builder {
    definitions: Vec<Definition>,
    maps_are_records: bool,
}

impl Builder {
    /// The type of all the `values` that are found in one place. A struct there gets `name`.
    fn node(&mut self, values: &[&Value], name: &str) -> Node {
        let is_present = |value: &&Value| kinds::kind_of(value) != "null";
        let present: Vec<_> = values.iter().copied().filter(is_present).collect();
        match self.present(&present, name) {
            Node::Any => Node::Any,
            node if present.len() < values.len() => Node::option(node),
            node => node,
        }
    }

    fn present(&mut self, values: &[&Value], name: &str) -> Node {
        let Some(first) = values.first() else {
            return Node::String;
        };
        if values
            .iter()
            .any(|v| kinds::kind_of(v) != kinds::kind_of(first))
        {
            return common_number(values);
        }
        let parts: Vec<_> = values.iter().flat_map(|value| elements_of(value)).collect();
        match first {
            Value::Bytes(_) => Node::Bytes,
            Value::Seq(_) => Node::seq(self.node(&parts, name)),
            Value::Marked(marker, _) => Node::marked(marker, self.wrapped(marker, &parts, name)),
            Value::Struct(_) => self.record(values, name),
            Value::Map(_) => self.map(values, name),
            leaf => Scalar::of(leaf).map_or(Node::Any, |scalar| scalar.shape().root().clone()),
        }
    }

    fn wrapped(&mut self, marker: &str, contents: &[&Value], name: &str) -> Node {
        let link = Node::option(Node::marked(kinds::LINK, Node::String));
        match marker {
            kinds::LINK_BAG | kinds::CUSTOM => Node::Bytes,
            kinds::LINK_LIST | kinds::LINK_SET => Node::seq(link),
            kinds::LINK_MAP => Node::map(Node::String, link),
            _ => self.node(contents, name),
        }
    }

    fn map(&mut self, maps: &[&Value], name: &str) -> Node {
        let entries = maps.iter().flat_map(|map| match map {
            Value::Map(entries) => &entries[..],
            _ => &[],
        });
        let (keys, values): (Vec<_>, Vec<_>) = entries.map(|(key, value)| (key, value)).unzip();
        let has_names = keys.iter().all(|key| kinds::text_of(key).is_some());
        match self.maps_are_records && has_names {
            true => self.record(maps, name),
            false => Node::map(self.node(&keys, "Key"), self.node(&values, name)),
        }
    }

    fn record(&mut self, records: &[&Value], name: &str) -> Node {
        let mut names = Vec::new();
        let mut columns: HashMap<&str, Vec<&Value>> = HashMap::new();
        for (name, value) in records.iter().filter_map(|r| fields_of(r)).flatten() {
            let column = columns.entry(name).or_default();
            if column.is_empty() {
                names.push(name);
            }
            column.push(value);
        }
        let field = |name: &str| {
            let mut column = columns.remove(name).unwrap_or_default();
            if column.len() < records.len() {
                column.push(&Value::Unit);
            }
            Field::new(intern(name), self.node(&column, &type_name_for(name)))
        };
        let body = Body::Struct(names.into_iter().map(field).collect());
        self.define(name, body)
    }

    /// Registrations go by name, so no two definitions may share one.
    fn define(&mut self, name: &str, body: Body) -> Node {
        let index = self.definitions.len();
        let name = match self.definitions.iter().any(|other| other.name == name) {
            true => intern(&format!("{name}{index}")),
            false => intern(name),
        };
        self.definitions.push(Definition::new(name, body));
        Node::Named(index)
    }
}

fn elements_of(value: &Value) -> &[Value] {
    match value {
        Value::Seq(elements) => elements,
        Value::Marked(_, content) => std::slice::from_ref(content),
        _ => &[],
    }
}

/// The type for values of several kinds.
fn common_number(values: &[&Value]) -> Node {
    let all_fit = |kind| {
        let fits = |value: &&Value| {
            let convert = |scalar: &Scalar| scalar.convert((*value).clone()).ok();
            kinds::is_number(value) && Scalar::named(kind).and_then(convert).is_some()
        };
        values.iter().all(fits)
    };
    let has_float = values
        .iter()
        .any(|v| matches!(v, Value::F32(_) | Value::F64(_)));
    match () {
        () if !has_float && all_fit("i64") => Node::I64,
        () if has_float && all_fit("f64") => Node::F64,
        () => Node::Any,
    }
}

/// `shipping_address` gives `ShippingAddress`.
fn type_name_for(field: &str) -> String {
    let words = field
        .split(|c: char| !c.is_alphanumeric())
        .flat_map(|word| {
            let mut letters = word.chars();
            (letters.next().into_iter().flat_map(char::to_uppercase)).chain(letters)
        });
    Some(words.collect::<String>())
        .filter(|name| !name.is_empty())
        .unwrap_or("Item".into())
}
