//! The type of one value, as the wire and as Rust see it.

use super::kind::Kind;

/// A struct, enum or union of a plan, or none.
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
    /// A plain `rust_decimal::Decimal`, which serde shows as any value and writes as text.
    Decimal,
    /// A plain `uuid::Uuid`, which serde shows as bytes.
    Uuid,
    /// serde's buffer of flattened fields must be given it as a sequence, and not as bytes or text.
    Listed,
    /// An enum in that buffer whose variants are known only by their positions.
    Indexed,
    /// A date and time in that buffer, whose text may have no zone.
    Local,
    /// A scalar whose kind is the peer's, to which each value is converted.
    Converted,
    /// Any registered type of this kind, since the peer declares one and Rust does not say which.
    Only(Kind),
    /// An enum that is stored as the bare content of its variant, where any type may stand.
    Polymorphic(DefId),
    /// The content of an adjacently tagged enum, which a unit variant leaves out.
    Content,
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
    /// It lies behind a pointer that keeps its identity.
    pub shared: bool,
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
            shared: false,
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

    /// Whether it is a sequence that may have `len` elements.
    #[inline]
    pub fn admits_len(&self, len: usize) -> bool {
        self.required_len().is_none_or(|required| required == len)
    }

    /// The element of a sequence whose header follows from its length alone.
    #[inline]
    pub fn plain_element(&self) -> Option<&Ty> {
        match &self.args[..] {
            // Only a sequence has an element and no second argument.
            [element] if !self.is_tuple() && element.is_plain_item() => Some(element),
            _ => None,
        }
    }

    /// Whether, as a collection's item, it never needs a flag or a type of its own.
    #[inline]
    pub fn is_plain_item(&self) -> bool {
        !self.admits_null() && !self.shared
    }

    /// Whether it is a collection that is never null and may have no items.
    pub fn may_be_empty(&self) -> bool {
        let is_collection = matches!(self.kind, Kind::List | Kind::Set | Kind::Map);
        (is_collection || self.kind.packed_element().is_some())
            && matches!(self.form, Form::Plain | Form::Listed)
            && !self.nullable
    }

    /// The type that has its variants, if it is an enum.
    #[inline]
    pub fn variants(&self) -> DefId {
        match self.form {
            Form::Polymorphic(id) => id,
            _ => self.def,
        }
    }

    #[inline]
    pub fn has_def(&self) -> bool {
        self.def != DefId::NONE
    }

    /// Whether only a value can tell which registered type stands here.
    #[inline]
    pub fn is_open(&self) -> bool {
        matches!(self.kind, Kind::Any | Kind::Enum | Kind::Union) && self.variants() == DefId::NONE
    }

    /// Whether an open type admits a registered one of this `kind`.
    pub fn may_be(&self, kind: Kind) -> bool {
        match (self.kind, self.form) {
            (Kind::Any, Form::Only(only)) | (only @ (Kind::Enum | Kind::Union), _) => {
                kind == only || kind == Kind::Any
            }
            _ => true,
        }
    }

    /// Whether the same bytes stand for the values of both, their nulls aside.
    pub fn is_written_as(&self, other: &Self) -> bool {
        let mut args = self.args.iter().zip(&other.args);
        (self.kind, self.form, self.def) == (other.kind, other.form, other.def)
            && args.all(|(one, other)| one.nullable == other.nullable && one.is_written_as(other))
    }

    /// Makes each plain decimal in it any value, so that it is written as its text.
    pub fn undeclare_decimals(&mut self) {
        if self.form == Form::Decimal {
            (self.kind, self.declared) = (Kind::Any, false);
        }
        self.args.iter_mut().for_each(Self::undeclare_decimals);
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
