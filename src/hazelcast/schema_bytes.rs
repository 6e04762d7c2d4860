//! A schema as bytes: its type name, and then the name and the kind of each field.

use super::config::Config;
use super::cursor::Cursor;
use super::encoding::Encoding;
use super::kind::{Dialect, FieldKind};
use super::schema::Schema;
use crate::entry::expect_end;
use crate::error::{Error, Result};

impl Schema {
    /// The schema's own bytes, in the layout of its dialect.
    ///
    /// In the shipped format they are what Java's `Schema.writeData` writes, in the byte order of
    /// `config`. In the draft they are the bytes that the id is the fingerprint of, which are
    /// always big-endian.
    ///
    /// ```
    /// use polywire::hazelcast::{Config, FieldKind, Schema};
    ///
    /// let (schema, config) = (Schema::new("P", [("x", FieldKind::Int32)])?, Config::new());
    /// let bytes = schema.to_bytes(&config);
    /// assert_eq!(bytes, b"\0\0\0\x01P\0\0\0\x01\0\0\0\x01x\0\0\0\x09");
    /// assert_eq!(Schema::from_bytes(&bytes, &config)?, schema);
    /// # Ok::<(), polywire::Error>(())
    /// ```
    pub fn to_bytes(&self, config: &Config) -> Vec<u8> {
        let mut out = Vec::new();
        write(self, encoding_of(self.dialect(), config), &mut out);
        out
    }

    /// Reads what [`to_bytes`](Self::to_bytes) writes, in the dialect and byte order of `config`.
    ///
    /// # Errors
    /// If the bytes are cut short or followed by more, a name is not UTF-8 or is used twice, or a
    /// kind is unknown.
    pub fn from_bytes(bytes: &[u8], config: &Config) -> Result<Self> {
        let mut cursor = Cursor::new(encoding_of(config.encoding.dialect, config), bytes, 0);
        let schema = read(&mut cursor)?;
        expect_end(cursor.offset(), bytes.len()).map(|()| schema)
    }
}

fn encoding_of(dialect: Dialect, config: &Config) -> Encoding {
    Encoding {
        dialect,
        little_endian: config.encoding.little_endian && dialect == Dialect::Shipped,
        ..config.encoding
    }
}

/// A `Schema` makes sure that every length fits, and that its dialect has every kind.
pub(super) fn write(schema: &Schema, encoding: Encoding, out: &mut Vec<u8>) {
    let put_text = |text: &str, out: &mut Vec<u8>| {
        encoding.put(text.len() as i32, out);
        out.extend_from_slice(text.as_bytes());
    };
    put_text(schema.type_name(), out);
    encoding.put(schema.fields().len() as i32, out);
    for (name, kind) in schema.fields() {
        put_text(name, out);
        let id = kind.id(encoding.dialect).unwrap_or_default();
        match encoding.dialect {
            Dialect::Shipped => encoding.put(id, out),
            Dialect::Draft => out.push(id as u8),
        }
    }
}

pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Schema> {
    let (start, dialect) = (cursor.offset(), cursor.encoding.dialect);
    let type_name = cursor.text()?;
    let fields = (0..cursor.length()?).map(|_| {
        let name = cursor.text()?;
        let at = cursor.offset();
        let id = match dialect {
            Dialect::Shipped => cursor.number()?,
            Dialect::Draft => cursor.number::<i8>()?.into(),
        };
        let unknown = || Error::invalid_data(at, format_args!("unknown field kind {id}"));
        Ok((name, FieldKind::from_id(id, dialect).ok_or_else(unknown)?))
    });
    Schema::in_dialect(dialect, type_name, fields.collect::<Result<Vec<_>>>()?)
        .map_err(|error| Error::invalid_data(start, error))
}
