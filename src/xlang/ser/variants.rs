//! Writes enums and unions.
//!
//! Where any value may stand, a variant of no known type is what it is in JSON: its name, or a
//! map from its name to its content.

use std::slice;

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::structs::Fields;
use super::value::Value;
use super::writer::{Compound, Plan, Writer};
use crate::error::{Error, Result};
use crate::xlang::body::write_len;
use crate::xlang::kind::Kind;
use crate::xlang::number::mismatch;
use crate::xlang::plan::{Def, Field, Variant};
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::ty::{ANY, Form};

impl Writer {
    /// Writes the id of a case that holds a value, and gives the plan and the prefix for that value.
    /// The content of a polymorphic enum has no id, and gets the `prefix` that the enum would have.
    pub(super) fn begin_case<'w>(
        &mut self,
        def: &Def,
        variant: &'w Variant,
        prefix: Prefix,
    ) -> Result<(&'w Field, Prefix)> {
        match (&variant.refusal, &variant.payload) {
            (Some(refusal), _) => Err(refusal.to_error()),
            (None, Some(payload)) if def.is_polymorphic => Ok((payload, prefix)),
            (None, Some(payload)) => {
                write_len(variant.id as usize, &mut self.out);
                Ok((payload, payload.prefix))
            }
            (None, None) => Err(mismatch("a unit variant", "a variant with content")),
        }
        .map_err(|error| error.in_field(variant.name))
    }

    /// Ends a variant whose content was `written`. `map` is the first note of the map around that.
    fn end_case(
        &mut self,
        plan: &Plan,
        variant: &'static str,
        map: Option<usize>,
        written: Result<()>,
    ) -> Result<()> {
        written.map_err(|error| error.in_field(variant))?;
        match map {
            Some(first) => self.end_dynamic_map(plan, first)?,
            None => self.depth.leave(),
        }
        Ok(())
    }
}

impl<'w> Value<'w> {
    /// Writes what precedes a variant's id.
    #[inline]
    pub(super) fn begin_enum(&mut self, def: &Def) -> Result<()> {
        match def.is_polymorphic {
            true => Ok(()),
            false => (self.writer).write_prefix(self.plan, self.prefix, def.ty.kind, def.ty.def),
        }
    }

    /// Begins the enum and finds its variant. `None` means that the plan has no enum here.
    #[inline]
    fn begin_variant(
        &mut self,
        name: &str,
        index: u32,
        variant: &str,
    ) -> Result<Option<(&'w Def, &'w Variant)>> {
        let is_enum = |kind| matches!(kind, Kind::Enum | Kind::Union);
        self.recognize(name, |ty, _| is_enum(ty.kind));
        let Some(def) = (self.plan.def(self.ty.variants())).filter(|def| is_enum(def.ty.kind))
        else {
            return Ok(None);
        };
        self.begin_enum(def)?;
        Ok(Some((def, def.variant_named(index, variant)?)))
    }

    #[inline(never)]
    pub(super) fn unit_variant(mut self, name: &str, index: u32, variant: &str) -> Result<()> {
        if self.plan.has_adopted {
            self.recognize(name, |ty, _| ty.kind == Kind::Enum);
            match self.ty.kind {
                Kind::Enum if !self.ty.has_def() => return self.enum_id(index),
                Kind::String if self.ty.form == Form::Converted => return self.text(variant),
                _ => {}
            }
        }
        let Some((def, known)) = self.begin_variant(name, index, variant)? else {
            return match self.kind_or(Kind::String)? {
                Kind::String => self.text(variant),
                _ => Err(self.mismatch(Kind::Enum)),
            };
        };
        write_len(known.id as usize, &mut self.writer.out);
        if def.ty.kind == Kind::Union {
            if known.payload.is_some() || def.is_polymorphic {
                let error = mismatch("a variant with content", "a unit variant");
                return Err(error.in_field(known.name));
            }
            self.writer.put(flag::NULL);
        }
        Ok(())
    }

    /// Writes what precedes a variant's content, and turns this into the writer of that content.
    /// Gives the plan for the content if its type is known, and otherwise the map that holds it.
    fn enter_case(
        &mut self,
        name: &str,
        index: u32,
        variant: &str,
    ) -> Result<(Option<&'w Field>, Option<usize>)> {
        let Some((def, known)) = self.begin_variant(name, index, variant)? else {
            if !self.is_dynamic() {
                return Err(self.mismatch(Kind::Enum));
            }
            let map = self.begin_dynamic_map()?;
            (self.ty, self.prefix) = (&ANY, Prefix::NOTE);
            self.reborrow().text(variant)?;
            return Ok((None, Some(map)));
        };
        let (payload, prefix) = self.writer.begin_case(def, known, self.prefix)?;
        (self.ty, self.prefix) = (&payload.ty, prefix);
        self.writer.depth.enter()?;
        Ok((Some(payload), None))
    }

    #[inline(never)]
    pub(super) fn newtype_variant<T: Serialize + ?Sized>(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
        content: &T,
    ) -> Result<()> {
        let (_, map) = self.enter_case(name, index, variant)?;
        let written = content.serialize(self.reborrow());
        self.writer.end_case(self.plan, variant, map, written)
    }

    pub(super) fn tuple_variant(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Case<Elements<'w>>> {
        let (_, map) = self.enter_case(name, index, variant)?;
        Case::new(Elements::begin(self, Some(len)), variant, map)
    }

    pub(super) fn struct_variant(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Case<Fields<'w>>> {
        let (payload, map) = self.enter_case(name, index, variant)?;
        let content = match payload {
            Some(only) if !only.name.is_empty() => Ok(Fields::new(self, slice::from_ref(only))),
            Some(_) => Fields::begin(self, variant, len),
            None => Fields::begin_as_map(self),
        };
        Case::new(content, variant, map)
    }
}

/// The content of a tuple variant or a struct variant.
pub struct Case<C> {
    content: C,
    variant: &'static str,
    map: Option<usize>,
}

impl<C> Case<C> {
    fn new(content: Result<C>, variant: &'static str, map: Option<usize>) -> Result<Self> {
        Ok(Self {
            content: content.map_err(|error| error.in_field(variant))?,
            variant,
            map,
        })
    }
}

impl<C: Compound> Compound for Case<C> {
    #[inline(never)]
    fn finish(&mut self) -> Result<()> {
        let written = self.content.finish();
        let (writer, plan) = self.content.context();
        writer.end_case(plan, self.variant, self.map, written)
    }

    fn context(&mut self) -> (&mut Writer, &Plan) {
        self.content.context()
    }
}

impl ser::SerializeTupleVariant for Case<Elements<'_>> {
    type Ok = ();
    type Error = Error;

    #[inline(never)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(&mut self.content, value)
            .map_err(|error| error.in_field(self.variant))
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

impl ser::SerializeStructVariant for Case<Fields<'_>> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.content, name, value)
            .map_err(|error| error.in_field(self.variant))
    }

    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        ser::SerializeStruct::skip_field(&mut self.content, name)
            .map_err(|error| error.in_field(self.variant))
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
