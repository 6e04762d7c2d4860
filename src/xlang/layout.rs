//! A peer's fields matched to ours, and where such matches are kept.

use std::any::TypeId;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::OnceLock;

use super::dialect::Dialect;
use super::kind::Kind;
use super::plan::{Def, Field, Plan};
use super::registry::Identity;
use super::ty::{ANY, DefId, Ty};
use crate::error::{Error, ErrorKind, Result};

/// A type as a message describes it.
pub struct Schema {
    pub kind: Kind,
    pub identity: Identity,
    /// In wire order. `None` means that they are those of the registered type.
    pub fields: Option<Vec<SchemaField>>,
}

pub struct SchemaField {
    pub label: Label,
    pub ty: Ty,
    /// A flag precedes the value.
    pub flagged: bool,
    /// Type info precedes the value.
    pub typed: bool,
}

pub enum Label {
    Name(String),
    Tag(u32),
}

/// How to read a type's fields.
#[derive(Clone)]
pub struct Layout {
    pub kind: Kind,
    /// The type that they were matched to.
    pub def: DefId,
    /// In wire order.
    pub fields: Vec<LayoutField>,
    /// What one value may produce beyond what its bytes pay for.
    pub cost: usize,
    /// These three are those of `def`.
    pub version: Option<u32>,
    pub indexed_type: Option<TypeId>,
    pub is_sequential: bool,
}

#[derive(Clone)]
#[repr(C)]
pub struct LayoutField {
    /// [`Kind::Any`] if type info precedes the value.
    pub kind: Kind,
    pub flagged: bool,
    /// Our field's place in declaration order; `usize::MAX` if we have none.
    pub position: usize,
    /// Our field's name, or else the peer's name or tag.
    pub name: Cow<'static, str>,
    pub wire: Ty,
    pub local: Ty,
}

impl Layout {
    pub const EMPTY: Self = Self {
        kind: Kind::Struct,
        def: DefId::NONE,
        fields: Vec::new(),
        cost: 0,
        version: None,
        indexed_type: None,
        is_sequential: false,
    };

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
            version: def.version,
            indexed_type: def.indexed_type,
            is_sequential: def.is_sequential,
        }
    }

    /// Matches `schema` to the `expected` type, or to the one registered under its identity.
    pub fn matched<D: Dialect>(plan: &Plan<D>, schema: Schema, expected: DefId) -> Result<Self> {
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
        let positions = match_fields::<D>(&remote, local);
        let fields: Vec<_> = (remote.into_iter().zip(positions))
            .map(|(remote, position)| LayoutField::new(remote, position, local))
            .collect();
        Ok(Self {
            kind: schema.kind,
            cost: fields.iter().map(LayoutField::cost).sum(),
            fields,
            ..def.map_or(Self::EMPTY, Self::own)
        })
    }

    /// Whether it is a struct whose fields are given by name or position, at no cost.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.kind == Kind::Struct && !self.is_sequential && self.cost == 0
    }

    /// About the memory that it takes.
    pub fn size(&self) -> usize {
        fn nodes(ty: &Ty) -> usize {
            ty.args.iter().map(|arg| 1 + nodes(arg)).sum()
        }
        let field = |field: &LayoutField| {
            let args = nodes(&field.wire) + nodes(&field.local);
            size_of::<LayoutField>() + field.name.len() + args * size_of::<Ty>()
        };
        size_of::<Self>() + self.fields.iter().map(field).sum::<usize>()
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

/// For each remote field, the local one with its tag, else its name, else another spelling.
fn match_fields<D: Dialect>(remote: &[SchemaField], local: &[Field]) -> Vec<Option<usize>> {
    let (mut tags, mut names, mut spellings) = (HashMap::new(), HashMap::new(), HashMap::new());
    for (position, field) in local.iter().enumerate() {
        tags.extend(field.tag.map(|tag| (tag, position)));
        for &name in field.aliases.iter().chain([&field.name]) {
            names.insert(name, position);
            spellings.extend(D::spellings(name).into_iter().map(|name| (name, position)));
        }
    }
    let exact = |field: &SchemaField| match &field.label {
        Label::Tag(tag) => tags.get(tag).copied(),
        Label::Name(name) => names.get(&**name).copied(),
    };
    let similar = |field: &SchemaField| match &field.label {
        Label::Name(name) if !spellings.is_empty() => {
            (D::spellings(name).iter()).find_map(|name| spellings.get(name).copied())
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
    positions
}

/// Fails if `def` is registered, and not as `found`.
pub fn check_identity(def: &Def, found: &Identity) -> Result<()> {
    match &def.identity {
        Some(own) if own != found => Err(Error::new(
            ErrorKind::TypeMismatch,
            format_args!(
                "expected `{}`, which has the {own}, found the type with the {found}",
                def.name
            ),
        )),
        _ => Ok(()),
    }
}

#[cold]
pub fn unknown_type(identity: &Identity) -> Error {
    let message = format!(
        "the type with the {identity} is not registered, and the message does not describe it"
    );
    Error::new(ErrorKind::UnknownType, message)
}

/// The first layouts that a plan has met. Its size is fixed, so input cannot grow it, and reading
/// it takes no lock. Later ones are worked out for each message.
pub struct LayoutCache([OnceLock<Box<Cached>>; Self::SLOTS]);

struct Cached {
    source: Box<[u8]>,
    expected: DefId,
    layout: Layout,
}

impl LayoutCache {
    const SLOTS: usize = 128;
    const PROBES: usize = 8;

    pub const fn new() -> Self {
        Self([const { OnceLock::new() }; Self::SLOTS])
    }

    /// Definitions begin with a hash of themselves.
    fn slots(
        &self,
        source: &[u8],
        expected: DefId,
    ) -> impl Iterator<Item = &OnceLock<Box<Cached>>> {
        let first = usize::from(source.get(3).copied().unwrap_or(0)) ^ expected.0 as usize;
        (0..Self::PROBES).map(move |step| &self.0[first.wrapping_add(step) % Self::SLOTS])
    }

    pub fn get(&self, source: &[u8], expected: DefId) -> Option<&Layout> {
        let mut filled = self.slots(source, expected).map_while(OnceLock::get);
        let cached = filled.find(|c| c.expected == expected && *c.source == *source)?;
        Some(&cached.layout)
    }

    /// Gives the layout back if there is no room.
    pub fn insert(
        &self,
        source: &[u8],
        expected: DefId,
        layout: Layout,
    ) -> Result<&Layout, Layout> {
        let mut new = Box::new(Cached {
            source: source.into(),
            expected,
            layout,
        });
        for slot in self.slots(source, expected) {
            let outcome = slot.set(new);
            let held = slot.get().expect("the slot was just set");
            match outcome {
                Err(refused) if held.expected != expected || *held.source != *source => {
                    new = refused;
                }
                _ => return Ok(&held.layout),
            }
        }
        Err(new.layout)
    }
}

/// Holds the layouts of one message at fixed addresses, as a chain.
#[derive(Default)]
pub struct LayoutArena(OnceCell<Box<(Layout, LayoutArena)>>);

impl LayoutArena {
    /// Adds `layout` to this end of the chain, and gives it with the new end.
    pub fn push(&self, layout: Layout) -> (&Layout, &Self) {
        let link = self.0.get_or_init(|| Box::new((layout, Self::default())));
        (&link.0, &link.1)
    }
}

/// A loop, because the chain may be longer than the stack is deep.
impl Drop for LayoutArena {
    #[inline]
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next {
            next = link.1.0.take();
        }
    }
}
