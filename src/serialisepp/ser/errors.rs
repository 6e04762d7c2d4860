//! Why a value cannot be written.

use std::fmt::Display;

use crate::error::{Error, ErrorKind};
use crate::serialisepp::plan::{Cell, Kind};

#[cold]
#[inline(never)]
pub(super) fn too_many_alternatives(name: &'static str) -> Error {
    let message = "a variant has at most 255 alternatives, or 65535 in `Dialect::Latest`";
    Error::new(ErrorKind::OutOfRange, message).in_field(name)
}

pub(super) struct KindName(pub Kind);

impl Display for KindName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Kind::Text => f.write_str("a string"),
            Kind::Bytes => f.write_str("bytes"),
            Kind::Array => f.write_str("a sequence or map"),
            Kind::Optional => f.write_str("an option"),
            Kind::Variant | Kind::EmptyVariant => f.write_str("an enum"),
            number => write!(f, "`{}`", format!("{number:?}").to_lowercase()),
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn mismatch(expected: Option<&Cell>, found: impl Display) -> Error {
    match expected {
        Some(cell) => not_the_shape(format_args!(
            "{found} where the shape has {}",
            KindName(cell.kind)
        )),
        None => not_the_shape(format_args!("{found} where the shape has nothing more")),
    }
}

#[cold]
#[inline(never)]
pub(super) fn not_the_shape(what: impl Display) -> Error {
    let message = format_args!(
        "the value has {what}; `Serialize` must write what `Deserialize` reads, with no \
         `skip_serializing` or `skip_deserializing` alone"
    );
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
#[inline(never)]
pub(super) fn misuse(what: &str) -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        format_args!("a `Serialize` impl {what}"),
    )
}

#[cold]
#[inline(never)]
pub(super) fn skipped(field: &'static str) -> Error {
    let message = "Serialise++ has no way to leave a field out; remove `skip_serializing_if`";
    Error::unsupported(message).in_field(field)
}
