//! Writing a message.

mod array;
mod builtin;
mod infer;
mod leaf;
mod map;
mod record;
mod shortcuts;
mod value;
mod variant;
mod writer;

use std::sync::Arc;

use serde::Deserialize;
use serde::ser::{self, Serialize};

use record::Enclosing;
use writer::{Parent, ValueWriter, Writer, Written};

use super::builtin::outline::is_record;
use super::config::Config;
use super::encoding::ENVELOPE_LEN;
use super::plan::{Plan, Type};
use crate::entry::append;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::value::{Capture, Shaped, Value};

impl Config {
    #[inline]
    pub(super) fn encode<'de, T>(&self, value: &T, out: &mut Vec<u8>) -> Result<()>
    where
        T: Serialize + Deserialize<'de>,
    {
        self.write_message(self.plan_of_root::<T>()?, value, out)
    }

    /// Whether the root of `plan` is written as a record, and not as a built-in type.
    #[inline]
    fn writes_record(&self, plan: &Plan) -> bool {
        !self.builtin_types || is_record(&plan.root)
    }

    #[inline]
    fn write_message<T>(&self, plan: Option<&Plan>, value: &T, out: &mut Vec<u8>) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let Some(plan) = plan.filter(|plan| self.writes_record(plan)) else {
            return builtin::write_message(self, plan, value, out);
        };
        let (depth, envelope) = (self.limits.depth(), self.envelope()?);
        let mut writer = Writer::new(self.encoding, depth, &plan.records, envelope, out);
        writer.value(&plan.root, value)?;
        writer.commit()
    }

    /// The bytes that start a record's message: no partition hash, and the type id.
    #[inline]
    fn envelope(&self) -> Result<[u8; ENVELOPE_LEN]> {
        let type_id = self.encoding.record_type_id()?;
        Ok(u64::from(type_id as u32).to_be_bytes())
    }
}

/// Writes one message, for code that calls serde's traits itself. An error writes nothing.
///
/// ```
/// use polywire::hazelcast::{Config, Serializer, from_bytes};
/// use polywire::shape::Shape;
///
/// #[derive(serde::Deserialize)]
/// struct Point {
///     x: i32,
///     label: Option<String>,
/// }
///
/// let (mut bytes, config) = (Vec::new(), Config::new());
/// let mut serializer = Serializer::with_shape(&mut bytes, &config, &Shape::of::<Point>()?)?;
/// let mut json = serde_json::Deserializer::from_str(r#"{"label": null, "x": 3}"#);
/// serde_transcode::transcode(&mut json, &mut serializer)?;
/// assert_eq!(from_bytes::<Point>(&bytes)?.x, 3);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer<'a> {
    out: &'a mut Vec<u8>,
    config: &'a Config,
    plan: Option<Arc<Plan>>,
    /// A supplied shape whose root is a built-in type. The value is captured and then fitted to it.
    shape: Option<Shape>,
}

impl<'a> Serializer<'a> {
    /// A serializer that appends to `out`, and works out the schemas from the value itself. That is
    /// slow, and it fails where a value does not show its whole type: at a `None`, an empty
    /// collection, an enum, an array or a skipped field. Prefer [`with_shape`](Self::with_shape).
    pub fn new(out: &'a mut Vec<u8>, config: &'a Config) -> Self {
        Self {
            out,
            config,
            plan: None,
            shape: None,
        }
    }

    /// A serializer that appends a value of this shape to `out`. So that it can convert from a
    /// format such as JSON, it takes a map for a struct or a variant, and any number that fits.
    ///
    /// # Errors
    /// If the dialect cannot hold the shape.
    pub fn with_shape(out: &'a mut Vec<u8>, config: &'a Config, shape: &Shape) -> Result<Self> {
        let plan = (config.plan_of_root_shape(shape)?).filter(|plan| config.writes_record(plan));
        let shape = plan.is_none().then(|| shape.clone());
        Ok(Self {
            out,
            config,
            plan,
            shape,
        })
    }

    fn begin(&mut self) -> Result<Root<'_, Planned<'_>, Capture>> {
        let (out, config, depth) = (&mut *self.out, self.config, self.config.limits.depth());
        let Some(plan) = self.plan.as_deref() else {
            let shape = self.shape.as_ref();
            return Ok(Root::Captured(
                Capture(depth),
                Deferred { out, config, shape },
            ));
        };
        let envelope = config.envelope()?;
        let mut writer = Writer::new(config.encoding, depth, &plan.records, envelope, out);
        let wrapper = (plan.root.ty == Type::Wrapped).then(|| writer.open_record(plan.root.record));
        Ok(Root::Planned(ValueWriter {
            node: wrapper.map_or(&plan.root, |_| &writer.open.record.fields[0].node),
            parent: Message {
                start: writer.len(),
                writer,
                wrapper,
            },
        }))
    }
}

/// A message whose root is being written.
pub struct Message<'p> {
    writer: Writer<'p>,
    wrapper: Option<Enclosing<'p>>,
    start: usize,
}

impl<'p> Parent<'p> for Message<'p> {
    type Ok = ();

    fn writer(&mut self) -> &mut Writer<'p> {
        &mut self.writer
    }

    fn finish(mut self, written: Written) -> Result<()> {
        if let Some(enclosing) = &self.wrapper {
            let content = &self.writer.records[0].fields[0].node;
            self.writer.note(content, self.start, written);
            self.writer.close_record(enclosing)?;
        }
        self.writer.commit()
    }
}

/// A message that can only be written once the whole value has been seen.
pub struct Deferred<'a> {
    out: &'a mut Vec<u8>,
    config: &'a Config,
    shape: Option<&'a Shape>,
}

impl Deferred<'_> {
    fn write(self, mut value: Value) -> Result<()> {
        let Self { out, config, shape } = self;
        let (plan, shape) = match shape {
            Some(shape) => (config.plan_of_root_shape(shape)?, shape.clone()),
            None if config.builtin_types && !builtin::holds_record(&value) => {
                builtin::gather_bytes(&mut value);
                return append(out, |out| builtin::write_message(config, None, &value, out));
            }
            None => {
                let shape = infer::shape_of(&value)?;
                (Some(config.compile(&shape)?), shape)
            }
        };
        let value = Shaped::new(value, &shape)?;
        append(out, |out| {
            config.write_message(plan.as_deref(), &value, out)
        })
    }
}

/// The root of a message, or its members: written by a plan, or captured for want of one.
pub enum Root<'a, P, C> {
    Planned(P),
    Captured(C, Deferred<'a>),
}

type Planned<'p> = ValueWriter<'p, Message<'p>>;

macro_rules! whole_values {
    ($($method:ident $(<$value:ident>)? ($($argument:ident: $type:ty),*))*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (self, $($argument: $type),*) -> Result<()> {
            match self.begin()? {
                Root::Planned(root) => root.$method($($argument),*),
                Root::Captured(root, deferred) => deferred.write(root.$method($($argument),*)?),
            }
        }
    )*};
}

macro_rules! compounds {
    ($($access:ident = $method:ident($($argument:ident: $type:ty),*);)*) => {$(
        type $access = Root<
            's,
            <Planned<'s> as ser::Serializer>::$access,
            <Capture as ser::Serializer>::$access,
        >;

        fn $method(self, $($argument: $type),*) -> Result<Self::$access> {
            Ok(match self.begin()? {
                Root::Planned(root) => Root::Planned(root.$method($($argument),*)?),
                Root::Captured(root, deferred) => Root::Captured(root.$method($($argument),*)?, deferred),
            })
        }
    )*};
}

type Name = &'static str;

impl<'s> ser::Serializer for &'s mut Serializer<'_> {
    type Ok = ();
    type Error = Error;

    whole_values! {
        serialize_bool(value: bool) serialize_char(value: char)
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32)
        serialize_i64(value: i64) serialize_i128(value: i128)
        serialize_u64(value: u64) serialize_u128(value: u128)
        serialize_f32(value: f32) serialize_f64(value: f64)
        serialize_str(text: &str) serialize_bytes(bytes: &[u8])
        serialize_none() serialize_some<T>(value: &T)
        serialize_unit() serialize_unit_struct(name: Name)
        serialize_unit_variant(name: Name, index: u32, variant: Name)
        serialize_newtype_struct<T>(name: Name, value: &T)
        serialize_newtype_variant<T>(name: Name, index: u32, variant: Name, value: &T)
    }

    compounds! {
        SerializeSeq = serialize_seq(len: Option<usize>);
        SerializeTuple = serialize_tuple(len: usize);
        SerializeTupleStruct = serialize_tuple_struct(name: Name, len: usize);
        SerializeTupleVariant =
            serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize);
        SerializeMap = serialize_map(len: Option<usize>);
        SerializeStruct = serialize_struct(name: Name, len: usize);
        SerializeStructVariant =
            serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize);
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        match self.begin()? {
            Root::Planned(root) => root.collect_seq(items),
            Root::Captured(root, deferred) => deferred.write(root.collect_seq(items)?),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

macro_rules! members {
    ($($access:ident { $($method:ident $(<$value:ident>)? ($($argument:ident: $type:ty),*))* })*) => {$(
        impl<P, C> ser::$access for Root<'_, P, C>
        where
            P: ser::$access<Ok = (), Error = Error>,
            C: ser::$access<Ok = Value, Error = Error>,
        {
            type Ok = ();
            type Error = Error;

            $(fn $method $(<$value: Serialize + ?Sized>)? (&mut self, $($argument: $type),*) -> Result<()> {
                match self {
                    Self::Planned(members) => members.$method($($argument),*),
                    Self::Captured(members, _) => members.$method($($argument),*),
                }
            })*

            fn end(self) -> Result<()> {
                match self {
                    Self::Planned(members) => members.end(),
                    Self::Captured(members, deferred) => deferred.write(members.end()?),
                }
            }
        }
    )*};
}

members! {
    SerializeSeq { serialize_element<T>(value: &T) }
    SerializeTuple { serialize_element<T>(value: &T) }
    SerializeTupleStruct { serialize_field<T>(value: &T) }
    SerializeTupleVariant { serialize_field<T>(value: &T) }
    SerializeMap { serialize_key<T>(key: &T) serialize_value<T>(value: &T) }
    SerializeStruct { serialize_field<T>(name: Name, value: &T) skip_field(name: Name) }
    SerializeStructVariant { serialize_field<T>(name: Name, value: &T) skip_field(name: Name) }
}
