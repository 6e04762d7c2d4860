//! Where a value stands and what its wrappers ask for, which together decide its bytes.

use super::markers::Form;
use crate::collection;
use crate::error::{Error, ErrorKind};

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

/// What decides a value's bytes besides its type: its position, its form, and its field's id.
///
/// The parts are packed into one word, so that a serializer is passed in two registers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Context(u64);

/// Where a part of a [`Context`] lies: its lowest bit and its count of bits.
type Part = (u32, u32);

const POSITION: Part = (0, 2);
const ID_LEN: Part = (2, 4);
const ID: Part = (6, 22);
const BYTE_SLICE: Part = (28, 1);
const FORM: Part = (29, 3);
const FORM_NUMBER: Part = (32, 32);

impl Context {
    pub const ROOT: Self = Self(Position::Root as u64);
    pub const ELEMENT: Self = Self(Position::Element as u64);
    /// The context of any field to a reader, which has taken the id already.
    pub const FIELD: Self = Self::field(0, 1);
    /// The context of one byte of a string.
    pub const RAW_BYTE: Self = Self::ELEMENT.with_form(Form::Fixed(1));
    pub const MOST_FIELDS: usize = 1 << ID.1;

    /// The context of field `id`, whose id takes `id_len` bytes.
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
            4 => Form::Compound,
            5 => Form::GtidSet,
            _ => Form::Default,
        }
    }

    #[inline]
    const fn with_form(self, form: Form) -> Self {
        let (code, number) = match form {
            Form::Default => (0, 0),
            Form::SignedEnum => (1, 0),
            Form::Fixed(width) => (2, width),
            Form::Bounded(bound) => (3, bound),
            Form::Compound => (4, 0),
            Form::GtidSet => (5, 0),
        };
        self.with(FORM, code).with(FORM_NUMBER, number as u64)
    }

    /// Notes whether the value here is a `&[u8]`, or the reference to one that a container yields.
    ///
    /// serde writes that type as a sequence but reads it as bytes, so it has to become a string.
    #[inline]
    pub fn holding<T: ?Sized>(self) -> Self {
        self.with(BYTE_SLICE, collection::is_byte_slice::<T>().into())
    }

    #[inline]
    pub fn holds_byte_slice(self) -> bool {
        self.get(BYTE_SLICE) == 1
    }

    /// The context of what a `Some` here holds.
    #[inline]
    pub fn in_some(self) -> Self {
        let position = match self.is_field() {
            true => Position::PresentField,
            false => Position::Element,
        };
        self.with(POSITION, position as u64)
    }

    /// The context of what the newtype struct `name` here holds.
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

#[cold]
fn over_bound(len: usize, bound: u32) -> Error {
    let message = alloc::format!("a string of {len} bytes is over its bound of {bound}");
    Error::new(ErrorKind::OutOfRange, message)
}
