//! Reads a message for what it says about the writer's classes.

use std::collections::HashMap;

use super::{ReadDialect, Reader, Source};
use crate::xlang::kind::Kind;

/// The kind of value in each field of any type, by the numbers of its definition and the field.
pub type Contents = HashMap<(u32, usize), Kind>;

impl<'de, I: Source<'de>, D: ReadDialect> Reader<'_, 'de, I, D> {
    pub(super) fn note_content(&mut self, definition: u32, field: usize, kind: Kind) {
        if let Some(contents) = &mut self.contents {
            contents.insert((definition, field), kind);
        }
    }
}
