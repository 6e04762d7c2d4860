//! The entry points and limit settings that every format offers, written once.
//!
//! A macro stamps them out because they are inherent methods and free functions with plain serde
//! bounds: users import no trait, and read no helper trait in a compiler error.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};

/// A thread's next message is likely to be about as long as its last, and then never has to grow.
mod first_capacity {
    pub const LEAST: usize = 128;

    /// Writers copy whole blocks while there is room for one.
    #[cfg(feature = "std")]
    const LEAST_SPARE: usize = 64;

    #[cfg(feature = "std")]
    std::thread_local! {
        static GUESS: core::cell::Cell<usize> = const { core::cell::Cell::new(LEAST) };
    }

    #[inline(always)]
    pub fn get() -> usize {
        #[cfg(feature = "std")]
        return GUESS.get();
        #[cfg(not(feature = "std"))]
        LEAST
    }

    #[inline(always)]
    pub fn note(_len: usize) {
        #[cfg(feature = "std")]
        GUESS.set((_len + (_len / 4).max(LEAST_SPARE)).clamp(LEAST, 16 << 10));
    }
}

/// Gives what `encode` appends to a new vector.
#[inline(always)]
pub fn to_vec<E>(encode: impl FnOnce(&mut Vec<u8>) -> Result<(), E>) -> Result<Vec<u8>, E> {
    let mut out = Vec::with_capacity(first_capacity::get());
    encode(&mut out)?;
    first_capacity::note(out.len());
    // Doubling never leaves this much unused, but a wrong guess at the size can.
    if out.capacity() / 4 > out.len().max(first_capacity::LEAST) {
        out.shrink_to_fit();
    }
    Ok(out)
}

#[inline]
pub(crate) fn append(
    out: &mut Vec<u8>,
    encode: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    /// A guard, so that a panicking `Serialize` impl leaves no half message either.
    struct Rollback<'a> {
        out: &'a mut Vec<u8>,
        len: usize,
    }

    impl Drop for Rollback<'_> {
        #[inline]
        fn drop(&mut self) {
            self.out.truncate(self.len);
        }
    }

    let len = out.len();
    let rollback = Rollback { out, len };
    encode(rollback.out)?;
    core::mem::forget(rollback);
    Ok(())
}

/// Encodes the whole message first, so that a value that fails leaves the stream untouched.
#[cfg(feature = "std")]
pub(crate) fn to_writer(
    mut writer: impl std::io::Write,
    encode: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    const LARGEST_KEPT_BUFFER: usize = 64 << 10;
    std::thread_local! {
        static SPARE: core::cell::Cell<Vec<u8>> = const { core::cell::Cell::new(Vec::new()) };
    }

    let mut buffer = SPARE.try_with(core::cell::Cell::take).unwrap_or_default();
    encode(&mut buffer)?;
    writer.write_all(&buffer)?;
    if buffer.capacity() <= LARGEST_KEPT_BUFFER {
        buffer.clear();
        // While the thread shuts down there is nowhere to keep it, which is fine.
        let _ = SPARE.try_with(|spare| spare.set(buffer));
    }
    Ok(())
}

#[inline]
pub(crate) fn whole<T>((value, used): (T, usize), bytes: &[u8]) -> Result<T> {
    expect_end(used, bytes.len()).map(|()| value)
}

#[inline]
pub(crate) fn with_rest<T>((value, used): (T, usize), bytes: &[u8]) -> (T, &[u8]) {
    (value, bytes.get(used..).unwrap_or_default())
}

/// Checks that a message which ends at `used` is all of an input of `len` bytes.
#[inline]
pub(crate) fn expect_end(used: usize, len: usize) -> Result<()> {
    #[cold]
    #[inline(never)]
    fn trailing(used: usize, left: usize) -> Error {
        let plural = if left == 1 { "" } else { "s" };
        let message = alloc::format!("{left} trailing byte{plural} after the message");
        Error::new(ErrorKind::TrailingBytes, message).at(used)
    }

    match len.saturating_sub(used) {
        0 => Ok(()),
        left => Err(trailing(used, left)),
    }
}

/// Gives a format module its free functions, and its `Config` the same as methods, with limits.
///
/// `default` is an expression for the `&Config` that the free functions use. The `Config` needs a
/// `new()`, a field `limits`, and these methods:
///
/// ```text
/// fn encode<T>(&self, value: &T, out: &mut Vec<u8>) -> Result<()>;      // appends
/// fn decode<'de, T>(&self, bytes: &'de [u8]) -> Result<(T, usize)>;     // value and bytes used
/// fn decode_from<T>(&self, input: ReaderInput<impl Read>) -> Result<T>; // with `std`
/// ```
///
/// With `shaped`, writing asks for `Deserialize` too, and a `Shape` can be supplied through
/// `Serializer::with_shape` and `Deserializer::with_shape`.
macro_rules! entry_points {
    (default: $default:expr) => {
        $crate::entry::entry_points!(@all $default, [T: ::serde::Serialize + ?Sized]);
    };

    (shaped, default: $default:expr) => {
        $crate::entry::entry_points!(
            @all $default, ['de, T: ::serde::Serialize + ::serde::Deserialize<'de>]
        );

        impl Config {
            /// Writes `value` by a supplied shape, for a type that cannot be traced.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize), and if the value does not have that shape.
            pub fn serialize_with_shape<T: ::serde::Serialize + ?Sized>(
                &self,
                value: &T,
                shape: &$crate::shape::Shape,
            ) -> $crate::Result<Vec<u8>> {
                $crate::entry::to_vec(|out| {
                    value.serialize(&mut Serializer::with_shape(out, self, shape)?)
                })
            }

            /// Reads a value by a supplied shape, for a type that cannot be traced.
            ///
            /// # Errors
            /// As [`deserialize`](Self::deserialize), and if the type does not have that shape.
            pub fn deserialize_with_shape<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
                shape: &$crate::shape::Shape,
            ) -> $crate::Result<T> {
                let mut deserializer = Deserializer::with_shape(bytes, self, shape)?;
                let value = T::deserialize(&mut deserializer)?;
                deserializer.end()?;
                Ok(value)
            }
        }
    };

    (@all $default:expr, [$($writable:tt)*]) => {
        /// Writes `value` to a new vector, with the default settings.
        ///
        /// # Errors
        /// If the format cannot hold the value, or it nests deeper than the limit.
        #[doc(alias = "to_vec")]
        #[inline]
        pub fn to_bytes<$($writable)*>(value: &T) -> $crate::Result<::alloc::vec::Vec<u8>> {
            $crate::entry::to_vec(|out| $default.encode(value, out))
        }

        /// Writes `value` onto the end of `out`, with the default settings.
        ///
        /// # Errors
        /// As [`to_bytes`]; `out` is then unchanged.
        #[inline]
        pub fn append_to<$($writable)*>(
            out: &mut ::alloc::vec::Vec<u8>,
            value: &T,
        ) -> $crate::Result<()> {
            $crate::entry::append(out, |out| $default.encode(value, out))
        }

        /// Writes `value` to `writer` in one `write_all`, with the default settings.
        ///
        /// # Errors
        /// As [`to_bytes`], in which case nothing was written, and if the writer fails.
        #[cfg(feature = "std")]
        pub fn to_writer<$($writable)*>(
            writer: impl ::std::io::Write,
            value: &T,
        ) -> $crate::Result<()> {
            $crate::entry::to_writer(writer, |out| $default.encode(value, out))
        }

        /// Reads the one message in `bytes`, with the default settings. It may borrow from them.
        ///
        /// # Errors
        /// If the message is damaged, cut short, past a limit, not a `T`, or followed by more bytes.
        #[doc(alias = "from_slice")]
        #[inline]
        pub fn from_bytes<'de, T: ::serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            $crate::entry::whole($default.decode(bytes)?, bytes)
        }

        /// Reads the first message in `bytes` and gives the rest, with the default settings.
        ///
        /// # Errors
        /// If the message is damaged, cut short, past a limit, or not a `T`.
        #[inline]
        pub fn take_from_bytes<'de, T: ::serde::Deserialize<'de>>(
            bytes: &'de [u8],
        ) -> $crate::Result<(T, &'de [u8])> {
            Ok($crate::entry::with_rest($default.decode(bytes)?, bytes))
        }

        /// Reads one message from `reader`, with the default settings.
        ///
        /// # Errors
        /// As [`Config::deserialize_from`].
        #[cfg(feature = "std")]
        pub fn from_reader<T: ::serde::de::DeserializeOwned>(
            reader: impl ::std::io::Read,
        ) -> $crate::Result<T> {
            $default.deserialize_from(reader)
        }

        impl Default for Config {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Config {
            /// Sets how deep options, sequences, maps and enums may nest. The default is 256.
            #[must_use]
            pub const fn max_depth(mut self, levels: usize) -> Self {
                self.limits.max_depth = levels;
                self
            }

            /// Sets how much output a message may produce beyond its own bytes, through elements
            /// that take no bytes and through shared offsets or references. The default is 16 MiB.
            #[must_use]
            pub const fn max_expansion(mut self, bytes: usize) -> Self {
                self.limits.max_expansion = bytes;
                self
            }

            /// Sets how many bytes one message may take from a reader. The default is 1 GiB.
            #[must_use]
            pub const fn max_message_size(mut self, bytes: usize) -> Self {
                self.limits.max_message_size = bytes;
                self
            }

            /// Writes `value` to a new vector.
            ///
            /// # Errors
            /// If the format cannot hold the value, or it nests deeper than the limit.
            #[inline]
            pub fn serialize<$($writable)*>(
                &self,
                value: &T,
            ) -> $crate::Result<::alloc::vec::Vec<u8>> {
                $crate::entry::to_vec(|out| self.encode(value, out))
            }

            /// Writes `value` onto the end of `out`.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize); `out` is then unchanged.
            #[inline]
            pub fn append_to<$($writable)*>(
                &self,
                out: &mut ::alloc::vec::Vec<u8>,
                value: &T,
            ) -> $crate::Result<()> {
                $crate::entry::append(out, |out| self.encode(value, out))
            }

            /// Writes `value` to `writer` in one `write_all`, without flushing.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize), in which case nothing was written, and if the
            /// writer fails.
            #[cfg(feature = "std")]
            pub fn serialize_into<$($writable)*>(
                &self,
                writer: impl ::std::io::Write,
                value: &T,
            ) -> $crate::Result<()> {
                $crate::entry::to_writer(writer, |out| self.encode(value, out))
            }

            /// Reads the one message in `bytes`. It may borrow from them.
            ///
            /// # Errors
            /// If the message is damaged, cut short, past a limit, not a `T`, or followed by more
            /// bytes.
            #[inline]
            pub fn deserialize<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
            ) -> $crate::Result<T> {
                $crate::entry::whole(self.decode(bytes)?, bytes)
            }

            /// Reads the first message in `bytes` and gives the rest.
            ///
            /// # Errors
            /// If the message is damaged, cut short, past a limit, or not a `T`.
            #[inline]
            pub fn deserialize_prefix<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
            ) -> $crate::Result<(T, &'de [u8])> {
                Ok($crate::entry::with_rest(self.decode(bytes)?, bytes))
            }

            /// Reads one message from `reader`, and no byte past it, so messages can follow each
            /// other on a stream. Reads are small: give a file or socket a `BufReader`.
            ///
            /// # Errors
            /// As [`deserialize_prefix`](Self::deserialize_prefix), and if the reader fails. A
            /// reader that ends before the message begins gives
            /// [`ErrorKind::EndOfStream`](crate::ErrorKind::EndOfStream).
            #[cfg(feature = "std")]
            pub fn deserialize_from<T: ::serde::de::DeserializeOwned>(
                &self,
                reader: impl ::std::io::Read,
            ) -> $crate::Result<T> {
                self.decode_from($crate::wire::ReaderInput::new(reader, &self.limits))
            }
        }
    };
}

pub(crate) use entry_points;
