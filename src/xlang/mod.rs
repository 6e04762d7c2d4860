//! What Fury and Fory share.

pub(crate) mod hash;
pub(crate) mod meta_string;
