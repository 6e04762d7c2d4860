//! Finds the way through a record: its containers, their entries and where each value lies.

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::config::Config;
use crate::orientdb::layout::{INLINE_NULL, Layout, RecordInput, Version};
use crate::orientdb::link::Link;
use crate::orientdb::names::METADATA_FIELD;
use crate::orientdb::property::{Property, Type};
use crate::wire::input::{Seek, claimed};

/// About the most memory that one byte of a record turns into: a null in a list, as a `Value`.
const MEMORY_PER_BYTE: usize = 64;

pub struct Cursor<'c, I> {
    pub input: I,
    pub config: &'c Config,
    pub version: Version,
    /// The document that opens next is the record itself.
    pub at_root: bool,
    /// V0's pointers can lead to the same bytes again and again. These count the bytes visited up
    /// to the last jump, where that jump landed, and the furthest offset so far.
    pub(super) visited: usize,
    landed: usize,
    reach: usize,
    /// How many bytes may be visited more than once.
    may_repeat: usize,
}

#[derive(Clone, Copy)]
pub enum Name<'c> {
    /// The name lies in the record.
    Stored {
        start: usize,
        len: usize,
    },
    Property(&'c Property),
    /// The entry is a projection's metadata.
    Metadata,
}

#[derive(Clone, Copy)]
pub struct Entry<'c> {
    pub name: Name<'c>,
    pub stored: Type,
    /// What a header says of the value: its pointer in V0, and its length in a V1 document.
    pub(super) locator: usize,
}

impl Entry<'_> {
    /// A projection's metadata is laid out as the value of a map.
    pub const METADATA: Self = Self {
        name: Name::Metadata,
        stored: Type::EmbeddedMap,
        locator: 0,
    };

    /// What stands in before a container's first entry.
    pub const NONE: Self = Self {
        name: Name::Stored { start: 0, len: 0 },
        stored: Type::NULL,
        locator: 0,
    };
}

/// An open document or map.
#[derive(Clone)]
pub struct Entries {
    pub layout: Layout,
    /// The bytes of the class name, or `None` for a map and for a V1 record.
    pub class: Option<Range<usize>>,
    /// It is a projection, whose metadata has not been taken yet.
    pub has_metadata: bool,
    /// The entries left. A document with a header has no count, and 1 here until its end is found.
    pub left: usize,
    /// The next entry of the header.
    pub(super) header: usize,
    /// Where the values start: in V0, the lowest pointer so far.
    pub(super) values: usize,
    /// The furthest end of a value so far.
    end: usize,
}

impl Entries {
    /// The least count of bytes that the entries which are left will take.
    pub fn least_left(&self) -> usize {
        match self.layout {
            Layout::V0Document | Layout::V1Document => 0,
            _ => self.left,
        }
    }
}

impl<'de, 'c, I: Seek<'de>> Cursor<'c, I> {
    #[inline]
    pub fn new(input: I, config: &'c Config) -> Self {
        Self {
            input,
            config,
            version: config.version,
            at_root: true,
            visited: 0,
            landed: 0,
            reach: 0,
            may_repeat: config.limits.max_expansion / MEMORY_PER_BYTE,
        }
    }

    #[inline]
    pub fn take_version(&mut self) -> Result<()> {
        if !self.version.is_inline() {
            self.version = match self.input.take_byte()? {
                0 => Version::V0,
                1 => Version::V1,
                byte => {
                    let expected =
                        "the first byte of a V0 or V1 record; a driver's may be `Version::V37`";
                    return Err(self.input.bad_byte(byte, expected));
                }
            };
        }
        Ok(())
    }

    #[inline]
    pub fn skip_bytes(&mut self, len: usize) -> Result<Range<usize>> {
        let start = self.input.offset();
        self.input.seek(start.saturating_add(len))?;
        Ok(start..start + len)
    }

    #[inline]
    pub fn skip_sized(&mut self) -> Result<Range<usize>> {
        let len = self.input.len()?;
        self.skip_bytes(len)
    }

    #[inline]
    pub fn jump(&mut self, to: usize) -> Result<()> {
        let offset = self.input.offset();
        self.visited = self
            .visited
            .saturating_add(offset.saturating_sub(self.landed));
        (self.landed, self.reach) = (to, self.reach.max(offset).max(to));
        self.input.seek(to)
    }

    #[inline]
    fn type_of(&self, id: u8) -> Result<Type> {
        match Type::from_id(id) {
            Some(Type::Transient) => Ok(Type::NULL),
            Some(stored) => Ok(stored),
            None => Err(self.input.bad_byte(id, "a type id")),
        }
    }

    /// Takes the type of a value that is stored in line.
    #[inline]
    pub fn inline_type(&mut self) -> Result<Type> {
        match self.input.take_byte()? {
            INLINE_NULL => Ok(Type::NULL),
            id => self.type_of(id),
        }
    }

    /// The type of the next value in a link collection. A null link is consumed.
    #[inline]
    pub fn link_or_null(&mut self) -> Result<Type> {
        let start = self.input.offset();
        // The low bits of the first byte tell most clusters from -2. Such a link is left to its
        // reader, which also reports any damage in it.
        let is_no_null = |first: &u8| first & 0x7f != 3;
        if self.input.in_hand().first().is_some_and(is_no_null) {
            return Ok(Type::Link);
        }
        if Link::take(&mut self.input, false)? == Link::NULL {
            return Ok(Type::NULL);
        }
        self.input.seek(start).map(|()| Type::Link)
    }

    /// Takes the head of an embedded list or set, and gives its count.
    #[inline]
    pub fn open_list(&mut self) -> Result<usize> {
        let count = self.input.len()?;
        if !self.version.is_inline() {
            // The document allows an item type here, but OrientDB never writes or reads one.
            let item_type = self.input.take_byte()?;
            if item_type != Type::Any as u8 {
                return Err(self
                    .input
                    .bad_byte(item_type, "ANY, the item type of every list"));
            }
        }
        Ok(count)
    }

    /// `container` is EMBEDDED, EMBEDDEDMAP or LINKMAP.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, container: Type) -> Result<Entries> {
        let layout = Layout::of(container, self.version);
        let is_classless = std::mem::take(&mut self.at_root) && layout == Layout::V1Document;
        let has_metadata = container == Type::Embedded && self.version == Version::Projection;
        let class = match container == Type::Embedded && !is_classless {
            true if has_metadata => Some(0..0),
            true => Some(self.skip_sized()?),
            false => None,
        };
        let len = if layout == Layout::V0Document {
            1
        } else {
            self.input.len()?
        };
        let header = self.input.offset();
        let (left, values, end) = match layout {
            Layout::V1Document => (1, header.saturating_add(len), header.saturating_add(len)),
            _ => (len, usize::MAX, header),
        };
        Ok(Entries {
            layout,
            class,
            has_metadata,
            left,
            header,
            values,
            end,
        })
    }

    #[inline]
    fn key(&mut self, has_type: bool) -> Result<Name<'c>> {
        if has_type {
            let key_type = self.input.take_byte()?;
            if key_type != Type::String as u8 {
                return Err(self
                    .input
                    .bad_byte(key_type, "STRING, the type of every key"));
            }
        }
        let len = self.input.len()?;
        self.stored_name(len)
    }

    #[inline]
    fn stored_name(&mut self, len: usize) -> Result<Name<'c>> {
        let start = self.skip_bytes(len)?.start;
        Ok(Name::Stored { start, len })
    }

    /// Takes a field's name or property id, or the zero that is neither.
    #[inline]
    fn name(&mut self) -> Result<Option<Name<'c>>> {
        let at = self.input.offset();
        match self.input.varint::<i64>()? {
            0 => Ok(None),
            len @ 1.. => self.stored_name(claimed(len as u64)).map(Some),
            negative => self.property(!negative, at).map(Some),
        }
    }

    fn property(&self, id: i64, at: usize) -> Result<Name<'c>> {
        let id = u32::try_from(id)
            .map_err(|_| Error::invalid_data(at, "the property id is too large"))?;
        (self.config.schema.property(id).map(Name::Property))
            .ok_or_else(|| Error::from(ErrorKind::UnknownProperty(id)).at(at))
    }

    /// Takes the rest of a header entry, after its name and its `locator`, which is 0 for a null.
    #[inline]
    fn header_entry(
        &mut self,
        entries: &mut Entries,
        name: Name<'c>,
        locator: usize,
    ) -> Result<Entry<'c>> {
        let id = match name {
            Name::Property(property) if property.declared != Type::Any => property.declared as u8,
            _ => self.input.take_byte()?,
        };
        let stored = if locator == 0 {
            Type::NULL
        } else {
            self.type_of(id)?
        };
        entries.header = self.input.offset();
        Ok(Entry {
            name,
            stored,
            locator,
        })
    }

    /// The next entry. In line, the value of the one before must have been taken.
    #[inline]
    pub fn next(&mut self, entries: &mut Entries) -> Result<Option<Entry<'c>>> {
        if entries.left == 0 {
            return Ok(None);
        }
        let (name, locator) = match entries.layout {
            Layout::Inline { key_type, links } => {
                entries.left -= 1;
                let name = self.key(key_type)?;
                if matches!(name, Name::Stored { len: 0, .. }) && entries.class.is_some() {
                    return Err(unnamed(self.input.offset() - 1));
                }
                let stored = if links {
                    self.link_or_null()?
                } else {
                    self.inline_type()?
                };
                return Ok(Some(Entry {
                    name,
                    stored,
                    locator: 0,
                }));
            }
            Layout::V0Map => {
                entries.left -= 1;
                self.jump(entries.header)?;
                (self.key(true)?, self.input.fixed_len()?)
            }
            Layout::V0Document => {
                self.jump(entries.header)?;
                let Some(name) = self.name()? else {
                    (entries.left, entries.header) = (0, self.input.offset());
                    return Ok(None);
                };
                (name, self.input.fixed_len()?)
            }
            Layout::V1Document if entries.header < entries.values => {
                self.input.seek(entries.header)?;
                (
                    self.name()?.ok_or_else(|| unnamed(entries.header))?,
                    self.input.len()?,
                )
            }
            Layout::V1Document => {
                entries.left = 0;
                return Ok(None);
            }
        };
        self.header_entry(entries, name, locator).map(Some)
    }

    /// Moves to the entry's value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, entries: &mut Entries, entry: &Entry<'_>) -> Result<()> {
        match entries.layout {
            Layout::Inline { .. } => Ok(()),
            Layout::V1Document => {
                let start = entries.end;
                entries.end = start.saturating_add(entry.locator);
                self.input.seek(start)
            }
            _ if entry.stored == Type::NULL => Ok(()),
            _ => {
                if entry.locator < entries.header {
                    return Err(Error::invalid_data(
                        entries.header,
                        "the pointer leads backwards",
                    ));
                }
                entries.values = entries.values.min(entry.locator);
                if entry.locator == self.input.offset() {
                    return Ok(());
                }
                self.jump_within_limit(entry.locator)
            }
        }
    }

    #[inline]
    fn jump_within_limit(&mut self, to: usize) -> Result<()> {
        self.jump(to)?;
        match self.visited.saturating_sub(self.reach) > self.may_repeat {
            true => Err(self.config.limits.budget().exceeded().at(to)),
            false => Ok(()),
        }
    }

    /// The offset of the value of an entry that has not been entered yet.
    pub fn value_start(&self, entries: &Entries, entry: &Entry<'_>) -> usize {
        match entries.layout {
            Layout::Inline { .. } => self.input.offset(),
            Layout::V1Document => entries.end,
            Layout::V0Document | Layout::V0Map => entry.locator,
        }
    }

    /// Goes back to read a value a second time. Values within it may then be read four times, and
    /// so on, which counts as expansion beyond a few times the record's length.
    pub fn go_back(&mut self, start: usize, record_len: usize) -> Result<()> {
        let allowance = self.config.limits.max_expansion / MEMORY_PER_BYTE;
        self.may_repeat = allowance.saturating_add(record_len.saturating_mul(3));
        self.jump_within_limit(start)
    }

    /// Notes that the entry's value was taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self, entries: &mut Entries, entry: &Entry<'_>) -> Result<()> {
        let offset = self.input.offset();
        match entries.layout {
            Layout::V1Document if offset != entries.end && entry.stored != Type::NULL => {
                Err(wrong_length(
                    entries.end.saturating_sub(entry.locator),
                    entry.locator,
                    offset,
                ))
            }
            Layout::V0Document | Layout::V0Map => {
                entries.end = entries.end.max(offset);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Moves to the end of a container whose last entry was taken.
    #[inline]
    pub fn close(&mut self, entries: &Entries) -> Result<()> {
        match entries.layout {
            Layout::Inline { .. } => Ok(()),
            _ if entries.header > entries.values => Err(Error::invalid_data(
                entries.values,
                "the header and the values overlap",
            )),
            Layout::V1Document => self.input.seek(entries.end),
            _ => self.jump(entries.end.max(entries.header)),
        }
    }

    /// Goes past an entry's value without looking at it, if the layout allows that.
    #[inline]
    pub fn pass(&mut self, entries: &mut Entries, entry: &Entry<'_>) -> bool {
        if entries.layout == Layout::V1Document {
            entries.end = entries.end.saturating_add(entry.locator);
        }
        !matches!(entries.layout, Layout::Inline { .. })
    }

    /// Moves to the end of the value that was entered, if the layout says where that is.
    #[inline]
    pub fn seek_past(&mut self, entries: &Entries) -> Option<Result<()>> {
        (entries.layout == Layout::V1Document).then(|| self.input.seek(entries.end))
    }

    /// Notes the entry that `error` is leaving.
    #[cold]
    #[inline(never)]
    pub fn in_entry(&mut self, name: Name<'_>, error: Error) -> Error {
        let (start, len) = match name {
            Name::Property(property) => return error.in_field(property.name.clone()),
            Name::Metadata => return error.in_field(METADATA_FIELD),
            // Overlapping headers could make each step of a long path huge.
            Name::Stored { start, len } => (start, len.min(256)),
        };
        let offset = self.input.offset();
        let bytes = self
            .input
            .seek(start)
            .and_then(|()| self.input.take_bytes(len));
        let name =
            String::from_utf8_lossy(bytes.map_or(&[], |bytes| bytes.as_slice())).into_owned();
        self.input
            .seek(offset)
            .err()
            .unwrap_or(error)
            .in_field(name)
    }
}

#[cold]
fn unnamed(offset: usize) -> Error {
    Error::invalid_data(offset, "a field has no name")
}

#[cold]
fn wrong_length(start: usize, len: usize, end: usize) -> Error {
    let taken = end.saturating_sub(start);
    Error::invalid_data(
        start,
        format_args!("the value takes {taken} bytes, but the header says {len}"),
    )
}
