//! The order of a struct's fields, and what precedes each of their values.

use std::cmp::Reverse;

use super::definition;
use super::dialect::Fury;
use super::type_id::{self, FINAL_OBJECT, FIRST_USER, LIST, MAP, OBJECT, SET};
use crate::error::Result;
use crate::shape::intern;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Field, Refusal, Ty};

/// All that a definition says of a field's type, and so all that its place may depend on.
#[derive(Clone, Copy)]
pub struct FieldType {
    pub id: u32,
    /// The value is of this very type, and not of a subtype.
    pub exact: bool,
    pub nullable: bool,
    pub tracked: bool,
}

/// The draft's groups, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Primitive,
    Boxed,
    Final,
    List,
    Map,
    Other,
}

/// Tags sort before names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Identifier<'a> {
    Tag(u32),
    Name(&'a str),
}

impl FieldType {
    fn primitive(self) -> Option<Kind> {
        type_id::built_in(self.id).filter(|kind| kind.is_primitive())
    }

    fn group(self) -> Group {
        match (self.primitive(), self.id) {
            (Some(_), _) if self.nullable || self.tracked => Group::Boxed,
            (Some(_), _) => Group::Primitive,
            (_, LIST | SET) => Group::List,
            (_, MAP) => Group::Map,
            (_, OBJECT) => Group::Other,
            (_, FIRST_USER..) if !self.exact => Group::Other,
            _ => Group::Final,
        }
    }

    /// Fields are stored in the order of this key.
    pub fn place<'a>(self, identifier: Identifier<'a>) -> impl Ord + use<'a> {
        let size = (self.primitive()).map(|kind| (kind != kind.fixed(), Reverse(kind.width())));
        (self.group(), size, self.id, identifier)
    }

    pub fn is_flagged(self) -> bool {
        self.group() != Group::Primitive
    }

    pub fn is_built_in(self) -> bool {
        (OBJECT + 1..FINAL_OBJECT).contains(&self.id)
    }

    /// With shared meta, a registered type is named even where it is final, since the reader may
    /// not have it.
    pub fn is_typed(self, fury: &Fury) -> bool {
        match self.group() {
            Group::Primitive | Group::Boxed => false,
            Group::Final => fury.shares_meta && !self.is_built_in(),
            Group::List | Group::Map => !self.exact,
            Group::Other => true,
        }
    }
}

/// What is prepared for each type.
#[derive(Default)]
pub struct Meta {
    /// How many fields, from the first on the wire, its definition leaves out.
    pub unlisted: usize,
}

/// Fails unless `def` can be read with no help from the message. A field's place depends on its
/// type's id, so a struct that cannot be written has no known order either.
#[inline]
pub fn check_order(def: &Def<Fury>) -> Result<()> {
    (def.refusal.as_ref()).map_or(Ok(()), |refusal| Err(refusal.to_error()))
}

/// How a field refers to one of the plan's types, or why it cannot.
type Reference = Result<u32, Refusal>;

fn reference(fury: &Fury, def: &Def<Fury>) -> Reference {
    match (def.ty.kind, type_id::of_def(def)) {
        (Kind::Struct, Some(_)) if fury.shares_meta && def.evolving => Ok(FINAL_OBJECT),
        (Kind::Struct | Kind::Enum, id) => id.ok_or_else(|| Refusal::unregistered(def.name)),
        (kind, _) => Ok(type_id::of_kind(kind)),
    }
}

/// Gives each struct its order and its definition, and its fields their prefixes.
pub fn describe(fury: &Fury, defs: &mut [Def<Fury>]) {
    let references: Vec<_> = defs.iter().map(|def| reference(fury, def)).collect();
    for def in defs.iter_mut().filter(|def| def.ty.kind == Kind::Struct) {
        describe_struct(fury, def, &references);
    }
    while !fury.shares_meta && spread_refusals(defs) {}
}

/// Without shared meta, a field has no type meta at which a reader could check its struct, so the
/// holder is refused with it. Tells whether any was.
fn spread_refusals(defs: &mut [Def<Fury>]) -> bool {
    let mut changed = false;
    // Backwards, because a holder mostly precedes what it holds.
    for holder in (0..defs.len()).rev() {
        let inherit = |field: &Field| {
            let inner = (field.ty).find(&|ty| defs.get(ty.def.0 as usize)?.refusal.clone())?;
            let path = |name| intern::name(&format!("{}.{name}", field.name));
            let path = inner.field.map_or(field.name, path);
            Some(inner.in_field(path))
        };
        if defs[holder].refusal.is_none() {
            defs[holder].refusal = defs[holder].fields.iter().find_map(inherit);
            changed |= defs[holder].refusal.is_some();
        }
    }
    changed
}

fn describe_struct(fury: &Fury, def: &mut Def<Fury>, references: &[Reference]) {
    let reference = |ty: &Ty| references.get(ty.def.0 as usize).cloned();
    let unregistered = |field: &Field| {
        let refusal = field.ty.find(&|ty| reference(ty)?.err())?;
        Some(refusal.in_field(field.name))
    };
    def.refusal = (def.refusal.take()).or_else(|| def.fields.iter().find_map(unregistered));

    let field_type = |field: &Field| FieldType {
        id: reference(&field.ty).map_or(type_id::of_kind(field.ty.kind), |id| id.unwrap_or(OBJECT)),
        exact: field.ty.kind != Kind::Any,
        nullable: field.ty.admits_null(),
        tracked: field.tracked,
    };
    let types: Vec<_> = def.fields.iter().map(field_type).collect();
    for (field, ty) in def.fields.iter_mut().zip(&types) {
        (field.flagged, field.typed) = (ty.is_flagged(), ty.is_typed(fury));
    }

    // In a struct that does not evolve, the tagged fields do, and they follow the others.
    let tag = |field: &Field| field.tag.filter(|_| fury.shares_meta);
    let is_listed = |field: &Field| fury.shares_meta && (def.evolving || field.tag.is_some());
    def.order.sort_by_key(|&index| {
        let field = &def.fields[index];
        let identifier = tag(field).map_or(Identifier::Name(field.name), Identifier::Tag);
        (is_listed(field), types[index].place(identifier))
    });
    def.meta.unlisted = def.fields.iter().filter(|field| !is_listed(field)).count();

    def.numbered = fury.shares_meta;
    if let Some(id) = type_id::of_def(def).filter(|_| def.numbered && def.refusal.is_none()) {
        match definition::write(fury, def, id, &types) {
            Ok(bytes) => def.definition = bytes,
            Err(refusal) => def.refusal = Some(refusal),
        }
    }
}
