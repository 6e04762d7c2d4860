//! Shortcut: a slice of numbers is written in one go.

use byteorder::LittleEndian;

use super::scalars::is_signed_and_holds;
use crate::error::Result;
use crate::wire::bulk::{NumberSink, NumberSlice};
use crate::wire::number::{Number, put_fixed};
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::body::write_sized;
use crate::xlang::kind::Kind;
use crate::xlang::number::{Encoding, stored};
use crate::xlang::ser::slots::{SHORT, SLOTS};
use crate::xlang::ser::value::Value;
use crate::xlang::ser::writer::Writer;
use crate::xlang::ty::Ty;
use crate::xlang::varint;

/// It is one copy if the plan has just the array of these numbers, with no prefix.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_array(value: &mut Value<'_>, numbers: NumberSlice<'_>) -> bool {
    let (element, bytes) = numbers.as_bytes();
    let array = Kind::of_number(element.kind()).array();
    let is_array = cfg!(target_endian = "little")
        && array.is_some_and(|kind| value.is_bare(kind))
        && value.ty.admits_len(bytes.len() / element.width())
        && !value.plan.has_buffers
        && value.writer.depth.has_unchecked_level();
    if is_array {
        put_array(value.writer, value.slot.into(), bytes);
    }
    is_array
}

#[inline(never)]
fn put_array(writer: &mut Writer, slot: usize, bytes: &[u8]) {
    if slot >= SLOTS || bytes.len() >= SHORT {
        return write_sized(bytes, &mut writer.out);
    }
    writer.slots.is_filled = true;
    writer.slots.set_bytes(slot, [bytes.len() as u8], bytes);
}

/// Any other slice of numbers is one copy too, or one run of varints. This is not generic, so the
/// vector kernels stay out of a user's crate.
#[inline(never)]
pub fn write_numbers(value: &mut Value<'_>, numbers: NumberSlice<'_>) -> Option<Result<()>> {
    let ((number, bytes), kind) = (numbers.as_bytes(), value.ty.kind);
    let Some(element) = kind.packed_element() else {
        return numbers.put(value);
    };
    let is_same = element == Kind::of_number(number.kind()).fixed()
        && value.ty.admits_len(bytes.len() / number.width());
    if !(is_same && cfg!(target_endian = "little")) {
        return (!value.plan.has_buffers).then(|| numbers.put(value))?;
    }
    Some(value.writer.depth.enter().and_then(|()| {
        value.writer.depth.leave();
        value.reborrow().packed(kind, bytes)
    }))
}

impl NumberSink for Value<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let (ty, own) = (self.ty, Kind::of::<N>());
        let element = (ty.plain_element()).filter(|_| ty.admits_len(numbers.len()))?;
        if element.kind != own && element.kind != own.fixed() {
            return self.put_other_integers(element, numbers);
        }
        Some(self.begin_counted(element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            match element.kind == own.fixed() {
                true => put_fixed::<LittleEndian, N>(numbers, &mut self.writer.out),
                false => put_varints(numbers, &mut self.writer.out),
            }
        }))
    }
}

impl Value<'_> {
    /// Integers of another kind than the planned one need no more than one check together.
    #[inline(never)]
    fn put_other_integers<N: Number>(&mut self, element: &Ty, numbers: &[N]) -> Option<Result<()>> {
        // A signed kind holds all that have no more bits than one that it holds.
        let magnitude = |number: &N| match number.to_bits64() {
            bits if N::KIND.is_signed() => bits ^ (bits as i64 >> 63) as u64,
            bits => bits,
        };
        let all_bits = numbers
            .iter()
            .map(magnitude)
            .fold(0, |all, bits| all | bits);
        let (kind, widest) = (element.kind, i64::try_from(all_bits).ok()?);
        if N::KIND.is_float() || !is_signed_and_holds(kind, widest) {
            return None;
        }
        Some(self.begin_counted(element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            let out = &mut self.writer.out;
            match (Encoding::of(kind), size_of::<N>()) {
                (Encoding::Varint, 8) => put_varints::<i64>(bytemuck::cast_slice(numbers), out),
                (Encoding::Varint, 4) if widest <= i32::MAX.into() => {
                    put_varints::<i32>(bytemuck::cast_slice(numbers), out);
                }
                (_, width) if kind == kind.fixed() && kind.width() == width => {
                    put_fixed::<LittleEndian, N>(numbers, out);
                }
                (encoding, _) => (numbers.iter())
                    .for_each(|n| encoding.write(stored(kind, n.to_bits64() as i64), out)),
            }
        }))
    }
}

#[inline(never)]
fn put_varints<N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    /// Fewer varints than this do not repay the start of the vector path.
    const SHORT_RUN: usize = 32;
    match numbers.len() {
        ..SHORT_RUN => (numbers.iter()).for_each(|&n| varint::put_inline(Pvl::from_number(n), out)),
        _ => Pvl::write_run(numbers, out),
    }
}
