//! Fits a struct to the schema that the cluster has for its class.
//!
//! Each field takes the peer's name and kind. Whether a value converts to that kind shows only when
//! it is written, so nothing here stops a type from being read.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Compiler, Source, holds_only_structs};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, Variant, simple_name};
use crate::hazelcast::schema::{Place, Schema};
use crate::name::{self, Name};
use crate::shape::{self, Definition, Keys, intern};
use crate::types::bridge::Marker;

impl<'s> Compiler<'s> {
    /// The adopted schema of a struct that has `type_name` and `fields`.
    pub(super) fn adopted(
        &self,
        type_name: &str,
        definition: &Definition,
        fields: &[Field],
    ) -> Option<&'s Schema> {
        let adopted = &self.declared.adopted;
        if adopted.contains_key(type_name)
            || definition.keys != Keys::Flattened
            || type_name != definition.name
        {
            return adopted.get(type_name);
        }
        // serde hides the `rename` of a struct with `flatten`, so its class is sought by its name
        // without the package, or else by its fields.
        let namesakes =
            || (adopted.values()).filter(|schema| simple_name(schema.type_name()) == type_name);
        if namesakes().count() == 1 {
            return namesakes().next();
        }
        let fitting = adopted.values().filter_map(|schema| {
            let names = schema.struct_fields();
            let fits = !fields.is_empty() && pair(fields, &names).iter().all(Option::is_some);
            fits.then_some((
                (simple_name(schema.type_name()) != type_name, names.len()),
                schema,
            ))
        });
        // A subclass has all the fields of its parent, so the smallest schema is the struct's own.
        let mut fitting: Vec<_> = fitting.collect();
        fitting.sort_by_key(|&(rank, _)| rank);
        match fitting[..] {
            [(best, _), (second, _), ..] if best == second => None,
            _ => fitting.first().map(|&(_, schema)| schema),
        }
    }

    /// The record of a struct that has `fields`, as `schema` declares it. With `Keys::Flattened`
    /// the struct may have any other field of the schema too.
    pub(super) fn adopted_record(
        &mut self,
        schema: &'s Schema,
        fields: Vec<Field>,
        keys: Keys,
    ) -> Record {
        let (names, count) = (schema.struct_fields(), fields.len());
        let (positions, mut fitted) = (pair(&fields, &names), Vec::new());
        // A field that only Rust has is kept apart, so the writer refuses it.
        let mut unpaired = Vec::new();
        for (field, position) in fields.into_iter().zip(&positions) {
            match *position {
                Some(position) => fitted.push(self.fit_field(field, names[position], schema)),
                None => unpaired.push(field),
            }
        }
        let mut reads_in_order = fitted.len() == count && keys.takes_sequence();
        let paired: BTreeSet<_> = positions.into_iter().flatten().collect();
        for (position, name) in names.into_iter().enumerate() {
            // A primitive that only the peer has is listed, so that the writer misses it.
            let is_required = schema
                .place_of(name, "")
                .is_some_and(|place| place.is_fixed);
            if !paired.contains(&position) && (is_required || keys == Keys::Flattened) {
                let field = Field::new(intern::name(name), Node::any());
                fitted.push(self.fit_field(field, name, schema));
                reads_in_order = false;
            }
        }
        let mut record = Record::new(self.encoding, schema.clone(), fitted, reads_in_order);
        (record.is_adopted, record.unpaired) = (true, unpaired.into());
        record
    }

    /// The record for a struct that no shape shows, which is known only by its name when it comes.
    pub(super) fn unseen_record(&mut self, schema: &'s Schema) -> Record {
        let fields = schema.struct_fields().into_iter().map(intern::name);
        let fields = fields.map(|name| Field::new(name, Node::any()));
        let mut record = self.adopted_record(schema, fields.collect(), Keys::Name);
        for field in &mut record.fields {
            let snake = name::snake_case(field.name);
            if snake != field.name && schema.places_of(&snake).is_none() {
                field.aliases.push(intern::name(&snake));
            }
        }
        record
    }

    fn fit_field(&mut self, mut field: Field, name: &str, schema: &Schema) -> Field {
        if !field.answers_to(name) {
            field.aliases.push(intern::name(name));
        }
        let (place, values) = schema.places_of(name).expect("the name is the schema's");
        let node = field.node;
        field.node = match values {
            None => self.fit(node, place.kind),
            Some(values) => {
                let mut parts = node.items.iter().filter(|_| node.ty == Type::Map).cloned();
                let mut half = |kind: FieldKind| {
                    let part = parts.next().unwrap_or_else(|| any_part_of(&node));
                    self.fit_item(part, kind.item().unwrap_or(FieldKind::Compact))
                };
                Node {
                    items: vec![half(place.kind), half(values.kind)],
                    ..retyped(&node, Type::Map, place.kind)
                }
            }
        };
        field.node.set_places(place, values);
        field
    }

    fn fit_item(&mut self, item: Node, kind: FieldKind) -> Node {
        // The bytes of an array keep their bits.
        let is_byte =
            matches!(item.ty, Type::U8 | Type::Unknown) && kind.plain() == FieldKind::Int8;
        let mut item = match is_byte {
            true => retyped(&item, Type::Byte, kind),
            false => self.fit(item, kind),
        };
        item.place = Place::of(kind);
        item.place.is_fixed = kind.fixed_size(self.encoding.dialect).is_some();
        item
    }

    /// Gives `node` the peer's `kind`. It keeps its type if that would have the kind by itself.
    fn fit(&mut self, mut node: Node, kind: FieldKind) -> Node {
        if let Some(item_kind) = kind.item() {
            if node.ty != Type::Seq {
                node = retyped(&node, Type::Seq, kind);
            }
            let item = node.items.pop().unwrap_or_else(|| any_part_of(&node));
            node.items = vec![self.fit_item(item, item_kind)];
            return node;
        }
        let source = self.queue.get(node.record).map(|&(source, _)| source);
        // Only our own convention wraps an item, so the peer's kind is for what the wrapper holds.
        let (is_bytes, optional) = match source {
            Some(Source::Wrapper(shape::Node::Option(inner), style)) => {
                (*self.peel(inner, style).0 == shape::Node::Bytes, true)
            }
            Some(Source::Wrapper(content, _)) => (*content == shape::Node::Bytes, node.optional),
            _ => (node.item(0).ty == Type::Byte, node.optional),
        };
        if is_bytes {
            match (kind, self.uuid_record(kind)) {
                (_, Some(record)) => {
                    return Node {
                        record,
                        optional,
                        ..retyped(&node, Type::Uuid, kind)
                    };
                }
                (FieldKind::String, _) => node.optional = optional,
                _ => {}
            }
        }
        if node.place.plain == kind.plain() && node.ty != Type::Unknown {
            // Java could not read our own record for an enum in a field of an interface's type.
            if let Some(Source::Definition(index)) = source {
                let definition = &self.shape.definitions()[index];
                node.converts = holds_only_structs(self.shape, definition)
                    && !self
                        .declared
                        .adopted
                        .contains_key(self.type_name(definition));
            }
            return node;
        }
        match kind {
            FieldKind::Compact => Node {
                variants: (node.ty == Type::Unknown).then(|| self.unseen_structs()),
                ..retyped(&node, Type::Unknown, kind)
            },
            _ => retyped(&node, type_of(kind.plain()), kind),
        }
    }

    /// The record for a UUID that is stored as `kind`, if just one adopted schema has the form of one.
    fn uuid_record(&mut self, kind: FieldKind) -> Option<usize> {
        let mut uuids =
            (self.declared.adopted.values()).filter(|schema| schema.uuid_halves().is_some());
        let schema = uuids
            .next()
            .filter(|_| kind == FieldKind::Compact && uuids.next().is_none())?;
        Some(
            self.refer(Type::Struct, Source::Unseen(schema.type_name()))
                .record,
        )
    }

    /// Every adopted schema, under the names that serde may have for its struct.
    fn unseen_structs(&mut self) -> Arc<[Variant]> {
        let declared = self.declared;
        if self.unseen.is_none() {
            let structs = declared.adopted.keys().map(|type_name| {
                let renames = declared
                    .renames
                    .iter()
                    .filter(|(_, renamed)| renamed == type_name);
                Variant {
                    name: intern::name(type_name),
                    key: Name::NONE,
                    aliases: renames.map(|(name, _)| intern::name(name)).collect(),
                    content: Some(self.refer(Type::Struct, Source::Unseen(type_name))),
                }
            });
            self.unseen = Some(structs.collect());
        }
        self.unseen.clone().unwrap_or_default()
    }
}

/// For each field, the position among `names` of its name, of an alias, or of a name that is alike.
fn pair(fields: &[Field], names: &[&str]) -> Vec<Option<usize>> {
    let spellings = fields.iter().map(|field| {
        let mut own = [field.name]
            .into_iter()
            .chain(field.aliases.iter().copied());
        own.find(|name| names.contains(name)).unwrap_or(field.name)
    });
    name::pair(&spellings.collect::<Vec<_>>(), names)
}

fn any_part_of(node: &Node) -> Node {
    Node {
        is_inherited: node.is_inherited,
        ..Node::any()
    }
}

/// A node that converts the values of `node` to `ty`.
fn retyped(node: &Node, ty: Type, kind: FieldKind) -> Node {
    Node {
        optional: node.optional,
        is_inherited: node.is_inherited,
        converts: true,
        ..Node::new(ty, kind)
    }
}

/// The type that is stored as a kind which is no array, no record and no nullable twin.
fn type_of(kind: FieldKind) -> Type {
    match kind {
        FieldKind::Boolean => Type::Bool,
        FieldKind::Int8 => Type::I8,
        FieldKind::Int16 => Type::I16,
        FieldKind::Int32 => Type::I32,
        FieldKind::Int64 => Type::I64,
        FieldKind::Float32 => Type::F32,
        FieldKind::Float64 => Type::F64,
        FieldKind::Utf16 => Type::Utf16,
        FieldKind::Decimal => Type::Scalar(Marker::Decimal),
        FieldKind::BigInteger => Type::Scalar(Marker::BigInt),
        FieldKind::Date => Type::Scalar(Marker::Date),
        FieldKind::Time => Type::Scalar(Marker::Time),
        FieldKind::Timestamp => Type::Scalar(Marker::DateTime),
        FieldKind::TimestampWithTimezone => Type::Scalar(Marker::OffsetDateTime),
        _ => Type::Str,
    }
}
