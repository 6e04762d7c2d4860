//! For a `Serializer` with no shape: keeps the value, and takes the shape from it where the value
//! leaves no doubt.

use serde::ser::{self, Impossible, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::scalar::with_scalar;
use crate::limits::Depth;
use crate::shape::{Body, Definition, Field, MARKER_PREFIX, Node, Shape};
use crate::types::bridge::{Marker, capture};
use crate::value::Value;

#[cold]
fn needs_shape(cause: &str) -> Error {
    let message = format!("{cause}; use `Serializer::with_shape`, or `to_bytes`");
    Error::new(ErrorKind::Untraceable, message)
}

/// What a value has shown of its type.
#[derive(Clone, PartialEq)]
enum Shown {
    Nothing,
    Leaf(Node),
    Compound(Form, Vec<Shown>),
}

#[derive(Clone, PartialEq)]
enum Form {
    Option,
    Seq,
    Map,
    Tuple,
    Marked(&'static str),
    TupleStruct(&'static str),
    Struct(&'static str, Vec<&'static str>),
}

impl Shown {
    /// Adds what another item of the same collection has shown.
    fn merge(&mut self, other: Self) -> Result<()> {
        match (self, other) {
            (_, Self::Nothing) => {}
            (this @ Self::Nothing, other) => *this = other,
            (Self::Compound(form, parts), Self::Compound(other_form, others))
                if *form == other_form && parts.len() == others.len() =>
            {
                (parts.iter_mut().zip(others)).try_for_each(|(part, other)| part.merge(other))?;
            }
            (this, other) if *this == other => {}
            _ => return Err(needs_shape("the items differ in type")),
        }
        Ok(())
    }

    fn into_node(self, definitions: &mut Vec<Definition>) -> Result<Node> {
        let (form, parts) = match self {
            Self::Nothing => {
                return Err(needs_shape("`None` or an empty collection shows no kind"));
            }
            Self::Leaf(node) => return Ok(node),
            Self::Compound(form, parts) => (form, parts),
        };
        let nodes = parts.into_iter().enumerate().map(|(index, part)| {
            part.into_node(definitions).map_err(|error| match &form {
                Form::Struct(_, names) => error.in_field(names[index]),
                _ => error,
            })
        });
        let mut nodes = nodes.collect::<Result<Vec<_>>>()?;
        let (name, body) = match form {
            Form::Option => return Ok(Node::option(nodes.remove(0))),
            Form::Seq => return Ok(Node::seq(nodes.remove(0))),
            Form::Map => return Ok(Node::map(nodes.remove(0), nodes.remove(0))),
            Form::Marked(name) => return Ok(Node::marked(name, nodes.remove(0))),
            Form::Tuple if nodes.windows(2).all(|pair| pair[0] == pair[1]) => {
                return Err(needs_shape(
                    "serde shows a tuple of one type as it shows an array",
                ));
            }
            Form::Tuple => return Ok(Node::Tuple(nodes)),
            Form::TupleStruct(name) if nodes.is_empty() => (name, Body::Unit),
            Form::TupleStruct(name) => (name, Body::Tuple(nodes)),
            Form::Struct(name, names) => {
                let fields = names.into_iter().zip(nodes);
                (
                    name,
                    Body::Struct(fields.map(|(name, node)| Field::new(name, node)).collect()),
                )
            }
        };
        let definition = Definition::new(name, body);
        let known = definitions.iter().position(|known| *known == definition);
        Ok(Node::Named(known.unwrap_or_else(|| {
            definitions.push(definition);
            definitions.len() - 1
        })))
    }
}

/// A value, and what it has shown of its type.
pub struct Kept(Value, Shown);

impl Kept {
    pub(super) fn into_shaped(self) -> Result<(Value, Shape)> {
        let mut definitions = Vec::new();
        let root = self.1.into_node(&mut definitions)?;
        Ok((self.0, Shape::new(root, definitions)?))
    }

    fn marked(self, name: &'static str) -> Self {
        Self(self.0, Shown::Compound(Form::Marked(name), vec![self.1]))
    }
}

#[derive(Clone, Copy)]
pub struct Keeper(pub(super) Depth);

impl Keeper {
    fn deeper(mut self) -> Result<Self> {
        self.0.enter().map(|()| self)
    }

    fn members(self, form: Form, parts: usize) -> Members {
        Members {
            keeper: self,
            form,
            values: Vec::new(),
            parts: vec![Shown::Nothing; parts],
        }
    }
}

macro_rules! leaves {
    ($($method:ident($type:ty) $variant:ident)*) => {$(
        fn $method(self, value: $type) -> Result<Kept> {
            Ok(Kept(Value::$variant(value.into()), Shown::Leaf(Node::$variant)))
        }
    )*};
}

macro_rules! variants {
    ($($method:ident $(<$value:ident>)? ($($argument:ty)?) -> $ok:ty;)*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (
            self, _: &'static str, _: u32, _: &'static str, $(_: $argument)?
        ) -> Result<$ok> {
            Err(needs_shape("a variant does not show whether its enum has data"))
        }
    )*};
}

impl ser::Serializer for Keeper {
    type Ok = Kept;
    type Error = Error;
    type SerializeSeq = Members;
    type SerializeTuple = Members;
    type SerializeTupleStruct = Members;
    type SerializeTupleVariant = Impossible<Kept, Error>;
    type SerializeMap = Members;
    type SerializeStruct = Members;
    type SerializeStructVariant = Impossible<Kept, Error>;

    leaves! {
        serialize_bool(bool) Bool serialize_char(char) Char
        serialize_i8(i8) I8 serialize_i16(i16) I16 serialize_i32(i32) I32 serialize_i64(i64) I64
        serialize_u8(u8) U8 serialize_u16(u16) U16 serialize_u32(u32) U32 serialize_u64(u64) U64
        serialize_i128(i128) I128 serialize_u128(u128) U128
        serialize_f32(f32) F32 serialize_f64(f64) F64
        serialize_str(&str) String serialize_bytes(&[u8]) Bytes
    }

    variants! {
        serialize_unit_variant() -> Kept;
        serialize_newtype_variant<T>(&T) -> Kept;
        serialize_tuple_variant(usize) -> Impossible<Kept, Error>;
        serialize_struct_variant(usize) -> Impossible<Kept, Error>;
    }

    fn serialize_none(self) -> Result<Kept> {
        let shown = Shown::Compound(Form::Option, vec![Shown::Nothing]);
        Ok(Kept(Value::Option(None), shown))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Kept> {
        let Kept(value, shown) = value.serialize(self.deeper()?)?;
        let shown = Shown::Compound(Form::Option, vec![shown]);
        Ok(Kept(Value::Option(Some(Box::new(value))), shown))
    }

    fn serialize_unit(self) -> Result<Kept> {
        Ok(Kept(Value::Unit, Shown::Leaf(Node::Unit)))
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<Kept> {
        Ok(Kept(
            Value::Unit,
            Shown::Compound(Form::TupleStruct(name), Vec::new()),
        ))
    }

    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<Kept>
    where
        T: Serialize + ?Sized,
    {
        with_scalar!(Marker::from_name(name), S => {
            let text = Value::String(capture::<S>(value)?.to_string());
            Ok(Kept(text, Shown::Leaf(Shape::cached::<S>()?.root().clone())))
        }, _ => match name.starts_with(MARKER_PREFIX) {
            true => value.serialize(self).map(|kept| kept.marked(name)),
            false => value.serialize(self),
        })
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Members> {
        Ok(self.deeper()?.members(Form::Seq, 1))
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Kept> {
        let mut members = self.serialize_seq(None)?;
        (items.into_iter()).try_for_each(|item| members.put(&item))?;
        let kept = members.close()?;
        // As the tracer does, this knows the usual sets by name.
        let collection = std::any::type_name::<I>().split('<').next();
        let sets = ["::HashSet", "::BTreeSet", "::IndexSet"];
        Ok(
            match collection.is_some_and(|path| sets.iter().any(|set| path.ends_with(set))) {
                true => kept.marked(Marker::Set.name()),
                false => kept,
            },
        )
    }

    fn serialize_tuple(self, _: usize) -> Result<Members> {
        Ok(self.members(Form::Tuple, 0))
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Members> {
        Ok(self.members(Form::TupleStruct(name), 0))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Members> {
        Ok(self.deeper()?.members(Form::Map, 2))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Members> {
        Ok(self.members(Form::Struct(name, Vec::new()), 0))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

pub struct Members {
    keeper: Keeper,
    form: Form,
    /// A map's keys and values alternate.
    values: Vec<Value>,
    parts: Vec<Shown>,
}

impl Members {
    fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.values.len();
        let outcome = value.serialize(self.keeper).and_then(|Kept(value, shown)| {
            match self.form {
                Form::Seq => self.parts[0].merge(shown)?,
                Form::Map => self.parts[index % 2].merge(shown)?,
                _ => self.parts.push(shown),
            }
            self.values.push(value);
            Ok(())
        });
        outcome.map_err(|error| match self.form {
            Form::Struct(..) => error,
            Form::Map => error.in_element(index / 2),
            _ => error.in_element(index),
        })
    }

    fn put_in_turn<T: Serialize + ?Sized>(&mut self, turn: usize, value: &T) -> Result<()> {
        match self.values.len() % 2 == turn {
            true => self.put(value),
            false => Err(super::map::out_of_turn()),
        }
    }

    fn close(self) -> Result<Kept> {
        let mut values = self.values.into_iter();
        let value = match &self.form {
            Form::Seq => Value::Seq(values.collect()),
            Form::Map if values.len() % 2 == 1 => return Err(super::map::out_of_turn()),
            Form::Map => {
                Value::Map(std::iter::from_fn(|| values.next().zip(values.next())).collect())
            }
            Form::Struct(_, names) => Value::Struct(names.iter().copied().zip(values).collect()),
            _ => Value::Tuple(values.collect()),
        };
        Ok(Kept(value, Shown::Compound(self.form, self.parts)))
    }
}

macro_rules! members {
    ($($access:ident { $($items:tt)* })*) => {$(
        impl ser::$access for Members {
            type Ok = Kept;
            type Error = Error;

            $($items)*

            fn end(self) -> Result<Kept> {
                self.close()
            }
        }
    )*};
    ($($access:ident::$method:ident)*) => {
        members! {$($access {
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.put(value)
            }
        })*}
    };
}

members! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}

members! {
    SerializeMap {
        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
            self.put_in_turn(0, key)
        }

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
            self.put_in_turn(1, value)
        }
    }

    SerializeStruct {
        fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
            self.put(value).map_err(|error| error.in_field(name))?;
            if let Form::Struct(_, names) = &mut self.form {
                names.push(name);
            }
            Ok(())
        }

        fn skip_field(&mut self, name: &'static str) -> Result<()> {
            Err(needs_shape("a skipped field shows no kind").in_field(name))
        }
    }
}
