//! What the writer does around a struct's fields, so that they end up in wire order.
//!
//! The output is cut after each run of fields that are neighbours in both orders. After the last
//! run, [`reorder`](super::reorder) moves them.

use super::scalars::recode_std_time;
use super::slots::NO_SLOT;
use super::writer::{Plan, Writer};
use crate::error::Result;
use crate::wire::output::Output;
use crate::xlang::plan::{AfterField, Def, Field};
use crate::xlang::prefix::Prefix;

impl Writer {
    /// Writes what precedes the fields of `def`.
    #[inline(never)]
    pub(super) fn begin_struct(&mut self, plan: &Plan, def: &Def, prefix: Prefix) -> Result<()> {
        if prefix.is_empty() && def.refusal.is_none() {
            self.put_version(def);
        } else if !(prefix.is_only(Prefix::TYPE) && self.repeat_type(def)) {
            return self.begin_prefixed_struct(plan, def, prefix);
        }
        Ok(())
    }

    #[inline(never)]
    fn begin_prefixed_struct(&mut self, plan: &Plan, def: &Def, prefix: Prefix) -> Result<()> {
        if let Some(refusal) = &def.refusal {
            return Err(refusal.to_error());
        }
        self.write_prefix(plan, prefix, def.ty.kind, def.ty.def)?;
        self.put_version(def);
        Ok(())
    }

    #[inline]
    fn put_version(&mut self, def: &Def) {
        if let Some(version) = def.version {
            self.out.put_prefix(version.to_le_bytes(), size_of::<u32>());
        }
    }

    /// Begins a struct whose fields come in declaration order, and gives them with their first slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_fields<'w>(
        &mut self,
        plan: &Plan,
        def: &'w Def,
        prefix: Prefix,
    ) -> Result<(&'w [Field], usize)> {
        if !(prefix.is_empty() && def.has_no_header) {
            (self.begin_struct(plan, def, prefix)).map_err(|error| self.fail(error))?;
        }
        if def.slot_count > 0 && self.slots.has_free(def.slot_count) {
            let first_slot = self.begin_slots(def.slot_count, def.moves_types);
            return Ok((&def.slotted_fields, first_slot));
        }
        if !def.runs.is_empty() {
            self.begin_runs(def);
        }
        Ok((&def.fields, NO_SLOT))
    }

    #[cold]
    #[inline(never)]
    fn begin_runs(&mut self, def: &Def) {
        self.open_region(def.moves_types);
        self.cuts.push(self.out.len());
    }

    /// Does what the plan says once `field` is in the output.
    #[cold]
    #[inline(never)]
    pub(super) fn after_field(&mut self, plan: &Plan, field: &Field) -> Result<()> {
        match field.after {
            AfterField::Nothing => Ok(()),
            AfterField::EndRun => {
                self.cuts.push(self.out.len());
                Ok(())
            }
            AfterField::Reorder(id) => self.reorder_runs(plan, &plan[id]),
            AfterField::Recode(id) => {
                recode_std_time(self, plan, &plan[id].ty).map_err(|error| self.fail(error))
            }
        }
    }

    /// Ends the last run of `def`, and puts its runs in wire order.
    #[inline(never)]
    fn reorder_runs(&mut self, plan: &Plan, def: &Def) -> Result<()> {
        self.check_intact()?;
        let first = self.cuts.len() - def.runs.len();
        self.cuts.push(self.out.len());
        let mut rewrite = self.rewrite(plan, self.cuts[first], def.moves_types)?;
        for &run in &def.runs {
            let cuts = &rewrite.writer.cuts[first + run..];
            rewrite.keep(cuts[0]..cuts[1]);
        }
        rewrite.finish();
        self.cuts.truncate(first);
        Ok(())
    }
}
