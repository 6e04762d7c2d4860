//! The text of a UUID, in which peers store one, since the format has no such type.

use crate::error::{Error, ErrorKind, Result};
use crate::uuid_text;
pub use crate::uuid_text::with_text;

pub fn parse(text: &str) -> Result<[u8; 16]> {
    let message = "expected a UUID, found a string that does not spell one";
    (uuid_text::parse(text).map(u128::to_be_bytes))
        .ok_or_else(|| Error::new(ErrorKind::TypeMismatch, message))
}
