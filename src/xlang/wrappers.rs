//! Wrappers that choose how an integer is stored.

use crate::types::bridge::marked_wrapper;

pub(super) const FIXED: &str = "$polywire::fory::Fixed";
pub(super) const TAGGED: &str = "$polywire::fory::Tagged";

marked_wrapper! {
    /// A 32-bit or 64-bit integer stored at full width, and not as a varint.
    ///
    /// Around an `Option` or a collection, it applies to the integers inside.
    Fixed, fixed, FIXED
}

marked_wrapper! {
    /// A 64-bit integer stored in four bytes if it fits in 31 bits, and in nine otherwise.
    ///
    /// Around an `Option` or a collection, it applies to the integers inside.
    Tagged, tagged, TAGGED
}
