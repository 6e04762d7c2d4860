//! Parses objects, which follow each other with no offsets.

use crate::error::{Error, Result};
use crate::hazelcast::builtin::{Class, Layout, NULL_LENGTH};
use crate::hazelcast::config::Config;
use crate::hazelcast::cursor::Cursor;
use crate::hazelcast::de::foreign;
use crate::hazelcast::de::reader::Reader;
use crate::hazelcast::encoding::{ENVELOPE_LEN, type_id_of};
use crate::hazelcast::plan::Plan;
use crate::hazelcast::scalar::{Stored, load_digits};
use crate::types::exact::Exact;
use crate::types::{Date, DateTime, Decimal, OffsetDateTime, Time, Timestamp};

/// An object whose type id has been read.
pub(in crate::hazelcast::de) enum Object<'de> {
    /// All the bytes of a Compact record.
    Record(&'de [u8]),
    Builtin(Builtin<'de>),
}

/// A built-in value, of which all has been read but the items of a collection.
#[derive(Clone)]
pub(in crate::hazelcast::de) struct Builtin<'de> {
    pub class: Class,
    pub content: Content<'de>,
    /// The offset after its type id. No two collections of a message share one.
    pub at: usize,
}

#[derive(Clone)]
pub(in crate::hazelcast::de) enum Content<'de> {
    Null,
    /// A boolean, a number, a date or a time.
    Scalar(Exact<'de>),
    /// A UTF-16 code unit.
    Char(u16),
    Text(&'de str),
    Uuid(u128),
    /// A collection of `count` items or entries, at the front of `rest`.
    Items {
        count: usize,
        rest: &'de [u8],
    },
}

/// The state of a message that is read object by object.
pub(in crate::hazelcast::de) struct Objects<'de, 'p> {
    /// It reads the records, and has the limits that they share with all else in the message.
    pub records: Reader<'de, 'p>,
    pub cursor: Cursor<'de>,
    /// Where the collection starts whose last item was read last.
    pub(super) finished: usize,
}

impl<'de, 'p> Objects<'de, 'p> {
    pub fn open_root(
        config: &'p Config,
        plan: Option<&'p Plan>,
        message: &'de [u8],
    ) -> Result<(Self, Object<'de>)> {
        let type_id = type_id_of(message)?;
        let mut objects = Self {
            records: Reader::over(config, plan, message),
            cursor: Cursor::new(config.encoding.of_builtins(), message, ENVELOPE_LEN),
            finished: 0,
        };
        objects.open(type_id).map(|root| (objects, root))
    }

    /// Opens the object after `type_id`. An `Optional` stands for its content, or for null.
    #[inline]
    fn open(&mut self, mut type_id: i32) -> Result<Object<'de>> {
        while type_id == Class::Optional as i32 {
            type_id = match self.cursor.number::<u8>()? {
                0 => Class::Null as i32,
                _ => self.cursor.number()?,
            };
        }
        if let Some(class) = Class::from_id(type_id) {
            return self.builtin(class).map(Object::Builtin);
        }
        let refuse = || foreign::refuse(type_id, self.records.cursor(self.cursor.rest));
        self.records.encoding = (self.records.encoding.of_record(type_id)).ok_or_else(refuse)?;
        let record = self.records.whole_record(self.cursor.rest)?;
        self.cursor.bytes(record.len()).map(Object::Record)
    }

    /// Opens the next item, key or value of a collection of the class `of`.
    pub(super) fn open_item(&mut self, of: Class) -> Result<Object<'de>> {
        let Layout::Packed(mut class) = of.layout() else {
            let type_id = self.cursor.number()?;
            return self.open(type_id);
        };
        if class == Class::String && self.cursor.encoding.get(self.cursor.rest) == Some(NULL_LENGTH)
        {
            self.cursor.number::<i32>()?;
            class = Class::Null;
        }
        self.builtin(class).map(Object::Builtin)
    }

    #[inline]
    fn builtin(&mut self, class: Class) -> Result<Builtin<'de>> {
        let at = self.cursor.offset();
        let content = match class.layout() {
            Layout::Fixed(_) | Layout::Counted(_) => leaf(class, &mut self.cursor),
            _ => self.collection(class),
        };
        let content = content.map_err(|error| error.at(at))?;
        Ok(Builtin { class, content, at })
    }

    fn collection(&mut self, class: Class) -> Result<Content<'de>> {
        if class.has_comparator() {
            self.skip_items(Class::ArrayList, 1)?;
        }
        let count = match class.layout() {
            Layout::Pair => 2,
            _ => self.cursor.length()?,
        };
        let rest = self.cursor.rest;
        // A count that the bytes in hand could hold is safe to allocate for.
        match (count.saturating_mul(class.least_item_size())).saturating_sub(rest.len()) {
            0 => Ok(Content::Items { count, rest }),
            missing => Err(Error::unexpected_end(self.cursor.message.0.len()).lacking(missing)),
        }
    }

    /// Moves past `value`, whose reader may have ignored it, or may have forgiven an error in it.
    #[inline]
    pub fn finish(&mut self, value: &Builtin<'de>) -> Result<()> {
        match value.content {
            Content::Items { count, rest } if self.finished != value.at => {
                self.cursor.rest = rest;
                self.skip_items(value.class, count)
            }
            _ => Ok(()),
        }
    }

    fn skip_items(&mut self, of: Class, count: usize) -> Result<()> {
        if let Some(size) = of.packed_size() {
            return self.cursor.bytes(count * size).map(drop);
        }
        (self.records.depth.enter()).map_err(|error| error.at(self.cursor.offset()))?;
        let skipped =
            (0..count * of.objects_per_item()).try_for_each(|_| match self.open_item(of)? {
                Object::Builtin(Builtin {
                    class,
                    content: Content::Items { count, .. },
                    ..
                }) => self.skip_items(class, count),
                _ => Ok(()),
            });
        self.records.depth.leave();
        skipped
    }
}

/// Reads a value that holds no other.
#[inline]
fn leaf<'de>(class: Class, cursor: &mut Cursor<'de>) -> Result<Content<'de>> {
    Ok(Content::Scalar(match class {
        Class::Boolean => (cursor.number::<u8>()? != 0).into(),
        Class::Byte => cursor.number::<i8>()?.into(),
        Class::Short => cursor.number::<i16>()?.into(),
        Class::Integer => cursor.number::<i32>()?.into(),
        Class::Long => cursor.number::<i64>()?.into(),
        Class::Float => cursor.number::<f32>()?.into(),
        Class::Double => cursor.number::<f64>()?.into(),
        Class::BigInteger => load_digits(cursor)?.into(),
        Class::BigDecimal => Decimal::load(cursor)?.into(),
        Class::Date => Timestamp::from_millis(cursor.number()?).into(),
        Class::LocalDate => Date::load(cursor)?.into(),
        Class::LocalTime => Time::load(cursor)?.into(),
        Class::LocalDateTime => DateTime::load(cursor)?.into(),
        Class::OffsetDateTime => OffsetDateTime::load(cursor)?.into(),
        Class::Character => return cursor.number().map(Content::Char),
        Class::String | Class::Json | Class::TypeName => return cursor.text().map(Content::Text),
        Class::Uuid => {
            let (high, low): (u64, u64) = (cursor.number()?, cursor.number()?);
            return Ok(Content::Uuid(u128::from(high) << 64 | u128::from(low)));
        }
        _ => return Ok(Content::Null),
    }))
}
