//! Reading.

mod containers;
mod fields;
mod message;
mod missing;
mod unknown;
mod value;

use serde::de::{self, Deserialize, Visitor};

use self::message::FieldId;
use self::value::Value;
use super::config::Config;
use super::place::Place;
use crate::entry;
use crate::error::{Error, Result};
use crate::limits::{Budget, Depth, Limits};
#[cfg(feature = "std")]
use crate::wire::ReaderInput;
use crate::wire::SliceInput;
use crate::wire::input::Input;

/// Reads messages from a slice or a reader, for callers that drive serde themselves.
///
/// ```
/// use polywire::mysql::{Config, Deserializer};
/// use serde::Deserialize;
///
/// let mut deserializer = Deserializer::from_slice(b"\x0amysql", &Config::new());
/// assert_eq!(<&str>::deserialize(&mut deserializer)?, "mysql");
/// deserializer.end()?;
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<I> {
    input: I,
    limits: Limits,
    depth: Depth,
    budget: Budget,
    /// The bytes read so far that no stored size counts.
    shortfall: usize,
    /// An id that had to be taken from a stream to see that it belongs to a later field.
    early_id: Option<FieldId>,
    /// Where the latest id that `find_any_field` took ended, and its length. Any other takes one byte.
    /// A compound's size counts it, and keeping it out of the [`Place`] leaves that a constant.
    found_id: (usize, usize),
}

impl<'de> Deserializer<SliceInput<'de>> {
    /// A deserializer that reads from `bytes`, and lends strings from them.
    #[inline]
    pub fn from_slice(bytes: &'de [u8], config: &Config) -> Self {
        Self::new(SliceInput::new(bytes), config)
    }

    /// Checks that all of the input has been read.
    ///
    /// # Errors
    /// If bytes are left over.
    pub fn end(&self) -> Result<()> {
        entry::expect_end(self.offset(), self.input.message().len())
    }

    #[inline]
    pub(super) fn offset(&self) -> usize {
        self.input.offset()
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Deserializer<ReaderInput<R>> {
    /// A deserializer that takes from `reader` no byte past the message.
    ///
    /// Offsets and `max_message_size` count from here, so make one for each message of a stream.
    pub fn from_reader(reader: R, config: &Config) -> Self {
        Self::new(ReaderInput::new(reader, &config.limits), config)
    }
}

impl<I> Deserializer<I> {
    #[inline]
    pub(super) fn new(input: I, config: &Config) -> Self {
        Self {
            input,
            limits: config.limits,
            depth: config.limits.depth(),
            budget: config.limits.budget(),
            shortfall: 0,
            early_id: None,
            found_id: (0, 0),
        }
    }

    #[inline]
    fn at(&mut self, place: Place) -> Value<'_, I> {
        Value { de: self, place }
    }
}

impl<'de, I: Input<'de>> Deserializer<I> {
    #[inline]
    pub(super) fn read_root<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.with_root(|root| T::deserialize(root))
    }

    #[inline]
    fn with_root<T>(&mut self, read: impl FnOnce(Value<'_, I>) -> Result<T>) -> Result<T> {
        let start = self.input.offset();
        (self.depth, self.budget) = (self.limits.depth(), self.limits.budget());
        self.early_id = None;
        read(self.at(Place::ROOT)).map_err(|error| error.at(start))
    }

    /// Runs `read` one level deeper.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth.enter()?;
        let result = read(self);
        self.depth.leave();
        result
    }
}

macro_rules! forward_to_root {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.with_root(|root| root.$method($($argument,)* visitor))
        }
    )*};
}

type Name = &'static str;
type Names = &'static [Name];

impl<'de, I: Input<'de>> de::Deserializer<'de> for &mut Deserializer<I> {
    type Error = Error;

    forward_to_root! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier()
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: Name)
        deserialize_newtype_struct(name: Name)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: Name, len: usize)
        deserialize_struct(name: Name, fields: Names)
        deserialize_enum(name: Name, variants: Names)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Adds the field or variant that began at `start` to an error on its way out.
#[cold]
#[inline(never)]
fn leaving(error: Error, start: usize, names: Names, index: usize) -> Error {
    match names.get(index) {
        Some(&name) => error.at(start).in_field(name),
        None => error.at(start),
    }
}
