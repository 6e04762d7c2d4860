//! The reader's shortcuts. Each takes the usual form of a value, or takes nothing and leaves the
//! value to the plain path.

use std::any::TypeId;

use byteorder::LittleEndian;

use super::lists::ElementAccess;
use super::{ReadDialect, Reader, Source, TypeRef, ValueInfo, ValueReader};
use crate::SHORTCUTS;
use crate::error::Result;
use crate::wire::bulk::NumberSource;
use crate::wire::collect;
use crate::wire::input::claimed;
use crate::wire::number::{Number, fixed_to_vec};
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, LayoutField};
use crate::xlang::prefix::flag;
use crate::xlang::ty::DefId;

/// Whether `kind` and `flagged` say that the value is a `wanted` and that nothing precedes it. The
/// two are neighbours in memory, so this is one comparison.
#[inline(always)]
fn is_bare(kind: Kind, flagged: bool, wanted: Kind) -> bool {
    SHORTCUTS && u16::from_le_bytes([kind as u8, flagged.into()]) == wanted as u16
}

impl ValueInfo<'_> {
    #[inline(always)]
    pub(super) fn is_bare(&self, kind: Kind) -> bool {
        is_bare(self.kind, self.flagged, kind)
    }
}

impl LayoutField {
    #[inline(always)]
    pub(super) fn is_bare(&self, kind: Kind) -> bool {
        is_bare(self.kind, self.flagged, kind)
    }
}

/// The kind that a `T` has by default, if it is a boolean or a number. This folds to a constant.
#[inline(always)]
pub(super) fn usual_kind<T>() -> Option<Kind> {
    let id = typeid::of::<T>();
    macro_rules! find {
        ($($number:ty)*) => {$(
            if id == TypeId::of::<$number>() {
                return Some(Kind::of::<$number>());
            }
        )*};
    }
    find!(i8 i16 i32 i64 u8 u16 u32 u64 f32 f64);
    (id == TypeId::of::<bool>()).then_some(Kind::Bool)
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Shortcut: a derived visitor takes a field's position, which spares it a search by name. Only
    /// the type that the plan was traced from is known to number its fields as the plan does.
    #[inline]
    pub(super) fn takes_positions<T>(&self, layout: &Layout) -> bool {
        SHORTCUTS && self.gives_positions && layout.indexed_type == Some(typeid::of::<T>())
    }

    /// Shortcut: takes the flag of the value in `info` if it is this one.
    #[inline]
    pub(super) fn take_flag(&mut self, info: &mut ValueInfo<'a>, flag: u8) -> bool {
        let is_next = SHORTCUTS && info.flagged && self.input.in_hand().first() == Some(&flag);
        if is_next {
            self.input.advance(1);
            info.flagged = false;
        }
        is_next
    }

    /// Shortcut: opens a struct that needs no closing, as most do. For any other value, it only
    /// brings `info` up to date with what it has read.
    #[inline(never)]
    pub(super) fn open_plain_struct(
        &mut self,
        info: &mut ValueInfo<'a>,
    ) -> Result<Option<&'a Layout>> {
        match self.open_known_struct(info) {
            None if SHORTCUTS => self.open_new_struct(info),
            known => Ok(known),
        }
    }

    /// Reads the type info and the version in whatever form they have.
    #[inline(never)]
    fn open_new_struct(&mut self, info: &mut ValueInfo<'a>) -> Result<Option<&'a Layout>> {
        self.take_flag(info, flag::VALUE);
        if info.flagged || !info.local.has_def() {
            return Ok(None);
        }
        if info.kind == Kind::Any {
            info.set_type(D::read_type(self, info.local.def)?);
        }
        if info.kind != Kind::Struct {
            return Ok(None);
        }
        let layout = self.layout(info)?.filter(|layout| layout.is_plain());
        layout.map(|layout| self.read_version(layout)).transpose()
    }

    /// Takes nothing unless the struct has a known layout, and the usual bytes before its fields.
    #[inline(always)]
    fn open_known_struct(&mut self, info: &ValueInfo<'a>) -> Option<&'a Layout> {
        let bytes = self.input.in_hand();
        let (type_ref, mut len) = if info.is_bare(Kind::Struct) {
            (info.type_ref, 0)
        } else if info.is_bare(Kind::Any) {
            let (index, len) = self.plan.dialect.peek_repeated_struct(bytes)?;
            (TypeRef::Defined(index), len)
        } else {
            return None;
        };
        let layout = self.known_layout(type_ref, info.local.def)?;
        if !layout.is_plain() || self.is_expanding() {
            return None;
        }
        if let Some(version) = layout.version {
            bytes.get(len..)?.strip_prefix(&version.to_le_bytes())?;
            len += size_of_val(&version);
        }
        self.input.advance(len);
        Some(layout)
    }

    /// The layout of the `expected` type, if nothing has to be worked out or checked.
    #[inline]
    fn known_layout(&self, type_ref: TypeRef, expected: DefId) -> Option<&'a Layout> {
        match type_ref {
            TypeRef::Defined(index) => {
                let (then, layout) = self.definitions.get(index as usize)?.matched?;
                (then == expected && expected != DefId::NONE).then_some(layout)
            }
            TypeRef::Registered(id) if id != expected => None,
            _ => self.own_layout(expected),
        }
    }

    /// Shortcut: takes an enum's variant if it is one byte, and that is its position.
    #[inline]
    pub(super) fn take_plain_variant(&mut self, info: &ValueInfo<'a>) -> Option<&'static str> {
        let is_plain = info.is_bare(Kind::Enum) && info.type_ref == TypeRef::Unsaid;
        let def = self.plan.def(info.local.def).filter(|_| is_plain)?;
        let id = *self.input.in_hand().first().filter(|&&byte| byte < 0x80)?;
        let variant = (def.variants.get(usize::from(id))).filter(|v| v.id == u32::from(id))?;
        self.input.advance(1);
        Some(variant.name)
    }

    #[inline(never)]
    fn take_array_of<N: Number>(&mut self) -> Result<Vec<N>> {
        self.enter()?;
        self.depth.leave();
        let (buffer, size) = self.open_packed(Kind::array_of::<N>(), size_of::<N>())?;
        let bytes = match buffer {
            Some(buffer) => buffer,
            None => self.input.take_bytes(claimed(size))?.as_slice(),
        };
        Ok(fixed_to_vec::<LittleEndian, N>(bytes))
    }
}

/// Shortcut: a packed array of just the numbers that are asked for is one copy.
impl<'de, I: Source<'de>, D: ReadDialect> NumberSource for ValueReader<'_, '_, 'de, I, D> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        (self.info.is_bare(Kind::array_of::<N>())).then(|| self.reader.take_array_of())
    }
}

/// Shortcut: a list of just the numbers that are asked for is one copy, or one run of varints.
impl<'de, I: Source<'de>, D: ReadDialect> NumberSource for ElementAccess<'_, '_, 'de, I, D> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        let (input, len) = (&mut self.reader.input, self.len);
        let numbers = if self.info.is_bare(Kind::of::<N>().fixed()) {
            let bytes = input.take_bytes(len.saturating_mul(size_of::<N>()));
            bytes.map(|bytes| fixed_to_vec::<LittleEndian, N>(bytes.as_slice()))
        } else if self.info.is_bare(Kind::of::<N>()) && !self.is_charged {
            // Each varint takes a byte at least.
            let lacking = len.saturating_sub(input.in_hand().len());
            Pvl::read_run(input, len).map_err(|error| error.lacking(lacking))
        } else {
            return None;
        };
        self.taken = len;
        Some(numbers)
    }
}

/// Shortcut: a `Vec` is filled by our own loop.
impl<'de, I: Source<'de>, D: ReadDialect> collect::Elements<'de>
    for &mut ElementAccess<'_, '_, 'de, I, D>
{
}
