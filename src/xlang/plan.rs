//! What the writer and the reader know about a type before they see a value.

use std::any::TypeId;
use std::collections::HashMap;
use std::ops::Index;

use super::kind::Kind;
use super::layout::{Layout, LayoutCache};
use super::prefix::Prefix;
use super::registry::{Identity, ReadExt};
use super::ty::{ANY, DefId, Ty};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limit;
use crate::name::Name;

/// Why a type cannot be written. It can still be read.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub kind: ErrorKind,
    pub message: String,
    /// The way to the refused value, innermost field first.
    path: Vec<&'static str>,
}

impl Refusal {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            path: Vec::new(),
        }
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub fn unregistered(name: &str) -> Self {
        let message = format!("`{name}` is not registered; add it with `Config::register`");
        Self::new(ErrorKind::UnknownType, message)
    }

    pub fn too_large(setting: &str) -> Self {
        let message = format!("a type's description is larger than the `{setting}` limit");
        Self::new(ErrorKind::Limit(Limit::Schema), message)
    }

    pub fn in_field(mut self, name: &'static str) -> Self {
        self.path.push(name);
        self
    }

    #[cold]
    pub fn to_error(&self) -> Error {
        let error = Error::new(self.kind, &self.message);
        self.path.iter().copied().fold(error, Error::in_field)
    }
}

/// What the writer does after a field.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum AfterField {
    Nothing,
    EndRun,
    /// The field ends the last run of this struct. Any fields after it stay where they are.
    Reorder(DefId),
    /// The field ends `std`'s duration or timestamp, which has another form on the wire.
    Recode(DefId),
}

/// Shortcut: finds a field of a struct with `flatten`, whose fields come in no known order.
pub struct FieldIndex {
    /// What a name's ends are multiplied by to give its place in `entries`.
    pub multiplier: u64,
    pub entries: [IndexedField; 128],
    /// The bits of all fields together.
    pub all_bits: u64,
    /// The order in which the fields come may change that of numbered types.
    pub moves_types: bool,
}

#[derive(Clone, Copy, Default)]
pub struct IndexedField {
    pub name: &'static str,
    /// The first and the last bytes of its name.
    pub ends: [u64; 2],
    pub position: u8,
    /// The bit at its position. A vacant entry has none.
    pub bit: u64,
    /// The tag of its key, and its slot.
    pub tag: u32,
    pub slot: u16,
}

/// Shortcut: what precedes the root's body in every message, and the things that it numbers.
pub struct Preamble {
    pub bytes: Vec<u8>,
    pub types: Vec<u32>,
    pub names: Vec<u32>,
}

/// A struct's field, or a union case's value.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    pub tag: Option<u32>,
    /// Peers track references to its value.
    pub tracked: bool,
    /// It is a field of the peer's class that the Rust struct is not known to have.
    pub is_only_peers: bool,
    pub ty: Ty,
    /// A flag precedes the value.
    pub flagged: bool,
    /// Type info precedes the value.
    pub typed: bool,
    pub prefix: Prefix,
    pub after: AfterField,
    /// Shortcut: its place in wire order, if it has a slot, and otherwise more than any place.
    pub slot: u16,
    /// Shortcut: it is the first field that has none, so the slots are appended before it.
    pub follows_slots: bool,
    /// The name, for comparing it with serde's.
    pub(crate) key: Name,
}

impl Field {
    pub const fn new(name: &'static str, ty: Ty, prefix: Prefix) -> Self {
        Self {
            name,
            aliases: Vec::new(),
            tag: None,
            tracked: false,
            is_only_peers: false,
            ty,
            flagged: false,
            typed: false,
            prefix,
            after: AfterField::Nothing,
            slot: 1 << 15,
            follows_slots: false,
            key: Name::NONE,
        }
    }

    /// Whether the type info of a registered type may appear in the field's bytes.
    pub fn holds_types(&self) -> bool {
        let is_suspect = |ty: &Ty| match ty.kind {
            Kind::Any | Kind::Struct | Kind::Union | Kind::Ext => true,
            _ => (ty.args.iter()).any(|arg| arg.kind == Kind::Enum && !arg.declared),
        };
        self.typed || self.ty.find(&|ty| is_suspect(ty).then_some(())).is_some()
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }
}

/// An enum's variant or a union's case.
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    pub id: u32,
    /// Its name is that of a struct variant's one field, or else empty.
    pub payload: Option<Field>,
    pub refusal: Option<Refusal>,
}

impl Variant {
    /// The variant with the type of its content, if it has any.
    pub fn content(&self) -> Option<(&Self, &Ty)> {
        Some((self, &self.payload.as_ref()?.ty))
    }

    #[inline]
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }
}

/// A struct, enum or union; or the standard library's duration or timestamp, which serde shows as
/// a struct.
pub struct Def {
    /// serde's name for it.
    pub name: &'static str,
    pub ty: Ty,
    pub identity: Option<Identity>,
    /// It is a struct variant that got its name from its enum, so any name will do on reading.
    pub has_implied_name: bool,
    pub evolving: bool,
    /// Its registration has tags, or says outright that it evolves.
    pub asks_to_evolve: bool,
    /// It is an enum that is stored as the bare content of its variant.
    pub is_polymorphic: bool,
    /// It is an enum whose variants each wrap one struct.
    pub holds_only_structs: bool,
    /// The Rust type, if its visitor takes positions in place of names, as derived ones do.
    pub indexed_type: Option<TypeId>,
    /// Its visitor takes fields only as a sequence.
    pub is_sequential: bool,
    /// It has a `flatten` field, so `fields` holds only those that could be found.
    pub is_flattened: bool,
    /// Its fields are those that the peer declares.
    pub is_adopted: bool,
    /// What passes over the bytes of an ext type.
    pub ext: Option<ReadExt>,
    pub refusal: Option<Refusal>,
    /// In declaration order.
    pub fields: Vec<Field>,
    pub variants: Vec<Variant>,

    /// The indexes of `fields` in wire order.
    pub order: Vec<usize>,
    /// The hash that precedes the fields.
    pub version: Option<u32>,
    /// The bytes that describe the type in a message, if any do.
    pub definition: Vec<u8>,
    /// Its type info depends on what precedes it in the message.
    pub numbered: bool,
    /// Shortcut: after its first use, its type info is this byte and then twice its number plus one.
    pub repeated_as: Option<u8>,

    /// Its fields may follow its prefix at once: it has no version and no refusal.
    pub has_no_header: bool,
    /// Fields that have to move do so in runs, which are neighbours in both orders. In wire order,
    /// this has each run's place among the runs in declaration order.
    pub runs: Vec<usize>,
    /// Moving the runs may change the order of numbered types.
    pub moves_types: bool,
    /// Shortcut: the count of the fields that go to slots, while that many are free.
    pub slot_count: u8,
    /// Shortcut: `fields` as they are while the struct has slots.
    pub slotted_fields: Vec<Field>,
    pub field_index: Option<Box<FieldIndex>>,
    /// How to read what this plan writes.
    pub layout: Layout,
}

impl Def {
    /// Whether each field has a place on the wire. An adopted struct with `flatten` may have one
    /// that the peer lacks, which is an error only if a value gives it.
    pub fn places_every_field(&self) -> bool {
        self.order.len() == self.fields.len()
    }

    /// Whether the field at `position` has a place on the wire.
    pub fn places(&self, position: usize) -> bool {
        self.places_every_field() || self.order.contains(&position)
    }

    /// Whether it has `flatten`, and few enough fields for a [`FieldIndex`].
    pub fn may_be_indexed(&self) -> bool {
        let is_few = (1..=u64::BITS as usize).contains(&self.fields.len());
        self.is_flattened && is_few && self.places_every_field()
    }

    /// The variant that serde calls `name`. `index` is off by any skipped variants.
    #[inline]
    pub fn variant_named(&self, index: u32, name: &str) -> Result<&Variant> {
        #[cold]
        fn unknown(owner: &str, name: &str) -> Error {
            let message = format!("the shape of `{owner}` has no variant `{name}`");
            Error::new(ErrorKind::TypeMismatch, message)
        }
        let expected = self.variants.get(index as usize);
        (expected.filter(|variant| variant.name == name))
            .or_else(|| self.variants.iter().find(|v| v.answers_to(name)))
            .ok_or_else(|| unknown(self.name, name))
    }

    /// The variant that the wire calls `id`.
    #[inline]
    pub fn variant_numbered(&self, id: u32) -> Option<&Variant> {
        let has_id = |variant: &&Variant| variant.id == id;
        (self.variants.get(id as usize).filter(has_id))
            .or_else(|| self.variants.iter().find(has_id))
    }
}

/// A root type, and the types that it reaches.
///
/// The planner and the writer take it with a `dyn Dialect`, so that they are compiled only once.
pub struct Plan<D: ?Sized> {
    pub root: Ty,
    pub defs: Vec<Def>,
    /// Why the root cannot be written.
    pub refusal: Option<Refusal>,
    /// The root and the tracked fields are numbered, for peers that track references.
    pub tracks_references: bool,
    /// Some value lies behind a pointer that keeps its identity.
    pub has_shared: bool,
    /// Binary data may be kept out of the message.
    pub has_buffers: bool,
    pub preamble: Option<Preamble>,
    /// Shortcut: strings are UTF-8, and need no help from the dialect.
    pub has_plain_strings: bool,
    /// No shape was given, so nothing says that a struct may be written as a map.
    pub shapeless: bool,
    /// Some struct is written as the peer declares it.
    pub has_adopted: bool,
    pub(super) by_identity: HashMap<Identity, DefId>,
    /// The registered types by serde's name; [`DefId::NONE`] where several have one name.
    pub(super) by_serde_name: HashMap<&'static str, DefId>,
    pub(super) layouts: LayoutCache,
    pub dialect: D,
}

impl<D> Plan<D> {
    /// A plan for a root that may be anything, with no types yet.
    pub fn empty(dialect: D) -> Self {
        Self {
            root: ANY.clone(),
            defs: Vec::new(),
            refusal: None,
            tracks_references: false,
            has_shared: false,
            has_buffers: false,
            preamble: None,
            has_plain_strings: false,
            shapeless: true,
            has_adopted: false,
            by_identity: HashMap::new(),
            by_serde_name: HashMap::new(),
            layouts: LayoutCache::new(),
            dialect,
        }
    }
}

impl<D: ?Sized> Plan<D> {
    #[inline]
    pub fn def(&self, id: DefId) -> Option<&Def> {
        self.defs.get(id.0 as usize)
    }

    /// Whether something is numbered in wire order that has to wait for the end of the message.
    #[inline]
    pub fn numbers_at_end(&self) -> bool {
        self.has_shared || self.has_buffers
    }

    /// The type that is registered as `identity`.
    pub fn identified(&self, identity: &Identity) -> Option<DefId> {
        self.by_identity.get(identity).copied()
    }

    /// The one registered type that serde calls `name`.
    pub fn named(&self, name: &str) -> Option<&Def> {
        self.def(*self.by_serde_name.get(name)?)
    }
}

impl<D: ?Sized> Index<DefId> for Plan<D> {
    type Output = Def;

    #[inline]
    fn index(&self, id: DefId) -> &Def {
        &self.defs[id.0 as usize]
    }
}
