//! Pointers that keep their identity.
//!
//! serde passes values and no addresses, so the wrapper and the format hand pointers to one another
//! through a mailbox that each thread has.

use std::any::Any;
use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Depth, Limit};

pub(super) const SHARED: &str = "$polywire::fory::Shared";

/// An `Rc` or `Arc` that keeps its identity: `Shared<Rc<Customer>>`.
///
/// Pointers to one value are written as that value and references to it, and are read back as
/// pointers to one value. The peer must track references. A cycle is an error.
///
/// Strings, numbers and enums without data have no identity in the format, so each pointer to one
/// stores a copy, as every pointer does in the other formats.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shared<P>(pub P);

/// An `Rc` or an `Arc`. The trait is sealed.
pub trait SharedPointer: sealed::Pointer {}

impl<P: sealed::Pointer> SharedPointer for P {}

mod sealed {
    pub trait Pointer: std::ops::Deref + From<Box<Self::Target>> + Clone + 'static {
        fn owners(&self) -> usize;
    }
}

impl<T: ?Sized + 'static> sealed::Pointer for Rc<T> {
    fn owners(&self) -> usize {
        Rc::strong_count(self)
    }
}

impl<T: ?Sized + 'static> sealed::Pointer for Arc<T> {
    fn owners(&self) -> usize {
        Arc::strong_count(self)
    }
}

impl<P: Deref> Deref for Shared<P> {
    type Target = P::Target;

    fn deref(&self) -> &P::Target {
        &self.0
    }
}

impl<P: SharedPointer<Target: Serialize>> Serialize for Shared<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        shared::serialize(&self.0, serializer)
    }
}

impl<'de, P: SharedPointer> Deserialize<'de> for Shared<P>
where
    Box<P::Target>: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(SHARED, PointerVisitor(PhantomData))
    }
}

struct PointerVisitor<P>(PhantomData<P>);

impl<'de, P: SharedPointer> Visitor<'de> for PointerVisitor<P>
where
    Box<P::Target>: Deserialize<'de>,
{
    type Value = Shared<P>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a shared value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Shared<P>, D::Error> {
        let is_wanted = matches!(post(None), Some(Message::WantsPointer));
        let pointer = P::from(Box::deserialize(content)?);
        if is_wanted {
            post(Some(Message::Pointer(0, Box::new(pointer.clone()))));
        }
        Ok(Shared(pointer))
    }

    /// The reader lends the pointer to a value that it has read before.
    fn visit_unit<E: de::Error>(self) -> Result<Shared<P>, E> {
        let lent = post(None);
        let pointer = match &lent {
            Some(Message::Pointer(_, pointer)) => pointer.downcast_ref().cloned(),
            _ => None,
        };
        post(lent);
        (pointer.map(Shared)).ok_or_else(|| E::invalid_type(Unexpected::Unit, &self))
    }
}

/// For `#[serde(with)]`: stores an `Rc` or `Arc` as [`Shared`] does.
#[allow(clippy::module_inception)]
pub mod shared {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Message, SHARED, Shared, SharedPointer, post};

    /// Writes the field.
    ///
    /// # Errors
    /// Those of the serializer.
    pub fn serialize<P: SharedPointer<Target: Serialize>, S: Serializer>(
        pointer: &P,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let address = std::ptr::from_ref(&**pointer).addr();
        let message = || Message::Pointer(address, Box::new(pointer.clone()));
        post((pointer.owners() > 1).then(message));
        let written = serializer.serialize_newtype_struct(SHARED, &**pointer);
        post(None);
        written
    }

    /// Reads the field.
    ///
    /// # Errors
    /// Those of the deserializer.
    pub fn deserialize<'de, P: SharedPointer, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<P, D::Error>
    where
        Box<P::Target>: Deserialize<'de>,
    {
        Shared::deserialize(deserializer).map(|shared| shared.0)
    }

    /// The same for a field that is an `Option`.
    pub mod option {
        use super::{Deserialize, Deserializer, Serialize, Serializer, Shared, SharedPointer};

        /// Writes the field.
        ///
        /// # Errors
        /// Those of the serializer.
        pub fn serialize<P: SharedPointer<Target: Serialize>, S: Serializer>(
            pointer: &Option<P>,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            pointer.clone().map(Shared).serialize(serializer)
        }

        /// Reads the field.
        ///
        /// # Errors
        /// Those of the deserializer.
        pub fn deserialize<'de, P: SharedPointer, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<Option<P>, D::Error>
        where
            Box<P::Target>: Deserialize<'de>,
        {
            Ok(Option::<Shared<P>>::deserialize(deserializer)?.map(|shared| shared.0))
        }
    }
}

/// What the wrapper and the format tell one another.
pub(super) enum Message {
    /// The reader asks for the pointer to the value that is about to be read.
    WantsPointer,
    /// The address of a value, and a clone of the pointer to it. While the format keeps the clone,
    /// no other value can get that address.
    Pointer(usize, Box<dyn Any>),
}

/// Puts `message` in the thread's mailbox, and gives what was there.
pub(super) fn post(message: Option<Message>) -> Option<Message> {
    thread_local! {
        static MAILBOX: Cell<Option<Message>> = const { Cell::new(None) };
    }
    (MAILBOX.try_with(|mailbox| mailbox.replace(message)).ok()).flatten()
}

/// Counts the levels that references add to the depth of a value.
///
/// A reference takes no stack to follow, but a long chain of them would take it to be dropped.
/// This holds the fewest levels that were left anywhere in the innermost open shared value.
#[derive(Default)]
pub(super) struct Reach(usize);

impl Reach {
    /// Begins a shared value, and gives what [`end`](Self::end) needs.
    pub fn begin(&mut self, depth: Depth) -> usize {
        std::mem::replace(&mut self.0, depth.left())
    }

    /// Gives the value's height: the levels down to the last shared value in it.
    pub fn end(&mut self, depth: Depth, outer: usize) -> usize {
        let height = depth.left().saturating_sub(self.0);
        self.0 = self.0.min(outer);
        height
    }

    /// Counts a reference to a value of this `height`.
    pub fn refer(&mut self, depth: Depth, height: usize) -> Result<()> {
        let Some(left) = depth.left().checked_sub(height) else {
            let message = "shared values are nested deeper than the `max_depth` limit";
            return Err(Error::new(ErrorKind::Limit(Limit::Depth), message));
        };
        self.0 = self.0.min(left);
        Ok(())
    }
}
