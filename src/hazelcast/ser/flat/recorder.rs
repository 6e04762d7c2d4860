//! Puts the calls of one item on the tape. Those that no flat item can make are errors at once.

use serde::ser::{self, Impossible, Serialize};

use super::{Row, Tape};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::flat::{Call, Signature, TOO_MANY_BYTES, TOO_MANY_CALLS};
use crate::hazelcast::name::Key;
use crate::hazelcast::scalar::is_scalar;
use crate::hazelcast::ser::Name;
use crate::hazelcast::ser::convert::out_of_shape;
use crate::hazelcast::ser::fields::unknown_field;
use crate::hazelcast::ser::map::out_of_turn;
use crate::hazelcast::ser::writer::Writer;
use crate::wire::number::{Number, NumberKind};

pub(super) struct Recorder<'a, 'p> {
    writer: &'a mut Writer<'p>,
    tape: &'a mut Tape,
    row: &'a mut Row,
    /// The bitwise or of each `u64`.
    unsigned: u64,
    /// Whether the item was stopped for making too many calls.
    pub is_full: bool,
}

impl<'a, 'p> Recorder<'a, 'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(writer: &'a mut Writer<'p>, tape: &'a mut Tape, row: &'a mut Row) -> Self {
        Self {
            writer,
            tape,
            row,
            unsigned: 0,
            is_full: false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn all_fit(&self) -> bool {
        self.unsigned <= i64::MAX as u64
    }
}

#[cold]
#[inline(never)]
fn not_flat() -> Error {
    let message = "the value does not match its shape, as the first item's did; `Serialize` and \
                   `Deserialize` must agree, or the supplied shape must be corrected";
    Error::new(ErrorKind::TypeMismatch, message)
}

/// The serializer of the value whose first call has `index`, and whose bytes start at `offset`.
pub(super) struct Slot<'r, 'a, 'p> {
    recorder: &'r mut Recorder<'a, 'p>,
    index: usize,
    offset: usize,
}

impl<'r, 'a, 'p> Slot<'r, 'a, 'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first(recorder: &'r mut Recorder<'a, 'p>) -> Self {
        Self {
            recorder,
            index: 0,
            offset: 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaf(self, call: Call, bits: u64) -> Result<Signature> {
        let Self {
            recorder,
            index,
            offset,
        } = self;
        recorder.tape.calls[index] = call;
        let size = call.size();
        recorder.row[offset..offset + size].copy_from_slice(&bits.to_le_bytes()[..size]);
        Ok(Signature::of(call))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<N: Number>(self, number: N) -> Result<Signature> {
        if N::KIND == NumberKind::U64 {
            self.recorder.unsigned |= number.to_bits64();
        }
        self.leaf(Call::Number(N::KIND), number.to_bits64())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(self, call: Call) -> Result<Members<'r, 'a, 'p>> {
        let Self {
            recorder,
            index,
            offset,
        } = self;
        if index >= TOO_MANY_CALLS {
            recorder.is_full = true;
            return Err(not_flat());
        }
        recorder.tape.calls[index] = call;
        Ok(Members {
            recorder,
            index,
            offset: offset % TOO_MANY_BYTES,
            signature: Signature::of(call),
            count: 0,
            key: None,
        })
    }
}

macro_rules! numbers {
    ($($method:ident($number:ty))*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $number) -> Result<Signature> {
            self.number(value)
        }
    )*};
}

macro_rules! refuse {
    ($($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $ok:ty;)*) => {$(
        #[inline]
        fn $method $(<$value: Serialize + ?Sized>)? (self, $(_: $argument),*) -> Result<$ok> {
            Err(not_flat())
        }
    )*};
}

type Never = Impossible<Signature, Error>;

impl<'r, 'a, 'p> ser::Serializer for Slot<'r, 'a, 'p> {
    type Ok = Signature;
    type Error = Error;
    type SerializeSeq = Members<'r, 'a, 'p>;
    type SerializeTuple = Members<'r, 'a, 'p>;
    type SerializeTupleStruct = Members<'r, 'a, 'p>;
    type SerializeTupleVariant = Never;
    type SerializeMap = Members<'r, 'a, 'p>;
    type SerializeStruct = Members<'r, 'a, 'p>;
    type SerializeStructVariant = Never;

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64)
    }

    refuse! {
        serialize_char(char) -> Signature;
        serialize_str(&str) -> Signature;
        serialize_none() -> Signature;
        serialize_some<T>(&T) -> Signature;
        serialize_unit() -> Signature;
        serialize_unit_struct(Name) -> Signature;
        serialize_unit_variant(Name, u32, Name) -> Signature;
        serialize_newtype_variant<T>(Name, u32, Name, &T) -> Signature;
        serialize_tuple_variant(Name, u32, Name, usize) -> Never;
        serialize_struct_variant(Name, u32, Name, usize) -> Never;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_bool(self, value: bool) -> Result<Signature> {
        self.leaf(Call::Bool, value.into())
    }

    fn serialize_i128(self, value: i128) -> Result<Signature> {
        match (i64::try_from(value), u64::try_from(value)) {
            (Ok(value), _) => self.number(value),
            (_, Ok(value)) => self.number(value),
            _ => Err(out_of_shape(value)),
        }
    }

    fn serialize_u128(self, value: u128) -> Result<Signature> {
        self.serialize_i128(value.try_into().map_err(|_| not_flat())?)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Signature> {
        self.collect_seq(bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T>(self, name: Name, value: &T) -> Result<Signature>
    where
        T: Serialize + ?Sized,
    {
        match is_scalar(name) {
            true => Err(not_flat()),
            false => value.serialize(self),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq> {
        self.open(Call::Tuple)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple> {
        self.open(Call::Tuple)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Self::SerializeTuple> {
        self.open(Call::Tuple)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        self.open(Call::Struct)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: Name, _: usize) -> Result<Self::SerializeStruct> {
        self.open(Call::Struct)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

pub(super) struct Members<'r, 'a, 'p> {
    recorder: &'r mut Recorder<'a, 'p>,
    index: usize,
    offset: usize,
    signature: Signature,
    count: usize,
    /// For a struct that comes as a map, the field whose value is due.
    key: Option<Name>,
}

impl<'a, 'p> Members<'_, 'a, 'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fail(&mut self, error: Error) -> Error {
        self.recorder.writer.failed = true;
        error
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_slot(&mut self) -> Slot<'_, 'a, 'p> {
        Slot {
            index: self.index + self.signature.calls(),
            offset: self.offset + self.signature.bytes(),
            recorder: self.recorder,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named_slot(&mut self, name: Name) -> Slot<'_, 'a, 'p> {
        let slot = self.next_slot();
        slot.recorder.tape.names[slot.index] = Some(name);
        slot
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        match value.serialize(self.named_slot(name)) {
            Ok(member) => self.add(Key::of(name), member),
            Err(error) => Err(self.fail(error.in_field(name))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match value.serialize(self.next_slot()) {
            Ok(member) => self.add(Signature::UNNAMED, member),
            Err(error) => Err(self.fail(error.in_element(self.count))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, name: Key, member: Signature) -> Result<()> {
        self.signature = self.signature.then(name, member);
        self.count += 1;
        // This ends an impl that would go on for ever.
        if self.count >= TOO_MANY_CALLS {
            self.recorder.is_full = true;
            return Err(self.fail(not_flat()));
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(mut self) -> Result<Signature> {
        let slot = self.next_slot();
        slot.recorder.tape.calls[slot.index] = Call::End;
        Ok(self.signature.end())
    }

    /// The plan's own copy of the name in `key`, which lasts as long as the tape needs it.
    fn name_in<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<Name> {
        let writer = &mut *self.recorder.writer;
        let name = writer.name_in(key)?;
        let mut fields = writer.records.iter().flat_map(|record| &record.fields);
        let known = fields.find_map(|field| field.own_name(&name));
        known.ok_or_else(|| unknown_field(&name))
    }
}

macro_rules! element_traits {
    ($($access:ident::$method:ident)*) => {$(
        impl ser::$access for Members<'_, '_, '_> {
            type Ok = Signature;
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<Signature> {
                self.close()
            }
        }
    )*};
}
element_traits! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}

impl ser::SerializeStruct for Members<'_, '_, '_> {
    type Ok = Signature;
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.field(name, value)
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Result<()> {
        let skipped = self.named_slot(name).leaf(Call::Skip, 0)?;
        self.add(Key::of(name), skipped)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<Signature> {
        self.close()
    }
}

impl ser::SerializeMap for Members<'_, '_, '_> {
    type Ok = Signature;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let name = match self.key {
            Some(_) => Err(out_of_turn()),
            None => self.name_in(key),
        };
        self.key = Some(name.map_err(|error| self.fail(error))?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.key.take() {
            Some(name) => self.field(name, value),
            None => Err(self.fail(out_of_turn())),
        }
    }

    fn end(self) -> Result<Signature> {
        match self.key {
            Some(_) => Err(out_of_turn()),
            None => self.close(),
        }
    }
}
