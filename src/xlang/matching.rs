//! Matches the fields that a message describes to those of our own types.

use std::collections::HashMap;

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Label, Layout, LayoutField, Schema, SchemaField, unknown_type};
use super::plan::{Def, Field, Plan};
use super::registry::Identity;
use super::ty::{ANY, DefId};
use crate::error::{Error, ErrorKind, Result};
use crate::name;

impl Layout {
    /// The layout of what we write for `def`.
    pub fn own(def: &Def) -> Self {
        let field = |&position: &usize| {
            let field: &Field = &def.fields[position];
            LayoutField {
                kind: if field.typed {
                    Kind::Any
                } else {
                    field.ty.kind
                },
                flagged: field.flagged,
                position,
                name: field.name.into(),
                wire: field.ty.clone(),
                local: field.ty.clone(),
            }
        };
        Self {
            kind: def.ty.kind,
            def: def.ty.def,
            fields: def.order.iter().map(field).collect(),
            cost: 0,
            has_unknown_tags: false,
            version: def.version,
            indexed_type: def.indexed_type,
            is_sequential: def.is_sequential,
        }
    }

    /// Matches `schema` to the `expected` type, or to the one registered under its identity.
    pub fn matched(plan: &Plan<dyn Dialect>, schema: Schema, expected: DefId) -> Result<Self> {
        let def = match plan.def(expected) {
            Some(def) => Some(check_identity(def, &schema.identity).map(|()| def)?),
            None => plan.identified(&schema.identity).map(|id| &plan[id]),
        };
        let def = def.filter(|def| (def.ty.kind == Kind::Struct) == (schema.kind == Kind::Struct));
        let Some(remote) = schema.fields else {
            let def = def.ok_or_else(|| unknown_type(&schema.identity))?;
            return Ok(def.layout.clone());
        };
        let local = def.map_or(&[][..], |def| &def.fields);
        let positions = match_fields(&plan.dialect, &remote, local);
        let is_unknown_tag = |(field, position): (&SchemaField, &Option<usize>)| {
            matches!(field.label, Label::Tag(_)) && position.is_none()
        };
        let has_unknown_tags = local.iter().all(|field| field.tag.is_none())
            && remote.iter().zip(&positions).any(is_unknown_tag);
        let fields: Vec<_> = (remote.into_iter().zip(positions))
            .map(|(remote, position)| LayoutField::new(remote, position, local))
            .collect();
        Ok(Self {
            kind: schema.kind,
            cost: fields.iter().map(LayoutField::cost).sum(),
            fields,
            has_unknown_tags,
            ..def.map_or(Self::EMPTY, Self::own)
        })
    }
}

impl LayoutField {
    fn new(remote: SchemaField, position: Option<usize>, local: &[Field]) -> Self {
        let local = position.map(|position| &local[position]);
        Self {
            kind: if remote.typed {
                Kind::Any
            } else {
                remote.ty.kind
            },
            flagged: remote.flagged,
            position: position.unwrap_or(usize::MAX),
            name: match (local, remote.label) {
                (Some(local), _) => local.name.into(),
                (None, Label::Name(name)) => name.into(),
                (None, Label::Tag(tag)) => tag.to_string().into(),
            },
            wire: remote.ty,
            local: local.map_or(&ANY, |local| &local.ty).clone(),
        }
    }

    /// A name is sent once and handed out with every value, and a field may take no bytes.
    fn cost(&self) -> usize {
        const USUAL_NAME: usize = 64;
        match self.kind == Kind::Unit && !self.flagged {
            true => self.name.len() + USUAL_NAME,
            false => self.name.len().saturating_sub(USUAL_NAME),
        }
    }
}

/// For each remote field, the local one with its tag or name, else the one that the dialect spells
/// alike, else the only one that differs in nothing but case and underscores.
pub fn match_fields(
    dialect: &dyn Dialect,
    remote: &[SchemaField],
    local: &[Field],
) -> Vec<Option<usize>> {
    let (mut tags, mut names, mut spellings) = (HashMap::new(), HashMap::new(), HashMap::new());
    for (position, field) in local.iter().enumerate() {
        tags.extend(field.tag.map(|tag| (tag, position)));
        for &name in field.aliases.iter().chain([&field.name]) {
            names.insert(name, position);
            spellings.extend(
                dialect
                    .spellings(name)
                    .into_iter()
                    .map(|name| (name, position)),
            );
        }
    }
    let exact = |field: &SchemaField| match &field.label {
        Label::Tag(tag) => (tags.get(tag).or_else(|| names.get(&*tag.to_string()))).copied(),
        Label::Name(name) => names.get(&**name).copied(),
    };
    let similar = |field: &SchemaField| match &field.label {
        Label::Name(name) if !spellings.is_empty() => {
            (dialect.spellings(name).iter()).find_map(|name| spellings.get(name).copied())
        }
        _ => None,
    };
    let mut positions = vec![None; remote.len()];
    let mut taken = vec![false; local.len()];
    for find in [&exact as &dyn Fn(&SchemaField) -> Option<usize>, &similar] {
        for (field, position) in remote.iter().zip(&mut positions) {
            if position.is_none() {
                *position = find(field).filter(|&i| !std::mem::replace(&mut taken[i], true));
            }
        }
    }
    let theirs = (remote.iter().enumerate()).filter_map(|(index, field)| match &field.label {
        Label::Name(name) if positions[index].is_none() => Some((index, &**name)),
        _ => None,
    });
    let ours = (local.iter().enumerate().filter(|&(index, _)| !taken[index]))
        .flat_map(|(index, field)| distinct_names(field).into_iter().map(move |n| (index, n)));
    let (theirs, their_names): (Vec<_>, Vec<_>) = theirs.unzip();
    let (ours, our_names): (Vec<_>, Vec<_>) = ours.unzip();
    for (position, paired) in ours.into_iter().zip(name::pair(&our_names, &their_names)) {
        if let Some(paired) = paired.filter(|_| !taken[position]) {
            (positions[theirs[paired]], taken[position]) = (Some(position), true);
        }
    }
    positions
}

/// The name and the aliases of `field`, less those that are only another spelling of an earlier one.
fn distinct_names(field: &Field) -> Vec<&'static str> {
    let mut names = vec![field.name];
    for alias in &field.aliases {
        if !names.iter().any(|name| name::is_alike(name, alias)) {
            names.push(alias);
        }
    }
    names
}

/// Fails if `def` is registered, and not as `found`.
pub fn check_identity(def: &Def, found: &Identity) -> Result<()> {
    match &def.identity {
        Some(own) if own != found && !def.has_implied_name => Err(Error::new(
            ErrorKind::TypeMismatch,
            format_args!(
                "expected `{}`, which has the {own}, found the type with the {found}",
                def.name
            ),
        )),
        _ => Ok(()),
    }
}
