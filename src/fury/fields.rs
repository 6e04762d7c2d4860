//! The order of a struct's fields, and what precedes each of their values.

use super::definition;
use super::field_type::{FieldType, Identifier};
use super::settings::Fury;
use super::type_id::{self, FINAL_OBJECT, OBJECT};
use crate::error::{ErrorKind, Result};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Field, Refusal};
use crate::xlang::ty::{Form, Ty};

/// How a field refers to one of the plan's types, or why it cannot.
type Reference = Result<u32, Refusal>;

fn reference(fury: &Fury, def: &Def) -> Reference {
    match (def.ty.kind, type_id::of_def(def)) {
        (Kind::Struct, Some(_)) if fury.shares_meta && def.evolving => Ok(FINAL_OBJECT),
        (Kind::Struct | Kind::Enum, id) => id.ok_or_else(|| Refusal::unregistered(def.name)),
        (kind, _) => Ok(type_id::of_kind(kind)),
    }
}

/// Gives each struct its order and its definition, and its fields their prefixes.
pub fn describe(fury: &Fury, defs: &mut [Def]) {
    spell_out_adjacent_tags(defs);
    let references: Vec<_> = defs.iter().map(|def| reference(fury, def)).collect();
    for def in defs.iter_mut().filter(|def| def.ty.kind == Kind::Struct) {
        describe_struct(fury, def, &references);
    }
    while !fury.shares_meta && spread_refusals(defs) {}
    for def in defs
        .iter_mut()
        .filter(|def| def.asks_to_evolve && !fury.shares_meta)
    {
        def.refusal.get_or_insert_with(|| {
            let message = format!(
                "`{}` is registered with `tag` or `evolving(true)`, which need \
                 `Config::compatible(true)`",
                def.name
            );
            Refusal::new(ErrorKind::InvalidConfig, message)
        });
    }
}

/// The tag of an adjacently tagged enum is an enum that nobody can register, so it is a string.
fn spell_out_adjacent_tags(defs: &mut [Def]) {
    let is_registered: Vec<_> = defs.iter().map(|def| def.identity.is_some()).collect();
    for def in defs {
        if let [tag, content] = &mut def.fields[..] {
            if content.ty.form == Form::Content && !is_registered[tag.ty.def.0 as usize] {
                tag.ty = Ty::new(Kind::String);
            }
        }
    }
}

/// Without shared meta, a field has no type meta at which a reader could check its struct, so the
/// holder is refused with it. Tells whether any was.
fn spread_refusals(defs: &mut [Def]) -> bool {
    let mut changed = false;
    // Backwards, because a holder mostly precedes what it holds.
    for holder in (0..defs.len()).rev() {
        let inherit = |field: &Field| {
            let inner = (field.ty).find(&|ty| defs.get(ty.def.0 as usize)?.refusal.clone())?;
            Some(inner.in_field(field.name))
        };
        if defs[holder].refusal.is_none() {
            defs[holder].refusal = defs[holder].fields.iter().find_map(inherit);
            changed |= defs[holder].refusal.is_some();
        }
    }
    changed
}

fn describe_struct(fury: &Fury, def: &mut Def, references: &[Reference]) {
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
        (is_listed(field), types[index].sort_key(identifier))
    });
    let unlisted = def.fields.iter().filter(|field| !is_listed(field)).count();

    def.numbered = fury.shares_meta;
    if let Some(id) = type_id::of_def(def).filter(|_| def.numbered && def.refusal.is_none()) {
        match definition::write(fury, def, id, &def.order[unlisted..], &types) {
            Ok(bytes) => def.definition = bytes,
            Err(refusal) => def.refusal = Some(refusal),
        }
    }
}
