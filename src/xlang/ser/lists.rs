//! Writes lists, sets, tuples and packed arrays.
//!
//! A header tells whether any item is null and whether all have one type. Where the plan cannot
//! tell that, the items are written bare and noted, and the header is added at the end.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::patches::Part;
use super::reorder::Rewrite;
use super::scalars::recode_std_time;
use super::shortcuts::write_numbers;
use super::value::Value;
use super::writer::{Compound, FailOnDrop, Note, Plan, Writer, misuse};
use crate::error::{Error, Result};
use crate::wire::bulk;
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::ty::Ty;

pub struct Elements<'w> {
    writer: &'w mut Writer,
    plan: &'w Plan,
    /// The type of the whole.
    ty: &'w Ty,
    kind: Kind,
    element: &'w Ty,
    /// It has `TYPE` in a tuple, and `NOTE` if the header is yet to be written.
    prefix: Prefix,
    written: usize,
    /// The count that the header or the type gives.
    due: Option<usize>,
    first_note: usize,
}

impl<'w> Elements<'w> {
    #[inline]
    pub(super) fn begin(mut value: Value<'w>, len: Option<usize>) -> Result<Self> {
        let ty = value.ty;
        let (kind, prefix, due) = match (ty.plain_element(), len) {
            // Only at its end does a packed array show whether it stays in the message.
            (Some(element), Some(len)) if !value.plan.has_buffers => {
                let len = ty.required_len().unwrap_or(len);
                value.reborrow().begin_counted(element, len)?;
                (ty.kind, Prefix::NONE, Some(len))
            }
            _ => begin_tuple_or_noted(&mut value.reborrow())?,
        };
        Ok(Self {
            first_note: value.writer.notes.len(),
            writer: value.writer,
            plan: value.plan,
            ty,
            kind,
            element: ty.arg(0),
            prefix,
            written: 0,
            due,
        })
    }

    #[inline(never)]
    pub(super) fn write_all(
        mut value: Value<'w>,
        items: impl Iterator<Item: Serialize>,
    ) -> Result<()> {
        if let Some(written) =
            bulk::numbers_in(&items).and_then(|run| write_numbers(&mut value, run))
        {
            return written;
        }
        let (least, most) = items.size_hint();
        let mut elements = Self::begin(value, most.filter(|&most| most == least))?;
        for item in items {
            ser::SerializeSeq::serialize_element(&mut elements, &item)?;
        }
        elements.finish()
    }

    /// Gives the noted elements their header and prefixes, or finds that their count is wrong.
    #[inline(never)]
    fn finish_other(self) -> Result<()> {
        if let Some(due) = self.due.filter(|&due| due != self.written) {
            return Err(wrong_length(due, self.written));
        }
        if self.kind == Kind::Duration {
            return recode_std_time(self.writer, self.plan, self.ty);
        }
        let (dialect, element, first) = (&self.plan.dialect, self.element, self.first_note);
        if self.plan.has_buffers && self.kind.packed_element().is_some() {
            let bytes = self.writer.out.split_off(self.writer.start_of_notes(first));
            self.writer.notes.truncate(first);
            self.writer.close_region(true);
            self.writer.write_packed(self.plan, self.kind, &bytes);
            return Ok(());
        }
        let mut rewrite = self.writer.rewrite_noted(self.plan, first)?;
        let notes = &rewrite.writer.notes[first..];
        let (len, flagged) = (notes.len(), notes.iter().any(|note| note.is_null()));
        // Peers look for no flags in a list that says it holds only numbers or only strings.
        let common = common_type(self.plan, element, notes)
            .filter(|common| !element.shared || common.kind.has_identity());
        let typing = common.map_or(Typing::Each, |_| typing_of(element));
        let items = Items {
            flagged,
            tracked: element.shared,
            typing,
        };
        if write_count(self.kind, element, len, &mut rewrite.writer.out) {
            rewrite.writer.put(dialect.list_header(items));
            if let (Some(common), Typing::Once) = (common, typing) {
                rewrite.add_type(common.kind, common.def)?;
            }
        }
        match flagged || items.tracked || typing == Typing::Each {
            true => (first..first + len).try_for_each(|index| rewrite.add_item(index, items))?,
            false => rewrite.keep(rewrite.old.clone()),
        }
        rewrite.finish();
        self.writer.notes.truncate(first);
        Ok(())
    }
}

/// Writes a list's count or a packed array's size, and tells whether a header has to follow.
#[inline]
fn write_count(kind: Kind, element: &Ty, len: usize, out: &mut Vec<u8>) -> bool {
    let is_list = matches!(kind, Kind::List | Kind::Set);
    let width = if is_list { 1 } else { element.kind.width() };
    write_len(len.saturating_mul(width), out);
    is_list && len > 0
}

impl Value<'_> {
    /// Writes what precedes `len` elements of one known type that are never null.
    #[inline(never)]
    pub(super) fn begin_counted(&mut self, element: &Ty, len: usize) -> Result<()> {
        let (kind, plan) = (self.ty.kind, self.plan);
        self.begin(kind)?;
        self.writer.depth.enter()?;
        if write_count(kind, element, len, &mut self.writer.out) {
            (self.writer).put(
                plan.dialect
                    .list_header(Items::new(false, typing_of(element))),
            );
            if !element.declared {
                self.writer.write_type(plan, element.kind, element.def)?;
            }
        }
        Ok(())
    }
}

/// Begins a tuple, or a sequence whose header depends on its elements. Gives its kind, the prefix
/// of those, and how many are due.
#[inline(never)]
fn begin_tuple_or_noted(value: &mut Value<'_>) -> Result<(Kind, Prefix, Option<usize>)> {
    let kind = value.kind_or(Kind::List)?;
    let is_duration = kind == Kind::Duration && value.ty.is_tuple();
    if !kind.is_sequence() && !is_duration {
        return Err(value.mismatch("a sequence"));
    }
    value.begin(kind)?;
    let Value {
        writer, plan, ty, ..
    } = value;
    writer.depth.enter()?;
    if is_duration {
        return Ok((kind, Prefix::NONE, Some(ty.args.len())));
    }
    if !ty.is_tuple() {
        writer.open_region(true);
        return Ok((kind, Prefix::NOTE, ty.required_len()));
    }
    let (members, typing) = (ty.members(), Typing::Each);
    let flagged = members.iter().any(Ty::admits_null);
    let tracked = members.iter().any(|member| member.shared);
    if write_count(kind, ty, members.len(), &mut writer.out) {
        writer.put(plan.dialect.list_header(Items {
            flagged,
            tracked,
            typing,
        }));
    }
    Ok((
        kind,
        Prefix::new(flagged || tracked, true),
        Some(members.len()),
    ))
}

/// How items of a known type are stored.
#[inline]
pub(super) fn typing_of(item: &Ty) -> Typing {
    match item.declared {
        true => Typing::Declared,
        false => Typing::Once,
    }
}

/// The one type of the items that are not null.
fn common_type(plan: &Plan, element: &Ty, notes: &[Note]) -> Option<Note> {
    if element.kind != Kind::Any {
        return Some(Note::planned(element));
    }
    let mut present = notes.iter().filter(|note| !note.is_null());
    match present.next() {
        Some(&first) => present.all(|note| note.has_type_of(first)).then_some(first),
        None => (plan.dialect.lower(Kind::Unit) == Ok(Kind::Unit))
            .then(|| Note::planned(&Ty::new(Kind::Unit))),
    }
}

impl Note {
    /// What the plan says of an item.
    pub(super) fn planned(ty: &Ty) -> Self {
        Self {
            start: 0,
            kind: ty.kind,
            def: ty.def,
            is_shared: false,
        }
    }

    pub(super) fn is_null(self) -> bool {
        self.kind == Kind::Null
    }

    pub(super) fn has_type_of(self, other: Self) -> bool {
        (self.kind, self.def) == (other.kind, other.def)
    }
}

impl Writer {
    /// Closes the region of a collection whose items are the notes from `first` on.
    pub(super) fn rewrite_noted<'r>(
        &'r mut self,
        plan: &'r Plan,
        first: usize,
    ) -> Result<Rewrite<'r>> {
        self.rewrite(plan, self.start_of_notes(first), true)
    }

    fn start_of_notes(&self, first: usize) -> usize {
        (self.notes.get(first)).map_or(self.out.len(), |note| note.start)
    }
}

impl Rewrite<'_> {
    /// The noted item at `index`, and its bytes.
    fn item(&self, index: usize) -> (Note, Range<usize>) {
        let notes = &self.writer.notes;
        let end = notes.get(index + 1).map_or(self.old.end, |next| next.start);
        (notes[index], notes[index].start..end)
    }

    /// Adds the noted item at `index`, after what `items` says must precede it.
    pub(super) fn add_item(&mut self, index: usize, items: Items) -> Result<()> {
        let (note, bytes) = self.item(index);
        if note.is_shared {
            let index = self.writer.shared.by_note[index];
            let typed = items.typing == Typing::Each;
            if typed {
                Writer::check_type(self.plan, note.kind, note.def)?;
            }
            self.add(Part::Shared { index, typed });
            return Ok(());
        }
        match (items.flagged || items.tracked, note.is_null()) {
            (true, true) => self.writer.put(flag::NULL),
            (true, false) => self.writer.put(flag::VALUE),
            (false, _) => {}
        }
        if !note.is_null() {
            if items.typing == Typing::Each {
                self.add_type(note.kind, note.def)?;
            }
            self.keep(bytes);
        }
        Ok(())
    }
}

#[cold]
pub(super) fn wrong_length(promised: usize, written: usize) -> Error {
    let hint = match written < promised {
        true => " (members of a tuple struct cannot use `skip_serializing_if`)",
        false => "",
    };
    misuse(format_args!(
        "gave {written} items where {promised} were due{hint}"
    ))
}

impl Compound for Elements<'_> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.writer.depth.leave();
        if self.due == Some(self.written)
            && !self.prefix.has(Prefix::NOTE)
            && self.kind != Kind::Duration
        {
            return Ok(());
        }
        // Passing a copy lets the original stay in registers.
        let writer = &mut *self.writer;
        Elements { writer, ..*self }.finish_other()
    }

    fn context(&mut self) -> (&mut Writer, &Plan) {
        (self.writer, self.plan)
    }
}

impl ser::SerializeSeq for Elements<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<()> {
        let (index, mut ty) = (self.written, self.element);
        if self.ty.is_tuple() {
            ty = self.ty.args.get(index).unwrap_or(ty);
        }
        self.written += 1;
        let on_panic = FailOnDrop(self.writer);
        let written = Value::new(on_panic.0, self.plan, ty, self.prefix).write(element);
        std::mem::forget(on_panic);
        written.map_err(|error| self.writer.fail_in_element(error, index))
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

impl ser::SerializeTuple for Elements<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(self, element)
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
