//! Works out, once for each struct, what [`order`](super::order) has to do.

use std::ops::Range;

use super::order::{SMALL, WINDOW};
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::number::Encoding;
use crate::xlang::plan::Def;

/// A field names its cell in one byte.
const MOST_HELD: usize = u8::MAX as usize;

/// What the writer does after a field.
#[derive(Clone, Debug)]
pub enum Then {
    Nothing,
    /// The field ends a run, which is noted in this cell.
    Cut(usize),
    /// Only primitives had to move, and this was the last.
    Flush(Box<Reordering>),
    /// No later field has to move.
    Settle(Box<Reordering>),
    /// The field ends `std`'s duration or timestamp, which has another form on the wire.
    Recode(Kind),
}

/// The cells that a struct takes while it is open: the bounds of its runs in declaration order, and
/// then its primitives in wire order. Fields count them from the end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// Zero if no field has to move.
    pub(super) cells: usize,
    /// The fields that are not held take the short way if they have fewer bytes than this.
    pub(super) small_below: usize,
    /// Reordering the fields may reorder numbered types.
    pub(super) moves_types: bool,
}

#[derive(Clone, Debug)]
pub struct Reordering {
    pub(super) frame: Frame,
    /// In wire order, each run's place in declaration order.
    pub(super) runs: Box<[usize]>,
    /// The cells of the primitives in wire order, up to the last that is no varint.
    pub(super) mixed: Box<[(usize, Encoding)]>,
    /// The cells of the others.
    pub(super) varints: Range<usize>,
}

/// Gives the fields of `def` their cells and what follows each.
pub fn arrange<D: Dialect>(def: &mut Def<D>, moves_types: bool) {
    if let (Kind::Duration | Kind::Timestamp, Some(last)) = (def.ty.kind, def.fields.last_mut()) {
        last.then = Then::Recode(def.ty.kind);
    }
    let mut places = def.order.iter().enumerate();
    let Some(last) = places.rposition(|(place, &index)| place != index) else {
        return;
    };
    let is_holdable = |&&index: &&usize| {
        let head = def.fields[index].head;
        head.kind().is_primitive() && head.is_bare(head.kind())
    };
    let moved = &def.order[..=last];
    let (held, loose) =
        moved.split_at(moved.iter().take(MOST_HELD).take_while(is_holdable).count());
    for (place, &index) in held.iter().enumerate() {
        let head = &mut def.fields[index].head;
        *head = head.held_in((held.len() - place) as u8);
    }

    let declared = sorted(loose.to_vec());
    let rank = |index: &usize| declared.partition_point(|other| other < index);
    let runs = loose.chunk_by(|a, b| rank(a) + 1 == rank(b));
    let ends: Vec<usize> = runs.filter_map(|run| run.last().copied()).collect();
    let declared_ends = sorted(ends.clone());
    let cells = 1 + ends.len() + held.len();
    // The last run ends where the output does when the struct is settled.
    for (run, &end) in declared_ends.iter().enumerate().rev().skip(1) {
        def.fields[end].then = Then::Cut(cells - 1 - run);
    }

    let small_below = match cells <= WINDOW {
        true => SMALL.saturating_sub(held.len() * Encoding::LONGEST),
        false => 0,
    };
    def.frame = Frame {
        cells,
        small_below,
        moves_types,
    };
    let place = |end: &usize| declared_ends.partition_point(|other| other < end);
    let encoding = |&index: &usize| Encoding::of(def.fields[index].ty.kind);
    let first_held = 1 + ends.len();
    let mut mixed: Vec<_> = (first_held..).zip(held.iter().map(encoding)).collect();
    while matches!(mixed.last(), Some((_, Encoding::Varint))) {
        mixed.pop();
    }
    let then = match ends.is_empty() {
        true => Then::Flush,
        false => Then::Settle,
    };
    def.fields[last].then = then(Box::new(Reordering {
        frame: def.frame,
        varints: first_held + mixed.len()..cells,
        mixed: mixed.into(),
        runs: ends.iter().map(place).collect(),
    }));
}

fn sorted(mut indexes: Vec<usize>) -> Vec<usize> {
    indexes.sort_unstable();
    indexes
}
