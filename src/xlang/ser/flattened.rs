//! Shortcut: writes a struct with `flatten` through slots, as if it listed its fields.
//!
//! serde gives such a struct as a map, so [`maps`](super::maps) has the plain path.

use serde::Serialize;

use super::shortcuts::{Scalar, find_indexed};
use super::structs::{given_twice, stand_in, write_field, write_unwritten};
use super::value::Value;
use super::writer::{Plan, Writer};
use crate::error::Result;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Field, FieldIndex, IndexedField};

/// A struct with `flatten` that is being written.
#[derive(Clone, Copy)]
pub struct Flattened<'w> {
    pub def: &'w Def,
    index: &'w FieldIndex,
    first_slot: usize,
    /// Each field that is yet to be written has the bit at its position.
    unwritten: u64,
}

impl<'w> Flattened<'w> {
    /// Begins the struct, if the plan has one with an index there and slots are free.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(value: &mut Value<'w>) -> Result<Option<Self>> {
        let (writer, plan) = (&mut *value.writer, value.plan);
        let def = (plan.def(value.ty.def)).filter(|_| value.ty.kind == Kind::Struct);
        let Some((def, index)) = def.and_then(|def| Some((def, def.field_index.as_deref()?)))
        else {
            return Ok(None);
        };
        if !writer.slots.has_free(def.slot_count) {
            return Ok(None);
        }
        if !(value.prefix.is_empty() && def.has_no_header) {
            writer.begin_struct(plan, def, value.prefix)?;
        }
        Ok(Some(Self {
            def,
            index,
            first_slot: writer.begin_slots(def.slot_count, index.moves_types),
            unwritten: index.all_bits,
        }))
    }

    /// Finds the field called `name` and counts it as written, unless it is so already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, name: &str) -> Option<&'w IndexedField> {
        let entry =
            find_indexed(self.index, name).filter(|entry| self.unwritten & entry.bit != 0)?;
        self.unwritten ^= entry.bit;
        Some(entry)
    }

    /// As [`take`](Self::take), for a field that the plain path has found.
    pub fn take_position(&mut self, position: usize) -> Result<()> {
        if self.unwritten & 1 << position == 0 {
            return Err(given_twice(&self.def.fields[position]));
        }
        self.unwritten ^= 1 << position;
        Ok(())
    }

    /// The slot of the field at `position`.
    pub fn slot(&self, position: usize) -> usize {
        self.first_slot + usize::from(self.def.slotted_fields[position].slot)
    }

    /// Puts `value` in the slot of `entry`, if it is a scalar that needs nothing more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill<T: ?Sized>(&self, writer: &mut Writer, entry: &IndexedField, value: &T) -> bool {
        let slot = self.first_slot + usize::from(entry.slot);
        Scalar::of(value).is_some_and(|scalar| scalar.fill_tagged(writer, slot, entry.tag))
    }

    /// Writes any value as the field of `entry`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write<T: Serialize + ?Sized>(
        &self,
        writer: &mut Writer,
        plan: &Plan,
        entry: &IndexedField,
        value: &T,
    ) -> Result<()> {
        let field = &self.def.slotted_fields[usize::from(entry.position)];
        write_field(writer, plan, field, self.first_slot, entry.name, value)
    }

    /// Adds the fields that were left out, and puts all in wire order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(self, writer: &mut Writer, plan: &Plan) -> Result<()> {
        if self.unwritten != 0 {
            add_unwritten(writer, plan, self.def, self.first_slot, self.unwritten)?;
        }
        writer.end_slots(plan, self.first_slot)
    }
}

/// Adds the fields that have their bits in `unwritten`.
#[inline(never)]
fn add_unwritten(
    writer: &mut Writer,
    plan: &Plan,
    def: &Def,
    first_slot: usize,
    unwritten: u64,
) -> Result<()> {
    let write =
        |writer: &mut Writer, plan: &Plan, field: &Field| write_unwritten(writer, plan, def, field);
    (def.slotted_fields.iter().enumerate())
        .filter(|(position, _)| unwritten & 1 << position != 0)
        .try_for_each(|(_, field)| stand_in(writer, plan, field, first_slot, write))
}
