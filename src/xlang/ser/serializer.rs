//! Hands each of serde's calls to the code for that kind of value.

use std::fmt::{Display, Write};

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::maps::Entries;
use super::shortcuts::{self, Scalar};
use super::structs::Fields;
use super::tuple_structs::TupleStruct;
use super::value::Value;
use super::variants::Case;
use super::writer::Compound;
use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::types::bridge::Marker;
use crate::wire::bulk;
use crate::xlang::body::{write_len, write_utf8};
use crate::xlang::kind::Kind;
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::shared::SHARED;
use crate::xlang::ty::Form;
use crate::xlang::uuid;

macro_rules! numbers {
    ($($method:ident($number:ty))*) => {$(
        #[inline]
        fn $method(self, value: $number) -> Result<()> {
            self.number(value)
        }
    )*};
}

impl<'w> ser::Serializer for Value<'w> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'w>;
    type SerializeTuple = Elements<'w>;
    type SerializeTupleStruct = TupleStruct<'w>;
    type SerializeTupleVariant = Case<Elements<'w>>;
    type SerializeMap = Entries<'w>;
    type SerializeStruct = Fields<'w>;
    type SerializeStructVariant = Case<Fields<'w>>;

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        if !self.is_bare(Kind::Bool) {
            return Value { ..self }.convert(value.into(), Kind::Bool, "bool");
        }
        self.writer.put(value.into());
        Ok(())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.widest_integer(value.into(), "i128")
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.widest_integer(value.into(), "u128")
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.text(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        if !(self.is_bare(Kind::String) && self.plan.has_plain_strings) {
            return Value { ..self }.text(text);
        }
        write_utf8(text, &mut self.writer.out);
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(mut self, value: &T) -> Result<()> {
        let mut text = std::mem::take(&mut self.writer.text);
        text.clear();
        write!(text, "{value}").map_err(<Error as ser::Error>::custom)?;
        self.reborrow().text(&text)?;
        self.writer.text = text;
        Ok(())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        match self.kind_or(Kind::Binary)? {
            kind @ (Kind::Binary | Kind::U8Array) if self.ty.admits_len(bytes.len()) => {
                self.packed(kind, bytes)
            }
            Kind::Ext if self.ty.has_def() => {
                let def = &self.plan[self.ty.def];
                self.ext(def, bytes)
            }
            // Adoption lets no other bytes than a UUID's meet a string.
            Kind::String if self.ty.form == Form::Converted => match bytes.try_into() {
                Ok(bytes) => uuid::with_text(bytes, |text| self.text(text)),
                Err(_) => Err(self.mismatch(Kind::Binary)),
            },
            _ => self.collect_seq(bytes),
        }
    }

    #[inline]
    fn serialize_none(mut self) -> Result<()> {
        if !self.prefix.has(Prefix::FLAG) || !self.ty.nullable || self.ty.shared {
            return Value { ..self }.null();
        }
        if !self.fill(|slots, index| slots.set_word(index, flag::NULL.into(), 1)) {
            self.writer.put(flag::NULL);
        }
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        let scalar = Scalar::of(value).filter(|_| self.writer.depth.has_unchecked_level());
        if scalar.is_some_and(|scalar| scalar.fill_flagged(&mut self)) {
            return Ok(());
        }
        // A shared value has a flag of its own.
        if self.prefix.has(Prefix::FLAG) && !self.ty.shared {
            self.writer.put_flag(self.plan, self.prefix.flag());
            self.prefix = self.prefix.with(Prefix::FLAG, false);
        }
        self.prefix = self.prefix.with(Prefix::IN_SOME, true);
        self.writer.depth.enter()?;
        let written = self.reborrow().write(value);
        self.writer.depth.leave();
        written
    }

    fn serialize_unit(mut self) -> Result<()> {
        match self.ty.kind {
            Kind::Unit => self.begin(Kind::Unit).map(drop),
            _ => self.null(),
        }
    }

    fn serialize_unit_struct(mut self, name: &'static str) -> Result<()> {
        self.recognize(name, |ty, len| ty.kind == Kind::Struct && len == 0);
        match self.ty.kind {
            Kind::Struct => self.serialize_struct(name, 0)?.finish(),
            _ => self.serialize_unit(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(
        mut self,
        name: &'static str,
        index: u32,
        variant: &'static str,
    ) -> Result<()> {
        // Shortcut: the variant mostly lies at serde's index, and needs only its id.
        let def = (self.plan.def(self.ty.def)).filter(|_| SHORTCUTS && self.is_bare(Kind::Enum));
        match def.and_then(|def| def.variants.get(index as usize)) {
            Some(known) if known.name == variant => {
                if !self.fill(|slots, index| slots.set_varint(index, known.id.into())) {
                    write_len(known.id as usize, &mut self.writer.out);
                }
            }
            _ => return Value { ..self }.unit_variant(name, index, variant),
        }
        Ok(())
    }

    // Inlining makes the name a constant, which leaves one branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if let Some(marker) = Marker::from_name(name) {
            return self.marked(marker, value);
        }
        if name == SHARED {
            return self.shared(value);
        }
        self.recognize(name, |ty, _| {
            ty.form == Form::Newtype || ty.kind == Kind::Ext
        });
        match matches!(self.ty.form, Form::Newtype) && self.plan[self.ty.def].name == name {
            true => Fields::write_newtype(self, value),
            false => value.serialize(self),
        }
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        self.newtype_variant(name, index, variant, value)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'w>> {
        Elements::begin(self, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, items: I) -> Result<()> {
        let items = items.into_iter();
        if bulk::numbers_in(&items).is_some_and(|run| shortcuts::write_array(&mut self, run)) {
            return Ok(());
        }
        Elements::write_all(Value { ..self }, items)
    }

    fn serialize_tuple(self, len: usize) -> Result<Elements<'w>> {
        Elements::begin(self, Some(len))
    }

    fn serialize_tuple_struct(self, name: &'static str, len: usize) -> Result<TupleStruct<'w>> {
        TupleStruct::begin(self, name, len)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.tuple_variant(name, index, variant, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_map(self, len: Option<usize>) -> Result<Entries<'w>> {
        Entries::begin(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Fields<'w>> {
        Fields::begin(self, name, len)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.struct_variant(name, index, variant, len)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
