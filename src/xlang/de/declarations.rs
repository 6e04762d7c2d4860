//! Reads a message for what it says about the writer's classes.

use std::collections::HashMap;

use super::{ReadDialect, Reader, ValueReader};
use crate::error::Result;
use crate::wire::SliceInput;
use crate::xlang::kind::Kind;
use crate::xlang::layout::Declaration;
use crate::xlang::prefix::flag;

/// The kind of value in each field of any type, by the numbers of its definition and the field.
pub type Contents = HashMap<(u32, usize), Kind>;

/// What a message says about its writer.
pub struct Declarations {
    pub structs: Vec<Declaration>,
    pub tracks_references: bool,
    /// The bytes that the message takes.
    pub len: usize,
}

impl<'de, D: ReadDialect> Reader<'_, 'de, SliceInput<'de>, D> {
    /// Passes over the message, since definitions may stand anywhere in it.
    pub fn declarations(mut self) -> Result<Declarations> {
        self.contents = Some(Box::default());
        let (tracks_references, len) = self.message(|ValueReader { reader, info }| {
            let is_tracked = info.flagged && reader.input.rest().first() == Some(&flag::TRACKED);
            reader.skip(info).map(|_| is_tracked)
        })?;
        let (contents, mut structs) = (self.contents.take().unwrap_or_default(), Vec::new());
        for (number, found) in (0..).zip(&self.definitions) {
            let definition = &self.input.message()[found.bytes.clone()];
            let schema = D::parse_definition(self.plan, definition, found.bytes.start)?;
            if let (Kind::Struct, Some(fields)) = (schema.kind, schema.fields) {
                let content = |index| *contents.get(&(number, index)).unwrap_or(&Kind::Any);
                structs.push(Declaration {
                    identity: schema.identity,
                    contents: (0..fields.len()).map(content).collect(),
                    fields,
                    definition: definition.to_vec(),
                });
            }
        }
        Ok(Declarations {
            structs,
            tracks_references,
            len,
        })
    }
}

impl<I, D: ReadDialect> Reader<'_, '_, I, D> {
    /// Notes the `kind` of a field's value. Values of several kinds tell nothing.
    pub(super) fn note_content(&mut self, definition: u32, field: usize, kind: Kind) {
        if let (Some(contents), false) = (&mut self.contents, kind == Kind::Null) {
            let noted = contents.entry((definition, field)).or_insert(kind);
            if *noted != kind {
                *noted = Kind::Any;
            }
        }
    }
}
