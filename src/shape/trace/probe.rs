//! One run of a `Deserialize` impl: follow a path into the type, ask one question, and leave by
//! an error.

use std::any::{TypeId, type_name};
use std::cell::OnceCell;
use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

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
    /// Identifies a type. A visitor is generic over all that its type is, where names are not.
    pub fn key(&self) -> Key {
        (self.visitor, self.kind.clone())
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

    fn missing_field(field: &'static str) -> Self {
        Self::MissingField(field)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub path: &'a [Step],
    pub question: Question<'a>,
    /// Apart from the error, because an impl may swallow or replace that.
    pub answer: &'a OnceCell<Answer>,
}

impl<'a> Probe<'a> {
    /// Hands the probe to the part of the type that `seed` reads.
    pub fn enter<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Stop> {
        match (self.path, self.question) {
            ([], Question::Accepts(sample)) => Err(self.judge(seed.deserialize(sample))),
            _ => seed.deserialize(self),
        }
    }

    fn judge<T>(self, built: Result<T, Stop>) -> Stop {
        self.reply(match built {
            Ok(value) => {
                let mut hasher = DefaultHasher::new();
                std::mem::discriminant(&value).hash(&mut hasher);
                Answer::Accepted(hasher.finish())
            }
            Err(stop) => Answer::Rejected(stop),
        })
    }

    fn reply(self, answer: Answer) -> Stop {
        self.answer.get_or_init(|| answer);
        Stop::Done
    }

    fn leaf<'de, V: Visitor<'de>>(self, kind: Kind, _: &V) -> Stop {
        if !self.path.is_empty() {
            return Stop::Done;
        }
        self.reply(Answer::Request(Request {
            kind,
            visitor: typeid::of::<V>(),
            visitor_name: type_name::<V>(),
            value: typeid::of::<V::Value>(),
            value_name: type_name::<V::Value>(),
        }))
    }

    fn branch<'de, V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value, Stop> {
        let Some((step, path)) = self.path.split_first() else {
            return Err(match self.question {
                Question::Request => self.leaf(kind, &visitor),
                // Options, newtypes and variants hand over a deserializer without taking a seed.
                Question::Accepts(sample) => self.judge(sample.deserialize_any(visitor)),
            });
        };
        let rest = Self { path, ..self };
        let mut access = Access {
            step,
            rest,
            served: 0,
        };
        match step {
            Step::Some => visitor.visit_some(rest),
            Step::Newtype => visitor.visit_newtype_struct(rest),
            Step::Element(_) => visitor.visit_seq(&mut access),
            Step::Key | Step::Value(_) => visitor.visit_map(&mut access),
            Step::Tag | Step::Variant(_) => visitor.visit_enum(access),
        }
    }
}

macro_rules! leaves {
    ($($method:ident => $kind:expr,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
            Err(self.leaf($kind, &visitor))
        }
    )*};
}

macro_rules! branches {
    ($($method:ident($($argument:ident: $type:ty),*) => $kind:expr,)*) => {$(
        fn $method<V>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Stop>
        where
            V: Visitor<'de>,
        {
            self.branch($kind, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Stop;

    leaves! {
        deserialize_any => Kind::Leaf(Node::Any),
        deserialize_ignored_any => Kind::Leaf(Node::Any),
        deserialize_unit => Kind::Leaf(Node::Unit),
        deserialize_bool => Kind::Leaf(Node::Bool),
        deserialize_i8 => Kind::Leaf(Node::I8),
        deserialize_i16 => Kind::Leaf(Node::I16),
        deserialize_i32 => Kind::Leaf(Node::I32),
        deserialize_i64 => Kind::Leaf(Node::I64),
        deserialize_i128 => Kind::Leaf(Node::I128),
        deserialize_u8 => Kind::Leaf(Node::U8),
        deserialize_u16 => Kind::Leaf(Node::U16),
        deserialize_u32 => Kind::Leaf(Node::U32),
        deserialize_u64 => Kind::Leaf(Node::U64),
        deserialize_u128 => Kind::Leaf(Node::U128),
        deserialize_f32 => Kind::Leaf(Node::F32),
        deserialize_f64 => Kind::Leaf(Node::F64),
        deserialize_char => Kind::Leaf(Node::Char),
        deserialize_str => Kind::Leaf(Node::String),
        deserialize_string => Kind::Leaf(Node::String),
        deserialize_bytes => Kind::Leaf(Node::Bytes),
        deserialize_byte_buf => Kind::Leaf(Node::Bytes),
        deserialize_identifier => Kind::Identifier,
    }

    branches! {
        deserialize_option() => Kind::Option,
        deserialize_seq() => Kind::Seq,
        deserialize_map() => Kind::Map,
        deserialize_tuple(len: usize) => Kind::Tuple(len),
        deserialize_unit_struct(name: &'static str) => Kind::UnitStruct(name),
        deserialize_newtype_struct(name: &'static str) => Kind::Newtype(name),
        deserialize_tuple_struct(name: &'static str, len: usize) => Kind::TupleStruct(name, len),
        deserialize_struct(name: &'static str, fields: Names) => Kind::Struct(name, fields),
        deserialize_enum(name: &'static str, variants: Names) => Kind::Enum(name, variants),
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Takes one step into a sequence, map or enum.
struct Access<'a> {
    step: &'a Step,
    rest: Probe<'a>,
    served: usize,
}

impl Access<'_> {
    /// Counts a request, so that a visitor that ignores errors still comes to an end.
    fn serve(&mut self) -> usize {
        self.served += 1;
        self.served - 1
    }
}

impl<'de> SeqAccess<'de> for Access<'_> {
    type Error = Stop;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Stop>
    where
        S: DeserializeSeed<'de>,
    {
        let (Step::Element(earlier), index) = (self.step, self.serve()) else {
            return Err(Stop::Done);
        };
        match earlier.get(index) {
            Some(sample) => seed.deserialize(sample).map(Some),
            None if index == earlier.len() => self.rest.enter(seed).map(Some),
            None => Ok(None),
        }
    }
}

impl<'de> MapAccess<'de> for Access<'_> {
    type Error = Stop;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Stop> {
        match (self.step, self.serve()) {
            (Step::Key, 0) => self.rest.enter(seed).map(Some),
            (Step::Value(Some(key)), 0) => seed.deserialize(key).map(Some),
            _ => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Stop> {
        self.rest.enter(seed)
    }

    /// Maps ask for both halves at once, which shows the value without building a key.
    fn next_entry_seed<K, V>(
        &mut self,
        key: K,
        value: V,
    ) -> Result<Option<(K::Value, V::Value)>, Stop>
    where
        K: DeserializeSeed<'de>,
        V: DeserializeSeed<'de>,
    {
        match (self.step, self.serve()) {
            (Step::Key, 0) => drop(self.rest.enter(key)?),
            (_, 0) => drop(self.rest.enter(value)?),
            _ => {}
        }
        Ok(None)
    }
}

impl<'de, 'a> EnumAccess<'de> for Access<'a> {
    type Error = Stop;
    type Variant = Probe<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Probe<'a>), Stop> {
        let tag = match self.step {
            Step::Variant(tag) => seed.deserialize(tag)?,
            _ => self.rest.enter(seed)?,
        };
        Ok((tag, self.rest))
    }
}

/// A variant's content is reported as a struct of the same form that has no name.
impl<'de> VariantAccess<'de> for Probe<'_> {
    type Error = Stop;

    fn unit_variant(self) -> Result<(), Stop> {
        Err(self.leaf(Kind::UnitStruct(""), &de::IgnoredAny))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Stop> {
        match self.path.split_first() {
            Some((_, path)) => Self { path, ..self }.enter(seed),
            None => Err(self.leaf(Kind::Newtype(""), &de::IgnoredAny)),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.branch(Kind::TupleStruct("", len), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Stop> {
        self.branch(Kind::Struct("", fields), visitor)
    }
}
