//! The serde serializer for one value.

use std::fmt::{Display, Write};

use serde::ser::{self, Serialize, SerializeSeq};

use super::{Case, Elements, Entries, Fields, Head, TupleStruct, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::types::bridge::Marker;
use crate::types::{DateTime, Decimal};
use crate::wire::bulk;
use crate::wire::number::Number;
use crate::xlang::body;
use crate::xlang::dialect::{Dialect, flag};
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, Encoding, Primitive, mismatch};
use crate::xlang::plan::{ANY, DefId, Form, Plan, Ty};

/// Writes one value where the plan has a `ty`.
pub struct Value<'w, D: Dialect> {
    pub(super) writer: &'w mut Writer,
    pub(super) plan: &'w Plan<D>,
    pub(super) ty: &'w Ty,
    pub(super) head: Head,
}

impl<'w, D: Dialect> Value<'w, D> {
    #[inline(always)]
    pub(super) fn new(writer: &'w mut Writer, plan: &'w Plan<D>, ty: &'w Ty, head: Head) -> Self {
        Self {
            writer,
            plan,
            ty,
            head,
        }
    }

    /// Whether the value chooses its own type.
    #[inline]
    pub(super) fn is_dynamic(&self) -> bool {
        self.head.is(Kind::Any)
    }

    /// The plan's kind, or `natural` if the value may choose.
    #[inline]
    pub(super) fn kind_or(&self, natural: Kind) -> Result<Kind> {
        match self.is_dynamic() {
            true => self.plan.dialect.lower(natural).map_err(Error::unsupported),
            false => Ok(self.head.kind()),
        }
    }

    /// Writes what precedes a built-in `kind`, and gives the output for its body.
    #[inline]
    pub(super) fn begin(&mut self, kind: Kind) -> Result<&mut Vec<u8>> {
        self.writer.begin(self.plan, self.head, kind, DefId::NONE)?;
        Ok(&mut self.writer.out)
    }

    /// As [`begin`](Self::begin), for a value that can be nothing but a `kind`.
    pub(super) fn begin_exactly(&mut self, kind: Kind) -> Result<&mut Vec<u8>> {
        match self.kind_or(kind)? == kind {
            true => self.begin(kind),
            false => Err(self.mismatch(kind)),
        }
    }

    #[cold]
    pub(super) fn mismatch(&self, found: impl Display) -> Error {
        mismatch(format_args!("{} by the shape", self.head.kind()), found)
    }

    #[inline(always)]
    pub(super) fn number<N: Number>(mut self, value: N) -> Result<()> {
        let kind = Kind::of::<N>();
        match self.put_usual(kind, number::stored(kind, value)) {
            true => Ok(()),
            false => other_number(self.writer, self.plan, self.head, value),
        }
    }

    /// Writes a primitive if the plan has just this `kind`, with no prefix.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_usual(&mut self, kind: Kind, stored: u64) -> bool {
        let is_bare = self.head.is_bare(kind);
        if is_bare {
            Encoding::of(kind).write(stored, &mut self.writer.out);
        }
        is_bare
    }

    /// Writes a primitive with its prefix.
    pub(super) fn put_primitive(&mut self, kind: Kind, stored: u64) -> Result<()> {
        Encoding::of(kind).write(stored, self.begin(kind)?);
        Ok(())
    }

    pub(super) fn primitive(mut self, value: Primitive, natural: Kind) -> Result<()> {
        match (self.kind_or(natural)?, value) {
            (Kind::Decimal, Primitive::Integer(value)) => self.decimal(&Decimal::new(value, 0)),
            (kind, _) if kind.is_primitive() => self.put_primitive(kind, value.stored(kind)?),
            _ => Err(self.mismatch(format_args!("`{value}`"))),
        }
    }

    /// Most languages have no unsigned integers, and JSON's positive ones all come as `u64`.
    fn wide_integer(self, value: i128) -> Result<()> {
        let natural = match i64::try_from(value) {
            Ok(_) => Kind::VarI64,
            Err(_) => Kind::VarU64,
        };
        self.primitive(Primitive::Integer(value), natural)
    }

    pub(super) fn null(mut self) -> Result<()> {
        if self.head.has(Head::SOME) {
            return Err(Error::unsupported(
                "a null inside `Some` would be read back as `None`; use an enum for the inner case",
            ));
        }
        if !self.ty.admits_null() {
            return Err(self.mismatch(Kind::Null));
        }
        match self.head.has(Head::FLAG | Head::NOTE) {
            true => self.begin(Kind::Null).map(drop),
            false => self.begin_exactly(Kind::Unit).map(drop),
        }
    }

    /// A string where it needs a prefix, or where it stands for something else.
    pub(super) fn other_str(mut self, text: &str) -> Result<()> {
        let plan = self.plan;
        match self.kind_or(Kind::String)? {
            Kind::String => plan.dialect.write_string(text, self.begin(Kind::String)?),
            Kind::Date => body::write_date(text.parse()?, self.begin(Kind::Date)?),
            Kind::Duration => body::write_duration::<D>(text.parse()?, self.begin(Kind::Duration)?),
            Kind::Timestamp => {
                let local = |error| text.parse().map(DateTime::assume_utc).map_err(|_| error);
                return self.timestamp(text.parse().or_else(local)?);
            }
            Kind::Decimal => return self.decimal(&text.parse()?),
            Kind::Enum | Kind::Union => return self.unit_variant("", 0, text),
            _ if self.ty.form == Form::Key => text.clone_into(&mut self.writer.scratch.key),
            _ => return Err(self.mismatch(Kind::String)),
        }
        Ok(())
    }

    /// Where the value may choose, makes it the registered type that serde calls `name`, if that
    /// `fits`.
    #[inline]
    pub(super) fn recognize(&mut self, name: &str, fits: impl FnOnce(&Ty, usize) -> bool) {
        if self.is_dynamic() {
            let def = self.plan.named(name);
            if let Some(def) = def.filter(|def| fits(&def.ty, def.fields.len())) {
                (self.ty, self.head) = (&def.ty, self.head.with_kind(def.ty.kind));
            }
        }
    }
}

// These take a value apart, so that the usual path need not put it together in memory.

#[cold]
#[inline(never)]
fn other_str<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    ty: &Ty,
    head: Head,
    text: &str,
) -> Result<()> {
    Value::new(writer, plan, ty, head).other_str(text)
}

#[cold]
#[inline(never)]
fn other_bool<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    head: Head,
    value: bool,
) -> Result<()> {
    Value::new(writer, plan, &ANY, head).primitive(Primitive::Bool(value), Kind::Bool)
}

/// A number that needs a prefix, another encoding or another type.
#[inline(never)]
fn other_number<N: Number, D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    head: Head,
    number: N,
) -> Result<()> {
    let mut value = Value::new(writer, plan, &ANY, head);
    match Primitive::of(number) {
        _ if head.kind().fixed() == Kind::of::<N>().fixed() => {
            value.put_primitive(head.kind(), number::stored(head.kind(), number))
        }
        Primitive::Integer(wide) if size_of::<N>() == 8 => value.wide_integer(wide),
        other => value.primitive(other, Kind::of::<N>()),
    }
}

macro_rules! numbers {
    ($($method:ident($number:ty))*) => {$(
        #[inline]
        fn $method(self, value: $number) -> Result<()> {
            self.number(value)
        }
    )*};
}

impl<'w, D: Dialect> ser::Serializer for Value<'w, D> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'w, D>;
    type SerializeTuple = Elements<'w, D>;
    type SerializeTupleStruct = TupleStruct<'w, D>;
    type SerializeTupleVariant = Case<Elements<'w, D>>;
    type SerializeMap = Entries<'w, D>;
    type SerializeStruct = Fields<'w, D>;
    type SerializeStructVariant = Case<Fields<'w, D>>;

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64)
    }

    #[inline]
    fn serialize_bool(mut self, value: bool) -> Result<()> {
        match self.put_usual(Kind::Bool, value.into()) {
            true => Ok(()),
            false => other_bool(self.writer, self.plan, self.head, value),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.wide_integer(value)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        let too_large = |_| Error::new(ErrorKind::OutOfRange, "there are no 128-bit integers");
        self.wide_integer(value.try_into().map_err(too_large)?)
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        if self.head.is_bare(Kind::String) {
            self.plan.dialect.write_string(text, &mut self.writer.out);
            return Ok(());
        }
        other_str(self.writer, self.plan, self.ty, self.head, text)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        let mut text = std::mem::take(&mut self.writer.scratch.text);
        text.clear();
        write!(text, "{value}").map_err(<Error as ser::Error>::custom)?;
        Value::new(self.writer, self.plan, self.ty, self.head).serialize_str(&text)?;
        self.writer.scratch.text = text;
        Ok(())
    }

    fn serialize_bytes(mut self, bytes: &[u8]) -> Result<()> {
        match self.kind_or(Kind::Binary)? {
            kind @ (Kind::Binary | Kind::U8Array)
                if self.ty.required_len().is_none_or(|len| len == bytes.len()) =>
            {
                body::write_sized(bytes, self.begin(kind)?);
                Ok(())
            }
            _ => self.collect_seq(bytes),
        }
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        if self.head.has(Head::FLAG) && self.ty.nullable {
            self.writer.put(flag::NULL);
            return Ok(());
        }
        self.null()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let head = self.head;
        if head.has(Head::FLAG) {
            self.writer.put(head.flag());
        }
        let head = head.inside_some();
        self.writer.depth.enter()?;
        let written = value.serialize(Value::new(self.writer, self.plan, self.ty, head));
        self.writer.depth.leave();
        written
    }

    fn serialize_unit(mut self) -> Result<()> {
        match self.head.kind() {
            Kind::Unit => self.begin(Kind::Unit).map(drop),
            _ => self.null(),
        }
    }

    fn serialize_unit_struct(mut self, name: &'static str) -> Result<()> {
        self.recognize(name, |ty, len| ty.kind == Kind::Struct && len == 0);
        match self.head.kind() {
            Kind::Struct => ser::SerializeStruct::end(self.serialize_struct(name, 0)?),
            _ => self.serialize_unit(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
    ) -> Result<()> {
        let def = self
            .plan
            .def(self.ty.def)
            .filter(|_| self.head.is_bare(Kind::Enum));
        let expected = def.and_then(|def| def.variants.get(index as usize));
        if let Some(known) = expected.filter(|known| known.name == variant) {
            body::write_len(known.id as usize, &mut self.writer.out);
            return Ok(());
        }
        Value::new(self.writer, self.plan, self.ty, self.head).unit_variant(name, index, variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if let Some(marker) = Marker::from_name(name) {
            return self.marked(marker, value);
        }
        self.recognize(name, |ty, _| ty.form == Form::Newtype);
        if matches!(self.ty.form, Form::Newtype) && self.plan[self.ty.def].name == name {
            let mut fields = Fields::begin(self, name, 1)?;
            fields.write_next(value)?;
            return ser::SerializeStruct::end(fields);
        }
        value.serialize(self)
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

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        Elements::begin(self, len)
    }

    #[inline]
    fn collect_seq<I>(mut self, items: I) -> Result<()>
    where
        I: IntoIterator<Item: Serialize>,
    {
        let items = items.into_iter();
        if let Some(written) = bulk::write_seq(&items, &mut self) {
            return written;
        }
        let (least, most) = items.size_hint();
        let mut elements = Elements::begin(self, most.filter(|&most| most == least))?;
        for item in items {
            elements.serialize_element(&item)?;
        }
        elements.end()
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeTuple> {
        Elements::begin(self, Some(len))
    }

    #[inline]
    fn serialize_tuple_struct(
        self,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleStruct> {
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

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        Entries::begin(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Self::SerializeStruct> {
        Fields::begin(self, name, len)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.struct_variant(name, index, variant)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
