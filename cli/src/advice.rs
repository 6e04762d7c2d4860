//! Names the flags that would get past a failure.

use polywire::{ErrorKind, Limit};

use crate::codec::{Codec, Source, gtid, registry};
use crate::dialect::{Dialect, Format};
use crate::failure::Failure;
use crate::input;

/// Adds hints to a failure to read `source`. `spell` gives what to type for another dialect.
pub fn on_reading(
    failure: Failure,
    codec: &Codec<'_>,
    source: Source<'_>,
    spell: impl Fn(&Dialect) -> String,
) -> Failure {
    if source.bytes.is_empty() {
        return failure.hint("the input is empty");
    }
    if input::is_hex_text(source.bytes) {
        return failure.hint("the input looks like hexadecimal text; add --hex");
    }
    if let Some(offset) = gtid::body_offset(source.bytes).filter(|_| codec.reads_gtid()) {
        return failure.hint(format!(
            "a tagged GTID event's body lies further in; add --offset {offset} --ignore-trailing"
        ));
    }
    if let Some(other) = codec.others().find(|other| other.read(source).is_ok()) {
        return failure.hint(format!("it can be read with {}", spell(&other.dialect)));
    }
    let hint = match failure.cause.as_ref().map(polywire::Error::kind) {
        Some(ErrorKind::Limit(limit)) => Some(raise(limit).into()),
        kind => kind.and_then(|kind| for_reading(kind, codec)),
    };
    failure.hints(hint)
}

fn for_reading(kind: ErrorKind, codec: &Codec<'_>) -> Option<String> {
    let has_shape = codec.setup.shape.is_some();
    Some(match kind {
        ErrorKind::TrailingBytes => "if more may follow the message, add --ignore-trailing".into(),
        ErrorKind::UnknownSchema(_) if has_shape => {
            "the id depends on each type's name and fields; give the writer's schemas with \
             --schemas FILE, or its type names with --rename TYPE=NAME"
                .into()
        }
        ErrorKind::UnknownSchema(_) => "give --schemas FILE or --shape FILE".into(),
        ErrorKind::UnknownProperty(_) => "give the global properties with --properties FILE".into(),
        ErrorKind::UnknownType if has_shape => register(codec),
        ErrorKind::UnknownType => "give --shape FILE and --register TYPE=ID".into(),
        _ if codec.reads_gtid() => {
            "it was read as a tagged GTID event; for another message, give --shape FILE".into()
        }
        _ => return None,
    })
}

/// Adds hints to a failure to write.
pub fn on_writing(failure: Failure, codec: &Codec<'_>) -> Failure {
    let hint = match failure.cause.as_ref().map(polywire::Error::kind) {
        Some(ErrorKind::Limit(limit)) => Some(raise(limit).into()),
        Some(ErrorKind::UnknownType) if codec.format().has_registrations() => Some(register(codec)),
        Some(_) if codec.format() == Format::Orientdb && failure.message.contains("class") => {
            Some("--class NAME gives the class of the record".into())
        }
        Some(_) if codec.setup.shape.is_none() => {
            Some("--shape FILE says which types to write".into())
        }
        _ => None,
    };
    failure.hints(hint)
}

/// Says what was assumed in writing, for want of a flag.
pub fn assumption(codec: &Codec<'_>) -> Option<String> {
    let assumed = || {
        format!(
            "each type was written under its name in the shape; or {}",
            register(codec)
        )
    };
    codec.assumes_names().then(assumed)
}

/// Adds a hint to a failure to parse JSON.
pub fn on_parsing(failure: Failure) -> Failure {
    let is_bare_decimal = ["floating point", "expected a"]
        .iter()
        .all(|part| failure.message.contains(part));
    let hint = "a number that must keep all its digits goes in quotes, as in \"1.50\"";
    failure.hints(is_bare_decimal.then(|| hint.into()))
}

fn raise(limit: Limit) -> &'static str {
    match limit {
        Limit::Depth => "raise --max-depth",
        Limit::Expansion => "raise --max-expansion",
        Limit::Schema => "raise --max-type-fields or --max-type-bytes",
        _ => "raise --max-message-size",
    }
}

fn register(codec: &Codec<'_>) -> String {
    let given = &codec.setup.settings.registrations.register;
    let missing = (codec.setup.shape.iter().flat_map(registry::needed))
        .filter(|name| given.iter().all(|(own, _)| own != name));
    let flags: String = missing
        .map(|name| format!(" --register {name}=ID"))
        .collect();
    match &*flags {
        "" => "check each --register against the id or name that peers use".into(),
        _ => format!("give the id or name that peers know each type by:{flags}"),
    }
}
