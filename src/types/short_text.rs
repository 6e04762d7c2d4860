//! Formatting without allocation.

use std::fmt::{self, Display, Write};

/// Lends the text of `value` to `use_text`, from the stack unless it is long.
pub(crate) fn with_text<R>(value: &dyn Display, use_text: impl FnOnce(&str) -> R) -> R {
    let mut text = ShortText::EMPTY;
    use_text(text.print(value))
}

struct ShortText {
    bytes: [u8; 64],
    len: usize,
    /// All of the text, once it has outgrown `bytes`.
    long: String,
}

impl ShortText {
    const EMPTY: Self = Self {
        bytes: [0; 64],
        len: 0,
        long: String::new(),
    };

    fn print(&mut self, value: &dyn Display) -> &str {
        // Only `value` can fail, and then the text is what it wrote until then.
        let _ = write!(self, "{value}");
        match self.long.is_empty() {
            true => self.short(),
            false => &self.long,
        }
    }

    fn short(&self) -> &str {
        std::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if !self.long.is_empty() {
            self.long.push_str(text);
        } else if let Some(room) = self.bytes[self.len..].get_mut(..text.len()) {
            room.copy_from_slice(text.as_bytes());
            self.len += text.len();
        } else {
            self.long = [self.short(), text].concat();
        }
        Ok(())
    }
}
