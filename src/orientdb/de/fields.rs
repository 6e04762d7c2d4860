//! Reads documents and maps.

use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, Visitor};

use super::buffered::is_buffer;
use super::cursor::{Entries, Entry, Name};
use super::key::{Role, TextReader};
use super::reader::{Reader, Text};
use super::spelling::Spelling;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::config::Config;
use crate::orientdb::layout::Layout;
use crate::orientdb::names::{CLASS_FIELD, METADATA_FIELD};
use crate::orientdb::property::Type;

/// What a visitor takes a document or map for.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// serde itself refuses a repeated field of a struct.
    Struct {
        fields: &'static [&'static str],
        /// One of the fields is `@class`. The caller finds that, since to it they are constants.
        wants_class: bool,
    },
    Map,
    Document,
    Variant,
}

impl Purpose {
    /// Whether the visitor is given an entry for a document's class or metadata, which `key` names.
    #[inline]
    fn shows(self, key: &str, config: &Config, is_present: bool) -> bool {
        match self {
            Self::Struct { wants_class, .. } if key == CLASS_FIELD => wants_class,
            Self::Struct { fields, .. } => fields.contains(&key),
            Self::Map => is_present && config.class_in_maps,
            Self::Document => is_present,
            Self::Variant => false,
        }
    }
}

/// What the visitor is given next.
#[derive(Clone, Copy)]
enum Next {
    ClassKey,
    Class,
    Key,
    Value,
    /// The last field went into serde's buffer, and is given again under its name in snake case.
    SnakeKey,
    SnakeValue,
}

pub(super) struct Fields<'r, 'de, 'c> {
    reader: &'r mut Reader<'de, 'c>,
    entries: Entries,
    next: Next,
    /// The entry of the latest key. It is read where it lies, since a copy would stall on the
    /// stores that made it.
    entry: Entry<'c>,
    /// The offset of that entry's value, if it went into serde's buffer.
    buffered_from: usize,
    purpose: Purpose,
    /// The visitor is given the stored names as they are, and no metadata.
    is_literal: bool,
    spelling: Spelling<'c>,
    /// Where its names start in [`Reader::names`], if they are checked.
    first_name: Option<usize>,
    may_pass: bool,
    size_hint: Option<usize>,
}

impl<'r, 'de, 'c> Fields<'r, 'de, 'c> {
    #[inline]
    pub fn visit<V: Visitor<'de>>(
        reader: &'r mut Reader<'de, 'c>,
        container: Type,
        purpose: Purpose,
        visitor: V,
    ) -> Result<V::Value> {
        let mut fields = Self::open(reader, container, purpose)?;
        let value = visitor.visit_map(&mut fields);
        fields.close(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(
        reader: &'r mut Reader<'de, 'c>,
        container: Type,
        purpose: Purpose,
    ) -> Result<Self> {
        let is_struct = matches!(purpose, Purpose::Struct { .. });
        let is_partial = reader.partial && reader.cursor.at_root;
        let opened = reader
            .levels(is_struct)
            .enter()
            .and_then(|()| reader.cursor.open(container));
        let entries = opened.map_err(|error| reader.fail(error))?;
        let is_document = container == Type::Embedded;
        let config = reader.cursor.config;
        let has_class =
            (entries.class.as_ref()).map_or(!config.class.is_empty(), |class| !class.is_empty());
        // In a projection, `@class` is a field like any other.
        let next = match is_document
            && !entries.has_metadata
            && purpose.shows(CLASS_FIELD, config, has_class)
        {
            true => Next::ClassKey,
            false => Next::Key,
        };
        let is_respelled = is_document
            && config.schema.is_adopted
            && matches!(purpose, Purpose::Struct { .. } | Purpose::Map);
        let shows_metadata = entries.has_metadata && purpose.shows(METADATA_FIELD, config, true);
        let is_literal = !is_respelled && !shows_metadata;
        let size_hint = match entries.layout {
            Layout::V0Map | Layout::Inline { .. } if !is_struct && is_literal => reader.size_hint(
                entries
                    .left
                    .saturating_add(matches!(next, Next::ClassKey).into()),
            ),
            _ => None,
        };
        Ok(Self {
            first_name: (is_document && !is_struct).then_some(reader.names.len()),
            may_pass: is_partial && !matches!(entries.layout, Layout::Inline { .. }),
            reader,
            entries,
            next,
            entry: Entry::NONE,
            buffered_from: 0,
            purpose,
            is_literal,
            spelling: Spelling::default(),
            size_hint,
        })
    }

    /// Moves past the container, unless reading it gave an error.
    #[inline]
    pub fn close<T>(&mut self, value: Result<T>) -> Result<T> {
        match value {
            Ok(value) => self.finish().map(|()| value),
            error => error,
        }
        .map_err(|error| self.reader.fail(error))
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.entries.left != 0 || matches!(self.next, Next::Value) {
            self.expect_end()?;
        }
        if let Some(first) = self.first_name {
            self.check_names(first)?;
        }
        self.reader
            .cursor
            .skip_metadata(&self.entries, self.reader.depth)?;
        self.reader
            .levels(matches!(self.purpose, Purpose::Struct { .. }))
            .leave();
        match self.may_pass {
            true => Ok(()),
            false => self.reader.cursor.close(&self.entries),
        }
    }

    #[inline(never)]
    fn expect_end(&mut self) -> Result<()> {
        match self.next_key::<IgnoredAny>()? {
            Some(_) => Err(Error::new(
                ErrorKind::TypeMismatch,
                "there are more entries than the type takes",
            )),
            None => Ok(()),
        }
    }

    /// OrientDB keeps the first of two fields with one name and a Rust map the last, so refuse both.
    #[inline(never)]
    fn check_names(&mut self, first: usize) -> Result<()> {
        let record = self.reader.cursor.input.message();
        let bytes = |name: &Name<'c>| match *name {
            Name::Stored { start, len } => (len, &record[start..start + len]),
            Name::Property(property) => (property.name.len(), property.name.as_bytes()),
            Name::Metadata => (METADATA_FIELD.len(), METADATA_FIELD.as_bytes()),
        };
        let names = &mut self.reader.names[first..];
        names.sort_unstable_by_key(bytes);
        if let Some(&[name, _]) = names
            .windows(2)
            .find(|pair| bytes(&pair[0]) == bytes(&pair[1]))
        {
            let error = Error::new(ErrorKind::InvalidData, "two fields have this name");
            return Err(self.reader.cursor.in_entry(name, error));
        }
        self.reader.names.truncate(first);
        Ok(())
    }

    /// A visitor may ask for a key when it has not taken the last value.
    #[cold]
    fn drop_value(&mut self) -> Result<()> {
        self.next_value_seed(PhantomData::<IgnoredAny>).map(drop)
    }

    /// The next key, as a reader.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self) -> Result<Option<TextReader<'de, 'c>>> {
        // Shortcut: the usual field is taken in one step.
        if crate::SHORTCUTS && self.is_literal && matches!(self.next, Next::Key) {
            if let Some((name, entry)) = self.reader.cursor.next_usual(&mut self.entries) {
                self.begin_entry(entry);
                return Ok(Some(TextReader {
                    text: Text::Stored(name),
                    role: Role::Name(None),
                }));
            } else if self.entries.left == 0 {
                return Ok(None);
            }
        }
        self.any_key()
    }

    #[inline(always)]
    fn begin_entry(&mut self, entry: Entry<'c>) {
        (self.next, self.entry) = (Next::Value, entry);
        if self.first_name.is_some() {
            self.reader.names.push(entry.name);
        }
    }

    #[inline(never)]
    fn any_key(&mut self) -> Result<Option<TextReader<'de, 'c>>> {
        match self.next {
            Next::Key => {}
            Next::ClassKey => {
                self.next = Next::Class;
                return Ok(Some(TextReader {
                    text: Text::Stored(CLASS_FIELD),
                    role: Role::ClassKey,
                }));
            }
            Next::SnakeKey => {
                self.next = Next::Key;
                let stored = self.reader.name(self.entry.name)?;
                let name = (self.spelling).snake_name(self.reader, &self.entries, stored.as_str());
                if let Some(name) = name {
                    self.next = Next::SnakeValue;
                    let (text, role) = (Text::Configured(name), Role::Name(None));
                    return Ok(Some(TextReader { text, role }));
                }
            }
            Next::SnakeValue => self.next = Next::Key,
            Next::Class | Next::Value => self.drop_value()?,
        }
        let entry = match self.reader.cursor.next(&mut self.entries)? {
            Some(entry) => entry,
            None if self.begin_metadata()? => Entry::METADATA,
            None => return Ok(None),
        };
        self.begin_entry(entry);
        let mut text = self.reader.name(entry.name)?;
        if !self.is_literal {
            text = self.shown_name(text)?;
        }
        let role = match entry.name {
            Name::Property(property) => Role::Name(Some(property.id)),
            _ => Role::Name(None),
        };
        Ok(Some(TextReader { text, role }))
    }

    /// Whether a projection's metadata is next, and is an entry for the visitor.
    fn begin_metadata(&mut self) -> Result<bool> {
        let (cursor, purpose) = (&mut self.reader.cursor, self.purpose);
        if !self.entries.has_metadata || !purpose.shows(METADATA_FIELD, cursor.config, true) {
            return Ok(false);
        }
        self.entries.has_metadata = false;
        Ok(purpose.shows(METADATA_FIELD, cursor.config, false) || !cursor.take_empty_metadata()?)
    }

    /// The name under which the visitor is given the field `stored`.
    fn shown_name(&self, stored: Text<'de, 'c>) -> Result<Text<'de, 'c>> {
        let config = self.reader.cursor.config;
        if self.entries.has_metadata
            && stored.as_str() == METADATA_FIELD
            && self.purpose.shows(METADATA_FIELD, config, true)
        {
            let message = "a field named `@metadata` would be taken for the projection's metadata";
            return Err(self.at_key(Error::unsupported(message)));
        }
        let respelled = match self.purpose {
            Purpose::Struct { fields, .. } if config.schema.is_adopted => {
                (self.spelling).respelled(self.reader, &self.entries, stored.as_str(), fields)
            }
            _ => None,
        };
        Ok(respelled.map_or(stored, Text::Stored))
    }

    #[cold]
    fn at_key(&self, error: Error) -> Error {
        match (self.next, self.entry.name) {
            (Next::Value, Name::Stored { start, .. }) => error.at(start),
            _ => error.at(self.reader.offset()),
        }
    }

    /// Gives a value that is not the next one in the record.
    #[inline(never)]
    fn value_out_of_turn<S: DeserializeSeed<'de>>(
        &mut self,
        next: Next,
        seed: S,
    ) -> Result<S::Value> {
        let reader = &mut *self.reader;
        match next {
            Next::Class => {
                let class = reader.class(&self.entries);
                (class.and_then(|text| {
                    seed.deserialize(TextReader {
                        text,
                        role: Role::Class,
                    })
                }))
                .map_err(|error| error.in_field(CLASS_FIELD))
            }
            Next::SnakeValue => {
                let end = reader.offset();
                let record_len = reader.input().message().len();
                (reader.cursor.go_back(self.buffered_from, record_len))
                    .and_then(|()| seed.deserialize(reader.value(self.entry.stored)))
                    .and_then(|value| reader.cursor.jump(end).map(|()| value))
                    .map_err(|error| {
                        reader.failed = true;
                        reader
                            .cursor
                            .in_entry(self.entry.name, error.at(self.buffered_from))
                    })
            }
            _ => Err(de::Error::custom("a value was asked for before its key")),
        }
    }
}

impl<'de> MapAccess<'de> for Fields<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.key() {
            Ok(Some(key)) => seed
                .deserialize(key)
                .map(Some)
                .map_err(|error| self.at_key(error)),
            Ok(None) => Ok(None),
            Err(error) => Err(self.reader.fail(error.lacking(self.entries.least_left()))),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match std::mem::replace(&mut self.next, Next::Key) {
            Next::Value => {
                let (reader, entry) = (&mut *self.reader, &self.entry);
                if is_buffer::<S::Value>() && !self.is_literal && entry.stored != Type::NULL {
                    self.buffered_from = reader.cursor.value_start(&self.entries, entry);
                    self.next = Next::SnakeKey;
                }
                reader
                    .entry_value(&mut self.entries, entry, self.may_pass, seed)
                    .map_err(|error| {
                        reader.failed = true;
                        (reader.cursor.in_entry(entry.name, error))
                            .lacking(self.entries.least_left())
                    })
            }
            next => self.value_out_of_turn(next, seed),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        // Exact at every step, since a transcoder passes it on as the length.
        let class = usize::from(matches!(self.next, Next::ClassKey));
        self.size_hint.map(|_| self.entries.left + class)
    }
}

/// A variant is a container's only entry.
impl<'de> de::EnumAccess<'de> for &mut Fields<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        match self.next_key_seed(seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(de::Error::invalid_length(
                0,
                &"a map of one entry, for a variant",
            )),
        }
    }
}

/// The content of a tuple or struct variant.
struct Content<V> {
    fields: Option<&'static [&'static str]>,
    visitor: V,
}

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Content<V> {
    type Value = V::Value;

    #[inline]
    fn deserialize<D: de::Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        match self.fields {
            Some(fields) => content.deserialize_struct("", fields, self.visitor),
            None => content.deserialize_tuple(0, self.visitor),
        }
    }
}

impl<'de> de::VariantAccess<'de> for &mut Fields<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.next_value()
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.next_value_seed(Content {
            fields: None,
            visitor,
        })
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.next_value_seed(Content {
            fields: Some(fields),
            visitor,
        })
    }
}
