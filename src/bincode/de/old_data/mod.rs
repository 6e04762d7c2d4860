//! Reads bytes into a type that has changed since, by the shape that they were written with.
//!
//! The shape supplies what bincode does not store: types and names. Today's type is then served
//! as a format with names would serve it.

mod access;
mod stored;

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::de::{self, Deserialize, Deserializer as _, Expected, IgnoredAny, Visitor};

use self::access::{Members, OldCollection, OldVariant};
use self::stored::{Stored, is_special, number_of};
use super::access::{CollectionAccess, Names};
use super::{Deserializer, Level};
use crate::bincode::dialect::Settings;
use crate::bincode::fault::ReadFault;
use crate::bincode::source::Source;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Definition, Field, Node, Shape};
use crate::types::exact::{Exact, FromExact};
use crate::wire::input::Input;
use crate::wire::{SliceInput, bulk, collect};

type Plain<'de> = Deserializer<SliceInput<'de>>;

impl<'de> Plain<'de> {
    /// Reads a `T` that was written with `shape`, and gives it with the bytes taken.
    pub(in crate::bincode) fn read_written_as<T: Deserialize<'de>>(
        mut self,
        shape: &Shape,
    ) -> Result<(T, usize)> {
        let unchanged = shape.plan(|shape| Ok(UnchangedStructs::new(shape)))?;
        let old = OldShape {
            definitions: shape.definitions(),
            unchanged,
        };
        match T::deserialize(old.value(&mut self, shape.root())) {
            Ok(value) => Ok((value, Input::offset(&self.source))),
            Err(error) => Err(error.at(Input::offset(&self.source))),
        }
    }
}

/// For each definition of a shape, the address of the latest list of today's field names that was
/// found equal to its own. Such lists are constants, so the names are compared only once.
struct UnchangedStructs(Box<[AtomicUsize]>);

impl UnchangedStructs {
    fn new(shape: &Shape) -> Self {
        let unknown = |_| AtomicUsize::new(0);
        Self(shape.definitions().iter().map(unknown).collect())
    }

    #[inline]
    fn contains(&self, definition: usize, old: &[Field], today: Names) -> bool {
        let (known, address) = (&self.0[definition], today.as_ptr().addr());
        if old.len() != today.len() {
            return false;
        }
        if known.load(Ordering::Relaxed) != address {
            if !old.iter().map(|field| &field.name).eq(today) {
                return false;
            }
            known.store(address, Ordering::Relaxed);
        }
        true
    }
}

struct OldShape<'s> {
    definitions: &'s [Definition],
    unchanged: &'s UnchangedStructs,
}

impl<'s> OldShape<'s> {
    #[inline]
    fn value<'a, 'de>(
        &'s self,
        plain: &'a mut Plain<'de>,
        node: &'s Node,
    ) -> OldValue<'a, 'de, 's> {
        OldValue {
            plain,
            shape: self,
            unresolved: Unresolved::Node(node),
        }
    }
}

/// A stored type as the shape spells it. Most values are read without resolving it.
#[derive(Clone, Copy)]
enum Unresolved<'s> {
    Node(&'s Node),
    Variant(&'s crate::shape::Body),
}

/// The deserializer of one stored value.
struct OldValue<'a, 'de, 's> {
    plain: &'a mut Plain<'de>,
    shape: &'s OldShape<'s>,
    unresolved: Unresolved<'s>,
}

#[cold]
#[inline(never)]
fn mismatch(stored: Stored<'_>, expected: &dyn Expected) -> Error {
    let message = format!("expected {expected}, but {} was stored", stored.describe());
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de, 's> OldValue<'_, 'de, 's> {
    #[inline]
    fn stored(&self) -> Stored<'s> {
        match self.unresolved {
            Unresolved::Node(node) => Stored::of(node, self.shape.definitions),
            Unresolved::Variant(body) => Stored::of_variant(body, self.shape.definitions),
        }
    }

    /// The stored type, for a reader that takes no option. A `Some` gives its content.
    #[inline]
    fn required(&mut self) -> Result<Stored<'s>> {
        match self.stored() {
            Stored::Option(content) => self.unwrap_options(content),
            stored => Ok(stored),
        }
    }

    #[cold]
    fn unwrap_options(&mut self, mut content: &'s Node) -> Result<Stored<'s>> {
        loop {
            if !self.plain.take_option_tag()? {
                let message = "`None` was stored, but the type is no `Option` now";
                return Err(Error::new(ErrorKind::TypeMismatch, message));
            }
            drop(Level(self.plain));
            match Stored::of(content, self.shape.definitions) {
                Stored::Option(inner) => content = inner,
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
                return Members::new(self, stored).visit_in_order(visitor);
            }
            _ => return Err(mismatch(stored, &visitor)),
        };
        let count = self.plain.take_count()?;
        let mut elements = OldCollection {
            access: CollectionAccess::new(self.plain, count),
            shape: self.shape,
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
            Stored::Special(_, content) => self.shape.value(self.plain, content).skip(),
        }
    }
}

impl Plain<'_> {
    /// Shortcut: passes over a whole sequence of numbers of fixed width, or takes nothing.
    fn skip_run(&mut self, element: &Node) -> bool {
        let before = self.source.clone();
        let mut skip = || {
            let (kind, width) = number_of(element)?;
            if !crate::SHORTCUTS || Settings::of(&self.dialect).is_varint(kind) {
                return None;
            }
            let count = self.take_count().ok()?;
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
            match self.unresolved {
                Unresolved::Node(Node::$node) => self.plain.$method(visitor),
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
        let unresolved = match self.stored() {
            Stored::Option(content) if self.plain.take_option_tag()? => Unresolved::Node(content),
            Stored::Option(_) => return visitor.visit_none(),
            _ => self.plain.enter().map(|()| self.unresolved)?,
        };
        visitor.visit_some(OldValue {
            plain: &mut *Level(self.plain).0,
            shape: self.shape,
            unresolved,
        })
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
                    self.unresolved = Unresolved::Node(content);
                }
                stored => return Err(mismatch(stored, &visitor)),
            }
        } else if let Stored::Scalar(node) = self.stored() {
            // This keeps a number in a newtype from being converted.
            self.unresolved = Unresolved::Node(node);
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
                let count = self.plain.take_count()?;
                let mut entries = OldCollection {
                    access: CollectionAccess::new(self.plain, count),
                    shape: self.shape,
                    element,
                    value,
                };
                let visited = visitor.visit_map(&mut entries);
                entries.access.finish(visited)
            }
            stored @ Stored::Struct(..) => Members::new(self, stored).visit_by_name(visitor),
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
        match self.required()? {
            // Some visitors that are written by hand take their fields only in order.
            stored @ Stored::Struct(old, Some(index))
                if self.shape.unchanged.contains(index, old, today) =>
            {
                Members::new(self, stored).visit_in_order(visitor)
            }
            stored @ (Stored::Struct(..) | Stored::Unit) => {
                Members::new(self, stored).visit_by_name(visitor)
            }
            stored => Err(mismatch(stored, &visitor)),
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        today: Names,
        visitor: V,
    ) -> Result<V::Value> {
        match self.required()? {
            Stored::Enum(old) => visitor.visit_enum(OldVariant::take(self, old, today)?),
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
