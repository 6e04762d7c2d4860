//! Writes the members of sequences, maps, tuples and structs.

use alloc::vec::Vec;

use serde::ser::{self, Serialize};

use super::{Serializer, Written, fault};
use crate::bincode::dialect::{Dialect, Generation};
use crate::bincode::fault::{Failure, WriteFault};
use crate::bincode::sink::Sink;

/// A long collection's size is forecast from this share of its members.
const SAMPLE_SHARE: usize = 16;

/// bincode itself writes whatever it is told, and its users' code relies on that.
#[inline(always)]
fn is_strict<D: Dialect>() -> bool {
    matches!(D::GENERATION, Generation::Native)
}

/// The members of a sequence or map, behind their count.
pub struct Elements<'a, W, D> {
    serializer: &'a mut Serializer<W, D>,
    declared: Option<usize>,
    written: usize,
    /// The count of members after which to forecast the size.
    sample: usize,
    /// The position of the count in the output.
    start: usize,
    awaits_value: bool,
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> Elements<'a, W, D> {
    #[inline(always)]
    pub(super) fn begin(
        serializer: &'a mut Serializer<W, D>,
        declared: Option<usize>,
    ) -> Result<Self, D::WriteError> {
        if declared.is_none() && !is_strict::<D>() {
            return Err(fault::<D>(WriteFault::UnknownLength));
        }
        let len = declared.unwrap_or(0);
        let is_long = len >= 4 * SAMPLE_SHARE;
        let start = match is_long || declared.is_none() {
            true => serializer.sink.position().unwrap_or(0),
            false => 0,
        };
        serializer.put_len(len)?;
        serializer.enter()?;
        Ok(Self {
            serializer,
            declared,
            written: 0,
            sample: if is_long { len / SAMPLE_SHARE } else { 0 },
            start,
            awaits_value: false,
        })
    }

    #[inline(always)]
    fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        let index = self.written;
        self.serializer
            .put(value)
            .map_err(|error| error.in_element(index))
    }

    #[inline(always)]
    fn count_one(&mut self) {
        self.written += 1;
        if self.written == self.sample {
            let sink = &mut self.serializer.sink;
            let sampled = sink.position().unwrap_or(0) - self.start;
            // A little over, since falling just short would cost a doubling.
            let whole = sampled.saturating_mul(SAMPLE_SHARE + SAMPLE_SHARE / 4);
            sink.forecast(self.start.saturating_add(whole));
        }
    }

    #[inline(always)]
    fn take_turn(&mut self, is_value: bool) -> Written<D> {
        if is_strict::<D>() && core::mem::replace(&mut self.awaits_value, !is_value) != is_value {
            return Err(fault::<D>(WriteFault::UnpairedKey));
        }
        Ok(())
    }

    #[inline(always)]
    fn finish(self) -> Written<D> {
        self.serializer.dialect.leave();
        let written = self.written;
        match self.declared {
            _ if !is_strict::<D>() => Ok(()),
            Some(declared) if declared == written => Ok(()),
            Some(declared) => Err(fault::<D>(WriteFault::WrongLength { declared, written })),
            None => self.serializer.replace_count(self.start, written),
        }
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    /// Puts `count` in place of the zero that stands at `start`.
    #[inline(never)]
    fn replace_count(&mut self, start: usize, count: usize) -> Written<D> {
        let (mut block, mut len, mut placeholder) = ([0; 16], 8, 8);
        let count = count as u64;
        block[..8].copy_from_slice(&match self.dialect.is_big_endian() {
            true => count.to_be_bytes(),
            false => count.to_le_bytes(),
        });
        if self.dialect.is_varint() {
            ((block, len), placeholder) = (self.varint_block(count), 1);
        }
        let splice = |out: &mut Vec<u8>| {
            out.splice(start..start + placeholder, block[..len].iter().copied());
        };
        (self.sink.with_vec(0, splice)).ok_or_else(|| fault::<D>(WriteFault::UnknownLength))
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeSeq for Elements<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put(value)?;
        self.count_one();
        Ok(())
    }

    #[inline]
    fn end(self) -> Written<D> {
        self.finish()
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeMap for Elements<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written<D> {
        self.take_turn(false)?;
        self.put(key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.take_turn(true)?;
        ser::SerializeSeq::serialize_element(self, value)
    }

    #[inline]
    fn end(mut self) -> Written<D> {
        self.take_turn(false)?;
        self.finish()
    }
}

/// The members of a tuple, struct or variant, whose count is not written.
pub struct Fields<'a, W, D> {
    serializer: &'a mut Serializer<W, D>,
    variant: &'static str,
    index: usize,
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> Fields<'a, W, D> {
    #[inline(always)]
    pub(super) fn begin(serializer: &'a mut Serializer<W, D>, len: usize) -> Self {
        // One check here stands in for those of all leading members that are numbers.
        let widest = if serializer.dialect.is_varint() {
            16
        } else {
            8
        };
        serializer.sink.expect(len.saturating_mul(widest));
        Self {
            serializer,
            variant: "",
            index: 0,
        }
    }

    #[inline(always)]
    pub(super) fn begin_variant(
        serializer: &'a mut Serializer<W, D>,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self, D::WriteError> {
        let fields = Self::begin(serializer, len.saturating_add(1));
        fields.serializer.put_number(index)?;
        fields.serializer.enter()?;
        Ok(Self { variant, ..fields })
    }

    #[inline(always)]
    fn put_positional<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        let index = self.index;
        self.index += 1;
        self.serializer
            .put(value)
            .map_err(|error| error.in_element(index))
    }

    #[inline(always)]
    fn put_named<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Written<D> {
        self.serializer
            .put(value)
            .map_err(|error| error.in_field(name))
    }

    #[inline]
    fn skip(name: &'static str) -> Written<D> {
        match is_strict::<D>() {
            true => Err(fault::<D>(WriteFault::SkippedField).in_field(name)),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn end_variant(self) -> Written<D> {
        self.serializer.dialect.leave();
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTuple for Fields<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put_positional(value)
    }

    #[inline(always)]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTupleStruct for Fields<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put_positional(value)
    }

    #[inline(always)]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeTupleVariant for Fields<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.put_positional(value)
            .map_err(|error| error.in_field(self.variant))
    }

    #[inline(always)]
    fn end(self) -> Written<D> {
        self.end_variant()
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeStruct for Fields<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Written<D> {
        self.put_named(name, value)
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Written<D> {
        Self::skip(name)
    }

    #[inline(always)]
    fn end(self) -> Written<D> {
        Ok(())
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> ser::SerializeStructVariant for Fields<'_, W, D> {
    type Ok = ();
    type Error = D::WriteError;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Written<D> {
        self.put_named(name, value)
            .map_err(|error| error.in_field(self.variant))
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Written<D> {
        Self::skip(name).map_err(|error| error.in_field(self.variant))
    }

    #[inline(always)]
    fn end(self) -> Written<D> {
        self.end_variant()
    }
}
