//! What a [probe](super::probe) is asked, the way to where it asks that, and what it answers.

use std::any::{TypeId, type_name};
use std::cell::OnceCell;
use std::fmt::Display;
use std::rc::Rc;

use serde::de;

use super::sample::Sample;
use crate::collection;
use crate::shape::Node;

pub(super) type Names = &'static [&'static str];

/// One step from a value to a part of it.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Some,
    Newtype,
    /// The element that follows these, in a sequence, tuple or struct read by position.
    Element(Rc<[Sample]>),
    Key,
    /// A map's or struct's value, after this key. Most maps need none.
    Value(Option<Sample>),
    /// An enum's variant identifier.
    Tag,
    /// The content of the variant with this identifier.
    Variant(Sample),
}

impl Step {
    pub fn first_element() -> Self {
        Self::Element([].into())
    }
}

/// What to find out at the end of the path.
#[derive(Clone, Copy)]
pub(super) enum Question<'a> {
    /// Which `deserialize_*` method does the type call?
    Request,
    /// Does the type take this value?
    Accepts(&'a Sample),
}

pub(super) enum Answer {
    Request(Request),
    /// With the discriminant of what was built, which tells the aliases of an identifier apart.
    Accepted(u64),
    Rejected(Stop),
}

/// A call of a `deserialize_*` method.
pub(super) struct Request {
    pub kind: Kind,
    visitor: TypeId,
    visitor_name: &'static str,
    pub value: TypeId,
    value_name: &'static str,
}

impl Request {
    pub fn new(kind: Kind, visitor: TypeInfo, value: TypeInfo) -> Self {
        Self {
            kind,
            visitor: visitor.0,
            visitor_name: visitor.1,
            value: value.0,
            value_name: value.1,
        }
    }

    /// Identifies a type. A visitor is generic over all that its type is, where names are not.
    pub fn key(&self) -> Key {
        (self.visitor, self.kind.clone())
    }

    /// The name that the type has in Rust, which `rename` does not change.
    pub fn identifier(&self) -> &'static str {
        self.public_name().1
    }

    /// The type's crate, and its name there.
    pub fn public_name(&self) -> (&'static str, &'static str) {
        collection::public_name(self.value_name)
    }

    /// Whether a sequence is one of the well-known sets, which serde does not tell from lists.
    pub fn is_set(&self) -> bool {
        collection::is_set(self.value_name)
    }

    /// Whether a tuple is an array, so that its first member speaks for all.
    pub fn is_array(&self) -> bool {
        collection::is_array(self.visitor_name, self.value_name)
    }
}

pub(super) type Key = (TypeId, Kind);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Leaf(Node),
    Identifier,
    Option,
    Seq,
    Tuple(usize),
    Map,
    UnitStruct(&'static str),
    Newtype(&'static str),
    TupleStruct(&'static str, usize),
    Struct(&'static str, Names),
    Enum(&'static str, Names),
}

/// Why a run ended.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stop {
    #[error("its `Deserialize` impl does not read that part")]
    Done,
    #[error("duplicate field `{0}`")]
    DuplicateField(&'static str),
    #[error("missing field `{0}`")]
    MissingField(&'static str),
    #[error("unknown variant")]
    UnknownVariant(Names),
    #[error("{0}")]
    Other(String),
}

impl de::Error for Stop {
    fn custom<T: Display>(message: T) -> Self {
        Self::Other(message.to_string())
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::DuplicateField(field)
    }

    fn unknown_variant(_: &str, expected: Names) -> Self {
        Self::UnknownVariant(expected)
    }

    fn missing_field(field: &'static str) -> Self {
        Self::MissingField(field)
    }
}

/// A question, and the place for its answer.
pub(super) struct Inquiry<'a> {
    pub question: Question<'a>,
    /// The answer is kept apart from the error, because an impl may swallow or replace that.
    pub answer: OnceCell<Answer>,
}

impl Inquiry<'_> {
    pub fn reply(&self, answer: Answer) -> Stop {
        self.answer.get_or_init(|| answer);
        Stop::Done
    }

    /// `built` is the discriminant of what was built.
    #[inline(never)]
    pub fn judge(&self, built: Result<u64, Stop>) -> Stop {
        self.reply(match built {
            Ok(discriminant) => Answer::Accepted(discriminant),
            Err(stop) => Answer::Rejected(stop),
        })
    }
}

/// The id and the name of a type.
#[derive(Clone, Copy)]
pub(super) struct TypeInfo(TypeId, &'static str);

impl TypeInfo {
    pub fn of<T>() -> Self {
        Self(typeid::of::<T>(), type_name::<T>())
    }
}
