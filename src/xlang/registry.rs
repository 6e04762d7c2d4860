//! The ids, names and tags that peers know a type by.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::io;

use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Definition, Keys, Node, Shape, Variant};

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

/// How peers know a type: by an id or a name, and with what serde cannot say about its members.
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

    /// Gives the fields of the struct variant that serde calls `variant` the id or name of the
    /// peer's class for them. By default `Click` in the enum `ui.Event` is `ui.Event_Click`.
    #[must_use]
    pub fn variant_struct(mut self, variant: &str, registration: impl Into<Self>) -> Self {
        self.variants
            .push((variant.to_owned(), registration.into()));
        self
    }

    /// Says that peers track references to the value of `field`, which is part of their schema.
    #[must_use]
    pub fn reference(mut self, field: &str) -> Self {
        self.tracked.push(field.to_owned());
        self
    }

    /// With `false`, a struct is written without its field list even where others have one, so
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
    fn identities(&self) -> impl Iterator<Item = &Identity> {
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
    fn apply_to(&mut self, definition: &Definition) -> Result<(), String> {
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

/// One registered type.
#[derive(Clone)]
pub struct Entry {
    pub shape: Shape,
    pub index: usize,
    pub registration: Registration,
}

impl Entry {
    pub fn definition(&self) -> &Definition {
        &self.shape.definitions()[self.index]
    }

    fn is_for(&self, other: &Definition) -> bool {
        is_same_type(self.definition(), other)
    }
}

/// Rust types are compared where both sides were traced, and serde's names otherwise.
fn is_same_type(one: &Definition, other: &Definition) -> bool {
    one.name == other.name && one.type_id.zip(other.type_id).is_none_or(|(a, b)| a == b)
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.definition().name;
        write!(f, "{name} as {}", self.registration.identity)
    }
}

#[derive(Clone, Debug)]
pub struct Registry {
    entries: Vec<Entry>,
    /// Each polymorphic enum is the root of one of these.
    polymorphic: Vec<Shape>,
}

impl Registry {
    pub const fn new() -> Self {
        Self {
            entries: Vec::new(),
            polymorphic: Vec::new(),
        }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Registers the type at the root of `shape`, which Rust calls `type_name`.
    pub fn add_root(&mut self, shape: &Shape, type_name: &str, new: Registration) -> Result<()> {
        match shape.root() {
            Node::Named(index) => self.add(shape, *index, new),
            _ => Err(refused(type_name, "it is neither a struct nor an enum")),
        }
    }

    /// Registers the type of `shape` that serde calls `name`.
    pub fn add_named(&mut self, shape: &Shape, name: &str, new: Registration) -> Result<()> {
        let definitions = shape.definitions().iter().enumerate();
        let mut named = definitions.filter(|(_, definition)| definition.name == name);
        match (named.next(), named.next()) {
            (Some((index, _)), None) => self.add(shape, index, new),
            (None, _) => Err(refused(name, "the shape has no type of that name")),
            _ => Err(refused(name, "the shape has several types of that name")),
        }
    }

    pub fn add(
        &mut self,
        shape: &Shape,
        index: usize,
        mut registration: Registration,
    ) -> Result<()> {
        let definition = &shape.definitions()[index];
        let name = definition.name;
        (registration.apply_to(definition)).map_err(|cause| refused(name, cause))?;
        if registration.ext.is_some() && !holds_bytes(shape, &Node::Named(index)) {
            let cause = "an ext type is a newtype struct around `polywire::types::Bytes`";
            return Err(refused(name, cause));
        }
        for entry in &self.entries {
            let (other, taken) = (entry.definition().name, &entry.registration.identity);
            if entry.is_for(definition) {
                return Err(refused(name, format_args!("it has the {taken} already")));
            }
            let mut theirs = entry.registration.identities();
            if let Some(taken) = theirs.find(|&t| registration.identities().any(|own| own == t)) {
                return Err(refused(name, format_args!("`{other}` has the {taken}")));
            }
        }
        self.entries.push(Entry {
            shape: shape.clone(),
            index,
            registration,
        });
        Ok(())
    }

    /// Makes the enum at the root of `shape`, which Rust calls `type_name`, polymorphic.
    pub fn add_polymorphic(&mut self, shape: &Shape, type_name: &str) -> Result<()> {
        let refuse = |cause: &dyn Display| {
            let message = format!("`{type_name}` cannot be polymorphic: {cause}");
            Err(Error::new(ErrorKind::InvalidConfig, message))
        };
        let Some(Body::Enum(variants)) = root_of(shape).map(|root| &root.body) else {
            return refuse(&"it is no enum");
        };
        let mut seen = HashSet::new();
        for variant in variants {
            let cause = match &variant.body {
                Body::Unit => "holds nothing",
                Body::Newtype(Node::Option(_) | Node::Any) => "holds no one type",
                Body::Struct(_) => continue,
                body if seen.insert(body) => continue,
                _ => "holds the same type as another",
            };
            return refuse(&format_args!("its variant `{}` {cause}", variant.name));
        }
        self.polymorphic.push(shape.clone());
        Ok(())
    }

    pub fn polymorphic(&self) -> &[Shape] {
        &self.polymorphic
    }

    pub fn is_polymorphic(&self, definition: &Definition) -> bool {
        (self.polymorphic.iter().filter_map(root_of)).any(|own| is_same_type(own, definition))
    }

    /// Whether some type is registered as `identity`.
    pub fn has(&self, identity: &Identity) -> bool {
        (self.entries.iter())
            .any(|entry| entry.registration.identities().any(|own| own == identity))
    }

    /// The registered or polymorphic enum that has just these `variants`, by its shape and index.
    pub fn enum_with(&self, variants: &[Variant]) -> Result<Option<(&Shape, usize)>> {
        let has_them = |definition: &Definition| match &definition.body {
            Body::Enum(own) => {
                let names = own.iter().map(|variant| 1 + variant.aliases.len());
                let is_own = |other: &Variant| own.iter().any(|own| own.answers_to(other.name));
                names.sum::<usize>() == variants.len() && variants.iter().all(is_own)
            }
            _ => false,
        };
        let mut entries = (self.entries.iter()).filter(|entry| has_them(entry.definition()));
        let Some(first) = entries.next() else {
            let polymorphic = self
                .polymorphic
                .iter()
                .find_map(|shape| match *shape.root() {
                    Node::Named(index) if has_them(&shape.definitions()[index]) => {
                        Some((shape, index))
                    }
                    _ => None,
                });
            return Ok(polymorphic);
        };
        match entries.find(|other| other.registration.variant_ids != first.registration.variant_ids)
        {
            None => Ok(Some((&first.shape, first.index))),
            Some(other) => Err(Error::new(
                ErrorKind::InvalidConfig,
                format_args!(
                    "a flattened field may hold `{}` or `{}`, which number the same variants in \
                     two ways; rename a variant of one",
                    first.definition().name,
                    other.definition().name
                ),
            )),
        }
    }

    /// The position of the entry for `definition`.
    pub fn find(&self, definition: &Definition) -> Result<Option<usize>> {
        let mut found = (0..self.entries.len()).filter(|&i| self.entries[i].is_for(definition));
        match (found.next(), found.next()) {
            (position, None) => Ok(position),
            _ => Err(Error::new(
                ErrorKind::InvalidConfig,
                format_args!(
                    "several registered types are called `{}`, and a supplied shape has only \
                     names to tell them apart; rename them",
                    definition.name
                ),
            )),
        }
    }
}

fn holds_bytes(shape: &Shape, node: &Node) -> bool {
    match shape.resolve(node) {
        Node::Marked(_, inner) => holds_bytes(shape, inner),
        content => *content == Node::Bytes,
    }
}

fn root_of(shape: &Shape) -> Option<&Definition> {
    match shape.root() {
        Node::Named(index) => shape.definitions().get(*index),
        _ => None,
    }
}

#[cold]
pub fn refused(name: &str, cause: impl Display) -> Error {
    let message = format!("cannot register `{name}`: {cause}");
    Error::new(ErrorKind::InvalidConfig, message)
}
