//! A type as a message describes it, how to read its fields, and where those layouts are kept.

use std::any::TypeId;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::OnceLock;

use super::kind::Kind;
use super::registry::Identity;
use super::ty::{DefId, Ty};
use crate::error::{Error, ErrorKind};
use crate::name::snake_case;

/// A type as a message describes it.
#[derive(Clone)]
pub struct Schema {
    pub kind: Kind,
    pub identity: Identity,
    /// In wire order. `None` means that they are those of the registered type.
    pub fields: Option<Vec<SchemaField>>,
}

#[derive(Clone)]
pub struct SchemaField {
    pub label: Label,
    pub ty: Ty,
    /// The writer tracks references to the value.
    pub tracked: bool,
    /// A flag precedes the value.
    pub flagged: bool,
    /// Type info precedes the value.
    pub typed: bool,
}

#[derive(Clone)]
pub enum Label {
    Name(String),
    Tag(u32),
}

impl Label {
    /// The names that serde may have for this field: for Java's `userID`, which is `user_i_d` on the
    /// wire, that and `user_id`, `userID` and `userId`.
    pub fn rust_spellings(&self) -> Vec<String> {
        let Self::Name(name) = self else {
            return Vec::new();
        };
        let camel = camel_case(name);
        let snake = snake_case(&camel);
        vec![name.clone(), camel, camel_case(&snake), snake]
    }
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let mut camel = words.next().unwrap_or_default().to_owned();
    for mut letters in words.map(str::chars) {
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        camel.extend(letters);
    }
    camel
}

/// A struct as the peer declares it.
#[derive(Clone)]
pub struct Declaration {
    pub identity: Identity,
    /// In wire order.
    pub fields: Vec<SchemaField>,
    /// For each field that may hold any value, the kind that it held in the peer's message.
    pub contents: Vec<Kind>,
    /// The bytes that describe it in a message.
    pub definition: Vec<u8>,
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
    /// The message has tagged fields, and `def` has no tags to know them by.
    pub has_unknown_tags: bool,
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
        has_unknown_tags: false,
        version: None,
        indexed_type: None,
        is_sequential: false,
    };

    /// Whether it is a struct whose fields are given by name or position, at no cost.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.kind == Kind::Struct && !self.is_sequential && self.cost == 0 && !self.has_unknown_tags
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
