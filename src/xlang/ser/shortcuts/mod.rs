//! Faster ways to the bytes that the rest of the writer gives. Each may decline.

mod field_index;
mod foreign;
mod lists;
mod reorder;
mod scalars;

pub use field_index::find_indexed;
pub use lists::{write_array, write_numbers};
pub use scalars::{Scalar, stored_as_other};

use super::writer::{Plan, Writer};
use crate::name::Name;
use crate::xlang::plan::Preamble;

/// Adds to a finished plan what the shortcuts need.
pub fn plan_shortcuts(plan: &mut Plan) {
    plan.has_plain_strings = plan.dialect.writes_utf8();
    for def in &mut plan.defs {
        reorder::give_slots(def);
        let tag_of = |field: &_| scalars::tag_of(field, plan.has_plain_strings);
        for field in def.fields.iter_mut().chain(&mut def.slotted_fields) {
            field.key = Name::with_tag(field.name, tag_of(field));
        }
        def.field_index = field_index::index(def, tag_of);
    }
    plan.preamble = preamble(plan);
}

/// Shortcut: the bytes before the root's body are worked out once, unless its value decides them.
fn preamble(plan: &Plan) -> Option<Preamble> {
    let root = Some(&plan.root).filter(|root| root.is_plain_item() && !plan.numbers_at_end())?;
    let mut writer = Writer::new();
    let prefix = writer.write_header(plan).ok()?;
    (writer.write_prefix(plan, prefix, root.kind, root.def)).ok()?;
    Some(Preamble {
        types: writer.types.order().to_vec(),
        names: writer.names.order().to_vec(),
        bytes: writer.out,
    })
}
