//! The one error type of every format.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display, Write};

use serde::de::{Expected, Unexpected};

use crate::limits::Limit;

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = core::result::Result<T, E>;

type Source = Box<dyn core::error::Error + Send + Sync>;

/// What went wrong, in which field, and at which byte.
///
/// It prints like `orders[3].sku: invalid UTF-8 at byte 212`. Of a long path it prints only the
/// ends, and [`path`](Self::path) gives the whole.
pub struct Error(Box<Detail>);

struct Detail {
    kind: ErrorKind,
    message: Option<String>,
    offset: Option<usize>,
    /// Innermost step first, because steps are added as the failure travels outwards.
    steps: Vec<Step>,
    source: Option<Source>,
    /// The fewest bytes that a slice lacks, if it ended early.
    lacking: usize,
}

enum Step {
    Field(Cow<'static, str>),
    Index(usize),
}

/// The steps that are printed at each end of a long path.
const SHOWN_STEPS: usize = 5;

fn path_of(steps: &[Step]) -> String {
    let mut path = String::new();
    for step in steps.iter().rev() {
        match step {
            Step::Field(name) => {
                if !path.is_empty() {
                    path.push('.');
                }
                path.push_str(name);
            }
            Step::Index(index) => path.push_str(&alloc::format!("[{index}]")),
        }
    }
    path
}

/// The class of an [`Error`], for programs to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A reader ended before the first byte of a message: the clean end of a stream.
    #[error("end of stream")]
    EndOfStream,
    /// The input ended inside a message.
    #[error("unexpected end of input")]
    UnexpectedEnd,
    /// Bytes are left after the message.
    #[error("trailing bytes")]
    TrailingBytes,
    /// A string is not UTF-8.
    #[error("invalid UTF-8")]
    InvalidUtf8,
    /// The bytes break a rule of the format.
    #[error("invalid data")]
    InvalidData,
    /// The value has another type or structure than the one asked for.
    #[error("type mismatch")]
    TypeMismatch,
    /// A number or length does not fit where it has to go.
    #[error("value out of range")]
    OutOfRange,
    /// The message lacks a field that the type requires.
    #[error("missing field")]
    MissingField,
    /// The message has a field that the type lacks and may not skip.
    #[error("unknown field")]
    UnknownField,
    /// A type is not registered, or the message names one that is not.
    #[error("unknown type")]
    UnknownType,
    /// A Hazelcast record has this schema id. Add the schema to the config and try again.
    #[error("unknown schema id {0}")]
    UnknownSchema(i64),
    /// An OrientDB record has this property id. Add the property to the config and try again.
    #[error("unknown property id {0}")]
    UnknownProperty(u32),
    /// The format cannot hold this part of serde's data model.
    #[error("not supported by this format")]
    Unsupported,
    /// The structure of a type cannot be learned from its `Deserialize` impl.
    #[error("the type's shape cannot be traced")]
    Untraceable,
    /// Settings, registrations or a supplied shape contradict themselves.
    #[error("invalid configuration")]
    InvalidConfig,
    /// A safety limit was reached.
    #[error("{0}")]
    Limit(Limit),
    /// The slice given to `to_slice` is shorter than the message.
    #[error("the slice is too short for the message")]
    SliceTooShort,
    /// The reader or writer failed.
    #[error("I/O error")]
    Io,
    /// A `Serialize` or `Deserialize` impl gave an error of its own.
    #[error("custom error")]
    Custom,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where reading failed, in bytes from the start of the message. Writing has no offset.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The way from the root to the failing value, such as `orders[3].sku`; empty at the root.
    pub fn path(&self) -> String {
        path_of(&self.0.steps)
    }

    /// The reader's or writer's own error, if that is what failed.
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.source.as_ref()?.downcast_ref()
    }

    /// An error whose text is `message`, in place of the kind's.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let mut error = Self::from(kind);
        error.0.message = Some(message.to_string());
        error
    }

    /// The bytes at `offset` break a rule of the format.
    #[cold]
    pub(crate) fn invalid_data(offset: usize, message: impl Display) -> Self {
        Self::new(ErrorKind::InvalidData, message).at(offset)
    }

    /// The format cannot hold something. The message should name the way out.
    #[cold]
    pub(crate) fn unsupported(message: impl Display) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn unexpected_end(offset: usize) -> Self {
        Self::from(ErrorKind::UnexpectedEnd).at(offset)
    }

    /// Notes that the message claims `bytes` more than the slice has, beyond those noted so far.
    ///
    /// That tells a message which is cut short from one that can never fit `max_message_size`.
    #[cold]
    #[inline(never)]
    pub(crate) fn lacking(mut self, bytes: usize) -> Self {
        self.0.lacking = self.0.lacking.saturating_add(bytes);
        self
    }

    /// Makes the end of a slice of `len` bytes the size limit, if the message needs more than `max`.
    #[cold]
    #[inline(never)]
    pub(crate) fn apply_size_limit(&mut self, len: usize, max: usize) {
        if self.0.kind == ErrorKind::UnexpectedEnd
            && len.saturating_add(self.0.lacking.max(1)) > max
        {
            let Detail { kind, message, .. } = *Limit::MessageSize.exceeded_at(max).0;
            (self.0.kind, self.0.message) = (kind, message);
        }
    }

    /// An error that prints as `source` and keeps it.
    #[cold]
    #[inline(never)]
    pub(crate) fn caused_by(kind: ErrorKind, source: impl Into<Source>) -> Self {
        let source = source.into();
        Self::new(kind, &source).with_source(source)
    }

    #[cold]
    pub(crate) fn with_source(mut self, source: impl Into<Source>) -> Self {
        self.0.source = Some(source.into());
        self
    }

    /// Takes out the source if it is a `T`.
    pub(crate) fn into_source<T: core::error::Error + 'static>(mut self) -> Result<T> {
        match self.0.source.take().map(|source| source.downcast()) {
            Some(Ok(source)) => Ok(*source),
            Some(Err(other)) => Err(self.with_source(other)),
            None => Err(self),
        }
    }

    /// The text without path and offset.
    pub(crate) fn message(&self) -> &dyn Display {
        match &self.0.message {
            Some(message) => message,
            None => &self.0.kind,
        }
    }

    /// Sets the offset, unless an inner step, which knows better, has set it.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Notes the field, variant or map key that the failure is leaving.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_field(self, name: impl Into<Cow<'static, str>>) -> Self {
        self.leaving(Step::Field(name.into()))
    }

    /// Notes the position in a sequence, tuple or map that the failure is leaving.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_element(self, index: usize) -> Self {
        self.leaving(Step::Index(index))
    }

    fn leaving(mut self, step: Step) -> Self {
        // A stream that ends before a message begins has no field to blame.
        if self.0.kind != ErrorKind::EndOfStream {
            self.0.steps.push(step);
        }
        self
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    #[inline(never)]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Detail {
            kind,
            message: None,
            offset: None,
            steps: Vec::new(),
            source: None,
            lacking: 0,
        }))
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    #[cold]
    fn from(error: std::io::Error) -> Self {
        Self::caused_by(ErrorKind::Io, error)
    }
}

/// Gives back the reader's or writer's own error, or wraps any other.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind::{InvalidData, Other, UnexpectedEof};
        match error.kind() {
            ErrorKind::Io => error.into_source().unwrap_or_else(|e| Self::new(Other, e)),
            ErrorKind::EndOfStream | ErrorKind::UnexpectedEnd => Self::new(UnexpectedEof, error),
            _ => Self::new(InvalidData, error),
        }
    }
}

/// Names and messages may quote untrusted input, and errors end up in logs and terminals.
struct EscapeControls<'a, 'f>(&'a mut fmt::Formatter<'f>);

impl Write for EscapeControls<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match c.is_control() {
            true => write!(self.0, "{}", c.escape_default()),
            false => self.0.write_char(c),
        })
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = EscapeControls(f);
        match &self.0.steps[..] {
            [] => {}
            steps if steps.len() <= 3 * SHOWN_STEPS => write!(out, "{}: ", path_of(steps))?,
            steps => {
                let (inner, outer) = (&steps[..SHOWN_STEPS], &steps[steps.len() - SHOWN_STEPS..]);
                let (outer, inner) = (path_of(outer), path_of(inner));
                let hidden = steps.len() - 2 * SHOWN_STEPS;
                write!(out, "{outer} ({hidden} more steps) {inner}: ")?;
            }
        }
        write!(out, "{}", self.message())?;
        match self.0.offset {
            Some(offset) => write!(out, " at byte {offset}"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}, \"{self}\")", self.0.kind)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom, message)
    }
}

/// serde's own wording, which its default methods give to any error type.
type SerdeText = serde::de::value::Error;

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom, message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(
            ErrorKind::TypeMismatch,
            SerdeText::invalid_type(found, expected),
        )
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(
            ErrorKind::OutOfRange,
            SerdeText::invalid_value(found, expected),
        )
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Self::new(
            ErrorKind::TypeMismatch,
            SerdeText::invalid_length(len, expected),
        )
    }

    #[cold]
    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        Self::new(
            ErrorKind::UnknownField,
            SerdeText::unknown_field(field, expected),
        )
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Self::new(ErrorKind::MissingField, SerdeText::missing_field(field))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_one_pointer_wide_and_crosses_threads() {
        fn crosses_threads<T: Send + Sync + 'static>() {}
        crosses_threads::<Error>();
        assert_eq!(size_of::<Result<()>>(), size_of::<usize>());
    }

    #[test]
    fn prints_the_path_and_the_innermost_offset() {
        let error = Error::from(ErrorKind::InvalidUtf8).at(212);
        let error = error.in_field("sku").in_element(3).in_field("orders").at(9);
        assert_eq!(
            error.to_string(),
            "orders[3].sku: invalid UTF-8 at byte 212"
        );
    }

    #[test]
    fn prints_only_the_ends_of_a_long_path() {
        let error = Error::from(ErrorKind::InvalidUtf8).in_field("name");
        let error = (0..200).fold(error, |error, _| error.in_field("next"));
        let error = error.in_element(2).in_field("lists");
        assert_eq!(
            error.to_string(),
            "lists[2].next.next.next (193 more steps) next.next.next.next.name: invalid UTF-8"
        );
        assert_eq!(error.path().matches("next").count(), 200);
    }

    #[test]
    fn escapes_control_characters_from_the_input() {
        let error = Error::unsupported("a\nb").in_field("\x1b[2J");
        assert_eq!(error.to_string(), r"\u{1b}[2J: a\nb");
    }

    #[cfg(feature = "std")]
    #[test]
    fn gives_an_io_error_back_as_itself() {
        let error = Error::from(std::io::Error::from_raw_os_error(32)).at(4);
        assert_eq!(error.io_error().unwrap().raw_os_error(), Some(32));
        assert_eq!(std::io::Error::from(error).raw_os_error(), Some(32));
    }
}
