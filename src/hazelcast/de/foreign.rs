//! Says what a value is that only its own class, or its own serializer, can read.

use crate::error::{Error, ErrorKind};
use crate::hazelcast::builtin::Class;
use crate::hazelcast::cursor::Cursor;
use crate::hazelcast::encoding::{DRAFT_TYPE_ID, EMBEDDING_TYPE_ID, SHIPPED_TYPE_ID};

const PORTABLE: i32 = -1;
const DATA_SERIALIZABLE: i32 = -2;
const SERIALIZABLE: i32 = -100;
const EXTERNALIZABLE: i32 = -101;
const DOT_NET: i32 = -110;
const PICKLE: i32 = -120;
const GOB: i32 = -140;

/// The error for a type id that is not that of a record. `rest` has what is in hand after that id,
/// which from a stream is nothing.
#[cold]
pub(super) fn refuse(type_id: i32, mut rest: Cursor<'_>) -> Error {
    let at = rest.offset() - size_of::<i32>();
    let invalid =
        |what: &str| Error::invalid_data(at, format_args!("the type id {type_id} {what}"));
    if let Some(class) = Class::from_id(type_id) {
        let message = format!("expected a Compact record, found {class}");
        return Error::new(ErrorKind::TypeMismatch, message).at(at);
    }
    let (mechanism, class) = match type_id {
        SHIPPED_TYPE_ID | EMBEDDING_TYPE_ID => return invalid("needs `Dialect::Shipped`"),
        DRAFT_TYPE_ID => return invalid("needs `Dialect::Draft`"),
        PORTABLE => ("Portable", numbered_class(&mut rest)),
        DATA_SERIALIZABLE => match rest.number::<u8>() {
            Ok(0) => ("DataSerializable", rest.text().ok().map(named_class)),
            Ok(_) => ("IdentifiedDataSerializable", numbered_class(&mut rest)),
            Err(_) => ("DataSerializable or IdentifiedDataSerializable", None),
        },
        SERIALIZABLE => ("Java serialization", serializable_class(&mut rest)),
        EXTERNALIZABLE => (
            "Java serialization by Externalizable",
            rest.text().ok().map(named_class),
        ),
        DOT_NET => (".NET serialization", None),
        PICKLE => ("Python's pickle", None),
        GOB => ("Go's gob", None),
        1.. => return invalid("is not Compact or built in; a custom serializer may have it"),
        _ => return invalid("is not Compact or built in"),
    };
    let message = format!(
        "the type id {type_id} is {mechanism}{}, which is not Compact and cannot be read here; \
         have its writer use Compact or a built-in type",
        class.unwrap_or_default()
    );
    Error::new(ErrorKind::Unsupported, message).at(at)
}

fn numbered_class(cursor: &mut Cursor<'_>) -> Option<String> {
    let (factory, class): (i32, i32) = (cursor.number().ok()?, cursor.number().ok()?);
    Some(format!(" (factory {factory}, class {class})"))
}

/// The name is untrusted and may be huge, so only its start is quoted.
fn named_class(name: &str) -> String {
    format!(" (of `{name:.200}`)")
}

/// A stream of Java serialization starts with a magic number, a version, the kind of the object
/// and the description of its class. It is big-endian whatever the cluster's order.
fn serializable_class(cursor: &mut Cursor<'_>) -> Option<String> {
    let &[0xac, 0xed, _, _, _, 0x72, high, low] = cursor.bytes(8).ok()? else {
        return None;
    };
    let name = cursor.bytes(u16::from_be_bytes([high, low]).into()).ok()?;
    std::str::from_utf8(name).ok().map(named_class)
}
