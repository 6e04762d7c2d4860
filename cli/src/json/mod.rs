//! Reads and writes JSON text.

mod scan;
mod syntax;
pub mod tags;

use std::marker::PhantomData;
use std::path::Path;

use polywire::value::Value;
use serde::Serialize;
use serde::de::{DeserializeOwned, DeserializeSeed};

use crate::escape;
use crate::failure::{Context, Failure, Result};
use crate::input::{Input, Lines};
use scan::Scan;
pub use scan::with_numbers_quoted;

/// How deep a file of settings may nest.
const SETTINGS_NESTING: usize = 128;

pub fn print(value: &impl Serialize, is_compact: bool) -> Result<String> {
    let text = match is_compact {
        true => serde_json::to_string(value)?,
        false => serde_json::to_string_pretty(value)?,
    };
    Ok(escape::json(&text).into_owned())
}

/// Reads the one value of `text`, which may nest `max_nesting` deep.
pub fn parse<'de, S: DeserializeSeed<'de>>(
    text: &'de str,
    seed: S,
    max_nesting: usize,
) -> Result<S::Value> {
    // A level of the value can take a tag, a list and a pair.
    if Scan::of(text).nesting > 3 * max_nesting {
        return Err(Failure::new("the JSON is nested too deep").hint("raise --max-depth"));
    }
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let mut track = serde_path_to_error::Track::new();
    let tracked = serde_path_to_error::Deserializer::new(&mut deserializer, &mut track);
    let value = seed.deserialize(tracked).map_err(|error| {
        let path = track.path();
        match error.is_data() && path.iter().len() > 0 {
            true => Failure::new(error).during(path),
            false => syntax::explain(&error, text),
        }
    })?;
    (deserializer.end()).map_err(|error| syntax::explain(&error, text))?;
    Ok(value)
}

/// Reads JSON with no type to guide it, and refuses an integer that would be rounded.
pub fn parse_any(text: &str, max_nesting: usize) -> Result<Value> {
    let value = parse(text, PhantomData, max_nesting)?;
    match Scan::of(text).oversized_integer {
        Some(digits) => Err(
            Failure::new(format!("{digits:.60} has more than 64 bits")).hint(format!(
                r#"write it as {{"$bigint": "{digits:.60}"}}, or give its type with --shape"#
            )),
        ),
        None => Ok(value),
    }
}

/// The text of the next value in `lines`, and the number of the line on which it begins.
pub fn next_text(lines: &mut Lines) -> Result<Option<(u64, String)>> {
    let Some(mut text) = lines.next()? else {
        return Ok(None);
    };
    let (number, mut unclosed) = (lines.number, Scan::of(&text).unclosed);
    while unclosed > 0 {
        let before = lines.number;
        let Some(line) = lines.next()? else { break };
        unclosed += Scan::of(&line).unclosed;
        // Blank lines are kept, so that the parser counts lines as the input does.
        let breaks = usize::try_from(lines.number - before).unwrap_or(usize::MAX);
        lines.check_size(breaks.saturating_add(text.len() + line.len()))?;
        text.extend(std::iter::repeat_n('\n', breaks));
        text.push_str(&line);
    }
    Ok(Some((number, text)))
}

/// Makes the parser's position count from the start of the input, for a value that begins on
/// `first_line`. serde_json gives the position only as text once an error has been passed on.
pub fn place_in_input(mut failure: Failure, first_line: u64) -> Failure {
    let moved = || {
        let (cause, position) = failure.message.rsplit_once(" at line ")?;
        let (line, column) = position.split_once(" column ")?;
        let line = first_line.saturating_add(line.parse::<u64>().ok()?.checked_sub(1)?);
        Some(format!("{cause} at line {line} column {column}"))
    };
    if let Some(message) = moved() {
        failure.message = message;
    }
    failure
}

/// Loads a file of settings.
pub fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let input = Input::settings(path);
    parse(&input.text()?, PhantomData, SETTINGS_NESTING).context(input)
}

/// Loads the items of a file that has one of them, a list, or an object with a list under `key`.
pub fn load_items(path: &Path, key: &str) -> Result<Vec<serde_json::Value>> {
    let input = Input::settings(path);
    items_in(&input.text()?, key).context(input)
}

/// As [`load_items`], for a file that has been read.
pub fn items_in(text: &str, key: &str) -> Result<Vec<serde_json::Value>> {
    let mut whole: serde_json::Value = parse(text, PhantomData, SETTINGS_NESTING)?;
    Ok(
        match whole
            .get_mut(key)
            .map(serde_json::Value::take)
            .unwrap_or(whole)
        {
            serde_json::Value::Array(items) => items,
            item => vec![item],
        },
    )
}

/// Reads the item at `index` of such a file. An error names the item and the key.
pub fn item<T: DeserializeOwned>(index: usize, item: &serde_json::Value) -> Result<T> {
    serde_path_to_error::deserialize(item)
        .map_err(|error| Failure::new(error).during(format_args!("item {}", index + 1)))
}
