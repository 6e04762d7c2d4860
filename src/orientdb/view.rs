//! Reads chosen fields of a record.

use std::marker::PhantomData;

use serde::Deserialize;

use super::config::Config;
use super::de::Deserializer;
use super::de::cursor::{Entries, Entry};
use super::de::reader::{Reader, Text};
use super::layout::Version;
use super::property::Type;
use crate::error::Result;

/// A record that is read only as far as needed, from [`Config::view`].
///
/// In V0 and V1 a field is found through the header, so the size of the other values does not
/// matter, and damage in them goes unseen. V37 has no header, and the fields before are walked.
///
/// ```
/// use polywire::orientdb::{Config, Document};
///
/// let mut page = Document::with_class("Page");
/// page.set("body", "x".repeat(1 << 20));
/// page.set("title", "Home");
/// let config = Config::new();
/// let bytes = config.serialize(&page)?;
///
/// let view = config.view(&bytes)?;
/// assert_eq!(view.class(), "Page");
/// assert_eq!(view.field_names().collect::<Result<Vec<_>, _>>()?, ["body", "title"]);
/// assert_eq!(view.get("title")?, Some("Home"));
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct View<'de, 'c> {
    bytes: &'de [u8],
    config: &'c Config,
    version: Version,
    class: Text<'de, 'c>,
}

/// A walk over a record's own fields.
struct Walk<'de, 'c> {
    reader: Reader<'de, 'c>,
    entries: Entries,
}

impl<'de, 'c> Walk<'de, 'c> {
    #[inline]
    fn new(bytes: &'de [u8], config: &'c Config) -> Result<Self> {
        let mut reader = Reader::new(bytes, config);
        reader.cursor.take_version()?;
        let entries = reader.cursor.open(Type::Embedded)?;
        Ok(Self { reader, entries })
    }

    #[inline]
    fn next(&mut self) -> Result<Option<(Text<'de, 'c>, Entry<'c>)>> {
        let entry = self.reader.cursor.next(&mut self.entries)?;
        entry
            .map(|entry| Ok((self.reader.name(entry.name)?, entry)))
            .transpose()
    }

    #[inline]
    fn pass(&mut self, entry: &Entry<'c>) -> Result<()> {
        let Reader { cursor, depth, .. } = &mut self.reader;
        match cursor.pass(&mut self.entries, entry) {
            true => Ok(()),
            false => cursor
                .skip(entry.stored, *depth)
                .map_err(|error| cursor.in_entry(entry.name, error)),
        }
    }
}

impl Config {
    /// Opens the record at the front of `bytes` for reading chosen fields.
    ///
    /// # Errors
    /// If the record's first bytes are damaged.
    pub fn view<'de>(&self, bytes: &'de [u8]) -> Result<View<'de, '_>> {
        let Walk { reader, entries } = Walk::new(bytes, self)?;
        Ok(View {
            bytes,
            config: self,
            version: reader.cursor.version,
            class: reader.class(&entries)?,
        })
    }
}

impl<'de, 'c> View<'de, 'c> {
    /// The layout that the record is in.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The class, or the empty string if there is none. In V1 it is the `Config`'s.
    pub fn class(&self) -> &str {
        self.class.as_str()
    }

    /// The names of the fields, null ones included, in stored order.
    pub fn field_names<'a>(&self) -> FieldNames<'a>
    where
        'de: 'a,
        'c: 'a,
    {
        // `Config::view` has shown that the walk starts.
        FieldNames {
            walk: Walk::new(self.bytes, self.config).ok(),
            last: None,
        }
    }

    /// Reads the first field called `name`, or gives `None` if it is absent.
    /// For a field that may be null, ask for an `Option`.
    ///
    /// # Errors
    /// If the way to the field or its value is damaged, or the value is not a `T`.
    pub fn get<T: Deserialize<'de>>(&self, name: &str) -> Result<Option<T>> {
        let mut walk = Walk::new(self.bytes, self.config)?;
        while let Some((found, entry)) = walk.next()? {
            if found.as_str() == name {
                let Walk { reader, entries } = &mut walk;
                let value = (reader.entry_value(entries, &entry, true, PhantomData))
                    .map_err(|error| reader.cursor.in_entry(entry.name, error))?;
                return reader.check_intact().map(|()| Some(value));
            }
            walk.pass(&entry)?;
        }
        Ok(None)
    }

    /// Reads the fields that the struct `T` has, and passes over the others.
    ///
    /// # Errors
    /// If the header or one of those values is damaged, or they do not make a `T`.
    pub fn deserialize<T: Deserialize<'de>>(&self) -> Result<T> {
        let mut deserializer = Deserializer::from_slice(self.bytes, self.config);
        deserializer.0.partial = true;
        deserializer.read()
    }
}

/// The iterator of [`View::field_names`]. It ends after an error.
pub struct FieldNames<'a> {
    walk: Option<Walk<'a, 'a>>,
    last: Option<Entry<'a>>,
}

impl<'a> FieldNames<'a> {
    fn advance(&mut self) -> Result<Option<&'a str>> {
        let Some(walk) = &mut self.walk else {
            return Ok(None);
        };
        if let Some(entry) = self.last.take() {
            walk.pass(&entry)?;
        }
        let (name, entry) = walk.next()?.unzip();
        self.last = entry;
        Ok(name.map(Text::as_str))
    }
}

impl<'a> Iterator for FieldNames<'a> {
    type Item = Result<&'a str>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().inspect_err(|_| self.walk = None).transpose()
    }
}
