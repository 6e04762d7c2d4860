//! Maps serde's data model onto a [`Writer`].

use byteorder::LittleEndian;
use serde::ser::{self, Serialize};

use super::compound::{Elements, Members, failed_in};
use super::cursor::Cursor;
use super::writer::Writer;
use super::{Name, shortcuts};
use crate::error::{Error, Result};
use crate::serialisepp::EMPTY_VARIANT;
use crate::serialisepp::plan::Kind;
use crate::wire::bulk::{self, NumberSink};
use crate::wire::number::{self, Number};

/// A long collection's size is forecast from this share of its elements.
const SAMPLE_SHARE: usize = 16;

/// Writes one value at the cursor, and gives the cursor after it.
pub(super) struct At<'w, 'a>(pub &'w mut Writer<'a>, pub Cursor);

impl At<'_, '_> {
    #[inline(always)]
    fn scalar<const N: usize>(self, kind: Kind, bytes: [u8; N]) -> Result<Cursor> {
        self.0.scalar(self.1, kind, bytes)
    }

    #[inline]
    fn collect(self, elements: impl Iterator<Item: Serialize>) -> Result<Cursor> {
        let (Self(writer, at), len) = (self, exact_len(&elements));
        let region = writer.element_region(at)?;
        // Shortcut: a row of scalars is checked once and copied whole.
        if let Some(signature) = region.signature.filter(|_| crate::SHORTCUTS) {
            writer.open_array(at, region, None)?;
            // The elements are counted as they come, so a false length does no harm.
            writer.reserve(
                len.unwrap_or(0)
                    .saturating_mul(region.size)
                    .min(u32::MAX as usize),
            );
            let count = shortcuts::append(&mut writer.out, elements, signature)?;
            return writer.close_array(at, count);
        }
        let mut array = Elements::open(writer, at, len)?;
        let (sample, start) = (len.unwrap_or(0) / SAMPLE_SHARE, writer.out.len());
        for element in elements {
            array.element(writer, &element)?;
            if array.count() == sample {
                // A little over, since falling just short would cost a doubling.
                let sampled = writer.out.len().saturating_sub(start);
                writer.forecast(sampled.saturating_mul(SAMPLE_SHARE + SAMPLE_SHARE / 4));
            }
        }
        array.end(writer)
    }
}

#[inline(always)]
fn exact_len(iter: &impl Iterator) -> Option<usize> {
    let (least, most) = iter.size_hint();
    most.filter(|&most| most == least)
}

/// Writes a block of numbers, and moves the cursor past it.
impl NumberSink for At<'_, '_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let Self(writer, at) = self;
        let region = writer.element_region(*at).ok()?;
        writer.is_only(region, Kind::of_number(N::KIND)).then(|| {
            writer.open_array(*at, region, None)?;
            writer.reserve(size_of_val(numbers));
            number::put_fixed::<LittleEndian, N>(numbers, &mut writer.out);
            *at = writer.close_array(*at, numbers.len())?;
            Ok(())
        })
    }
}

impl<'w, 'a> ser::Serializer for At<'w, 'a> {
    type Ok = Cursor;
    type Error = Error;
    type SerializeSeq = Nested<'w, 'a, Elements<'a>>;
    type SerializeMap = Nested<'w, 'a, Elements<'a>>;
    type SerializeTuple = Nested<'w, 'a, Members>;
    type SerializeTupleStruct = Nested<'w, 'a, Members>;
    type SerializeTupleVariant = Nested<'w, 'a, Members>;
    type SerializeStruct = Nested<'w, 'a, Members>;
    type SerializeStructVariant = Nested<'w, 'a, Members>;

    serialize_scalars!();

    #[inline]
    fn serialize_str(self, text: &str) -> Result<Cursor> {
        self.0.byte_array(self.1, Kind::Text, text.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<Cursor> {
        self.0.byte_array(self.1, Kind::Bytes, bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<Cursor> {
        self.scalar(Kind::Optional, 0u32.to_le_bytes())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Cursor> {
        let Self(writer, at) = self;
        let opened = writer.open_some(at)?;
        let end = value.serialize(At(writer, opened.inside))?;
        writer.expect_end(end)?;
        writer.leave().map(|()| opened.after)
    }

    #[inline]
    fn serialize_unit(self) -> Result<Cursor> {
        Ok(self.1)
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<Cursor> {
        Ok(self.1)
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, index: u32, variant: Name) -> Result<Cursor> {
        self.0.unit_variant(self.1, index, variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<Cursor> {
        if name == EMPTY_VARIANT {
            self.0.empty_variant(self.1)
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
    ) -> Result<Cursor> {
        let Self(writer, at) = self;
        let opened = writer.open_variant(at, index, variant)?;
        let end = value.serialize(At(writer, opened.inside));
        match end.and_then(|end| writer.expect_end(end)) {
            Ok(()) => writer.leave().map(|()| opened.after),
            Err(error) => Err(failed_in(writer, error, variant, None)),
        }
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        Ok(Nested(Elements::claiming(self.0, self.1, len)?, self.0))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        self.serialize_seq(len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, elements: I) -> Result<Cursor> {
        let elements = elements.into_iter();
        // Shortcut: a run of numbers is one copy.
        match bulk::write_seq(&elements, &mut self) {
            Some(written) => written.map(|()| self.1),
            None => self.collect(elements),
        }
    }

    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<Cursor> {
        let (Self(writer, at), entries) = (self, entries.into_iter());
        let mut map = Elements::open(writer, at, exact_len(&entries))?;
        for (key, value) in entries {
            map.key(writer, &key)?;
            map.complete(writer, &value)?;
        }
        map.end(writer)
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple> {
        Ok(Nested(Members::in_place(self.1), self.0))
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
        Ok(Nested(
            Members::of_variant(self.0, self.1, index, variant)?,
            self.0,
        ))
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

/// A compound value below the root.
pub(super) struct Nested<'w, 'a, State>(State, &'w mut Writer<'a>);

impl<'a> Nested<'_, 'a, Members> {
    #[inline(always)]
    fn parts(&mut self) -> (&mut Members, &mut Writer<'a>) {
        (&mut self.0, self.1)
    }

    #[inline(always)]
    fn finish(self) -> Result<Cursor> {
        self.0.end(self.1)
    }
}

serialize_members!(Nested<'_, 'a, Members> => Cursor);

impl<'a> ser::SerializeSeq for Nested<'_, 'a, Elements<'a>> {
    type Ok = Cursor;
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.element(self.1, value)
    }

    #[inline]
    fn end(self) -> Result<Cursor> {
        self.0.end(self.1)
    }
}

impl<'a> ser::SerializeMap for Nested<'_, 'a, Elements<'a>> {
    type Ok = Cursor;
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
    fn end(self) -> Result<Cursor> {
        self.0.end(self.1)
    }
}
