//! Takes the classes and properties from a database's schema record.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use serde::Deserialize;

use super::class::{Class, Field, OwnFields};
use super::config::Config;
use super::layout::Version;
use super::property::{Property, Type};
use super::schema::Schema;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Budget;
use crate::name::snake_case;

/// The classes that every vertex and every edge extends.
const VERTEX: &str = "V";
const EDGE: &str = "E";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SchemaRecord {
    global_properties: Vec<Property>,
    classes: Vec<ClassRecord>,
    views: Option<Vec<ClassRecord>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ClassRecord {
    name: String,
    short_name: Option<String>,
    strict_mode: Option<bool>,
    /// OrientDB 2.0 allowed one superclass, and later versions repeat the first here.
    super_class: Option<String>,
    super_classes: Option<Vec<String>>,
    properties: Option<Vec<PropertyRecord>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PropertyRecord {
    global_id: u32,
    mandatory: Option<bool>,
    not_null: Option<bool>,
    linked_type: Option<u8>,
    linked_class: Option<String>,
}

impl Config {
    /// Takes the properties and classes of a database from its schema record, which is `#0:1`, in
    /// any layout. A later call adds to them, and replaces those of the same id or name.
    ///
    /// A record of a class is then written with the names and types that the class declares, as
    /// the [module's page](super#the-schema) describes.
    ///
    /// # Errors
    /// If the bytes are not a schema record, or it names a property or superclass that it lacks.
    pub fn adopt(mut self, schema_record: &[u8]) -> Result<Self> {
        let mut reader = Self::new();
        reader.limits = self.limits;
        // A V37 record of no class starts with the same byte as one in V0.
        let (record, _padding) = reader.decode(schema_record).or_else(|error| {
            let network = reader.version(Version::V37).decode(schema_record);
            network.map_err(|_| not_a_schema(&error))
        })?;
        self.schema.adopt(record, self.limits.budget())?;
        Ok(self)
    }
}

fn not_a_schema(cause: &Error) -> Error {
    let message = format!("the bytes are not a database's schema record: {cause}");
    Error::new(cause.kind(), message)
}

impl Schema {
    fn adopt(&mut self, record: SchemaRecord, mut budget: Budget) -> Result<()> {
        self.add(record.global_properties);
        self.is_adopted = true;
        let mut records = record.classes;
        records.extend(record.views.into_iter().flatten());
        let positions: HashMap<_, _> = (records.iter().enumerate())
            .map(|(position, class)| (class.name.to_lowercase(), position))
            .collect();
        let own_fields = (records.iter())
            .map(|class| self.own_fields(class, &mut budget).map(Arc::new))
            .collect::<Result<Vec<_>>>()?;
        let mut classes = Vec::new();
        for (position, class) in records.iter().enumerate() {
            let lineage = lineage(position, &records, &positions, &mut budget)?;
            classes.push(Class {
                lineage: lineage.iter().map(|&at| own_fields[at].clone()).collect(),
                is_adopted: true,
                is_strict: class.strict_mode == Some(true),
            });
        }
        let edge_fields = add_edge_fields(&mut classes);
        for name in (own_fields.iter().chain([&edge_fields])).flat_map(|own| own.fields.keys()) {
            let snake_name = snake_case(name);
            if snake_name != *name {
                self.snake_names.insert(name.clone(), snake_name);
            }
        }
        for (class, record) in classes.into_iter().zip(records) {
            let class = Arc::new(class);
            for name in record.short_name.iter().chain([&record.name]) {
                self.classes.insert(name.to_lowercase(), class.clone());
            }
            self.classes.insert(record.name, class);
        }
        Ok(())
    }

    fn own_fields(&self, class: &ClassRecord, budget: &mut Budget) -> Result<OwnFields> {
        let mut fields = BTreeMap::new();
        for record in class.properties.iter().flatten() {
            let id = record.global_id;
            let property = self.property(id).ok_or(ErrorKind::UnknownProperty(id))?;
            // Any number of classes may share one long name.
            budget.spend(property.name.len())?;
            let mut field = Field::new(property.name.clone(), Some(id), property.declared);
            field.is_mandatory = record.mandatory == Some(true);
            field.is_not_null = record.not_null == Some(true);
            // The linked class of a link is that of another record, which is not ours to check.
            if let Type::Embedded | Type::EmbeddedList | Type::EmbeddedSet | Type::EmbeddedMap =
                field.declared
            {
                field.linked_class = record.linked_class.clone();
                field.item_type = match field.linked_class {
                    Some(_) => Type::Embedded,
                    None => (record.linked_type.and_then(Type::from_id)).unwrap_or(Type::Any),
                };
            }
            fields.insert(field.name.clone(), field);
        }
        let class = class.name.clone();
        Ok(OwnFields { class, fields })
    }
}

/// The positions of a class and of all that it extends, each once.
fn lineage(
    class: usize,
    records: &[ClassRecord],
    positions: &HashMap<String, usize>,
    budget: &mut Budget,
) -> Result<Vec<usize>> {
    let (mut lineage, mut seen) = (vec![class], HashSet::from([class]));
    let mut next = 0;
    while let Some(record) = lineage.get(next).map(|&position| &records[position]) {
        for name in (record.super_classes.iter().flatten()).chain(&record.super_class) {
            // A chain of classes has a lineage for each, and so grows by its square.
            budget.spend(size_of::<usize>() + name.len())?;
            let position = positions.get(&name.to_lowercase()).ok_or_else(|| {
                let class = &record.name;
                let message = format!("class `{class}` extends `{name}`, which the schema lacks");
                Error::new(ErrorKind::UnknownType, message)
            })?;
            if seen.insert(*position) {
                lineage.push(*position);
            }
        }
        next += 1;
    }
    Ok(lineage)
}

/// A graph keeps its edges in fields that no class needs to declare: an edge has the links `out`
/// and `in`, and a vertex has bags such as `out_Knows`. This gives the fields of vertices.
fn add_edge_fields(classes: &mut [Class]) -> Arc<OwnFields> {
    let fields_of = |class: &str, names: Vec<String>, declared| {
        let field = |name: String| Field {
            is_not_null: true,
            ..Field::new(name, None, declared)
        };
        Arc::new(OwnFields {
            class: class.into(),
            fields: (names.into_iter().map(|name| (name.clone(), field(name)))).collect(),
        })
    };
    let edges = classes.iter().filter(|class| class.extends(EDGE));
    let labels = edges.map(|edge| if edge.name() == EDGE { "" } else { edge.name() });
    let bags = labels.flat_map(|label| [format!("out_{label}"), format!("in_{label}")]);
    let of_vertices = fields_of(VERTEX, bags.collect(), Type::LinkBag);
    let of_edges = fields_of(EDGE, vec!["out".into(), "in".into()], Type::Link);
    for class in classes.iter_mut().filter(|class| !class.is_strict) {
        for own in [&of_vertices, &of_edges] {
            if class.extends(&own.class) {
                class.lineage.push(own.clone());
            }
        }
    }
    of_vertices
}
