//! Reading.

pub mod read;

use std::io::Read;

use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer, Visitor};

use self::read::{BincodeRead, Counted, IoReader, SliceReader};
use crate::dialect::Bincode1;
use crate::{Error, Options, Result};

type Codec<R, O> = polywire::bincode::Deserializer<Counted<R>, Bincode1<O>>;

/// A serde deserializer, as `&mut Deserializer`, that reads from `R`.
///
/// The options' limit runs down over all values that it reads. It never looks for trailing bytes.
pub struct Deserializer<R, O: Options>(Codec<R, O>);

impl<R: Read, O: Options> Deserializer<IoReader<R>, O> {
    /// A deserializer that reads from `reader`, and never ahead.
    #[inline]
    pub fn with_reader(reader: R, options: O) -> Self {
        Self::with_bincode_read(IoReader::new(reader), options)
    }
}

impl<'de, O: Options> Deserializer<SliceReader<'de>, O> {
    /// A deserializer that lends from `slice`.
    #[inline]
    pub fn from_slice(slice: &'de [u8], options: O) -> Self {
        Self::with_bincode_read(SliceReader::new(slice), options)
    }
}

impl<'de, R: BincodeRead<'de>, O: Options> Deserializer<R, O> {
    /// A deserializer that reads from the caller's own [`BincodeRead`].
    #[inline]
    pub fn with_bincode_read(reader: R, options: O) -> Self {
        Self(Codec::with_dialect(
            Counted::new(reader),
            Bincode1::new(options),
        ))
    }

    #[inline]
    pub(crate) fn codec(&mut self) -> &mut Codec<R, O> {
        &mut self.0
    }
}

macro_rules! forward {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value> {
            self.0.$method($($name,)* visitor)
        }
    )*};
}

type Name = &'static str;

impl<'de, R: BincodeRead<'de>, O: Options> de::Deserializer<'de> for &mut Deserializer<R, O> {
    type Error = Error;

    forward! {
        deserialize_any() deserialize_identifier() deserialize_ignored_any() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: Name) deserialize_newtype_struct(name: Name)
        deserialize_tuple_struct(name: Name, len: usize)
        deserialize_struct(name: Name, fields: &'static [Name])
        deserialize_enum(name: Name, variants: &'static [Name])
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

impl<'de, R: BincodeRead<'de>, O: Options> de::EnumAccess<'de> for &mut Deserializer<R, O> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self)> {
        let index = u32::deserialize(&mut *self)?;
        Ok((
            seed.deserialize(IntoDeserializer::<Error>::into_deserializer(index))?,
            self,
        ))
    }
}

impl<'de, R: BincodeRead<'de>, O: Options> de::VariantAccess<'de> for &mut Deserializer<R, O> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_tuple(self, len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [Name],
        visitor: V,
    ) -> Result<V::Value> {
        de::Deserializer::deserialize_tuple(self, fields.len(), visitor)
    }
}
