//! Why a value cannot be written.

use std::fmt::Display;

use super::Name;
use crate::error::{Error, ErrorKind};
use crate::serialisepp::plan::Kind;

fn describe(kind: Kind) -> String {
    match kind {
        Kind::Text => "a string".into(),
        Kind::Bytes => "bytes".into(),
        Kind::Array => "a sequence or map".into(),
        Kind::Optional => "an option".into(),
        Kind::Variant | Kind::EmptyVariant => "an enum".into(),
        Kind::End => "nothing more".into(),
        scalar => format!("`{scalar:?}`").to_lowercase(),
    }
}

#[cold]
#[inline(never)]
pub(super) fn mismatch(expected: Kind, found: Kind) -> Error {
    let (expected, found) = (describe(expected), describe(found));
    not_the_shape(format_args!("{found} where the shape has {expected}"))
}

#[cold]
#[inline(never)]
pub(super) fn not_the_shape(what: impl Display) -> Error {
    let message = format!(
        "the value has {what}; `Serialize` must write what `Deserialize` reads, with no \
         `skip_serializing`, `skip_serializing_if` or `skip_deserializing` alone, and no `tag` on \
         a struct"
    );
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
#[inline(never)]
pub(super) fn too_many_alternatives(name: Name) -> Error {
    let message = "a variant has at most 255 alternatives, or 65535 in `Dialect::Latest`";
    Error::new(ErrorKind::OutOfRange, message).in_field(name)
}

#[cold]
#[inline(never)]
pub(super) fn too_large() -> Error {
    Error::new(
        ErrorKind::OutOfRange,
        "a count or offset does not fit in 32 bits; split the message",
    )
}

#[cold]
#[inline(never)]
pub(super) fn went_on() -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        "a `Serialize` impl went on after one of its parts had failed",
    )
}

#[cold]
#[inline(never)]
pub(super) fn miscounted() -> Error {
    let message =
        "a `Serialize` impl gave another number of elements, keys or values than it announced";
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
#[inline(never)]
pub(super) fn uneven() -> Error {
    Error::unsupported("the elements of an array must all have one type, and these differ in size")
}

#[cold]
#[inline(never)]
pub(super) fn skipped() -> Error {
    Error::unsupported("Serialise++ has no way to leave a field out; remove `skip_serializing_if`")
}
