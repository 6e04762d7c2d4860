//! The entry points and limit settings that every format offers, written once.
//!
//! A macro stamps them out because they are inherent methods and free functions with plain serde
//! bounds: users import no trait, and read no helper trait in a compiler error.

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
/// With `direct`, `encode` writes through a `Cursor`, and these measure and fill with no buffer:
///
/// ```text
/// fn measure<T>(&self, value: &T) -> Result<usize>;
/// fn encode_to_slice<T>(&self, value: &T, out: &mut [u8]) -> Result<usize>;
/// ```
///
/// With `shaped`, writing asks for `Deserialize` too, and a `Shape` can be supplied through
/// `Serializer::with_shape` and `Deserializer::with_shape`.
macro_rules! entry_points {
    (default: $default:expr) => {
        $crate::entry::entry_points!(@all staged, $default, [T: ::serde::Serialize + ?Sized]);
    };

    (direct, default: $default:expr) => {
        $crate::entry::entry_points!(@all direct, $default, [T: ::serde::Serialize + ?Sized]);
    };

    (shaped, default: $default:expr) => {
        $crate::entry::entry_points!(
            @all staged, $default, ['de, T: ::serde::Serialize + ::serde::Deserialize<'de>]
        );

        impl Config {
            /// Writes `value` by the given [shape](crate::shape), for a type whose `Deserialize`
            /// impl does not reveal its structure.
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

            /// Reads a value by the given [shape](crate::shape), for a type whose `Deserialize`
            /// impl does not reveal its structure.
            ///
            /// # Errors
            /// As [`deserialize`](Self::deserialize), and if the type does not have that shape.
            pub fn deserialize_with_shape<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
                shape: &$crate::shape::Shape,
            ) -> $crate::Result<T> {
                let decoded = $crate::entry::within_size_limit(&self.limits, bytes, |bytes| {
                    let mut deserializer = Deserializer::with_shape(bytes, self, shape)?;
                    let value = T::deserialize(&mut deserializer)?;
                    deserializer.end()?;
                    Ok((value, bytes.len()))
                });
                $crate::entry::whole(decoded?, bytes)
            }
        }
    };

    (@to_vec staged, $encode:expr) => {
        $crate::entry::to_vec($encode)
    };
    (@to_vec direct, $encode:expr) => {
        $crate::entry::to_vec_by_cursor($encode)
    };

    (@read staged, $read:expr) => {
        $read
    };
    // A small `T` is then built in its place, and not copied at each step outwards.
    (@read direct, $read:expr) => {
        <T as $crate::wire::beside::Beside>::beside(move || $read)
    };

    (@measure staged, $config:expr, $value:ident) => {
        $crate::entry::staged(|buffer| $config.encode($value, buffer), |message| Ok(message.len()))
    };
    (@measure direct, $config:expr, $value:ident) => {
        $config.measure($value)
    };

    (@fill staged, $config:expr, $value:ident, $out:ident) => {
        $crate::entry::staged(
            |buffer| $config.encode($value, buffer),
            |message| $crate::entry::copy_to_slice(message, $out),
        )
    };
    (@fill direct, $config:expr, $value:ident, $out:ident) => {
        $config.encode_to_slice($value, $out)
    };

    (@all $way:ident, $default:expr, [$($writable:tt)*]) => {
        /// Writes `value` to a new vector, with the default settings.
        ///
        /// # Errors
        /// If the format cannot hold the value, or it nests deeper than the limit.
        #[doc(alias = "to_vec")]
        #[inline]
        pub fn to_bytes<$($writable)*>(value: &T) -> $crate::Result<::alloc::vec::Vec<u8>> {
            $crate::entry::entry_points!(@to_vec $way, |out| $default.encode(value, out))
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

        /// Writes `value` to the front of `out`, with the default settings, and gives the count of
        /// bytes written.
        ///
        /// # Errors
        /// As [`Config::to_slice`].
        #[inline]
        pub fn to_slice<$($writable)*>(out: &mut [u8], value: &T) -> $crate::Result<usize> {
            $crate::entry::entry_points!(@fill $way, $default, value, out)
        }

        /// The count of bytes that [`to_bytes`] would give.
        ///
        /// # Errors
        /// As [`to_bytes`].
        #[inline]
        pub fn serialized_size<$($writable)*>(value: &T) -> $crate::Result<usize> {
            $crate::entry::entry_points!(@measure $way, $default, value)
        }

        /// Writes `value` to `writer` in one `write_all`, with the default settings.
        ///
        /// # Errors
        /// As [`to_bytes`], in which case nothing was written, and if the writer fails.
        #[cfg(feature = "std")]
        pub fn to_writer<$($writable)*>(
            mut writer: impl ::std::io::Write,
            value: &T,
        ) -> $crate::Result<()> {
            $crate::entry::staged(
                |out| $default.encode(value, out),
                |message| Ok(writer.write_all(message)?),
            )
        }

        /// Reads the one message in `bytes`, with the default settings. It may borrow from them.
        ///
        /// # Errors
        /// If the message is damaged, cut short, past a limit, not a `T`, or followed by more bytes.
        #[doc(alias = "from_slice")]
        #[inline]
        pub fn from_bytes<'de, T: ::serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            $crate::entry::entry_points!(@read $way, $crate::entry::whole($default.decode(bytes)?, bytes))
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
            $crate::entry::entry_points!(@read $way, $default.deserialize_from(reader))
        }

        impl Default for Config {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Config {
            /// Sets how deep options, sequences, maps and enums may nest. The default is 256.
            ///
            /// Where the size of the thread's stack is known, nesting that would overflow it is an
            /// error under any limit.
            #[must_use]
            pub const fn max_depth(mut self, levels: usize) -> Self {
                self.limits.max_depth = levels;
                self
            }

            /// Sets how much memory a message may ask for with values that use up no input. Those
            /// are elements that are stored in no bytes, and copies of a value that several offsets
            /// or references point to. The default is 16 MiB.
            #[must_use]
            pub const fn max_expansion(mut self, bytes: usize) -> Self {
                // No value is larger, and a count that has saturated must stay beyond the limit.
                const MOST: usize = isize::MAX as usize;
                self.limits.max_expansion = if bytes < MOST { bytes } else { MOST };
                self
            }

            /// Sets how many bytes one message may have. The default of 1 GiB applies only to an
            /// `io::Read`. A limit that you set applies to slices too.
            #[must_use]
            pub const fn max_message_size(mut self, bytes: usize) -> Self {
                self.limits.max_message_size = bytes;
                self.limits.bounds_slices = true;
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
                $crate::entry::entry_points!(@to_vec $way, |out| self.encode(value, out))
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

            /// Writes `value` to the front of `out`, and gives the count of bytes written.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize), and
            /// [`ErrorKind::SliceTooShort`](crate::ErrorKind::SliceTooShort). After an error `out`
            /// is unchanged, but in bincode, where its front holds a part of the message.
            #[inline]
            pub fn to_slice<$($writable)*>(
                &self,
                out: &mut [u8],
                value: &T,
            ) -> $crate::Result<usize> {
                $crate::entry::entry_points!(@fill $way, self, value, out)
            }

            /// The count of bytes that [`serialize`](Self::serialize) would give.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize).
            #[inline]
            pub fn serialized_size<$($writable)*>(&self, value: &T) -> $crate::Result<usize> {
                $crate::entry::entry_points!(@measure $way, self, value)
            }

            /// Writes `value` to `writer` in one `write_all`, without flushing.
            ///
            /// # Errors
            /// As [`serialize`](Self::serialize), in which case nothing was written, and if the
            /// writer fails.
            #[cfg(feature = "std")]
            pub fn serialize_into<$($writable)*>(
                &self,
                mut writer: impl ::std::io::Write,
                value: &T,
            ) -> $crate::Result<()> {
                $crate::entry::staged(
                    |out| self.encode(value, out),
                    |message| Ok(writer.write_all(message)?),
                )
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
                $crate::entry::entry_points!(
                    @read $way, $crate::entry::whole(self.decode_within_limit(bytes)?, bytes)
                )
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
                Ok($crate::entry::with_rest(self.decode_within_limit(bytes)?, bytes))
            }

            #[inline]
            fn decode_within_limit<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
            ) -> $crate::Result<(T, usize)> {
                $crate::entry::within_size_limit(&self.limits, bytes, |bytes| self.decode(bytes))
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
