//! The spellings of a UUID.

use std::fmt::{self, Display};

use crate::error::Result;
use crate::types::unparsable;
use crate::uuid_text;

/// Prints a UUID as Java does.
pub(in crate::hazelcast) struct Hyphenated(pub u128);

impl Display for Hyphenated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        uuid_text::with_text(&self.0.to_be_bytes(), |text| f.write_str(text))
    }
}

pub(in crate::hazelcast) fn parse(text: &str) -> Result<u128> {
    uuid_text::parse(text).ok_or_else(|| unparsable(text, "a UUID"))
}
