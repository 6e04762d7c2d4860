//! What a `Config` knows of a database: its global properties and its classes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::class::{Class, Field, OwnFields};
use super::property::{Property, Type};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub(super) struct Schema {
    /// The global properties, sorted by id.
    properties: Vec<Property>,
    /// An adopted class is here under its name, and under that and its short name in lower case.
    pub classes: BTreeMap<String, Arc<Class>>,
    /// The spelling in snake case of each adopted field whose name is spelled otherwise.
    pub snake_names: BTreeMap<String, String>,
    /// Whether a schema record was adopted.
    pub is_adopted: bool,
}

impl Schema {
    pub const fn new() -> Self {
        Self {
            properties: Vec::new(),
            classes: BTreeMap::new(),
            snake_names: BTreeMap::new(),
            is_adopted: false,
        }
    }

    pub fn add(&mut self, properties: impl IntoIterator<Item = Property>) {
        let all = self.properties.drain(..).chain(properties);
        let by_id: BTreeMap<_, _> = all.map(|property| (property.id, property)).collect();
        self.properties = by_id.into_values().collect();
    }

    pub fn declare(&mut self, class: String, ids: impl IntoIterator<Item = u32>) -> Result<()> {
        let mut fields = BTreeMap::new();
        for id in ids {
            let name = &self
                .property(id)
                .ok_or(ErrorKind::UnknownProperty(id))?
                .name;
            let field = Field::new(name.clone(), Some(id), Type::Any);
            if (fields.insert(name.clone(), field)).is_some_and(|other| other.id != Some(id)) {
                let message = format!("class `{class}` has two properties named `{name}`");
                return Err(Error::new(ErrorKind::InvalidConfig, message));
            }
        }
        let own = OwnFields {
            class: class.clone(),
            fields,
        };
        let declared = Class {
            lineage: vec![own.into()],
            is_adopted: false,
            is_strict: false,
        };
        self.classes.insert(class, declared.into());
        Ok(())
    }

    #[inline]
    pub fn property(&self, id: u32) -> Option<&Property> {
        // A whole table has each id at its own index.
        let in_place = self
            .properties
            .get(id as usize)
            .filter(|found| found.id == id);
        in_place.or_else(|| {
            let index = self
                .properties
                .binary_search_by_key(&id, |found| found.id)
                .ok()?;
            self.properties.get(index)
        })
    }

    /// The property `id`, if it is called `name`.
    pub fn named_property(&self, id: u32, name: &str) -> Option<&Property> {
        self.property(id).filter(|property| property.name == name)
    }

    /// The class of this name. OrientDB ignores the case of such names, and so do adopted classes.
    #[inline]
    pub fn class(&self, name: &str) -> Option<&Class> {
        match self.classes.get(name) {
            None if self.is_adopted => self.class_in_any_case(name),
            class => class.map(Arc::as_ref),
        }
    }

    /// The class of the documents that `field` embeds.
    pub fn linked_class(&self, field: &Field) -> Option<&Class> {
        self.class(field.linked_class.as_ref()?)
    }

    fn class_in_any_case(&self, name: &str) -> Option<&Class> {
        let class = self.classes.get(&name.to_lowercase())?;
        class.is_adopted.then_some(class)
    }

    /// As [`class`](Self::class), for a record that is to be written. An adopted schema has every
    /// class, so there an unknown name is a mistake.
    #[inline]
    pub fn class_to_write(&self, name: &str) -> Result<Option<&Class>> {
        match self.class(name) {
            None if self.is_adopted && !name.is_empty() => Err(Error::new(
                ErrorKind::UnknownType,
                format_args!(
                    "the schema has no class `{name}`; if it is new, adopt the schema again"
                ),
            )),
            class => Ok(class),
        }
    }
}
