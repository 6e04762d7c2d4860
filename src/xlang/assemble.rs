//! Completes a plan once all its types are known: what cannot be written, and in which order the
//! rest is.

use std::collections::HashMap;

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Layout, LayoutCache};
use super::plan::{Def, DefId, Field, Form, Plan, Refusal, Ty};
use super::ser::{Guard, Head, Preamble, arrange};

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
        arrange(def, any_numbered);
        let payloads = def.variants.iter_mut().filter_map(|v| v.payload.as_mut());
        for field in def.fields.iter_mut().chain(payloads) {
            field.guard = Guard::of(field, dialect.writes_utf8());
        }
        def.is_plain = def.refusal.is_none() && def.version.is_none();
        def.layout = Layout::own(def);
        if let Some(identity) = &def.identity {
            by_identity.insert(identity.clone(), def.ty.def);
            (by_serde_name.entry(def.name))
                .and_modify(|id| *id = DefId::NONE)
                .or_insert(def.ty.def);
        }
    }
    let mut plan = Plan {
        preamble: None,
        dialect,
        refusal: refusal_in(&root, &unregistered),
        root,
        defs,
        shapeless,
        by_identity,
        by_serde_name,
        layouts: LayoutCache::new(),
    };
    plan.preamble = Preamble::of(&plan);
    plan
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
