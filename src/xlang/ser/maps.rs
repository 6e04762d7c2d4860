//! Writes maps, and the structs and unions that arrive as maps, from JSON or through `flatten`.

use serde::ser::{self, Serialize};

use super::lists::{typing_of, wrong_length};
use super::scalars::recode_std_time;
use super::structs::{unknown_field, write_absent, write_empty};
use super::value::Value;
use super::writer::{Compound, Note, Plan, Writer, misuse};
use crate::error::{Error, Result};
use crate::name::is_alike;
use crate::wire::bulk::text_in;
use crate::xlang::adoption::{hidden_by_flatten, required_by_peer, unknown_to_peer};
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Chunk, Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::plan::Def;
use crate::xlang::prefix::Prefix;
use crate::xlang::ty::{ANY, Form, Ty};

static KEY: Ty = Ty::with_form(Kind::Ext, Form::Key);

/// The cut of a field that has not been written.
const UNWRITTEN: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Mode<'w> {
    /// The types are known and never null, and the count, which is written, is this.
    Counted(usize),
    /// The keys and values are the notes from this one on.
    Noted(usize),
    /// The cuts from `first` on are the struct's start, and then the start and end of each field.
    Struct { def: &'w Def, first: usize },
    /// The value of the one entry gets this prefix if the enum is polymorphic.
    Union(&'w Def, Prefix),
}

pub struct Entries<'w> {
    writer: &'w mut Writer,
    plan: &'w Plan,
    ty: &'w Ty,
    mode: Mode<'w>,
    written: usize,
    /// The count of entries at which the current chunk ends.
    chunk_end: usize,
    awaits_value: bool,
    /// The name of the field or variant that the last key stands for, and the field's position.
    member: Option<(&'static str, usize)>,
}

impl<'w> Entries<'w> {
    pub(super) fn begin(mut value: Value<'w>, len: Option<usize>) -> Result<Self> {
        let (plan, ty) = (value.plan, value.ty);
        let mode = match (value.kind_or(Kind::Map)?, plan.def(ty.variants())) {
            (Kind::Map, _) => {
                let out = value.begin(Kind::Map)?;
                match len.filter(|_| ty.arg(0).is_plain_item() && ty.arg(1).is_plain_item()) {
                    Some(len) => {
                        write_len(len, out);
                        Mode::Counted(len)
                    }
                    None => {
                        value.writer.open_region(true);
                        Mode::Noted(value.writer.notes.len())
                    }
                }
            }
            (Kind::Union | Kind::Any, Some(def)) => {
                value.begin_enum(def)?;
                Mode::Union(def, value.prefix)
            }
            (Kind::Struct | Kind::Duration | Kind::Timestamp, Some(def)) => {
                let writer = &mut *value.writer;
                let first = writer.cuts.len();
                writer.begin_struct(plan, def, value.prefix)?;
                writer.open_region(true);
                writer.cuts.push(writer.out.len());
                (writer.cuts).resize(first + 1 + 2 * def.fields.len(), UNWRITTEN);
                Mode::Struct { def, first }
            }
            _ => return Err(value.mismatch(Kind::Map)),
        };
        value.writer.depth.enter()?;
        Ok(Self {
            writer: value.writer,
            plan,
            ty,
            mode,
            written: 0,
            chunk_end: 0,
            awaits_value: false,
            member: None,
        })
    }

    /// Writes what precedes the next key, and gives its type.
    fn before_key(&mut self) -> Result<(&'w Ty, Prefix)> {
        if std::mem::replace(&mut self.awaits_value, true) {
            return Err(misuse("gave two keys in a row"));
        }
        match self.mode {
            Mode::Counted(len) => {
                if self.written == self.chunk_end {
                    self.begin_chunk(len)?;
                }
                Ok((self.ty.arg(0), Prefix::NONE))
            }
            Mode::Noted(_) => Ok((self.ty.arg(0), Prefix::NOTE)),
            _ => Ok((&KEY, Prefix::NONE)),
        }
    }

    #[inline(never)]
    fn begin_chunk(&mut self, total: usize) -> Result<()> {
        let sides = [self.ty.arg(0), self.ty.arg(1)];
        let [keys, values] = sides.map(|ty| stored_alone(ty, Note::planned(ty)).0);
        let longest = self.plan.dialect.chunk_for(keys, values).len;
        let len = total.saturating_sub(self.written).min(longest);
        self.chunk_end += len;
        (self.plan.dialect).write_chunk(Chunk { keys, values, len }, &mut self.writer.out);
        let mut undeclared = sides.into_iter().filter(|ty| !ty.declared);
        undeclared.try_for_each(|ty| self.writer.write_type(self.plan, ty.kind, ty.def))
    }

    /// Writes what precedes the next value, and gives its type.
    fn before_value(&mut self) -> Result<(&'w Ty, Prefix)> {
        let previous = self.member.take();
        if !std::mem::replace(&mut self.awaits_value, false) {
            return Err(misuse("gave a value without a key"));
        }
        match self.mode {
            Mode::Counted(_) => Ok((self.ty.arg(1), Prefix::NONE)),
            Mode::Noted(_) => Ok((self.ty.arg(1), Prefix::NOTE)),
            Mode::Struct { def, first } => {
                let position = find_field(def, previous, &self.writer.key)?;
                self.before_field(def, first, position)
            }
            Mode::Union(def, prefix) => {
                let variant = def.variant_named(0, &self.writer.key)?;
                let (payload, prefix) = self.writer.begin_case(def, variant, prefix)?;
                self.member = Some((variant.name, 0));
                Ok((&payload.ty, prefix))
            }
        }
    }

    #[inline]
    fn before_field(
        &mut self,
        def: &'w Def,
        first: usize,
        position: usize,
    ) -> Result<(&'w Ty, Prefix)> {
        let (field, start) = (&def.fields[position], first + 1 + 2 * position);
        if self.writer.cuts[start] != UNWRITTEN {
            return Err(misuse("gave the field twice").in_field(field.name));
        }
        self.writer.cuts[start] = self.writer.out.len();
        self.member = Some((field.name, position));
        Ok((&field.ty, field.prefix))
    }

    /// Shortcut: the key of a struct with `flatten` is a `str`, which needs no copy to be looked up.
    #[inline(never)]
    fn before_named(&mut self, key: &str) -> Result<Option<(&'w Ty, Prefix)>> {
        let (Mode::Struct { def, first }, false) = (self.mode, self.awaits_value) else {
            return Ok(None);
        };
        (find_field(def, self.member, key))
            .and_then(|position| self.before_field(def, first, position).map(Some))
            .map_err(|error| self.writer.fail(error))
    }

    fn after_value(&mut self, written: Result<()>) -> Result<()> {
        match (written, self.member, self.mode) {
            (Err(error), Some((name, _)), _) => return Err(self.writer.fail_in_field(error, name)),
            (Err(error), ..) => return Err(self.writer.fail_in_element(error, self.written)),
            (_, Some((_, position)), Mode::Struct { first, .. }) => {
                self.writer.cuts[first + 2 + 2 * position] = self.writer.out.len();
            }
            _ => {}
        }
        self.written += 1;
        Ok(())
    }

    /// Adds the fields that were left out, and puts all in wire order.
    fn end_struct(&mut self, def: &Def, first: usize) -> Result<()> {
        let (writer, start_of) = (&mut *self.writer, |position| first + 1 + 2 * position);
        for (position, field) in def.fields.iter().enumerate() {
            let start = start_of(position);
            if writer.cuts[start] == UNWRITTEN {
                writer.cuts[start] = writer.out.len();
                match def.is_flattened && !field.ty.nullable {
                    true if field.is_only_peers => {
                        return Err(required_by_peer().in_field(field.name).to_error());
                    }
                    // In a struct with `flatten`, `skip_serializing_if` leaves no other trace.
                    true if field.ty.may_be_empty() => write_empty(writer, self.plan, field)?,
                    _ => write_absent(writer, self.plan, field)?,
                }
                writer.cuts[start + 1] = writer.out.len();
            }
            // A field that has a start and no end has had a panic, which was caught.
            writer.failed |= writer.cuts[start + 1] == UNWRITTEN;
        }
        let mut rewrite = writer.rewrite(self.plan, writer.cuts[first], true)?;
        for &position in &def.order {
            let cuts = &rewrite.writer.cuts[start_of(position)..];
            rewrite.keep(cuts[0]..cuts[1]);
        }
        rewrite.finish();
        writer.cuts.truncate(first);
        match def.ty.kind {
            Kind::Struct => Ok(()),
            _ => recode_std_time(writer, self.plan, &def.ty),
        }
    }
}

impl Value<'_> {
    /// Begins a map of any keys and values, and gives the index of its first note.
    pub(super) fn begin_dynamic_map(&mut self) -> Result<usize> {
        let kind = self.choose(Kind::Map)?;
        self.begin(kind)?;
        self.writer.depth.enter()?;
        self.writer.open_region(true);
        Ok(self.writer.notes.len())
    }
}

impl Writer {
    pub(super) fn end_dynamic_map(&mut self, plan: &Plan, first: usize) -> Result<()> {
        self.depth.leave();
        self.add_chunks(plan, &ANY, first)
    }

    /// Groups into chunks the keys and values of a map of type `ty`: the notes from `first` on.
    fn add_chunks(&mut self, plan: &Plan, ty: &Ty, first: usize) -> Result<()> {
        let (mut next, end) = (first, self.notes.len());
        // A key with no value has had a panic, which was caught.
        self.failed |= (end - next) % 2 != 0;
        let mut rewrite = self.rewrite_noted(plan, first)?;
        write_len((end - next) / 2, &mut rewrite.writer.out);
        while next < end {
            let notes = &rewrite.writer.notes;
            let entry = |index: usize| [0, 1].map(|i| stored_alone(ty.arg(i), notes[index + i]));
            let leader = entry(next);
            let mut chunk = plan.dialect.chunk_for(leader[0].0, leader[1].0);
            let is_alike = |&index: &usize| {
                let mut sides = entry(index).into_iter().zip(leader);
                sides.all(|(own, leader)| own.0 == leader.0 && own.1.has_type_of(leader.1))
            };
            let candidates = (next..end).step_by(2).take(chunk.len);
            chunk.len = candidates.take_while(is_alike).count();
            plan.dialect.write_chunk(chunk, &mut rewrite.writer.out);
            for (items, (_, note)) in [chunk.keys, chunk.values].into_iter().zip(leader) {
                if items.typing == Typing::Once {
                    rewrite.add_type(note.kind, note.def)?;
                }
            }
            for _ in 0..chunk.len {
                rewrite.add_item(next, chunk.keys)?;
                rewrite.add_item(next + 1, chunk.values)?;
                next += 2;
            }
        }
        rewrite.finish();
        self.notes.truncate(first);
        Ok(())
    }
}

/// The position of the field that `key` names. It mostly follows the `previous` one.
#[inline]
fn find_field(def: &Def, previous: Option<(&str, usize)>, key: &str) -> Result<usize> {
    let next = previous.map_or(0, |(_, position)| position + 1);
    if def.fields.get(next).is_some_and(|field| field.name == key) {
        return Ok(next);
    }
    let position = def.fields.iter().position(|field| field.answers_to(key));
    position.map_or_else(|| inherited_field(def, key), Ok)
}

/// Finds a field that a struct has through `flatten`, and whose spelling the plan could not learn.
#[cold]
fn inherited_field(def: &Def, key: &str) -> Result<usize> {
    if !def.is_flattened {
        return Err(unknown_field(key));
    }
    if !def.is_adopted {
        return Err((hidden_by_flatten(def.name).to_error()).in_field(key.to_owned()));
    }
    let mut alike = (0..def.fields.len()).filter(|&at| is_alike(def.fields[at].name, key));
    match (alike.next(), alike.next()) {
        (Some(position), None) => Ok(position),
        _ => Err(unknown_to_peer(false).to_error().in_field(key.to_owned())),
    }
}

/// How a key or value would be stored alone, and with which type.
fn stored_alone(ty: &Ty, note: Note) -> (Items, Note) {
    let flagged = note.is_null();
    let (typing, note) = match ty.kind {
        Kind::Any if flagged => (Typing::Each, note),
        Kind::Any => (Typing::Once, note),
        _ => (typing_of(ty), Note::planned(ty)),
    };
    let tracked = ty.shared;
    (
        Items {
            flagged,
            tracked,
            typing,
        },
        note,
    )
}

impl Compound for Entries<'_> {
    fn finish(&mut self) -> Result<()> {
        if self.awaits_value {
            return Err(misuse("gave a key without a value"));
        }
        self.writer.depth.leave();
        match self.mode {
            Mode::Counted(len) if len != self.written => Err(wrong_length(len, self.written)),
            Mode::Union(..) if self.written != 1 => Err(wrong_length(1, self.written)),
            Mode::Counted(_) | Mode::Union(..) => Ok(()),
            Mode::Noted(first) => self.writer.add_chunks(self.plan, self.ty, first),
            Mode::Struct { def, first } => self.end_struct(def, first),
        }
    }

    fn context(&mut self) -> (&mut Writer, &Plan) {
        (self.writer, self.plan)
    }
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let (ty, prefix) = self.before_key().map_err(|error| self.writer.fail(error))?;
        (key.serialize(Value::new(self.writer, self.plan, ty, prefix)))
            .map_err(|error| self.writer.fail_in_element(error, self.written))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (ty, prefix) = (self.before_value()).map_err(|error| self.writer.fail(error))?;
        let written = Value::new(self.writer, self.plan, ty, prefix).write(value);
        self.after_value(written)
    }

    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        if let Some(key) = text_in(&key).filter(|_| crate::SHORTCUTS) {
            if let Some((ty, prefix)) = self.before_named(key)? {
                let written = Value::new(self.writer, self.plan, ty, prefix).write(value);
                return self.after_value(written);
            }
        }
        self.serialize_key(key)?;
        self.serialize_value(value)
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
