//! The types that are registered, and the enums that are polymorphic.

mod registration;

use std::collections::HashSet;
use std::fmt::{self, Display};

pub use registration::{Identity, MAX_TAG, ReadExt, Registration};

use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Definition, Node, Shape, Variant};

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
