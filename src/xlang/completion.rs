//! Completes a plan once all its types are known: what cannot be written, and in which order the
//! rest is.

use std::collections::HashSet;

use super::adoption::Adopted;
use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Declaration, Layout};
use super::plan::{AfterField, Def, Field, Plan, Refusal};
use super::prefix::Prefix;
use super::ser::plan_shortcuts;
use super::ty::{DefId, Form, Ty};
use crate::name::Name;

pub fn complete(plan: &mut Plan<dyn Dialect>, declarations: &[Declaration]) {
    let adopted: Vec<_> = (plan.defs.iter_mut())
        .map(|def| Adopted::new(&plan.dialect, def, declarations))
        .collect();
    plan.has_adopted = adopted.iter().any(Option::is_some);
    let unregistered: Vec<_> = (plan.defs.iter())
        .map(|def| (def.ty.kind == Kind::Struct && def.identity.is_none()).then_some(def.name))
        .collect();
    // Registering the root would not be enough, if it reaches a struct that has to be adopted.
    plan.refusal = refusal_in(&plan.root, &unregistered)
        .map(|own| first_unadopted(&plan.defs, plan.root.def).unwrap_or(own));
    for def in &mut plan.defs {
        note_refusals(def, &unregistered);
        def.order = (0..def.fields.len()).collect();
    }
    plan.dialect.describe(&mut plan.defs);

    plan.tracks_references = plan.has_shared || plan.dialect.tracks_references();
    plan.has_buffers = plan.dialect.may_be_out_of_band(Kind::Binary);
    let lacks_unions = plan.dialect.lower(Kind::Union).is_err();
    let any_numbered = plan.defs.iter().any(|def| def.numbered);
    for (def, adopted) in plan.defs.iter_mut().zip(adopted) {
        if let Some(adopted) = adopted {
            adopted.apply(def);
        }
        for field in &mut def.fields {
            // An adopted field may be one that the peer does not track.
            field.ty.shared &= field.tracked;
            field.prefix = Prefix::new(field.flagged, field.typed)
                .with(Prefix::TRACK, field.tracked && plan.tracks_references);
        }
        let payloads = def.variants.iter_mut().filter_map(|v| v.payload.as_mut());
        for field in def.fields.iter_mut().chain(payloads) {
            field.key = Name::new(field.name);
        }
        if let (Kind::Duration | Kind::Timestamp, [_, nanos]) = (def.ty.kind, &mut def.fields[..]) {
            nanos.after = AfterField::Recode(def.ty.def);
        }
        find_runs(def, any_numbered);
        def.has_no_header = def.refusal.is_none() && def.version.is_none();
        def.layout = Layout::own(def);
        if let Some(identity) = &def.identity {
            plan.by_identity.insert(identity.clone(), def.ty.def);
        }
        // Where any value may stand, serde buffers it and needs a variant's name to read it back.
        // So an enum that may be polymorphic only for want of unions keeps its JSON form there.
        let keeps_json_form = def.holds_only_structs && lacks_unions && def.is_polymorphic;
        if (def.identity.is_some() || def.is_polymorphic) && !keeps_json_form {
            (plan.by_serde_name.entry(def.name))
                .and_modify(|id| *id = DefId::NONE)
                .or_insert(def.ty.def);
        }
    }
    if crate::SHORTCUTS {
        plan_shortcuts(plan);
    }
}

/// A type is refused even where no value of it is written, since its holder's schema names it.
fn refusal_in(ty: &Ty, unregistered: &[Option<&str>]) -> Option<Refusal> {
    ty.find(&|ty| match ty.form {
        Form::Refused(cause) => Some(Refusal::unsupported(cause)),
        _ => (unregistered.get(ty.def.0 as usize)?).map(Refusal::unregistered),
    })
}

/// The refusal of the first struct with `flatten` that has one, with the way to it from `root`.
fn first_unadopted(defs: &[Def], root: DefId) -> Option<Refusal> {
    let is_refused = |def: &Def| def.is_flattened && def.refusal.is_some();
    let mut inner = defs.iter().position(is_refused)?;
    let mut refusal = defs[inner].refusal.clone()?;
    // A type is planned after the one that first holds it, so each step leads towards the root.
    while inner != root.0 as usize {
        let holds = |ty: &Ty| (ty.def.0 as usize == inner).then_some(());
        let holder = defs[..inner].iter().enumerate().find_map(|(outer, def)| {
            let field = def
                .fields
                .iter()
                .find(|field| field.ty.find(&holds).is_some())?;
            Some((outer, field.name))
        });
        let Some((outer, name)) = holder else { break };
        (inner, refusal) = (outer, refusal.in_field(name));
    }
    Some(refusal)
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
    if def.is_polymorphic {
        let mut seen = HashSet::new();
        for variant in &mut def.variants {
            let is_known_by_type =
                |(_, ty): (_, &Ty)| !ty.admits_null() && seen.insert((ty.kind as u8, ty.def));
            if !variant.content().is_some_and(is_known_by_type) && variant.refusal.is_none() {
                let cause =
                    "each variant of a polymorphic enum needs a type of its own on the wire";
                variant.refusal = Some(Refusal::unsupported(cause));
            }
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
    let runs = moved.chunk_by(|a, b| a + 1 == *b);
    let ends: Vec<_> = runs.filter_map(|run| run.last().copied()).collect();
    let mut declared = ends.clone();
    declared.sort_unstable();
    let position = |end: &usize| declared.partition_point(|other| other < end);
    def.runs = ends.iter().map(position).collect();
    for end in ends {
        def.fields[end].after = AfterField::EndRun;
    }
    def.fields[last].after = AfterField::Reorder(def.ty.def);
    let holding_types = moved.iter().filter(|&&i| def.fields[i].holds_types());
    def.moves_types = any_numbered && !holding_types.is_sorted();
}
