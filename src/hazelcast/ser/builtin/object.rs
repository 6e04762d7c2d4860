//! Writes one object: its type id, and the bytes of its class.

use std::any::type_name;
use std::fmt::Display;

use serde::Serialize;

use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::builtin::outline::{is_record, unwrapped};
use crate::hazelcast::builtin::{Class, NULL_LENGTH};
use crate::hazelcast::config::Config;
use crate::hazelcast::encoding::{ENVELOPE_LEN, Encoding, length, type_id_of};
use crate::hazelcast::plan::{Node, Plan, Record, UNKNOWN};
use crate::hazelcast::scalar::{Stored, store_digits};
use crate::hazelcast::ser::writer::{Writer, Written};
use crate::limits::Depth;
use crate::types::{BigInt, Timestamp};
use crate::wire::number::Number;

/// The class that an object was written as, or `None` for a record.
pub(super) type Outcome = Result<Option<Class>>;

/// Where an object stands, which decides how its type id is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// The type id is that of the envelope, which is always big-endian.
    Root,
    Item,
    /// It is an item of an array of this class, and has no type id.
    Packed(Class),
}

/// The wrapper around a value that chooses its class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapper {
    None,
    Array,
    Set,
    Uuid,
    Json,
    /// The value is the bytes of a whole message.
    Message,
}

/// The serializer of one object.
pub(super) struct ObjectWriter<'a> {
    pub out: &'a mut Vec<u8>,
    pub encoding: Encoding,
    pub depth: Depth,
    pub records: &'a [Record],
    pub node: &'a Node,
    pub position: Position,
    pub wrapper: Wrapper,
    /// The name of the value's Rust type.
    pub type_name: &'static str,
}

/// Appends a message. After an error, a part of it may be left in `out`.
#[inline(never)]
pub(in crate::hazelcast::ser) fn write_message<T: Serialize + ?Sized>(
    config: &Config,
    plan: Option<&Plan>,
    value: &T,
    out: &mut Vec<u8>,
) -> Result<()> {
    let no_partition_hash = [0; 4];
    out.extend_from_slice(&no_partition_hash);
    let root = ObjectWriter {
        out,
        encoding: config.encoding,
        depth: config.limits.depth(),
        records: plan.map_or(&[], |plan| &plan.records),
        node: plan.map_or(&UNKNOWN, |plan| &plan.root),
        position: Position::Root,
        wrapper: Wrapper::None,
        type_name: "",
    };
    root.write(value).map(drop)
}

#[cold]
pub(super) fn mismatch(expected: &dyn Display, found: &dyn Display) -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        format!("expected {expected}, found {found}"),
    )
}

impl ObjectWriter<'_> {
    pub fn write<T: Serialize + ?Sized>(mut self, value: &T) -> Outcome {
        (self.node, self.type_name) = (unwrapped(self.records, self.node), type_name::<T>());
        if !is_record(self.node) {
            return value.serialize(self);
        }
        let start = self.out.len();
        let type_id = self.type_id_bytes(self.encoding.record_type_id()?);
        let mut writer = Writer::new(self.encoding, self.depth, self.records, type_id, self.out);
        let is_null = writer.value(self.node, value)? == Written::NULL;
        writer.commit()?;
        drop(writer);
        match is_null {
            true => {
                self.out.truncate(start);
                self.put_null()
            }
            false => Ok(None),
        }
    }

    #[inline]
    pub fn type_id_bytes(&self, type_id: i32) -> [u8; 4] {
        match self.position {
            Position::Root => type_id.to_be_bytes(),
            _ => self.encoding.reorder(type_id).to_ne_bytes(),
        }
    }

    /// Starts an object of `class`, unless its wrapper or its array asks for another.
    #[inline]
    pub fn begin(&mut self, class: Class) -> Result<()> {
        let expected = match (self.wrapper, self.position) {
            (_, Position::Packed(item)) => item,
            (Wrapper::Uuid, _) => Class::Uuid,
            (Wrapper::Json, _) => Class::Json,
            _ => class,
        };
        if class != expected {
            return Err(mismatch(&expected, &class));
        }
        if !matches!(self.position, Position::Packed(_)) {
            let type_id = self.type_id_bytes(class as i32);
            self.out.extend_from_slice(&type_id);
        }
        Ok(())
    }

    /// Writes an object of `class`, whose bytes after the type id `write` appends.
    #[inline]
    fn put(
        mut self,
        class: Class,
        write: impl FnOnce(Encoding, &mut Vec<u8>) -> Result<()>,
    ) -> Outcome {
        self.begin(class)?;
        write(self.encoding.of_builtins(), self.out)?;
        Ok(Some(class))
    }

    pub fn put_null(mut self) -> Outcome {
        self.wrapper = Wrapper::None;
        match self.position {
            Position::Packed(Class::String) => self.encoding.put(NULL_LENGTH, self.out),
            _ => self.begin(Class::Null)?,
        }
        Ok(Some(Class::Null))
    }

    #[inline]
    pub fn put_number<N: Number>(self, class: Class, number: N) -> Outcome {
        self.put(class, |encoding, out| {
            encoding.put(number, out);
            Ok(())
        })
    }

    /// Writes a string or a `byte[]`.
    pub fn put_counted(self, class: Class, bytes: &[u8]) -> Outcome {
        self.put(class, |encoding, out| {
            encoding.put(length(bytes.len())?, out);
            out.extend_from_slice(bytes);
            Ok(())
        })
    }

    pub fn put_uuid(self, bits: u128) -> Outcome {
        self.put(Class::Uuid, |encoding, out| {
            encoding.put((bits >> 64) as u64, out);
            encoding.put(bits as u64, out);
            Ok(())
        })
    }

    pub fn put_uuid_bytes(self, bytes: &[u8]) -> Outcome {
        let bytes =
            (bytes.try_into()).map_err(|_| mismatch(&"the 16 bytes of a UUID", &bytes.len()))?;
        self.put_uuid(u128::from_be_bytes(bytes))
    }

    pub fn put_big_integer(self, integer: &BigInt) -> Outcome {
        self.put(Class::BigInteger, |encoding, out| {
            store_digits(integer, encoding, out)
        })
    }

    pub fn put_date(self, instant: Timestamp) -> Outcome {
        let Some(millis) = instant.to_millis() else {
            let message = format!(
                "{instant} does not fit in Date, which counts milliseconds; call \
                 `truncate_to_millis`, or write an `OffsetDateTime`"
            );
            return Err(Error::new(ErrorKind::OutOfRange, message));
        };
        self.put_number(Class::Date, millis)
    }

    /// Writes a value whose class has the bytes of its Compact kind.
    pub fn put_stored(self, class: Class, value: &impl Stored) -> Outcome {
        self.put(class, |encoding, out| value.store(encoding, out))
    }

    /// Writes a whole message as an object, which leaves out its partition hash.
    pub fn put_message(self, message: &[u8]) -> Outcome {
        let type_id = self.type_id_bytes(type_id_of(message)?);
        self.out.extend_from_slice(&type_id);
        self.out.extend_from_slice(&message[ENVELOPE_LEN..]);
        Ok(None)
    }
}
