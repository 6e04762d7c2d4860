//! The ids of types.

use super::settings::Fory;
use crate::error::Error;
use crate::xlang::kind::Kind;
use crate::xlang::plan::Def;
use crate::xlang::registry::Identity;

/// The type ids of registered types. A built-in type's is its [`Kind`].
pub const ENUM: u8 = 25;
pub const NAMED_ENUM: u8 = 26;
pub const STRUCT: u8 = 27;
pub const COMPATIBLE_STRUCT: u8 = 28;
pub const NAMED_STRUCT: u8 = 29;
pub const NAMED_COMPATIBLE_STRUCT: u8 = 30;
pub const EXT: u8 = 31;
pub const NAMED_EXT: u8 = 32;
pub const TYPED_UNION: u8 = 34;
pub const NAMED_UNION: u8 = 35;

pub fn of_def(fory: &Fory, def: &Def) -> u8 {
    let ids = match def.ty.kind {
        Kind::Enum => [ENUM, NAMED_ENUM],
        Kind::Union => [TYPED_UNION, NAMED_UNION],
        Kind::Ext => [EXT, NAMED_EXT],
        _ if fory.compatible && def.evolving => [COMPATIBLE_STRUCT, NAMED_COMPATIBLE_STRUCT],
        _ => [STRUCT, NAMED_STRUCT],
    };
    ids[usize::from(matches!(def.identity, Some(Identity::Name { .. })))]
}

#[inline]
pub fn has_user_id(type_id: u8) -> bool {
    matches!(type_id, ENUM | STRUCT | EXT | TYPED_UNION)
}

#[inline]
pub fn kind_of(type_id: u8) -> Option<Kind> {
    match type_id {
        NAMED_ENUM => Some(Kind::Enum),
        STRUCT..=NAMED_COMPATIBLE_STRUCT => Some(Kind::Struct),
        NAMED_EXT => Some(Kind::Ext),
        TYPED_UNION | NAMED_UNION => Some(Kind::Union),
        _ => Kind::from_number(type_id).filter(|&kind| kind != Kind::Null),
    }
}

pub fn argument_count(kind: Kind) -> usize {
    match kind {
        Kind::List | Kind::Set => 1,
        Kind::Map => 2,
        _ => 0,
    }
}

#[cold]
pub fn unknown_id(type_id: u32, offset: usize) -> Error {
    Error::invalid_data(
        offset,
        format_args!("no portable type has the id {type_id}"),
    )
}
