//! Finds the records in a plan whose root is stored as a built-in type.
//!
//! A plan describes the default bytes, where a root or an item that is no record lies in a wrapper.
//! The built-in types need no wrappers, so they look through them.

use std::collections::BTreeSet;

use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Plan, Record, Type};
use crate::hazelcast::schema::Schema;
use crate::shape::{Body, Shape};

/// The content of `node` if that is a wrapper, and otherwise `node`.
#[inline]
pub(in crate::hazelcast) fn unwrapped<'p>(records: &'p [Record], node: &'p Node) -> &'p Node {
    match node.ty {
        Type::Wrapped => &records[node.record].fields[0].node,
        _ => node,
    }
}

/// Whether the value is a record under `builtin_types` too.
#[inline]
pub(in crate::hazelcast) fn is_record(node: &Node) -> bool {
    node.place.kind == FieldKind::Compact && !node.may_be_wrapped()
}

/// Whether a type needs no schema. Then it needs no plan, which `serde_json::Value` cannot have.
pub(in crate::hazelcast) fn has_no_records(shape: &Shape) -> bool {
    (shape.definitions().iter()).all(|definition| match &definition.body {
        Body::Newtype(_) => true,
        Body::Enum(variants) => variants.iter().all(|variant| variant.body == Body::Unit),
        _ => false,
    })
}

/// The schemas of `plan`, but for those of the wrappers that built-in types take the place of.
pub(in crate::hazelcast) fn schemas(plan: &Plan) -> Vec<Schema> {
    let (mut seen, mut ids) = (BTreeSet::new(), BTreeSet::new());
    let mut pending = vec![(&plan.root, false)];
    while let Some((node, is_inside_record)) = pending.pop() {
        let is_stored = is_inside_record || is_record(node);
        pending.extend(node.items.iter().map(|item| (item, is_stored)));
        let contents = (node.variants().iter()).filter_map(|variant| variant.content.as_ref());
        let Some(record) = plan.records.get(node.record) else {
            // A polymorphic enum or an inherited field has no record but those of its structs.
            pending.extend(contents.map(|content| (content, is_stored)));
            continue;
        };
        if seen.insert((node.record, is_stored)) {
            ids.extend(is_stored.then(|| record.schema.id()));
            let fields = record.fields.iter().map(|field| &field.node);
            pending.extend(fields.chain(contents).map(|part| (part, is_stored)));
        }
    }
    let mut schemas = plan.schemas();
    schemas.retain(|schema| ids.contains(&schema.id()));
    schemas
}
