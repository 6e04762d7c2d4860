//! The fields that a class declares, and how Rust's names find them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::property::Type;
use crate::name::is_alike;

/// A field that a class declares.
#[derive(Debug)]
pub struct Field {
    pub name: String,
    /// The id of its property. The fields that hold a graph's edges need no property.
    pub id: Option<u32>,
    pub declared: Type,
    /// The type of the items of an embedded list, set or map, or ANY.
    pub item_type: Type,
    /// The class of an embedded document, or of the items.
    pub linked_class: Option<String>,
    /// Every record must have the field.
    pub is_mandatory: bool,
    /// The field may not be null, though it may be absent unless it is mandatory.
    pub is_not_null: bool,
}

impl Field {
    pub fn new(name: String, id: Option<u32>, declared: Type) -> Self {
        Self {
            name,
            id,
            declared,
            item_type: Type::Any,
            linked_class: None,
            is_mandatory: false,
            is_not_null: false,
        }
    }

    /// Whether Rust may spell it `name`. The underscore of an edge field counts, or else
    /// `invoice` would stand for the edges `in_Voice`.
    fn may_be_spelled(&self, name: &str) -> bool {
        is_alike(&self.name, name) && (self.id.is_some() || self.name.find('_') == name.find('_'))
    }
}

/// The fields that one class adds to those of its superclasses.
#[derive(Debug)]
pub struct OwnFields {
    pub class: String,
    pub fields: BTreeMap<String, Field>,
}

/// A class with all that it inherits.
#[derive(Debug)]
pub struct Class {
    /// Its own fields, then those of each superclass, then those that hold edges.
    pub lineage: Vec<Arc<OwnFields>>,
    /// The class is from a schema record. `Config::class_properties` gives only names and ids.
    pub is_adopted: bool,
    /// The database refuses fields that the class does not declare.
    pub is_strict: bool,
}

impl Class {
    pub fn name(&self) -> &str {
        &self.lineage[0].class
    }

    /// Whether this is the class `name` or a subclass of it.
    pub fn extends(&self, name: &str) -> bool {
        self.lineage.iter().any(|own| own.class == name)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.lineage.iter().flat_map(|own| own.fields.values())
    }

    /// The field of exactly this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.lineage.iter().find_map(|own| own.fields.get(name))
    }

    /// The field that a Rust field stands for: the one of that name, or else the only one whose
    /// name differs in nothing but case and underscores.
    pub fn field_for(&self, name: &str) -> Option<&Field> {
        self.field(name).or_else(|| {
            let mut alike = self.fields().filter(|field| field.may_be_spelled(name));
            let first = alike.next().filter(|_| self.is_adopted)?;
            alike.all(|other| other.name == first.name).then_some(first)
        })
    }
}
