//! Says why text that looks like JSON is not.

use crate::failure::Failure;

/// The parser's error, with the cause if it is a common one.
pub fn explain(error: &serde_json::Error, text: &str) -> Failure {
    if text.trim().is_empty() {
        return Failure::new("there is no JSON in it");
    }
    let line = text.lines().nth(error.line().saturating_sub(1));
    let found = line.and_then(|line| line.get(error.column().saturating_sub(1)..));
    let starts = |starts: &[&str]| {
        error.is_syntax() && found.is_some_and(|found| starts.iter().any(|s| found.starts_with(s)))
    };
    let hint = if starts(&["NaN", "Infinity"]) {
        r#"JSON has no such number; write "NaN" with a shape, and {"$f64": "NaN"} with none"#
    } else if starts(&["/", "#"]) {
        "JSON has no comments"
    } else if starts(&["```"]) {
        "leave out the Markdown fence"
    } else if starts(&["'", "\u{201c}"]) {
        "JSON's strings are in straight double quotes"
    } else if error.to_string().starts_with("trailing characters") {
        "the input must be one JSON value; for several, each on a line of its own, add --all"
    } else {
        return Failure::new(error);
    };
    Failure::new(error).hint(hint)
}
