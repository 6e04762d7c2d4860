//! Names the flags that would get past a failure.

use polywire::{ErrorKind, Limit};

use crate::args::Message;
use crate::binlog;
use crate::codec::{Codec, Setup, Source, registry};
use crate::detect::{self, Findings};
use crate::dialect::{Dialect, Format, list};
use crate::failure::Failure;
use crate::input;
use crate::input::pasted::{Notation, base64};
use crate::messages::Sample;

/// What the user typed to say where a message is and what it is.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub place: &'a Message,
    /// `--format` or `--from`.
    pub format_flag: &'static str,
}

/// Adds hints to a failure to read `source`.
pub fn on_reading(
    failure: Failure,
    codec: &Codec<'_>,
    source: Source<'_>,
    request: Request<'_>,
) -> Failure {
    let reads = |bytes: &[u8]| detect::read(codec, Sample::of(Source { bytes, ..source })).is_ok();
    let hint = (for_text(source.bytes, request.place, reads))
        .or_else(|| for_event(codec, source, request.place))
        .or_else(|| for_dialect(codec, source, request));
    if let Some(hint) = hint {
        return failure.hint(hint);
    }
    let stream = Sample {
        may_hold_many: true,
        ..Sample::of(source)
    };
    let has_many =
        failure.kind() == Some(ErrorKind::TrailingBytes) && detect::read(codec, stream).is_ok();
    let other = for_format(codec, source.bytes, request);
    // Reading on in this format would only print nonsense, unless the shape is all there is to go by.
    if other.is_some() && (codec.setup.settings.shape.is_none() || !codec.format().is_positional())
    {
        return failure.hints(other);
    }
    let own = match failure.kind() {
        Some(ErrorKind::Limit(limit)) => Some(raise(limit).into()),
        kind => kind.and_then(|kind| for_reading(kind, codec)),
    };
    let many = has_many.then(|| "more messages follow; to read them all, add --all".into());
    failure.hints(many).hints(own).hints(other)
}

/// The error for an input that not exactly one format reads.
pub fn on_finding(
    findings: &Findings,
    sample: Sample<'_>,
    setup: &Setup<'_>,
    request: Request<'_>,
) -> Failure {
    let flag = request.format_flag;
    if !findings.readers.is_empty() {
        return Failure::new(format!("it reads as each of {}", list(&findings.readers)))
            .hint(format!("choose with {flag}"));
    }
    let failure = Failure::new("no format reads all of the input");
    let any_reads = |sample| !Findings::of(sample, setup, |_| true).readers.is_empty();
    let reads = |bytes: &[u8]| {
        !Findings::of(Sample::of(Source::whole(bytes)), setup, |_| true)
            .readers
            .is_empty()
    };
    if let Some(hint) = for_text(sample.source.bytes, request.place, reads) {
        return failure.hint(hint);
    }
    if findings.wanting.is_empty()
        && any_reads(Sample {
            may_hold_many: true,
            ..sample
        })
    {
        return failure.hint("it reads as several messages; add --all");
    }
    let candidates = findings.wanting.iter().filter_map(|(dialect, lack)| {
        let advice = for_reading(*lack, &Codec::new(dialect, setup).ok()?)?;
        Some(format!("it may be {dialect}: {advice}"))
    });
    let positional = "bincode, serialisepp and most of mysql need --shape FILE";
    let is_open = setup.settings.shape.is_none() && !findings.is_surely_hazelcast();
    (failure
        .hints(candidates)
        .hints(is_open.then(|| positional.into())))
    .hint(format!("give {flag} to see where a format fails"))
}

/// Names another format that has all of `bytes` for one of its messages.
pub fn for_format(codec: &Codec<'_>, bytes: &[u8], request: Request<'_>) -> Option<String> {
    let sample = Sample::of(Source::whole(bytes));
    let findings = Findings::of(sample, codec.setup, |format| format != codec.format());
    let flag = request.format_flag;
    if findings.is_surely_hazelcast() {
        let dialect = &findings.wanting.first()?.0;
        return Some(format!(
            "it is a Hazelcast record; give {flag} {dialect} with --schemas FILE"
        ));
    }
    let flags: Vec<_> = (findings
        .readers
        .iter()
        .map(|other| format!("{flag} {other}")))
    .collect();
    (!flags.is_empty()).then(|| format!("it can be read with {}", flags.join(" or ")))
}

/// For input that is no message at all, or is text of another kind. `reads` tries other bytes.
fn for_text(bytes: &[u8], place: &Message, reads: impl Fn(&[u8]) -> bool) -> Option<String> {
    const HEX: &str = "the input looks like hexadecimal text or a pasted literal; add --hex";
    const BASE64: &str = "the input looks like base64; add --base64";
    if bytes.is_empty() {
        return Some("the input is empty".into());
    }
    if bytes.starts_with(binlog::ENCRYPTED_MAGIC) {
        return Some(
            "this binlog is encrypted; fetch it with mysqlbinlog --read-from-remote-server --raw"
                .into(),
        );
    }
    if place.notation() == Some(Notation::Base64) {
        // Hexadecimal digits are base64 too.
        let digits = base64::text(bytes);
        let is_hex = digits.len() >= 8
            && (digits.trim_end_matches('=').bytes()).all(|b| b.is_ascii_hexdigit());
        return is_hex
            .then(|| "it has only hexadecimal digits; give --hex in place of --base64".into());
    }
    let as_pasted =
        |notation| input::as_pasted(bytes, notation).filter(|_| place.notation().is_none());
    let hint = match (as_pasted(Notation::Hex), as_pasted(Notation::Base64)) {
        (Some(digits), Some(other)) if !reads(&digits) && reads(&other) => BASE64,
        (Some(_), _) => HEX,
        (None, Some(other))
            if reads(&other) || std::str::from_utf8(bytes).is_ok_and(base64::is_likely) =>
        {
            BASE64
        }
        (None, _) if as_pasted(Notation::Decimal).is_some() => {
            "the input looks like a list of numbers; add --decimal"
        }
        (None, _) => return None,
    };
    Some(hint.into())
}

/// For a whole binlog event, in place of its body.
fn for_event(codec: &Codec<'_>, source: Source<'_>, place: &Message) -> Option<String> {
    let (kind, offset) =
        binlog::first_readable_body(source.bytes).filter(|_| codec.reads_gtid())?;
    let what = match kind {
        binlog::PREVIOUS_GTIDS => "this event's set of GTIDs",
        _ => "a tagged GTID event's body",
    };
    let offset = place.offset + offset;
    Some(format!(
        "{what} lies further in; give --offset {offset} --ignore-trailing"
    ))
}

fn for_dialect(codec: &Codec<'_>, source: Source<'_>, request: Request<'_>) -> Option<String> {
    let other: Dialect = codec
        .others()
        .find(|other| other.read(source).is_ok())?
        .dialect;
    Some(match request.format_flag {
        "--from" => format!("it can be read with --from {other}"),
        _ => format!("it can be read with {}", other.flags_from(&codec.dialect)),
    })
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
        ErrorKind::UnknownSchema(_) if !codec.setup.schemas.is_empty() => {
            "no schema in --schemas has its id, which depends on the type name and the fields"
                .into()
        }
        ErrorKind::UnknownSchema(_) => "give --schemas FILE or --shape FILE".into(),
        ErrorKind::UnknownProperty(_) => {
            "give the schema record, or its global properties, with --properties FILE".into()
        }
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
    let hint = match failure.kind() {
        Some(ErrorKind::Limit(limit)) => Some(raise(limit).into()),
        Some(ErrorKind::UnknownType) if codec.format().has_registrations() => Some(register(codec)),
        Some(_) if codec.format() == Format::Orientdb && failure.message.contains("class") => {
            Some("--class NAME gives the class of the record".into())
        }
        // The schemas have given the types, so the fault is in the value.
        Some(_) if codec.format() == Format::Hazelcast && !codec.setup.schemas.is_empty() => None,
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
