//! Completes a plan once all its types are known: what cannot be written, and in which order the
//! rest is.

use super::adoption::Adopted;
use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Declaration, Layout};
use super::plan::{Boundary, Def, Field, Plan, Refusal};
use super::prefix::Prefix;
use super::ty::{DefId, Form, Ty};

pub fn complete(plan: &mut Plan<dyn Dialect>, declarations: &[Declaration]) {
    let adopted: Vec<_> = (plan.defs.iter_mut())
        .map(|def| Adopted::new(&plan.dialect, def, declarations))
        .collect();
    plan.has_adopted = adopted.iter().any(Option::is_some);
    let unregistered: Vec<_> = (plan.defs.iter())
        .map(|def| (def.ty.kind == Kind::Struct && def.identity.is_none()).then_some(def.name))
        .collect();
    plan.refusal = refusal_in(&plan.root, &unregistered);
    for def in &mut plan.defs {
        note_refusals(def, &unregistered);
        def.order = (0..def.fields.len()).collect();
    }
    plan.dialect.describe(&mut plan.defs);

    plan.tracks_references = plan.dialect.tracks_references();
    let any_numbered = plan.defs.iter().any(|def| def.numbered);
    for (def, adopted) in plan.defs.iter_mut().zip(adopted) {
        if let Some(adopted) = adopted {
            adopted.apply(def);
        }
        for field in &mut def.fields {
            field.prefix = Prefix::new(field.flagged, field.typed)
                .with(Prefix::TRACK, field.tracked && plan.tracks_references);
        }
        find_runs(def, any_numbered);
        def.layout = Layout::own(def);
        if let Some(identity) = &def.identity {
            plan.by_identity.insert(identity.clone(), def.ty.def);
            (plan.by_serde_name.entry(def.name))
                .and_modify(|id| *id = DefId::NONE)
                .or_insert(def.ty.def);
        }
    }
}

/// A type is refused even where no value of it is written, since its holder's schema names it.
fn refusal_in(ty: &Ty, unregistered: &[Option<&str>]) -> Option<Refusal> {
    ty.find(&|ty| match ty.form {
        Form::Refused(cause) => Some(Refusal::unsupported(cause)),
        _ => (unregistered.get(ty.def.0 as usize)?).map(Refusal::unregistered),
    })
}

fn note_refusals(def: &mut Def, unregistered: &[Option<&str>]) {
    let in_field = |field: &Field| Some(refusal_in(&field.ty, unregistered)?.in_field(field.name));
    def.refusal = (def.refusal.take())
        .or_else(|| refusal_in(&def.ty, unregistered))
        .or_else(|| def.fields.iter().find_map(in_field));
    for variant in &mut def.variants {
        if let Some(payload) = &variant.payload {
            variant.refusal = refusal_in(&payload.ty, unregistered);
        }
    }
}

/// Divides the fields that have to move into runs, which are neighbours in both orders.
fn find_runs(def: &mut Def, any_numbered: bool) {
    let mut places = def.order.iter().enumerate();
    let Some(last) = places.rposition(|(place, &index)| place != index) else {
        return;
    };
    let moved = &def.order[..=last];
    let starts: Vec<_> = (moved.chunk_by(|a, b| a + 1 == *b).map(|run| run[0])).collect();
    let mut declared = starts.clone();
    declared.sort_unstable();
    let position = |start: &usize| declared.partition_point(|other| other < start);
    def.runs = starts.iter().map(position).collect();
    for start in starts {
        def.fields[start].boundary = Boundary::Run;
    }
    if let Some(field) = def.fields.get_mut(last + 1) {
        field.boundary = Boundary::Tail;
    }
    let holding_types = moved.iter().filter(|&&i| holds_types(&def.fields[i]));
    def.moves_types = any_numbered && !holding_types.is_sorted();
}

/// Whether the type info of a registered type may appear in the field's bytes.
fn holds_types(field: &Field) -> bool {
    let is_suspect = |ty: &Ty| match ty.kind {
        Kind::Any | Kind::Struct | Kind::Union | Kind::Ext => true,
        _ => (ty.args.iter()).any(|arg| arg.kind == Kind::Enum && !arg.declared),
    };
    field.typed || field.ty.find(&|ty| is_suspect(ty).then_some(())).is_some()
}
