//! Maps serde's data model onto a [`Writer`].

use serde::ser::{self, Serialize};

use super::compound::{Elements, Members};
use super::writer::Writer;
use super::{Name, flat};
use crate::error::{Error, Result};
use crate::serialisepp::EMPTY_VARIANT;
use crate::serialisepp::plan::Kind;
use crate::wire::bulk;

impl<'w, 'a> ser::Serializer for &'w mut Writer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Nested<'w, 'a, Elements<'a>>;
    type SerializeMap = Nested<'w, 'a, Elements<'a>>;
    type SerializeTuple = Nested<'w, 'a, Members<'a>>;
    type SerializeTupleStruct = Nested<'w, 'a, Members<'a>>;
    type SerializeTupleVariant = Nested<'w, 'a, Members<'a>>;
    type SerializeStruct = Nested<'w, 'a, Members<'a>>;
    type SerializeStructVariant = Nested<'w, 'a, Members<'a>>;

    serialize_scalars!();

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        self.byte_array(Kind::Text, text.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.byte_array(Kind::Bytes, bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.none()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let resume = self.open_some()?;
        value.serialize(&mut *self)?;
        self.close(resume)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, index: u32, variant: Name) -> Result<()> {
        self.unit_variant(index, variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<()> {
        if name == EMPTY_VARIANT {
            self.empty_variant()
        } else {
            value.serialize(self)
        }
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<()> {
        let resume = self.open_variant(index, variant)?;
        (value
            .serialize(&mut *self)
            .and_then(|()| self.close(resume)))
        .map_err(|error| error.in_field(variant))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        Ok(Nested(Elements::claiming(self, len)?, self))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        self.serialize_seq(len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        let elements = elements.into_iter();
        match bulk::write_seq(&elements, self) {
            Some(written) => written,
            None => collect(self, elements),
        }
    }

    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let entries = entries.into_iter();
        let mut map = Elements::open(self, exact_len(&entries))?;
        for (key, value) in entries {
            map.key(self, &key)?;
            map.complete(self, &value)?;
        }
        map.end(self)
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple> {
        Ok(Nested(Members::in_place(), self))
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_tuple(len)
    }

    #[inline(always)]
    fn serialize_struct(self, _: Name, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_tuple(len)
    }

    #[inline(always)]
    fn serialize_tuple_variant(
        self,
        _: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Self::SerializeTuple> {
        Ok(Nested(Members::of_variant(self, index, variant)?, self))
    }

    #[inline(always)]
    fn serialize_struct_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Self::SerializeTuple> {
        self.serialize_tuple_variant(name, index, variant, len)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

#[inline]
fn collect(writer: &mut Writer<'_>, elements: impl Iterator<Item: Serialize>) -> Result<()> {
    let region = writer.next_element_region();
    if let Some((signature, size)) =
        region.and_then(|region| Some((region.signature?, region.size)))
    {
        let (resume, _) = writer.open_array(None)?;
        // A forecast only: the elements are counted as they come.
        let _ = writer
            .out
            .try_reserve(elements.size_hint().0.saturating_mul(size));
        let count = flat::append(&mut writer.out, elements, signature)?;
        return writer.close_array(resume, count);
    }
    let mut array = Elements::open(writer, exact_len(&elements))?;
    for element in elements {
        array.element(writer, &element)?;
    }
    array.end(writer)
}

#[inline(always)]
fn exact_len(iter: &impl Iterator) -> Option<usize> {
    let (least, most) = iter.size_hint();
    most.filter(|&most| most == least)
}

/// A compound value below the root.
pub(super) struct Nested<'w, 'a, State>(State, &'w mut Writer<'a>);

impl<'a, State> Nested<'_, 'a, State> {
    #[inline(always)]
    fn parts(&mut self) -> (&mut State, &mut Writer<'a>) {
        (&mut self.0, self.1)
    }
}

impl<'a> Nested<'_, 'a, Members<'a>> {
    #[inline(always)]
    fn finish(self) -> Result<()> {
        self.0.end(self.1)
    }
}

serialize_members!(Nested<'_, 'a, Members<'a>>);

impl<'a> ser::SerializeSeq for Nested<'_, 'a, Elements<'a>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.element(self.1, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.end(self.1)
    }
}

impl<'a> ser::SerializeMap for Nested<'_, 'a, Elements<'a>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.0.key(self.1, key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.complete(self.1, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.end(self.1)
    }
}
