//! Gives serde's visitors the values of a message.

use core::any::TypeId;
use core::marker::PhantomData;
use core::mem::needs_drop;

use byteorder::{ByteOrder, LittleEndian};
use serde::de::value::U32Deserializer;
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer as _, IntoDeserializer, Unexpected, Visitor,
};

use super::message::{End, Header, Next, Reader};
use super::missing::{EndedMessage, Missing};
use super::shortcuts;
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::context::Context;
use crate::mysql::gtid;
use crate::mysql::markers::Form;
use crate::wire::collect;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::span::{self, Located};
use crate::wire::varint::{Codec, Prefix};

type Name = &'static str;
type Names = &'static [Name];

/// The deserializer of one value in a known context.
pub(super) struct ValueReader<'a, I> {
    reader: &'a mut Reader<I>,
    context: Context,
}

impl<I> Reader<I> {
    #[inline]
    pub fn value(&mut self, context: Context) -> ValueReader<'_, I> {
        let reader = self;
        ValueReader { reader, context }
    }
}

impl<'de, I: Input<'de>> ValueReader<'_, I> {
    #[inline]
    fn unsigned<N: Number>(&mut self) -> Result<N> {
        match self.context.form() {
            Form::Fixed(width) => Prefix::to_checked_number(self.fixed(width as usize)?),
            _ => self.reader.read_number(),
        }
    }

    #[inline]
    fn fixed(&mut self, width: usize) -> Result<u64> {
        let bytes = self.reader.input.take_bytes(width)?;
        Ok(LittleEndian::read_uint(bytes.as_slice(), width))
    }

    #[inline]
    fn signed<N: Number>(&mut self) -> Result<N> {
        self.context.check_signed()?;
        self.reader.read_number()
    }

    #[inline]
    fn string_len(&mut self) -> Result<usize> {
        let len = self.reader.read_len()?;
        self.context.check_bound(len)?;
        Ok(len)
    }

    fn two_words(&mut self) -> Result<u128> {
        let low = Prefix::read(&mut self.reader.input)?;
        let high = Prefix::read(&mut self.reader.input)?;
        Ok(u128::from(high) << 64 | u128::from(low))
    }

    #[inline]
    fn variant_index(&mut self) -> Result<u32> {
        if self.context.form() != Form::SignedEnum {
            return self.unsigned();
        }
        let index: i64 = self.signed()?;
        u32::try_from(index).map_err(|_| invalid(Unexpected::Signed(index), "a variant index"))
    }
}

#[cold]
fn invalid(found: Unexpected<'_>, expected: &str) -> Error {
    de::Error::invalid_value(found, &expected)
}

#[inline]
fn flag(value: u64, expected: &str) -> Result<bool> {
    match value {
        0 | 1 => Ok(value == 1),
        _ => Err(bad_scalar(value, expected)),
    }
}

#[cold]
fn bad_scalar(value: u64, expected: &str) -> Error {
    Error::new(
        ErrorKind::InvalidData,
        format_args!("{value} is not {expected}"),
    )
}

impl<'de, I: Input<'de>> Located<'de> for ValueReader<'_, I> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader.input.offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reader.value(self.context))
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident($read:ident);)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.$read()?)
        }
    )*};
}

impl<'de, I: Input<'de>> de::Deserializer<'de> for ValueReader<'_, I> {
    type Error = Error;

    integers! {
        deserialize_u8 => visit_u8(unsigned);
        deserialize_u16 => visit_u16(unsigned);
        deserialize_u32 => visit_u32(unsigned);
        deserialize_u64 => visit_u64(unsigned);
        deserialize_u128 => visit_u128(two_words);
        deserialize_i8 => visit_i8(signed);
        deserialize_i16 => visit_i16(signed);
        deserialize_i32 => visit_i32(signed);
        deserialize_i64 => visit_i64(signed);
    }

    fn deserialize_i128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = self.two_words()?;
        visitor.visit_i128((value >> 1) as i128 ^ -((value & 1) as i128))
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(flag(self.unsigned()?, "a boolean")?)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let code = self.unsigned()?;
        let character = char::from_u32(code).ok_or_else(|| bad_scalar(code.into(), "a character"));
        visitor.visit_char(character?)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(f32::from_le_bytes(self.reader.input.take_array()?))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(f64::from_le_bytes(self.reader.input.take_array()?))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.context.form() == Form::GtidSet {
            return visitor.visit_string(gtid::binary::decode(&mut self.reader.input)?);
        }
        let len = self.string_len()?;
        self.reader.input.visit_str(len, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let len = self.string_len()?;
        self.reader.input.visit_bytes(len, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self { reader, context } = self;
        if !context.is_field() && !flag(reader.read_count()?, "the length of an option")? {
            return visitor.visit_none();
        }
        reader.depth.enter()?;
        let value = visitor.visit_some(reader.value(context.in_some()));
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.context.is_field() {
            match Prefix::read(&mut self.reader.input)? {
                0 => {}
                value => return Err(bad_scalar(value, "a unit")),
            }
        }
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        visitor.visit_newtype_struct(self.reader.value(self.context.in_newtype(name)))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let reader = self.reader;
        reader.depth.enter()?;
        let value = match shortcuts::read_numbers::<V, I>(&mut reader.input) {
            Some(numbers) => numbers,
            None => match reader.read_len() {
                Ok(count) => {
                    let mut taken = 0;
                    let elements = Elements::<I, true>::new(reader, count, &mut taken);
                    let value = shortcuts::visit_seq(visitor, elements);
                    all_taken(value, taken, count)
                }
                Err(error) => Err(error),
            },
        };
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if let Some(numbers) = shortcuts::read_array::<V, I>(&mut self.reader.input) {
            return numbers;
        }
        let mut taken = 0;
        let value = visitor.visit_seq(Elements::<I, false>::new(self.reader, len, &mut taken));
        all_taken(value, taken, len)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let reader = self.reader;
        reader.depth.enter()?;
        let value = match reader.read_len() {
            Ok(count) => {
                let mut taken = 0;
                let value = visitor.visit_map(Elements::new(reader, count, &mut taken));
                all_taken(value, taken, count)
            }
            Err(error) => Err(error),
        };
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let header = self.reader.open_message(self.context, fields.len())?;
        self.reader.visit_fields(header, fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: Name,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let index = self.variant_index()?;
        let (reader, names) = (self.reader, variants);
        visitor.visit_enum(Variant {
            reader,
            index,
            names,
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's values carry no type, which `deserialize_any` needs, and with it untagged, \
             internally tagged and adjacently tagged enums; use a type that says what it expects",
        ))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's fields have no names, which `#[serde(flatten)]` and adjacently tagged enums \
             need; use a nested struct or a plain enum",
        ))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's values carry no type, which `IgnoredAny` needs; give the field its real type",
        ))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The elements of a sequence, tuple or map. `COUNTED` says that the input gave their number.
///
/// Visitors get it by value: serde's impl for `&mut` is a layer that the compiler does not inline.
struct Elements<'a, I, const COUNTED: bool> {
    reader: &'a mut Reader<I>,
    count: usize,
    taken: &'a mut usize,
    /// Where the latest element or entry began.
    start: usize,
}

/// Checks that the visitor which gave `value` has taken all `count` elements.
#[inline]
fn all_taken<T>(value: Result<T>, taken: usize, count: usize) -> Result<T> {
    if taken < count && value.is_ok() {
        return Err(left_unread(taken, count));
    }
    value
}

/// Adds the last of `taken` elements, which began at `start`, to an error on its way out.
#[cold]
#[inline(never)]
fn in_element(error: Error, start: usize, taken: usize, claimed: usize) -> Error {
    let error = error.lacking(claimed.saturating_sub(taken));
    error.at(start).in_element(taken.saturating_sub(1))
}

#[cold]
fn left_unread(taken: usize, count: usize) -> Error {
    let message = alloc::format!("the type took only {taken} of {count} elements");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'a, 'de, I: Input<'de>, const COUNTED: bool> Elements<'a, I, COUNTED> {
    #[inline]
    fn new(reader: &'a mut Reader<I>, count: usize, taken: &'a mut usize) -> Self {
        Self {
            reader,
            count,
            taken,
            start: 0,
        }
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - *self.taken
    }

    /// Moves on to the next element or entry, if there is one.
    #[inline]
    fn begin(&mut self) -> bool {
        if self.left() == 0 {
            return false;
        }
        *self.taken += 1;
        self.start = self.reader.input.offset();
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (start, taken) = (self.reader.input.offset(), *self.taken);
        // Elements that the input counts are all of one type, so each would take a byte too.
        let claimed = if COUNTED { self.count } else { 0 };
        match seed.deserialize(self.reader.value(Context::ELEMENT)) {
            Ok(value) => Ok(value),
            Err(error) => Err(in_element(error, start, taken, claimed)),
        }
    }

    /// Charges for the latest element, which has `size` bytes in memory, if no input paid for it.
    #[inline]
    fn charge(&mut self, size: usize) -> Result<()> {
        if COUNTED && self.reader.input.offset() == self.start {
            let left = self.left();
            return self.reader.budget.spend_empty_element(size, left);
        }
        Ok(())
    }

    #[inline]
    fn remaining(&self) -> Option<usize> {
        match COUNTED {
            true => self.reader.input.size_hint(self.left()),
            false => Some(self.left()),
        }
    }
}

impl<'de, I: Input<'de>> collect::Elements<'de> for Elements<'_, I, true> {}

impl<'de, I: Input<'de>, const COUNTED: bool> de::SeqAccess<'de> for Elements<'_, I, COUNTED> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.begin() {
            return Ok(None);
        }
        let element = self.read(seed)?;
        self.charge(size_of::<S::Value>())?;
        Ok(Some(element))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}

impl<'de, I: Input<'de>> de::MapAccess<'de> for Elements<'_, I, true> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.begin() {
            true => Ok(Some(self.read(seed)?)),
            false => Ok(None),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = self.read(seed)?;
        self.charge(size_of::<S::Value>())?;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}

/// The fields of a message, in order of id.
///
/// A field that is missing and has no value for that case is declined, which makes a derived
/// visitor use its `#[serde(default)]` and go on, or fail.
struct Fields<'a, I> {
    reader: &'a mut Reader<I>,
    names: Names,
    end: End,
    /// How many fields the visitor has asked for.
    known: &'a mut usize,
}

impl<'de, I: Input<'de>> Reader<I> {
    /// Gives `visitor` the fields that follow `header`, and goes to the end of their message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_fields<V: Visitor<'de>>(
        &mut self,
        header: Header,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let mut known = 0;
        let fields = Fields {
            reader: self,
            names,
            end: header.end,
            known: &mut known,
        };
        match visitor.visit_seq(fields) {
            Ok(value) => {
                self.close_message(header, known)?;
                Ok(value)
            }
            Err(error) => Err(self.name_declined(error, &names[..known])),
        }
    }

    /// Names the missing field, where a visitor has taken a declined one for a sequence too short.
    #[cold]
    #[inline(never)]
    fn name_declined(&self, error: Error, asked_for: Names) -> Error {
        let is_visitors_own = error.offset().is_none() && error.kind() == ErrorKind::TypeMismatch;
        match asked_for.last() {
            Some(&name)
                if is_visitors_own && self.declined == Some((self.input.offset(), name)) =>
            {
                de::Error::missing_field(name)
            }
            _ => error,
        }
    }

    /// Reads field `id`, or declines it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        id: usize,
        name: &'static Name,
        end: End,
    ) -> Result<Option<S::Value>> {
        let next = self.find_field(id, end)?;
        let start = self.input.offset();
        if next == Next::WantedField {
            return match seed.deserialize(self.value(Context::FIELD)) {
                Ok(value) => Ok(Some(value)),
                Err(error) => Err(leaving(error, start, Some(name))),
            };
        }
        let ended = (next == Next::End).then_some(Ended { reader: self, end });
        match seed.deserialize(Missing::new(start, ended)) {
            Ok(value) => Ok(Some(value)),
            Err(_) => {
                self.declined = Some((start, name));
                Ok(None)
            }
        }
    }

    /// As [`read_field`](Self::read_field), compiled once for all fields of one type.
    #[inline(never)]
    fn read_field_apart<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        id: usize,
        name: &'static Name,
        end: End,
    ) -> Result<Option<S::Value>> {
        self.read_field(seed, id, name, end)
    }

    /// As [`read_field`](Self::read_field), for the bits of a number.
    #[cold]
    #[inline(never)]
    fn read_bits<N>(&mut self, id: usize, name: &'static Name, end: End) -> Result<Option<u64>>
    where
        N: Number + Deserialize<'de>,
    {
        let number = self.read_field(PhantomData::<N>, id, name, end)?;
        Ok(number.map(N::to_bits64))
    }
}

impl<'de, I: Input<'de>> Fields<'_, I> {
    /// Moves on to the next field that the visitor knows, and gives its id and name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_field(&mut self) -> Option<(usize, &'static Name)> {
        let id = *self.known;
        let name = self.names.get(id)?;
        *self.known = id + 1;
        Some((id, name))
    }

    /// Shortcut: takes a field that is a plain number in one step, with one call for all that is
    /// unusual. That keeps a derived visitor small enough to inline.
    ///
    /// Even a float is handed on as an integer. The optimizer can then join the fields of a small
    /// struct in a register, where joining them in memory would stall the load that follows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_bits<N: Number + Deserialize<'de>>(&mut self) -> Result<Option<u64>> {
        let Some((id, name)) = self.next_field() else {
            return Ok(None);
        };
        match shortcuts::take_number_field::<N>(&mut self.reader.input, id, self.end.beyond) {
            Some(bits) => Ok(Some(bits)),
            None => self.reader.read_bits::<N>(id, name, self.end),
        }
    }
}

impl<'de, I: Input<'de>> de::SeqAccess<'de> for Fields<'_, I> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        macro_rules! if_number {
            ($($number:ty)*) => {$(
                // The constant spares the compiler the instances that cannot match.
                if const { SHORTCUTS && size_of::<T>() == size_of::<$number>() && !needs_drop::<T>() } {
                    if typeid::of::<T>() == TypeId::of::<$number>() {
                        return match self.next_bits::<$number>()? {
                            Some(bits) => T::deserialize(<$number>::from_bits64(bits).into_deserializer()).map(Some),
                            None => Ok(None),
                        };
                    }
                }
            )*};
        }
        if_number!(u8 u16 u32 u64 i8 i16 i32 i64 f32 f64);
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((id, name)) = self.next_field() else {
            return Ok(None);
        };
        // A call costs little beside an allocation, and users' builds are much shorter for it.
        if const { needs_drop::<S::Value>() } {
            self.reader.read_field_apart(seed, id, name, self.end)
        } else {
            self.reader.read_field(seed, id, name, self.end)
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.names.len() - *self.known)
    }
}

/// A reader at the end of a message.
struct Ended<'a, I> {
    reader: &'a mut Reader<I>,
    end: End,
}

impl<'de, I: Input<'de>> EndedMessage<'de> for Ended<'_, I> {
    #[inline]
    fn visit_missing_fields<V: Visitor<'de>>(
        &mut self,
        names: Names,
        visitor: V,
    ) -> Option<V::Value> {
        let (reader, end, known) = (&mut *self.reader, self.end, &mut 0);
        if !reader.depth.try_enter() {
            return None;
        }
        let value = visitor.visit_seq(Fields {
            reader,
            names,
            end,
            known,
        });
        reader.depth.leave();
        value.ok()
    }
}

/// An enum whose variant index has been read.
struct Variant<'a, I> {
    reader: &'a mut Reader<I>,
    index: u32,
    names: Names,
}

impl<'de, I: Input<'de>> Variant<'_, I> {
    /// Lets `read` take the variant's data, one level deeper.
    #[inline]
    fn read_data<T>(self, read: impl FnOnce(ValueReader<'_, I>) -> Result<T>) -> Result<T> {
        let Self {
            reader,
            index,
            names,
        } = self;
        let start = reader.input.offset();
        let error = match reader.depth.enter() {
            Ok(()) => {
                let data = read(reader.value(Context::ELEMENT));
                reader.depth.leave();
                match data {
                    Ok(data) => return Ok(data),
                    Err(error) => error,
                }
            }
            Err(error) => error,
        };
        Err(leaving(error, start, names.get(index as usize)))
    }
}

impl<'de, I: Input<'de>> de::EnumAccess<'de> for Variant<'_, I> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let variant = seed.deserialize(U32Deserializer::<Error>::new(self.index))?;
        Ok((variant, self))
    }
}

impl<'de, I: Input<'de>> de::VariantAccess<'de> for Variant<'_, I> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read_data(|data| seed.deserialize(data))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read_data(|data| data.deserialize_tuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.read_data(|data| data.deserialize_struct("", fields, visitor))
    }
}

/// Adds the field or variant that began at `start` to an error on its way out.
#[cold]
#[inline(never)]
fn leaving(error: Error, start: usize, name: Option<&Name>) -> Error {
    match name {
        Some(&name) => error.at(start).in_field(name),
        None => error.at(start),
    }
}
