//! Writes maps, and the structs and unions that arrive as maps, from JSON or through `flatten`.

use serde::ser::{self, Serialize};

use super::flattened::Flattened;
use super::lists::{typing_of, wrong_length};
use super::scalars::recode_std_time;
use super::shortcuts::Scalar;
use super::structs::{given_twice, unknown_field, write_unwritten};
use super::value::Value;
use super::writer::{Compound, FailOnDrop, Note, Plan, Writer, misuse};
use crate::error::{Error, Result};
use crate::name::is_alike;
use crate::wire::bulk::text_in;
use crate::xlang::adoption::{hidden_by_flatten, unknown_to_peer};
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Chunk, Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, IndexedField};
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
    Struct {
        def: &'w Def,
        first: usize,
    },
    Flattened(Flattened<'w>),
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
    /// Where the field that is being written starts.
    start: usize,
}

impl<'w> Entries<'w> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(mut value: Value<'w>, len: Option<usize>) -> Result<Self> {
        let mode = match Flattened::begin(&mut value)? {
            Some(flattened) => Mode::Flattened(flattened),
            None => Self::begin_mode(value.writer, value.plan, value.ty, value.prefix, len)?,
        };
        value.writer.depth.enter()?;
        Ok(Self {
            writer: value.writer,
            plan: value.plan,
            ty: value.ty,
            mode,
            written: 0,
            chunk_end: 0,
            awaits_value: false,
            member: None,
            start: 0,
        })
    }

    #[inline(never)]
    fn begin_mode(
        writer: &mut Writer,
        plan: &'w Plan,
        ty: &'w Ty,
        prefix: Prefix,
        len: Option<usize>,
    ) -> Result<Mode<'w>> {
        let mut value = Value::new(writer, plan, ty, prefix);
        Ok(match (value.kind_or(Kind::Map)?, plan.def(ty.variants())) {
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
                let (field, start) = (&def.fields[position], first + 1 + 2 * position);
                if !def.places(position) {
                    return Err(unknown_to_peer(false).in_field(field.name).to_error());
                }
                if self.writer.cuts[start] != UNWRITTEN {
                    return Err(given_twice(field));
                }
                self.writer.cuts[start] = self.writer.out.len();
                self.member = Some((field.name, position));
                Ok((&field.ty, field.prefix))
            }
            Mode::Flattened(ref mut flattened) => {
                let position = find_field(flattened.def, previous, &self.writer.key)?;
                flattened.take_position(position)?;
                let field = &flattened.def.fields[position];
                (self.member, self.start) = (Some((field.name, position)), self.writer.out.len());
                Ok((&field.ty, field.prefix))
            }
            Mode::Union(def, prefix) => {
                let variant = def.variant_named(0, &self.writer.key)?;
                let (payload, prefix) = self.writer.begin_case(def, variant, prefix)?;
                self.member = Some((variant.name, 0));
                Ok((&payload.ty, prefix))
            }
        }
    }

    /// Writes a scalar that [`Flattened::fill`] has declined.
    #[cold]
    #[inline(never)]
    fn write_indexed<V: Serialize + ?Sized>(
        &mut self,
        entry: &IndexedField,
        value: &V,
    ) -> Result<()> {
        match &self.mode {
            Mode::Flattened(flattened) => flattened.write(self.writer, self.plan, entry, value),
            _ => unreachable!("no other mode has an index"),
        }
    }

    /// Writes a key and its value.
    #[inline(never)]
    fn write_entry<K, V>(&mut self, key: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        // Shortcut: within a chunk of known types, an entry needs nothing but its own bytes.
        if let ([keys, values], true) = (&self.ty.args[..], self.is_within_chunk()) {
            let (on_panic, plan) = (FailOnDrop(self.writer), self.plan);
            let written = (key.serialize(Value::new(on_panic.0, plan, keys, Prefix::NONE)))
                .and_then(|()| Value::new(on_panic.0, plan, values, Prefix::NONE).write(value));
            std::mem::forget(on_panic);
            written.map_err(|error| self.writer.fail_in_element(error, self.written))?;
            self.written += 1;
            return Ok(());
        }
        ser::SerializeMap::serialize_key(self, key)?;
        ser::SerializeMap::serialize_value(self, value)
    }

    #[inline]
    fn is_within_chunk(&self) -> bool {
        crate::SHORTCUTS && self.written < self.chunk_end && !self.awaits_value
    }

    fn after_value(&mut self, written: Result<()>) -> Result<()> {
        match (written, self.member, self.mode) {
            (Err(error), Some((name, _)), _) => return Err(self.writer.fail_in_field(error, name)),
            (Err(error), ..) => return Err(self.writer.fail_in_element(error, self.written)),
            (_, Some((_, position)), Mode::Struct { first, .. }) => {
                self.writer.cuts[first + 2 + 2 * position] = self.writer.out.len();
            }
            (_, Some((_, position)), Mode::Flattened(flattened)) => {
                self.writer.fill_slot(flattened.slot(position), self.start);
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
            if !def.places(position) {
                continue;
            }
            let start = start_of(position);
            if writer.cuts[start] == UNWRITTEN {
                writer.cuts[start] = writer.out.len();
                write_unwritten(writer, self.plan, def, field)?;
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
    #[inline(never)]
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
            Mode::Flattened(flattened) => flattened.finish(self.writer, self.plan),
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
        let on_panic = FailOnDrop(self.writer);
        let written = key.serialize(Value::new(on_panic.0, self.plan, ty, prefix));
        std::mem::forget(on_panic);
        written.map_err(|error| self.writer.fail_in_element(error, self.written))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (ty, prefix) = (self.before_value()).map_err(|error| self.writer.fail(error))?;
        let on_panic = FailOnDrop(self.writer);
        let written = Value::new(on_panic.0, self.plan, ty, prefix).write(value);
        std::mem::forget(on_panic);
        self.after_value(written)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Result<()>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        if let (Some(name), Mode::Flattened(flattened), false) =
            (text_in(&key), &mut self.mode, self.awaits_value)
        {
            if let Some(entry) = flattened.take(name) {
                if Scalar::of(value).is_none() {
                    return flattened.write(self.writer, self.plan, entry, value);
                }
                return match flattened.fill(self.writer, entry, value) {
                    true => Ok(()),
                    false => self.write_indexed(entry, value),
                };
            }
        }
        self.write_entry(key, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        // Any other map is passed on as a copy, so that this one needs none.
        let (Mode::Flattened(flattened), false) = (self.mode, self.awaits_value) else {
            return Entries { ..self }.finish();
        };
        self.writer.depth.leave();
        flattened.finish(self.writer, self.plan)
    }
}
