//! Finds the layout of a struct, enum or union.

use std::ops::Range;

use super::{ReadDialect, Reader, Source, TypeInfo, TypeRef, ValueInfo};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, Schema, unknown_type};
use crate::xlang::matching::check_identity;
use crate::xlang::plan::{Def, Plan};
use crate::xlang::registry::Identity;
use crate::xlang::ty::DefId;

/// A type definition in the message. It is parsed only if it is not one that the plan knows.
pub struct Definition<'a> {
    pub(super) bytes: Range<usize>,
    /// Its last use, and the type that was expected there.
    pub(super) matched: Option<(DefId, &'a Layout)>,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// The definitions that the message has given so far.
    #[inline]
    pub fn definition_count(&self) -> usize {
        self.definitions.len()
    }

    /// Numbers the definition in `bytes`. `same_as` is a type that is known to have just those.
    #[inline]
    pub fn define(&mut self, bytes: Range<usize>, same_as: Option<&'a Def>) {
        let matched = same_as.map(|def| (def.ty.def, &def.layout));
        self.definitions.push(Definition { bytes, matched });
    }

    /// The type that type info with no definition stands for, where `expected` is.
    #[inline]
    pub fn identify(&self, kind: Kind, identity: &Identity, expected: DefId) -> Result<TypeInfo> {
        let own = self.plan.def(expected);
        let type_ref = match own.is_some_and(|def| def.identity.as_ref() == Some(identity)) {
            true => TypeRef::Registered(expected),
            false => self.identify_other(kind, identity, own)?,
        };
        Ok(TypeInfo { kind, type_ref })
    }

    #[inline(never)]
    fn identify_other(
        &self,
        kind: Kind,
        identity: &Identity,
        own: Option<&Def>,
    ) -> Result<TypeRef> {
        match (self.plan.identified(identity), own) {
            (Some(id), _) => Ok(TypeRef::Registered(id)),
            (None, Some(own)) => check_identity(own, identity).map(|()| TypeRef::Unsaid),
            (None, None) if kind == Kind::Struct => Err(unknown_type(identity)),
            (None, None) => Ok(TypeRef::Unsaid),
        }
        .map_err(|error| self.locate(error))
    }

    /// Where the plan has no type for `info`, takes the registered one that serde calls `name`.
    pub(super) fn recognize(&self, info: &mut ValueInfo<'a>, name: &str) {
        if info.local.is_open() {
            info.local = self.plan.named(name).map_or(info.local, |def| &def.ty);
        }
    }

    /// The id or name of a type, for an error.
    pub(super) fn identity_of(&mut self, type_ref: TypeRef) -> Option<Identity> {
        let (plan, bytes) = match type_ref {
            TypeRef::Defined(index) => (self.plan, self.definitions[index as usize].bytes.clone()),
            TypeRef::Registered(id) => return self.plan[id].identity.clone(),
            TypeRef::Unsaid => return None,
        };
        let parse = |source: &[u8]| D::parse_definition(plan, source, bytes.start).ok();
        let schema = self.with_earlier(bytes.start, bytes.len(), parse).ok()??;
        Some(schema.identity)
    }

    /// The layout of the value in `info`, if the message or the plan has one.
    #[inline]
    pub(super) fn layout(&mut self, info: &ValueInfo<'a>) -> Result<Option<&'a Layout>> {
        let expected = info.local.def;
        match info.type_ref {
            TypeRef::Defined(index) => match self.definitions[index as usize].matched {
                Some((then, layout)) if then == expected => Ok(Some(layout)),
                _ => self.match_definition(index as usize, expected).map(Some),
            },
            TypeRef::Registered(id) if id != expected => self.registered_layout(id, expected),
            TypeRef::Unsaid if expected == DefId::NONE => Ok(self.own_layout(info.wire.def)),
            _ => Ok(self.own_layout(expected)),
        }
    }

    #[inline]
    pub(super) fn own_layout(&self, id: DefId) -> Option<&'a Layout> {
        self.plan.def(id).map(|def| &def.layout)
    }

    #[inline(never)]
    fn registered_layout(&self, id: DefId, expected: DefId) -> Result<Option<&'a Layout>> {
        if let (Some(expected), Some(found)) = (self.plan.def(expected), &self.plan[id].identity) {
            check_identity(expected, found).map_err(|error| self.locate(error))?;
        }
        Ok(self.own_layout(id))
    }

    #[inline(never)]
    fn match_definition(&mut self, index: usize, expected: DefId) -> Result<&'a Layout> {
        let bytes = self.definitions[index].bytes.clone();
        let key = bytes.start;
        let layout = self.layout_from(bytes, key, expected, D::parse_definition)?;
        self.definitions[index].matched = Some((expected, layout));
        Ok(layout)
    }

    /// The layout that the message's `bytes` stand for where `expected` is. `parse` is called
    /// unless it is known. `key` is the same for the same bytes throughout the message.
    pub fn layout_from(
        &mut self,
        bytes: Range<usize>,
        key: usize,
        expected: DefId,
        parse: impl FnOnce(&Plan<D>, &[u8], usize) -> Result<Schema>,
    ) -> Result<&'a Layout> {
        if let Some(layout) = (self.spilled.as_ref()).and_then(|map| map.get(&(key, expected))) {
            return Ok(layout);
        }
        let (plan, start) = (self.plan, bytes.start);
        let find = |source: &[u8]| {
            if let Some(def) = plan.def(expected).filter(|def| def.definition == source) {
                return Ok(Ok(&def.layout));
            }
            if let Some(layout) = plan.layouts.get(source, expected) {
                return Ok(Ok(layout));
            }
            let layout = Layout::matched(plan, parse(plan, source, start)?, expected)?;
            Ok(plan.layouts.insert(source, expected, layout))
        };
        let found: Result<_> = self.with_earlier(start, bytes.len(), find)?;
        found.map_err(|error| error.at(start))?.or_else(|layout| {
            self.spend(layout.size())?;
            let (layout, arena) = self.arena.push(layout);
            self.arena = arena;
            (self.spilled.get_or_insert_default()).insert((key, expected), layout);
            Ok(layout)
        })
    }

    /// Called after four bytes that are not `def`'s version.
    #[cold]
    pub fn wrong_version(&self, def: DefId) -> Error {
        let message = format!(
            "the writer's `{}` has other fields, types or tags than ours; make them the same, or \
             use compatible mode on both sides",
            self.plan[def].name
        );
        Error::new(ErrorKind::TypeMismatch, message).at(self.input.offset() - size_of::<u32>())
    }
}
