//! What the writer and the reader know about a type before they see a value.

use std::any::TypeId;
use std::collections::HashMap;
use std::ops::Index;

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Layout, LayoutCache};
use super::registry::Identity;
use super::ser::{First, Guard, Head, Preamble, Then};
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;

/// A struct, enum or union of a [`Plan`], or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefId(pub u32);

impl DefId {
    pub const NONE: Self = Self(u32::MAX);
}

/// What a [`Ty`] is on the Rust side, where its kind does not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Plain,
    /// A list whose `args` are its members.
    Tuple,
    /// A sequence of this length.
    Array(usize),
    /// A struct whose one field is a newtype's content.
    Newtype,
    /// A struct whose fields are a tuple struct's members.
    Positional,
    /// The key of a map that stands for a struct or a union. It is not written.
    Key,
    /// A type with no form in the format, and why.
    Refused(&'static str),
}

/// The type of a field, an item or the root.
#[derive(Clone, Debug)]
pub struct Ty {
    pub kind: Kind,
    pub nullable: bool,
    /// As an item of a collection, it needs no type info.
    pub declared: bool,
    pub form: Form,
    pub def: DefId,
    /// The element, the key and the value, or a tuple's members.
    pub args: Vec<Ty>,
}

pub static ANY: Ty = Ty::new(Kind::Any);

impl Ty {
    pub const fn new(kind: Kind) -> Self {
        Self::with_form(kind, Form::Plain)
    }

    pub const fn with_form(kind: Kind, form: Form) -> Self {
        Self {
            kind,
            nullable: false,
            declared: false,
            form,
            def: DefId::NONE,
            args: Vec::new(),
        }
    }

    /// A type argument as the wire knows it: a tuple is a list of anything.
    #[inline]
    pub fn arg(&self, index: usize) -> &Ty {
        match self.args.get(index) {
            Some(arg) if !self.is_tuple() => arg,
            _ => &ANY,
        }
    }

    /// A tuple's members; any other type has none.
    #[inline]
    pub fn members(&self) -> &[Ty] {
        if self.is_tuple() { &self.args } else { &[] }
    }

    #[inline]
    pub fn is_tuple(&self) -> bool {
        matches!(self.form, Form::Tuple)
    }

    /// The length of a Rust array.
    #[inline]
    pub fn required_len(&self) -> Option<usize> {
        match self.form {
            Form::Array(len) => Some(len),
            _ => None,
        }
    }

    /// Whether null is one of its values.
    #[inline]
    pub fn admits_null(&self) -> bool {
        self.nullable || self.kind == Kind::Any
    }

    /// The first of this type and its arguments for which `test` gives something.
    pub fn find<T>(&self, test: &impl Fn(&Ty) -> Option<T>) -> Option<T> {
        test(self).or_else(|| self.args.iter().find_map(|arg| arg.find(test)))
    }
}

/// Why a type cannot be written. It can still be read.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub kind: ErrorKind,
    pub message: String,
    pub field: Option<&'static str>,
}

impl Refusal {
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Unsupported,
            message: message.into(),
            field: None,
        }
    }

    pub fn unregistered(name: &str) -> Self {
        Self {
            kind: ErrorKind::UnknownType,
            message: format!("`{name}` is not registered; add it with `Config::register`"),
            field: None,
        }
    }

    pub fn too_large(setting: &str) -> Self {
        Self {
            kind: ErrorKind::Limit(Limit::Schema),
            message: format!("a type's description is larger than the `{setting}` limit"),
            field: None,
        }
    }

    pub fn in_field(self, name: &'static str) -> Self {
        let field = Some(name);
        Self { field, ..self }
    }

    #[cold]
    pub fn to_error(&self) -> Error {
        let error = Error::new(self.kind, &self.message);
        self.field.into_iter().fold(error, Error::in_field)
    }
}

/// A struct's field, or a union case's value.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    pub tag: Option<u32>,
    /// Peers track references to its value.
    pub tracked: bool,
    pub ty: Ty,
    /// A flag precedes the value.
    pub flagged: bool,
    /// Type info precedes the value.
    pub typed: bool,
    pub head: Head,
    pub then: Then,
    pub guard: Guard,
}

impl Field {
    pub const fn new(name: &'static str, ty: Ty, head: Head) -> Self {
        Self {
            name,
            aliases: Vec::new(),
            tag: None,
            tracked: false,
            ty,
            flagged: false,
            typed: false,
            head,
            then: Then::Nothing,
            guard: Guard::NONE,
        }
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
    #[inline]
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }
}

/// A struct, enum or union; or the standard library's duration or timestamp, which serde shows as
/// a struct.
pub struct Def<D: Dialect> {
    /// serde's name for it.
    pub name: &'static str,
    pub ty: Ty,
    pub identity: Option<Identity>,
    pub evolving: bool,
    /// The Rust type, if its visitor takes positions in place of names, as derived ones do.
    pub indexed_type: Option<TypeId>,
    /// Its visitor takes fields only as a sequence.
    pub is_sequential: bool,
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
    pub meta: D::Meta,

    /// Its fields may follow at once: it has no version and no refusal.
    pub is_plain: bool,
    pub first: First,
    /// How to read what this plan writes.
    pub layout: Layout,
}

impl<D: Dialect> Def<D> {
    /// The variant that serde calls `name`. `index` is off by any skipped variants.
    #[inline]
    pub fn variant_named(&self, index: u32, name: &str) -> Option<&Variant> {
        let expected = self.variants.get(index as usize);
        (expected.filter(|variant| variant.name == name))
            .or_else(|| self.variants.iter().find(|v| v.answers_to(name)))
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
pub struct Plan<D: Dialect> {
    pub dialect: D,
    pub root: Ty,
    pub defs: Vec<Def<D>>,
    /// Why the root cannot be written.
    pub refusal: Option<Refusal>,
    pub preamble: Option<Preamble>,
    /// No shape was given, so nothing says that a struct may be written as a map.
    pub shapeless: bool,
    pub(super) by_identity: HashMap<Identity, DefId>,
    /// The registered types by serde's name; [`DefId::NONE`] where several have one name.
    pub(super) by_serde_name: HashMap<&'static str, DefId>,
    pub(super) layouts: LayoutCache,
}

impl<D: Dialect> Plan<D> {
    #[inline]
    pub fn def(&self, id: DefId) -> Option<&Def<D>> {
        self.defs.get(id.0 as usize)
    }

    /// The type that is registered as `identity`.
    pub fn identified(&self, identity: &Identity) -> Option<DefId> {
        self.by_identity.get(identity).copied()
    }

    /// The one registered type that serde calls `name`.
    pub fn named(&self, name: &str) -> Option<&Def<D>> {
        self.def(*self.by_serde_name.get(name)?)
    }
}

impl<D: Dialect> Index<DefId> for Plan<D> {
    type Output = Def<D>;

    #[inline]
    fn index(&self, id: DefId) -> &Def<D> {
        &self.defs[id.0 as usize]
    }
}
