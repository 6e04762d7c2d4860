//! Serves types that read through serde's buffer: structs with `flatten`, and enums without a tag
//! of their own. The buffer takes whatever it is given, and hides the fields and types behind it.

use std::any::type_name;

use super::reader::{BufferedInstants, Reader};
use crate::error::Error;

/// Whether `T` is serde's buffer. If serde renamed that, such types would only see what is stored.
#[inline]
pub fn is_buffer<T>() -> bool {
    let name = type_name::<T>();
    name.starts_with("serde") && (name.ends_with("::Content<'_>") || name.ends_with("::Content"))
}

impl Reader<'_, '_> {
    /// Whether `error` is chrono's refusal of the `Z` in an instant that went through the buffer.
    #[cold]
    pub(super) fn refused_a_zone(&self, error: &Error) -> bool {
        self.buffered_instants == BufferedInstants::InUtc
            && error.message().to_string() == "trailing input"
    }
}

#[cold]
pub fn explain_refused_zone(error: &Error) -> Error {
    let cause = "behind `flatten` or a tagged enum, a record's DATETIME values must all be read as \
                 `NaiveDateTime` or all with a zone; or use `polywire::types::chrono` on the field";
    Error::new(error.kind(), format_args!("{error}; {cause}")).at(error.offset().unwrap_or(0))
}
