//! Finds what a trip through JSON or another format changes, by making the trip.

use std::collections::HashMap;

use polywire::value::Value;

use crate::codec::hazelcast::keys;
use crate::codec::{Codec, Source, Style};
use crate::dialect::{Choice, Format};
use crate::failure::Result;
use crate::kinds::{fields_of, is_number, kind_of};

/// What `encode` would not give back, if `json` was printed for `message`.
pub fn in_json(codec: &Codec<'_>, message: &[u8], json: &str, style: Style) -> Option<String> {
    if let Some((message, note)) = keys::with_encoded_hash(codec, message) {
        let more = in_json(codec, &message, json, style).map(|more| format!("; also, {more}"));
        return Some(note + &more.unwrap_or_default());
    }
    let encode = |codec: &Codec<'_>| codec.write(codec.parse_json(json, style == Style::Typed)?);
    let rewritten = encode(codec);
    if rewritten.as_ref().is_ok_and(|bytes| bytes == message) {
        return None;
    }
    if let Some(other) = (codec.others()).find(|other| encode(other).is_ok_and(|b| b == message)) {
        let flags = other.dialect.flags_from(&codec.dialect);
        return Some(format!("to get the same message back, encode with {flags}"));
    }
    if let Some(error) = codec.misnamed(message) {
        return Some(format!(
            "to get the same message back, encode with --register ({error})"
        ));
    }
    if codec.is_builtin(message) && style == Style::Tagged && is_kept_if_typed(codec, message) {
        let advice =
            "to get the same message back, decode with --typed and encode with --builtin-types";
        return Some(advice.into());
    }
    let change = match rewritten {
        Ok(rewritten) => between_messages(codec, message, &rewritten)
            .or_else(|| keys::between(codec, message, &rewritten))?,
        Err(failure) => failure.message,
    };
    let remedy = match codec.is_builtin(message) {
        true => "",
        false => remedy(codec, style),
    };
    Some(format!(
        "encoding this JSON would not give the message back ({change}){remedy}"
    ))
}

fn is_kept_if_typed(codec: &Codec<'_>, message: &[u8]) -> bool {
    let rewrite = || {
        let builtin = Codec::new(&codec.dialect.or(&[Choice::BuiltinTypes]), codec.setup)?;
        let json = codec.to_json(codec.read(Source::whole(message))?.0, Style::Typed, true)?;
        builtin.write(builtin.parse_json(&json, true)?)
    };
    codec.setup.shape.is_none() && rewrite().is_ok_and(|bytes| bytes == message)
}

fn remedy(codec: &Codec<'_>, style: Style) -> &'static str {
    match (codec.format(), &codec.setup.shape) {
        (Format::Orientdb, Some(_)) => {
            "; --class gives a class, and --typed in place of --shape keeps all"
        }
        (Format::Orientdb, None) if style != Style::Typed => "; --typed keeps all",
        (Format::Fory | Format::Fury, None) if style != Style::Typed => {
            "; --typed keeps the types of numbers, and --shape with --register those of structs"
        }
        (Format::Fory | Format::Fury, None) => "; it needs --shape and --register",
        (Format::Hazelcast, None) if codec.setup.schemas.is_empty() => {
            "; it needs --schemas or --shape"
        }
        _ => "",
    }
}

/// What `convert` changed in making `output` of `message`.
pub fn in_conversion(
    (from, message): (&Codec<'_>, &[u8]),
    (to, output): (&Codec<'_>, &[u8]),
) -> Option<String> {
    let (content, _) = from.read(Source::whole(message)).ok()?;
    if from.setup.shape.is_some() {
        // A format writes a value of a shape exactly or not at all, so only reading can lose.
        let change = between_messages(from, message, &from.write(content).ok()?)?;
        return Some(format!(
            "the shape does not hold all of the message ({change})"
        ));
    }
    let comparison = Comparison {
        is_strict: from.format() == to.format(),
    };
    let change = comparison
        .run(&content.into_value(), &to.read_stored(output)?)
        .err()?;
    Some(format!(
        "{change} in {}; --shape says which types to write",
        to.format()
    ))
}

/// Other bytes are no loss where they can be seen to say the same.
fn between_messages(codec: &Codec<'_>, message: &[u8], rewritten: &[u8]) -> Option<String> {
    if message == rewritten {
        return None;
    }
    if let Some((before, after)) = codec.read_stored(message).zip(codec.read_stored(rewritten)) {
        let comparison = Comparison { is_strict: true };
        let change = comparison.run(&before, &after).err();
        return change.map(|change| change.to_string()).or_else(|| {
            let old = codec.schema_of(message)?;
            let is_kept = codec.schema_of(rewritten).is_some_and(|new| new == old);
            (!is_kept).then(|| format!("the schema of `{}` changes", old.type_name()))
        });
    }
    // With no field lists both have the same fields, and differ in how they spell strings.
    if codec.format().has_registrations() {
        return None;
    }
    let at = (message.iter().zip(rewritten).take_while(|(a, b)| a == b)).count();
    Some(format!(
        "it has other fields, or another layout, which shows at byte {at}"
    ))
}

struct Change {
    path: String,
    what: String,
}

impl Change {
    fn new(what: impl Into<String>) -> Self {
        let (path, what) = (String::new(), what.into());
        Self { path, what }
    }

    fn inside(mut self, step: String) -> Self {
        self.path.insert_str(0, &step);
        self
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.path.strip_prefix('.').unwrap_or(&self.path) {
            "" => write!(f, "the root {}", self.what),
            path => write!(f, "`{path}` {}", self.what),
        }
    }
}

#[derive(Clone, Copy)]
struct Comparison {
    /// Whether it counts that a number gets another width, or that a struct becomes a map.
    is_strict: bool,
}

impl Comparison {
    fn run(self, before: &Value, after: &Value) -> Result<(), Change> {
        let (old, new) = (kind_of(before), kind_of(after));
        let is_keyed = |kind| matches!(kind, "struct" | "map");
        let is_alike = (is_number(before) && is_number(after)) || (is_keyed(old) && is_keyed(new));
        match (before, after) {
            (Value::Marked(_, content), Value::Seq(_)) if old == "array" && !self.is_strict => {
                self.run(content, after)
            }
            _ if old != new && (self.is_strict || !is_alike) => {
                Err(Change::new(format!("changes from {old} to {new}")))
            }
            (Value::Marked(_, before), Value::Marked(_, after)) => self.run(before, after),
            (Value::Seq(before), Value::Seq(after)) if before.len() == after.len() => {
                self.each(before.iter().zip(after).enumerate())
            }
            _ if is_keyed(old) => self.entries(before, after),
            _ if old != new || is_same_leaf(before, after) => Ok(()),
            _ => Err(Change::new("changes")),
        }
    }

    fn each<'a>(
        self,
        mut pairs: impl Iterator<Item = (usize, (&'a Value, &'a Value))>,
    ) -> Result<(), Change> {
        pairs.try_for_each(|(index, (before, after))| {
            (self.run(before, after)).map_err(|change| change.inside(format!("[{index}]")))
        })
    }

    fn entries(self, before: &Value, after: &Value) -> Result<(), Change> {
        match (fields_of(before).zip(fields_of(after)), before, after) {
            (Some((before, after)), ..) => {
                let after: HashMap<_, _> = after.into_iter().collect();
                before.into_iter().try_for_each(|(name, before)| {
                    let after = after.get(name).ok_or_else(|| Change::new("is lost"));
                    (after.and_then(|after| self.run(before, after)))
                        .map_err(|change| change.inside(format!(".{name}")))
                })
            }
            (None, Value::Map(before), Value::Map(after)) if before.len() == after.len() => {
                let pairs = before.iter().zip(after).enumerate();
                self.each(
                    pairs
                        .flat_map(|(i, (old, new))| [(i, (&old.0, &new.0)), (i, (&old.1, &new.1))]),
                )
            }
            _ => Err(Change::new("gets other keys")),
        }
    }
}

/// By their text where they are not equal, since no NaN is.
fn is_same_leaf(before: &Value, after: &Value) -> bool {
    before == after || serde_json::to_string(before).ok() == serde_json::to_string(after).ok()
}
