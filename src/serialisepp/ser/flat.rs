//! The short way to write an array whose elements hold only scalars.
//!
//! An element is put together on the stack with no check at all, while a [`Signature`] of what it
//! wrote is passed along by value. For a derived type the signature folds to a constant, so one
//! comparison with the plan's stands in for all the checks, and the element is one plain copy.

use serde::ser::{self, Impossible, Serialize};

use super::Name;
use super::errors::{not_the_shape, skipped};
use crate::error::{Error, Result};
use crate::serialisepp::plan::{Cell, Kind};
use crate::serialisepp::{Dialect, EMPTY_VARIANT};

/// An element must be shorter, so that its length is the low byte of its signature.
const SIZES: usize = 256;

/// Any position that a signature can hold has room for the widest scalar.
type Scratch = [u8; SIZES + 16];

/// A hash of the kinds of a row of scalars, whose low byte is their size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::serialisepp) struct Signature(u64);

impl Signature {
    const EMPTY: Self = Self(1 << 13);

    pub fn of(cells: &[Cell], dialect: Dialect) -> Option<Self> {
        let kinds = || cells.iter().map(|cell| cell.kind);
        let size: usize = kinds().map(|kind| kind.size(dialect)).sum();
        let add = |signature: Self, kind: Kind| signature.then(kind, kind.size(dialect));
        (size < SIZES && !kinds().any(Kind::is_link)).then(|| kinds().fold(Self::EMPTY, add))
    }

    #[inline(always)]
    const fn then(self, kind: Kind, size: usize) -> Self {
        // Its low byte is one, so it leaves the size alone.
        const MIXER: u64 = 0x9e37_79b9_7f4a_7d01;
        Self(
            self.0
                .wrapping_mul(MIXER)
                .wrapping_add((kind as u64) << 8 | size as u64),
        )
    }

    #[inline(always)]
    const fn size(self) -> usize {
        self.0 as u8 as usize
    }
}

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
        let flat = Flat {
            scratch: &mut scratch,
            signature: Signature::EMPTY,
        };
        match element.serialize(flat) {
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

struct Flat<'a> {
    scratch: &'a mut Scratch,
    signature: Signature,
}

impl Flat<'_> {
    #[inline(always)]
    fn scalar<const N: usize>(self, kind: Kind, bytes: [u8; N]) -> Result<Signature> {
        self.scratch[self.signature.size()..][..N].copy_from_slice(&bytes);
        Ok(self.signature.then(kind, N))
    }
}

macro_rules! refuse {
    ($($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $ok:ty;)*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (self, $(_: $argument),*) -> Result<$ok> {
            Err(differs())
        }
    )*};
}

type Never = Impossible<Signature, Error>;

impl<'a> ser::Serializer for Flat<'a> {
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

    refuse! {
        serialize_str(&str) -> Signature;
        serialize_bytes(&[u8]) -> Signature;
        serialize_none() -> Signature;
        serialize_some<T>(&T) -> Signature;
        serialize_unit_variant(Name, u32, Name) -> Signature;
        serialize_newtype_variant<T>(Name, u32, Name, &T) -> Signature;
        serialize_seq(Option<usize>) -> Never;
        serialize_tuple_variant(Name, u32, Name, usize) -> Never;
        serialize_map(Option<usize>) -> Never;
        serialize_struct_variant(Name, u32, Name, usize) -> Never;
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
            flat: self,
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
    flat: Flat<'a>,
    index: usize,
}

impl Members<'_> {
    #[inline(always)]
    fn member<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (scratch, signature) = (&mut *self.flat.scratch, self.flat.signature);
        self.index += 1;
        // If the caller carries on after a failure, the element must not pass.
        self.flat.signature = Signature(0);
        self.flat.signature = value.serialize(Flat { scratch, signature })?;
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
                Ok(self.flat.signature)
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
        Ok(self.flat.signature)
    }
}
