//! Shortcut: a field whose type is a number, a bool or a string, as is known at compile time, goes
//! to its place with no serializer.

use crate::SHORTCUTS;
use crate::name::Name;
use crate::wire::bulk::{number_in, text_in};
use crate::wire::identity::downcast;
use crate::wire::number::{Number, NumberKind};
use crate::xlang::body::{utf8_header, write_utf8};
use crate::xlang::kind::Kind;
use crate::xlang::number::{Encoding, stored};
use crate::xlang::plan::{AfterField, Field};
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::ser::slots::{SHORT, SLOTS, Slots};
use crate::xlang::ser::value::Value;
use crate::xlang::ser::writer::Writer;
use crate::xlang::varint;

#[derive(Clone, Copy)]
pub enum Scalar<'v> {
    /// It has the kind that its type has by default, and the bits of its value.
    Primitive(Kind, Option<NumberKind>, u64),
    Text(&'v str),
}

/// The tag of the key of a field that is no scalar, or that needs more than its value's bytes.
const PLAIN_PATH: u32 = Kind::Any as u32;

/// What the key of `field` has beside its name, so that one comparison checks both: its kind.
pub fn tag_of(field: &Field, is_utf8: bool) -> u32 {
    let kind = field.ty.kind;
    let is_scalar = kind.is_primitive() || kind == Kind::String && is_utf8;
    let is_alone = matches!(field.after, AfterField::Nothing) && !field.follows_slots;
    match is_scalar && is_alone && field.prefix.is_empty() {
        true => kind as u32,
        false => PLAIN_PATH,
    }
}

impl<'v> Scalar<'v> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of<T: ?Sized>(value: &'v T) -> Option<Self> {
        if !SHORTCUTS {
            return None;
        }
        // The constant spares the compiler half of the search.
        if const { std::mem::needs_drop::<T>() } {
            return text_in(value).map(Self::Text);
        }
        if let Some(&value) = downcast::<bool, T>(value) {
            return Some(Self::Primitive(Kind::Bool, None, value.into()));
        }
        match number_in(value) {
            Some((number, bits)) => {
                Some(Self::Primitive(Kind::of_number(number), Some(number), bits))
            }
            None => text_in(value).map(Self::Text),
        }
    }

    #[inline(always)]
    fn kind(self) -> Kind {
        match self {
            Self::Primitive(kind, ..) => kind,
            Self::Text(_) => Kind::String,
        }
    }

    /// The value, if it is an integer and an `i64` holds it.
    #[inline(always)]
    fn integer(self) -> Option<i64> {
        match self {
            Self::Primitive(_, Some(number), bits) => to_integer(number, bits),
            _ => None,
        }
    }

    /// Writes the value as `field`, if that needs only its bytes, and tells whether it did. Gives
    /// `None` if `field` has another name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(
        self,
        writer: &mut Writer,
        field: &Field,
        first_slot: usize,
        name: &str,
    ) -> Option<bool> {
        let (own, slot) = (self.kind() as u32, first_slot + usize::from(field.slot));
        match ((field.key).difference(name, own), self) {
            (0, _) if slot < SLOTS => self.fill(writer, slot),
            (0, Self::Text(text)) => write_utf8(text, &mut writer.out),
            (0, Self::Primitive(kind, _, bits)) => {
                Encoding::of(kind).write(stored_bits(kind, bits), &mut writer.out);
            }
            (other, _) if other >> Name::TAG_BITS != 0 => return None,
            (other, _) => {
                let tag = other as u32 ^ own;
                return Some((self.integer()).is_some_and(|n| write_integer(writer, slot, tag, n)));
            }
        }
        Some(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(self, writer: &mut Writer, slot: usize) {
        match self {
            Self::Primitive(kind, _, bits) => match Encoding::of(kind) {
                Encoding::Varint => writer.slots.set_varint(slot, stored_bits(kind, bits)),
                fixed => writer.slots.set_word(slot, bits, fixed as usize),
            },
            Self::Text(text) => set_text(writer, slot, text),
        }
    }

    /// Fills `slot` with the value, if that is all that a field with this `tag` needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill_tagged(self, writer: &mut Writer, slot: usize, tag: u32) -> bool {
        if tag == self.kind() as u32 {
            self.fill(writer, slot);
            return true;
        }
        let stored = self.integer().and_then(|n| as_signed_varint(tag, n));
        (stored.map(|stored| writer.slots.set_varint(slot, stored))).is_some()
    }

    /// Fills its slot with a flag and the value, if the plan has just those in `place`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill_flagged(self, place: &mut Value<'_>) -> bool {
        let (index, planned) = (usize::from(place.slot), place.ty.kind);
        if index >= SLOTS || place.prefix != Prefix::FLAG {
            return false;
        }
        let slots = &mut place.writer.slots;
        slots.is_filled = match self {
            Self::Text(text) => {
                planned == Kind::String
                    && place.plan.has_plain_strings
                    && set_flagged_text(slots, index, text)
            }
            Self::Primitive(kind, _, bits) if kind == planned => {
                set_flagged(slots, index, Encoding::of(kind), stored_bits(kind, bits))
            }
            _ => (self
                .integer()
                .and_then(|n| as_signed_varint(planned as u32, n)))
            .is_some_and(|stored| set_flagged(slots, index, Encoding::Varint, stored)),
        };
        slots.is_filled
    }
}

#[inline(never)]
fn set_text(writer: &mut Writer, index: usize, text: &str) {
    let (bytes, header) = (text.as_bytes(), utf8_header(text));
    // Each arm's copy needs only the code for its own lengths.
    match bytes.len() {
        ..0x20 => writer.slots.set_bytes(index, [header as u8], bytes),
        len if len <= SHORT - 2 => {
            (writer.slots).set_bytes(index, [header as u8 | 0x80, (header >> 7) as u8], bytes);
        }
        _ => leave_text(writer, index, text),
    }
}

#[inline(never)]
fn leave_text(writer: &mut Writer, index: usize, text: &str) {
    let start = writer.out.len();
    write_utf8(text, &mut writer.out);
    writer.slots.set_left(index, start..writer.out.len());
}

#[inline(never)]
fn set_flagged_text(slots: &mut Slots, index: usize, text: &str) -> bool {
    let (bytes, header) = (text.as_bytes(), utf8_header(text));
    match bytes.len() {
        ..0x20 => slots.set_bytes(index, [flag::VALUE, header as u8], bytes),
        len if len <= SHORT - 3 => {
            let head = [flag::VALUE, header as u8 | 0x80, (header >> 7) as u8];
            slots.set_bytes(index, head, bytes);
        }
        _ => return false,
    }
    true
}

#[inline(always)]
fn set_flagged(slots: &mut Slots, index: usize, encoding: Encoding, stored: u64) -> bool {
    let mut set = |word: u64, len| match len {
        ..8 => slots.set_word(index, word << 8 | u64::from(flag::VALUE), 1 + len),
        _ => slots.set_bytes(index, [flag::VALUE], &word.to_le_bytes()),
    };
    match encoding {
        Encoding::Varint => return varint::with_word(stored, set),
        fixed => set(stored, fixed as usize),
    }
    true
}

/// Writes an integer as the other integer type that the field with this `tag` has, if that holds it.
#[inline(never)]
fn write_integer(writer: &mut Writer, slot: usize, tag: u32, integer: i64) -> bool {
    match as_signed_varint(tag, integer) {
        Some(stored) if slot < SLOTS => writer.slots.set_varint(slot, stored),
        Some(stored) => varint::put(stored, &mut writer.out),
        None => return false,
    }
    true
}

/// The value that stands for `integer`, if `kind` is the number of Java's `int` or `long` and that
/// holds it.
#[inline(always)]
fn as_signed_varint(kind: u32, integer: i64) -> Option<u64> {
    let is_int = kind == Kind::VarI32 as u32 && i32::try_from(integer).is_ok();
    (is_int || kind == Kind::VarI64 as u32).then(|| stored(Kind::VarI64, integer))
}

/// The unsigned value that stands for the `bits` of a number in its default encoding, `kind`.
#[inline(always)]
fn stored_bits(kind: Kind, bits: u64) -> u64 {
    match kind {
        Kind::VarI32 | Kind::VarI64 => stored(kind, bits as i64),
        _ => bits,
    }
}

/// The value that stands for `number` as a signed integer `kind`, if that holds it.
#[inline]
pub fn stored_as_other<N: Number>(kind: Kind, number: N) -> Option<u64> {
    let integer = to_integer(N::KIND, number.to_bits64())?;
    (SHORTCUTS && is_signed_and_holds(kind, integer)).then(|| stored(kind, integer))
}

/// The number that has these `bits`, if it is an integer and an `i64` holds it.
#[inline(always)]
fn to_integer(number: NumberKind, bits: u64) -> Option<i64> {
    let fits = !number.is_float() && (number.is_signed() || bits >> 63 == 0);
    fits.then_some(bits as i64)
}

#[inline]
pub fn is_signed_and_holds(kind: Kind, integer: i64) -> bool {
    match kind {
        Kind::I8 => i8::try_from(integer).is_ok(),
        Kind::I16 => i16::try_from(integer).is_ok(),
        Kind::I32 | Kind::VarI32 => i32::try_from(integer).is_ok(),
        _ => matches!(kind, Kind::I64 | Kind::VarI64 | Kind::TaggedI64),
    }
}
