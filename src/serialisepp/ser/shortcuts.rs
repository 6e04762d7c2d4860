//! Shortcut: writes an array whose elements hold only scalars.
//!
//! An element is put together on the stack with no check at all, while a [`Signature`] of what it
//! wrote is passed along by value. For a derived type the signature folds to a constant, so one
//! comparison with the plan's stands in for all the checks, and the element is one plain copy.

use serde::ser::{self, Impossible, Serialize};

use super::Name;
use super::errors::{not_the_shape, skipped};
use crate::adapter::refuse_serialize;
use crate::error::{Error, Result};
use crate::serialisepp::EMPTY_VARIANT;
use crate::serialisepp::plan::{Kind, Signature};

/// Any position that a signature can hold has room for the widest scalar.
type Scratch = [u8; u8::MAX as usize + size_of::<u128>()];

/// Appends `elements`, each of which must have the signature `expected`, and gives their count.
#[inline]
pub(super) fn append(
    out: &mut Vec<u8>,
    elements: impl Iterator<Item: Serialize>,
    expected: Signature,
) -> Result<usize> {
    let mut scratch = [0; size_of::<Scratch>()];
    let mut count = 0;
    for element in elements {
        let row = Row {
            scratch: &mut scratch,
            signature: Signature::EMPTY,
        };
        match element.serialize(row) {
            Ok(found) if found == expected => out.extend_from_slice(&scratch[..found.size()]),
            outcome => return Err(outcome.err().unwrap_or_else(differs).in_element(count)),
        }
        count += 1;
    }
    Ok(count)
}

#[cold]
#[inline(never)]
fn differs() -> Error {
    not_the_shape("other members than the shape")
}

struct Row<'a> {
    scratch: &'a mut Scratch,
    signature: Signature,
}

impl Row<'_> {
    #[inline(always)]
    fn scalar<const N: usize>(self, kind: Kind, bytes: [u8; N]) -> Result<Signature> {
        self.scratch[self.signature.size()..][..N].copy_from_slice(&bytes);
        Ok(self.signature.then(kind, N))
    }
}

type Never = Impossible<Signature, Error>;

impl<'a> ser::Serializer for Row<'a> {
    type Ok = Signature;
    type Error = Error;
    type SerializeSeq = Never;
    type SerializeTuple = Members<'a>;
    type SerializeTupleStruct = Members<'a>;
    type SerializeTupleVariant = Never;
    type SerializeMap = Never;
    type SerializeStruct = Members<'a>;
    type SerializeStructVariant = Never;

    serialize_scalars!();

    refuse_serialize! { differs() =>
        str bytes none some unit_variant newtype_variant seq tuple_variant map struct_variant
    }

    #[inline(always)]
    fn serialize_unit(self) -> Result<Signature> {
        Ok(self.signature)
    }

    #[inline(always)]
    fn serialize_unit_struct(self, _: Name) -> Result<Signature> {
        Ok(self.signature)
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<Signature> {
        if name == EMPTY_VARIANT {
            Err(differs())
        } else {
            value.serialize(self)
        }
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Members<'a>> {
        Ok(Members {
            row: self,
            index: 0,
        })
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Members<'a>> {
        self.serialize_tuple(len)
    }

    #[inline(always)]
    fn serialize_struct(self, _: Name, len: usize) -> Result<Members<'a>> {
        self.serialize_tuple(len)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Members<'a> {
    row: Row<'a>,
    index: usize,
}

impl Members<'_> {
    #[inline(always)]
    fn member<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (scratch, signature) = (&mut *self.row.scratch, self.row.signature);
        self.index += 1;
        // If the caller carries on after a failure, the element must not pass.
        self.row.signature = Signature::FAILED;
        self.row.signature = value.serialize(Row { scratch, signature })?;
        Ok(())
    }
}

macro_rules! positional {
    ($($access:ident::$method:ident)*) => {$(
        impl ser::$access for Members<'_> {
            type Ok = Signature;
            type Error = Error;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.member(value).map_err(|error| error.in_element(self.index - 1))
            }

            #[inline(always)]
            fn end(self) -> Result<Signature> {
                Ok(self.row.signature)
            }
        }
    )*};
}
positional!(SerializeTuple::serialize_element SerializeTupleStruct::serialize_field);

impl ser::SerializeStruct for Members<'_> {
    type Ok = Signature;
    type Error = Error;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.member(value).map_err(|error| error.in_field(name))
    }

    fn skip_field(&mut self, name: Name) -> Result<()> {
        Err(skipped().in_field(name))
    }

    #[inline(always)]
    fn end(self) -> Result<Signature> {
        Ok(self.row.signature)
    }
}
