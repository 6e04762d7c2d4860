//! Reads bytes into a type that has changed since, by the shape that they were written with.
//!
//! The shape supplies what bincode does not store: types and names. Today's type is then served
//! as a format with names would serve it.

mod access;
mod stored;

use serde::de::{self, Deserialize, Deserializer as _, Expected, IgnoredAny, Visitor};

use self::access::{OldCollection, OldFields, OldMembers, OldVariant};
use self::stored::{OldShape, Stored, is_special, number_of};
use super::access::{CollectionAccess, Names};
use super::{Deserializer, Level};
use crate::bincode::dialect::{Native, Settings, known};
use crate::bincode::fault::ReadFault;
use crate::bincode::source::Source;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Node, Shape};
use crate::types::exact::{Exact, FromExact};
use crate::wire::input::Input;
use crate::wire::{SliceInput, bulk, collect};

/// The codec, with the shape beside it, so that an [`OldValue`] fits in two registers.
type Plain<'de, 's> = Deserializer<SliceInput<'de>, OldDialect<'s>>;
type OldDialect<'s> = Native<{ known::NOTHING }, &'s OldShape>;

/// Reads a `T` that was written with `shape`, and gives it with the bytes taken.
#[inline]
pub(in crate::bincode) fn read_written_as<'de, T: Deserialize<'de>>(
    bytes: &'de [u8],
    dialect: Native,
    shape: &Shape,
) -> Result<(T, usize)> {
    let old = shape.plan(|shape| Ok(OldShape::new(shape)))?;
    let mut plain = Deserializer::slice_with_dialect(bytes, dialect.with(old));
    match T::deserialize(OldValue::new(&mut plain, shape.root())) {
        Ok(value) => Ok((value, Input::offset(&plain.source))),
        Err(error) => Err(error.at(Input::offset(&plain.source))),
    }
}

/// The deserializer of one stored value.
struct OldValue<'a, 'de, 's> {
    plain: &'a mut Plain<'de, 's>,
    node: &'s Node,
}

#[cold]
#[inline(never)]
fn mismatch(stored: Stored<'_>, expected: &dyn Expected) -> Error {
    let message = format!("expected {expected}, but {} was stored", stored.describe());
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'a, 'de, 's> OldValue<'a, 'de, 's> {
    #[inline]
    fn new(plain: &'a mut Plain<'de, 's>, node: &'s Node) -> Self {
        Self { plain, node }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stored(&self) -> Stored<'s> {
        Stored::of(self.node, self.plain.dialect.extra)
    }

    /// The stored type, for a reader that takes no option. A `Some` gives its content.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn required(&mut self) -> Result<Stored<'s>> {
        loop {
            match self.stored() {
                Stored::Option(content) => {
                    self.node = self.plain.expect_some().map(|()| content)?
                }
                stored => return Ok(stored),
            }
        }
    }

    /// Reads a number or `bool` of any stored type as a `T`, if that holds it exactly.
    #[inline(never)]
    fn convert<T: FromExact>(mut self) -> Result<T> {
        let stored = self.required()?;
        let start = Input::offset(&self.plain.source);
        let exact = self.take_exact(stored, &T::NAME)?;
        exact.to().map_err(|error| error.at(start))
    }

    fn take_exact(self, stored: Stored<'s>, expected: &dyn Expected) -> Result<Exact<'static>> {
        macro_rules! by_node {
            ($($node:ident($type:ty))*) => {
                match stored {
                    $(Stored::Scalar(Node::$node) => <$type>::deserialize(self.plain).map(Exact::from),)*
                    _ => Err(mismatch(stored, expected)),
                }
            };
        }
        by_node! {
            Bool(bool) U8(u8) U16(u16) U32(u32) U64(u64) U128(u128)
            I8(i8) I16(i16) I32(i32) I64(i64) I128(i128) F32(f32) F64(f64)
        }
    }

    /// Gives a visitor of sequences or tuples the members of either.
    #[inline]
    fn visit_seq<V: Visitor<'de>>(self, stored: Stored<'s>, visitor: V) -> Result<V::Value> {
        let element = match stored {
            Stored::Seq(element) => element,
            Stored::Bytes => &Node::U8,
            Stored::Array(..) | Stored::Tuple(_) | Stored::Unit => {
                return OldMembers::visit(self.plain, stored, visitor);
            }
            _ => return Err(mismatch(stored, &visitor)),
        };
        let count = self.plain.begin_collection()?;
        let mut elements = OldCollection {
            access: CollectionAccess::new(self.plain, count),
            element,
            value: element,
        };
        if !crate::SHORTCUTS {
            let visited = visitor.visit_seq(&mut elements);
            return elements.access.finish(visited);
        }
        // Shortcut: a vector of numbers whose type has not changed is read as it always is.
        let numbers = bulk::read_vec::<V, _>(|today| {
            let is_unchanged = number_of(element)?.0 == today.kind();
            is_unchanged.then(|| elements.access.deserializer.take_run(today, count))?
        });
        numbers.unwrap_or_else(|| {
            let visited = collect::visit_seq(visitor, &mut elements);
            elements.access.finish(visited)
        })
    }

    /// Passes over a value that today's type has no place for.
    #[inline(never)]
    fn skip(self) -> Result<IgnoredAny> {
        match self.stored() {
            Stored::Unit => Ok(IgnoredAny),
            Stored::Scalar(Node::Char) => self.plain.deserialize_char(IgnoredAny),
            Stored::Scalar(Node::String) | Stored::Bytes => {
                self.plain.deserialize_bytes(IgnoredAny)
            }
            stored @ Stored::Scalar(_) => self.take_exact(stored, &"a type").map(|_| IgnoredAny),
            Stored::Option(_) => self.deserialize_option(IgnoredAny),
            Stored::Seq(element) if self.plain.skip_run(element) => Ok(IgnoredAny),
            Stored::Seq(_) | Stored::Array(..) | Stored::Tuple(_) => {
                self.deserialize_seq(IgnoredAny)
            }
            Stored::Map(..) | Stored::Struct(..) => self.deserialize_map(IgnoredAny),
            Stored::Enum(_) => self.deserialize_enum("", &[], IgnoredAny),
            Stored::Special(_, content) => OldValue::new(self.plain, content).skip(),
        }
    }
}

impl Plain<'_, '_> {
    #[cold]
    fn expect_some(&mut self) -> Result<()> {
        if !self.take_option_tag()? {
            let message = "`None` was stored, but the type is no `Option` now";
            return Err(Error::new(ErrorKind::TypeMismatch, message));
        }
        drop(Level(self));
        Ok(())
    }

    /// Shortcut: passes over a whole sequence of numbers of fixed width, or takes nothing.
    fn skip_run(&mut self, element: &Node) -> bool {
        let before = self.source.clone();
        let mut skip = || {
            let (kind, width) = number_of(element)?;
            if !crate::SHORTCUTS || Settings::of(&self.dialect).is_varint(kind) {
                return None;
            }
            let count = self.begin_collection().ok()?;
            drop(Level(self));
            Source::<Error>::lend(&mut self.source, count.checked_mul(width)?)
        };
        let is_skipped = skip().is_some();
        if !is_skipped {
            self.source = before;
        }
        is_skipped
    }
}

macro_rules! deserialize_scalars {
    ($($method:ident => $visit:ident($node:ident))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.node {
                Node::$node => self.plain.$method(visitor),
                _ => visitor.$visit(self.convert()?),
            }
        }
    )*};
}

macro_rules! deserialize_strings {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            match self.required()? {
                // The three have the same bytes, and a reader of text checks that they are UTF-8.
                Stored::Scalar(Node::String) | Stored::Bytes | Stored::Seq(Node::U8) => {
                    self.plain.$method(visitor)
                }
                Stored::Scalar(Node::Char) => self.plain.deserialize_char(visitor),
                stored @ Stored::Array(Node::U8, _) => self.visit_seq(stored, visitor),
                stored => Err(mismatch(stored, &visitor)),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for OldValue<'_, 'de, '_> {
    type Error = Error;

    deserialize_scalars! {
        deserialize_bool => visit_bool(Bool)
        deserialize_u8 => visit_u8(U8) deserialize_u16 => visit_u16(U16)
        deserialize_u32 => visit_u32(U32) deserialize_u64 => visit_u64(U64)
        deserialize_i8 => visit_i8(I8) deserialize_i16 => visit_i16(I16)
        deserialize_i32 => visit_i32(I32) deserialize_i64 => visit_i64(I64)
        deserialize_u128 => visit_u128(U128) deserialize_i128 => visit_i128(I128)
        deserialize_f32 => visit_f32(F32) deserialize_f64 => visit_f64(F64)
    }

    deserialize_strings!(deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf);

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let content = match self.stored() {
            Stored::Option(content) => match self.plain.begin_option()? {
                true => content,
                false => return visitor.visit_none(),
            },
            _ => self.plain.enter().map(|()| self.node)?,
        };
        visitor.visit_some(OldValue::new(Level(self.plain).0, content))
    }

    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.required()? {
            Stored::Unit | Stored::Tuple([]) | Stored::Struct([], _) => visitor.visit_unit(),
            stored => Err(mismatch(stored, &visitor)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if is_special(name) {
            match self.required()? {
                Stored::Special(old, content) if old == name => {
                    self.node = content;
                }
                stored => return Err(mismatch(stored, &visitor)),
            }
        } else if let Stored::Scalar(node) = self.stored() {
            // This keeps a number in a newtype from being converted.
            self.node = node;
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let stored = self.required()?;
        self.visit_seq(stored, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value> {
        let stored = self.required()?;
        // Shortcut: an array of numbers whose type has not changed is read as it always is.
        if let (true, Stored::Array(element, old_len)) = (crate::SHORTCUTS, stored) {
            let mut array = access::UnchangedArray(self.plain, element, old_len);
            if let Some(numbers) = (len == old_len)
                .then(|| bulk::read_array::<V, _>(&mut array))
                .flatten()
            {
                return numbers;
            }
        }
        self.visit_seq(stored, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.required()? {
            Stored::Map(element, value) => {
                let count = self.plain.begin_collection()?;
                let mut entries = OldCollection {
                    access: CollectionAccess::new(self.plain, count),
                    element,
                    value,
                };
                let visited = visitor.visit_map(&mut entries);
                entries.access.finish(visited)
            }
            Stored::Struct(old, _) => OldFields::visit_by_name(self.plain, old, visitor),
            stored => Err(mismatch(stored, &visitor)),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        today: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let old = match self.required()? {
            // Some visitors that are written by hand take their fields only in order.
            Stored::Struct(old, index)
                if self.plain.dialect.extra.has_same_names(index, old, today) =>
            {
                return OldFields::visit_in_order(self.plain, old, visitor);
            }
            Stored::Struct(old, _) => old,
            Stored::Unit => &[],
            stored => return Err(mismatch(stored, &visitor)),
        };
        OldFields::visit_by_name(self.plain, old, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        today: Names,
        visitor: V,
    ) -> Result<V::Value> {
        match self.required()? {
            Stored::Enum(old) => visitor.visit_enum(OldVariant::take(self.plain, old, today)?),
            stored => Err(mismatch(stored, &visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(self.plain.fault(ReadFault::NeedsAny, 0))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
