//! A schema as it follows the schema id in a message of type -56.

use super::cursor::Cursor;
use super::encoding::Encoding;
use super::kind::{Dialect, FieldKind};
use super::schema::Schema;
use crate::error::{Error, Result};

/// Java writes the schema as an object: the serializer's id, a flag, a factory and a class.
const SERIALIZER_ID: i32 = -2;
const IDENTIFIED: u8 = 1;
const FACTORY_ID: i32 = -42;
const CLASS_ID: i32 = 1;
pub(super) const PREAMBLE_LEN: usize = 13;

/// Appends the schema after its size. `Schema` makes sure that every length fits.
pub(super) fn write(schema: &Schema, encoding: Encoding, out: &mut Vec<u8>) {
    let put_text = |text: &str, out: &mut Vec<u8>| {
        encoding.put(text.len() as i32, out);
        out.extend_from_slice(text.as_bytes());
    };
    encoding.put(schema.layout.embedded as i32, out);
    encoding.put(SERIALIZER_ID, out);
    out.push(IDENTIFIED);
    encoding.put(FACTORY_ID, out);
    encoding.put(CLASS_ID, out);
    put_text(schema.type_name(), out);
    encoding.put(schema.fields.len() as i32, out);
    for (name, kind) in schema.fields() {
        put_text(name, out);
        encoding.put(kind.id(Dialect::Shipped).unwrap_or_default(), out);
    }
}

/// Reads the schema that fills `cursor`, which must be the one that `id` is the fingerprint of.
pub(super) fn read(mut cursor: Cursor<'_>, id: i64) -> Result<Schema> {
    let start = cursor.offset();
    let preamble = (
        cursor.number()?,
        cursor.number()?,
        cursor.number()?,
        cursor.number()?,
    );
    if preamble != (SERIALIZER_ID, IDENTIFIED, FACTORY_ID, CLASS_ID) {
        return Err(Error::invalid_data(start, "expected an embedded schema"));
    }
    let type_name = cursor.text()?;
    let fields = (0..cursor.length()?).map(|_| {
        let name = cursor.text()?;
        let (at, id) = (cursor.offset(), cursor.number()?);
        let unknown = || Error::invalid_data(at, format_args!("unknown field kind {id}"));
        let kind = FieldKind::from_id(id, Dialect::Shipped).ok_or_else(unknown)?;
        Ok((name, kind))
    });
    let schema = Schema::new(type_name, fields.collect::<Result<Vec<_>>>()?)
        .map_err(|error| Error::invalid_data(start, error))?;
    if schema.id() != id {
        let message = format!("the embedded schema has the id {}, not {id}", schema.id());
        return Err(Error::invalid_data(start, message));
    }
    Ok(schema)
}
