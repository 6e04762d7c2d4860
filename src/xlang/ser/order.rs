//! Does what [`arrange`](mod@super::arrange) has planned around a struct's fields.

use super::Writer;
use super::arrange::{First, Then};
use crate::error::Result;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Field, Plan};

impl Writer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn before(&mut self, first: &First) {
        match first {
            First::Nothing => {}
            First::OpenSlots => self.open_slots(),
            First::OpenFrame(frame) => self.open_frame(frame),
        }
    }

    /// Called once `field` is in the output.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn after<D: Dialect>(&mut self, plan: &Plan<D>, field: &Field) -> Result<()> {
        match field.then {
            Then::Nothing => Ok(()),
            _ => self.follow_up(plan, &field.then),
        }
    }

    /// It is not rare, but out of the way it saves each other field a jump.
    #[cold]
    #[inline(never)]
    fn follow_up<D: Dialect>(&mut self, plan: &Plan<D>, then: &Then) -> Result<()> {
        match *then {
            Then::Nothing => {}
            Then::Slot(slot) => return self.take_slot(plan, slot),
            Then::LastSlot { slot, count } => return self.take_last_slot(plan, slot, count),
            Then::Cut(cell) => self.cut(cell),
            Then::Settle(ref reordering) => return self.settle(plan, reordering),
            Then::Recode(kind) => return self.recode::<D>(kind),
        }
        Ok(())
    }

    /// Called once `field`, the last with a slot, is in that.
    #[cold]
    #[inline(never)]
    pub(super) fn end_slots(&mut self, field: &Field) {
        if let Then::LastSlot { count, .. } = field.then {
            self.empty_slots(count);
        }
    }

    #[inline(never)]
    fn take_slot<D: Dialect>(&mut self, plan: &Plan<D>, slot: usize) -> Result<()> {
        self.take_into_slot(plan, slot)
    }

    #[inline(never)]
    fn take_last_slot<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        slot: usize,
        count: usize,
    ) -> Result<()> {
        self.take_into_slot(plan, slot)
            .map(|()| self.empty_slots(count))
    }

    #[inline(never)]
    fn recode<D: Dialect>(&mut self, kind: Kind) -> Result<()> {
        (self.recode_elapsed::<D>(kind)).map_err(|error| self.fail(error))
    }
}
