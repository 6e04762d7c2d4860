//! Prints the rows of a dump in columns.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::{AnsiColor, Style};

use super::rows::{self, Role, Row};
use super::{Dump, failing_byte};
use crate::escape;

const BYTES_PER_LINE: usize = 8;
/// A longer path pushes its value to the right.
const WIDEST_PATH: usize = 32;
/// So that the failure is not scrolled away by all that follows it.
const MOST_UNREAD_LINES: usize = 8;

const DIM: Style = Style::new().dimmed();
const FAULT: Style = AnsiColor::Red.on_default().bold();

impl Role {
    fn style(self) -> Style {
        match self {
            Self::Text => AnsiColor::Green.on_default(),
            Self::Number => AnsiColor::Cyan.on_default(),
            Self::Other => AnsiColor::Magenta.on_default(),
            Self::Head => AnsiColor::Yellow.on_default(),
            Self::Failed => AnsiColor::Red.on_default(),
            Self::Framing | Self::Unread => DIM,
        }
    }
}

impl Dump<'_> {
    pub fn write(&self, out: &mut dyn Write, is_colored: bool) -> io::Result<()> {
        let widths = self.rows.iter().map(|row| self.label(row).chars().count());
        let fault = self.failure.as_ref().and_then(|failure| {
            Some((
                failing_byte(failure)?.min(self.bytes.len()),
                &*failure.message,
            ))
        });
        let mut printer = Printer {
            out,
            bytes: self.bytes,
            is_colored,
            offset_width: self.bytes.len().to_string().len().max("offset".len()),
            path_width: widths.max().unwrap_or(0).clamp("path".len(), WIDEST_PATH),
            fault,
        };
        printer.titles()?;
        for row in &self.rows {
            printer.row(row, &self.label(row))?;
        }
        printer.end()
    }

    fn label(&self, row: &Row) -> String {
        match (row.part, row.role) {
            (Some(part), _) => rows::path(&self.parts, part),
            (None, Role::Unread) => "(not read)".into(),
            (None, _) if self.failure.is_none() => "(framing)".into(),
            (None, _) => String::new(),
        }
    }
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    bytes: &'a [u8],
    is_colored: bool,
    offset_width: usize,
    path_width: usize,
    /// The failing byte and the error, until they have been pointed at.
    fault: Option<(usize, &'a str)>,
}

impl Printer<'_> {
    fn paint(&self, style: Style, text: &str) -> String {
        match self.is_colored && !text.is_empty() {
            true => format!("{style}{text}{style:#}"),
            false => text.into(),
        }
    }

    fn titles(&mut self) -> io::Result<()> {
        let (offset, bytes, path) = (self.offset_width, 3 * BYTES_PER_LINE, self.path_width);
        let titles = format!(
            "{:>offset$}  {:bytes$} {:path$}  value",
            "offset", "bytes", "path"
        );
        writeln!(self.out, "{}", self.paint(Style::new().bold(), &titles))
    }

    fn row(&mut self, row: &Row, path: &str) -> io::Result<()> {
        let Range { start, end } = row.range;
        let starts = (start..end.max(start + 1)).step_by(BYTES_PER_LINE);
        for (index, at) in starts.enumerate() {
            if row.role == Role::Unread && index == MOST_UNREAD_LINES {
                let rest = format!(
                    "{:>1$}  and {2} more bytes",
                    at,
                    self.offset_width,
                    end - at
                );
                return writeln!(self.out, "{}", self.paint(DIM, &rest));
            }
            let range = at..end.min(at + BYTES_PER_LINE);
            let path = if index == 0 { path } else { "" };
            match row.role {
                Role::Framing | Role::Unread | Role::Failed => {
                    let letters = letters(&self.bytes[range.clone()]);
                    self.line(range, row.role, path, &letters)?;
                }
                _ if index == 0 => self.line(range, row.role, path, &row.text)?,
                _ => self.line(range, row.role, path, "")?,
            }
        }
        Ok(())
    }

    fn line(&mut self, range: Range<usize>, role: Role, path: &str, value: &str) -> io::Result<()> {
        let fault = self.fault.take_if(|(at, _)| range.contains(at));
        let mut line = self.paint(DIM, &format!("{:>1$}", range.start, self.offset_width)) + "  ";
        for at in range.clone() {
            let is_fault = fault.is_some_and(|(fault, _)| fault == at);
            let style = if is_fault {
                FAULT.invert()
            } else {
                role.style()
            };
            line += &self.paint(style, &format!("{:02x}", self.bytes[at]));
            line.push(' ');
        }
        line += &"   ".repeat(BYTES_PER_LINE - range.len());
        line += &format!(" {path:0$}  ", self.path_width);
        line += &self.paint(role.style(), value);
        writeln!(self.out, "{}", line.trim_end())?;
        fault.map_or(Ok(()), |(at, error)| self.point(at - range.start, error))
    }

    fn point(&mut self, column: usize, error: &str) -> io::Result<()> {
        let indent = " ".repeat(self.offset_width + 2 + 3 * column);
        let pointer = self.paint(FAULT, &format!("^^ {}", escape::line(error)));
        writeln!(self.out, "{indent}{pointer}")
    }

    /// Points past the last byte, if that is where reading failed.
    fn end(&mut self) -> io::Result<()> {
        let Some((at, error)) = self.fault else {
            return Ok(());
        };
        let line = format!("{at:>0$}  -- end of input", self.offset_width);
        writeln!(self.out, "{}", self.paint(DIM, &line))?;
        self.point(0, error)
    }
}

/// The bytes as text, if they may be some.
fn letters(bytes: &[u8]) -> String {
    if bytes
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic())
        .count()
        < 2
    {
        return String::new();
    }
    let letter = |byte: &u8| match byte {
        b' '..=b'~' => char::from(*byte),
        _ => '.',
    };
    format!("|{}|", bytes.iter().map(letter).collect::<String>())
}
