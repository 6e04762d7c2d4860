//! Gives each struct, tuple, variant and wrapper of a shape its record and its schema.

use super::{Compiler, Source, Style};
use crate::error::{Error, Result};
use crate::hazelcast::encoding::{CONTENT, TAG, WRAPPER};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, lay_out};
use crate::shape::{self, Body, Definition, Keys};

const UNIT: &str = "polywire.Unit";
const TUPLE: &str = "polywire.Tuple";
const VARIANT: &str = "polywire.Variant";

impl<'s> Compiler<'s> {
    pub(super) fn record(&mut self, index: usize, source: Source<'s>) -> Result<Record> {
        self.here = Some((index, None));
        let (type_name, fields) = match source {
            Source::Unit => (UNIT, Vec::new()),
            Source::Tuple(members) => (TUPLE, self.members(members)?),
            Source::Variant(body) => (VARIANT, self.body(index, body)?),
            Source::Wrapper(node, style) => {
                (WRAPPER, vec![Field::new(CONTENT, self.field(node, style)?)])
            }
            Source::Definition(definition) => {
                return self.defined_record(index, &self.shape.definitions()[definition]);
            }
            Source::Unseen(name) => return Ok(self.unseen_record(&self.declared.adopted[name])),
        };
        self.own_record(index, type_name, fields, true)
    }

    pub(super) fn type_name(&self, definition: &Definition) -> &'s str {
        let renamed = (self.declared.renames.iter()).rfind(|(name, _)| name == definition.name);
        renamed.map_or(definition.name, |(_, type_name)| type_name)
    }

    fn defined_record(&mut self, index: usize, definition: &'s Definition) -> Result<Record> {
        let type_name = self.type_name(definition);
        if type_name == WRAPPER {
            let message = format!("the type name `{WRAPPER}` is taken; rename it");
            return Err(Error::unsupported(message));
        }
        let (mut fields, keys) = (self.body(index, &definition.body)?, definition.keys);
        self.here = Some((index, None));
        let is_struct = matches!(definition.body, Body::Struct(_) | Body::Unit);
        if let Some(schema) = self
            .adopted(type_name, definition, &fields)
            .filter(|_| is_struct)
        {
            for field in fields.iter_mut().filter(|_| keys == Keys::Flattened) {
                field.node.is_inherited = field.node.ty == Type::Unknown;
            }
            return Ok(self.adopted_record(schema, fields, keys));
        }
        if keys == Keys::Flattened {
            self.refuse(&format!(
                "a struct with a `flatten` field does not list its fields; `adopt` the schema of \
                 its class, and name the class with `Config::rename(\"{}\", …)` if it is not found",
                definition.name
            ))?;
        }
        self.own_record(index, type_name, fields, keys.takes_sequence())
    }

    /// The record with the schema that the Rust type gives by itself.
    fn own_record(
        &mut self,
        index: usize,
        type_name: &str,
        mut fields: Vec<Field>,
        reads_in_order: bool,
    ) -> Result<Record> {
        for field in fields.iter().filter(|field| field.node.is_open()) {
            let is_step = type_name != WRAPPER && field.position.is_none();
            self.here = Some((index, is_step.then_some(field.name)));
            let refusal = self.refuse(
                "the type asks the input what it holds (`deserialize_any`), as rust_decimal's \
                 `Decimal`, untagged or tagged enums and `serde_json::Value` do; `adopt` the schema \
                 of the class, or give a decimal `#[serde(with = \"polywire::types::rust_decimal\")]`",
            );
            refusal.map_err(|error| field.position.into_iter().fold(error, Error::in_element))?;
        }
        self.here = Some((index, None));
        let schema = lay_out(self.encoding.dialect, type_name, &mut fields)?;
        Ok(Record::new(self.encoding, schema, fields, reads_in_order))
    }

    fn body(&mut self, record: usize, body: &'s Body) -> Result<Vec<Field>> {
        match body {
            Body::Unit => Ok(Vec::new()),
            Body::Newtype(node) => self.members(std::slice::from_ref(node)),
            Body::Tuple(members) => self.members(members),
            Body::Enum(_) => Ok(vec![
                Field::new(TAG, Node::new(Type::Str, FieldKind::String)),
                Field::new(CONTENT, Node::new(Type::Struct, FieldKind::Compact)),
            ]),
            Body::Struct(fields) => (fields.iter())
                .map(|field| {
                    self.here = Some((record, Some(field.name)));
                    let node = self.field(&field.node, Style::default())?;
                    Ok(Field {
                        aliases: field.aliases.clone(),
                        ..Field::new(field.name, node)
                    })
                })
                .collect(),
        }
    }

    fn members(&mut self, members: &'s [shape::Node]) -> Result<Vec<Field>> {
        let member = |(position, member)| {
            let node = self.field(member, Style::default());
            Ok(Field {
                position: Some(position),
                ..Field::new("", node.map_err(|error| error.in_element(position))?)
            })
        };
        members.iter().enumerate().map(member).collect()
    }
}
