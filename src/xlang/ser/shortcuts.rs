//! Faster ways to the bytes that the rest of the writer gives. Each may decline.

use byteorder::LittleEndian;

use super::reorder::SMALL;
use super::slots::{LONGEST_TEXT, SLOTS};
use super::value::Value;
use super::writer::{Plan, Writer};
use crate::SHORTCUTS;
use crate::error::Result;
use crate::name::Name;
use crate::wire::bulk::{NumberSink, NumberSlice, number_in, text_in};
use crate::wire::identity::downcast;
use crate::wire::number::{Number, NumberKind, put_fixed};
use crate::wire::output::{Output, copy_short};
use crate::wire::varint::{Codec, Pvl, Varint};
use crate::xlang::body::{write_sized, write_utf8};
use crate::xlang::dialect::{Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::number::{Encoding, stored};
use crate::xlang::plan::{AfterField, Def, Field, Preamble, Reordering, Slot};
use crate::xlang::ty::Ty;

/// Adds to a finished plan what the shortcuts need.
pub fn plan_shortcuts(plan: &mut Plan) {
    // A slot cannot take along what waits for the end of the message.
    let (has_slots, is_utf8) = (!plan.numbers_at_end(), plan.dialect.writes_utf8());
    for def in &mut plan.defs {
        if has_slots {
            give_slots(def);
        }
        for field in &mut def.fields {
            field.key = Name::with_tag(field.name, Route::tag_of(field, is_utf8));
        }
    }
    plan.plain_list_headers = [Typing::Once, Typing::Declared]
        .map(|typing| plan.dialect.list_header(Items::new(false, typing)));
    plan.preamble = preamble(plan);
}

fn give_slots(def: &mut Def) {
    let is_last = |field: &Field| matches!(field.after, AfterField::Reorder(_));
    let count = def.fields.iter().position(is_last).map_or(0, |at| at + 1);
    if count == 0 || count > SLOTS || def.fields[..count].iter().any(Field::holds_types) {
        return;
    }
    def.reordering = Reordering::Slots;
    for (index, &position) in def.order[..count].iter().enumerate() {
        def.fields[position].after = AfterField::FillSlot(Slot {
            index: index as u8,
            count: if position + 1 == count {
                count as u8
            } else {
                0
            },
        });
    }
}

/// Shortcut: the bytes before the root's body are worked out once, unless its value decides them.
fn preamble(plan: &Plan) -> Option<Preamble> {
    let root = Some(&plan.root).filter(|root| root.is_plain_item() && !plan.numbers_at_end())?;
    let mut writer = Writer::new();
    let prefix = writer.write_header(plan).ok()?;
    (writer.write_prefix(plan, prefix, root.kind, root.def)).ok()?;
    Some(Preamble {
        types: writer.types.order().to_vec(),
        names: writer.names.order().to_vec(),
        bytes: writer.out,
    })
}

/// Shortcut: a field whose type is a number, a bool or a string, as is known at compile time.
#[derive(Clone, Copy)]
pub enum Scalar<'v> {
    /// It has the kind that its type has by default, and the bits of its value.
    Primitive(Kind, Option<NumberKind>, u64),
    Text(&'v str),
}

/// The bits in which a field's key differs from that of a name and a kind, so that one comparison
/// checks both and tells where the value goes. There are none if it goes straight to the output.
#[derive(Clone, Copy)]
pub struct Route(u64);

impl Route {
    const SLOT: u32 = 1;
    const LAST_SLOT: u32 = 2;
    /// So shifted, a slot's index is also its offset.
    const INDEX_SHIFT: u32 = 6;
    /// The field takes the plain path.
    const PLAIN: u32 = (SLOTS as u32) << Self::INDEX_SHIFT;
    const KIND_SHIFT: u32 = 14;

    fn tag_of(field: &Field, is_utf8: bool) -> u32 {
        let kind = field.ty.kind;
        if !(field.prefix.is_empty() && (kind.is_primitive() || kind == Kind::String && is_utf8)) {
            return Self::PLAIN;
        }
        let route = match field.after {
            AfterField::Nothing => 0,
            AfterField::FillSlot(Slot { index, count }) => {
                let bit = [Self::SLOT, Self::LAST_SLOT][usize::from(count > 0)];
                u32::from(index) << Self::INDEX_SHIFT | bit
            }
            _ => Self::PLAIN,
        };
        (kind as u32) << Self::KIND_SHIFT | route
    }

    #[inline(always)]
    pub fn has_name(self) -> bool {
        self.0 >> Name::TAG_BITS == 0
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn route(self, field: &Field, name: &str) -> Route {
        let kind = match self {
            Self::Primitive(kind, ..) => kind,
            Self::Text(_) => Kind::String,
        };
        Route((field.key).difference(name, (kind as u32) << Route::KIND_SHIFT))
    }

    /// Writes the value to the output or to its slot, if `route` leads to one of those.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(self, writer: &mut Writer, field: &Field, route: Route) -> bool {
        if route.0 == 0 {
            match self {
                Self::Primitive(kind, _, bits) => {
                    Encoding::of(kind).write(stored_bits(kind, bits), &mut writer.out);
                }
                Self::Text(text) => write_utf8(text, &mut writer.out),
            }
            return true;
        }
        let (slots, index) = (&mut writer.slots, (route.0 >> Route::INDEX_SHIFT) as usize);
        let is_set = route.0 < Route::PLAIN.into()
            && match self {
                Self::Primitive(kind, _, bits) => {
                    slots.set_number(index, Encoding::of(kind), stored_bits(kind, bits))
                }
                Self::Text(text) => (text.len() <= LONGEST_TEXT)
                    .then(|| slots.set_utf8(index, text))
                    .is_some(),
            };
        if is_set && route.0 & u64::from(Route::LAST_SLOT) != 0 {
            write_out_slots(writer, field);
        }
        is_set
    }

    /// Writes an integer as the other integer type that `field` has, if that holds it.
    #[inline]
    pub fn write_converted(self, writer: &mut Writer, field: &Field) -> bool {
        let Self::Primitive(_, Some(number), bits) = self else {
            return false;
        };
        to_integer(number, bits).is_some_and(|integer| write_integer(writer, field, integer))
    }
}

/// The unsigned value that stands for the `bits` of a number in its default encoding, `kind`.
#[inline(always)]
fn stored_bits(kind: Kind, bits: u64) -> u64 {
    match kind {
        Kind::VarI32 | Kind::VarI64 => stored(kind, bits as i64),
        _ => bits,
    }
}

/// Shortcut: the value that stands for `number` as another integer `kind`, if that holds it.
#[inline]
pub fn stored_as_other<N: Number>(kind: Kind, number: N) -> Option<u64> {
    stored_integer(kind, to_integer(N::KIND, number.to_bits64())?).filter(|_| SHORTCUTS)
}

/// The number that has these `bits`, if it is an integer and an `i64` holds it.
#[inline]
fn to_integer(number: NumberKind, bits: u64) -> Option<i64> {
    let fits = Kind::of_number(number).is_integer() && (number.is_signed() || bits >> 63 == 0);
    fits.then_some(bits as i64)
}

/// The value that stands for `integer` as a `kind`, if that is an integer kind which holds it.
#[inline]
fn stored_integer(kind: Kind, integer: i64) -> Option<u64> {
    let fits = match kind {
        Kind::I8 => i8::try_from(integer).is_ok(),
        Kind::U8 => u8::try_from(integer).is_ok(),
        Kind::I16 => i16::try_from(integer).is_ok(),
        Kind::I32 | Kind::VarI32 => i32::try_from(integer).is_ok(),
        _ => matches!(kind, Kind::I64 | Kind::VarI64 | Kind::TaggedI64),
    };
    fits.then(|| stored(kind, integer))
}

#[inline(never)]
fn write_integer(writer: &mut Writer, field: &Field, value: i64) -> bool {
    let stored = stored_integer(field.ty.kind, value).filter(|_| field.prefix.is_empty());
    let (Some(stored), encoding) = (stored, Encoding::of(field.ty.kind)) else {
        return false;
    };
    match field.after {
        AfterField::Nothing => encoding.write(stored, &mut writer.out),
        AfterField::FillSlot(slot)
            if writer.slots.set_number(slot.index.into(), encoding, stored) =>
        {
            if slot.count > 0 {
                write_out_slots(writer, field);
            }
        }
        _ => return false,
    }
    true
}

/// This is not rare, but out of the way it saves each other field a jump.
#[cold]
#[inline(never)]
fn write_out_slots(writer: &mut Writer, last: &Field) {
    if let AfterField::FillSlot(slot) = last.after {
        writer.slots.write_out(slot.count.into(), &mut writer.out);
    }
}

/// Moves the field that was just written to its slot.
#[inline(never)]
pub fn move_to_slot(writer: &mut Writer, plan: &Plan, slot: Slot) -> Result<()> {
    if !writer.slots.take_short(slot.index.into(), &mut writer.out) {
        move_long_to_slot(writer, plan, slot)?;
    }
    if slot.count > 0 {
        writer.slots.write_out(slot.count.into(), &mut writer.out);
    }
    Ok(())
}

#[inline(never)]
fn move_long_to_slot(writer: &mut Writer, plan: &Plan, slot: Slot) -> Result<()> {
    if writer.patches.any_from(writer.slots.start) {
        // A slot cannot take patches along, and the outermost region applies them.
        writer.check_intact()?;
        let outer = std::mem::replace(&mut writer.regions, 1);
        let mut rewrite = writer.rewrite(plan, writer.slots.start, false)?;
        rewrite.keep(rewrite.old.clone());
        rewrite.finish();
        writer.regions = outer;
    }
    writer.slots.take_long(slot.index.into(), &mut writer.out);
    Ok(())
}

/// Shortcut: puts the runs of a small struct with no patches in wire order.
#[inline]
pub fn reorder_small(writer: &mut Writer, def: &Def, first: usize) -> bool {
    let (cuts, out) = (&writer.cuts[first..], &mut writer.out[..]);
    if out.len() - cuts[0] > SMALL || writer.patches.any_from(cuts[0]) {
        return false;
    }
    if writer.held.len() < SMALL {
        writer.held.resize(SMALL, 0);
    }
    let (new, mut len) = (&mut writer.held[..], 0);
    for &run in &def.runs {
        let bytes = &out[cuts[run]..cuts[run + 1]];
        copy_short(bytes, &mut new[len..]);
        len += bytes.len();
    }
    out[cuts[0]..].copy_from_slice(&new[..len]);
    writer.close_region(def.moves_types);
    true
}

/// Shortcut: the count and the header of a short list with no prefix are one store.
#[inline]
pub fn begin_short_list(value: &mut Value<'_>, element: &Ty, len: usize) -> bool {
    let is_short = SHORTCUTS && value.is_bare(Kind::List) && len < 0x80;
    is_short && value.writer.depth.try_enter() && {
        let header = value.plan.plain_list_headers[usize::from(element.declared)];
        (value.writer.out).put_prefix([len as u8, header], 1 + usize::from(len > 0));
        true
    }
}

/// Shortcut: a slice of numbers is one copy if the plan has just their array, with no prefix.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_array(value: &mut Value<'_>, numbers: NumberSlice<'_>) -> bool {
    let (element, bytes) = numbers.as_bytes();
    let array = Kind::of_number(element.kind()).array();
    let is_array = cfg!(target_endian = "little")
        && array.is_some_and(|kind| value.is_bare(kind))
        && value.ty.admits_len(bytes.len() / element.width())
        && !value.plan.has_buffers
        && value.writer.depth.try_enter();
    if is_array {
        value.writer.depth.leave();
        write_sized(bytes, &mut value.writer.out);
    }
    is_array
}

/// Shortcut: any other slice of numbers is one copy too, or one run of varints. This is not
/// generic, so the vector kernels stay out of a user's crate.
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

impl Value<'_> {
    /// Shortcut: integers of another kind than the planned one need no more than a check each.
    fn put_other_integers<N: Number>(&mut self, element: &Ty, numbers: &[N]) -> Option<Result<()>> {
        // An integer kind holds all that lie between two that it holds.
        let (mut least, mut most) = (0, 0);
        for number in numbers {
            let integer = to_integer(N::KIND, number.to_bits64())?;
            (least, most) = (integer.min(least), integer.max(most));
        }
        let kind = element.kind;
        stored_integer(kind, least).and(stored_integer(kind, most))?;
        Some(self.begin_counted(element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            let out = &mut self.writer.out;
            let integers = numbers.iter().map(|number| number.to_bits64() as i64);
            match Encoding::of(kind) {
                Encoding::Varint => integers.for_each(|n| Pvl::encode_signed(n, out)),
                encoding => integers.for_each(|n| encoding.write(n as u64, out)),
            }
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
        Some(self.begin_counted(element, numbers.len()).map(|()| {
            self.writer.depth.leave();
            let out = &mut self.writer.out;
            if element.kind == kind.fixed() {
                put_fixed::<LittleEndian, N>(numbers, out);
            } else if numbers.len() < SHORT_RUN {
                (numbers.iter()).for_each(|&n| Pvl::encode(Pvl::from_number(n), out));
            } else {
                Pvl::write_run(numbers, out);
            }
        }))
    }
}
