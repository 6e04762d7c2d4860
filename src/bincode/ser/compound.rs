//! Writes the members of sequences, maps, tuples and structs.

use serde::ser::{self, Serialize, SerializeSeq};

use super::{Serializer, Written, fault, in_element, in_field, shortcuts};
use crate::bincode::dialect::Dialect;
use crate::bincode::fault::WriteFault;
use crate::bincode::sink::Sink;
use crate::flatten::FlattenDetector;

/// bincode itself writes whatever it is told, and its users' code relies on that.
const fn is_strict<D: Dialect>() -> bool {
    D::GENERATION.is_native()
}

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    /// Writes a count, or a zero in place of one that is unknown, and gives its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_collection(&mut self, declared: Option<usize>) -> Result<usize, D::WriteError> {
        let start = match declared {
            Some(len) if shortcuts::sample_len(len) == 0 => 0,
            Some(_) => self.sink.position(),
            None if is_strict::<D>() => self.sink.hold()?,
            None => return Err(fault::<D>(WriteFault::UnknownLength)),
        };
        self.put_len(declared.unwrap_or(0))?;
        self.enter()?;
        Ok(start)
    }
}

/// The elements of a sequence, behind their count.
pub struct SeqWriter<'a, W, D> {
    serializer: &'a mut Serializer<W, D>,
    declared: Option<usize>,
    written: usize,
    /// The count of elements after which to forecast the size.
    sample_len: usize,
    /// The position of the count in the output, where that is needed.
    start: usize,
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> SeqWriter<'a, W, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(
        serializer: &'a mut Serializer<W, D>,
        declared: Option<usize>,
    ) -> Result<Self, D::WriteError> {
        Ok(Self {
            start: serializer.begin_collection(declared)?,
            serializer,
            declared,
            written: 0,
            sample_len: shortcuts::sample_len(declared.unwrap_or(0)),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn count(&mut self, element: Written<D>) -> Written<D> {
        in_element::<D>(element, self.written)?;
        self.written += 1;
        if W::IS_VEC && self.written == self.sample_len {
            self.serializer.forecast(self.start);
        }
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> SerializeSeq for SeqWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.serializer.expect(shortcuts::ELEMENT_LEN);
        let element = self.serializer.put(value);
        self.count(element)
    }

    #[inline]
    fn end(self) -> Written<D> {
        self.serializer.dialect.leave();
        let written = self.written;
        match self.declared {
            _ if const { !is_strict::<D>() } => Ok(()),
            Some(declared) if declared == written => Ok(()),
            Some(declared) => Err(fault::<D>(WriteFault::WrongLength { declared, written })),
            None => self.serializer.replace_count(self.start, written),
        }
    }
}

/// The keys and values of a map, behind their count.
pub struct MapWriter<'a, W, D> {
    entries: SeqWriter<'a, W, D>,
    awaits_value: bool,
    flatten: FlattenDetector,
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> MapWriter<'a, W, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub(super) fn begin(
        serializer: &'a mut Serializer<W, D>,
        declared: Option<usize>,
    ) -> Result<Self, D::WriteError> {
        Ok(Self {
            entries: SeqWriter::begin(serializer, declared)?,
            awaits_value: false,
            flatten: FlattenDetector::open(),
        })
    }

    #[inline]
    fn take_turn(&mut self, is_value: bool) -> Written<D> {
        if is_strict::<D>() && core::mem::replace(&mut self.awaits_value, !is_value) != is_value {
            return Err(fault::<D>(WriteFault::UnpairedKey));
        }
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeMap for MapWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written<D> {
        self.take_turn(false)?;
        in_element::<D>(self.entries.serializer.put(key), self.entries.written)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.take_turn(true)?;
        self.entries.serialize_element(value)
    }

    #[inline]
    #[track_caller]
    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Written<D>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        if const { is_strict::<D>() } && self.entries.declared.is_none() {
            self.flatten.note_entry::<K>();
        }
        self.serialize_key(key)?;
        self.serialize_value(value)
    }

    #[inline]
    #[track_caller]
    fn end(mut self) -> Written<D> {
        if const { is_strict::<D>() } && self.flatten.is_struct() {
            return Err(fault::<D>(WriteFault::Flatten));
        }
        self.take_turn(false)?;
        self.entries.end()
    }
}

/// The members of a tuple, struct or variant, whose count is not written.
pub struct FieldWriter<'a, W, D> {
    serializer: &'a mut Serializer<W, D>,
    variant: &'static str,
    index: usize,
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> FieldWriter<'a, W, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(serializer: &'a mut Serializer<W, D>, len: usize) -> Self {
        serializer.expect(shortcuts::likely_len(len));
        Self {
            serializer,
            variant: "",
            index: 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_variant(
        serializer: &'a mut Serializer<W, D>,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self, D::WriteError> {
        serializer.begin_variant(index, variant, shortcuts::likely_len(len))?;
        Ok(Self {
            serializer,
            variant,
            index: 0,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_positional<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.index += 1;
        in_element::<D>(self.serializer.put(value), self.index - 1)
    }

    #[inline]
    fn skip(name: &'static str) -> Written<D> {
        match is_strict::<D>() {
            true => in_field::<D>(Err(fault::<D>(WriteFault::SkippedField)), name),
            false => Ok(()),
        }
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTuple for FieldWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put_positional(value)
    }

    #[inline]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTupleStruct for FieldWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put_positional(value)
    }

    #[inline]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTupleVariant for FieldWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        in_field::<D>(self.put_positional(value), self.variant)
    }

    #[inline]
    fn end(self) -> Written<D> {
        self.serializer.leave(Ok(()))
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeStruct for FieldWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Written<D> {
        in_field::<D>(self.serializer.put(value), name)
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Written<D> {
        Self::skip(name)
    }

    #[inline]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeStructVariant for FieldWriter<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Written<D> {
        in_field::<D>(
            in_field::<D>(self.serializer.put(value), name),
            self.variant,
        )
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Written<D> {
        in_field::<D>(Self::skip(name), self.variant)
    }

    #[inline]
    fn end(self) -> Written<D> {
        self.serializer.leave(Ok(()))
    }
}
