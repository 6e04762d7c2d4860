//! Spells a shape out.

use std::collections::HashMap;

use super::{Document, LEAVES, Type, Types, is_reserved, is_word_char, name_in};
use crate::shape::{Body, Field, Node, Shape, Variant};

pub(super) fn document(shape: &Shape) -> Document {
    let mut uses = HashMap::new();
    let labels = shape.definitions().iter().map(|definition| {
        let name = definition.name;
        match *uses.entry(name).and_modify(|n| *n += 1).or_insert(1usize) {
            1 if name_in(name) == name => name.to_owned(),
            number => format!("{name}#{number}"),
        }
    });
    let printer = Printer {
        labels: labels.collect(),
    };
    let bodies = shape.definitions().iter().map(|d| printer.body(&d.body));
    Document {
        root: printer.node(shape.root()),
        types: Types(printer.labels.iter().cloned().zip(bodies).collect()),
    }
}

struct Printer {
    labels: Vec<String>,
}

impl Printer {
    fn body(&self, body: &Body) -> Type {
        match body {
            Body::Unit => Type::Unit,
            Body::Newtype(node) => Type::Newtype(self.node(node)),
            Body::Tuple(nodes) => Type::Tuple(nodes.iter().map(|n| self.node(n)).collect()),
            Body::Struct(fields) => Type::Struct(fields.iter().map(|f| self.field(f)).collect()),
            Body::Enum(variants) => Type::Enum(variants.iter().map(|v| self.variant(v)).collect()),
        }
    }

    fn field(&self, field: &Field) -> String {
        format!(
            "{}: {}",
            names(field.name, &field.aliases),
            self.node(&field.node)
        )
    }

    fn variant(&self, variant: &Variant) -> String {
        let names = names(variant.name, &variant.aliases);
        match &variant.body {
            Body::Unit | Body::Enum(_) => names,
            Body::Newtype(node) => format!("{names}({})", self.node(node)),
            Body::Tuple(nodes) => names + &self.tuple(nodes),
            Body::Struct(fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.field(field)).collect();
                format!("{names} {{ {} }}", fields.join(", "))
            }
        }
    }

    fn tuple(&self, nodes: &[Node]) -> String {
        let members: Vec<_> = nodes.iter().map(|node| self.node(node)).collect();
        let comma = if nodes.len() < 2 { "," } else { "" };
        format!("({}{comma})", members.join(", "))
    }

    fn node(&self, node: &Node) -> String {
        match node {
            Node::Option(inner) => format!("Option<{}>", self.node(inner)),
            Node::Seq(element) => format!("Vec<{}>", self.node(element)),
            Node::Array(element, len) => format!("[{}; {len}]", self.node(element)),
            Node::Tuple(nodes) => self.tuple(nodes),
            Node::Map(key, value) => format!("Map<{}, {}>", self.node(key), self.node(value)),
            Node::Named(index) => match &self.labels[*index] {
                label if is_reserved(label) => quoted(label),
                label => word(label),
            },
            Node::Marked(name, inner) if name.contains('(') || name.trim() != *name => {
                format!("{}({})", quoted(name), self.node(inner))
            }
            Node::Marked(name, inner) => format!("{name}({})", self.node(inner)),
            leaf => (LEAVES.iter().find(|(_, node)| node == leaf))
                .map_or("()", |(name, _)| name)
                .to_owned(),
        }
    }
}

fn names(name: &str, aliases: &[&str]) -> String {
    (aliases.iter()).fold(word(name), |all, alias| all + " | " + &word(alias))
}

fn word(name: &str) -> String {
    if !name.is_empty() && name.chars().all(is_word_char) {
        name.to_owned()
    } else {
        quoted(name)
    }
}

fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}
