//! The bytes that say which type a value has.

use super::meta::Meta;
use super::settings::Fory;
use super::type_id::{
    COMPATIBLE_STRUCT, ENUM, EXT, NAMED_COMPATIBLE_STRUCT, NAMED_ENUM, NAMED_EXT, NAMED_STRUCT,
    NAMED_UNION, STRUCT, TYPED_UNION, kind_of, unknown_id,
};
use super::{names, type_def};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::output::Output;
use crate::xlang::body::{read_u32, write_len};
use crate::xlang::de::{Reader, Source, TypeInfo, TypeRef};
use crate::xlang::kind::Kind;
use crate::xlang::numbering::Numbering;
use crate::xlang::plan::Def;
use crate::xlang::registry::Identity;
use crate::xlang::ty::DefId;

pub fn write(
    def: &Def,
    meta: &Meta,
    (index, is_first): (u32, bool),
    names: &mut Numbering,
    out: &mut Vec<u8>,
) {
    let marker = (index as usize) << 1 | usize::from(!is_first);
    out.put_prefix([meta.type_id], 1);
    match (&meta.names, &def.identity) {
        (Some(pair), _) => pair.iter().for_each(|name| name.write(names, out)),
        (None, Some(Identity::Id(id))) if !def.numbered => write_len(*id as usize, out),
        _ => {
            write_len(marker, out);
            if marker & 1 == 0 {
                out.put_bytes(&def.definition);
            }
        }
    }
}

#[inline(always)]
pub fn read<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    expected: DefId,
) -> Result<TypeInfo> {
    let type_id = reader.input.take_byte()?;
    if reader.plan.dialect.compatible
        && matches!(type_id, COMPATIBLE_STRUCT | NAMED_COMPATIBLE_STRUCT)
    {
        return read_marker(reader, Kind::Struct, expected);
    }
    read_other(reader, type_id, expected)
}

#[inline(always)]
pub fn peek_repeated_struct(bytes: &[u8]) -> Option<(u32, usize)> {
    match *bytes {
        [COMPATIBLE_STRUCT | NAMED_COMPATIBLE_STRUCT, marker, ..] if marker & 0x81 == 1 => {
            Some((u32::from(marker >> 1), 2))
        }
        _ => None,
    }
}

#[inline(never)]
fn read_other<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    type_id: u8,
    expected: DefId,
) -> Result<TypeInfo> {
    let at = reader.input.offset() - 1;
    let Some(kind) = kind_of(type_id).filter(|&kind| kind != Kind::Any) else {
        return Err(unknown_id(type_id.into(), at));
    };
    let is_compatible = reader.plan.dialect.compatible;
    match type_id {
        ENUM | STRUCT | EXT | TYPED_UNION => {
            let identity = Identity::Id(read_u32(&mut reader.input)?);
            let found = reader.identify(kind, &identity, expected)?;
            match is_compatible && is_version_next(reader, found) {
                true => Err(other_mode("off", at)),
                false => Ok(found),
            }
        }
        COMPATIBLE_STRUCT | NAMED_COMPATIBLE_STRUCT => Err(other_mode("on", at)),
        NAMED_ENUM | NAMED_STRUCT | NAMED_EXT | NAMED_UNION => match is_compatible {
            true => read_marker(reader, kind, expected),
            false => names::read_pair(reader, kind, expected),
        },
        _ => Ok(kind.into()),
    }
}

/// Nothing in a message tells its mode, but a struct's hash where none is due gives it away.
fn is_version_next<'de, I: Source<'de>>(
    reader: &Reader<'_, 'de, I, Fory>,
    found: TypeInfo,
) -> bool {
    let TypeRef::Registered(id) = found.type_ref else {
        return false;
    };
    let (def, next) = (&reader.plan[id], reader.input.in_hand());
    found.kind == Kind::Struct
        && def.evolving
        && next.starts_with(&reader.plan.dialect.meta(def).version.to_le_bytes())
}

/// Reads the number of a type definition, and the definition if this is its first use.
#[inline(always)]
fn read_marker<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    kind: Kind,
    expected: DefId,
) -> Result<TypeInfo> {
    let at = reader.input.offset();
    let marker = read_u32(&mut reader.input)?;
    let (index, is_first) = (marker >> 1, marker & 1 == 0);
    let count = reader.definition_count();
    let is_valid = match is_first && !reader.is_revisiting() {
        true => index as usize == count,
        false => (index as usize) < count,
    };
    if !is_valid {
        return Err(wrong_marker(kind, index, count, at));
    }
    if is_first {
        type_def::pass(reader, expected)?;
    }
    let type_ref = TypeRef::Defined(index);
    Ok(TypeInfo { kind, type_ref })
}

#[cold]
fn other_mode(mode: &str, offset: usize) -> Error {
    let message = format!("the writer had compatible mode {mode}; set `Config::compatible` alike");
    Error::new(ErrorKind::TypeMismatch, message).at(offset)
}

#[cold]
fn wrong_marker(kind: Kind, index: u32, count: usize, offset: usize) -> Error {
    const SHARED: &str = "was sent in an earlier message; have the writer share meta within each \
                          message only (in Java, `withScopedMetaShare(true)`)";
    let message = match (index as usize).checked_sub(count) {
        None => format!("type definition {index} is given twice"),
        Some(_) if kind == Kind::Struct => format!("type definition {count} {SHARED}"),
        // The type ids of other named types are the same in both modes.
        Some(_) => {
            format!("the writer had compatible mode off, or else type definition {count} {SHARED}")
        }
    };
    Error::invalid_data(offset, message)
}
