//! Writes enums and unions.
//!
//! Where any value may stand, a variant of no known type is what it is in JSON: its name, or a
//! map from its name to its content.

use std::slice;

use serde::ser::{self, Serialize, Serializer};

use super::lists::Noted;
use super::{Compound, Elements, Fields, Head, Value, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::write_len;
use crate::xlang::dialect::{Dialect, flag};
use crate::xlang::kind::Kind;
use crate::xlang::number::mismatch;
use crate::xlang::plan::{ANY, Def, Plan, Ty, Variant};

const ITEM: Head = Head::noted(Kind::Any);

#[inline]
pub(super) fn find<'w, D: Dialect>(def: &'w Def<D>, index: u32, name: &str) -> Result<&'w Variant> {
    #[cold]
    fn unknown(owner: &str, name: &str) -> Error {
        let message = format!("the shape of `{owner}` has no variant `{name}`");
        Error::new(ErrorKind::TypeMismatch, message)
    }
    (def.variant_named(index, name)).ok_or_else(|| unknown(def.name, name))
}

impl Writer {
    /// Writes the id of a case that holds a value, and gives that value's type.
    pub(super) fn begin_case<'w>(&mut self, variant: &'w Variant) -> Result<(&'w Ty, Head)> {
        write_len(variant.id as usize, &mut self.out);
        match (&variant.refusal, &variant.payload) {
            (Some(refusal), _) => Err(refusal.to_error()),
            (None, Some(payload)) => Ok((&payload.ty, payload.head)),
            (None, None) => Err(mismatch("a unit variant", "a variant with content")),
        }
        .map_err(|error| error.in_field(variant.name))
    }

    fn end_case<D: Dialect>(&mut self, plan: &Plan<D>, map: Option<Noted>) -> Result<()> {
        self.depth.leave();
        map.map_or(Ok(()), |noted| self.compose_map(plan, &ANY, noted))
    }
}

impl<'w, D: Dialect> Value<'w, D> {
    pub(super) fn begin_dynamic_map(&mut self) -> Result<Noted> {
        self.begin(Kind::Map)?;
        self.writer.depth.enter()?;
        Ok(self.writer.open_noted())
    }

    /// Writes what precedes a variant's id. `None` means that its type is not known.
    #[inline]
    fn begin_variant(
        &mut self,
        name: &str,
        index: u32,
        variant: &str,
    ) -> Result<Option<&'w Variant>> {
        let is_enum = |ty: &Ty| matches!(ty.kind, Kind::Enum | Kind::Union);
        self.recognize(name, |ty, _| is_enum(ty));
        match self.plan.def(self.ty.def) {
            Some(def) if is_enum(self.ty) => {
                (self.writer).begin(self.plan, self.head, def.ty.kind, def.ty.def)?;
                find(def, index, variant).map(Some)
            }
            _ if self.is_dynamic() => Ok(None),
            _ => Err(self.mismatch(Kind::Enum)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn unit_variant(mut self, name: &str, index: u32, variant: &str) -> Result<()> {
        let Some(known) = self.begin_variant(name, index, variant)? else {
            return self.serialize_str(variant);
        };
        write_len(known.id as usize, &mut self.writer.out);
        if self.head.is(Kind::Union) {
            if known.payload.is_some() || known.refusal.is_some() {
                let error = mismatch("a variant with content", "a unit variant");
                return Err(error.in_field(known.name));
            }
            self.writer.put(flag::NULL);
        }
        Ok(())
    }

    /// Writes what precedes a variant's content, and turns this into the writer of that content.
    /// Gives the variant if its type is known, and otherwise the map that holds it.
    fn enter_case(
        &mut self,
        name: &str,
        index: u32,
        variant: &str,
    ) -> Result<(Option<&'w Variant>, Option<Noted>)> {
        let Some(known) = self.begin_variant(name, index, variant)? else {
            let noted = self.begin_dynamic_map()?;
            (self.ty, self.head) = (&ANY, ITEM);
            Value::new(self.writer, self.plan, &ANY, ITEM).serialize_str(variant)?;
            return Ok((None, Some(noted)));
        };
        (self.ty, self.head) = self.writer.begin_case(known)?;
        self.writer.depth.enter()?;
        Ok((Some(known), None))
    }

    #[inline]
    pub(super) fn newtype_variant<T: Serialize + ?Sized>(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
        content: &T,
    ) -> Result<()> {
        let (_, map) = self.enter_case(name, index, variant)?;
        (content.serialize(Value::new(self.writer, self.plan, self.ty, self.head)))
            .map_err(|error| error.in_field(variant))?;
        self.writer.end_case(self.plan, map)
    }

    pub(super) fn tuple_variant(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Case<Elements<'w, D>>> {
        let (_, map) = self.enter_case(name, index, variant)?;
        let content = Elements::begin(self, Some(len)).map_err(|error| error.in_field(variant))?;
        Ok(Case {
            content,
            variant,
            map,
        })
    }

    pub(super) fn struct_variant(
        mut self,
        name: &str,
        index: u32,
        variant: &'static str,
    ) -> Result<Case<Fields<'w, D>>> {
        self.recognize(name, |ty, _| ty.kind == Kind::Union);
        let (known, map) = self.enter_case(name, index, variant)?;
        let content = match known.and_then(|known| known.payload.as_ref()) {
            Some(only) => Fields::new(self, Some(slice::from_ref(only))),
            None => self
                .begin_struct_as_map()
                .map(|()| Fields::new(self, None))?,
        };
        Ok(Case {
            content,
            variant,
            map,
        })
    }
}

/// The content of a tuple variant or a struct variant.
pub struct Case<C> {
    content: C,
    variant: &'static str,
    map: Option<Noted>,
}

impl<D: Dialect, C: Compound<D>> Compound<D> for Case<C> {
    fn finish(&mut self) -> Result<()> {
        (self.content.finish()).map_err(|error| error.in_field(self.variant))?;
        let (writer, plan) = self.content.context();
        writer.end_case(plan, self.map)
    }

    fn context(&mut self) -> (&mut Writer, &Plan<D>) {
        self.content.context()
    }
}

impl<D: Dialect> ser::SerializeTupleVariant for Case<Elements<'_, D>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(&mut self.content, value)
            .map_err(|error| error.in_field(self.variant))
    }

    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

impl<D: Dialect> ser::SerializeStructVariant for Case<Fields<'_, D>> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.content, name, value)
            .map_err(|error| error.in_field(self.variant))
    }

    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
