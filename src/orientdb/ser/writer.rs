//! The state of writing one record.

use serde::ser;

use super::buffers::{Buffers, Scratch};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Depth;
use crate::orientdb::class::{Class, Field};
use crate::orientdb::config::Config;
use crate::orientdb::layout::Version;
use crate::orientdb::property::Type;

/// The serde serializer of everything below the root.
pub struct Writer<'a> {
    pub(super) out: &'a mut Vec<u8>,
    pub(super) scratch: Scratch,
    pub(super) config: &'a Config,
    pub(super) version: Version,
    /// The offset in `out` at which the record starts.
    start: usize,
    pub(super) depth: Depth,
    /// The type that the next value must have, or ANY.
    pub(super) wanted: Type,
    /// The adopted field that says what the next container holds. That container takes it.
    pub(super) field: Option<&'a Field>,
    /// The type of the last value.
    pub(super) written: Type,
    /// The document that opens next is the record itself.
    pub(super) at_root: bool,
    /// The class of the record, unless it goes on to name another.
    pub(super) root_class: Option<&'a Class>,
    /// A `Serialize` impl may swallow an error and go on, which must not end in a record.
    failed: bool,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(out: &'a mut Vec<u8>, config: &'a Config) -> Self {
        Self {
            start: out.len(),
            out,
            scratch: Scratch::new(),
            config,
            version: config.version,
            depth: config.limits.depth(),
            wanted: Type::Any,
            field: None,
            written: Type::NULL,
            at_root: false,
            root_class: None,
            failed: false,
        }
    }

    /// Starts a record, in place of any that failed.
    #[inline]
    pub(super) fn begin_record(&mut self) -> Result<&mut Self> {
        self.field = None;
        if self.version != Version::Projection {
            self.root_class = self.config.schema.class_to_write(&self.config.class)?;
        }
        self.buffers().clear();
        self.out.truncate(self.start);
        self.depth = self.config.limits.depth();
        (self.wanted, self.at_root, self.failed) = (Type::Embedded, true, false);
        match self.version {
            Version::V0 => self.out.push(0),
            Version::V1 => self.out.push(1),
            Version::V37 | Version::Projection => {}
        }
        Ok(self)
    }

    #[inline]
    pub(super) fn end_record(&mut self) -> Result<()> {
        if !self.buffers().closed.is_empty() {
            self.scratch.get().insert_headers(self.out, self.start)?;
        }
        self.start = self.out.len();
        Ok(())
    }

    #[inline]
    pub(super) fn buffers(&mut self) -> &mut Buffers {
        self.scratch.get()
    }

    /// The length of the output with the finished headers in it. Differences are true lengths.
    #[inline]
    pub(super) fn position(&mut self) -> usize {
        self.out.len() + self.buffers().closed.len()
    }

    #[inline]
    pub(super) fn wrote(&mut self, written: Type) -> Result<()> {
        self.written = written;
        Ok(())
    }

    /// Checks that the last value is null or of the `wanted` type.
    #[inline]
    pub(super) fn check_written(&self, wanted: Type) -> Result<()> {
        match wanted == Type::Any || self.written == wanted || self.written == Type::NULL {
            true => Ok(()),
            false => Err(mismatch(self.written, wanted)),
        }
    }

    /// Says what an item of a list, set or map must be, if `field` declares that container.
    #[inline]
    pub(super) fn want_item_of(&mut self, field: Option<&'a Field>) {
        self.wanted = field.map_or(Type::Any, |field| field.item_type);
        self.field = field.filter(|field| field.linked_class.is_some());
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    /// Every container calls this at its end, since its parts may be missing if something failed.
    #[inline]
    pub(super) fn check_intact(&self) -> Result<()> {
        let went_on = "a `Serialize` impl went on after an error";
        match self.failed {
            true => Err(ser::Error::custom(went_on)),
            false => Ok(()),
        }
    }
}

#[cold]
pub fn mismatch(own: Type, wanted: Type) -> Error {
    let message = format!("{own} cannot be stored where {wanted} is declared");
    Error::new(ErrorKind::TypeMismatch, message)
}
