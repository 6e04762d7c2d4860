//! The place where one value is to be written.

use std::fmt::Display;

use super::slots::NO_SLOT;
use super::writer::{Plan, Writer};
use crate::error::{Error, Result};
use crate::xlang::kind::Kind;
use crate::xlang::number::mismatch;
use crate::xlang::prefix::Prefix;
use crate::xlang::ty::{DefId, Form, Ty};

/// Writes one value where the plan has a `ty`.
pub struct Value<'w> {
    pub(super) writer: &'w mut Writer,
    pub(super) plan: &'w Plan,
    pub(super) ty: &'w Ty,
    pub(super) prefix: Prefix,
    /// Shortcut: the value is a whole field, and may go straight to this slot.
    pub(super) slot: u16,
}

impl<'w> Value<'w> {
    #[inline]
    pub(super) fn new(writer: &'w mut Writer, plan: &'w Plan, ty: &'w Ty, prefix: Prefix) -> Self {
        Self {
            writer,
            plan,
            ty,
            prefix,
            slot: NO_SLOT as u16,
        }
    }

    #[inline]
    pub(super) fn reborrow(&mut self) -> Value<'_> {
        Value::new(self.writer, self.plan, self.ty, self.prefix)
    }

    /// Whether the value is a `kind` and nothing precedes it.
    #[inline]
    pub(super) fn is_bare(&self, kind: Kind) -> bool {
        self.ty.kind == kind && self.prefix.is_empty()
    }

    /// Whether the value chooses its own type.
    #[inline]
    pub(super) fn is_dynamic(&self) -> bool {
        self.ty.kind == Kind::Any && !matches!(self.ty.form, Form::Polymorphic(_))
    }

    /// The plan's kind, or `natural` if the value may choose.
    #[inline]
    pub(super) fn kind_or(&self, natural: Kind) -> Result<Kind> {
        match self.is_dynamic() {
            true => self.choose(natural),
            false => Ok(self.ty.kind),
        }
    }

    /// The kind of a value that may choose, and that is a built-in `natural`.
    pub(super) fn choose(&self, natural: Kind) -> Result<Kind> {
        match self.ty.form {
            Form::Only(kind) => Err(mismatch(
                format_args!("{kind} that is registered, since the peer declares one"),
                natural,
            )),
            _ => self.plan.dialect.lower(natural).map_err(Error::unsupported),
        }
    }

    /// Where the plan leaves the type open, makes it the registered one that serde calls `name`, if
    /// that `fits`. The test is given the type and its count of fields.
    #[inline]
    pub(super) fn recognize(&mut self, name: &str, fits: impl FnOnce(&Ty, usize) -> bool) {
        if self.ty.is_open() {
            let def = (self.plan.named(name)).filter(|def| self.ty.may_be(def.ty.kind));
            if let Some(def) = def.filter(|def| fits(&def.ty, def.fields.len())) {
                self.ty = &def.ty;
            }
        }
    }

    /// Writes what precedes a built-in `kind`, and gives the output for its body.
    #[inline]
    pub(super) fn begin(&mut self, kind: Kind) -> Result<&mut Vec<u8>> {
        if !self.prefix.is_empty() {
            (self.writer).write_prefix(self.plan, self.prefix, kind, DefId::NONE)?;
        }
        Ok(&mut self.writer.out)
    }

    #[cold]
    pub(super) fn mismatch(&self, found: impl Display) -> Error {
        if let Form::Polymorphic(id) = self.ty.form {
            return mismatch(format_args!("a variant of `{}`", self.plan[id].name), found);
        }
        let source = match self.plan.has_adopted {
            true => "the shape or the peer's declaration",
            false => "the shape",
        };
        mismatch(format_args!("{} by {source}", self.ty.kind), found)
    }

    pub(super) fn null(mut self) -> Result<()> {
        if self.prefix.has(Prefix::IN_SOME) {
            return Err(Error::unsupported(
                "a null inside `Some` would be read back as `None`; use an enum for the inner case",
            ));
        }
        if !self.ty.nullable && !self.is_dynamic() {
            return Err(self.mismatch(Kind::Null));
        }
        match self.prefix.has(Prefix::FLAG) || self.prefix.has(Prefix::NOTE) {
            true => self.begin(Kind::Null).map(drop),
            false if self.kind_or(Kind::Unit)? == Kind::Unit => self.begin(Kind::Unit).map(drop),
            false => Err(self.mismatch(Kind::Unit)),
        }
    }
}
