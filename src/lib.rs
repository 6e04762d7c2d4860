//! Other systems' binary formats, byte for byte, from plain serde types.
//!
//! ```
//! use polywire::{bincode, hazelcast};
//!
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! struct Order {
//!     id: i64,
//!     sku: String,
//! }
//!
//! let order = Order { id: 7, sku: "tea".into() };
//! let bytes = hazelcast::to_bytes(&order)?;
//! assert_eq!(hazelcast::from_bytes::<Order>(&bytes)?, order);
//!
//! let config = bincode::Config::new().varint();
//! let error = config.deserialize::<Order>(b"\x0e\x03t\xffa").unwrap_err();
//! assert_eq!(error.to_string(), "sku: invalid UTF-8 at byte 3");
//! # Ok::<(), polywire::Error>(())
//! ```
//!
//! # One API for every format
//!
//! Each format is a module whose page has its type mapping, settings and limits. All have:
//!
//! | | with the default settings | on a `Config` |
//! |---|---|---|
//! | to a new vector | `to_bytes` | `serialize` |
//! | onto a vector, which an error leaves unchanged | `append_to` | `append_to` |
//! | into a slice, with the count of bytes | `to_slice` | `to_slice` |
//! | only that count | `serialized_size` | `serialized_size` |
//! | from a slice, borrowing; leftover bytes are an error | `from_bytes` | `deserialize` |
//! | from the front of a slice, with the rest | `take_from_bytes` | `deserialize_prefix` |
//! | to an `io::Write` | `to_writer` | `serialize_into` |
//! | from an `io::Read`, and no byte past the message | `from_reader` | `deserialize_from` |
//!
//! They also have a `Serializer` and a `Deserializer`, for transcoders and seeds. Every failure is
//! an [`Error`]. The default limits are meant for untrusted input; [`Limit`] names their settings.
//!
//! # Cargo features
//!
//! | feature | default | gives |
//! |---|---|---|
//! | `bincode`, `mysql` | on | that format; these work without `std`, on `alloc` |
//! | `serialisepp`, `hazelcast`, `fory`, `fury`, `orientdb` | on | that format, with `std` |
//! | `std` | on | readers and writers, the stack guard, and the choice of vector code at run time |
//! | `types`, `shape` | through the formats | the module `types`; the modules `shape` and `value` |
//! | `chrono`, `jiff`, `time`, `rust_decimal`, `uuid` | off | `with` modules in `types` for that crate |
//! | `forbid-unsafe` | off | a slower build under `forbid(unsafe_code)`, with the same bytes, values and error kinds |

#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(feature = "forbid-unsafe", forbid(unsafe_code))]
// Each shared helper serves some of the formats or their shortcuts, so only the full build can tell
// what is unused.
#![cfg_attr(
    any(not(feature = "default"), feature = "forbid-unsafe"),
    allow(dead_code, unused_imports, unused_macros)
)]

extern crate alloc;

mod adapter;
mod collection;
mod entry;
mod error;
#[cfg(any(feature = "bincode", feature = "mysql"))]
mod flatten;
mod limits;
#[cfg(feature = "types")]
mod name;
#[cfg(feature = "std")]
mod spare;
mod stack;
pub mod wire;

#[cfg(feature = "shape")]
pub mod shape;
#[cfg(feature = "types")]
pub mod types;
#[cfg(feature = "shape")]
pub mod value;
#[cfg(any(feature = "fory", feature = "fury"))]
mod xlang;

#[cfg(feature = "bincode")]
pub mod bincode;
#[cfg(feature = "fory")]
pub mod fory;
#[cfg(feature = "fury")]
pub mod fury;
#[cfg(feature = "hazelcast")]
pub mod hazelcast;
#[cfg(feature = "mysql")]
pub mod mysql;
#[cfg(feature = "orientdb")]
pub mod orientdb;
#[cfg(feature = "serialisepp")]
pub mod serialisepp;

pub use error::{Error, ErrorKind, Result};
pub use limits::Limit;

/// Whether the formats may leave their plain paths. Every shortcut stands behind this.
const SHORTCUTS: bool = !cfg!(feature = "forbid-unsafe");

#[cfg(all(doctest, feature = "default"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
