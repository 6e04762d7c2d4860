//! A schema as it follows the schema id in a message of type -56.

use super::cursor::Cursor;
use super::encoding::Encoding;
use super::schema::Schema;
use super::schema_bytes;
use crate::error::{Error, Result};

/// Java writes the schema as an object: the serializer's id, a flag, a factory and a class.
const SERIALIZER_ID: i32 = -2;
const IDENTIFIED: u8 = 1;
const FACTORY_ID: i32 = -42;
const CLASS_ID: i32 = 1;

/// Appends the schema after its size.
pub(super) fn write(schema: &Schema, encoding: Encoding, out: &mut Vec<u8>) {
    encoding.put(schema.layout.embedded as i32, out);
    encoding.put(SERIALIZER_ID, out);
    out.push(IDENTIFIED);
    encoding.put(FACTORY_ID, out);
    encoding.put(CLASS_ID, out);
    schema_bytes::write(schema, encoding, out);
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
    let schema = schema_bytes::read(&mut cursor)?;
    if schema.id() != id {
        let message = format!("the embedded schema has the id {}, not {id}", schema.id());
        return Err(Error::invalid_data(start, message));
    }
    Ok(schema)
}
