//! Writes maps, and the structs and unions that arrive as maps from formats such as JSON.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::compose::{Composer, Region};
use super::lists::{Noted, typing_of, wrong_length};
use super::structs::{absent, unknown_field, write_opening};
use super::{Compound, Head, Note, Value, Writer, misuse};
use crate::error::{Error, Result};
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Chunk, Dialect, Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Form, Plan, Ty};

static KEY: Ty = Ty::with_form(Kind::Ext, Form::Key);

/// The name and the position of the field or variant that a key stands for.
type Member = (&'static str, usize);

enum Mode<'w, D: Dialect> {
    /// The types are known and never null, and the count, which is written, is this.
    Promised(usize),
    Open(Noted),
    Struct {
        def: &'w Def<D>,
        region: Region,
        /// The bytes of each field, in declaration order.
        fields: Vec<Option<Range<usize>>>,
    },
    Union(&'w Def<D>),
}

pub struct Entries<'w, D: Dialect> {
    writer: &'w mut Writer,
    plan: &'w Plan<D>,
    ty: &'w Ty,
    mode: Mode<'w, D>,
    written: usize,
    awaits_value: bool,
}

impl<'w, D: Dialect> Entries<'w, D> {
    pub(super) fn begin(mut value: Value<'w, D>, len: Option<usize>) -> Result<Self> {
        let (plan, ty) = (value.plan, value.ty);
        let mode = match (value.kind_or(Kind::Map)?, plan.def(ty.def)) {
            (Kind::Map, _) => {
                let out = value.begin(Kind::Map)?;
                match len.filter(|_| !ty.arg(0).admits_null() && !ty.arg(1).admits_null()) {
                    Some(len) => {
                        write_len(len, out);
                        Mode::Promised(len)
                    }
                    None => Mode::Open(value.writer.open_noted()),
                }
            }
            (Kind::Union, Some(def)) => {
                value.writer.begin(plan, value.head, ty.kind, ty.def)?;
                Mode::Union(def)
            }
            (Kind::Struct | Kind::Duration | Kind::Timestamp, Some(def)) => {
                write_opening(value.writer, plan, def, value.head)?;
                let region = value.writer.open_region(true);
                let fields = vec![None; def.fields.len()];
                Mode::Struct {
                    def,
                    region,
                    fields,
                }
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
            awaits_value: false,
        })
    }

    /// Writes what precedes the next key, and gives its type.
    #[inline]
    fn before_key(&mut self) -> Result<(&'w Ty, Head)> {
        if std::mem::replace(&mut self.awaits_value, true) {
            return Err(misuse("gave two keys in a row"));
        }
        let key = self.ty.arg(0);
        match self.mode {
            Mode::Promised(len) => {
                if self.written % D::LONGEST_CHUNK == 0 {
                    self.open_chunk(len)?;
                }
                Ok((key, Head::bare(key.kind)))
            }
            Mode::Open(_) => Ok((key, Head::noted(key.kind))),
            _ => Ok((&KEY, Head::bare(KEY.kind))),
        }
    }

    fn open_chunk(&mut self, total: usize) -> Result<()> {
        let sides = [self.ty.arg(0), self.ty.arg(1)];
        let [keys, values] = sides.map(|ty| side(ty, Note::planned(ty)).0);
        let len = total.saturating_sub(self.written).min(D::LONGEST_CHUNK);
        D::write_chunk(Chunk { keys, values, len }, &mut self.writer.out);
        let mut undeclared = sides.into_iter().filter(|ty| !ty.declared);
        undeclared.try_for_each(|ty| self.writer.write_type(self.plan, ty.kind, ty.def))
    }

    /// Writes what precedes the next value, and gives its type and the field that it is.
    #[inline]
    fn before_value(&mut self) -> Result<(&'w Ty, Head, Option<Member>)> {
        if !std::mem::replace(&mut self.awaits_value, false) {
            return Err(misuse("gave a value without a key"));
        }
        let (value, key) = (self.ty.arg(1), &*self.writer.scratch.key);
        match &self.mode {
            Mode::Promised(_) => Ok((value, Head::bare(value.kind), None)),
            Mode::Open(_) => Ok((value, Head::noted(value.kind), None)),
            Mode::Struct { def, fields, .. } => {
                let position = def.fields.iter().position(|field| field.answers_to(key));
                let position = position.ok_or_else(|| unknown_field(key))?;
                let field = &def.fields[position];
                match fields[position] {
                    None => Ok((&field.ty, field.head, Some((field.name, position)))),
                    Some(_) => Err(misuse("gave the field twice").in_field(field.name)),
                }
            }
            Mode::Union(def) => {
                let variant = super::variants::find(def, 0, key)?;
                let (ty, head) = self.writer.begin_case(variant)?;
                Ok((ty, head, Some((variant.name, 0))))
            }
        }
    }
}

impl Writer {
    /// Sorts the noted keys and values of a map of type `ty` into chunks.
    pub(super) fn compose_map<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        ty: &Ty,
        noted: Noted,
    ) -> Result<()> {
        let mut composer = self.compose(plan, noted.region)?;
        let (mut next, end) = (noted.first, composer.writer.scratch.notes.len());
        write_len((end - next) / 2, &mut composer.writer.out);
        let entry = |composer: &Composer<'_, D>, index: usize| {
            [0, 1].map(|i| side(ty.arg(i), composer.item(index + i).0))
        };
        while next < end {
            let first = entry(&composer, next);
            let mut chunk = D::chunk_for(first[0].0, first[1].0);
            let is_alike = |&index: &usize| {
                let mut sides = entry(&composer, index).into_iter().zip(first);
                sides.all(|(own, first)| own.0 == first.0 && own.1.has_type_of(first.1))
            };
            let candidates = (next..end).step_by(2).take(chunk.len);
            chunk.len = candidates.take_while(is_alike).count();
            D::write_chunk(chunk, &mut composer.writer.out);
            for (items, (_, note)) in [chunk.keys, chunk.values].into_iter().zip(first) {
                if items.typing == Typing::Once {
                    composer.add_type(note.kind, note.def)?;
                }
            }
            for _ in 0..chunk.len {
                composer.add_item(next, chunk.keys)?;
                composer.add_item(next + 1, chunk.values)?;
                next += 2;
            }
        }
        composer.finish();
        self.scratch.notes.truncate(noted.first);
        Ok(())
    }
}

/// How a key or value would be stored alone, and with which type.
fn side(ty: &Ty, note: Note) -> (Items, Note) {
    let flagged = note.is_null();
    let (typing, note) = match ty.kind {
        Kind::Any if flagged => (Typing::Each, note),
        Kind::Any => (Typing::Once, note),
        _ => (typing_of(ty), Note::planned(ty)),
    };
    (Items { flagged, typing }, note)
}

impl<D: Dialect> Compound<D> for Entries<'_, D> {
    fn finish(&mut self) -> Result<()> {
        if self.awaits_value {
            return Err(misuse("gave a key without a value"));
        }
        self.writer.depth.leave();
        match &mut self.mode {
            Mode::Promised(len) if *len != self.written => Err(wrong_length(*len, self.written)),
            Mode::Union(_) if self.written != 1 => Err(wrong_length(1, self.written)),
            Mode::Promised(_) | Mode::Union(_) => Ok(()),
            Mode::Open(noted) => self.writer.compose_map(self.plan, self.ty, *noted),
            Mode::Struct {
                def,
                region,
                fields,
            } => {
                for (field, bytes) in def.fields.iter().zip(&mut *fields) {
                    if bytes.is_none() {
                        let start = self.writer.out.len();
                        absent(self.writer, field)?;
                        *bytes = Some(start..self.writer.out.len());
                    }
                }
                let mut composer = self.writer.compose(self.plan, *region)?;
                let ordered = def.order.iter().filter_map(|&i| fields[i].take());
                ordered.for_each(|bytes| composer.keep(bytes));
                composer.finish();
                self.writer.recode_elapsed::<D>(def.ty.kind)
            }
        }
    }

    fn context(&mut self) -> (&mut Writer, &Plan<D>) {
        (self.writer, self.plan)
    }
}

impl<D: Dialect> ser::SerializeMap for Entries<'_, D> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let (ty, head) = self.before_key().map_err(|error| self.writer.fail(error))?;
        (key.serialize(Value::new(self.writer, self.plan, ty, head)))
            .map_err(|error| self.writer.fail(error.in_element(self.written)))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (ty, head, field) = self
            .before_value()
            .map_err(|error| self.writer.fail(error))?;
        let start = self.writer.out.len();
        if let Err(error) = value.serialize(Value::new(self.writer, self.plan, ty, head)) {
            return Err(self.writer.fail(match field {
                Some((name, _)) => error.in_field(name),
                None => error.in_element(self.written),
            }));
        }
        if let (Mode::Struct { fields, .. }, Some((_, position))) = (&mut self.mode, field) {
            fields[position] = Some(start..self.writer.out.len());
        }
        self.written += 1;
        Ok(())
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
