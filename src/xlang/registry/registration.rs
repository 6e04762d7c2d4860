//! The id or name, the tags and the other details that peers know one type by.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::io;

use crate::error::Result;
use crate::shape::{Body, Definition, Keys};

/// The largest tag that a field may have.
pub const MAX_TAG: u32 = (1 << 29) - 1;

/// Reads the bytes of one value of an ext type, and no more.
pub type ReadExt = fn(&mut dyn io::Read) -> io::Result<()>;

/// What a type is called on the wire.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    Id(u32),
    Name { namespace: String, name: String },
}

impl Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => write!(f, "id {id}"),
            Self::Name { namespace, name } if namespace.is_empty() => write!(f, "name `{name}`"),
            Self::Name { namespace, name } => write!(f, "name `{namespace}.{name}`"),
        }
    }
}

/// The id or name that the other side gives a type, and the details of its fields and variants that
/// serde cannot express.
///
/// A `u32` converts to [`Registration::id`], and a `&str` to [`Registration::name`].
#[derive(Clone, Debug)]
pub struct Registration {
    pub(crate) identity: Identity,
    pub(crate) tags: Vec<(String, u32)>,
    pub(crate) variant_ids: Vec<(String, u32)>,
    pub(crate) tracked: Vec<String>,
    /// It is `None` unless the user has said.
    pub(crate) evolving: Option<bool>,
    /// The registrations of an enum's struct variants.
    variants: Vec<(String, Self)>,
    pub(crate) ext: Option<ReadExt>,
    first_tag: Option<u32>,
    first_variant_id: Option<u32>,
}

impl Registration {
    /// A type that peers register under this number.
    pub fn id(id: u32) -> Self {
        Self::of(Identity::Id(id))
    }

    /// A type that peers register under this name. What precedes its last dot is the namespace.
    pub fn name(name: &str) -> Self {
        let (namespace, name) = name.rsplit_once('.').unwrap_or(("", name));
        let (namespace, name) = (namespace.to_owned(), name.to_owned());
        Self::of(Identity::Name { namespace, name })
    }

    fn of(identity: Identity) -> Self {
        Self {
            identity,
            tags: Vec::new(),
            variant_ids: Vec::new(),
            tracked: Vec::new(),
            evolving: None,
            variants: Vec::new(),
            ext: None,
            first_tag: None,
            first_variant_id: None,
        }
    }

    /// Identifies the field that serde calls `field` by `tag` on the wire, and not by its name.
    #[must_use]
    pub fn tag(mut self, field: &str, tag: u32) -> Self {
        self.tags.push((field.to_owned(), tag));
        self
    }

    /// Tags all fields in the order of their declaration, from `first` on, as an IDL's message
    /// usually does from 1. [`tag`](Self::tag) overrides this for one field.
    #[must_use]
    pub fn tags_from(mut self, first: u32) -> Self {
        self.first_tag = Some(first);
        self
    }

    /// Numbers all variants from `first` on, and not from 0. Python's `auto()` and an IDL's unions
    /// count from 1. [`variant_id`](Self::variant_id) overrides this for one variant.
    #[must_use]
    pub fn variants_from(mut self, first: u32) -> Self {
        self.first_variant_id = Some(first);
        self
    }

    /// Stores the variant that serde calls `variant` as `id`, and not as its position.
    #[must_use]
    pub fn variant_id(mut self, variant: &str, id: u32) -> Self {
        self.variant_ids.push((variant.to_owned(), id));
        self
    }

    /// Sets the id or name of the struct that holds the fields of a struct variant. By default, the
    /// variant `Click` of the enum `ui.Event` is the struct `ui.Event_Click`.
    #[must_use]
    pub fn variant_struct(mut self, variant: &str, registration: impl Into<Self>) -> Self {
        self.variants
            .push((variant.to_owned(), registration.into()));
        self
    }

    /// Says that the other side tracks references in `field`, as with Java's `@Ref`. That is part
    /// of a struct's definition, so both sides must agree on it.
    #[must_use]
    pub fn reference(mut self, field: &str) -> Self {
        self.tracked.push(field.to_owned());
        self
    }

    /// With `false`, this struct is written without its list of fields even in compatible mode, so
    /// both sides must have the same fields. The default is `true`.
    #[must_use]
    pub fn evolving(mut self, evolving: bool) -> Self {
        self.evolving = Some(evolving);
        self
    }

    /// Makes the type one of Fory's ext types, whose bytes the peer writes with a serializer of its
    /// own. The Rust type is a newtype struct around those bytes, as a [`Bytes`](crate::types::Bytes).
    ///
    /// Nothing in a message says where such a value ends, so `read` has to read one value, and no
    /// byte more.
    #[must_use]
    pub fn ext(mut self, read: fn(&mut dyn io::Read) -> io::Result<()>) -> Self {
        self.ext = Some(read);
        self
    }

    /// Has `check` adapt this registration and those of its variants to a format.
    pub(crate) fn adapt(&mut self, check: &dyn Fn(&mut Self) -> Result<()>) -> Result<()> {
        (self.variants.iter_mut()).try_for_each(|(_, variant)| check(variant))?;
        check(self)
    }

    /// The registration of the struct variant with these names.
    pub(crate) fn of_variant(&self, answers_to: impl Fn(&str) -> bool) -> Option<&Self> {
        let pair = self.variants.iter().rfind(|(name, _)| answers_to(name));
        pair.map(|(_, registration)| registration)
    }

    /// Its own identity, and those of its variants.
    pub(super) fn identities(&self) -> impl Iterator<Item = &Identity> {
        let variants = self.variants.iter().map(|(_, variant)| &variant.identity);
        [&self.identity].into_iter().chain(variants)
    }

    /// The fields that it speaks of.
    pub(crate) fn field_names(&self) -> impl Iterator<Item = String> {
        let tagged = self.tags.iter().map(|(name, _)| name);
        tagged.chain(&self.tracked).cloned()
    }

    /// The tag of the field with these names.
    pub(crate) fn tag_of(&self, answers_to: impl Fn(&str) -> bool) -> Option<u32> {
        last_for(&self.tags, answers_to)
    }

    /// The id of the variant with these names, at this position.
    pub(crate) fn id_of(&self, position: usize, answers_to: impl Fn(&str) -> bool) -> u32 {
        last_for(&self.variant_ids, answers_to).unwrap_or(position as u32)
    }

    /// Gives each member of `definition` its number, and checks that the registration speaks of
    /// members that exist and tells them apart.
    pub(super) fn apply_to(&mut self, definition: &Definition) -> Result<(), String> {
        let (fields, variants) = match &definition.body {
            Body::Struct(fields) => (&fields[..], &[][..]),
            Body::Enum(variants) => (&[][..], &variants[..]),
            _ => (&[][..], &[][..]),
        };
        if self.first_tag.is_some() && definition.keys == Keys::Flattened {
            return Err("`flatten` hides the order of its fields; tag each of them".into());
        }
        let tags = numbered(
            self.first_tag,
            fields.iter().map(|f| f.name),
            "named fields",
        )?;
        let ids = numbered(
            self.first_variant_id,
            variants.iter().map(|v| v.name),
            "variants",
        )?;
        for (name, registration) in &mut self.variants {
            match variants.iter().find(|variant| variant.answers_to(name)) {
                Some(variant) if matches!(variant.body, Body::Struct(_)) => {
                    registration.apply_to(&Definition::new(variant.name, variant.body.clone()))?;
                }
                _ => return Err(format!("it has no struct variant `{name}`")),
            }
        }
        let mut seen = HashSet::new();
        if let Some(twice) = self.identities().find(|&identity| !seen.insert(identity)) {
            return Err(format!("it gives the {twice} twice"));
        }
        self.tags.splice(..0, tags);
        self.variant_ids.splice(..0, ids);
        let mut named = self.tags.iter().map(|(name, _)| name).chain(&self.tracked);
        if let Some(name) = named.find(|name| !fields.iter().any(|f| f.answers_to(name))) {
            return Err(format!("it has no field `{name}`"));
        }
        let mut named = self.variant_ids.iter().map(|(name, _)| name);
        if let Some(name) = named.find(|name| !variants.iter().any(|v| v.answers_to(name))) {
            return Err(format!("it has no variant `{name}`"));
        }
        if let Some((_, tag)) = self.tags.iter().find(|(_, tag)| *tag > MAX_TAG) {
            return Err(format!("the tag {tag} is above {MAX_TAG}"));
        }
        let tags = (fields.iter()).filter_map(|field| self.tag_of(|name| field.answers_to(name)));
        let ids = (variants.iter().enumerate()).map(|(i, v)| self.id_of(i, |n| v.answers_to(n)));
        let mut seen = HashSet::new();
        match tags.chain(ids).find(|number| !seen.insert(*number)) {
            Some(number) => Err(format!("two of its members have the number {number}")),
            None => Ok(()),
        }
    }
}

/// Pairs the `names` of some `members` with the numbers from `first` on.
fn numbered<'a>(
    first: Option<u32>,
    names: impl ExactSizeIterator<Item = &'a str>,
    members: &str,
) -> Result<Vec<(String, u32)>, String> {
    let Some(first) = first else {
        return Ok(Vec::new());
    };
    let count = names.len();
    match names
        .map(str::to_owned)
        .zip(first..=u32::MAX)
        .collect::<Vec<_>>()
    {
        pairs if pairs.is_empty() => Err(format!("it has no {members}")),
        pairs if pairs.len() < count => Err(format!("its {members} cannot count from {first}")),
        pairs => Ok(pairs),
    }
}

fn last_for(numbers: &[(String, u32)], answers_to: impl Fn(&str) -> bool) -> Option<u32> {
    let pair = numbers.iter().rfind(|(name, _)| answers_to(name));
    pair.map(|(_, number)| *number)
}

impl From<u32> for Registration {
    fn from(id: u32) -> Self {
        Self::id(id)
    }
}

impl From<&str> for Registration {
    fn from(name: &str) -> Self {
        Self::name(name)
    }
}
