//! Writes a slice of numbers at once.

use byteorder::LittleEndian;

use super::lists::open_counted;
use super::{Compound, Elements, Head, Value, Writer};
use crate::error::Result;
use crate::wire::bulk::NumberSink;
use crate::wire::number::{Number, as_bytes, put_fixed};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::body::{write_len, write_sized};
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::number::Encoding;
use crate::xlang::plan::{Plan, Ty};

/// Fewer varints than this do not repay the start of the vector path.
const SHORT_RUN: usize = 32;

impl<D: Dialect> NumberSink for Value<'_, D> {
    #[inline(always)]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let is_array = self.head.is_bare(Kind::array_of::<N>())
            && (self.ty.required_len()).is_none_or(|len| len == numbers.len());
        Some(match is_array {
            true => put_array(self.writer, numbers),
            false => put_numbers(self.writer, self.plan, self.ty, self.head, numbers),
        })
    }
}

#[inline(always)]
fn put_array<N: Number>(writer: &mut Writer, numbers: &[N]) -> Result<()> {
    writer.depth.enter()?;
    writer.depth.leave();
    if cfg!(target_endian = "little") {
        write_sized(as_bytes(numbers), &mut writer.out);
    } else {
        write_len(size_of_val(numbers), &mut writer.out);
        put_fixed::<LittleEndian, N>(numbers, &mut writer.out);
    }
    Ok(())
}

#[inline(never)]
fn put_numbers<N: Number, D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    ty: &Ty,
    head: Head,
    numbers: &[N],
) -> Result<()> {
    let (kind, len) = (Kind::of::<N>(), numbers.len());
    let is_run = |element: &Ty| {
        (element.kind == kind || element.kind == kind.fixed())
            && !element.nullable
            && !ty.is_tuple()
            && ty.required_len().is_none_or(|required| required == len)
    };
    let element = match &ty.args[..] {
        [element] if is_run(element) => element,
        _ => return put_each(Value::new(writer, plan, ty, head), numbers),
    };
    open_counted(writer, plan, head, element, len)?;
    writer.depth.leave();
    if element.kind == kind.fixed() {
        put_at_full_width(numbers, &mut writer.out);
    } else if len < SHORT_RUN {
        let stage = &mut writer.scratch.stage;
        let mut len = 0;
        for &number in numbers {
            len += Encoding::Varint.fill(Pvl::from_number(number), stage.block(len));
        }
        writer.out.put_short(stage.bytes(len));
    } else {
        Pvl::write_run(numbers, &mut writer.out);
    }
    Ok(())
}

#[inline(always)]
fn put_at_full_width<N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    match cfg!(target_endian = "little") {
        true => out.put_short(as_bytes(numbers)),
        false => put_fixed::<LittleEndian, N>(numbers, out),
    }
}

#[inline(never)]
fn put_each<N: Number, D: Dialect>(value: Value<'_, D>, numbers: &[N]) -> Result<()> {
    let mut elements = Elements::begin(value, Some(numbers.len()))?;
    for &number in numbers {
        elements.write_with(|value| value.number(number))?;
    }
    elements.finish()
}
