//! Where a value stands and what its wrappers ask for, which together decide its bytes.

use core::any::TypeId;

use crate::error::{Error, ErrorKind};

pub(super) const COMPOUND: &str = "$polywire::mysql::Compound";
pub(super) const NON_IGNORABLE: &str = "$polywire::mysql::NonIgnorable";
pub(super) const SIGNED_ENUM: &str = "$polywire::mysql::SignedEnum";
pub(super) const BYTE_STRING: &str = "$polywire::mysql::ByteString";
/// These two are followed by their number.
pub(super) const FIXED: &str = "$polywire::mysql::Fixed";
pub(super) const BOUNDED: &str = "$polywire::mysql::Bounded";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    /// The whole input: a struct starts with the version.
    Root,
    /// In a container, where nothing can be left out.
    Element,
    /// After a field's id: `None` leaves the field out.
    Field,
    /// Inside the `Some` of a field.
    PresentField,
}

/// A departure from a type's default bytes. It has no effect on types that it is not meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Default,
    /// A struct's size counts its field id.
    Compound,
    /// An enum's variant index is a signed integer.
    SignedEnum,
    /// An unsigned integer or a variant index takes this many bytes.
    Fixed(u32),
    /// A string has at most this many bytes.
    Bounded(u32),
}

/// A position, a form, and a field's id with its length, packed so as to travel in a register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place(u64);

/// Where a part of a [`Place`] lies: its lowest bit and its count of bits.
type Part = (u32, u32);

const POSITION: Part = (0, 2);
const ID_LEN: Part = (2, 4);
const ID: Part = (6, 22);
const BYTE_SLICE: Part = (28, 1);
const FORM: Part = (29, 3);
const FORM_NUMBER: Part = (32, 32);

impl Place {
    pub const ROOT: Self = Self(Position::Root as u64);
    pub const ELEMENT: Self = Self(Position::Element as u64);
    /// A field to the reader, which has dealt with the id.
    pub const FIELD: Self = Self::field(0, 1);
    pub const MOST_FIELDS: usize = 1 << ID.1;

    /// The place of field `id`, whose id takes `id_len` bytes.
    #[inline]
    pub const fn field(id: usize, id_len: usize) -> Self {
        Self(Position::Field as u64)
            .with(ID, id as u64)
            .with(ID_LEN, id_len as u64)
    }

    #[inline]
    const fn get(self, (lowest, bits): Part) -> u64 {
        self.0 >> lowest & ((1 << bits) - 1)
    }

    #[inline]
    const fn with(self, part: Part, value: u64) -> Self {
        let changed = Self(self.0 ^ value << part.0).get(part);
        Self(self.0 ^ changed << part.0)
    }

    #[inline]
    pub fn position(self) -> Position {
        match self.get(POSITION) {
            0 => Position::Root,
            1 => Position::Element,
            2 => Position::Field,
            _ => Position::PresentField,
        }
    }

    #[inline]
    pub fn is_field(self) -> bool {
        matches!(self.position(), Position::Field | Position::PresentField)
    }

    #[inline]
    pub fn id(self) -> usize {
        self.get(ID) as usize
    }

    /// The bytes that the field's id takes, and 0 outside a field.
    #[inline]
    pub fn id_len(self) -> usize {
        self.get(ID_LEN) as usize
    }

    #[inline]
    pub fn form(self) -> Form {
        let number = self.get(FORM_NUMBER) as u32;
        match self.get(FORM) {
            1 => Form::SignedEnum,
            2 => Form::Fixed(number),
            3 => Form::Bounded(number),
            4.. => Form::Compound,
            _ => Form::Default,
        }
    }

    #[inline]
    fn with_form(self, form: Form) -> Self {
        let (code, number) = match form {
            Form::Default => (0, 0),
            Form::SignedEnum => (1, 0),
            Form::Fixed(width) => (2, width),
            Form::Bounded(bound) => (3, bound),
            Form::Compound => (4, 0),
        };
        self.with(FORM, code).with(FORM_NUMBER, number.into())
    }

    /// Notes whether the value here is a `&[u8]`, or the reference to one that a container yields.
    ///
    /// serde writes that type as a sequence but reads it as bytes, so it has to become a string.
    #[inline]
    pub fn holding<T: ?Sized>(self) -> Self {
        let is_byte_slice = typeid::of::<T>() == TypeId::of::<&[u8]>()
            || typeid::of::<T>() == TypeId::of::<&&[u8]>();
        self.with(BYTE_SLICE, is_byte_slice.into())
    }

    #[inline]
    pub fn holds_byte_slice(self) -> bool {
        self.get(BYTE_SLICE) == 1
    }

    /// The place of what a `Some` here holds.
    #[inline]
    pub fn in_some(self) -> Self {
        let position = match self.is_field() {
            true => Position::PresentField,
            false => Position::Element,
        };
        self.with(POSITION, position as u64)
    }

    /// The place of what the newtype struct `name` here holds.
    #[inline(always)]
    pub fn in_newtype(self, name: &str) -> Self {
        match name.as_bytes().first() {
            Some(b'$') => Form::named(name).map_or(self, |form| self.with_form(form)),
            _ => self,
        }
    }

    /// The bytes in front of a struct here that its size counts, the version aside.
    #[inline]
    pub fn counted_id_len(self) -> usize {
        match self.form() {
            Form::Compound => self.id_len(),
            _ => 0,
        }
    }

    /// Checks that a string of `len` bytes may stand here.
    #[inline]
    pub fn check_bound(self, len: usize) -> Result<(), Error> {
        match self.form() {
            Form::Bounded(bound) if len as u64 > bound.into() => Err(over_bound(len, bound)),
            _ => Ok(()),
        }
    }

    /// Checks that a signed integer may stand here.
    #[inline]
    pub fn check_signed(self) -> Result<(), Error> {
        match self.form() {
            Form::Fixed(_) => Err(Error::unsupported(
                "MySQL has no signed integers of fixed width; use an unsigned type or a varint",
            )),
            _ => Ok(()),
        }
    }
}

impl Form {
    /// Names are constants, so this is written to fold away once inlined.
    #[inline(always)]
    fn named(name: &str) -> Option<Self> {
        match name {
            COMPOUND => Some(Self::Compound),
            SIGNED_ENUM => Some(Self::SignedEnum),
            _ => match number_after(FIXED, name) {
                Some(width @ 1..=8) => Some(Self::Fixed(width)),
                _ => number_after(BOUNDED, name).map(Self::Bounded),
            },
        }
    }
}

#[inline(always)]
fn number_after(stem: &str, name: &str) -> Option<u32> {
    let digits = name
        .strip_prefix(stem)
        .filter(|digits| !digits.is_empty())?;
    let mut number = 0u32;
    for digit in digits.bytes() {
        number = (number.checked_mul(10)?).checked_add(char::from(digit).to_digit(10)?)?;
    }
    Some(number)
}

#[cold]
fn over_bound(len: usize, bound: u32) -> Error {
    let message = alloc::format!("a string of {len} bytes is over its bound of {bound}");
    Error::new(ErrorKind::OutOfRange, message)
}

/// A serde name that ends in a number, made at compile time.
pub(super) struct NumberedName {
    bytes: [u8; 40],
    len: usize,
}

impl NumberedName {
    pub const fn new(stem: &str, mut number: usize) -> Self {
        assert!(number as u64 <= u32::MAX as u64, "the bound is too large");
        let digits = if number == 0 {
            1
        } else {
            number.ilog10() as usize + 1
        };
        let (mut bytes, len) = ([0; 40], stem.len() + digits);
        let mut at = len;
        while at > 0 {
            at -= 1;
            bytes[at] = match at < stem.len() {
                true => stem.as_bytes()[at],
                false => b'0' + (number % 10) as u8,
            };
            number /= 10;
        }
        Self { bytes, len }
    }

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(name) => name,
            Err(_) => unreachable!(),
        }
    }
}
