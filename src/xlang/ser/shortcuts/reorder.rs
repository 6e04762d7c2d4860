//! Shortcut: puts a struct's fields in wire order through [`slots`](crate::xlang::ser::slots).

use crate::error::Result;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{AfterField, Def, Field};
use crate::xlang::ser::slots::{SHORT, SLOTS, Slots};
use crate::xlang::ser::value::Value;
use crate::xlang::ser::writer::{Plan, Writer};

/// Plans the fields of `def` once more, with a slot for each that has to move.
pub fn give_slots(def: &mut Def) {
    let is_last = |field: &Field| matches!(field.after, AfterField::Reorder(_));
    let is_tiny = |field: &&Field| field.ty.kind.is_primitive() || field.ty.kind == Kind::Enum;
    // Later fields stay where they are, since they may be long. For a number that gains nothing.
    let count = match def.fields.iter().position(is_last) {
        _ if def.may_be_indexed() => def.fields.len(),
        Some(last) => last + 1 + def.fields[last + 1..].iter().take_while(is_tiny).count(),
        None => 0,
    };
    if count == 0 || count >= SLOTS || !def.places_every_field() {
        return;
    }
    def.slot_count = count as u8;
    def.slotted_fields = def.fields.clone();
    for (place, &position) in def.order.iter().enumerate() {
        let field = &mut def.slotted_fields[position];
        (field.after, field.follows_slots) = (AfterField::Nothing, place == count);
        if place < count {
            field.slot = place as u16;
        }
    }
}

impl Writer {
    /// Takes slots for the `count` fields of a struct, which must be free, and gives the first.
    #[inline(always)]
    pub(in crate::xlang::ser) fn begin_slots(&mut self, count: u8, moves_types: bool) -> usize {
        self.unordered += usize::from(moves_types);
        self.slots.push(count, self.out.len(), moves_types)
    }

    /// Gives a slot the field that was written from `start` on, unless it has filled that itself.
    #[inline(always)]
    pub(in crate::xlang::ser) fn fill_slot(&mut self, index: usize, start: usize) {
        if !std::mem::take(&mut self.slots.is_filled) {
            self.move_to_slot(index, start);
        }
    }

    #[inline(never)]
    fn move_to_slot(&mut self, index: usize, start: usize) {
        match self.out.get(start..) {
            Some(bytes) if bytes.len() <= SHORT && !self.patches.any_from(start) => {
                self.slots.set_bytes(index, [], bytes);
                self.out.truncate(start);
            }
            _ => self.slots.set_left(index, start..self.out.len()),
        }
    }

    /// Appends the slots from `first` on, if their struct still has them.
    #[inline(always)]
    pub(in crate::xlang::ser) fn end_slots(&mut self, plan: &Plan, first: usize) -> Result<()> {
        match first < self.slots.used {
            true => self.append_slots(first as u8, plan),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn append_slots(&mut self, first: u8, plan: &Plan) -> Result<()> {
        let (_, start, moves_types) = self.slots.innermost();
        if self.out.len() != start {
            return self.rewrite_slots(first, plan);
        }
        self.slots.used = first.into();
        self.unordered -= usize::from(moves_types);
        self.slots.append_all(first, &mut self.out);
        Ok(())
    }

    /// Appends slots among which some have left their fields in the output.
    #[inline(never)]
    fn rewrite_slots(&mut self, first: u8, plan: &Plan) -> Result<()> {
        let (end, start, moves_types) = self.slots.innermost();
        let mut rest = first..end;
        // Its slots have stood for its region so far.
        self.slots.used = first.into();
        self.regions += 1;
        let mut rewrite = self.rewrite(plan, start, moves_types)?;
        while let Some(index) = rest.next() {
            let Writer { slots, out, .. } = &mut *rewrite.writer;
            match slots.left(index) {
                Some(range) => rewrite.keep(range),
                None => match slots.append_usual(index, out) {
                    next if next == index => slots.append(index, out),
                    next => rest.start = next,
                },
            }
        }
        rewrite.finish();
        Ok(())
    }
}

impl Value<'_> {
    /// Has `set` put the whole of a field in its slot, if it has one.
    #[inline(always)]
    pub(in crate::xlang::ser) fn fill(&mut self, set: impl FnOnce(&mut Slots, usize)) -> bool {
        let (slots, index) = (&mut self.writer.slots, usize::from(self.slot));
        if index < SLOTS {
            slots.is_filled = true;
            set(slots, index);
        }
        index < SLOTS
    }
}
