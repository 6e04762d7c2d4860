//! Works out, once for each struct, how its fields get into wire order.

use super::slots::SLOTS;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Field, Ty};

/// What the writer does before a struct's first field.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum First {
    /// No field has to move.
    Nothing,
    OpenSlots,
    OpenFrame(Frame),
}

/// What the writer does after a field.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Then {
    Nothing,
    /// The field goes to this slot.
    Slot(usize),
    /// The same, and it is the last of `count` that have one.
    LastSlot {
        slot: usize,
        count: usize,
    },
    /// The field ends a run, which is noted in this cell.
    Cut(usize),
    /// The field ends the last run.
    Settle(Box<Reordering>),
    /// The field ends `std`'s duration or timestamp, which has another form on the wire.
    Recode(Kind),
}

/// The cells that a struct takes while it is open: the bounds of its runs in declaration order.
/// Fields count them from the end.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub(super) cells: usize,
    /// Reordering the fields may reorder numbered types.
    pub(super) moves_types: bool,
}

#[derive(Clone, Debug)]
pub struct Reordering {
    pub(super) frame: Frame,
    /// In wire order, each run's place in declaration order.
    pub(super) runs: Box<[usize]>,
}

/// Sets what precedes the fields of `def`, and what follows each.
pub fn arrange<D: Dialect>(def: &mut Def<D>, any_numbered: bool) {
    if let (Kind::Duration | Kind::Timestamp, Some(last)) = (def.ty.kind, def.fields.last_mut()) {
        last.then = Then::Recode(def.ty.kind);
    }
    // Fields that end both orders alike stay where they are.
    let mut places = def.order.iter().enumerate();
    let Some(last) = places.rposition(|(place, &index)| place != index) else {
        return;
    };
    let (order, fields) = (&def.order[..=last], &mut def.fields[..=last]);
    let holding_types: Vec<_> = order.iter().filter(|&&i| holds_types(&fields[i])).collect();
    def.first = match holding_types.is_empty() && order.len() <= SLOTS {
        true => give_slots(order, fields),
        false => cut_into_runs(order, fields, any_numbered && !holding_types.is_sorted()),
    };
}

fn give_slots(order: &[usize], fields: &mut [Field]) -> First {
    for (slot, &index) in order.iter().enumerate() {
        let count = order.len();
        fields[index].then = match index + 1 == order.len() {
            true => Then::LastSlot { slot, count },
            false => Then::Slot(slot),
        };
    }
    First::OpenSlots
}

/// A run is of fields that are neighbours in both orders.
fn cut_into_runs(order: &[usize], fields: &mut [Field], moves_types: bool) -> First {
    let runs = order.chunk_by(|a, b| a + 1 == *b);
    let ends: Vec<usize> = runs.filter_map(|run| run.last().copied()).collect();
    let mut declared = ends.clone();
    declared.sort_unstable();
    for (run, &end) in declared.iter().enumerate() {
        fields[end].then = Then::Cut(ends.len() - run);
    }
    let cells = ends.len() + 1;
    let frame = Frame { cells, moves_types };
    let place = |end: &usize| declared.partition_point(|other| other < end);
    let runs = ends.iter().map(place).collect();
    fields[order.len() - 1].then = Then::Settle(Box::new(Reordering { frame, runs }));
    First::OpenFrame(frame)
}

/// Whether the type info of a registered type may appear in the field's bytes.
fn holds_types(field: &Field) -> bool {
    let is_suspect = |ty: &Ty| match ty.kind {
        Kind::Any | Kind::Struct | Kind::Union => true,
        _ => (ty.args.iter()).any(|arg| arg.kind == Kind::Enum && !arg.declared),
    };
    field.typed || field.ty.find(&|ty| is_suspect(ty).then_some(())).is_some()
}
