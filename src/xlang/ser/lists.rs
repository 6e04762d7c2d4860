//! Writes lists, sets, tuples and packed arrays.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::compose::{Composer, Region};
use super::{Compound, Head, Note, Value, Writer, misuse};
use crate::error::{Error, Result};
use crate::wire::output::Output;
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Dialect, Items, Typing, flag};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{DefId, Plan, Ty};

/// A collection whose items are written bare, because its header depends on them.
#[derive(Clone, Copy)]
pub struct Noted {
    pub(super) region: Region,
    /// Where its items begin in the writer's notes.
    pub(super) first: usize,
}

impl Writer {
    pub(super) fn open_noted(&mut self) -> Noted {
        let (region, first) = (self.open_region(true), self.scratch.notes.len());
        Noted { region, first }
    }
}

impl Note {
    /// What the plan says of an item.
    pub(super) fn planned(ty: &Ty) -> Self {
        let (start, kind, def) = (0, ty.kind, ty.def);
        Self { start, kind, def }
    }

    pub(super) fn is_null(self) -> bool {
        self.kind == Kind::Null
    }

    pub(super) fn has_type_of(self, other: Self) -> bool {
        (self.kind, self.def) == (other.kind, other.def)
    }
}

impl<D: Dialect> Composer<'_, D> {
    /// The noted item at `index`, and its bytes.
    pub(super) fn item(&self, index: usize) -> (Note, Range<usize>) {
        let notes = &self.writer.scratch.notes;
        let end = notes.get(index + 1).map_or(self.end, |next| next.start);
        (notes[index], notes[index].start..end)
    }

    /// Adds the noted item at `index`, after what `items` says must precede it.
    pub(super) fn add_item(&mut self, index: usize, items: Items) -> Result<()> {
        let (note, bytes) = self.item(index);
        if items.flagged {
            (self.writer).put(if note.is_null() {
                flag::NULL
            } else {
                flag::VALUE
            });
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

/// How items of a known type are stored.
#[inline]
pub(super) fn typing_of(item: &Ty) -> Typing {
    match item.declared {
        true => Typing::Declared,
        false => Typing::Once,
    }
}

/// Writes what precedes `len` elements of one known type that are never null.
#[inline(always)]
fn write_header<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    kind: Kind,
    element: &Ty,
    len: usize,
) -> Result<()> {
    if !matches!(kind, Kind::List | Kind::Set) {
        write_len(len.saturating_mul(element.kind.width()), &mut writer.out);
        return Ok(());
    }
    write_len(len, &mut writer.out);
    if len > 0 {
        let (flagged, typing) = (false, typing_of(element));
        writer.put(D::list_header(Items { flagged, typing }));
        if !element.declared {
            writer.write_type(plan, element.kind, element.def)?;
        }
    }
    Ok(())
}

#[inline(never)]
pub(super) fn open_counted<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    head: Head,
    element: &Ty,
    len: usize,
) -> Result<()> {
    if !head.is_bare(Kind::List) || len >= 0x80 || !writer.depth.try_enter() {
        return open_any_counted(writer, plan, head, element, len);
    }
    let (flagged, typing) = (false, typing_of(element));
    let header = [len as u8, D::list_header(Items { flagged, typing })];
    writer.out.put_prefix(header, 1 + usize::from(len > 0));
    match element.declared || len == 0 {
        true => Ok(()),
        false => writer.write_type(plan, element.kind, element.def),
    }
}

#[inline(never)]
fn open_any_counted<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    head: Head,
    element: &Ty,
    len: usize,
) -> Result<()> {
    writer.begin(plan, head, head.kind(), DefId::NONE)?;
    writer.depth.enter()?;
    write_header(writer, plan, head.kind(), element, len)
}

pub struct Elements<'w, D: Dialect> {
    writer: &'w mut Writer,
    plan: &'w Plan<D>,
    /// The type of the whole.
    ty: &'w Ty,
    element: &'w Ty,
    /// It has `TYPE` in a tuple, and `NOTE` if the header is yet to be written.
    head: Head,
    written: usize,
    /// What the header says, or `usize::MAX`.
    due: usize,
}

impl<'w, D: Dialect> Elements<'w, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(value: Value<'w, D>, len: Option<usize>) -> Result<Self> {
        let Value {
            writer,
            plan,
            ty,
            head,
        } = value;
        let (element, head, due) = match (&ty.args[..], len) {
            // Only a sequence has an element and no second argument.
            ([element], Some(len)) if !ty.is_tuple() && !element.admits_null() => {
                let len = ty.required_len().unwrap_or(len);
                open_counted(writer, plan, head, element, len)?;
                (element, Head::bare(element.kind), len)
            }
            _ => open_other(writer, plan, ty, head)?,
        };
        Ok(Self {
            writer,
            plan,
            ty,
            element,
            head,
            written: 0,
            due,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write_with(
        &mut self,
        write: impl FnOnce(Value<'_, D>) -> Result<()>,
    ) -> Result<()> {
        let (index, mut ty, mut head) = (self.written, self.element, self.head);
        if head.has(Head::TYPE) {
            ty = self.ty.args.get(index).unwrap_or(ty);
            head = head.with_kind(ty.kind);
        }
        self.written += 1;
        write(Value::new(self.writer, self.plan, ty, head))
            .map_err(|error| self.writer.fail(error.in_element(index)))
    }
}

/// Opens a tuple, or a sequence whose header depends on its elements. Gives the type and the head
/// of those, and how many are due.
#[inline(never)]
fn open_other<'w, D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    ty: &'w Ty,
    head: Head,
) -> Result<(&'w Ty, Head, usize)> {
    let mut value = Value::new(writer, plan, ty, head);
    let (kind, element) = (value.kind_or(Kind::List)?, ty.arg(0));
    if !matches!(kind, Kind::List | Kind::Set) && kind.packed_element().is_none() {
        return Err(value.mismatch("a sequence"));
    }
    value.begin(kind)?;
    writer.depth.enter()?;
    if ty.is_tuple() {
        let (members, typing) = (ty.members(), Typing::Each);
        let flagged = members.iter().any(Ty::admits_null);
        write_len(members.len(), &mut writer.out);
        if !members.is_empty() {
            writer.put(D::list_header(Items { flagged, typing }));
        }
        return Ok((element, Head::new(Kind::Any, flagged, true), members.len()));
    }
    let noted = writer.open_noted();
    writer.scratch.noted.push((noted, kind));
    Ok((element, Head::noted(element.kind), usize::MAX))
}

/// Ends a sequence that has no header yet, or not the count that it says.
#[inline(never)]
fn close_other<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    ty: &Ty,
    due: Option<usize>,
    written: usize,
) -> Result<()> {
    if let Some(due) = due.or(ty.required_len()).filter(|&due| due != written) {
        return Err(wrong_length(due, written));
    }
    let noted = writer.scratch.noted.pop();
    noted.map_or(Ok(()), |(noted, kind)| {
        compose(writer, plan, ty.arg(0), noted, kind)
    })
}

/// Gives the noted elements of a list, set or packed array their header and prefixes.
fn compose<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    element: &Ty,
    Noted { region, first }: Noted,
    kind: Kind,
) -> Result<()> {
    let mut composer = writer.compose(plan, region)?;
    let notes = &composer.writer.scratch.notes[first..];
    let (len, everything) = (notes.len(), region.start..composer.end);
    let flagged = notes.iter().any(|note| note.is_null());
    let common = common_type(&plan.dialect, element, notes);
    if kind.packed_element().is_some() {
        write_len(len * element.kind.width(), &mut composer.writer.out);
        composer.keep(everything);
    } else if len == 0 {
        write_len(0, &mut composer.writer.out);
    } else {
        let typing = common.map_or(Typing::Each, |_| typing_of(element));
        let items = Items { flagged, typing };
        write_len(len, &mut composer.writer.out);
        composer.writer.put(D::list_header(items));
        if let (Some(common), Typing::Once) = (common, typing) {
            composer.add_type(common.kind, common.def)?;
        }
        match flagged || typing == Typing::Each {
            true => (first..first + len).try_for_each(|i| composer.add_item(i, items))?,
            false => composer.keep(everything),
        }
    }
    composer.finish();
    writer.scratch.notes.truncate(first);
    Ok(())
}

/// The one type of the items that are not null.
fn common_type(dialect: &impl Dialect, element: &Ty, notes: &[Note]) -> Option<Note> {
    if element.kind != Kind::Any {
        return Some(Note::planned(element));
    }
    let mut present = notes.iter().filter(|note| !note.is_null());
    match present.next() {
        Some(&first) => present.all(|note| note.has_type_of(first)).then_some(first),
        None => (dialect.lower(Kind::Unit) == Ok(Kind::Unit))
            .then(|| Note::planned(&Ty::new(Kind::Unit))),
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

impl<D: Dialect> Compound<D> for Elements<'_, D> {
    #[inline(always)]
    fn finish(&mut self) -> Result<()> {
        self.writer.depth.leave();
        if self.written == self.due {
            return Ok(());
        }
        let due = Some(self.due).filter(|_| !self.head.has(Head::NOTE));
        close_other(self.writer, self.plan, self.ty, due, self.written)
    }

    #[inline]
    fn context(&mut self) -> (&mut Writer, &Plan<D>) {
        (self.writer, self.plan)
    }
}

impl<D: Dialect> ser::SerializeSeq for Elements<'_, D> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<()> {
        self.write_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |value| element.serialize(value),
        )
    }

    #[inline(always)]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

impl<D: Dialect> ser::SerializeTuple for Elements<'_, D> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(self, element)
    }

    #[inline(always)]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
