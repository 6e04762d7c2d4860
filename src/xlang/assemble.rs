//! Completes a plan once all its types are known: what cannot be written, and in which order the
//! rest is.

use std::collections::HashMap;

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Layout, LayoutCache};
use super::plan::{Def, DefId, Field, Form, Plan, Refusal, Ty};
use super::ser::Head;

pub fn assemble<D: Dialect>(
    dialect: D,
    root: Ty,
    mut defs: Vec<Def<D>>,
    shapeless: bool,
) -> Plan<D> {
    let unregistered: Vec<_> = (defs.iter())
        .map(|def| (def.ty.kind == Kind::Struct && def.identity.is_none()).then_some(def.name))
        .collect();
    for def in &mut defs {
        note_refusals(def, &unregistered);
        def.order = (0..def.fields.len()).collect();
    }
    dialect.describe(&mut defs);

    let any_numbered = defs.iter().any(|def| def.numbered);
    let (mut by_identity, mut by_serde_name) = (HashMap::new(), HashMap::new());
    for def in &mut defs {
        for field in &mut def.fields {
            field.head = Head::new(field.ty.kind, field.flagged, field.typed)
                .tracked_if(field.tracked && dialect.tracks_references());
        }
        cut_into_runs(def);
        let holding_types = def.order.iter().filter(|&&i| holds_types(&def.fields[i]));
        def.moves_types = any_numbered && !holding_types.is_sorted();
        def.layout = Layout::own(def);
        if let Some(identity) = &def.identity {
            by_identity.insert(identity.clone(), def.ty.def);
            (by_serde_name.entry(def.name))
                .and_modify(|id| *id = DefId::NONE)
                .or_insert(def.ty.def);
        }
    }
    Plan {
        dialect,
        refusal: refusal_in(&root, &unregistered),
        root,
        defs,
        shapeless,
        by_identity,
        by_serde_name,
        layouts: LayoutCache::new(),
    }
}

/// A type is refused even where no value of it is written, since its holder's schema names it.
fn refusal_in(ty: &Ty, unregistered: &[Option<&str>]) -> Option<Refusal> {
    ty.find(&|ty| match ty.form {
        Form::Refused(cause) => Some(Refusal::unsupported(cause)),
        _ => (unregistered.get(ty.def.0 as usize)?).map(Refusal::unregistered),
    })
}

fn note_refusals<D: Dialect>(def: &mut Def<D>, unregistered: &[Option<&str>]) {
    let in_field = |field: &Field| Some(refusal_in(&field.ty, unregistered)?.in_field(field.name));
    def.refusal =
        refusal_in(&def.ty, unregistered).or_else(|| def.fields.iter().find_map(in_field));
    for variant in &mut def.variants {
        if let Some(payload) = &variant.payload {
            variant.refusal = refusal_in(&payload.ty, unregistered);
        }
    }
}

fn cut_into_runs<D: Dialect>(def: &mut Def<D>) {
    let mut places = def.order.iter().enumerate();
    let moved = (places.rposition(|(place, &index)| place != index)).map_or(0, |last| last + 1);
    let runs = def.order[..moved].chunk_by(|a, b| a + 1 == *b);
    let last_fields: Vec<usize> = runs.filter_map(|run| run.last().copied()).collect();
    let mut declared = last_fields.clone();
    declared.sort_unstable();
    for last in last_fields {
        def.fields[last].ends_run = true;
        def.runs
            .push(declared.partition_point(|&other| other < last));
    }
}

/// Whether the type info of a registered type may appear in the field's bytes.
fn holds_types(field: &Field) -> bool {
    let is_suspect = |ty: &Ty| match ty.kind {
        Kind::Any | Kind::Struct | Kind::Union => true,
        _ => (ty.args.iter()).any(|arg| arg.kind == Kind::Enum && !arg.declared),
    };
    field.typed || field.ty.find(&|ty| is_suspect(ty).then_some(())).is_some()
}
