//! Faster ways to the bytes that the rest of the writer gives. Each may decline.

use std::mem::needs_drop;
use std::slice;

use byteorder::LittleEndian;

use super::lists::begin_counted;
use super::reorder::SMALL;
use super::value::Value;
use super::writer::{Plan, Writer};
use crate::error::Result;
use crate::wire::bulk::{NumberSink, NumberSlice, number_in, text_in};
use crate::wire::identity::downcast;
use crate::wire::number::{Number, put_fixed};
use crate::wire::output::{Output, copy_short};
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::body::write_sized;
use crate::xlang::kind::Kind;
use crate::xlang::number::{Encoding, stored};
use crate::xlang::plan::{Boundary, Def, Field};
use crate::xlang::ty::Ty;

/// Shortcut: writes a number, a bool or a string if it is the next of `fields`, has the planned
/// kind and needs no prefix. The type is known at compile time, so few instructions remain.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_scalar<T: ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    fields: &mut slice::Iter<'_, Field>,
    name: &'static str,
    value: &T,
) -> bool {
    if let Some(text) = text_in(value) {
        return take_field(writer, fields, name, Kind::String)
            .then(|| plan.dialect.write_string(text, &mut writer.out))
            .is_some();
    }
    // The constant spares the compiler the search for most other types.
    if const { needs_drop::<T>() } {
        return false;
    }
    let (kind, stored, integer) = match (downcast::<bool, T>(value), number_in(value)) {
        (Some(&value), _) => (Kind::Bool, value.into(), None),
        (_, Some((number, bits))) => match Kind::of_number(number) {
            kind if number.is_signed() => {
                (kind, stored(kind, bits as i64), Some((bits as i64).into()))
            }
            kind => (kind, bits, kind.is_integer().then_some(bits.into())),
        },
        _ => return false,
    };
    if take_field(writer, fields, name, kind) {
        Encoding::of(kind).write(stored, &mut writer.out);
        return true;
    }
    integer.is_some_and(|integer| write_other_integer(writer, fields, name, integer))
}

/// Shortcut: an integer of an adopted struct often has another width or sign than the peer's.
#[inline]
fn write_other_integer(
    writer: &mut Writer,
    fields: &mut slice::Iter<'_, Field>,
    name: &'static str,
    integer: i128,
) -> bool {
    let kind = fields
        .as_slice()
        .first()
        .map_or(Kind::Any, |next| next.ty.kind);
    let stored = stored_integer(kind, integer).filter(|_| take_field(writer, fields, name, kind));
    (stored.map(|stored| Encoding::of(kind).write(stored, &mut writer.out))).is_some()
}

/// The value that stands for `integer` as a `kind`, if that is an integer kind which holds it.
#[inline]
fn stored_integer(kind: Kind, integer: i128) -> Option<u64> {
    let fits = match kind {
        Kind::I8 => i8::try_from(integer).is_ok(),
        Kind::I16 => i16::try_from(integer).is_ok(),
        Kind::I32 | Kind::VarI32 => i32::try_from(integer).is_ok(),
        Kind::I64 | Kind::VarI64 | Kind::TaggedI64 => i64::try_from(integer).is_ok(),
        Kind::U8 => return u8::try_from(integer).ok().map(u64::from),
        _ => false,
    };
    fits.then(|| stored(kind, integer as i64))
}

#[inline(always)]
fn take_field(
    writer: &mut Writer,
    fields: &mut slice::Iter<'_, Field>,
    name: &'static str,
    kind: Kind,
) -> bool {
    let [field, rest @ ..] = fields.as_slice() else {
        return false;
    };
    if !(field.is_known_as(name) && field.ty.kind == kind && field.prefix.is_empty()) {
        return false;
    }
    let cuts = &mut writer.cuts;
    match field.boundary {
        Boundary::None => {}
        Boundary::Run if cuts.len() != cuts.capacity() => cuts.push(writer.out.len()),
        _ => return false,
    }
    *fields = rest.iter();
    true
}

/// Shortcut: puts the runs of a small struct with no patches in wire order. A short run is copied
/// as a whole block, which is faster than its own length.
#[inline]
pub fn reorder_small(writer: &mut Writer, def: &Def, first: usize) -> bool {
    const BLOCK: usize = 32;
    let (cuts, out) = (&writer.cuts[first..], &mut writer.out);
    let (start, end) = (cuts[0], out.len());
    if end - start >= SMALL || out.capacity() - end < BLOCK || writer.patches.any_from(start) {
        return false;
    }
    if writer.held.len() < SMALL + BLOCK {
        writer.held.resize(SMALL + BLOCK, 0);
    }
    out.put_prefix([0; BLOCK], BLOCK);
    let (old, new, mut len) = (&mut out[..], &mut writer.held[..SMALL + BLOCK], 0);
    for &run in &def.runs {
        let (to, from) = (cuts[run + 1], cuts[run]);
        // The remainder changes nothing, and shows the compiler that a block is in bounds.
        let target = &mut new[len % SMALL..];
        match (old.get(from..from + BLOCK), to - from) {
            (Some(block), ..=BLOCK) => target[..BLOCK].copy_from_slice(block),
            _ => copy_short(&old[from..to], target),
        }
        len += to - from;
    }
    copy_short(&new[..len], &mut old[start..]);
    out.truncate(end);
    writer.close_region(def.moves_types);
    true
}

/// Shortcut: a slice of numbers of the planned kind is one copy, or one run of varints.
#[inline]
pub fn write_numbers(value: &mut Value<'_>, numbers: NumberSlice<'_>) -> Option<Result<()>> {
    let (element, bytes) = numbers.as_bytes();
    let array = Kind::of_number(element.kind()).array()?;
    let is_array = value.is_bare(array) && value.ty.admits_len(bytes.len() / element.width());
    if !(is_array && cfg!(target_endian = "little") && value.writer.depth.try_enter()) {
        return write_list(value, numbers);
    }
    value.writer.depth.leave();
    write_sized(bytes, &mut value.writer.out);
    Some(Ok(()))
}

/// This is not generic, so the vector kernels stay out of a user's crate.
#[inline(never)]
fn write_list(value: &mut Value<'_>, numbers: NumberSlice<'_>) -> Option<Result<()>> {
    numbers.put(value)
}

impl Value<'_> {
    /// Shortcut: integers of another kind than the planned one need no more than a check each.
    fn put_other_integers<N: Number>(&mut self, element: &Ty, numbers: &[N]) -> Option<Result<()>> {
        let stored = |number: &N| match number.to_bits64() {
            bits if N::KIND.is_signed() => stored_integer(element.kind, (bits as i64).into()),
            bits => stored_integer(element.kind, bits.into()),
        };
        if !Kind::of::<N>().is_integer() || !numbers.iter().all(|n| stored(n).is_some()) {
            return None;
        }
        Some(begin_counted(self, element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            let (encoding, out) = (Encoding::of(element.kind), &mut self.writer.out);
            (numbers.iter().filter_map(stored)).for_each(|stored| encoding.write(stored, out));
        }))
    }
}

impl NumberSink for Value<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        /// Fewer varints than this do not repay the start of the vector path.
        const SHORT_RUN: usize = 32;
        let (ty, kind) = (self.ty, Kind::of::<N>());
        let element = (ty.plain_element()).filter(|_| ty.admits_len(numbers.len()))?;
        if element.kind != kind && element.kind != kind.fixed() {
            return self.put_other_integers(element, numbers);
        }
        Some(begin_counted(self, element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            let out = &mut self.writer.out;
            if element.kind == kind.fixed() {
                put_fixed::<LittleEndian, N>(numbers, out);
            } else if numbers.len() < SHORT_RUN {
                (numbers.iter()).for_each(|&n| Encoding::Varint.write(Pvl::from_number(n), out));
            } else {
                Pvl::write_run(numbers, out);
            }
        }))
    }
}
