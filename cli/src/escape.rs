//! Keeps characters that a terminal would act on out of all text that we print.

use std::borrow::Cow;
use std::fmt::Write;

/// Controls (C0, DEL and C1), line separators, and the marks that reorder text.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}')
}

/// `text` as one harmless line.
pub fn line(text: &str) -> Cow<'_, str> {
    replace(text, is_unsafe)
}

/// The same JSON, harmless. Its writer has escaped the line feeds in strings, and any other
/// unsafe character can only be inside a string, where an escape stands for it.
pub fn json(text: &str) -> Cow<'_, str> {
    replace(text, |c| c != '\n' && is_unsafe(c))
}

fn replace(text: &str, needs_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&needs_escape) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) {
            write!(escaped, "\\u{:04x}", u32::from(c)).expect("a string takes any text");
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}
