//! One run of a `Deserialize` impl: follow a path into the type, ask one question, and leave by
//! an error.
//!
//! A user's build compiles each visitor method once for each deserializer and accessor that calls
//! it. So there is one of each here, and a request calls only the methods that can answer it.

use std::mem::discriminant;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::question::{Answer, Inquiry, Kind, Names, Question, Request, Step, Stop, TypeInfo};
use super::sample::Sample;
use crate::shape::Node;
use crate::shape::cache::bits_of;

/// The deserializer of one part of the type.
#[derive(Clone, Copy)]
pub(super) enum Probe<'a> {
    /// The part lies on the way to the question, and these steps are left.
    Path(&'a [Step], &'a Inquiry<'a>),
    /// The part is built from a made-up value.
    Sample(&'a Sample),
}

/// What a `deserialize_*` method has to give its visitor.
enum Content<'a> {
    Leaf(&'a Sample),
    /// The content of an option or a newtype.
    Inner(Probe<'a>),
    Seq(Access<'a>),
    Map(Access<'a>),
    /// The identifier of a variant, and its content.
    Enum(Probe<'a>, Probe<'a>),
}

impl<'a> Probe<'a> {
    /// Hands the probe to the part of the type that `seed` reads.
    #[inline(never)]
    pub fn enter<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Stop> {
        let (probe, judge) = self.trial();
        conclude(seed.deserialize(probe), judge)
    }

    /// At the end of the path, a sample that is asked about takes the probe's place.
    fn trial(self) -> (Self, Option<&'a Inquiry<'a>>) {
        match self {
            Self::Path(
                [],
                inquiry @ Inquiry {
                    question: Question::Accepts(sample),
                    ..
                },
            ) => (Self::Sample(sample), Some(inquiry)),
            _ => (self, None),
        }
    }

    /// Gives the next step for a request of `kind`, or answers with that request at the path's end.
    #[inline(never)]
    fn step(self, kind: Kind, visitor: TypeInfo, value: TypeInfo) -> Result<Content<'a>, Stop> {
        let (step, rest) = match self {
            Self::Sample(sample) => return Ok(content_of(sample, &kind)),
            Self::Path([step, path @ ..], inquiry) => (step, Self::Path(path, inquiry)),
            Self::Path([], inquiry) => {
                return Err(inquiry.reply(Answer::Request(Request::new(kind, visitor, value))));
            }
        };
        let access = Access::new(Parts::Step(step, rest));
        Ok(match step {
            _ if matches!(kind, Kind::Leaf(_) | Kind::Identifier) => return Err(Stop::Done),
            Step::Some | Step::Newtype => Content::Inner(rest),
            Step::Element(_) => Content::Seq(access),
            Step::Key | Step::Value(_) => Content::Map(access),
            Step::Tag => Content::Enum(rest, rest),
            Step::Variant(tag) => Content::Enum(Self::Sample(tag), rest),
        })
    }

    /// Answers a request of `kind` with `visit`, which calls the visitor.
    #[inline]
    fn serve<'de, V: Visitor<'de>>(
        self,
        kind: Kind,
        visitor: V,
        visit: impl FnOnce(Content<'a>, V) -> Result<V::Value, Stop>,
    ) -> Result<V::Value, Stop> {
        // Options, newtypes and variants hand over a deserializer without taking a seed.
        let (probe, judge) = self.trial();
        let content = probe.step(kind, TypeInfo::of::<V>(), TypeInfo::of::<V::Value>())?;
        conclude(visit(content, visitor), judge)
    }
}

/// Reports what was built to the inquiry that asked for it, if there is one.
#[inline]
fn conclude<T>(built: Result<T, Stop>, inquiry: Option<&Inquiry<'_>>) -> Result<T, Stop> {
    let Some(inquiry) = inquiry else {
        return built;
    };
    Err(inquiry.judge(built.map(|value| bits_of(discriminant(&value)))))
}

fn content_of<'a>(sample: &'a Sample, kind: &Kind) -> Content<'a> {
    match (sample, kind) {
        (Sample::Some(inner) | Sample::Newtype(inner), _) => Content::Inner(Probe::Sample(inner)),
        (Sample::None | Sample::Unit, Kind::Option) => Content::Leaf(sample),
        (_, Kind::Option | Kind::Newtype(_)) => Content::Inner(Probe::Sample(sample)),
        (Sample::Seq(items), _) => Content::Seq(Access::new(Parts::Items(items))),
        (Sample::Map(entries), _) => Content::Map(Access::new(Parts::Entries(entries))),
        (Sample::Variant(pair), _) => Content::Enum(Probe::Sample(&pair.0), Probe::Sample(&pair.1)),
        // A hand-written visitor may read its variant's key as an enum of its own.
        (_, Kind::Enum(..)) => Content::Enum(Probe::Sample(sample), Probe::Sample(&Sample::Unit)),
        _ => Content::Leaf(sample),
    }
}

#[cold]
fn unfit() -> Stop {
    Stop::Other("it asks for another type than before".into())
}

/// Each row has methods with the request that they make, and the contents that answer it.
macro_rules! requests {
    ($($($method:ident($($argument:ident: $type:ty),*) => $kind:expr),* => $visit:ident;)*) => {$($(
        fn $method<V>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Stop>
        where
            V: Visitor<'de>,
        {
            self.serve($kind, visitor, $visit)
        }
    )*)*};
}

macro_rules! visits {
    ($($name:ident($visitor:ident) { $($content:pat => $visit:expr,)* })*) => {$(
        #[inline]
        fn $name<'de, V: Visitor<'de>>(content: Content<'_>, $visitor: V) -> Result<V::Value, Stop> {
            match content {
                $($content => $visit,)*
                _ => Err(unfit()),
            }
        }
    )*};
}

visits! {
    visit_leaf(visitor) { Content::Leaf(sample) => sample.visit_leaf(visitor), }
    visit_unit(visitor) { Content::Leaf(Sample::Unit) => visitor.visit_unit(), }
    visit_newtype(visitor) { Content::Inner(inner) => visitor.visit_newtype_struct(inner), }
    visit_seq(visitor) { Content::Seq(access) => visitor.visit_seq(access), }
    visit_map(visitor) { Content::Map(access) => visitor.visit_map(access), }
    visit_enum(visitor) { Content::Enum(tag, content) => visitor.visit_enum(Choice(tag, content)), }
    visit_option(visitor) {
        Content::Leaf(_) => visitor.visit_none(),
        Content::Inner(inner) => visitor.visit_some(inner),
    }
    visit_struct(visitor) {
        Content::Seq(access) => visitor.visit_seq(access),
        Content::Map(access) => visitor.visit_map(access),
    }
    visit_identifier(visitor) {
        Content::Leaf(Sample::Str(name)) => visitor.visit_borrowed_str(name),
        Content::Leaf(Sample::Guess(name)) => visitor.visit_str(name),
        Content::Leaf(&Sample::Number(_, index)) => visitor.visit_u64(index as u64),
    }
    visit_any(visitor) {
        Content::Leaf(sample) => sample.visit_leaf(visitor),
        Content::Seq(access) => visitor.visit_seq(access),
        Content::Map(access) => visitor.visit_map(access),
    }
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Stop;

    requests! {
        deserialize_bool() => Kind::Leaf(Node::Bool),
        deserialize_i8() => Kind::Leaf(Node::I8),
        deserialize_i16() => Kind::Leaf(Node::I16),
        deserialize_i32() => Kind::Leaf(Node::I32),
        deserialize_i64() => Kind::Leaf(Node::I64),
        deserialize_i128() => Kind::Leaf(Node::I128),
        deserialize_u8() => Kind::Leaf(Node::U8),
        deserialize_u16() => Kind::Leaf(Node::U16),
        deserialize_u32() => Kind::Leaf(Node::U32),
        deserialize_u64() => Kind::Leaf(Node::U64),
        deserialize_u128() => Kind::Leaf(Node::U128),
        deserialize_f32() => Kind::Leaf(Node::F32),
        deserialize_f64() => Kind::Leaf(Node::F64),
        deserialize_char() => Kind::Leaf(Node::Char),
        deserialize_str() => Kind::Leaf(Node::String),
        deserialize_string() => Kind::Leaf(Node::String),
        deserialize_bytes() => Kind::Leaf(Node::Bytes),
        deserialize_byte_buf() => Kind::Leaf(Node::Bytes) => visit_leaf;
        deserialize_any() => Kind::Leaf(Node::Any),
        deserialize_ignored_any() => Kind::Leaf(Node::Any) => visit_any;
        deserialize_unit() => Kind::Leaf(Node::Unit),
        deserialize_unit_struct(name: &'static str) => Kind::UnitStruct(name) => visit_unit;
        deserialize_identifier() => Kind::Identifier => visit_identifier;
        deserialize_option() => Kind::Option => visit_option;
        deserialize_newtype_struct(name: &'static str) => Kind::Newtype(name) => visit_newtype;
        deserialize_seq() => Kind::Seq,
        deserialize_tuple(len: usize) => Kind::Tuple(len),
        deserialize_tuple_struct(name: &'static str, len: usize) => Kind::TupleStruct(name, len) => visit_seq;
        deserialize_map() => Kind::Map => visit_map;
        deserialize_struct(name: &'static str, fields: Names) => Kind::Struct(name, fields) => visit_struct;
        deserialize_enum(name: &'static str, variants: Names) => Kind::Enum(name, variants) => visit_enum;
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The parts of a sequence or a map.
#[derive(Clone, Copy)]
enum Parts<'a> {
    /// One step of the path, and the probe for where it leads.
    Step(&'a Step, Probe<'a>),
    Items(&'a [Sample]),
    Entries(&'a [(Sample, Sample)]),
}

struct Access<'a> {
    parts: Parts<'a>,
    /// Requests are counted, so that a visitor that ignores errors still comes to an end.
    served: usize,
}

impl<'a> Access<'a> {
    fn new(parts: Parts<'a>) -> Self {
        Self { parts, served: 0 }
    }

    /// The next element or key.
    #[inline(never)]
    fn next(&mut self) -> Option<Probe<'a>> {
        let index = self.served;
        self.served += 1;
        match self.parts {
            Parts::Step(Step::Element(earlier), rest) if index == earlier.len() => Some(rest),
            Parts::Step(Step::Element(earlier), _) => earlier.get(index).map(Probe::Sample),
            Parts::Step(Step::Key, rest) if index == 0 => Some(rest),
            Parts::Step(Step::Value(Some(key)), _) if index == 0 => Some(Probe::Sample(key)),
            Parts::Step(..) => None,
            Parts::Items(items) => items.get(index).map(Probe::Sample),
            Parts::Entries(entries) => entries.get(index).map(|(key, _)| Probe::Sample(key)),
        }
    }

    /// The value of the last key.
    #[inline(never)]
    fn value(&self) -> Probe<'a> {
        match self.parts {
            Parts::Step(_, rest) => rest,
            Parts::Entries(entries) => {
                let entry = entries.get(self.served.wrapping_sub(1));
                Probe::Sample(entry.map_or(&Sample::Unit, |(_, value)| value))
            }
            Parts::Items(_) => Probe::Sample(&Sample::Unit),
        }
    }
}

impl<'de> SeqAccess<'de> for Access<'_> {
    type Error = Stop;

    #[inline(never)]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Stop>
    where
        S: DeserializeSeed<'de>,
    {
        match self.next() {
            Some(element) => element.enter(seed).map(Some),
            None => Ok(None),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        match self.parts {
            Parts::Items(items) => Some(items.len().saturating_sub(self.served)),
            _ => None,
        }
    }
}

impl<'de> MapAccess<'de> for Access<'_> {
    type Error = Stop;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Stop> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Stop> {
        self.value().enter(seed)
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
        if let (Parts::Step(Step::Value(_), rest), 0) = (self.parts, self.served) {
            self.served = 1;
            return rest.enter(value).map(|_| None);
        }
        match self.next_element_seed(key)? {
            Some(key) => Ok(Some((key, self.value().enter(value)?))),
            None => Ok(None),
        }
    }
}

/// The identifier of a variant, and its content.
struct Choice<'a>(Probe<'a>, Probe<'a>);

impl<'de, 'a> EnumAccess<'de> for Choice<'a> {
    type Error = Stop;
    type Variant = Probe<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Probe<'a>), Stop> {
        Ok((self.0.enter(seed)?, self.1))
    }
}

impl<'a> Probe<'a> {
    /// The content of a variant that has no visitor of its own. A sample is that content itself.
    #[inline(never)]
    fn variant_content(self, kind: Kind) -> Result<Self, Stop> {
        let nothing = TypeInfo::of::<de::IgnoredAny>();
        match self {
            Self::Sample(_) => Ok(self),
            _ => match self.step(kind, nothing, nothing)? {
                Content::Inner(inner) => Ok(inner),
                _ => Err(Stop::Done),
            },
        }
    }
}

/// A variant's content is reported as a struct of the same form that has no name.
impl<'de> VariantAccess<'de> for Probe<'_> {
    type Error = Stop;

    #[inline(never)]
    fn unit_variant(self) -> Result<(), Stop> {
        match self.variant_content(Kind::UnitStruct(""))? {
            Self::Sample(Sample::Unit) => Ok(()),
            _ => Err(Stop::Done),
        }
    }

    #[inline(never)]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Stop> {
        self.variant_content(Kind::Newtype(""))?.enter(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_tuple_struct("", len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_struct("", fields, visitor)
    }
}
