#![doc = include_str!("../../docs/shapes.md")]

mod cache;
mod check;
pub(crate) mod intern;
mod model;
mod text;
mod trace;

use std::any::Any;
use std::fmt::{self, Display};
use std::sync::Arc;

use serde::Deserialize;

pub(crate) use cache::{Held, PlanCache, TypeMap};
pub use model::{Body, Definition, Field, Node, Variant};
pub(crate) use model::{Keys, MARKER_PREFIX, hint, refuse_any};

use crate::error::{Error, ErrorKind, Result};

/// The structure of a type: a root, and the structs and enums that it reaches.
///
/// A clone shares the data.
#[derive(Clone)]
pub struct Shape(Arc<Parts>);

struct Parts {
    root: Node,
    definitions: Vec<Definition>,
    plans: TypeMap<Box<dyn Any + Send + Sync>>,
}

impl Shape {
    /// The shape of `T`, learned from its `Deserialize` impl on the first call.
    ///
    /// # Errors
    /// [`ErrorKind::Untraceable`], with the path of the part that does not show its structure.
    pub fn of<'de, T: Deserialize<'de>>() -> Result<Self> {
        Self::cached::<T>().cloned()
    }

    /// As [`of`](Self::of), with no reference count for threads to contend on.
    #[inline]
    pub(crate) fn cached<'de, T: Deserialize<'de>>() -> Result<&'static Self> {
        static TRACED: TypeMap<Shape> = TypeMap::new();
        TRACED.get_or_try_insert::<T>(|| trace::trace::<T>(None, false))
    }

    /// Traces `T` anew, and takes a struct with a `flatten` field too.
    ///
    /// Such a struct is named by its Rust identifier, since serde hides its `rename`. It has its
    /// required fields, and those others that are among `peer_names`, as they are or in snake case.
    /// An inherited field's type is [`Node::Any`], marked [`hint::NOT_NULL`] if it refuses a null.
    pub(crate) fn trace_open<'de, T: Deserialize<'de>>(peer_names: &[&str]) -> Result<Self> {
        trace::trace::<T>(Some(peer_names), false)
    }

    /// As [`trace_open`](Self::trace_open), and with the marks of [`hint`]. `peer_names` is asked
    /// only if `T` reaches a struct with a `flatten` field; any other shape is traced once.
    pub(crate) fn trace_hinted<'de, T: Deserialize<'de>>(
        peer_names: &dyn Fn() -> Vec<String>,
    ) -> Result<Self> {
        static TRACED: TypeMap<Shape> = TypeMap::new();
        let shape = TRACED.get_or_try_insert::<T>(|| trace::trace::<T>(Some(&[]), true))?;
        match shape.has_flattened().then(peer_names) {
            Some(names) if !names.is_empty() => {
                let names: Vec<_> = names.iter().map(String::as_str).collect();
                trace::trace::<T>(Some(&names), true)
            }
            _ => Ok(shape.clone()),
        }
    }

    pub(crate) fn has_flattened(&self) -> bool {
        (self.definitions().iter()).any(|definition| definition.keys == Keys::Flattened)
    }

    /// A shape built in code. [`Node::Named`] is an index into `definitions`.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidConfig`] if an index has no definition, a name is used twice in one
    /// struct or enum, a type contains itself with no option, collection or enum in between, types
    /// nest more than 128 deep, or one value would have more than 2²⁴ members.
    pub fn new(root: Node, definitions: Vec<Definition>) -> Result<Self> {
        check::check(&root, &definitions)?;
        let plans = TypeMap::new();
        Ok(Self(Arc::new(Parts {
            root,
            definitions,
            plans,
        })))
    }

    /// The type of the whole value.
    pub fn root(&self) -> &Node {
        &self.0.root
    }

    /// The structs and enums that [`Node::Named`] refers to.
    pub fn definitions(&self) -> &[Definition] {
        &self.0.definitions
    }

    /// Looks through newtype structs, though not through [`Node::Marked`].
    pub(crate) fn resolve<'a>(&'a self, mut node: &'a Node) -> &'a Node {
        while let Node::Named(index) = node {
            match &self.definitions()[*index].body {
                Body::Newtype(inner) => node = inner,
                _ => break,
            }
        }
        node
    }

    /// The one `P` that is kept with this shape and its clones, for plans that no setting affects.
    ///
    /// A `P` that holds a clone of the shape would never be freed.
    pub(crate) fn plan<P: Any + Send + Sync>(
        &self,
        compile: impl FnOnce(&Self) -> Result<P>,
    ) -> Result<&P> {
        let plan = (self.0.plans).get_or_try_insert::<P>(|| Ok(Box::new(compile(self)?)))?;
        Ok(plan.downcast_ref().expect("plans are keyed by their type"))
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root() && self.definitions() == other.definitions()
    }
}

impl Eq for Shape {}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shape")
            .field("root", self.root())
            .field("definitions", &self.definitions())
            .finish()
    }
}

#[cold]
fn untraceable(cause: impl Display) -> Error {
    let message = format!(
        "cannot trace the shape: {cause}; change the type, or supply a `Shape` to \
         `serialize_with_shape` and `deserialize_with_shape`"
    );
    Error::new(ErrorKind::Untraceable, message)
}
