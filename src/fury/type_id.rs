//! The numbers that stand for types, and the type meta that precedes a value.
//!
//! The draft lists no ids. These are from the type mapping guide that followed it.

use super::settings::Fury;
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::{read_u32, write_len};
use crate::xlang::de::{Reader, Source, TypeInfo, TypeRef};
use crate::xlang::hash::mm3;
use crate::xlang::kind::Kind;
use crate::xlang::layout::unknown_type;
use crate::xlang::plan::Def;
use crate::xlang::registry::Identity;
use crate::xlang::ty::DefId;

/// The built-in types, each at its id.
const KINDS: [Kind; 30] = [
    Kind::Any,
    Kind::Bool,
    Kind::I8,
    Kind::I16,
    Kind::I32,
    Kind::VarI32,
    Kind::I64,
    Kind::VarI64,
    Kind::TaggedI64,
    Kind::F16,
    Kind::F32,
    Kind::F64,
    Kind::String,
    Kind::Enum,
    Kind::List,
    Kind::Set,
    Kind::Map,
    Kind::Duration,
    Kind::Timestamp,
    Kind::Decimal,
    Kind::Binary,
    // An array of arrays, which is stored as a list.
    Kind::List,
    Kind::BoolArray,
    Kind::I8Array,
    Kind::I16Array,
    Kind::I32Array,
    Kind::I64Array,
    Kind::F16Array,
    Kind::F32Array,
    Kind::F64Array,
];

/// In a definition, a field of any type.
pub const OBJECT: u32 = of_kind(Kind::Any);
pub const LIST: u32 = of_kind(Kind::List);
pub const SET: u32 = of_kind(Kind::Set);
pub const MAP: u32 = of_kind(Kind::Map);
/// In a definition, a field of one struct type, which has a definition of its own.
pub const FINAL_OBJECT: u32 = 63;
/// What is added to the id that a type is registered under.
pub const FIRST_USER: u32 = 64;
const USER_IDS: u32 = 32704;

/// The id of a built-in type, or that of any object for a type that the draft lacks.
#[inline]
pub const fn of_kind(kind: Kind) -> u32 {
    const IDS: [u8; 256] = {
        let (mut ids, mut id) = ([0; 256], KINDS.len());
        // Backwards, so that a kind with two ids gets the first.
        while id > 0 {
            id -= 1;
            ids[KINDS[id] as usize] = id as u8;
        }
        ids
    };
    IDS[kind as usize] as u32
}

/// The built-in type with this id, if there is one.
#[inline]
pub fn built_in(id: u32) -> Option<Kind> {
    KINDS.get(id as usize).copied()
}

/// The built-in type with this id, if its values can be read.
#[inline]
pub fn readable(id: u32) -> Result<Kind> {
    let kind = built_in(id).filter(|kind| !matches!(kind, Kind::Any | Kind::Decimal));
    kind.ok_or_else(|| unreadable(id))
}

#[cold]
fn unreadable(id: u32) -> Error {
    let what = match id {
        19 => "a decimal",
        30 => "a tensor",
        31 => "a sparse tensor",
        32 => "an Arrow record batch",
        33 => "an Arrow table",
        _ => {
            let message = format!("no value's type has the id {id}");
            return Error::new(ErrorKind::InvalidData, message);
        }
    };
    Error::unsupported(format_args!("the Fury draft gives {what} no layout"))
}

/// The id that `identity` stands for. Messages hold no names, so a name gives its hash, which
/// unlike a counter does not depend on the order of registration.
pub fn registered_id(identity: &Identity) -> Result<u32> {
    let full_name = match identity {
        &Identity::Id(id) if id < USER_IDS => return Ok(id),
        Identity::Id(id) => {
            let message = format!("the id {id} is above Fury's last, {}", USER_IDS - 1);
            return Err(Error::new(ErrorKind::InvalidConfig, message));
        }
        Identity::Name { name, .. } if name.is_empty() => {
            return Err(Error::new(
                ErrorKind::InvalidConfig,
                "a type's name cannot be empty",
            ));
        }
        Identity::Name { namespace, name } if namespace.is_empty() => name.clone(),
        Identity::Name { namespace, name } => format!("{namespace}.{name}"),
    };
    Ok((mm3(full_name.as_bytes()) % u64::from(USER_IDS)) as u32)
}

/// The id on the wire of a registered type.
#[inline]
pub fn of_def(def: &Def) -> Option<u32> {
    match def.identity {
        Some(Identity::Id(id)) => Some(FIRST_USER + id),
        _ => None,
    }
}

/// Fails unless `def` can be read with no help from the message. A field's place depends on its
/// type's id, so a struct that cannot be written has no known order either.
#[inline]
pub fn check_order(def: &Def) -> Result<()> {
    // A setting that has no effect stops writing, but what was written with it still loads.
    let refusal = def.refusal.as_ref();
    (refusal.filter(|refusal| refusal.kind != ErrorKind::InvalidConfig))
        .map_or(Ok(()), |refusal| Err(refusal.to_error()))
}

/// With shared meta, the low bit tells a type's id from the index of a definition.
const IS_INDEX: u32 = 1;

#[inline]
pub fn write_id(fury: &Fury, id: u32, out: &mut Vec<u8>) {
    write_len((id as usize) << u8::from(fury.shares_meta), out);
}

#[inline]
pub fn write_index(index: u32, out: &mut Vec<u8>) {
    write_len((index << 1 | IS_INDEX) as usize, out);
}

#[inline]
pub fn read<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fury>,
    expected: DefId,
) -> Result<TypeInfo> {
    let at = reader.input.offset();
    let number = read_u32(&mut reader.input)?;
    match reader.plan.dialect.shares_meta {
        true if number & IS_INDEX != 0 => defined(number >> 1, reader.definition_count()),
        shares_meta => match number >> u8::from(shares_meta) {
            id @ FIRST_USER.. => user_type(reader, id - FIRST_USER, expected),
            id => readable(id).map(TypeInfo::from),
        },
    }
    .map_err(|error| error.at(at))
}

#[inline]
fn defined(index: u32, count: usize) -> Result<TypeInfo> {
    if index as usize >= count {
        let message = format!("there is no type definition {index} among {count}");
        return Err(Error::new(ErrorKind::InvalidData, message));
    }
    let (kind, type_ref) = (Kind::Struct, TypeRef::Defined(index));
    Ok(TypeInfo { kind, type_ref })
}

/// An id does not say whether it is a struct's or an enum's, so the registration has to. With
/// shared meta every struct has a definition, which leaves the enums.
#[inline]
fn user_type<'de, I: Source<'de>>(
    reader: &Reader<'_, 'de, I, Fury>,
    id: u32,
    expected: DefId,
) -> Result<TypeInfo> {
    let identity = Identity::Id(id);
    let mut found = reader.identify(Kind::Enum, &identity, expected)?;
    match found.type_ref {
        TypeRef::Registered(id) => {
            let def = &reader.plan[id];
            check_order(def)?;
            found.kind = def.ty.kind;
            Ok(found)
        }
        _ if reader.plan.dialect.shares_meta => Ok(found),
        _ => Err(unknown_type(&identity)),
    }
}
